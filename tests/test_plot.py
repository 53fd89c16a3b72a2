"""The plotting layer, through the figures of tests/plot/gallery.c."""

import re
import subprocess

import numpy as np
import pytest
from conftest import BUILD
from pages import SVG, Page, numbers


@pytest.fixture(scope="module")
def gallery():
    return Page(subprocess.check_output([BUILD / "gallery"], encoding="utf-8"))


@pytest.mark.parametrize(
    "title, log, ends",
    [
        ("Plain", False, (-0.3, 0.7)),
        ("Close", False, (1000.001, 1000.002)),
        ("Tiny", False, (1e-200, 3e-200)),
        ("Huge", False, (-1e300, 1e300)),
        ("Decades", True, (1e-40, 1e12)),
        ("Octaves", True, (3, 70)),
    ],
)
def test_marks_lie_where_the_ticks_say(gallery, title, log, ends):
    (panel,) = gallery[title].panels
    scale = np.log if log else np.array
    for index, axis in enumerate("xy"):
        ticks = [value for _, value in panel.ticks[axis]]
        assert 2 <= len(ticks) == len(set(ticks)) <= 12
        read = [panel.value(axis, pixel[index], log) for _, pixel, _ in panel.marks()]
        assert scale(read) == pytest.approx(scale(ends), abs=np.ptp(scale(ends)) / 200, rel=0)


def test_no_range_gives_coordinates_that_are_not_numbers(gallery):
    for path in (p for figure in gallery.figures for p in figure.root.iter(SVG + "path")):
        assert not re.search("nan|inf", path.get("d"))
    assert len(gallery["Equal"].panels[0].marks()) == 2
    assert gallery["Nothing"].panels[0].marks() == []


def test_an_error_bar_spans_its_interval(gallery):
    (panel,) = gallery["Plain"].panels
    low, high = re.search(r" ([\d.]+)h6m-3 0V([\d.]+)", gallery.source.split(">Plain<")[1]).groups()
    assert [panel.value("y", float(y)) for y in (low, high)] == pytest.approx([-0.3, 0.7], abs=0.01)


def test_thinning_a_curve_keeps_its_extremes(gallery):
    values, vertices = gallery["Spike"].panels[0].curve("c")
    assert len(values) == len(vertices) < 1500
    assert [31416, 5] in values.tolist() and [31417, -3] in values.tolist()


def first_cell(panel, colour):
    group = panel.element.find(SVG + "g")
    across, _, _, up, left, bottom = numbers(group.get("transform"))
    (path,) = (p for p in group if p.get("fill") == colour)
    x, y, x_end, y_end = numbers(path.get("d"))[:4]
    return (
        panel.value("x", left + across * (x + x_end) / 2),
        panel.value("y", bottom + up * (y + y_end) / 2),
    )


def test_a_heat_map_keeps_a_single_high_cell_in_its_place(gallery):
    figure = gallery["Heat"]
    top_of_bar = [path.get("fill") for path in figure.root.findall(SVG + "path[@fill]")][-1]
    assert first_cell(figure.panels[0], top_of_bar) == pytest.approx((1.01, 60), abs=0.05)
    assert "Amplitude" in figure.texts


def test_a_label_map_has_a_legend_in_its_colours(gallery):
    figure = gallery["Labels"]
    assert figure.texts[:3] == ["normal", "<tumour>", "necrosis"]
    normal, _, necrosis = (group.get("fill") for group in figure.root.findall(SVG + "g"))
    assert first_cell(figure.panels[0], necrosis) == pytest.approx((6.5, 4), abs=0.02)
    assert first_cell(figure.panels[0], normal) == pytest.approx((4, 0), abs=0.02)


def test_each_of_many_labels_has_a_colour_of_its_own(gallery):
    figure = gallery["Many labels"]
    legend = [group.get("fill") for group in figure.root.findall(SVG + "g")]
    assert [path.get("fill") for path in figure.panels[0].element.find(SVG + "g")] == legend
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in legend])
    distances = np.linalg.norm(rgb[:, None] - rgb, axis=2)[np.triu_indices(20, 1)]
    assert distances.min() > 30
