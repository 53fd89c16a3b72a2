"""The harminv command, for --method any. It prints 6 digits, so use --precision single.

Arguments go on to harminv: -E 1e99 turns off its filter on the estimated error.
"""

import json
import subprocess
import sys
from typing import Any

KEYS = ("frequency_hz", "damping_per_s", "amplitude", "phase_rad")


def answer(request: dict[str, Any]) -> dict[str, Any]:
    if request["method"] != "any":
        return {"unsupported": True}
    dwell = request["dwell_s"]
    # Its default of 100 basis functions is more than a short signal can determine.
    basis = max(2, len(request["samples"]) // 2 - 1)
    # -Q 0 keeps broad lines. The band is in cycles per sample, and its ends must not coincide.
    done = subprocess.run(
        ["harminv", "-Q", "0", "-f", str(basis), *sys.argv[1:], "--", "-0.499-0.499"],
        input="".join(f"{re:.17g}{im:+.17g}i\n" for re, im in request["samples"]),
        capture_output=True,
        text=True,
    )
    if done.returncode != 0:
        return {"error": done.stderr or f"harminv ended with status {done.returncode}"}
    # A mode is amplitude exp(-i(2 pi f t - phase) - decay t).
    modes = [map(float, row.split(",")) for row in done.stdout.splitlines()[1:]]
    rows = [(-f / dwell, decay / dwell, a, phase) for f, decay, _, a, phase, _ in modes]
    return {"lines": [dict(zip(KEYS, row, strict=True)) for row in rows]}


if __name__ == "__main__":
    for request in map(json.loads, sys.stdin):
        print(json.dumps({"id": request["id"]} | answer(request)), flush=True)
