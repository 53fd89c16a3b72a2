"""Validates other projects' programs, and holds the outcome against what the manual says of them.

usage: peers.py TRUEPOLE FOLDER, where FOLDER has the unpacked harminv and takes the reports.
"""

import json
import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple


class Run(NamedTuple):
    peer: str
    arguments: str  # of its adapter
    selection: str
    cause: str | None  # the known finding; None if every case should pass


SINGLE = "--method any --precision single"
RUNS = [
    Run("harminv", "", SINGLE, "lost-band"),
    Run("harminv", "-E 1e99", f"{SINGLE} --skip same-frequency-exact", None),
    Run("hlsvdpropy", "", "--method hsvd", "phase-factor"),
    Run("hlsvdpropy", "--radians", "--method hsvd", None),
    Run("nmrglue", "--backward", "--method any", "swamped-amplitudes"),
    Run("nmrglue", "", "--method any", "lost-digits"),
    Run("suspect", "", "--method hsvd", "hankel-shape"),
    Run("suspect", "", "--method any", "amplitude-step"),
    Run("suspect", "", "--method any --skip *over-modelled", None),
]


def use_harminv(folder: Path) -> str:
    """Puts the unpacked one first on the paths, and returns its version."""
    libraries = {str(path.parent) for path in folder.rglob("libharminv.so*")}
    for name, entries in ("PATH", [str(folder / "usr/bin")]), ("LD_LIBRARY_PATH", libraries):
        os.environ[name] = os.pathsep.join(filter(None, [*entries, os.environ.get(name)]))
    return subprocess.check_output(["harminv", "-V"], text=True).split()[1]


def validate(truepole: str, run: Run, path: Path) -> Any:
    adapter = [sys.executable, Path(__file__).with_name(f"run_{run.peer}.py")]
    command = [truepole, "validate", *run.selection.split(), "--json", "--timeout", "120", "--"]
    with path.open("w") as output:
        done = subprocess.run([*command, *map(str, adapter), *run.arguments.split()], stdout=output)
    if done.returncode not in (0, 1):
        sys.exit(f"validate could not run {run.peer}")
    return json.loads(path.read_text())


def verdict(run: Run, report: Any) -> str:
    if report["ok"]:
        return (
            "passes, so the known finding is cured or does not show here" if run.cause else "passes"
        )
    found = run.cause in [diagnosis["cause"] for diagnosis in report["diagnoses"]]
    return "known finding" if found else "UNEXPECTED"


def main(truepole: str, folder: Path) -> bool:
    harminv = use_harminv(folder / "harminv")
    as_expected = True
    for number, run in enumerate(RUNS, 1):
        report = validate(truepole, run, folder / f"{number}-{run.peer}.json")
        release = harminv if run.peer == "harminv" else version(run.peer)
        print(f"{run.peer} {release} {run.arguments}".rstrip(), f"({run.selection}):", end=" ")
        print(f"{report['passed']} passed, {report['failed']} failed: {verdict(run, report)}")
        for diagnosis in report["diagnoses"]:
            print(f"    {len(diagnosis['cases'])}: {diagnosis['text']}")
        for case in report["cases"]:
            if case["outcome"] == "failed" and not case["causes"]:
                print(f"    {case['id']}: {case['reason']}")
        sys.stdout.flush()
        as_expected &= verdict(run, report) != "UNEXPECTED"
    print(f"The reports are in {folder}.")
    return as_expected


if __name__ == "__main__":
    sys.exit(0 if main(sys.argv[1], Path(sys.argv[2]).resolve()) else 1)
