"""What is written, as other libraries read it."""

import io_files as files
import nibabel
import numpy as np
import pytest
from io_probe import read, save
from nifti_mrs import validator
from nifti_mrs.nifti_mrs import NIFTI_MRS
from scans import AFFINE

IMAGE = files.signals(3, 2, 1, 6, 4, 2) * 1e-12 / 3
KEYS = {
    "SpectrometerFrequency": 123,
    "ResonantNucleus": ["1H"],
    "SpectralWidth": 1,
    "EchoTime": None,
    "RepetitionTime": "long",
    "OriginalFile": "a.dat",
    "PatientName": "SECRET",
    "PatientPosition": "HFS",
    "Mine": {"Value": [1, {"é": 0.1}], "Description": "nested"},
    "Bare": 7,
    "dim_5": "DIM_DYN",
    "dim_5_header": {"EchoTime": {"start": 0.01, "increment": 0.01}},
    "dim_6": "DIM_EDIT",
    "dim_6_info": "on and off",
    "dim_6_header": {"EditCondition": ["ON", "OFF"], "Gain": [1, 2]},
    "ProcessingApplied": [{"Program": "earlier"}],
}


def valid_keys(path):
    validator.validate_nifti_mrs(NIFTI_MRS(path))
    image = nibabel.load(path)
    extension = image.header.extensions[0]
    validator.validate_hdr_ext(extension.text, image.shape)
    return extension.json()


@pytest.fixture
def source(tmp_path):
    return save(tmp_path / "source.nii", files.nifti(IMAGE, KEYS, affine=AFFINE))


@pytest.mark.parametrize("name", ["a.nii", "a.nii.gz", "source.nii"])
def test_nifti_keeps_geometry_and_keys(source, name):
    path = source.with_name(name)
    read(source, path)
    image, keys = nibabel.load(path), valid_keys(path)
    assert (np.asarray(image.dataobj) == IMAGE).all()
    np.testing.assert_allclose(image.get_sform(), AFFINE, atol=1e-12)
    np.testing.assert_allclose(image.get_qform(), AFFINE, atol=1e-12)
    for key in "Mine", "PatientPosition", "dim_5_header", "dim_6", "dim_6_info":
        assert keys[key] == KEYS[key]
    assert (keys["Bare"]["Value"], keys["Original_RepetitionTime"]["Value"]) == (7, "long")
    assert "SECRET" not in str(keys)
    assert [step["Program"] for step in keys["ProcessingApplied"]] == ["earlier", "truepole"]


def test_removing_an_axis_moves_the_next_down(source, tmp_path):
    read(source, tmp_path / "a.nii", "dyn")
    keys = valid_keys(tmp_path / "a.nii")
    assert (np.asarray(nibabel.load(tmp_path / "a.nii").dataobj) == IMAGE[..., 0, :]).all()
    assert (keys["dim_5"], keys["dim_5_info"]) == ("DIM_EDIT", "on and off")
    assert set(keys["dim_5_header"]) == {"EditCondition", "Gain"}


def test_a_merged_voxel_covers_its_row(source, tmp_path):
    read(source, tmp_path / "a.nii", "x")
    image = nibabel.load(tmp_path / "a.nii")
    wanted = AFFINE @ [[3, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    np.testing.assert_allclose(image.get_sform(), wanted, atol=1e-12)
    np.testing.assert_allclose(image.get_qform(), wanted, atol=1e-12)


@pytest.mark.parametrize(
    "name",
    [
        "nifti-mrs/svs_se_30.nii",
        "nifti-mrs/synthetic_edit_7d.nii.gz",
        "nifti-mrs/brain_3t_from_rda.nii.gz",
        "philips/phantom_te30.SDAT",
        "bruker/gaba_1h",
        "lcmodel-raw/metab.RAW",
    ],
)
def test_converted_samples_are_valid(data, tmp_path, name):
    before = read(data / name, tmp_path / "a.nii.gz")
    valid_keys(tmp_path / "a.nii.gz")
    after = read(tmp_path / "a.nii.gz")
    assert (after.signals == before.signals).all()
    for key in "dwell", "begin", "mhz", "centre", "sizes", "tags":
        assert vars(after)[key] == vars(before)[key]


def test_numpy_loads_npy_and_text(source, tmp_path):
    signals = read(source, tmp_path / "a.npy").signals
    assert (np.load(tmp_path / "a.npy") == np.moveaxis(IMAGE[:, :, 0], 2, -1)).all()
    read(source, tmp_path / "a.txt")
    assert (signals == np.loadtxt(tmp_path / "a.txt").view(complex).T).all()


def test_raw_has_fixed_fields_and_jmrui_is_conjugated(tmp_path):
    signal = np.array([1e-12 / 3 - 2j, -5e300 + 1e22j])
    source = save(tmp_path / "a.nii", files.nifti(signal.reshape(1, 1, 1, 2)))
    read(source, tmp_path / "a.RAW")
    header, _, body = (tmp_path / "a.RAW").read_text().rpartition("$END\n")
    assert "fmtdat='(2E26.16)'" in header
    fields = [row[at : at + 26] for row in body.splitlines() for at in (0, 26)]
    assert all("." in field for field in fields)
    assert (np.array(fields, float).view(complex) == signal).all()
    read(source, tmp_path / "a.jmrui.txt")
    header, _, body = (tmp_path / "a.jmrui.txt").read_text().partition("1 out of 1 in file\n")
    assert "SamplingInterval: 0.5\n" in header
    assert "TransmitterFrequency: 123250000\n" in header
    assert (np.array(body.split(), float).view(complex) == signal.conj()).all()
