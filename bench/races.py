"""The rows of the benchmark. Both sides of a race return numbers that must agree."""

import contextlib
import io
import os
import re
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import truepole

from bench import numpy_peers
from bench.numpy_peers import Complexes

BUILD = Path(os.environ.get("TRUEPOLE_BUILD", "build"))
DATA = Path(os.environ.get("TRUEPOLE_DATA", "../shared/data"))
SCAN = Path(os.environ.get("FID", DATA / "nifti-mrs/sub-01_press35_act.nii.gz"))
POLES_ONLY: dict[str, Any] = {"solver": "square", "stability": "off", "bounds": "off"}


@dataclass
class Race:
    work: str
    peer: str
    ours: Callable[[], Any]
    theirs: list[Callable[[], Any]]
    """Settings of the peer, of which the fastest counts."""
    in_any_order: bool = True
    tolerance: float = 1e-7


def hlsvdpropy_poles(c: Complexes) -> Any:
    import hlsvdpropy

    _, _, cycles, log_modulus, *_ = hlsvdpropy.hlsvdpro(c, 25)
    return np.exp(log_modulus + 2j * np.pi * cycles)


def suspect_poles(c: Complexes) -> Any:
    import suspect

    lines = suspect.processing.water_suppression.hsvd(suspect.MRSData(c, 1.0, 1.0), 25)
    return np.exp([np.pi * (2j * line["frequency"] - line["fwhm"]) for line in lines])


def hsvd_races(c: Complexes) -> Iterator[Race]:
    def ours(samples: Complexes) -> Callable[[], Any]:
        signal, rows = truepole.Signal(samples, 1.0), len(c) // 2
        return lambda: truepole.run("hsvd", signal, order=25, rows=rows, bounds="off")["lines.pole"]

    work = f"HSVD, N = {len(c)}, K = 25"
    solvers = [
        lambda: numpy_peers.hsvd(c, 25, "propack")[0],
        lambda: numpy_peers.hsvd(c, 25, "arpack")[0],
    ]
    yield Race(work, "SciPy svds, FFT products", ours(c), solvers)
    yield Race(work, "hlsvdpropy", ours(c), [partial(hlsvdpropy_poles, c)])
    # suspect leaves the last sample out of its matrix.
    yield Race(work, "suspect", ours(c[:-1]), [partial(suspect_poles, c)])


def pade_races(c: Complexes) -> Iterator[Race]:
    signal, orders = truepole.Signal(c[:1024], 1.0), range(385, 416)
    yield Race(
        "square Pade, K = 512",
        "NumPy solve and roots",
        lambda: truepole.run("pade-plus", signal, order=512, **POLES_ONLY)["lines.pole"],
        [lambda: numpy_peers.square_pade(c, 512)[0]],
    )
    yield Race(
        "averaging pass, K = 385..415",
        "NumPy",
        lambda: truepole.run("averaging", signal, orders="385:415")["samples"],
        [partial(numpy_peers.averaging_pass, c[:1024], orders)],
        in_any_order=False,
    )


def capon_races(c: Complexes) -> Iterator[Race]:
    samples, decays = c[: 1792 + 255], np.linspace(0, 0.02, 40)
    signal = truepole.Signal(samples, 1.0)
    grid: dict[str, Any] = {"damping": "0:0.02:40", "frequency": f"0:{Decimal(895) / 1792}:896"}
    yield Race(
        "Capon, M = 256, 40 x 896",
        "NumPy, polynomial and FFT",
        lambda: truepole.run("surface-capon", signal, filter_length=256, **grid)["amplitude"],
        [lambda: numpy_peers.capon(samples, 256, decays, 1792)[:, :896]],
        in_any_order=False,
        tolerance=1e-5,
    )


def amares_races() -> Iterator[Race]:
    import pyAMARES

    table = DATA / "prior-knowledge/example_human_brain_31P_7T.csv"
    (signal,) = truepole.read(DATA / "nifti-mrs/brain_31p_7t.nii.gz", begin_time_s="0.0003")
    prior = truepole.Prior(table)
    with contextlib.redirect_stdout(io.StringIO()):
        start = pyAMARES.initialize_FID(
            signal.samples.conj(), str(table), MHz=120, sw=10000, deadtime=3e-4
        )

    def theirs(method: str) -> Any:
        with contextlib.redirect_stdout(io.StringIO()):
            fit = pyAMARES.fitAMARES(start, start.initialParams, method=method, ifplot=False)
        return np.array([fit.result_multiplets["amplitude"]["PCr"]])

    def ours() -> Any:
        fit = truepole.run("amares", signal, prior=prior)
        return fit["lines.amplitude"][fit["lines.name"] == "PCr"]

    variants: list[Callable[[], Any]] = [
        partial(theirs, "leastsq"),
        partial(theirs, "least_squares"),
    ]
    yield Race("AMARES, the 31P example", "pyAMARES", ours, variants, tolerance=5e-3)


def mpsolve(q: Complexes, algorithm: str) -> Any:
    rows = "".join(f"{Fraction(a.real)} {Fraction(a.imag)}\n" for a in q)
    text = f"Monomial;\nComplex;\nRational;\nDegree={len(q) - 1};\n\n{rows}"
    command = ["mpsolve", algorithm, "-Ga", "-o50", "-j1"]
    printed = subprocess.run(
        command, input=text, stdout=subprocess.PIPE, text=True, check=True
    ).stdout
    return np.array(
        [complex(float(x), float(y)) for x, y in re.findall(r"\((\S+), (\S+)\)", printed)]
    )


def plain_arb(c: Complexes, bits: int) -> Any:
    command = [str(BUILD / "bench/plain_arb"), "256", str(bits)]
    done = subprocess.run(command, input=c[:512].tobytes(), stdout=subprocess.PIPE, check=True)
    return np.loadtxt(io.BytesIO(done.stdout)) @ [1, 1j]


def reference_races(c: Complexes) -> Iterator[Race]:
    q, signal = numpy_peers.pade_polynomials(c, 512)[1][::-1], truepole.Signal(c[:512], 1.0)
    yield Race(
        "proved roots, degree 512, 50 digits",
        "MPSolve",
        lambda: truepole.run("roots", q, digits=50)["roots.value"],
        [partial(mpsolve, q, "-as"), partial(mpsolve, q, "-au")],
    )
    yield Race(
        "proved Pade, K = 256, 50 digits",
        "Arb solve and find_roots",
        lambda: truepole.run("pade-plus", signal, order=256, digits=50, **POLES_ONLY)["lines.pole"],
        [partial(plain_arb, c, 320)],
    )


def all_races() -> Iterator[Race]:
    c = truepole.read(SCAN)[0].samples
    yield from hsvd_races(c)
    yield from pade_races(c)
    yield from amares_races()
    yield from capon_races(c)
    yield from reference_races(c)
