"""`fit --method auto` on measured scans, and the flags that start a least-squares fit."""

import cmath

import numpy as np
import pytest
from conftest import HEADER

# The file, and the shifts of NAA, creatine and choline on its own axis.
SCANS = {
    "philips/sub-01_PRESS_35_act.sdat": (2.00, 3.01, 3.19),
    "philips/phantom_te30.SDAT": (1.84, 2.85, 3.02),
    "siemens-rda/SVS_30.rda": (1.96, 2.98, 3.16),
    "jmrui/metab_jmrui.txt": (2.00, 3.02, 3.21),
}


@pytest.mark.parametrize("name", SCANS)
def test_each_singlet_is_one_line(truepole, data, name):
    fit = truepole.json("fit", data / name, "--method", "auto")
    assert len(fit["lines"]) < 50 and fit["digits"] > 8
    assert not fit["residual_white"] and any("not white" in w for w in fit["warnings"])
    for ppm in SCANS[name]:
        (line,) = [x for x in fit["lines"] if abs(x["ppm"] - ppm) < 0.02]
        assert line["linewidth_hz"] < 15 and line["sd"]["amplitude"] < 0.1 * line["amplitude"]


def test_reference_proves_the_fit_of_a_scan(truepole, data):
    arguments = (
        "fit",
        data / "siemens-rda/SVS_30.rda",
        "--method",
        "auto",
        "--ppm-range",
        "1.8:3.3",
    )
    fast, ref = truepole.json(*arguments), truepole.json(*arguments, "--branch", "ref")
    assert ref["proved"] and ref["points_fitted"] == fast["points_fitted"] < 1024
    assert len(ref["lines"]) >= 3
    for a, b in zip(fast["lines"], ref["lines"], strict=True):
        assert a["amplitude"] == pytest.approx(b["amplitude"], rel=10 ** -fast["digits"])


def test_every_start_reaches_one_minimum(truepole, tmp_path):
    signal, table = tmp_path / "p31.txt", tmp_path / "start.csv"
    truepole("synth", "--preset", "p31", "--sigma", 5, "--seed", 1, "-o", signal)
    hsvd = ("fit", signal, "--method", "hsvd", "--order", 14)
    table.write_text(truepole(*hsvd, "--csv").stdout)
    wanted = [x["amplitude"] for x in truepole.json("fit", signal, "--method", "auto")["lines"]]
    assert len(wanted) == 11
    for arguments in [
        (*hsvd, "--refine"),
        ("fit", signal, "--method", "pade-plus", "--order", 90, "--refine"),
        ("fit", signal, "--start", table),
        ("fit", signal, "--start", table, "--method", "varpro"),
        ("fit", signal, "--method", "varpro", "--order", 11),
    ]:
        found = [x["amplitude"] for x in truepole.json(*arguments)["lines"]]
        assert found == pytest.approx(wanted, rel=1e-10)
    assert truepole.json(*hsvd, "--refine", "--sigma", 7)["sigma"] == 7
    assert "--start is for" in truepole(*hsvd, "--start", table, status=2).stderr


@pytest.mark.parametrize("branch", ["fast", "ref"])
def test_pure_noise_gives_an_empty_table(truepole, tmp_path, branch):
    signal = tmp_path / "noise.txt"
    truepole("synth", "--preset", "p31", "--sigma", 1e9, "--seed", 1, "-o", signal)
    arguments = ("fit", signal, "--method", "auto", "--branch", branch)
    assert truepole.json(*arguments, "--refine")["lines"] == []
    assert "0 genuine lines" in truepole(*arguments).stdout
    truepole(*arguments, "--write-residual", tmp_path / "rest.txt")
    assert (np.loadtxt(tmp_path / "rest.txt") == np.loadtxt(signal)).all()


def test_range_skips_bands_only_if_no_other_line_is_needed(truepole, tmp_path):
    signal, model = tmp_path / "p31.txt", tmp_path / "model.txt"
    truepole("synth", "p31", "--sigma", 5, "--seed", 1, "-o", signal)
    arguments = ("fit", signal, "--hz-range", "100:200")
    alone, modelled = truepole.json(*arguments), truepole.json(*arguments, "--write-model", model)
    assert alone["options"]["hz_range"] == "100:200" and "hz_range" not in modelled["options"]
    assert len(alone["lines"]) == 2 and alone["lines"] == modelled["lines"]
    assert len(truepole.json("fit", model)["lines"]) == 11
    assert len(truepole.json(*arguments, "--hz-range", "-100:0")["lines"]) == 5


@pytest.mark.parametrize("branch", ["fast", "ref"])
def test_heights_are_those_of_the_lines(truepole, branch):
    table = HEADER + "-200,20,0.5,-1.1\n100,10,1,0\n"
    grid = ("--dwell", 0.001, "--points", 64, "--begin-time", 0.002, "--sigma", 1e-7)
    signal = truepole("synth", "-", *grid, input=table).stdout
    arguments = ("fit", "-", "--heights", "--branch", branch, "--hz-range")
    (line,) = truepole.json(*arguments, "0:200", input=signal)["lines"]
    height = cmath.exp((200j * cmath.pi - 10) * 0.002) / (1 - cmath.exp(-0.01))
    assert complex(*line["height_usual"]) == pytest.approx(height, rel=1e-5)
    assert line["height_ersatz_finite"] == pytest.approx(
        abs(height - height * cmath.exp(-0.64)), rel=1e-5
    )
    assert line["t2_star_s"] == pytest.approx(0.1, rel=1e-5)
    assert truepole.json(*arguments, "300:400", input=signal)["lines"] == []
