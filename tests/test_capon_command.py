"""`surface`, coils and the conventional chain, as a user runs them."""

import json

import numpy as np
import pytest
import scans
from conftest import HEADER, csv_rows

GRID = ("--filter-length", 24, "--damping", "0:40:5", "--frequency", "-200:300:11")
METABOLITES = (2.01, 3.02, 3.2)


def complex_of(pairs):
    return np.array(pairs) @ [1, 1j]


@pytest.fixture
def lines(tmp_path):
    path = tmp_path / "lines.csv"
    path.write_text(HEADER + "-100,10,1,0.5\n250,20,2,-1\n")
    return path


@pytest.fixture
def synth(truepole, lines):
    def make(name, *flags, sigma=0.01):
        path = lines.with_name(name)
        setting = ("--dwell", 0.001, "--mhz", 100, "--nucleus", "1H", "--points", 256)
        truepole("synth", lines, *setting, "--sigma", sigma, *flags, "-o", path)
        return path

    return make


def test_the_surface_has_the_lines_at_their_cells(truepole, synth, lines):
    scan = synth("one.nii", "--begin-time", 0.003)
    result = truepole.json(
        "surface", scan, "--method", "apes", *GRID, "--true-lines", lines, "--enhance"
    )
    amplitude = complex_of(result["amplitude"])
    assert amplitude.shape == (5, 11)
    assert amplitude[[1, 2], [2, 9]] == pytest.approx([np.exp(0.5j), 2 * np.exp(-1j)], abs=0.01)
    assert result["projection"] == pytest.approx(abs(amplitude).max(axis=0))
    assert np.count_nonzero(complex_of(result["enhanced"])) == len(result["peaks"])
    assert result["merit"]["missed_percent"] == 0
    assert result["merit"]["rms_phase"] < 0.002
    waves = np.exp(-2j * np.pi * 0.001 * np.outer(result["frequency_hz"], np.arange(256)))
    assert result["dft_magnitude"] == pytest.approx(abs(waves @ scans.samples(scan)) / 256)


def test_tables_help_and_report(truepole, synth, tmp_path):
    scan, page = synth("one.nii"), tmp_path / "surface.html"
    table = csv_rows(truepole("surface", scan, *GRID, "--csv", "--table", "surface").stdout)
    expected = complex_of(truepole.json("surface", scan, *GRID)["amplitude"]).ravel()
    assert [float(r["amplitude_re"]) + 1j * float(r["amplitude_im"]) for r in table] == list(
        expected
    )
    assert (
        len(csv_rows(truepole("surface", scan, *GRID, "--csv", "--table", "projection").stdout))
        == 11
    )
    peaks = csv_rows(
        truepole("surface", scan, "--ppm", "2.15:5.65:8", "--threshold", 0.1, "--csv").stdout
    )
    assert [float(peak["ppm"]) for peak in peaks] == [2.15, 5.65]
    assert "largest of" in truepole("surface", scan, *GRID, "--report", page).stdout
    assert "projection of the peaks" in page.read_text()
    assert truepole("surface", "--help").stdout.count("--fit-length K") == 1
    assert "noise-free" in truepole("surface", synth("clean.nii", sigma=0), status=3).stderr
    assert "no method" in truepole("surface", scan, "--method", "hsvd", status=2).stderr


COILS = ("--coil-gains", "1,2,1,0", "--coil-phases-deg", "180,0,180,0", "--coil-noise", "1,1,4,0")


@pytest.mark.parametrize("branch", ["fast", "ref"])
def test_opposed_and_dead_coils_combine_to_the_best_noise(truepole, synth, tmp_path, branch):
    scan, out = synth("coils.nii", *COILS, sigma=0.1), tmp_path / "out.nii"
    assert scans.header(scan)["dim_5"] == "DIM_COIL"
    flags = ("--combine-coils", "--branch", branch, "-o", out)
    table = truepole.json("process", scan, *flags, "--noise-start", 200)["coils"]
    x = scans.samples(scan).T[:3]
    spread = np.linalg.norm(x[:, 200:], axis=1)
    dominant = spread * np.linalg.svd(x / spread[:, None], full_matrices=False)[0][:, 0]
    gains = complex_of([coil["gain"] for coil in table])
    assert gains[:3] == pytest.approx(dominant / dominant[1], abs=1e-12)
    assert gains[[0, 1, 3]] == pytest.approx([-0.5, 1, 0], abs=0.02)
    noise = scans.samples(out) - 2 * scans.samples(synth("clean.nii", sigma=0))
    assert np.std(noise) / np.sqrt(2) == pytest.approx(0.1 / np.sqrt(1.25 + 1 / 64), rel=0.2)
    assert "cancel" in truepole("process", scan, *flags, "--gains", "sum").stderr


@pytest.mark.parametrize("branch", ["fast", "ref"])
def test_noise_does_not_pass_for_a_strong_coil(truepole, synth, tmp_path, branch):
    flags = ("--coil-gains", "0.5,1,0.5", "--coil-noise", "20,1,20")
    scan, out = synth("coils.nii", *flags, sigma=0.1), tmp_path / "out.nii"
    truepole("process", scan, "--combine-coils", "--branch", branch, "-o", out)
    noise = scans.samples(out) - scans.samples(synth("clean.nii", sigma=0))
    assert np.std(noise) / np.sqrt(2) == pytest.approx(0.1, rel=0.1)


def test_every_command_takes_the_coils(truepole, synth):
    scan = synth("coils.nii", "--coil-gains", "1,0.5", "--coil-phases-deg", "0,100")
    fit = truepole.json("fit", scan, "--combine-coils", "--method", "hsvd", "--order", 2)
    assert [line["amplitude"] for line in fit["lines"]] == pytest.approx([1, 2], abs=0.02)
    assert not truepole.json("surface", scan, *GRID, "--gains", "sum")["warnings"]
    for mode in ("signal", "spectrum", "stacked"):
        result = truepole.json("surface", scan, *GRID, "--method", "apes", "--coil-mode", mode)
        assert len(result["coils"]) == 2
        assert complex_of(result["amplitude"])[2, 9] == pytest.approx(2 * np.exp(-1j), abs=0.1)


def test_flags_that_would_do_nothing_are_refused(truepole, synth, lines):
    scan = synth("one.nii")
    for flags, words in [
        (("--gains", "sum"), "needs --combine-coils"),
        (("--water", "keep"), "needs --water-reference"),
        (("--profile", "text"), "needs --water-reference"),
        (("--combine-coils",), "no dimension 'coil'"),
        (("--water-reference", scan), "no more water"),
    ]:
        assert words in truepole("process", scan, *flags, status=2).stderr
    flags = ("--coils", 3, "--coil-gains", "1,2", "-o", scan)
    assert "2 values for 3 coils" in truepole("synth", lines, *flags, status=2).stderr


def test_the_chain_undoes_eddy_currents_and_removes_inverted_water(truepole, tmp_path):
    t = np.arange(512) / 512
    eddy = np.exp(1j * (1 + 20 * t + 1.5 * np.exp(-3 * t)))
    water, naa = scans.line(4.65, 1000, 512, 6), scans.line(2, 1, 512, 10)

    def write(name, signal, frames):
        coils = np.multiply.outer(np.outer(signal * eddy, [1, 0.5j, 0.01]), np.ones(frames))
        return scans.write(
            tmp_path / name, coils[None, None, None], dim_5="DIM_COIL", dim_6="DIM_DYN"
        )

    out = tmp_path / "out.nii"
    flags = ("--average", "dyn", "--water-reference", write("water.nii", water + naa, 2), "-o", out)
    scan = write("scan.nii", naa - 0.03 * water, 3)
    assert "--water signed" in truepole("process", scan, *flags).stderr
    table = truepole.json("process", scan, *flags, "--water", "signed", "--celsius", 20)["coils"]
    assert [coil["weight"] for coil in table] == pytest.approx([2 / 3, 1 / 3, 0])
    assert abs(scans.samples(out) / (5 / 6) - naa).max() < 0.03
    assert truepole.json("info", out)["centre_ppm"] == 4.87


def test_a_brain_scan_by_the_chain_and_by_capon(truepole, data, tmp_path):
    scan, water = (data / f"philips/sub-01_PRESS_35_{kind}.sdat" for kind in ("act", "ref"))
    out = tmp_path / "clean.nii"
    truepole("process", scan, "--water-reference", water, "-o", out)
    table = truepole.json("process", scan, "--water-reference", water, "--absorption")["spectrum"]
    peaks = truepole.json("surface", out, "--ppm", "1.8:3.4:321", "--threshold", 5e-4)["peaks"]
    fit = truepole.json("fit", out, "--method", "capon")["lines"]
    for ppm in METABOLITES:
        near = [row for row in table if abs(row["ppm"] - ppm) < 0.08]
        top = max(near, key=lambda row: np.hypot(row["absorption"], row["dispersion"]))
        assert top["absorption"] > 1.5 * abs(top["dispersion"])
        place = max(near, key=lambda row: row["absorption"])["ppm"]
        assert place == pytest.approx(ppm, abs=0.02)
        assert min(abs(peak["ppm"] - place) for peak in peaks) < 0.015
        assert min(abs(line["ppm"] - place) for line in fit if line["genuine"]) < 0.015


def test_the_qr_route_takes_over_where_digits_run_short(truepole, data):
    scan = data / "philips/sub-01_PRESS_35_act.sdat"
    flags = ("--method", "apes", "--frequency", "0:998.88:896", "--damping", "0:40:3")
    assert truepole.json("surface", scan, *flags, "--route", "polynomial")["warnings"]
    result = truepole.json("surface", scan, *flags)
    assert (result["route"], result["warnings"]) == ("qr", [])


def test_the_built_in_study_shows_the_trends(truepole, tmp_path):
    plan = json.loads(truepole("study", "--example", "capon").stdout)
    plan["experiments"] = [e for e in plan["experiments"] if e["name"] == "forms III"]
    sweep = plan["experiments"][0]["sweep"]
    sweep["sigma"] = sweep["sigma"][0]
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    truepole("study", tmp_path / "plan.json", "-o", tmp_path / "out")
    summary = csv_rows((tmp_path / "out/summary.csv").read_text())
    missed, false = (
        {row["method"]: float(row["value"]) for row in summary if key in row.values()}
        for key in ("merit.missed_percent", "merit.false_percent")
    )
    assert missed["beta"] < missed["capon"] < missed["apes"]
    assert false["alpha"] < false["K=1"] < false["capon"] < false["beta"]
