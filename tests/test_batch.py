"""Many signals: order, threads, coordinates, failures and progress."""

import json
import os
import pty
import subprocess
import time

import numpy as np
import pytest
import scans
from conftest import csv_rows

FIT = ("fit", "--method", "hsvd", "--order", 2)
GRID = scans.grid(4, 3, 1, 5, noise=1e-4)


def objects(done):
    return [json.loads(row) for row in done.stdout.splitlines()]


@pytest.fixture
def grid(tmp_path):
    return scans.write(tmp_path / "grid.nii", GRID, dim_5="DIM_DYN")


@pytest.fixture
def damaged(tmp_path):
    """Signal 0 is all zero, and signal 6 holds a NaN."""
    samples = GRID[..., 0].copy()
    samples[0, 0, 0] = 0
    samples[2, 1, 0, 9] = np.nan
    return scans.write(tmp_path / "damaged.nii", samples)


def test_rows_come_in_order_with_their_coordinates(truepole, grid):
    rows = objects(truepole(*FIT, grid, "--json", "--threads", 5))
    assert [row["signal"] for row in rows] == list(range(60))
    assert [round(row["lines"][1]["amplitude"]) for row in rows] == list(range(1, 61))
    assert rows[30]["coordinates"] == {"x": 2, "y": 1, "z": 0, "dyn": 2}
    row = csv_rows(truepole(*FIT, grid, "--csv").stdout)[61]
    assert list(row.values())[1:6] == ["30", "2", "1", "0", "2"]
    assert float(row["amplitude"]) == rows[30]["lines"][1]["amplitude"]
    done = truepole(*FIT, grid)
    assert "grid.nii, signal 30 (x 2, y 1, z 0, dyn 2)\nhsvd" in done.stdout
    assert "--average dyn" in done.stderr


@pytest.mark.parametrize(
    "command",
    [
        FIT,
        (*FIT, "--csv"),
        ("fit", "--method", "pade-plus", "--order", 6, "--json"),
        (*FIT, "--json", "--digits", 12, "--points", 12, "--select", "y=1"),
        ("svd", "--csv"),
        ("verify", *FIT[1:], "--points", 12, "--select", "y=1", "--csv"),
    ],
)
def test_any_thread_count_gives_the_same_bytes(truepole, grid, damaged, command):
    one, many = (truepole(*command, grid, damaged, grid, "--threads", n, status=3) for n in (1, 7))
    assert (one.stdout, one.stderr) == (many.stdout, many.stderr)
    assert "NaN" in one.stdout


def test_processing_gives_the_same_bytes_too(truepole, grid, tmp_path):
    for threads in (1, 7):
        flags = ("--remove-ppm", "4:5", "--order", 8, "--phase1-deg", 9, "--threads", threads)
        truepole("process", grid, *flags, "-o", tmp_path / f"{threads}.npy")
    assert (tmp_path / "1.npy").read_bytes() == (tmp_path / "7.npy").read_bytes()


def test_a_bad_voxel_has_its_own_row(truepole, damaged):
    done = truepole(*FIT, damaged, "--json", status=3)
    rows = objects(done)
    assert [row["signal"] for row in rows if "lines" not in row] == [0, 6]
    assert rows[0]["error"] == "the signal is all zero"
    assert rows[6]["coordinates"] == {"x": 2, "y": 1, "z": 0}
    assert "2 of 12 signals failed" in done.stderr

    rows = csv_rows(truepole(*FIT, damaged, "--csv", status=3).stdout)
    assert len(rows) == 22
    assert [(r["signal"], r["amplitude"]) for r in rows if r["error"]] == [("0", ""), ("6", "")]
    assert all(None not in row and None not in row.values() for row in rows)
    assert "z 0)\nfailed: sample 9" in truepole(*FIT, damaged, status=3).stdout


def test_a_bad_file_has_its_own_row(truepole, grid, tmp_path):
    files = (tmp_path / "absent.nii", grid, "--average", "dyn,x,y")
    rows = objects(truepole(*FIT, *files, "--json", status=2))
    assert "absent.nii" in rows[0]["file"]
    assert "No such file" in rows[0]["error"]
    assert rows[1]["lines"][1]["amplitude"] == pytest.approx(30.5, abs=1e-3)
    assert [
        bool(r["error"]) for r in csv_rows(truepole(*FIT, *files, "--csv", status=2).stdout)
    ] == [1, 0, 0]


def test_a_fault_of_the_command_line_is_status_2_on_many_signals(truepole, grid):
    assert "60 of 60" in truepole(*FIT, grid, "--order", 50, status=2).stderr


def test_csv_has_the_columns_of_every_file(truepole, grid, tmp_path):
    bare = tmp_path / '=a,"b".npy'
    np.save(bare, GRID[0, 0, 0, :, 0])
    rows = csv_rows(truepole(*FIT, bare.name, grid, "--dwell", 0.001, "--csv", cwd=tmp_path).stdout)
    assert (rows[0]["file"], rows[0]["x"], rows[0]["ppm"]) == ("'" + bare.name, "", "")
    assert float(rows[-1]["ppm"]) == pytest.approx(2, abs=1e-4)


def test_choosing_one_signal_gives_a_plain_table(truepole, grid):
    by_index = truepole(*FIT, grid, "--signal", 30, "--csv").stdout
    assert by_index == truepole(*FIT, grid, "--select", "x=2,y=1", "--select=dyn=2", "--csv").stdout
    assert by_index.startswith("frequency_hz,")


def test_process_leaves_a_bad_voxel_zero(truepole, damaged, tmp_path):
    out = tmp_path / "out.nii"
    done = truepole("process", damaged, "--remove-ppm", "4:5", "--order", 2, "-o", out, status=3)
    assert "signal 6 (x 2, y 1, z 0): sample 9" in done.stderr
    assert not scans.samples(out)[2, 1].any()
    np.testing.assert_allclose(scans.samples(out)[3, 2], scans.line(2, 12), atol=1e-3)
    assert "1 of 12" in scans.header(out)["ProcessingApplied"][-1]["Details"]


def test_each_file_gets_an_output_of_its_own(truepole, tmp_path):
    sources = [scans.write(tmp_path / f"s.{i}.nii.gz", scans.line(2, i)) for i in range(1, 21)]
    truepole("process", *sources, "--phase0-deg", 180, "--threads", 2, "-o", tmp_path / "{}-b.npy")
    assert [np.load(tmp_path / f"s.{i}-b.npy")[0] for i in range(1, 21)] == [*range(-1, -21, -1)]
    assert "{}" in truepole("process", *sources, "-o", tmp_path / "one.npy", status=2).stderr
    twice = truepole("process", sources[0], sources[0], "-o", tmp_path / "{}.npy", status=2)
    assert "both be named" in twice.stderr


def test_info_shows_the_shape(truepole, grid, tmp_path):
    facts = truepole.json("info", grid)
    assert facts["shape"] == [4, 3, 1, 64, 5]
    assert facts["dimensions"] == ["x", "y", "z", "time", "dyn"]
    assert facts["dimension_tags"] == ["DIM_DYN"]
    assert "4 x 3 x 1 x 64 x 5" in truepole("info", tmp_path / "absent", grid, status=2).stdout


def test_a_terminal_gets_a_progress_bar(truepole, grid, tmp_path):
    """Quick work shows no bar, so the second file is a pipe that keeps the command waiting."""
    terminal, side = pty.openpty()
    command = [truepole.path, *map(str, FIT), grid, "-", "--threads", "1"]
    with (tmp_path / "out.txt").open("w") as out:
        child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=out, stderr=side)
        os.close(side)
        shown = b""
        while b"--average" not in shown:
            shown += os.read(terminal, 4096)
        time.sleep(0.6)
        child.communicate(grid.read_bytes(), timeout=60)
    shown += os.read(terminal, 4096)
    os.close(terminal)
    assert child.returncode == 0
    assert b"[##########          ] file 2 of 2, signal 1 of 60" in shown
    assert "\033" not in (tmp_path / "out.txt").read_text()
