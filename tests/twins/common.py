"""Pieces that the twins share. A twin imports them with `from twins import common`.

The last entry of a fault is None or a cause that `truepole validate` must name:

    mirrored conjugated phase-sign degrees rad-per-s cycles-per-sample rad-per-sample
    damping-sign linewidth t2 damping-per-sample inverse-modulus wrong-sample begin-time
    frequency-factor damping-factor amplitude-factor phase-factor bound-factor
    hankel-shape scale lost-band lost-growing lost-weak lost-broad
    swamped-amplitudes amplitude-step single-precision lost-digits
"""

import numpy as np
import scipy.linalg

PARAMETERS = ("frequency_hz", "damping_per_s", "amplitude", "phase_rad")


def complex_array(pairs):
    return np.array([complex(float(re), float(im)) for re, im in pairs])


def pairs(values):
    return [[float(v.real), float(v.imag)] for v in values]


def samples(request):
    return complex_array(request["samples"])


def signals(request):
    """The samples and any further signals, one a row."""
    return np.array([complex_array(c) for c in [request["samples"], *request.get("signals", [])]])


def times(request, points):
    return request.get("begin_time_s", 0.0) + request["dwell_s"] * np.arange(points)


def hankel(c, rows):
    return scipy.linalg.hankel(c[:rows], c[rows - 1 :])


def amplitudes(c, z):
    """Least-squares amplitudes at the first sample, and the residual's norm."""
    peak = np.where(abs(z) > 1, len(c) - 1, 0)
    basis = z ** (np.arange(len(c))[:, None] - peak)
    scaled = np.linalg.lstsq(basis, c, rcond=None)[0]
    return scaled * z ** (-peak), float(np.linalg.norm(c - basis @ scaled))


def lines(request, z, g):
    """The entries of "lines", from poles and their amplitudes at the first sample."""
    s = np.log(np.asarray(z, complex)) / request["dwell_s"]
    a = g * np.exp(-s * request.get("begin_time_s", 0.0))
    columns = (s.imag / (2 * np.pi), -s.real, abs(a), np.angle(a))
    return [dict(zip(PARAMETERS, map(float, row), strict=True)) for row in np.transpose(columns)]


def noise_level(c, residual_norm, freedom):
    """Sigma from the last quarter's median power, or from the residual if that is clearly less."""
    tail = c[-max(len(c) // 4, 1) :]
    power = np.median(abs(np.fft.fft(tail)) ** 2) / (len(tail) * np.log(2))
    if freedom > 0 and residual_norm**2 / freedom * (2 + 1000 // freedom**2) < power:
        power = residual_norm**2 / freedom
    return max(np.sqrt(power / 2), 2.0**-40 * abs(c).max())


def genuine(z, g, points, sigma):
    """Which poles do not grow and have over 30 times the noise power in energy."""
    energy = abs(g) ** 2 * (np.minimum(abs(z), 1) ** (2 * np.arange(points)[:, None])).sum(axis=0)
    return (np.log(abs(z)) <= 2.0**-40) & (energy > 30 * 2 * sigma**2)


def judged_lines(request, z, g, residual_norm, freedom):
    """The entries of "lines" with their verdicts, and the noise that decided those."""
    c = samples(request)
    sigma = noise_level(c, residual_norm, freedom)
    rows = zip(lines(request, z, g), genuine(z, g, len(c), sigma), strict=True)
    return [line | {"genuine": bool(verdict)} for line, verdict in rows], sigma


def jacobian(table, t):
    """Of the real and then the imaginary parts, by f, d, a and phi of each line in turn."""
    columns = []
    for f, d, a, phi in ([line[key] for key in PARAMETERS] for line in table):
        e = np.exp(1j * phi + (-d + 2j * np.pi * f) * t)
        columns += [2j * np.pi * t * a * e, -t * a * e, e, 1j * a * e]
    return np.vstack([np.real(columns).T, np.imag(columns).T])


def bounds(table, t, sigma, free=None):
    """The "sd" of each line. The columns of `free` span the changes that constraints allow."""
    free = np.eye(4 * len(table)) if free is None else free
    reduced = jacobian(table, t) @ free
    norms = np.linalg.norm(reduced, axis=0)
    root = (free / norms) @ np.linalg.inv(np.linalg.qr(reduced / norms, mode="r"))
    sd = sigma * np.linalg.norm(root, axis=1).reshape(-1, 4)
    return [dict(zip(PARAMETERS, map(float, row), strict=True)) for row in sd]


def with_lines(function, change):
    """A faulty twin, whose lines are each updated by the dict `change(line, request)`."""

    def faulty(request):
        found = function(request)["lines"]
        return {"lines": [line | change(line, request) for line in found]}

    return faulty


def with_request(function, change):
    """A faulty twin, whose request is updated by the dict `change(request)`."""
    return lambda request: function(request | change(request))


def with_options(function, change):
    """A faulty twin, whose options are updated by the dict `change(request)`."""
    return with_request(function, lambda r: {"options": r["options"] | change(r)})


def setting(function, **options):
    return with_options(function, lambda _: options)


def changing_option(function, key, change):
    return with_options(function, lambda r: {key: change(r["options"][key])})


def with_complex_sigma(function):
    return changing_option(function, "sigma", lambda sigma: sigma / np.sqrt(2))


def without_begin_time(function):
    return with_request(function, lambda _: {"begin_time_s": 0.0})


def keeping(function, keep):
    """A faulty twin, which drops the lines that fail `keep(line, request)`."""
    return lambda r: {"lines": [line for line in function(r)["lines"] if keep(line, r)]}


def conjugating(function):
    return with_request(function, lambda r: {"samples": pairs(samples(r).conj())})
