"""Times truepole and its peers in turns, on one input and one thread, once their answers agree."""

import logging
import resource
import sys
import time
import warnings
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

import numpy as np

from bench.races import SCAN, Race, all_races

ROUNDS, ENOUGH_SECONDS = 7, 8


def processor_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The least time of as many calls as fit into a fifth of a second."""
    times: list[float] = []
    while sum(times) < 0.2:
        start = processor_seconds()
        answer = work()
        times.append(processor_seconds() - start)
    return min(times), answer


def check_agreement(race: Race, ours: Any, theirs: Any) -> None:
    if race.in_any_order:
        distance = np.abs(ours[:, None] / theirs - 1).min(axis=1).max()
    else:
        distance = np.abs(ours - theirs).max() / np.abs(theirs).max()
    if ours.shape != theirs.shape or not distance < race.tolerance:
        sys.exit(f"{race.work}: the answer of {race.peer} differs from ours by {distance:.1e}.")


def measure(race: Race) -> tuple[float, float]:
    ours = theirs = float("inf")
    start = processor_seconds()
    for _ in range(ROUNDS):
        seconds, our_answer = timed(race.ours)
        ours = min(ours, seconds)
        for seconds, answer in map(timed, race.theirs):
            check_agreement(race, our_answer, answer)
            theirs = min(theirs, seconds)
        if processor_seconds() - start > ENOUGH_SECONDS:
            break
    return ours, theirs


def main() -> None:
    if not SCAN.exists():
        sys.exit(f"The benchmarks need the sample files, and {SCAN} is absent: set TRUEPOLE_DATA.")
    warnings.simplefilter("ignore")
    logging.disable()
    packages = ("numpy", "scipy", "hlsvdpropy", "suspect", "pyAMARES")
    print(", ".join(f"{name} {version(name)}" for name in packages), end="\n\n")
    print(f"{'work':38}{'peer':28}{'ours, ms':>10}{'peer, ms':>10}{'ratio':>8}")
    for race in all_races():
        if all(word.lower() in f"{race.work} {race.peer}".lower() for word in sys.argv[1:]):
            ours, theirs = measure(race)
            figures = f"{1e3 * ours:10.1f}{1e3 * theirs:10.1f}{theirs / ours:8.1f}"
            print(f"{race.work:38}{race.peer:28}{figures}", flush=True)


if __name__ == "__main__":
    main()
