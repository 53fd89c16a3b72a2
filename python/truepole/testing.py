"""Your own function against the golden vectors, as a test:

from truepole.testing import assert_passes

def test_my_hsvd():
    assert_passes(lambda r: my_hsvd(r.samples, r.dwell_s, r.options["order"]), method="hsvd")
"""

import json
import subprocess
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .library import COMMAND

LINE_KEYS = ("frequency_hz", "damping_per_s", "amplitude", "phase_rad")


@dataclass(frozen=True)
class Request:
    method: str
    options: dict[str, Any]
    samples: NDArray[np.complex128]
    dwell_s: float
    begin_time_s: float
    json: dict[str, Any]
    """The whole request, for methods that take other input."""


def _request(raw: dict[str, Any]) -> Request:
    samples = np.array([complex(*pair) for pair in raw.get("samples", [])], dtype=complex)
    return Request(
        raw["method"],
        raw["options"],
        samples,
        raw.get("dwell_s", float("nan")),
        raw.get("begin_time_s", 0.0),
        raw,
    )


def _plain(value: Any) -> Any:
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"an answer cannot hold a {type(value).__name__}")


def _answer(function: Callable[[Request], Any], raw: dict[str, Any]) -> str:
    try:
        answer = function(_request(raw))
        if not isinstance(answer, Mapping):
            answer = {"lines": [dict(zip(LINE_KEYS, row, strict=True)) for row in answer]}
        return json.dumps({**answer, "id": raw["id"]}, default=_plain, allow_nan=False)
    except NotImplementedError:
        return json.dumps({"id": raw["id"], "unsupported": True})
    except Exception as error:  # the function is on trial: its failure is that case's
        return json.dumps({"id": raw["id"], "error": f"{type(error).__name__}: {error}"})


def _validate(*arguments: str) -> subprocess.CompletedProcess[str]:
    done = subprocess.run([COMMAND, "validate", *arguments], capture_output=True, text=True)
    if done.returncode not in (0, 1):
        raise InputError(done.stderr.strip())
    return done


def assert_passes(
    function: Callable[[Request], Any], method: str = "any", **options: str | Path
) -> None:
    """Raises an AssertionError, with the failures and their likely cause, unless every case passes.

    `function` returns rows (frequency_hz, damping_per_s, amplitude, phase_rad), or a dict with the
    keys of an answer. NotImplementedError skips a case. `options` are those of `truepole validate`,
    such as precision="single", skip="*water*" or vectors=FOLDER.
    """
    __tracebackhide__ = True
    filters = [f"--{name}={value}" for name, value in {"method": method, **options}.items()]
    with tempfile.TemporaryDirectory() as folder:
        requests, answers = Path(folder, "requests.jsonl"), Path(folder, "answers.jsonl")
        _validate(*filters, f"--export={requests}")
        lines = requests.read_text().splitlines()
        answers.write_text("".join(_answer(function, json.loads(line)) + "\n" for line in lines))
        done = _validate(*filters, f"--answers={answers}")
    if done.returncode != 0:
        raise AssertionError(f"the golden vectors are not met\n{done.stdout}")
