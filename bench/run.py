"""Times truepole and its peers in turns, on one input and one thread, once their answers agree."""

import json
import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import nibabel
import numpy as np
import scipy

from bench import peers

BUILD = Path(os.environ.get("TRUEPOLE_BUILD", "build"))
DATA = Path(os.environ.get("TRUEPOLE_DATA", "../shared/data"))
SCAN = Path(os.environ.get("FID", DATA / "nifti-mrs/sub-01_press35_act.nii.gz"))
ROUNDS = 5


@dataclass
class Race:
    work: str
    ours: list[str]
    """The method and its options."""
    peer: str
    variants: list[Callable[[], tuple[peers.Complexes, ...]]]
    """Settings of the peer, of which the fastest counts. Each gives poles first."""


def run_ours(arguments: list[str]) -> Any:
    command = [str(BUILD / "bench/time_method"), str(SCAN), "0", "8", *arguments]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def check_agreement(fit: Any, poles: peers.Complexes) -> None:
    ours = np.array([complex(*line["pole"]) for line in fit["lines"]])
    distance = np.abs(ours[:, None] / poles - 1).min(axis=1).max()
    if len(ours) != len(poles) or not distance < 1e-7:
        sys.exit(f"The answers differ: poles are up to {distance:.1e} apart.")


def measure(race: Race) -> tuple[float, float]:
    ours = theirs = float("inf")
    for _ in range(ROUNDS):
        fit = run_ours(race.ours)
        ours = min(ours, fit["seconds"])
        for variant in race.variants:
            start = time.process_time()
            answer = variant()
            theirs = min(theirs, time.process_time() - start)
            check_agreement(fit, answer[0])
    return ours, theirs


def main() -> None:
    if not SCAN.exists():
        sys.exit(f"The benchmarks need a NIfTI-MRS scan; {SCAN} is absent. Name one with FID=path.")
    image: Any = nibabel.load(SCAN)
    c = np.asarray(image.dataobj).ravel().astype(complex)
    races = [
        Race(
            f"HSVD, N = {len(c)}, K = 25",
            ["hsvd", "order", "25", "bounds", "off"],
            "SciPy svds, FFT products",
            [partial(peers.hsvd, c, 25, "propack"), partial(peers.hsvd, c, 25, "arpack")],
        ),
        Race(
            "square Pade, K = 512",
            ["pade-plus", "order", "512", "solver", "square", "stability", "off", "bounds", "off"],
            "NumPy solve and roots",
            [partial(peers.square_pade, c, 512)],
        ),
    ]
    print(f"{platform.machine()}, NumPy {np.__version__}, SciPy {scipy.__version__}\n")
    print(f"{'work':28}{'peer':28}{'ours, ms':>10}{'peer, ms':>10}{'ratio':>8}")
    for race in races:
        if all(word.lower() in race.work.lower() for word in sys.argv[1:]):
            ours, theirs = measure(race)
            figures = f"{1e3 * ours:10.1f}{1e3 * theirs:10.1f}{theirs / ours:8.1f}"
            print(f"{race.work:28}{race.peer:28}{figures}")


if __name__ == "__main__":
    main()
