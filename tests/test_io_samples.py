"""Real files show their known peaks, and two formats of one scan agree."""

import nibabel
import numpy as np
import pytest
from io_probe import read

BRAIN = [2.01, 3.02, 3.21]
PHOSPHORUS = [0, 6.77, 4.81, 2.93, -2.56, -7.56, -16.09]
HOP = [4.86, 3.31, 1.72, 0.94]
BARE = {"dwell": 1e-4, "mhz": 120, "centre": 0, "mirror": True}

# The settings are those that the file does not hold, and for broad peaks the broadening in Hz.
SAMPLES = {
    "bruker/ketobutyrate_1h": ([0.96, 2.66], {}),
    "bruker/gaba_1h/fid": ([4.71, 2.94, 2.23, 1.83, -0.08], {}),
    "bruker/espy_dmso_1h/acqus": ([1.09, 0.67, 4.63, 4.82], {}),
    "jmrui/metab_jmrui.txt": (BRAIN, {}),
    "jmrui/20240519_residual.mrui": ([4.66, 0.87, 2.03], {"broadening": 10}),
    "lcmodel-raw/metab.RAW": (BRAIN, {}),
    "lcmodel-raw/measured_31p.RAW": ([0, -2.86, -7.57, -16.25], {"dwell": 1 / 6000, "centre": 0}),
    "nifti-mrs/svs_se_30.nii": ([2.01, 3.01, 3.19], {}),
    "nifti-mrs/brain_3t_from_rda.nii.gz": (BRAIN, {"centre": 4.7}),
    "nifti-mrs/sub-01_press35_act.nii.gz": ([2.00, 3.01, 3.19], {}),
    "nifti-mrs/sub-01_press35_ref.nii.gz": ([4.66], {}),
    "nifti-mrs/brain_31p_7t.nii.gz": (PHOSPHORUS, {}),
    "nifti-mrs/prestandard_metab.nii": (BRAIN, {"mhz": 297.219948}),
    "nmrpipe/1D_time.fid": ([174.5, 54.75, 18.19], {}),
    "npy-mat/brain_31p_7t.npy": (PHOSPHORUS, BARE),
    "npy-mat/brain_31p_7t.mat": (PHOSPHORUS, BARE),
    "philips/sub-01_PRESS_35_act.sdat": ([2.00, 3.01, 3.19], {}),
    "philips/sub-01_PRESS_35_ref.spar": ([4.66], {}),
    "philips/phantom_te30.SDAT": ([2.01, 3.02, 3.19], {"centre": 4.82}),
    "siemens-rda/SVS_30.rda": (BRAIN, {"centre": 4.7}),
    "text/brain_1h_3t_press30.txt": (BRAIN, {"centre": 4.7}),
    "text/brain_31p_7t.txt": (PHOSPHORUS, {"mirror": True}),
    "text/hop_extract_1h_600mhz.txt": (HOP, {"centre": 8.0125}),
    "text/a_voxel_Xe.txt": (
        [0.09, 195.71, 205.19],
        BARE | {"dwell": 5e-5, "mhz": 35.340772, "broadening": 100},
    ),
    "varian/hop_extract.fid": (HOP, {}),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_peaks_are_at_their_shifts(data, name):
    peaks, given = SAMPLES[name]
    found = read(data / name)
    known = {"broadening": 3} | vars(found) | given
    signal = found.signals.mean(0)
    signal = signal.conj() if given.get("mirror") else signal
    damped = signal * np.exp(-np.pi * known["broadening"] * known["dwell"] * np.arange(len(signal)))
    height = abs(np.fft.fft(damped, 1 << 17))
    ppm = known["centre"] - np.fft.fftfreq(len(height), known["dwell"]) / known["mhz"]
    tolerance = 0.025 if max(np.abs(peaks)) < 5 and peaks[0] != 0 else 0.1
    for peak in peaks:
        near = abs(ppm - peak) < 3 * tolerance
        assert abs(ppm[near][height[near].argmax()] - peak) < tolerance


@pytest.mark.parametrize(
    ("first", "second", "tolerance"),
    [
        ("siemens-rda/SVS_30.rda", "nifti-mrs/brain_3t_from_rda.nii.gz", 0),
        ("siemens-rda/SVS_30.rda", "text/brain_1h_3t_press30.txt", 0),
        ("philips/sub-01_PRESS_35_act.sdat", "nifti-mrs/sub-01_press35_act.nii.gz", 0),
        ("varian/hop_extract.fid", "text/hop_extract_1h_600mhz.txt", 0),
        ("jmrui/metab_jmrui.txt", "nifti-mrs/prestandard_metab.nii", 1e-6),
        ("npy-mat/brain_31p_7t.npy", "npy-mat/brain_31p_7t.mat", 0),
    ],
)
def test_two_formats_of_a_scan_agree(data, first, second, tolerance):
    one, other = read(data / first), read(data / second)
    np.testing.assert_allclose(one.signals, other.signals, rtol=tolerance, atol=0)
    assert one.dwell == other.dwell
    assert other.mhz in (one.mhz, None)


def test_raw_agrees_with_jmrui_and_warns_of_its_dwell(data):
    raw = read(data / "lcmodel-raw/metab.RAW")
    assert (raw.signals == read(data / "jmrui/metab_jmrui.txt").signals).all()
    assert "may be rounded" in raw.notes[0]


@pytest.mark.parametrize(
    ("source", "converted"),
    [
        ("siemens-rda/SVS_30.rda", "brain_3t_from_rda"),
        ("philips/sub-01_PRESS_35_act.sdat", "sub-01_press35_act"),
    ],
)
def test_the_voxel_is_where_spec2nii_puts_it(data, tmp_path, source, converted):
    read(data / source, tmp_path / "a.nii")
    ours = nibabel.load(tmp_path / "a.nii")
    wanted = nibabel.load(data / f"nifti-mrs/{converted}.nii.gz").affine
    np.testing.assert_allclose(ours.get_sform(), wanted, atol=1e-3)
    np.testing.assert_allclose(ours.get_qform(), wanted, atol=1e-3)
