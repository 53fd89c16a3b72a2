"""The same work as a careful user of NumPy and SciPy would write it."""

from typing import Literal

import numpy as np
import scipy.fft
import scipy.linalg
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, svds

Complexes = NDArray[np.complex128]


def hsvd(
    c: Complexes, order: int, solver: Literal["arpack", "propack"]
) -> tuple[Complexes, Complexes]:
    """Poles and amplitudes, with FFT products in place of the Hankel matrix."""
    rows = len(c) // 2
    columns = len(c) - rows + 1
    length = scipy.fft.next_fast_len(len(c))
    spectrum = scipy.fft.fft(c, length)

    def correlate(x: Complexes) -> Complexes:
        y: Complexes = scipy.fft.ifft(spectrum * scipy.fft.fft(x.ravel()[::-1], length))
        return y[x.size - 1 : len(c)]

    hankel = LinearOperator(
        (rows, columns), correlate, lambda u: correlate(u.conj()).conj(), dtype=complex
    )
    u = svds(hankel, order, solver=solver, return_singular_vectors="u", rng=0)[0]
    poles: Complexes = scipy.linalg.eigvals(np.linalg.lstsq(u[:-1], u[1:])[0])
    return poles, np.linalg.lstsq(np.vander(poles, len(c), increasing=True).T, c)[0].astype(complex)


def pade_polynomials(c: Complexes, order: int) -> tuple[Complexes, Complexes]:
    """P/z and Q of square FPT(+), the highest power first."""
    matrix = scipy.linalg.hankel(c[1 : order + 1], c[order : 2 * order])
    q = np.concatenate([np.linalg.solve(matrix, -c[:order])[::-1], [1]])
    return np.convolve(c[:order], q)[:order], q


def residues(p: Complexes, q: Complexes) -> tuple[Complexes, Complexes]:
    poles = np.roots(q).astype(complex)
    with np.errstate(all="ignore"):
        return poles, np.polyval(p, poles) / np.polyval(np.polyder(q), poles)


def square_pade(c: Complexes, order: int) -> tuple[Complexes, Complexes, Complexes]:
    """Poles, amplitudes and zeros."""
    p, q = pade_polynomials(c, order)
    return *residues(p, q), np.roots(p).astype(complex)


def averaging_pass(c: Complexes, orders: range) -> Complexes:
    """The mean over the orders of the signal that the damped poles make."""
    circle = np.exp(2j * np.pi * np.arange(len(c)) / len(c))[:, None]
    envelope = np.zeros(len(c), complex)
    for order in orders:
        z, amplitudes = residues(*pade_polynomials(c, order))
        z, amplitudes = z[abs(z) < 1], amplitudes[abs(z) < 1]
        envelope += (circle / (circle - z)) @ (amplitudes * (1 - z ** len(c)))
    return np.fft.ifft(envelope / len(orders))


def capon(c: Complexes, length: int, decays: NDArray[np.float64], bins: int) -> Complexes:
    """Capon's amplitude by decay per sample and at 2 pi k/bins, as a quotient of two FFTs."""
    snapshots = len(c) - length + 1
    y = scipy.linalg.hankel(c[:length], c[length - 1 :])
    inverse = np.linalg.inv(y @ y.conj().T)
    # The numerator's coefficients are the anti-diagonal sums of (inverse y).
    sheared = np.zeros((length, len(c) + 1), complex)
    sheared[:, :snapshots] = inverse @ y
    sums = sheared.ravel()[: length * len(c)].reshape(length, len(c)).sum(axis=0)
    weights = np.exp(-np.outer(decays, np.arange(len(c))))
    numerator = np.pad(weights * sums, ((0, 0), (0, -len(c) % bins)))
    b = scipy.fft.fft(numerator.reshape(len(decays), -1, bins).sum(axis=1))
    # The denominator's are its weighted diagonal sums.
    diagonals = np.zeros((length, length), complex)
    for lag in range(length):
        diagonals[: length - lag, lag] = inverse.diagonal(-lag)
    diagonals[:, 0] /= 2
    a = 2 * scipy.fft.fft((weights[:, :length] ** 2 @ diagonals) * weights[:, :length], bins).real
    amplitude: Complexes = b / (a * (weights[:, :snapshots] ** 2).sum(axis=1, keepdims=True))
    return amplitude
