"""Fixtures for the tests that drive the built command."""

import csv
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / os.environ.get("TRUEPOLE_BUILD", "build")
KEYS = ["frequency_hz", "damping_per_s", "amplitude", "phase_rad"]
HEADER = ",".join(KEYS) + "\n"


def csv_rows(text):
    return list(csv.DictReader(text.splitlines(), strict=True))


class Command:
    """Runs `truepole` and checks its exit status."""

    path = BUILD / "truepole"

    def __call__(self, *arguments, status=0, **keywords):
        done = subprocess.run(
            [self.path, *map(str, arguments)],
            capture_output=True,
            text=True,
            timeout=600,
            **keywords,
        )
        assert done.returncode == status, done.stderr + done.stdout[-2000:]
        return done

    def json(self, *arguments, **keywords):
        return json.loads(self(*arguments, "--json", **keywords).stdout)


@pytest.fixture(scope="session")
def truepole():
    return Command()


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("TRUEPOLE_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip(f"needs the sample folder {folder}")
    return folder
