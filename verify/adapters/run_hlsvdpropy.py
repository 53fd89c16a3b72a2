"""hlsvdpropy as its hlsvd() answers, in degrees; with --radians, as its hlsvdpro() does."""

import json
import sys
from typing import Any

import hlsvdpropy
import numpy as np

KEYS = ("frequency_hz", "damping_per_s", "amplitude", "phase_rad")


def answer(request: dict[str, Any]) -> dict[str, Any]:
    if request["method"] not in ("hsvd", "any") or "begin_time_s" in request:
        return {"unsupported": True}
    c = np.array([complex(*pair) for pair in request["samples"]])
    dwell, options = request["dwell_s"], request["options"]
    # Its Hankel matrix has N - m rows.
    m = len(c) - options["rows"] if "rows" in options else None
    result = hlsvdpropy.hlsvdpro(c, options["order"], m)
    if "--radians" in sys.argv:
        cycles, log_modulus, amplitude, radians = result[2:6]
        columns = (cycles / dwell, -log_modulus / dwell, amplitude, radians)
    else:
        hertz, time, amplitude, degrees = hlsvdpropy.convert_hlsvd_result(result, dwell)[2:6]
        columns = (hertz, -1 / time, amplitude, np.radians(degrees))
    return {"lines": [dict(zip(KEYS, row, strict=True)) for row in np.transpose(columns).tolist()]}


if __name__ == "__main__":
    for request in map(json.loads, sys.stdin):
        print(json.dumps({"id": request["id"]} | answer(request)), flush=True)
