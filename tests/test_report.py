"""--report of fit, verify and validate."""

import json
import os
import re

import numpy as np
import pytest
from conftest import ROOT
from pages import SVG, numbers, report

DWELL = 0.001
FIT = ("--dwell", DWELL, "--method", "hsvd", "--order", 2)
ODD = "<b>\"x'&amp;<img src=a onerror=b>"


def two_lines(points=256, phase=0.0):
    t = DWELL * np.arange(points)
    noise = np.random.default_rng(1).normal(0, 0.01, (points, 2)) @ [1, 1j]
    lines = 2 * np.exp((-20 + 200j * np.pi) * t) + np.exp((-30 - 100j * np.pi) * t)
    return np.exp(1j * phase) * lines + noise


@pytest.fixture
def fid(tmp_path):
    np.save(tmp_path / "fid.npy", two_lines())
    return tmp_path / "fid.npy"


def transform(samples, hz):
    return DWELL * np.exp(-2j * np.pi * np.outer(hz, DWELL * np.arange(len(samples)))) @ samples


def test_curves_are_the_transforms_of_data_model_and_residual(truepole, tmp_path):
    samples, model = two_lines(phase=np.pi / 2), tmp_path / "model.npy"
    np.save(tmp_path / "fid.npy", samples)
    page = report(truepole, tmp_path, "fit", tmp_path / "fid.npy", *FIT, "--write-model", model)
    fitted = np.load(model).ravel()
    upper, lower, components = page["Whole spectrum"].panels
    assert "turned by -90°" in page.text and upper.across == "Frequency (Hz)"
    for panel, name, signal in [
        (upper, "data", samples),
        (upper, "model", fitted),
        (lower, "residual", samples - fitted),
    ]:
        values, vertices = panel.curve(name)
        wanted = (transform(signal, values[:, 0]) / 1j).real
        assert values[:, 1] == pytest.approx(wanted, abs=1e-3 * wanted.max())
        assert panel.value("y", vertices[:, 1]) == pytest.approx(wanted, abs=0.01 * wanted.max())
        assert panel.value("x", vertices[:, 0]) == pytest.approx(values[:, 0], abs=0.5)
    assert len(components.element.findall(SVG + "path")) == 2


def test_metabolites_fill_their_figure_beside_a_huge_water_line(truepole, tmp_path):
    t = DWELL * np.arange(256)
    np.save(tmp_path / "fid.npy", two_lines() + 1e4 * np.exp(1j - 15 * t))
    page = report(truepole, tmp_path, "fit", tmp_path / "fid.npy", *FIT[:-1], 3, "--mhz", 50)
    panel = page["Spectrum from 4.2 to 0.5 ppm"].panels[0]
    assert panel.value("x", 100) > panel.value("x", 700)
    values, vertices = panel.curve("data")
    assert values[values[:, 1].argmax()] == pytest.approx([4.65 - 100 / 50, 0.1], rel=0.02)
    assert np.ptp(vertices[:, 1]) > 0.8 * float(panel.element.get("height"))


def test_a_late_start_leaves_the_peaks_upright(truepole, tmp_path):
    np.save(tmp_path / "fid.npy", two_lines()[3:])
    page = report(truepole, tmp_path, "fit", tmp_path / "fid.npy", *FIT, "--begin-time", 3 * DWELL)
    values, _ = page["Whole spectrum"].panels[0].curve("model")
    heights = np.interp([100, -50], *values.T)
    assert heights == pytest.approx([2 / 20 * np.exp(-0.06), 1 / 30 * np.exp(-0.09)], rel=0.1)


@pytest.mark.parametrize("scale", [1e-140, 1e140])
def test_extreme_scales_with_every_pole(truepole, tmp_path, scale):
    np.save(tmp_path / "fid.npy", scale * two_lines(64))
    page = report(truepole, tmp_path, "fit", tmp_path / "fid.npy", *FIT[:-1], 8, "--all")
    panel = page["Whole spectrum"].panels[0]
    values, vertices = panel.curve("model")
    assert panel.value("y", vertices[:, 1].min()) / values[:, 1].max() == pytest.approx(1, abs=0.01)


def test_a_gaussian_component_has_its_own_shape(truepole, tmp_path):
    t = DWELL * np.arange(256)
    np.save(tmp_path / "fid.npy", two_lines() / 1000 + np.exp(200j * np.pi * t - 400 * t**2))
    prior = tmp_path / "prior.csv"
    prior.write_text("Index,<i>\nInitial Values,\nfrequency_hz,99\ndamping_per_s,350\ng,1\n")
    arguments = ("fit", tmp_path / "fid.npy", "--dwell", DWELL, "--method", "amares")
    page = report(truepole, tmp_path, *arguments, "--prior", prior)
    panel = page["Whole spectrum"].panels[2]
    (path,) = panel.element.findall(SVG + "path")
    height = panel.value("y", numbers(path.get("d"))[1::2].min())
    assert height == pytest.approx(np.sqrt(np.pi / 400) / 2 + DWELL / 2, rel=0.02)
    assert "<i>" in path.findtext(SVG + "title") and "i" not in page.tags


def test_ranges_choose_the_figures_and_leave_the_model_whole(truepole, fid, tmp_path):
    page = report(truepole, tmp_path, "fit", fid, *FIT, "--hz-range", "80:120")
    assert page.figures[0].title == "Spectrum from 80 to 120 Hz"
    residual, _ = page["Whole spectrum"].panels[1].curve("residual")
    assert abs(residual[:, 1]).max() < 1e-3


@pytest.mark.parametrize("method", ["pade-plus", "pade-minus"])
def test_poles_zeros_and_doublets(truepole, fid, tmp_path, method):
    arguments = ("fit", fid, "--dwell", DWELL, "--order", 12, "--method", method)
    fit, page = truepole.json(*arguments), report(truepole, tmp_path, *arguments)
    (panel,) = page["Poles and zeros"].panels
    colours = {True: set(), False: set()}
    poles = [mark for mark in panel.marks() if mark[0].startswith("line")]
    assert len(poles) == 12 and len(panel.marks()) == 12 + len(fit["zeros"])
    for note, (x, y), colour in poles:
        line = fit["lines"][int(note.split()[1]) - 1]
        assert [panel.value("x", x), panel.value("y", y)] == pytest.approx(line["pole"], abs=2e-3)
        colours[line["genuine"]].add(colour)
    assert len(colours[True]) == len(colours[False]) == 1 and colours[True] != colours[False]
    assert "Doublets: 10." in page.text


def test_a_long_signal_gives_a_small_page_that_needs_nothing_else(truepole, tmp_path):
    np.save(tmp_path / "fid.npy", two_lines(32768))
    page = report(truepole, tmp_path, "fit", tmp_path / "fid.npy", *FIT, "--rows", 64)
    assert len(page.source) < 1e6
    assert not page.attributes & {"src", "href"} and "url(" not in page.source
    assert set(re.findall(r"\w+://[^\s\"]+", page.source)) == {SVG[1:-1]}


def test_names_stay_text(truepole, fid, tmp_path):
    odd = fid.rename(tmp_path / os.fsdecode(ODD.encode() + b"\x01\xff.npy"))
    page = report(truepole, tmp_path, "fit", odd, odd, *FIT, errors="replace")
    assert ODD + "??.npy" in page.text
    assert not {"b", "img"} & set(page.tags)


def test_many_signals_on_any_number_of_threads(truepole, tmp_path):
    grid = np.array([two_lines() * (k + 1) for k in range(12)])
    grid[2] = 0
    np.save(tmp_path / "grid.npy", grid)
    arguments = ("fit", tmp_path / "grid.npy", *FIT, "--threads")
    one, four = (report(truepole, tmp_path, *arguments, n, status=3) for n in (1, 4))
    assert one.source == four.source
    assert "12 signals, of which 1 failed" in one.text and one.tags.count("h2") == 7
    noise, _ = one["All signals"].panels[1].curve("Noise σ")
    assert noise[:, 0].tolist() == [1, 2, *range(4, 13)]
    assert noise[:, 1] == pytest.approx(noise[:, 0] * noise[0, 1], rel=1e-3)


@pytest.mark.parametrize("command", [("fit", "FID", *FIT), ("verify", "FID", *FIT), ("verify",)])
def test_an_unwritable_report_stops_the_work(truepole, fid, tmp_path, command):
    arguments = [fid if word == "FID" else word for word in command]
    for path in (tmp_path / "no" / "report.html", tmp_path, "-", ""):
        assert truepole(*arguments, "--report", path, status=2).stdout == ""


def test_nothing_is_lost(truepole, fid, tmp_path):
    old, other = tmp_path / "old.html", tmp_path / "other.npy"
    old.write_text("earlier")
    other.write_bytes(fid.read_bytes())
    assert "the input" in truepole("fit", fid, *FIT, "--report", fid, status=2).stderr
    assert "not an HTML page" in truepole("fit", fid, *FIT, "--report", other, status=2).stderr
    assert "the input" in truepole("validate", "--answers", old, "--report", old, status=2).stderr
    truepole("fit", fid, *FIT[:-1], 500, "--report", old, status=2)
    assert old.read_text() == "earlier" and other.read_bytes() == fid.read_bytes()
    assert len(list(tmp_path.iterdir())) == 3


def test_verify_on_a_signal_plots_its_digits(truepole, fid, tmp_path):
    arguments = ("verify", fid, *FIT, "--points", 48)
    answer, page = truepole.json(*arguments), report(truepole, tmp_path, *arguments)
    (panel,) = page["Digits of the genuine lines"].panels
    drawn = [panel.value("y", y) for note, (_, y), _ in panel.marks() if note.startswith("pole")]
    assert drawn == pytest.approx([line["pole_digits"] for line in answer["lines"]], abs=0.02)
    assert f"agree, to {answer['digits']:.1f} digits" in page.text


def test_verify_plots_each_case_against_its_tolerance(truepole, tmp_path):
    arguments = ("verify", "--vectors", ROOT / "vectors" / "roots.json")
    cases = {case["id"]: case for case in truepole.json(*arguments)["cases"]}
    (panel,) = report(truepole, tmp_path, *arguments)["Error over tolerance"].panels
    assert len(panel.marks()) == len(cases)
    for note, (x, _), _ in panel.marks():
        wanted = max(cases[note.split("\n")[0]]["error_over_tolerance"], 1e-6)
        assert panel.value("x", x, log=True) == pytest.approx(wanted, rel=0.02)


def test_validate_shows_failures_their_cause_and_a_programs_words_as_text(truepole, tmp_path):
    vectors = ROOT / "vectors" / "hsvd.json"
    cases = [c for c in json.loads(vectors.read_text())["cases"] if c["kind"] == "estimator"]
    answers = [{"id": cases[0]["id"], "error": ODD}]
    for case in cases[1:]:
        keys = {"frequency_hz": -1, "damping_per_s": 1, "amplitude": 1, "phase_rad": -1}
        lines = [{k: s * float(x[k]) for k, s in keys.items()} for x in case["expected"]["lines"]]
        answers.append({"id": case["id"], "lines": lines})
    (tmp_path / "answers").write_text("".join(json.dumps(answer) + "\n" for answer in answers))
    arguments = ("validate", "--vectors", vectors, "--answers", tmp_path / "answers")
    verdict = truepole.json(*arguments, status=1)
    page = report(truepole, tmp_path, *arguments, status=1)
    assert f"{verdict['passed']} passed, {verdict['failed']} failed" in page.text
    assert verdict["diagnoses"][0]["text"] in page.text
    assert any(ODD in note for note, _, _ in page.figures[0].panels[0].marks())
    assert not {"b", "img"} & set(page.tags)
