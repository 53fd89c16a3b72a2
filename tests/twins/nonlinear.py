"""Least-squares fits of Lorentzian lines through SciPy, and a plain choice of their number."""

import numpy as np
import scipy.optimize
from twins import common, hsvd
from twins.common import with_lines

F, D, A, PHI = common.PARAMETERS


def table_of(x):
    return [dict(zip(common.PARAMETERS, map(float, row), strict=True)) for row in x.reshape(-1, 4)]


def misfit(x, t, c):
    f, d, a, phi = x.reshape(-1, 4).T
    r = np.exp(np.outer(t, 2j * np.pi * f - d)) @ (a * np.exp(1j * phi)) - c
    return np.concatenate([r.real, r.imag])


def start_of(request):
    if "lines" in request:
        return request["lines"]
    return hsvd.plain(
        request | {"options": {"order": request["options"]["order"]} | rows(request)}
    )["lines"]


def rows(request):
    return {"rows": max(len(request["samples"]) // 2, request["options"]["order"] + 1)}


def minimise(request, start, polish):
    """A trust region finds the minimum, and plain Gauss-Newton steps give its last digits."""
    c = common.samples(request)
    t, unit = common.times(request, len(c)), abs(c).max()
    c, count = c / unit, len(start)
    lower = np.tile(
        [-np.inf, -np.inf if request["options"].get("allow_growth") else 0, 0, -np.inf], count
    )
    units = np.tile([1, 1, unit, 1], count)
    x = np.array([float(line[key]) for line in start for key in common.PARAMETERS]) / units
    found = scipy.optimize.least_squares(
        misfit,
        np.maximum(x, lower),
        lambda x, t, _: common.jacobian(table_of(x), t),
        bounds=(lower, np.inf),
        x_scale="jac",
        max_nfev=60,
        args=(t, c),
    )
    held = (found.x - lower < 1e-6 / t[-1]) & (found.grad > 0) & (np.arange(len(x)) % 4 == 1)
    x = np.where(held, lower, found.x)
    for _ in range(polish):
        jacobian = common.jacobian(table_of(x), t)[:, ~held]
        norms = np.linalg.norm(jacobian, axis=0)
        step = np.linalg.lstsq(jacobian / norms, misfit(x, t, c), rcond=None)[0]
        x[~held] -= step / norms
        if np.linalg.norm(step) < 1e-16:
            break
    return table_of(x * units), unit * float(np.linalg.norm(misfit(x, t, c)))


def refine(request, polish=60, spent=4):
    lines, residual = minimise(request, start_of(request), polish)
    points = len(request["samples"])
    sigma = residual / np.sqrt(2 * points - spent * len(lines))
    for line, sd in zip(
        lines, common.bounds(lines, common.times(request, points), sigma), strict=True
    ):
        line["sd"] = sd
    return {"lines": lines, "sigma": sigma, "residual_norm": residual}


def with_order(request, order):
    return request | {"options": {"order": order}}


def auto(request, threshold=14):
    """The order with the best penalised likelihood among HSVD fits, then refined."""
    c = common.samples(request)
    floor, best = 1e-11 * np.linalg.norm(c), []
    for order in range(1, min((len(c) - 1) // 2, 14) + 1):
        ordered = with_order(request, order)
        u = hsvd.subspace(c, ordered["options"] | rows(ordered))[0]
        best.append(max(common.amplitudes(c, hsvd.shift_poles(u))[1], floor))
    order = 1
    for other in range(2, len(best) + 1):
        gain = 2 * (len(c) - 2 * other) * np.log(best[order - 1] / best[other - 1])
        if gain > threshold * (other - order):
            order = other
    return refine(with_order(request, order))


def clamping(request):
    free = common.setting(refine, allow_growth=True)
    if request["options"]["allow_growth"]:
        return free(request)
    return with_lines(free, lambda line, r: {D: max(line[D], 0)})(request)


def akaike(request):
    """Only on short signals, since fits of noise are slow."""
    return auto(request, 2 if len(request["samples"]) < 50 else 14)


METHODS = {"refine": refine, "varpro": refine, "auto": auto}
FAULTS = [
    ("stops-on-the-residual", "varpro", lambda r: refine(r, polish=0), None),
    ("clamped-afterwards", "varpro", clamping, None),
    ("no-freedom-spent", "varpro", lambda r: refine(r, spent=0), None),
    ("only-the-start", "varpro", lambda r: {"lines": start_of(r)}, None),
    ("no-begin-time", "varpro", common.without_begin_time(refine), None),
    ("akaike", "auto", akaike, None),
]
