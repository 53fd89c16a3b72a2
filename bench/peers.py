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


def square_pade(c: Complexes, order: int) -> tuple[Complexes, Complexes, Complexes]:
    """Poles, amplitudes and zeros of FPT(+)."""
    matrix = scipy.linalg.hankel(c[1 : order + 1], c[order : 2 * order])
    q = np.concatenate([np.linalg.solve(matrix, -c[:order])[::-1], [1]])
    p = np.convolve(c[:order], q)[:order]
    poles = np.roots(q)
    with np.errstate(all="ignore"):
        amplitudes = np.polyval(p, poles) / np.polyval(np.polyder(q), poles)
    return poles.astype(complex), amplitudes, np.roots(p).astype(complex)
