"""truepole validate: the protocol, programs that misbehave, the reports and the adapters."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import ROOT
from twins import common, hsvd

ADAPTERS = ROOT / "verify" / "adapters"
VECTORS = ROOT / "vectors" / "hsvd.json"
CASES = {case["id"]: case for case in json.loads(VECTORS.read_text())["cases"]}
HSVD = ("validate", "--vectors", VECTORS)
THREE = (*HSVD, "--case", "one-line", "--case", "three-lines", "--case", "low-band")

# Gives the stored answers, but runs its argument in the second case.
REPLAY = """
import json, os, subprocess, sys, time
cases = {case["id"]: case for case in json.load(open(sys.argv[1]))["cases"]}
for request in map(json.loads, sys.stdin):
    answer = {"id": request["id"], **cases[request["id"]]["expected"]}
    if request["id"] == "hsvd/three-lines":
        exec(sys.argv[2])
    print(json.dumps(answer), flush=True)
"""


def replay(mistake):
    return "--", sys.executable, "-S", "-c", REPLAY, VECTORS, mistake


def stored(name):
    return {"id": f"hsvd/{name}"} | CASES[f"hsvd/{name}"]["expected"]


def judge(truepole, function, *selection, status):
    requests = map(json.loads, truepole(*selection, "--export", "-").stdout.splitlines())
    text = json.dumps([{"id": request["id"]} | function(request) for request in requests])
    return truepole.json(*selection, "--answers", "-", input=text, status=status)


def causes(report):
    return {diagnosis["cause"] for diagnosis in report["diagnoses"]}


@pytest.mark.parametrize(
    ("mistake", "reason"),
    [
        ("os.kill(os.getpid(), 9)", "crashed with signal 9"),
        ("raise ValueError('no luck')", "status 1 before it answered: ValueError: no luck"),
        ("sys.exit(0)", "status 0 before it answered"),
        ("while True: os.write(1, b'x' * 65536)", "flooded"),
        ("while True: os.write(1, b'\\n' * 65536)", "flooded"),
        ("while True: os.write(2, b'x\\n' * 32768)", "flooded"),
        ("print('Welcome!')", "'Welcome!', which is not a JSON object"),
        ("os.write(1, b'\\xff\\x00\\x1b\\n')", "not a JSON object"),
        ("print('[' * 100000)", "not a JSON object"),
        ("answer = [1]", "not a JSON object"),
        ("del answer['id']", "has no id"),
        ("answer['id'] = 'other'", "another id"),
        ("answer['error'] = 'no convergence'", "reported an error: no convergence"),
        ("del answer['lines']", "lines is missing"),
        ("answer['lines'] = 3", "lines is not an array"),
        ("answer['lines'] = [1, None, 'x']", "is not an object"),
        ("answer['lines'] *= 2", "has 6 entries, not 3"),
        ("answer['lines'][1]['amplitude'] = float('nan')", "not a finite number"),
        ("answer['rank'] = 4", "rank is 4"),
    ],
)
def test_one_bad_answer_fails_its_case_and_the_run_goes_on(truepole, mistake, reason):
    report = json.loads(truepole(*THREE, "--json", *replay(mistake), status=1).stdout)
    assert [case["outcome"] for case in report["cases"]] == ["passed", "failed", "passed"]
    assert reason in report["cases"][1]["reason"]


def is_running(pid):
    try:
        with open(f"/proc/{pid}/stat") as stat:
            return stat.read().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def hang_with_children(path, escape):
    return (
        f"kids = [subprocess.Popen(['sleep', '60'], start_new_session=s) for s in (0, {escape})];"
        f"open('{path}.new', 'w').write(json.dumps([os.getpid()] + [kid.pid for kid in kids]));"
        f"os.rename('{path}.new', '{path}'); time.sleep(60)"
    )


def test_a_hang_is_ended_with_all_that_it_started(truepole, tmp_path):
    program = replay(hang_with_children(tmp_path / "pids", escape=True))
    report = json.loads(truepole(*THREE, "--timeout", 4, "--json", *program, status=1).stdout)
    assert report["passed"] == 2 and "timed out after 4 s" in report["cases"][1]["reason"]
    assert not any(map(is_running, json.loads((tmp_path / "pids").read_text())))


def test_an_interrupt_ends_the_program_too(truepole, tmp_path):
    pids = tmp_path / "pids"
    with subprocess.Popen([truepole.path, *THREE, *replay(hang_with_children(pids, False))]) as run:
        while not pids.exists() and run.poll() is None:
            time.sleep(0.02)
        run.terminate()
        assert run.wait() == -signal.SIGTERM
    deadline = time.monotonic() + 20
    while any(map(is_running, json.loads(pids.read_text()))):
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_program_that_never_answers_is_given_up(truepole):
    done = truepole(*HSVD, "--timeout", 0.05, "--json", "--", "sleep", "60", status=1)
    reasons = [case["reason"] for case in json.loads(done.stdout)["cases"]]
    assert ["not sent" in reason for reason in reasons] == [False] * 3 + [True] * (len(reasons) - 3)


def test_a_request_larger_than_a_pipe_does_not_block(truepole, tmp_path):
    case = CASES["hsvd/one-line"]
    case = case | {"input": case["input"] | {"samples": [[0.123456789, 1.0]] * 20000}}
    path = tmp_path / "long.json"
    path.write_text(json.dumps({"format": "truepole-vectors", "version": 1, "cases": [case]}))
    for program, reason in ("cat", "lines is missing"), ("true", "exited with status 0"):
        assert reason in truepole("validate", "--vectors", path, "--", program, status=1).stdout


def test_a_program_that_prints_far_ahead_is_held_back(truepole, tmp_path):
    """Reading on while answers wait would, over many cases, overrun the room for its output."""
    ids = [str(number) for number in range(400)]
    case = {"method": "svd", "kind": "estimator", "options": {}, "input": {}, "tolerance": {}}
    cases = [case | {"id": name, "expected": {"rank": 1}} for name in ids]
    suite, answers = tmp_path / "suite.json", tmp_path / "answers"
    suite.write_text(json.dumps({"format": "truepole-vectors", "version": 1, "cases": cases}))
    answers.write_text("".join(json.dumps({"id": name, "rank": 1}) + "\n" for name in ids))
    program = ("--timeout", 1, "--", "sh", "-c", "cat answers padding; touch all-taken")
    (tmp_path / "padding").write_bytes(b"x" * 500_000)
    assert "400 passed" in truepole("validate", "--vectors", suite, *program, cwd=tmp_path).stdout
    assert not (tmp_path / "all-taken").exists()


def test_requests_hold_the_input_and_nothing_expected(truepole):
    requests = list(map(json.loads, truepole(*HSVD, "--export", "-").stdout.splitlines()))
    assert requests == [
        {key: case[key] for key in ("id", "method", "options")} | case["input"]
        for case in CASES.values()
        if case["kind"] != "ill-conditioned"
    ]


def test_only_the_quantities_given_are_judged(truepole):
    def poles(request):
        lines = hsvd.plain(request)["lines"]
        return {"lines": [{key: line[key] for key in common.PARAMETERS[:2]} for line in lines]}

    report = judge(truepole, poles, *THREE, status=0)
    assert [quantity["name"] for quantity in report["methods"][0]["quantities"]] == ["lines.pole"]


def test_nothing_judged_does_not_pass(truepole, tmp_path):
    junit = tmp_path / "report.xml"
    program = replay("answer['unsupported'] = True")
    done = truepole(*HSVD, "--case", "three-lines", "--junit", junit, *program, status=1)
    assert "nothing was judged" in done.stdout
    assert ElementTree.parse(junit).getroot().get("failures") == "1"
    assert "2 passed, 0 failed, 1 unsupported" in truepole(*THREE, *program).stdout
    truepole(*THREE, "--strict", *program, status=1)


def test_an_ignored_begin_time_is_unsupported_unless_strict(truepole):
    ignoring = common.without_begin_time(hsvd.plain)
    assert judge(truepole, ignoring, *HSVD, status=0)["unsupported"] == 2
    assert causes(judge(truepole, ignoring, *HSVD, "--strict", status=1)) == {"begin-time"}


def prediction(c, order):
    matrix = common.hankel(c, len(c) - order)
    return np.roots(np.r_[1, np.linalg.lstsq(matrix[:, :-1], -matrix[:, -1], rcond=None)[0][::-1]])


def pencil(c, order):
    vh = np.linalg.svd(common.hankel(c, len(c) - max(len(c) // 3, order)))[2][:order]
    return np.linalg.eigvals(vh[:, 1:] @ np.linalg.pinv(vh[:, :-1]))


@pytest.mark.parametrize("algorithm", [prediction, pencil])
def test_any_method_passes_other_algorithms(truepole, algorithm):
    def estimate(request):
        assert request["method"] == "any" and set(request["options"]) == {"order"}
        assert "begin_time_s" not in request
        c = common.samples(request)
        z = algorithm(c, request["options"]["order"])
        return {"lines": common.lines(request, z, common.amplitudes(c, z)[0])}

    assert judge(truepole, estimate, "validate", "--method", "any", status=0)["passed"] >= 30


@pytest.mark.parametrize(("size", "sign", "status"), [(1e-10, -1, 0), (1e-10, 1, 1), (1e-6, -1, 1)])
def test_surplus_lines_may_cancel_only_near_the_rounding(truepole, size, sign, status):
    answer = stored("three-lines-exact")
    extra = {"frequency_hz": 7, "damping_per_s": 90, "phase_rad": 0}
    answer["lines"] = answer["lines"] + [extra | {"amplitude": a} for a in (size, sign * size)]
    judge(truepole, lambda _: answer, *HSVD, "--case", "three-lines-exact", status=status)


def test_single_precision_has_its_profile(truepole):
    single = (*HSVD, "--precision", "single")
    report = judge(truepole, hsvd.in_single, *single, status=0)
    assert report["passed"] > 50 and report["beyond_precision"] > 0
    assert causes(judge(truepole, common.conjugating(hsvd.in_single), *single, status=1)) == {
        "conjugated"
    }


def test_several_mistakes_are_named_together(truepole):
    def other_units(line, _):
        return {
            "frequency_hz": -2 * np.pi * line["frequency_hz"],
            "damping_per_s": line["damping_per_s"] / np.pi,
            "phase_rad": np.degrees(line["phase_rad"]),
        }

    tall = common.with_options(hsvd.plain, lambda r: {"rows": 3 * len(r["samples"]) // 4})
    expected = {"mirrored", "rad-per-s", "linewidth", "degrees"}
    for function, cause in (tall, "hankel-shape"), (hsvd.in_single, "single-precision"):
        report = judge(truepole, common.with_lines(function, other_units), *HSVD, status=1)
        assert causes(report) == expected | {cause}


def test_no_cause_is_named_that_does_not_make_the_cases_pass(truepole):
    rng = np.random.default_rng(1)

    def mirrored_and_wrong(line, _):
        return {"frequency_hz": -line["frequency_hz"] * rng.uniform(1.1, 1.2) + 1}

    report = judge(truepole, common.with_lines(hsvd.plain, mirrored_and_wrong), *HSVD, status=1)
    assert report["passed"] == 0 and causes(report) == set()


def test_reports_agree_and_keep_text_as_text(truepole, tmp_path):
    junit = tmp_path / "report.xml"
    program = replay("answer['error'] = '<a> & \"b\" \\x1b[31m \\uffff'")
    done = truepole(*THREE, "--junit", junit, *program, status=1)
    assert "FAILED hsvd/three-lines" in done.stdout and "\x1b" not in done.stdout
    assert "lines.pole" in done.stdout and "2 passed, 1 failed" in done.stdout
    suite = ElementTree.parse(junit).find("testsuite")
    assert (suite.get("tests"), suite.get("failures"), len(suite)) == ("3", "1", 3)
    assert suite.find("testcase/failure").get("message").endswith('<a> & "b" ?[31m ?')


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_of_answers_may_be_in_any_order_and_have_gaps(truepole, tmp_path, encoding):
    lines = [json.dumps(stored("low-band")), "", '{"id": "hsvd/thr', json.dumps(stored("one-line"))]
    (tmp_path / "answers").write_bytes("\r\n".join(lines).encode(encoding))
    report = truepole.json(*THREE, "--answers", tmp_path / "answers", status=1)
    assert report["passed"] == 2 and "line 3 is not JSON" in report["cases"][1]["reason"]


@pytest.mark.parametrize(
    ("arguments", "text", "message"),
    [
        ((), "", "needs one of"),
        (("--export", "-", "--", "true"), "", "needs one of"),
        (("--", "no-such-program"), "", "cannot run no-such-program"),
        (("--", "python3 my_hsvd.py"), "", "there is no shell"),
        (("--", VECTORS), "", "there is no shell"),
        (("--method", "hsvb", "--", "true"), "", "no vectors for --method 'hsvb'"),
        (("--case", "*", "--case", "nil", "--", "true"), "", "no vectors for --case 'nil'"),
        (("--method", "any", "--method", "hsvd", "--", "true"), "", "goes with no other --method"),
        (("--json", "--junit", "-", "--", "true"), "", "both take standard output"),
        (("--skip", "*", "--", "true"), "", "leave no case"),
        (("--precision", "half", "--", "true"), "", "double or single"),
        (("--timeout", "0", "--", "true"), "", "--timeout"),
        (("--answers", "-"), "frequency,damping\n", "line 1 is not JSON"),
        (("--answers", "-"), '{"id": "a"}\n{"id": "a", "rank": 1}', "two different answers"),
    ],
)
def test_bad_usage(truepole, arguments, text, message):
    assert message in truepole(*HSVD, *arguments, input=text, status=2).stderr


def test_python_template(truepole):
    done = truepole(*HSVD, "--strict", "--", sys.executable, ADAPTERS / "template.py")
    assert "0 failed" in done.stdout


def test_c_template(truepole, tmp_path):
    compiler, adapter = os.environ.get("CC", "cc").split(), tmp_path / "adapter"
    command = [*compiler, ADAPTERS / "template.c", "-o", adapter, "-ljansson", "-lm"]
    subprocess.run(command, check=True)
    assert "2 passed, 0 failed" in truepole(*HSVD, "--method", "any", "--", adapter).stdout


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="needs Octave")
def test_octave_template(truepole, tmp_path):
    octave = ("octave-cli", "--path", ADAPTERS, "--eval")
    truepole(*THREE, "--strict", "--", *octave, "template")
    truepole(*HSVD, "--export", tmp_path / "requests")
    subprocess.run([*octave, "template('requests', 'answers')"], cwd=tmp_path, check=True)
    truepole(*HSVD, "--strict", "--answers", tmp_path / "answers")
