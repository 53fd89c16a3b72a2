"""Runs the library's readers and writers through tests/probe."""

import json
import subprocess
from types import SimpleNamespace

import numpy as np
from conftest import BUILD


def run(*arguments):
    return subprocess.run([BUILD / "probe", *arguments], capture_output=True, text=True, timeout=60)


def read(*arguments):
    """What was read, with `signals` as rows. The library prints nothing and shows no patient."""
    done = run(*arguments)
    assert (done.returncode, done.stderr) == (0, "")
    assert "SECR" not in done.stdout
    found = SimpleNamespace(**json.loads(done.stdout))
    found.signals = np.array(found.signals).view(complex).reshape(np.prod(found.sizes), -1)
    return found


def refusal(*arguments):
    done = run(*arguments)
    assert done.returncode == 2
    assert done.stderr.count("\n") == 1, done.stderr
    assert "SECR" not in done.stderr
    return done.stderr


def save(path, content):
    path.write_bytes(content)
    return path
