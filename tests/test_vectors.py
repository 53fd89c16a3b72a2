"""The golden vectors, and `truepole verify` on them."""

import copy
import json
from decimal import Decimal

import jsonschema
import mpmath
import numpy as np
import pytest
from conftest import ROOT

FOLDER = ROOT / "vectors"
FILES = sorted(path for path in FOLDER.glob("*.json") if path.name != "schema.json")
CASES = {case["id"]: case for path in FILES for case in json.loads(path.read_text())["cases"]}


def save(folder, case, **header):
    file = {"format": "truepole-vectors", "version": 1, "cases": [case]} | header
    (folder / "case.json").write_text(json.dumps(file))


def test_the_files_follow_the_schema():
    validator = jsonschema.Draft202012Validator(json.loads((FOLDER / "schema.json").read_text()))
    files = [json.loads(path.read_text()) for path in FILES]
    for file in files:
        validator.validate(file)
    assert len(CASES) == sum(len(file["cases"]) for file in files) >= 150
    assert sum(path.stat().st_size for path in FOLDER.iterdir()) < 15e6
    assert not validator.is_valid(files[0] | {"cases": [CASES["hsvd/tiny"] | {"extra": 1}]})


def test_the_fast_branch_passes(truepole):
    report = truepole.json("verify")
    assert (report["passed"], report["failed"]) == (len(CASES), 0)


def test_the_reference_reproduces_its_digits(truepole, tmp_path):
    case = copy.deepcopy(CASES["pade-plus/pair-1e-11-ppm"])
    save(tmp_path, case)
    truepole("verify", "--branch", "ref", "--vectors", tmp_path)
    case["expected"]["lines"][0]["amplitude"] += "1"
    save(tmp_path, case)
    truepole("verify", "--branch", "ref", "--vectors", tmp_path, status=1)


def nudge(holder, key, by):
    holder[key] = str(Decimal(holder[key]) + Decimal(by))


def move_pole(case, tolerances):
    shift = tolerances * case["tolerance"]["lines"][1]["pole"] / case["input"]["dwell_s"]
    nudge(case["expected"]["lines"][1], "damping_per_s", shift)


SPOILS = {
    "lines[1].pole": lambda c: move_pole(c, 2),
    "lines[0].complex_amplitude": lambda c: nudge(c["expected"]["lines"][0], "phase_rad", 1e-9),
    "lines[2].genuine": lambda c: c["expected"]["lines"][2].update(genuine=False),
    "lines[0].sd.amplitude": lambda c: nudge(c["expected"]["lines"][0]["sd"], "amplitude", 1e-9),
    "lines has 3 entries": lambda c: c["expected"]["lines"].pop(),
    "singular_values[2]": lambda c: nudge(c["expected"]["singular_values"], 2, 1e-8),
    "rank is 3": lambda c: c["expected"].update(rank=4),
    "is off by": lambda c: c["input"]["samples"][5].__setitem__(
        0, c["input"]["samples"][5][0] + 1e-8
    ),
    "not a finite number": lambda c: c["expected"].update(residual_norm="many"),
    "nothing to compare": lambda c: c.update(expected={}),
    "no warning": lambda c: c.update(kind="ill-conditioned"),
    "no method": lambda c: c.update(method="guesswork"),
}


@pytest.mark.parametrize("reason", SPOILS)
def test_a_spoiled_vector_fails(truepole, tmp_path, reason):
    case = copy.deepcopy(CASES["hsvd/three-lines"])
    SPOILS[reason](case)
    save(tmp_path, case)
    (row,) = truepole.json("verify", "--vectors", tmp_path, status=1)["cases"]
    assert not row["passed"]
    assert reason in row["reason"]


def test_order_and_errors_within_tolerance_pass(truepole, tmp_path):
    case = copy.deepcopy(CASES["hsvd/three-lines"])
    move_pole(case, 0.5)
    case["expected"]["lines"].reverse()
    case["tolerance"]["lines"].reverse()
    save(tmp_path, case)
    (row,) = truepole.json("verify", "--vectors", tmp_path)["cases"]
    assert row["error_over_tolerance"] == pytest.approx(0.5, abs=0.05)


def test_unusable_vectors_are_refused(truepole, tmp_path):
    assert "no vectors" in truepole("verify", "--vectors", tmp_path, status=2).stderr
    save(tmp_path, CASES["hsvd/tiny"], version=2)
    assert "format 2" in truepole("verify", "--vectors", tmp_path, status=2).stderr
    save(tmp_path, CASES["hsvd/tiny"] | {"tolerance": None})
    assert '"tolerance"' in truepole("verify", "--vectors", tmp_path, status=2).stderr
    (tmp_path / "case.json").write_text("{\n[")
    assert "case.json:2" in truepole("verify", "--vectors", tmp_path, status=2).stderr


def test_vectors_regenerate_on_any_thread_count(truepole, tmp_path):
    for threads in (1, 2):
        truepole("vectors", "--method", "bound", "--threads", threads, "-o", tmp_path)
        assert (tmp_path / "bound.json").read_bytes() == (FOLDER / "bound.json").read_bytes()


def test_the_noise_follows_its_definition():
    """Philox from NumPy, and the polar method in multiprecision."""
    case = CASES["synth/seeded-noise"]
    clean = CASES["synth/three-lines"]["expected"]["samples"]
    for n, sample in enumerate(case["expected"]["samples"]):
        for attempt in range(99):
            before = (n + (attempt << 64) - 1) % 2**256  # NumPy counts before it draws
            bits = np.random.Philox(counter=before, key=case["options"]["seed"]).random_raw(2)
            u, v = (mpmath.mpf(int(word) >> 11 | 1) / 2**52 - 1 for word in bits)
            if (s := u * u + v * v) < 1:
                break
        factor = case["options"]["sigma"] * mpmath.sqrt(-2 * mpmath.log(s) / s)
        for noisy, plain, deviate in zip(sample, clean[n], (u, v), strict=True):
            assert float(noisy) - float(plain) == pytest.approx(float(deviate * factor), abs=1e-14)
