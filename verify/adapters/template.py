"""Copy this file, and put your own program in place of `estimate`.

truepole validate --method hsvd -- python3 template.py
"""

import json
import sys
from typing import Any

import numpy as np


def estimate(c: Any, order: int, rows: int) -> tuple[Any, Any]:
    """The poles z and amplitudes A of c[n] = sum of A z^n. Here, a plain HSVD."""
    hankel = c[np.add.outer(np.arange(rows), np.arange(len(c) - rows + 1))]
    u, s, _ = np.linalg.svd(hankel, full_matrices=False)
    u = u[:, : min(order, int(np.sum(s > 1e-14 * s[0])))]
    z = np.linalg.eigvals(np.linalg.lstsq(u[:-1], u[1:], rcond=None)[0])
    basis = np.vander(z, len(c), increasing=True).T
    scale = np.abs(basis).max(axis=0)
    return z, np.linalg.lstsq(basis / scale, c, rcond=None)[0] / scale


def answer(request: dict[str, Any]) -> dict[str, Any]:
    if request["method"] not in ("hsvd", "any"):
        return {"unsupported": True}
    c = np.array([complex(*pair) for pair in request["samples"]])
    options = request["options"]
    z, amplitudes = estimate(c, options["order"], options.get("rows", len(c) // 2))
    exponents = np.log(z) / request["dwell_s"]
    amplitudes = amplitudes * np.exp(-exponents * request.get("begin_time_s", 0))
    lines = [
        {
            "frequency_hz": float(s.imag / (2 * np.pi)),
            "damping_per_s": float(-s.real),
            "amplitude": float(abs(a)),
            "phase_rad": float(np.angle(a)),
        }
        for s, a in zip(exponents, amplitudes, strict=True)
    ]
    return {"lines": lines}


if __name__ == "__main__":
    for request in map(json.loads, sys.stdin):
        print(json.dumps({"id": request["id"]} | answer(request)), flush=True)
