"""Laudadio's (2005) simulated prostate grid, with the details that the thesis leaves open."""

import numpy as np

FREQUENCIES_HZ = np.array([-49.3, -38.9, -12.1, -9.6])
AMPLITUDES = 1e6 * np.array(
    [[4.3, 0.2, 0.2, 0.2], [3.3, 1.6, 1.2, 1.2], [3.3, 1.8, 2.4, 2.4], [2.3, 1.8, 4.4, 4.4]]
)
TIMES_S = 0.0008 * np.arange(256)

LAYOUT = np.full((14, 14), 4)
LAYOUT[1:6, 1:6], LAYOUT[7:13, 6:13], LAYOUT[2:5, 9:12] = 1, 2, 3
BLOCKS = np.lib.stride_tricks.sliding_window_view(np.pad(LAYOUT, 1, "edge"), (3, 3))
PURE = np.ptp(BLOCKS, axis=(2, 3)) == 0


def spectra(labels, rng=None):
    """Magnitude spectra, one a row; varied if there is a generator."""
    amplitudes = AMPLITUDES[np.ravel(labels) - 1]
    rates = np.full((len(amplitudes), 1), -2.0)
    if rng:
        amplitudes = amplitudes * rng.uniform(0.8, 1.2, amplitudes.shape)
        shifts = rng.uniform(-1.25, 1.25, rates.shape)
        rates = rates * rng.uniform(1, 40, rates.shape) + 2j * np.pi * shifts
    lines = np.exp(2j * np.pi * np.outer(FREQUENCIES_HZ, TIMES_S))
    signals = amplitudes @ lines * np.exp(rates * TIMES_S)
    return abs(np.fft.fftshift(np.fft.fft(signals), axes=1))


def segment(truepole, folder, voxels, models, *options):
    """`voxels` has a slice of spectra for each z, and `models` a matrix for each tissue."""
    np.savetxt(folder / "voxels", voxels.reshape(-1, voxels.shape[-1]), "%.9g")
    call = ["--spectra", "x".join(map(str, voxels.shape[2::-1]))]
    for name, rows in enumerate(models):
        np.savetxt(folder / str(name), rows, "%.9g")
        call += ["--tissue-examples", f"{name}={name}"]
    return truepole.json("segment", "voxels", *call, *options, cwd=folder)


def noisy_grids(sigma, runs, models):
    """A slice for each run, and the models."""
    rng = np.random.default_rng(1)
    examples = spectra(np.repeat([1, 2, 3, 4], models), rng).reshape(4, models, -1)
    voxels = spectra(np.tile(LAYOUT, (runs, 1)), rng).reshape(runs, 14, 14, -1)
    return voxels + sigma * rng.standard_normal(voxels.shape), examples


def fractions_correct(labels):
    """Among all voxels, and among those whose neighbourhood is one tissue."""
    right = np.reshape(labels, (-1, 14, 14)) == LAYOUT
    return right.mean(), right[:, PURE].mean()
