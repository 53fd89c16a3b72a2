"""The vectors are themselves tested: independent correct implementations must pass every case, and
faulty ones must be caught, with the right cause where there is one."""

import functools
import importlib
import json
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, Command

TWINS = [
    importlib.import_module(f"twins.{path.stem}")
    for path in sorted(Path(__file__).with_name("twins").glob("*.py"))
]
METHODS = {name: f for twin in TWINS for name, f in getattr(twin, "METHODS", {}).items()}
FAULTS = [fault for twin in TWINS for fault in getattr(twin, "FAULTS", [])]


@functools.cache
def files_by_method():
    found = {}
    for path in sorted((ROOT / "vectors").glob("*.json")):
        for case in json.loads(path.read_text()).get("cases", []):
            found.setdefault(case["method"], set()).add(path)
    return found


def selection(method):
    """Naming the one file saves reading all the others for each twin."""
    files = files_by_method()[method]
    vectors = next(iter(files)) if len(files) == 1 else ROOT / "vectors"
    return "validate", "--vectors", vectors, "--method", method


@functools.cache
def requests():
    """As text, by method, so that no twin can change what the next one gets."""
    found = {}
    exported = Command()("validate", "--vectors", ROOT / "vectors", "--export", "-").stdout
    for line in exported.splitlines():
        found.setdefault(json.loads(line)["method"], []).append(line)
    return found


def answer(function, request):
    try:
        with np.errstate(all="ignore"):
            return {"id": request["id"]} | function(request)
    except (ArithmeticError, ValueError, IndexError) as error:
        return {"id": request["id"], "error": repr(error)}


def judge(method, function, *flags, status):
    answers = [answer(function, json.loads(line)) for line in requests()[method]]
    text = "\n".join(json.dumps(a, default=lambda value: value.tolist()) for a in answers)
    arguments = (*selection(method), "--strict", "--answers", "-", *flags)
    return Command()(*arguments, input=text, status=status).stdout


@pytest.mark.parametrize("method", METHODS)
def test_correct_twin_passes_every_case(method):
    printed = judge(method, METHODS[method], status=0)
    assert printed.splitlines()[-1].startswith(f"{len(requests()[method])} passed, 0 failed")


@pytest.mark.parametrize("fault", FAULTS, ids=[f"{fault[1]}-{fault[0]}" for fault in FAULTS])
def test_faulty_twin_is_caught(fault):
    _, method, function, cause = fault
    found = json.loads(judge(method, function, "--json", status=1))
    # A twin that only raises would prove nothing about the vectors.
    assert any(case["outcome"] == "failed" and "quantities" in case for case in found["cases"])
    if cause:
        assert cause in [diagnosis["cause"] for diagnosis in found["diagnoses"]]


def test_every_method_with_vectors_has_a_twin():
    assert set(files_by_method()) == set(METHODS)
