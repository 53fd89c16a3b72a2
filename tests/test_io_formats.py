"""Each reader on files that no sample covers: grids, series, byte orders and older layouts."""

import gzip
import json
import struct

import io_files as files
import numpy as np
import pytest
from io_probe import read, refusal, save

SERIES = files.signals(3, 40)


def rows_of(image):
    """NIfTI's array as signals, x fastest."""
    return np.moveaxis(image, 3, 0).reshape(image.shape[3], -1, order="F").T


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("dtype", "unit", "dwell", "pack"),
    [
        ("c8", "sec", 8.33e-5, bytes),
        ("c16", "msec", 0.0833, gzip.compress),
        ("c8", "usec", 83.3, bytes),
    ],
)
def test_nifti(tmp_path, version, order, dtype, unit, dwell, pack):
    image = files.signals(3, 2, 2, 5, 2, 1, 3).astype(dtype)
    keys = {"SpectrometerFrequency": 120, "ResonantNucleus": "31P", "dim_7": "DIM_EDIT"}
    keys |= {"AcquisitionStartTime": 3e-4, "SpecFreqChemShift": 1, "RxOffset": 0.5}
    keys |= {"EchoTime": float("nan")}
    content = pack(files.nifti(image, keys, version, order, dwell, unit))
    found = read(save(tmp_path / "no-ending", content))
    assert (found.signals == rows_of(image)).all()
    assert found.sizes == [3, 2, 2, 2, 1, 3]
    assert found.tags == ["DIM_COIL", "DIM_DYN", "DIM_EDIT"]
    assert (found.dwell, found.begin, found.centre) == (8.33e-5, 3e-4, 1.5)
    assert (found.mhz, found.nucleus) == (120, "31P")


def test_nifti_with_a_sidecar_and_scaling(tmp_path):
    image = files.signals(1, 1, 1, 5, 2).astype("c8")
    content = bytearray(files.nifti(image, None, 1))
    struct.pack_into("<ff", content, 112, 2, 0)
    save(tmp_path / "a.json", json.dumps(files.KEYS).encode("utf-8-sig"))
    found = read(save(tmp_path / "a.nii.gz", gzip.compress(content)))
    assert (found.signals == 2 * rows_of(image)).all()
    assert (found.mhz, found.tags) == (123.25, ["DIM_DYN"])


def test_nifti_that_is_refused(tmp_path):
    image = files.signals(1, 1, 1, 5)
    huge = bytearray(files.nifti(image))
    struct.pack_into("<3q", huge, 24, 1000, 1000, 1000)
    for content, words in [
        (files.nifti(image.real), "is it an image"),
        (files.nifti(image, unit="hz"), "signal in time"),
        (files.nifti(image, '{"PatientName": SECRET}'), "JSON header is invalid"),
        (files.nifti(image, '{"a":' + "[" * 99 + "]" * 99 + "}"), "limit of 64"),
        (huge, "over the limit"),
        (gzip.compress(huge), "decompressed file is over the limit"),
        (gzip.compress(files.nifti(image))[:-8] + bytes(8), "damaged"),
    ]:
        assert words in refusal(save(tmp_path / "a.nii", content))


def test_philips(tmp_path):
    data = files.signals(6, 8)
    grid = {"phase_encoding_enable": '"yes"', "dim2_pnts": 3, "dim3_pnts": 2}
    for more, sizes in ({}, [1, 1, 1, 6]), (grid, [3, 2, 1, 1]):
        sdat, spar = files.philips(data, **more)
        save(tmp_path / "a.SPAR", spar)
        found = read(save(tmp_path / "a.sdat", sdat))
        assert (found.signals == data).all()
        assert (found.sizes[:4], found.dwell, found.mhz) == (sizes, 2.5e-4, 51.7)
    assert "longer than" in refusal(save(tmp_path / "a.sdat", sdat * 2))
    assert ".SPAR" in refusal(save(tmp_path / "b.sdat", sdat))


def test_siemens_grid(tmp_path):
    data = files.signals(12, 8)
    found = read(save(tmp_path / "a", files.rda(data, (3, 2, 2))))
    assert (found.signals == data).all()
    assert (found.sizes[:3], found.dwell, found.mhz) == ([3, 2, 2], 2.5e-4, 123.25)


@pytest.mark.parametrize(
    ("keys", "delay"),
    [
        ({"GRPDLY": 67.984, "DSPFVS": 20, "DECIM": 2773.3}, 67.984),
        ({"GRPDLY": -1, "DSPFVS": 12, "DECIM": 24}, 70 + 1 / 6),
        ({"DSPFVS": 11, "DECIM": 32}, 72.75),
        ({"DSPFVS": 10, "DECIM": 16}, 69.53125),
        ({"DSPFVS": 10, "DECIM": 6}, 59 + 1 / 12),
        ({"DSPFVS": 13, "DECIM": 4}, 2.875),
        ({"DSPFVS": 12, "DECIM": 1}, 0),
    ],
)
def test_bruker_refers_to_the_true_origin(tmp_path, keys, delay):
    def line(times):
        return 2 * np.exp(0.7j + (-30 + 2j * np.pi * 777) * times)

    times = (np.arange(200) - delay) / 5000
    fid, acqus = files.bruker(np.where(times < 0, 0, line(times))[None], ">f8", **keys)
    save(tmp_path / "fid", fid)
    save(tmp_path / "acqus", acqus)
    found = read(tmp_path)
    signal = found.signals[0]
    assert len(signal) >= 200 - delay - 10
    np.testing.assert_allclose(signal, line(found.begin + np.arange(len(signal)) / 5000), 1e-12)
    assert (found.centre, found.conjugated) == (5, True)


def test_bruker_series_is_padded(tmp_path):
    ser, acqus = files.bruker(SERIES)
    assert "acqus" in refusal(save(tmp_path / "ser", ser))
    assert (read(save(tmp_path / "acqus", acqus)).signals == SERIES).all()
    save(tmp_path / "acqu2s", b"##$TD= 4\n")
    assert "truncated" in refusal(tmp_path)


@pytest.mark.parametrize(
    ("dtype", "shape", "headers"), [(">i2", (3, 1), 1), (">i4", (1, 3), 2), (">f4", (2, 3), 1)]
)
def test_varian(tmp_path, dtype, shape, headers):
    data = files.signals(*shape, 8)
    fid, procpar = files.varian(data, dtype, headers)
    save(tmp_path / "fid", fid)
    found = read(save(tmp_path / "procpar", procpar))
    assert (found.signals == data.reshape(-1, 8)).all()
    assert (found.dwell, found.mhz, found.nucleus, found.centre) == (1.25e-4, 400.5, "31P", 3)


def test_varian_without_a_reference(tmp_path):
    fid, procpar = files.varian(SERIES[None], tn='"H1"', rfl=0, rfp=0)
    save(tmp_path / "procpar", procpar)
    assert read(save(tmp_path / "fid", fid)).centre == 4.65


@pytest.mark.parametrize("order", "<>")
def test_nmrpipe(tmp_path, order):
    found = read(save(tmp_path / "a", files.nmrpipe(SERIES, order)))
    assert (found.signals == SERIES).all()
    assert (found.dwell, found.mhz, found.nucleus, found.centre) == (4e-4, 60.8, "15N", 118.5)
    assert "spectrum" in refusal(save(tmp_path / "a", files.nmrpipe(SERIES, order, {220: 1})))


@pytest.mark.parametrize(
    "content",
    [
        files.mrui(SERIES, b"\0\6SECRET\0\0"),
        files.jmrui_text(SERIES),
        files.jmrui_text(SERIES, "Signal number: {} out of {} in file", "31P"),
        files.jmrui_text(SERIES).replace(b"\n", b"\r\n").decode().encode("utf-16"),
    ],
    ids=["binary", "text", "old", "utf-16"],
)
def test_jmrui(tmp_path, content):
    found = read(save(tmp_path / "a", content))
    assert (found.signals == SERIES).all()
    assert (found.dwell, found.begin, found.mhz, found.nucleus) == (2.5e-4, 3e-4, 51.7, "31P")
    assert "truncated" in refusal(save(tmp_path / "a", content[: len(content) * 3 // 8 * 2]))


def test_lcmodel(tmp_path):
    path = save(tmp_path / "a.RAW", files.raw(SERIES[0]))
    found = read(path)
    assert (found.signals == SERIES[:1]).all()
    assert (found.dwell, found.mhz) == (None, 123.25)
    save(tmp_path / "a.control", b" $LCMODL\n DELTAT = 2.5D-04, NUNFIL=40\n $END\n")
    assert read(path).dwell == 2.5e-4
    tiny = read(save(tmp_path / "b", b" $NMID\n $END\n 0.5-100-0.25+101\n"))
    assert tiny.signals[0, 0] == 0.5e-100 - 0.25e101j


@pytest.mark.parametrize("dtype", ["<c16", ">c8", "<f4", ">f8", "<i2", ">i8"])
@pytest.mark.parametrize("order", "CF")
def test_npy(tmp_path, dtype, order):
    data = files.signals(3, 2, 7)
    data = np.asarray(data if "c" in dtype else data.real, dtype, order)
    found = read(save(tmp_path / "a", files.npy(data, (1, 0) if order == "C" else (3, 0))))
    assert (found.signals == rows_of(data[:, :, None])).all()


def test_npy_columns_and_refusals(tmp_path):
    for data in SERIES[0][:, None], np.c_[SERIES[0].real, SERIES[0].imag]:
        assert (read(save(tmp_path / "a", files.npy(data))).signals == SERIES[:1]).all()
    assert "dtype" in refusal(save(tmp_path / "a", files.npy(np.array([{}, 1]))))
    assert "empty" in refusal(save(tmp_path / "a", files.npy(np.zeros(0))))
    assert "sample 1" in refusal(save(tmp_path / "a", files.npy(np.array([1, np.nan]))))


@pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}])
def test_mat(tmp_path, options):
    variables = {"t": np.arange(40.0), "x": SERIES.T, "dwell_s": 1e-3, "name": "SECRET"}
    content = files.mat(variables, **options)
    found = read(save(tmp_path / "a.mat", content))
    assert (found.signals == SERIES).all()
    assert found.dwell == 1e-3
    assert "truncated" in refusal(save(tmp_path / "a.mat", content[:-100]))


@pytest.mark.parametrize("compressed", [False, True])
def test_mat_structs_and_choices(tmp_path, compressed):
    scan = {"specs": SERIES[1], "fids": SERIES[0].astype("c8"), "txfrq": 1.2e8, "dwelltime": 5e-4}
    found = read(save(tmp_path / "a.mat", files.mat({"s": scan}, do_compression=compressed)))
    assert (found.signals == SERIES[:1]).all()
    assert (found.mhz, found.dwell) == (120, 5e-4)
    path = save(tmp_path / "a.mat", files.mat({"on": SERIES[0], "off": SERIES[1]}))
    assert "any of on, off" in refusal(path)
    assert (read(f"{path}:off").signals == SERIES[1:2]).all()


def test_mat_in_hdf5(tmp_path):
    h5py = pytest.importorskip("h5py")
    path = tmp_path / "a.mat"
    with h5py.File(path, "w", userblock_size=512) as file:
        file["fid"] = SERIES.view([("real", "f8"), ("imag", "f8")])
        file["fid"].attrs["MATLAB_class"] = np.array("double", "S7")
    content = b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + path.read_bytes()[128:]
    assert (read(save(path, content)).signals == SERIES).all()
    assert "truncated" in refusal(save(path, content[:-100]))


@pytest.mark.parametrize(
    ("content", "command"),
    [
        (bytes(128) + b"DICM" + b"SECRET", "spec2nii dicom"),
        (struct.pack("<4IQ", 0, 2, 7, 7, 10240) + bytes(99), "spec2nii twix"),
        (struct.pack("<2I", 9000, 5) + b"Config\0" + bytes(99), "spec2nii twix"),
        (struct.pack("<f30x", 20.007) + b"GE_MED_NMR" + bytes(99), "spec2nii ge"),
        (bytes(range(256)), "not recognised"),
    ],
    ids=["dicom", "twix-vd", "twix-vb", "ge", "other"],
)
def test_other_formats_get_advice(tmp_path, content, command):
    assert command in refusal(save(tmp_path / "a", content))
