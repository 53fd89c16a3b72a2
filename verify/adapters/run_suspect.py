"""The HSVD of suspect."""

import json
import sys
from typing import Any

import numpy as np
import suspect


def answer(request: dict[str, Any]) -> dict[str, Any]:
    if request["method"] not in ("hsvd", "any") or "begin_time_s" in request:
        return {"unsupported": True}
    c = np.array([complex(*pair) for pair in request["samples"]])
    options = request["options"]
    components = suspect.processing.water_suppression.hsvd(
        suspect.MRSData(c, request["dwell_s"], 123.0), options["order"], options.get("rows")
    )
    lines = [
        {
            "frequency_hz": line["frequency"],
            "damping_per_s": np.pi * line["fwhm"],
            "amplitude": line["amplitude"],
            "phase_rad": line["phase"],
        }
        for line in components
    ]
    return {"lines": lines}


if __name__ == "__main__":
    for request in map(json.loads, sys.stdin):
        print(json.dumps({"id": request["id"]} | answer(request)), flush=True)
