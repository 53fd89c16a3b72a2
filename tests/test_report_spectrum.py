"""--report of spectrum."""

import numpy as np
import pytest
from pages import SVG, report
from test_report import DWELL, two_lines


@pytest.fixture
def command(tmp_path):
    np.save(tmp_path / "fid.npy", two_lines(128))
    return ("spectrum", tmp_path / "fid.npy", "--dwell", DWELL)


@pytest.mark.parametrize(
    "options, columns",
    [
        (("--order", 8), ["dft", "non_parametric", "parametric", "ersatz"]),
        (("--method", "averaging", "--orders", "20:22", "--passes", 2), ["dft", "averaged"]),
        (("--method", "box-window", "--hz-range", "50:150"), ["dft", "windowed"]),
        (("--method", "continuation", "--order", 2), ["dft", "continued"]),
    ],
)
def test_each_column_has_its_panel(truepole, tmp_path, command, options, columns):
    rows = truepole.json(*command, *options)["spectrum"]
    page = report(truepole, tmp_path, *command, *options)
    assert "could not be drawn" not in page.text
    for panel, column in zip(page["Whole spectrum, real parts"].panels, columns, strict=True):
        values, _ = panel.curve(panel.up)
        wanted = np.array([[row["frequency_hz"], row[column][0]] for row in rows])
        assert values == pytest.approx(wanted, rel=1e-4)
    assert ("Passes of averaging" in page.text) == ("averaged" in columns)


def test_components_are_those_of_the_kept_region(truepole, tmp_path, command):
    options = ("--order", 8, "--hz-range", "50:150", "--poles", "genuine", "--components")
    page = report(truepole, tmp_path, *command, *options)
    assert page.figures[0].title == "Spectrum from 50 to 150 Hz, real parts"
    for panel in page["Usual and ersatz components"].panels:
        (path,) = panel.element.findall(SVG + "path")
        assert "amplitude 2" in path.findtext(SVG + "title").replace("1.99", "2")


def test_stable_poles_form_columns(truepole, tmp_path, command):
    options = ("--method", "stability", "--orders", "8:20:4")
    poles = truepole.json(*command, *options)["poles"]
    panel = report(truepole, tmp_path, *command, *options)["Stabilisation diagram"].panels[1]
    assert len(panel.marks()) == len(poles) == 8 + 12 + 16 + 20
    stable = {
        (round(panel.value("x", x)), round(panel.value("y", y)))
        for note, (x, y), _ in panel.marks()
        if "stable" in note
    }
    assert stable >= {(hz, order) for hz in (-50, 100) for order in (8, 12, 16, 20)}
    assert len(stable) == sum(pole["line"] is not None for pole in poles)
