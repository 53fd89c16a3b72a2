"""A study gives the same bytes however it is shared out or interrupted."""

import os
import re
import shutil
import struct
import subprocess
import time
from pathlib import Path

import pytest
from conftest import HEADER
from studies import Summary, write_plan

BIG = {
    "methods": ["pade-plus", "pade-minus"],
    "sweep": {"points": 32, "sigma": [0.05, 0.3], "order": 8},
    "trials": 300,
    "keep_trials": True,
}
TOTAL = 1200


def results(folder):
    return [(folder / name).read_bytes() for name in ["summary.csv", "trials.csv"]]


@pytest.fixture(scope="module")
def whole(truepole, tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    plan = write_plan(folder, **BIG)
    truepole("study", plan, "-o", folder, "--threads", 1)
    return plan, results(folder)


def blocks(data):
    """The trial's number and the end of each whole block of a checkpoint."""
    at = data.index(b"\n") + 1
    while at + 16 <= len(data):
        number, count, _ = struct.unpack_from("=QII", data, at)
        at += 16 + 8 * count
        if at <= len(data):
            yield number, at


def finished(folder):
    try:
        found = list(blocks((folder / "checkpoint").read_bytes()))
    except FileNotFoundError:
        return 0
    return found[0][0] + len(found) - 2


def kill_after(truepole, plan, folder, trials):
    command = [truepole.path, "study", plan, "-o", folder, "--threads", "2"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and finished(folder) < trials:
            time.sleep(0.002)
        process.kill()
    if finished(folder) == TOTAL:
        pytest.skip("the study ended before it could be killed")
    assert not (folder / "summary.csv").exists()
    return finished(folder)


def test_threads_change_nothing(truepole, whole, tmp_path):
    truepole("study", whole[0], "-o", tmp_path, "--threads", 5)
    assert results(tmp_path) == whole[1]


def test_a_study_killed_twice_loses_nothing_and_ends_the_same(truepole, whole, tmp_path):
    plan, wanted = whole
    kill_after(truepole, plan, tmp_path, 100)
    done = kill_after(truepole, plan, tmp_path, TOTAL // 2)
    resumed = truepole("study", plan, "-o", tmp_path, "--threads", 3)
    assert f"resuming after {done} of {TOTAL} trials" in resumed.stderr
    assert results(tmp_path) == wanted


def test_a_damaged_end_of_the_checkpoint_is_run_again(truepole, whole, tmp_path):
    plan, wanted = whole
    done = kill_after(truepole, plan, tmp_path, 400)
    data = bytearray((tmp_path / "checkpoint").read_bytes())
    data[list(blocks(data))[-1][1] - 3] ^= 1
    (tmp_path / "checkpoint").write_bytes(data + b"torn")
    assert f"after {done - 1} of" in truepole("study", plan, "-o", tmp_path).stderr
    assert results(tmp_path) == wanted


def test_a_checkpoint_of_format_1_is_taken_up(truepole, tmp_path):
    shutil.copytree(Path(__file__).parent / "cases" / "study-format-1", tmp_path / "old")
    plan = tmp_path / "old" / "as-run.json"
    assert "resuming after 5 of 8" in truepole("study", plan, "-o", tmp_path / "old").stderr
    truepole("study", plan, "-o", tmp_path / "new")
    old, new = (Summary(tmp_path / name).rows for name in ["old", "new"])
    assert [float(r["value"]) for r in old] == pytest.approx([float(r["value"]) for r in new], 1e-4)


def test_results_are_replaced_only_on_request(truepole, tmp_path):
    command = ["study", write_plan(tmp_path), "-o", tmp_path]
    first = truepole(*command).stdout
    again = truepole(*command)
    assert "finished" in again.stderr
    assert again.stdout == first
    before = (tmp_path / "summary.csv").read_bytes()
    assert "another plan" in truepole(*command, "--seed", 8, status=2).stderr
    (tmp_path / "checkpoint").write_text("truepole study checkpoint 2\n")
    assert "it has format 2" in truepole(*command, status=2).stderr
    (tmp_path / "checkpoint").unlink()
    assert "--restart" in truepole(*command, status=2).stderr
    assert (tmp_path / "summary.csv").read_bytes() == before
    truepole(*command, "--seed", 8, "--restart")
    assert (tmp_path / "summary.csv").read_bytes() != before


def test_a_changed_table_is_another_study(truepole, tmp_path):
    plan = write_plan(tmp_path, signal={"table": "t.csv", "dwell_s": 0.001}, trials=1)
    for amplitude, status in [(1, 0), (2, 2)]:
        (tmp_path / "t.csv").write_text(f"{HEADER}100,20,{amplitude},0\n")
        truepole("study", plan, "-o", tmp_path, status=status)


def test_a_folder_holds_one_running_study(truepole, tmp_path):
    command = ["study", write_plan(tmp_path, trials=10**9), "-o", tmp_path]
    with subprocess.Popen([truepole.path, *command, "--threads", "1"]) as process:
        try:
            while process.poll() is None and not finished(tmp_path):
                time.sleep(0.01)
            assert "another study is running" in truepole(*command, status=2).stderr
        finally:
            process.kill()


def test_memory_and_checkpoint_do_not_grow_with_the_trials(truepole, tmp_path):
    if "sanitize" in str(truepole.path):
        pytest.skip("the sanitizer holds on to freed memory")
    method = {"method": "pade-plus", "options": {"bounds": "off", "stability": "off"}}
    plan = write_plan(tmp_path, methods=[method], sweep={"points": 6, "sigma": 0.01, "order": 2})
    command = [truepole.path, "study", plan, "-o", tmp_path, "--threads", "1", "--trials", "1e9"]
    peaks = []
    with subprocess.Popen(command) as process:
        try:
            for trials in [1000, 12000]:
                while process.poll() is None and finished(tmp_path) < trials:
                    time.sleep(0.05)
                status = Path(f"/proc/{process.pid}/status").read_text()
                peaks.append(int(status.split("VmHWM:")[1].split()[0]))
        finally:
            process.kill()
    assert peaks[1] - peaks[0] < 1000  # kB; the records in between take 8000
    assert (tmp_path / "checkpoint").stat().st_size < 1.1 * 2**20


@pytest.fixture
def mpirun(truepole):
    """Two ranks on this machine, which talk through shared memory."""
    if not (truepole.path.parent / "truepole-mpi.so").exists() or not shutil.which("mpirun"):
        pytest.skip("needs MPI")
    settings = {
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
        "OMPI_MCA_pml": "ob1",
        "OMPI_MCA_btl": "self,vader",
        "OMPI_MCA_oob_tcp_if_include": "lo",
        "ASAN_OPTIONS": "detect_leaks=0",  # MPI keeps what it allocates
    }

    def run(*arguments, command=truepole.path, **keywords):
        return subprocess.run(
            ["mpirun", "-n", "2", command, "study", *map(str, arguments)],
            env=os.environ | settings,
            capture_output=True,
            text=True,
            timeout=300,
            **keywords,
        )

    return run


def test_two_ranks_finish_what_one_process_began(truepole, mpirun, whole, tmp_path):
    plan, wanted = whole
    before = kill_after(truepole, plan, tmp_path, 50)
    done = mpirun(plan, "-o", tmp_path, "--threads", 2, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stderr
    shares = re.findall(r"2 ranks; the first ran (\d+) trials and the rest (\d+)", done.stderr)
    first, rest = map(int, shares[0])
    assert rest > 0
    assert before + first + rest == TOTAL
    assert done.stdout.count("summary.csv") == 1
    assert results(tmp_path) == wanted


def test_ranks_that_cannot_all_read_the_plan_stop(mpirun, whole, tmp_path):
    done = mpirun("-", "-o", tmp_path, input=whole[0].read_text())
    assert done.returncode == 2
    assert not (tmp_path / "summary.csv").exists()


def test_an_installed_command_finds_its_module(truepole, mpirun, tmp_path):
    for folder, name in [("bin", "truepole"), ("lib/truepole", "truepole-mpi.so")]:
        (tmp_path / folder).mkdir(parents=True)
        shutil.copy(truepole.path.parent / name, tmp_path / folder)
    done = mpirun(write_plan(tmp_path), "-o", tmp_path, command=tmp_path / "bin" / "truepole")
    assert "2 ranks" in done.stderr


def test_a_failure_on_any_rank_ends_the_study_with_its_cause(mpirun, tmp_path):
    """A refiner that needs a prior table is found out only once there are lines to refine."""
    methods = ["pade-plus", {"method": "pade-plus", "refine": "htlspk"}]
    plan = write_plan(tmp_path, methods=methods, trials=100)
    done = mpirun(plan, "-o", tmp_path)
    assert done.returncode == 2
    assert done.stderr.count("methods[1] at points 64") == 1
    assert finished(tmp_path) > 0


def test_without_the_module_only_the_first_process_works(truepole, tmp_path):
    alone = shutil.copy(truepole.path, tmp_path)
    for rank in ["1", "0"]:
        launched = os.environ | {"SLURM_STEP_NUM_TASKS": "2", "SLURM_PROCID": rank}
        command = [alone, "study", write_plan(tmp_path), "-o", tmp_path]
        done = subprocess.run(command, env=launched, capture_output=True, text=True, check=True)
        assert (tmp_path / "summary.csv").exists() == (rank == "0")
    assert "there is no MPI" in done.stderr
    launched["SLURM_PROCID"] = "1"
    truepole("study", write_plan(tmp_path), "-o", tmp_path / "own", "--no-mpi", env=launched)
    assert (tmp_path / "own" / "summary.csv").exists()
