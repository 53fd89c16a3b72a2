"""Linear prediction and the SVD engines, as the command offers them."""

import json

import pytest
from conftest import ROOT


@pytest.fixture(scope="module")
def fid(truepole, tmp_path_factory):
    path = tmp_path_factory.mktemp("lpsvd") / "p31.txt"
    truepole("synth", "p31", "--sigma", 0.01, "-o", path)
    return path


@pytest.mark.parametrize("family", ["hsvd", "lpsvd"])
@pytest.mark.parametrize("engine", ["dense", "lanczos", "pro", "irl", "hlsvd"])
def test_every_engine_passes_the_same_vectors(truepole, tmp_path, family, engine):
    vectors = json.loads((ROOT / "vectors" / f"{family}.json").read_text())
    vectors["cases"] = [case for case in vectors["cases"] if "engine" in case["options"]]
    for case in vectors["cases"]:
        case["options"]["engine"] = engine
    (tmp_path / "cases.json").write_text(json.dumps(vectors))
    refused = ["hsvd/equal-singular-values-exact"] * ((family, engine) == ("hsvd", "hlsvd"))
    report = truepole.json("verify", "--vectors", tmp_path, status=len(refused))
    assert [case["id"] for case in report["cases"] if "ghost" in str(case.get("reason"))] == refused
    assert report["passed"] == len(vectors["cases"]) - len(refused) > 60


def test_flags_of_lpsvd(truepole, fid):
    flags = "--order 11 --prediction-order 150 --direction backward --sv-correction power"
    fit = truepole.json("fit", fid, "--method", "lpsvd", *flags.split(), "--polynomial")
    found = [round(line["frequency_hz"]) for line in fit["lines"]]
    assert found == [-86, -70, -54, 152, 168, 292, 308, 360, 440, 490, 530]
    assert (len(fit["coefficients"]), len(fit["rejected_roots"])) == (150, 139)


def test_extrapolated_signal_has_the_same_lines(truepole, fid, tmp_path):
    longer = tmp_path / "longer.txt"
    truepole("extrapolate", fid, "--order", 11, "--before", 3, "--after", 41, "-o", longer)
    assert truepole.json("info", longer)["points"] == 300
    fits = [truepole.json("fit", f, "--method", "hsvd", "--order", 11) for f in (fid, longer)]
    for old, new in zip(*(fit["lines"] for fit in fits), strict=True):
        assert new["amplitude"] == pytest.approx(old["amplitude"], rel=2e-3)
        assert new["phase_rad"] == pytest.approx(old["phase_rad"], abs=2e-3)
    printed = truepole.json("extrapolate", fid, "--order", 11, "--after", 1)
    assert (len(printed["samples"]), printed["line_count"]) == (257, 11)
    assert "nothing to do" in truepole("extrapolate", fid, "--order", 11, status=2).stderr


def test_variances_lie_above_the_bounds(truepole):
    scatter, bounds = (
        truepole.json(c, "p31", "--sigma", 1)["lines"] for c in ("variance", "bound")
    )
    for line, bound in zip(scatter, bounds, strict=True):
        assert 1 < line["sd"]["frequency_hz"] / bound["sd"]["frequency_hz"] < 3
    assert "prediction order 128" in truepole("variance", "p31", "--sigma", 1).stdout
