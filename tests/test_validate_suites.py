"""truepole vectors: a user's own cases, and cases as a C header."""

import json
import os
import subprocess
import sys

import jsonschema
import numpy as np
import pytest
from conftest import HEADER, ROOT
from twins import common, hsvd

TABLE = HEADER + "-130,21,0.7,1.9\n310,35,2,-0.6\n"
HSVD = ("--method", "hsvd")
SIZE = ("--dwell", 0.001, "--points", 40)
TEMPLATE = ("--", sys.executable, ROOT / "verify" / "adapters" / "template.py")


@pytest.fixture
def table(tmp_path):
    (tmp_path / "my lines.csv").write_text(TABLE)
    return tmp_path / "my lines.csv"


def cases_in(path):
    content = json.loads(path.read_text())
    jsonschema.validate(content, json.loads((ROOT / "vectors" / "schema.json").read_text()))
    return content["cases"]


def test_suite_from_a_table(truepole, table, tmp_path):
    for folder in "suite", "again":
        truepole(
            "vectors", table, *SIZE, *HSVD, "--sigma", 0.01, "--trials", 2, "-o", tmp_path / folder
        )
    path = tmp_path / "suite" / "my_lines-hsvd.json"
    assert path.read_bytes() == (tmp_path / "again" / path.name).read_bytes()
    exact, first, second = cases_in(path)
    assert [case["kind"] for case in (exact, first, second)] == ["recovery"] + ["estimator"] * 2
    found = [[float(line[key]) for key in common.PARAMETERS] for line in exact["expected"]["lines"]]
    assert np.allclose(found, np.loadtxt(table, delimiter=",", skiprows=1), rtol=1e-12, atol=0)
    noise = common.samples(first["input"]) - common.samples(exact["input"])
    assert 0.007 < noise.real.std() < 0.013 and first["input"] != second["input"]
    assert "3 passed" in truepole("verify", "--vectors", path).stdout
    assert "3 passed" in truepole("validate", "--vectors", path, *TEMPLATE).stdout
    assert (
        "1 passed" in truepole("validate", "--vectors", path, "--method", "any", *TEMPLATE).stdout
    )


def test_suite_from_a_scan(truepole, table, tmp_path):
    scan = tmp_path / "scan.txt"
    truepole("synth", table, *SIZE, "--sigma", 0.02, "-o", scan)
    truepole("vectors", scan, *HSVD, "--points", 32, "--order", 3, "--rows", 12, "-o", tmp_path)
    (case,) = cases_in(tmp_path / "scan-hsvd.json")
    assert (len(case["input"]["samples"]), case["options"]["rows"]) == (32, 12)
    assert "1 passed" in truepole("validate", "--vectors", tmp_path, *TEMPLATE).stdout


def test_the_default_method_is_that_of_fit(truepole, table, tmp_path):
    truepole("vectors", table, *SIZE, "--sigma", 0.01, "-o", tmp_path)
    assert "2 passed" in truepole("verify", "--vectors", tmp_path / "my_lines-auto.json").stdout


def test_lines_too_close_for_double_are_marked(truepole, table, tmp_path):
    table.write_text(TABLE + "310.0001,35,1,-0.6\n")
    done = truepole("vectors", table, *SIZE, *HSVD, "--name", "pair", "-o", tmp_path)
    assert "cannot decide" in done.stderr
    assert cases_in(tmp_path / "pair-hsvd.json")[0]["kind"] == "ill-conditioned"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--points", 40), "--dwell"),
        (("--dwell", 0.001), "--points"),
        ((*SIZE, "--trials", 2), "--sigma"),
        ((*SIZE, *HSVD, "--order", 30), "too large"),
        ((*SIZE, "--method", "nil"), "no method"),
        ((*SIZE, "--precision", "single"), "only with --header"),
    ],
)
def test_bad_usage(truepole, table, tmp_path, arguments, message):
    assert message in truepole("vectors", table, *arguments, "-o", tmp_path, status=2).stderr


# Prints each case's id and samples, and then judges the lines that it reads.
HARNESS = r"""
#include "cases.h"
#include <stdio.h>
int main(void) {
    for (size_t i = 0, count; i < TRUEPOLE_CASE_COUNT && scanf("%zu", &count) == 1; i++) {
        const truepole_case *c = &truepole_cases[i];
        truepole_line l[32];
        for (size_t k = 0; k < count; k++)
            if (scanf("%lf %lf %lf %lf", &l[k].frequency_hz, &l[k].damping_per_s, &l[k].amplitude,
                      &l[k].phase_rad) != 4)
                return 1;
        printf("%s %zu %.17g %.17g\n", c->id, c->order, (double)c->samples[2 * c->points - 1],
               truepole_check(c, l, count));
    }
}
"""


def harness(folder):
    (folder / "main.c").write_text(HARNESS)
    flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror"]
    command = [*os.environ.get("CC", "cc").split(), *flags, "main.c", "-o", "main", "-lm"]
    subprocess.run(command, cwd=folder, check=True)

    def run(answers):
        text = ""
        for lines in (answer["lines"] for answer in answers):
            numbers = [line[key] for line in lines for key in common.PARAMETERS]
            text += " ".join(map(str, [len(lines), *numbers])) + "\n"
        output = subprocess.check_output(folder / "main", input=text, text=True)
        return [row.split() for row in output.splitlines()]

    return run


@pytest.mark.parametrize("precision", ["double", "single"])
def test_the_header_judges_as_validate_does(truepole, tmp_path, precision):
    selection = ("--vectors", ROOT / "vectors" / "hsvd.json", "--precision", precision)
    truepole("vectors", *selection, "--header", tmp_path / "cases.h")
    run = harness(tmp_path)
    exported = truepole("validate", *selection, "--export", "-").stdout
    requests = list(map(json.loads, exported.splitlines()))
    stored = float if precision == "double" else np.float32
    faults = {name: function for name, _, function, _ in hsvd.FAULTS}
    untruncated = common.setting(hsvd.plain, rcond=0)
    for function in hsvd.plain, untruncated, faults["half-band"], faults["inverse-modulus"]:
        answers = [{"id": request["id"]} | function(request) for request in requests]
        rows = run(answers)
        text, failed = json.dumps(answers), any(not float(row[3]) <= 1 for row in rows)
        assert failed == (function in faults.values())
        report = truepole.json("validate", *selection, "--answers", "-", input=text, status=failed)
        for row, case, request in zip(rows, report["cases"], requests, strict=True):
            assert row[:2] == [case["id"], str(request["options"]["order"])]
            assert float(row[2]) == stored(request["samples"][-1][1])
            assert (float(row[3]) <= 1) == (case["outcome"] == "passed")


def test_names_stay_text_in_a_header(truepole, table, tmp_path):
    truepole("vectors", table, *SIZE, *HSVD, "--name", "x", "-o", tmp_path)
    path = tmp_path / "x-hsvd.json"
    content = json.loads(path.read_text())
    content["cases"][0]["id"] = name = '"\\??/*/é%s'
    path.write_text(json.dumps(content))
    truepole("vectors", "--vectors", path, "--header", tmp_path / "cases.h")
    run = harness(tmp_path)
    lines = content["cases"][0]["expected"]["lines"]
    ((found, _, _, ratio),) = run([{"lines": lines}])
    assert found == name and float(ratio) < 1
    assert run([{"lines": [lines[0], lines[1] | {"amplitude": "nan"}]}])[0][3] == "inf"
