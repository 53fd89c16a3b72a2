"""All that a release offered is still there. Its folder in compatibility/ is never changed."""

import os
import subprocess
import sys

import pytest
from conftest import BUILD, ROOT

FOLDER = ROOT / "tests/compatibility"
pytestmark = pytest.mark.parametrize(
    "release", sorted(FOLDER.glob("[0-9]*")), ids=lambda path: path.name
)


def test_symbols_options_flags_and_keys_stay(release):
    environment = os.environ | {"PYTHONPATH": str(ROOT / "python"), "TRUEPOLE_BUILD": str(BUILD)}
    command = [sys.executable, "-B", FOLDER / "surface.py", release]
    now = subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE, text=True)
    offered = set(now.stdout.splitlines())
    assert set((release / "surface.txt").read_text().splitlines()) - offered == set()
    assert all(fact.startswith("symbol tp_") for fact in offered if fact.startswith("symbol"))


def test_its_program_builds_and_runs(release, tmp_path):
    link = [f"-L{BUILD}", f"-Wl,-rpath,{BUILD}", "-ltruepole", "-lm"]
    subprocess.run(
        ["cc", "-Wall", "-Werror", "-I", ROOT / "include", release / "program.c", *link],
        cwd=tmp_path,
        check=True,
    )
    subprocess.run([tmp_path / "a.out"], check=True)
