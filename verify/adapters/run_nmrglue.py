"""Linear prediction by nmrglue's lp_model, for --method any: forward, or with --backward."""

import json
import sys
from typing import Any

import numpy as np
from nmrglue.process.proc_lp import lp_model

KEYS = ("frequency_hz", "damping_per_s", "amplitude", "phase_rad")


def answer(request: dict[str, Any]) -> dict[str, Any]:
    if request["method"] != "any":
        return {"unsupported": True}
    c = np.array([complex(*pair) for pair in request["samples"]])
    mode = "b" if "--backward" in sys.argv else "f"
    found = lp_model(c, order=request["options"]["order"], mode=mode, full=True)
    # It gives the linewidth and the frequency in cycles per sample, then amplitude and radians.
    width, cycles, amplitude, phase = np.array(found)
    columns = (cycles / request["dwell_s"], np.pi * width / request["dwell_s"], amplitude, phase)
    return {"lines": [dict(zip(KEYS, row, strict=True)) for row in np.transpose(columns).tolist()]}


if __name__ == "__main__":
    for request in map(json.loads, sys.stdin):
        print(json.dumps({"id": request["id"]} | answer(request)), flush=True)
