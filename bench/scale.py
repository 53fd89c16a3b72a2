"""Time and peak memory at the usual size and at ten times that, and time on two threads."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

COMMAND = Path(os.environ.get("TRUEPOLE_BUILD", "build")).resolve() / "truepole"
ROUNDS = 9
HSVD = ["--method", "hsvd", "--order", "25"]


@dataclass
class Cost:
    seconds: float
    megabytes: float


def run(*arguments: object) -> Cost:
    shutil.rmtree("study", ignore_errors=True)  # or a study would resume
    start = time.perf_counter()
    child = subprocess.Popen(
        [COMMAND, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"truepole {' '.join(map(str, arguments))} failed")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def signal(points: int) -> list[object]:
    run("synth", "brain25-water", "--sigma", 0.002, "--points", points, "-o", "signal.nii")
    return ["signal.nii"]


def grid(voxels: int) -> list[object]:
    side = round(voxels**0.5)
    tissues = ["--tissue", "prostate", "--sigma", 1e5, "--points", 512]
    run("synth", "--grid", f"{side}x{side}", *tissues, "-o", "grid.nii")
    return ["fit", "grid.nii", *HSVD, "--json"]


def study(trials: int) -> list[object]:
    methods = [{"method": "hsvd", "options": {"order": 11}}]
    plan = {
        "format": 1,
        "signal": {"preset": "p31"},
        "methods": methods,
        "sweep": {"sigma": 15},
        "trials": trials,
    }
    Path("plan.json").write_text(json.dumps(plan))
    return ["study", "plan.json", "-o", "study"]


def main() -> None:
    jobs: list[tuple[str, int, Callable[[int], list[object]]]] = [
        ("HSVD, points", 2048, lambda n: ["fit", *signal(n), *HSVD]),
        (
            "Pade of order 128, points",
            2048,
            lambda n: ["fit", *signal(n), "--method", "pade-plus", "--order", 128],
        ),
        ("auto, points", 2048, lambda n: ["fit", *signal(n)]),
        ("HSVD of a grid, voxels", 256, grid),
        ("study, trials", 500, study),
    ]
    print(f"{'one thread':28}{'size':>8}{'s':>8}{'MB':>6}{'s at 10x':>10}{'MB at 10x':>11}")
    for name, size, arguments in jobs:
        usual, large = (run(*arguments(n), "--threads", 1) for n in (size, 10 * size))
        print(
            f"{name:28}{size:8}{usual.seconds:8.2f}{usual.megabytes:6.0f}{large.seconds:10.2f}{large.megabytes:11.0f}"
        )

    print(f"\n{'':28}{'1 thread, s':>12}{'2 threads, s':>14}{'ratio':>7}")
    for name, job in (
        ("HSVD of a 32 x 32 grid", grid(1024)),
        ("study of 3000 trials", study(3000)),
    ):
        # Means, because on a shared machine one core has a lucky run more often than two.
        rounds = [[run(*job, "--threads", n).seconds for n in (1, 2)] for _ in range(ROUNDS)]
        one, two = map(statistics.mean, zip(*rounds, strict=True))
        print(f"{name:28}{one:12.2f}{two:14.2f}{one / two:7.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
