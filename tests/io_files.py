"""Small files of each format, laid out here without the library. Signals are rows of an array,
in the sign of NIfTI-MRS."""

import io
import json
import struct

import nibabel
import numpy as np
import scipy.io


def signals(*shape, seed=1):
    """Whole numbers, which every format holds exactly."""
    parts = np.random.default_rng(seed).integers(-999, 1000, (2, *shape))
    return parts[0] + 1j * parts[1]


def pairs(data, dtype):
    return np.stack([data.real, data.imag], -1).astype(dtype).tobytes()


KEYS = {"SpectrometerFrequency": [123.25], "ResonantNucleus": ["1H"]}


def nifti(data, keys=KEYS, version=2, order="<", dwell=5e-4, unit="sec", affine=None):
    kind = nibabel.Nifti2Image if version == 2 else nibabel.Nifti1Image
    header = kind.header_class(endianness=order)
    header.set_data_dtype(data.dtype)
    image = kind(data, np.eye(4) if affine is None else affine, header)
    image.set_qform(image.affine, 1)
    image.header["pixdim"][4] = dwell
    image.header.set_xyzt_units("mm", unit)
    if keys is not None:
        text = keys if isinstance(keys, str) else json.dumps(keys)
        image.header["intent_name"] = b"mrs_v0_10"
        for code, content in (6, b"a comment comes first"), (44, text.encode()):
            image.header.extensions.append(nibabel.nifti1.Nifti1Extension(code, content))
    return image.to_bytes()


def philips(data, **more):
    """A VAX float has the bits of four times the IEEE float, with its two words exchanged."""
    words = np.frombuffer(pairs(4 * data.conj() + 0, "<f4"), "<u2").reshape(-1, 2)
    keys = {"patient_name": "SECRET", "samples": data.shape[1], "rows": len(data)}
    keys |= {"synthesizer_frequency": 51700000, "sample_frequency": 4000, "nucleus": "31P"} | more
    spar = "! a comment: here\r\n" + "".join(f"{k} : {v}\r\n\r\n" for k, v in keys.items())
    return words[:, ::-1].tobytes(), spar.encode()


def rda(data, grid=(1, 1, 1)):
    keys = {"PatientName": "SECRÉT", "Empty": "", "VectorSize": data.shape[-1], "DwellTime": 250}
    keys |= {"MRFrequency": "123,25", "Nucleus": "1H"}
    keys |= {f"CSIMatrixSize[{axis}]": size for axis, size in enumerate(grid)}
    lines = [">>> Begin of header <<<", *(f"{k}: {v}" for k, v in keys.items())]
    header = "\r\n".join([*lines, ">>> End of header <<<", ""])
    return header.encode("latin-1") + pairs(data, "<f8")


def bruker(data, dtype="<i4", **more):
    keys = {"TD": 2 * data.shape[1], "SW_h": 5000, "SFO1": 400.002, "BF1": 400, "O1": 2000}
    keys |= {"NUC1": "<1H>", "BYTORDA": int(dtype[0] == ">"), "DTYPA": 2 * (dtype[1] == "f")}
    acqus = "##TITLE= a test\n$$ a comment\n##$AMP= (0..1)\n100 100\n"
    acqus += "".join(f"##${k}= {v}\n" for k, v in (keys | more).items()) + "##END=\n"
    rows = [pairs(row.conj(), dtype) for row in data]
    return b"".join(row + bytes(-len(row) % 1024) for row in rows), acqus.encode()


def varian(data, dtype=">f4", headers=1, **more):
    blocks, traces, points = data.shape
    size = np.dtype(dtype).itemsize
    trace = 2 * points * size
    sizes = blocks, traces, 2 * points, size, trace, traces * trace + 28 * headers
    fid = struct.pack(">6i2hi", *sizes, 0, {">f4": 9, ">i4": 5, ">i2": 1}[dtype], headers)
    fid += b"".join(b"\x55" * 28 * headers + pairs(block, dtype) for block in data)
    keys = {"sw": 8000, "sfrq": 400.5, "tn": '"P31"', "rfl": 3000, "rfp": 200, "reffrq": 400} | more
    procpar = "".join(f"{k} 1 1 9 0 0 2 1 0 1 64\n1 {v} \n0 \n" for k, v in keys.items())
    return fid, procpar.encode()


def nmrpipe(data, order="<", more=None):
    words = {2: 2.345, 9: min(len(data), 2), 66: 118.5, 99: data.shape[1], 100: 2500, 119: 60.8}
    header = np.zeros(512, order + "f4")
    for place, value in (words | {219: len(data)} | (more or {})).items():
        header[place] = value
    start = header.tobytes()
    samples = np.stack([data.real, -data.imag], 1).astype(order + "f4")
    return start[:64] + b"N15\0" + start[68:] + samples.tobytes()


def mrui(data, trailer=b""):
    header = np.zeros(64, ">f8")
    header[1:10] = data.shape[1], 0.25, 0.3, 0, 51.7e6, 3, 0, 0, 2.5
    return header.tobytes() + pairs(data.conj(), ">f8") + trailer


def jmrui_text(data, marker="Signal {} out of {} in file", nucleus="0E0"):
    text = f"jMRUI Data Textfile\n\nPointsInDataset: {data.shape[1]}\nDatasetsInFile: {len(data)}\n"
    text += "SamplingInterval: 2.5E-1\nBeginTime: 3E-1\nTransmitterFrequency: 5.17E7\n"
    text += f"MagneticField: 3E0\nTypeOfNucleus: {nucleus}\nNameOfPatient: SECRET\n\n"
    text += "Signal and FFT\nsig(real)\tsig(imag)\tfft(real)\tfft(imag)\n"
    for index, row in enumerate(data):
        text += marker.format(index + 1, len(data)) + "\n"
        text += "".join(f"{c.real:.4E}\t{-c.imag:.4E}\t0E0\t0E0\n" for c in row)
    return text.encode()


def raw(row):
    text = f" $SEQPAR hzpppm=123.25, NumberOfPoints = {len(row)} $END\n"
    text += " &NMID ID='a $END / b', FMTDAT='(4E12.5)'\n /\n"
    numbers = [f"{part:12.5E}" for c in row for part in (c.real, c.imag)]
    rows = ["".join(numbers[at : at + 4]) + "\n" for at in range(0, len(numbers), 4)]
    return (text + "".join(rows)).encode()


def npy(data, version=None):
    stream = io.BytesIO()
    np.lib.format.write_array(stream, data, version)
    return stream.getvalue()


def mat(variables, **options):
    stream = io.BytesIO()
    scipy.io.savemat(stream, variables, **options)
    return stream.getvalue()
