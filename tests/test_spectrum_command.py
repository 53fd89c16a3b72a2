"""`truepole spectrum`, and the options of `fit` that go with it."""

import numpy as np
import pytest
from conftest import csv_rows


@pytest.fixture(scope="module")
def fid(truepole, tmp_path_factory):
    path = tmp_path_factory.mktemp("spectrum") / "brain.txt"
    truepole("synth", "brain25-water", "--points", 128, "--sigma", 0.002, "-o", path)
    return path


def column(result, key):
    return np.array([complex(*row[key]) for row in result["spectrum"]])


def test_csv_is_the_spectrum_with_ppm_falling(truepole, fid):
    table = csv_rows(truepole("spectrum", fid, "--bins", 200, "--csv").stdout)
    assert list(table[0])[:4] == ["frequency_hz", "ppm", "dft_re", "dft_im"]
    assert [float(row["frequency_hz"]) for row in table] == pytest.approx(np.arange(-495, 505, 5))
    highest = max(table, key=lambda row: float(row["ersatz_re"]))
    assert float(highest["ppm"]) == pytest.approx(4.61)


def test_people_get_the_peaks_of_the_region(truepole, fid):
    text = truepole("spectrum", fid, "--ppm-range", "1.9:2.1").stdout
    assert "t2_star_s" in text and "\n2.0" in text and "\n4.6" not in text
    assert len(truepole("spectrum", fid, "--table", "spectrum").stdout.splitlines()) == 3 + 128


def test_stability_lists_the_poles_of_each_order(truepole, fid):
    arguments = ("spectrum", fid, "--method", "stability", "--orders", "28:32:2")
    poles = csv_rows(truepole(*arguments, "--table", "poles", "--csv").stdout)
    assert [int(pole["order"]) for pole in poles] == [28] * 28 + [30] * 30 + [32] * 32
    lines = csv_rows(truepole(*arguments, "--csv").stdout)
    water = [pole for pole in poles if float(pole["amplitude"]) > 4]
    assert [float(lines[int(pole["line"])]["amplitude"]) for pole in water] == pytest.approx(
        [5] * 3, rel=0.01
    )
    assert "no error bar" in truepole(*arguments).stdout


@pytest.mark.parametrize(
    ("method", "options", "key", "points"),
    [
        ("averaging", ("--zero-fill", 160, "--orders", "60:70"), "averaged", 160),
        ("box-window", ("--ppm-range", "1:4"), "windowed", 128),
        ("continuation", (), "continued", 256),
        ("continuation", ("--after", 7), "continued", 135),
    ],
)
def test_the_written_signal_has_that_spectrum(
    truepole, fid, tmp_path, method, options, key, points
):
    path = tmp_path / "out.npy"
    result = truepole.json("spectrum", fid, "--method", method, *options, "-o", path)
    samples = np.load(path).ravel()
    assert len(samples) == points
    spectrum = np.roll(np.fft.fft(samples), (points - 1) // 2)
    assert column(result, key) == pytest.approx(spectrum, abs=1e-9)


def test_a_window_pipes_into_fit(truepole, fid):
    signal = truepole("spectrum", fid, "--method", "box-window", "--hz-range", "50:250", "-o", "-")
    fit = truepole.json("fit", "-", "--method", "pade-plus", "--order", 20, input=signal.stdout)
    assert len(fit["lines"]) == 20
    lines = truepole.json("fit", "-", "--method", "hsvd", "--order", 8, input=signal.stdout)[
        "lines"
    ]
    assert all(50 < line["frequency_hz"] < 250 for line in lines)
    assert min(abs(line["ppm"] - 2.01) for line in lines) < 0.06  # the width of NAA


def test_fit_gives_heights_on_request(truepole, fid):
    assert (
        "t2_star_s"
        not in csv_rows(truepole("fit", fid, "--method", "pade-plus", "--csv").stdout)[0]
    )
    lines = truepole.json("fit", fid, "--method", "pade-plus", "--heights")["lines"]
    water = max(lines, key=lambda line: line["amplitude"])
    assert water["t2_star_s"] == pytest.approx(1 / 6, rel=0.01)
    assert water["height_ersatz"] == pytest.approx(5 / -np.expm1(-0.006), rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--table", "passes"), "gives no table 'passes'"),
        (("-o", "-"), "makes no signal"),
        (("--method", "continuation", "-o", "-", "--json"), "no room"),
        (("--orders", "4:8"), "--orders"),
    ],
)
def test_mistakes_are_named(truepole, fid, arguments, words):
    assert words in truepole("spectrum", fid, *arguments, status=2).stderr


def test_a_real_scan(truepole, data):
    scan = data / "nifti-mrs" / "sub-01_press35_act.nii.gz"
    result = truepole.json("spectrum", scan, "--points", 1024, "--ppm-range", "1.8:4.2")
    naa = result["spectrum"][abs(column(result, "parametric")).argmax()]
    assert naa["ppm"] == pytest.approx(2.01, abs=0.05)
