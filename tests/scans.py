"""Small scans with known lines, for the tests of `process` and of many signals."""

import json

import nibabel
import numpy as np

DWELL, MHZ, CENTRE = 0.001, 100.0, 4.65
AFFINE = np.array([[0, -10, 0, 5], [20, 0, 0, -6], [0, 0, -15, 7], [0, 0, 0, 1.0]])


def line(ppm, amplitude=1.0, points=64, damping=30.0):
    t = DWELL * np.arange(points)
    return amplitude * np.exp((2j * np.pi * (CENTRE - ppm) * MHZ - damping) * t)


def grid(*sizes, noise=0.0, points=64):
    """Shaped as NIfTI-MRS. Signal i has a line of amplitude i + 1 at 2 ppm, and water."""
    amplitudes = np.arange(1, np.prod(sizes) + 1).reshape(sizes, order="F")
    signals = amplitudes[..., None] * line(2, 1, points) + line(4.7, 50, points)
    random = np.random.default_rng(1).normal(0, noise, (2, *signals.shape))
    return np.moveaxis(signals + random[0] + 1j * random[1], -1, 3)


def write(path, samples, **keys):
    samples = np.asarray(samples, complex)
    image = nibabel.Nifti2Image(
        samples.reshape(1, 1, 1, -1) if samples.ndim == 1 else samples, AFFINE
    )
    image.set_qform(AFFINE, 2)
    image.header["pixdim"][4] = DWELL
    image.header["intent_name"] = b"mrs_v0_9"
    image.header.set_xyzt_units("mm", "sec")
    header = {"SpectrometerFrequency": [MHZ], "ResonantNucleus": ["1H"]} | keys
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension(44, json.dumps(header).encode()))
    nibabel.save(image, path)
    return path


def samples(path):
    return np.asarray(nibabel.load(path).dataobj).squeeze()


def header(path):
    return nibabel.load(path).header.extensions[0].json()
