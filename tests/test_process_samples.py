"""The command on real scans."""

import numpy as np
import pytest
import scans

PHILIPS = "philips/sub-01_PRESS_35_act.sdat"


def band(samples, low, high):
    ppm = 4.65 - np.fft.fftfreq(8192, 0.0005) / 127.750896
    return np.fft.fft(samples, 8192)[(low < ppm) & (ppm < high)]


def height(samples, low, high):
    return abs(band(samples, low, high)).max()


@pytest.fixture(scope="module")
def philips(truepole, data, tmp_path_factory):
    """The scan as it is, and zero-filled."""
    folder = tmp_path_factory.mktemp("philips")
    truepole("process", data / PHILIPS, "-o", folder / "plain.nii")
    truepole("process", data / PHILIPS, "--zero-fill", 4096, "-o", folder / "filled.nii")
    return folder


def test_water_removal_is_finite_at_every_order_also_after_zero_filling(truepole, philips):
    before = scans.samples(philips / "plain.nii")
    for order in range(5, 61):
        flags = ("--remove-ppm", "4.4:5.0", "--order", order, "-o", philips / "{}.npy")
        truepole("process", philips / "filled.nii", *flags)
        filled = np.load(philips / "filled.npy")
        assert np.isfinite(filled).all()
        assert height(filled, 4.4, 5) < height(before, 4.4, 5) / 10
        # The zeros take no part, so the scan as it is gives the same bits.
        if order % 11 == 5:
            truepole("process", philips / "plain.nii", *flags)
            assert (filled == np.pad(np.load(philips / "plain.npy"), (0, 2048))).all()


def test_water_falls_100_fold_and_naa_stays(truepole, data, philips):
    out = philips / "clean.nii"
    truepole("process", data / PHILIPS, "--remove-ppm", "4.4:5.0", "--order", 25, "-o", out)
    before, after = scans.samples(philips / "plain.nii"), scans.samples(out)
    assert height(after, 4.4, 5) < height(before, 4.4, 5) / 100
    # Under NAA, only the flat tail of the water is gone.
    gone = band(before - after, 1.9, 2.1)
    assert abs(gone - gone.mean()).max() < height(after, 1.9, 2.1) / 20


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (PHILIPS, "nifti-mrs/sub-01_press35_act.nii.gz"),
        ("siemens-rda/SVS_30.rda", "nifti-mrs/brain_3t_from_rda.nii.gz"),
        ("siemens-rda/SVS_30.rda", "text/brain_1h_3t_press30.txt"),
    ],
)
def test_two_formats_of_a_scan_give_the_same_lines(truepole, data, first, second):
    flags = ("--method", "hsvd", "--order", 25, "--centre", 4.65, "--ppm-range", "1.9:2.1")
    one, other = (truepole.json("fit", data / name, *flags)["lines"] for name in (first, second))
    assert one == other != []


def test_the_mean_of_the_transients_shows_the_metabolites(truepole, data):
    flags = ("--average", "dyn", "--method", "hsvd", "--order", 25)
    lines = truepole.json("fit", data / "nifti-mrs/svs_se_30.nii", *flags)["lines"]
    for ppm in (2.01, 3.01, 3.19):
        assert any(abs(k["ppm"] - ppm) < 0.025 and k["genuine"] for k in lines)


@pytest.mark.parametrize(
    "name", ["siemens-rda/SVS_30.rda", "nifti-mrs/brain_31p_7t.nii.gz", "nmrpipe/1D_time.fid"]
)
def test_a_truncated_file_gives_an_error(truepole, data, tmp_path, name):
    whole = (data / name).read_bytes()
    cut = tmp_path / (data / name).name
    cut.write_bytes(whole[: len(whole) * 2 // 3])
    assert cut.name in truepole("process", cut, status=2).stderr
