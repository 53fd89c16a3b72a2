"""A sum of lines, and seeded noise from NumPy's own Philox generator."""

import itertools

import numpy as np
from twins import common


def noise(seed, stream, index):
    """Marsaglia's polar method. NumPy steps the counter before it draws."""
    for attempt in itertools.count():
        counter = (index + (attempt << 64) - 1) % 2**256
        bits = np.random.Philox(counter=counter, key=seed + (stream << 64)).random_raw(2)
        u, v = ((int(word) >> 11 | 1) * 2.0**-52 - 1 for word in bits)
        if (s := u * u + v * v) < 1:
            return complex(u, v) * np.sqrt(-2 * np.log(s) / s)


def synth(request):
    options = request["options"]
    t = common.times(request, options["points"])
    c = options["sigma"] * np.array(
        [noise(options["seed"], options["stream"], n) for n in range(len(t))]
    )
    for f, d, a, phi in ([line[key] for key in common.PARAMETERS] for line in request["lines"]):
        c += a * np.exp(1j * phi + (-d + 2j * np.pi * f) * t)
    return {"samples": common.pairs(c)}


def from_one(request):
    return {"begin_time_s": request.get("begin_time_s", 0) + request["dwell_s"]}


METHODS = {"synth": synth}
FAULTS = [
    ("complex-sigma", "synth", common.with_complex_sigma(synth), None),
    ("time-from-one", "synth", common.with_request(synth, from_one), None),
]
