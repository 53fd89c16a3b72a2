"""The command-line forms of AMARES, its series and basis fitting."""

import numpy as np
import pytest
from conftest import csv_rows

T = np.arange(256) * 1e-3
TABLE = (
    "Index,S,D,D2\nfrequency_hz,-208,88,D+30\namplitude,1,1,D/2\nlinewidth,9,12,D\nphase,0,S,S\n"
)
SINGLET = np.exp((-30 - 420j * np.pi) * T)
DOUBLET = np.exp((-40 + 180j * np.pi) * T) * (1 + 0.5 * np.exp(60j * np.pi * T))


def noise(*shape):
    return np.random.default_rng(1).normal(0, 0.005, (*shape, len(T), 2)) @ [1, 1j]


@pytest.fixture
def fit(tmp_path):
    (tmp_path / "table.csv").write_text(TABLE)
    return "fit", "--dwell", 1e-3, "--method", "amares", "--prior", tmp_path / "table.csv"


@pytest.fixture
def mixture(tmp_path):
    (tmp_path / "basis").mkdir()
    np.save(tmp_path / "basis" / "Lac.npy", DOUBLET)
    np.savetxt(tmp_path / "basis" / "NAA.txt", np.transpose([SINGLET.real, SINGLET.imag]))
    baseline = 4 * np.exp(-400 * T)
    np.save(tmp_path / "y.npy", (2 * SINGLET + 3 * DOUBLET) * np.exp(-10 * T) + baseline + noise())
    return "fit", tmp_path / "y.npy", "--dwell", 1e-3, "--method", "basis"


def test_people_get_names_sums_and_ratios(truepole, fit, tmp_path):
    np.save(tmp_path / "y.npy", 2 * SINGLET + DOUBLET + noise())
    text = truepole(*fit, tmp_path / "y.npy", "--ratio-to", "S").stdout
    assert "D2" in text and "over S" in text and "7 free parameters" in text
    row = next(line.split() for line in text.splitlines() if line.split()[:1] == ["D"])
    assert (float(row[1]), float(row[4])) == pytest.approx((1.5, 0.75), abs=0.01)


def test_a_series_spans_signals_and_files(truepole, fit, tmp_path):
    amounts = np.array([2, 1, 0.5])
    series = amounts[:, None] * SINGLET + DOUBLET + noise(3)
    np.save(tmp_path / "a.npy", series[:2])
    np.save(tmp_path / "b.npy", series[2])
    call = (*fit, tmp_path / "a.npy", tmp_path / "b.npy", "--series")
    assert [row["file"][-5] for row in truepole.json(*call)["series"]] == ["a", "a", "b"]
    rows = csv_rows(truepole(*call, "--csv").stdout)[::3]
    assert [row["signal"] for row in rows] == ["0", "1", "2"]
    assert [float(row["amplitude"]) for row in rows] == pytest.approx(amounts, abs=0.01)
    assert len({row["frequency_hz"] for row in rows}) == 1
    assert truepole.json(*call, "--shared", "none")["free_parameters"] == 21
    assert "signal" in truepole(*call).stdout
    assert "does not go" in truepole(*call, "--write-model", tmp_path / "m.npy", status=2).stderr
    assert "at least two" in truepole(*fit, tmp_path / "b.npy", "--series", status=2).stderr


def test_a_basis_is_named_after_its_files(truepole, mixture, tmp_path):
    rest = tmp_path / "rest.npy"
    found = truepole.json(*mixture, "--basis", tmp_path / "basis", "--write-residual", rest)
    amounts = {row["name"]: row["amplitude"] for row in found["sums"]}
    assert amounts == pytest.approx({"Lac": 3, "NAA": 2}, abs=0.05)
    assert abs(np.load(rest)).max() < 0.025


def test_one_file_may_hold_a_whole_basis(truepole, mixture, tmp_path):
    np.save(tmp_path / "set.npy", np.conj([SINGLET, DOUBLET]))
    call = (*mixture, "--basis", tmp_path / "set.npy", "--conjugate-basis")
    assert [row["name"] for row in truepole.json(*call)["lines"]] == ["set_1", "set_2"]
    found = truepole.json(*call, "--names", "NAA,Lac", "--ratio-to", "NAA")
    assert found["sums"][1]["ratio"] == pytest.approx(1.5, abs=0.04)


def test_verify_takes_a_basis(truepole, mixture, tmp_path):
    report = truepole.json("verify", *mixture[1:], "--basis", tmp_path / "basis", "--points", 96)
    assert report["ok"]
    assert [line["amplitude"] for line in report["lines"]] == pytest.approx([3, 2], abs=0.1)


def test_a_missing_basis_is_named(truepole, mixture, tmp_path):
    (tmp_path / "empty").mkdir()
    assert "--basis FILE" in truepole(*mixture, status=2).stderr
    assert "is empty" in truepole(*mixture, "--basis", tmp_path / "empty", status=2).stderr
    assert "gone.npy" in truepole(*mixture, "--basis", tmp_path / "gone.npy", status=2).stderr
    other = (*mixture[:-1], "hsvd", "--basis", tmp_path / "basis")
    assert "--method basis" in truepole(*other, status=2).stderr
