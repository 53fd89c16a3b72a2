"""--report of study."""

import csv
import json

import pytest
from pages import report

SIGNAL = {"dwell_s": 0.001, "lines": [[120, 18, 1], [166, 12, 2]]}
LABEL = "<i>a&b</i>"


def study(truepole, tmp_path, **plan):
    methods = [{"method": "pade-plus", "label": LABEL, "options": {"order": 2}}]
    (tmp_path / "plan.json").write_text(
        json.dumps({"format": 1, "title": LABEL, "signal": SIGNAL, "methods": methods, **plan})
    )
    folder = tmp_path / "new" / "results"
    page = report(truepole, folder, "study", tmp_path / "plan.json", "-o", folder)
    with open(folder / "summary.csv") as summary:
        return page, list(csv.DictReader(summary))


def drawn(panel, word, log=False):
    marks = [pixel for note, pixel, _ in panel.marks() if f"\n{word} " in note]
    return [v for x, y in marks for v in (panel.value("x", x, log), panel.value("y", y, log))]


def column(rows, axis, *what):
    chosen = [r for r in rows if (r["line"], r["subject"], r["statistic"]) == what]
    return [v for pair in sorted((float(r[axis]), float(r["value"])) for r in chosen) for v in pair]


def test_error_against_the_bound(truepole, tmp_path):
    sweep = {"points": 64, "sigma": [1e-2, 1e-4, 1e-3]}
    page, rows = study(truepole, tmp_path, sweep=sweep, trials=6)
    figure = page["Error against the bound"]
    for statistic in ("rmse", "bound_sd"):
        wanted = column(rows, "sigma", "mean", "amplitude", statistic)
        assert len(wanted) == 6
        assert drawn(figure.panels[2], statistic, log=True) == pytest.approx(wanted, rel=0.01)
    assert LABEL in figure.texts and "i" not in page.tags
    assert "18 trials" in page.text


def test_digits_against_precision(truepole, tmp_path):
    sweep = {"points": 16, "bits": [113, 40, 200]}
    page, rows = study(truepole, tmp_path, sweep=sweep, measure=["digits"], match={"poles": "all"})
    panel = page["True digits"].panels[0]
    assert panel.across == "Working precision (bits)"
    wanted = column(rows, "bits", "", "pole", "true_digits")
    assert len(wanted) == 6 and drawn(panel, "true_digits") == pytest.approx(wanted, abs=0.1)


def test_without_a_sweep_errors_are_drawn_by_line(truepole, tmp_path):
    page, _ = study(truepole, tmp_path, sweep={"points": 64, "sigma": 0.01}, trials=4)
    lines = drawn(page["Error against the bound"].panels[0], "rmse")[::2]
    assert lines == pytest.approx([1, 2], abs=0.01)


def test_a_bad_path_costs_no_trial_and_no_summary(truepole, tmp_path):
    arguments = ("study", "doublets", "--trials", 1, "-o", tmp_path / "out", "--report")
    assert truepole(*arguments, tmp_path / "no" / "r.html", status=2).stdout == ""
    assert not (tmp_path / "out" / "summary.csv").exists()
    truepole(*arguments, tmp_path / "out" / "summary.csv", status=2)
    assert (tmp_path / "out" / "summary.csv").read_text().startswith("experiment,")
