"""Times the Capon surface of an MRS-sized signal beside NumPy's polynomial and FFT route."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.fft
import scipy.linalg
from numpy.lib.stride_tricks import as_strided

from bench.peers import Complexes
from bench.run import BUILD, ROUNDS

SNAPSHOTS, TAPS, ROWS, COLUMNS, STEP = 1792, 256, 40, 896, 0.0005


def antidiagonal_sums(a: Complexes, decay: Complexes | None = None) -> Complexes:
    rows, columns = a.shape
    padded = np.zeros((rows, rows + columns), complex)
    padded[:, :columns] = a
    size = padded.itemsize
    skewed = as_strided(padded, (rows, rows + columns - 1), ((rows + columns - 1) * size, size))
    sums: Complexes = skewed.sum(axis=0) if decay is None else decay @ skewed
    return sums


def capon(x: Complexes) -> Complexes:
    y = scipy.linalg.hankel(x[:TAPS], x[TAPS - 1 : SNAPSHOTS + TAPS - 1])
    factor = scipy.linalg.lapack.zpotrf(scipy.linalg.blas.zherk(1, y))[0]
    upper = scipy.linalg.lapack.zpotri(factor)[0]
    p = upper + np.triu(upper, 1).conj().T
    decay = np.exp(-STEP * np.outer(np.arange(ROWS), np.arange(SNAPSHOTS + TAPS - 1)))
    taps = decay[:, :TAPS]
    diagonals = antidiagonal_sums(upper[::-1].conj(), taps[:, ::-1] ** 2)[:, TAPS - 1 :]
    diagonals[:, 0] /= 2
    a = 2 * scipy.fft.fft(diagonals * taps, 2 * COLUMNS)[:, :COLUMNS].real
    terms = antidiagonal_sums(p @ y) * decay
    terms[:, : terms.shape[1] - 2 * COLUMNS] += terms[:, 2 * COLUMNS :]
    b = scipy.fft.fft(terms[:, : 2 * COLUMNS])[:, :COLUMNS]
    amplitude: Complexes = b / (a * (decay[:, :SNAPSHOTS] ** 2).sum(axis=1, keepdims=True))
    return amplitude


def main() -> None:
    rate = 2 * COLUMNS  # so that the columns are 1 Hz apart
    options = ["filter_length", TAPS, "snapshots", SNAPSHOTS]
    options += ["damping", f"0:{(ROWS - 1) * STEP * rate}:{ROWS}"]
    options += ["frequency", f"0:{COLUMNS - 1}:{COLUMNS}"]
    ours = theirs = float("inf")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "signal.txt"
        synth = [BUILD / "truepole", "synth", "brain25", "--points", 2048, "--sigma", 0.01]
        subprocess.run(as_text([*synth, "--dwell", 1 / rate, "-o", path]), check=True)
        columns = np.loadtxt(path)
        x = columns[:, -2] + 1j * columns[:, -1]
        command = as_text([BUILD / "bench/time_method", path, 0, 8, "surface-capon", *options])
        for _ in range(ROUNDS):
            result = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
            ours = min(ours, result["seconds"])
            start = time.process_time()
            expected = capon(x)
            theirs = min(theirs, time.process_time() - start)
    error = abs(np.array(result["amplitude"]) @ [1, 1j] - expected).max() / abs(expected).max()
    if not error < 1e-7:
        sys.exit(f"The surfaces differ by {error:.1e}.")
    print(f"ours {1e3 * ours:.1f} ms, NumPy {1e3 * theirs:.1f} ms, ratio {theirs / ours:.1f}")


def as_text(words: list[object]) -> list[str]:
    return [str(word) for word in words]


if __name__ == "__main__":
    main()
