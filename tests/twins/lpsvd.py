"""LPSVD as Ho (1991) writes it, with its variances, its forerunners and extrapolation."""

import numpy as np
import scipy.linalg
from twins import common


def system(c, order, backward):
    i, j = np.arange(len(c) - order)[:, None], np.arange(order)
    if backward:
        return c[i + j + 1].conj(), c[: len(c) - order].conj()
    return c[order - 1 + i - j], c[order:]


def rank_of(s, options):
    level = max(options["rcond"] * s[0], options.get("sv_threshold", 0))
    return min(int((s > level).sum()), options.get("order", len(s)))


def corrected(s, rank, correction):
    if correction == "none" or rank == len(s):
        return s[:rank]
    if correction == "mean":
        return s[:rank] - s[rank:].mean()
    return s[:rank] - (s[rank:] ** 2).mean() / s[:rank]


def truncated(c, options, correct=corrected):
    a, h = system(c, options["prediction_order"], options.get("direction") == "backward")
    u, s, vh = np.linalg.svd(a, full_matrices=False)
    rank = rank_of(s, options)
    t = correct(s, rank, options.get("sv_correction", "none"))
    return -vh[:rank].conj().T @ (u[:, :rank].conj().T @ h / t), s[:rank]


def noise_vector(c, options):
    a, h = system(c, options["prediction_order"], False)
    _, s, vh = np.linalg.svd(np.column_stack([h, a]))
    rank = rank_of(s, options)
    g = vh[rank:].conj().T @ vh[rank:, 0]
    return g[1:] / g[0], s[:rank]


def square(solve):
    """Prony and Pisarenko: as many coefficients as lines."""

    def solve_square(c, options):
        order = options["order"]
        g, s = solve(c, options | {"prediction_order": order})
        return (g, s) if len(s) == order else solve_square(c, options | {"order": len(s)})

    return solve_square


def in_subspace(c, rank, options, reflect):
    """A root's score: how much of its pole's powers lies in the dominant left subspace."""
    order, backward = options["prediction_order"], options.get("direction") == "backward"
    data = (c[1:] if backward else c[:-1]) if "direction" in options else c
    rows = len(c) - order if "direction" in options else order + 1
    u = np.linalg.svd(common.hankel(data, rows))[0][:, :rank]

    def score(z):
        v = (reflect(z) if backward else z) ** np.arange(rows)
        return np.linalg.norm(v.conj() @ u) / np.linalg.norm(v)

    return score


def estimator(solve, reflect=lambda z: 1 / z.conj()):
    def estimate(request):
        c, options = common.samples(request), request["options"]
        g, s = solve(c, options)
        by_subspace = options.get("root_selection") == "subspace"
        score = in_subspace(c, len(s), options, reflect) if by_subspace else abs
        roots = np.array(sorted(np.roots([1, *g]), key=score, reverse=True))
        by_circle = options.get("root_selection") == "circle"
        count = int((abs(roots) > 1 - 2.0**-40).sum()) if by_circle else len(s)
        z = reflect(roots[:count]) if options.get("direction") == "backward" else roots[:count]
        b, residual = common.amplitudes(c, z)
        return {
            "lines": common.judged_lines(request, z, b, residual, len(c) - 2 * count)[0],
            "rank": len(s),
            "singular_values": s.tolist(),
            "residual_norm": residual,
            "coefficients": common.pairs(g),
            "rejected_roots": common.pairs(sorted(roots[count:], key=np.angle)),
        }

    return estimate


lpsvd = estimator(truncated)


def exponents(lines):
    return np.array([-x["damping_per_s"] + 2j * np.pi * x["frequency_hz"] for x in lines])


def extrapolate(request, leave_out=True):
    options, dt, t0 = request["options"], request["dwell_s"], request.get("begin_time_s", 0.0)
    c, before, restore = common.samples(request), options["before"], options["restore"]
    first = restore if leave_out else 0
    lines = lpsvd(request | {"samples": request["samples"][first:], "begin_time_s": 0})["lines"]
    a = [x["amplitude"] * np.exp(1j * x["phase_rad"]) for x in lines]
    n = np.arange(-before, len(c) + options["after"]) - first
    extended = np.exp(np.outer(n * dt, exponents(lines))) @ a
    extended[before + restore : before + len(c)] = c[restore:]
    return {
        "samples": common.pairs(extended),
        "begin_time_s": t0 - before * dt,
        "line_count": len(lines),
    }


def variance(request, arrange=lambda g: g):
    options, dt, lines = request["options"], request["dwell_s"], request["lines"]
    order, s = options["prediction_order"], exponents(lines)
    j = np.arange(1, order + 1)
    powers = np.exp(np.outer(s.conj() * dt, j))
    g = np.append(1, scipy.linalg.lstsq(powers, -np.ones(len(s)))[0])
    z = np.exp(np.outer(np.arange(options["points"] - order), s.conj() * dt))
    beta = [np.linalg.norm(np.convolve(row, arrange(g))) for row in np.linalg.pinv(z)]
    a = abs(np.exp(s * request.get("begin_time_s", 0.0))) * [x["amplitude"] for x in lines]
    sd = options["sigma"] * np.array(beta) / (a * abs(powers @ (j * g[1:])) * dt)
    return {"lines": [{"sd": {"damping_per_s": x, "frequency_hz": x / (2 * np.pi)}} for x in sd]}


def over_all_values(s, rank, correction):
    return s[:rank] - (s[rank:].sum() / len(s) if correction == "mean" else 0)


METHODS = {
    "lpsvd": lpsvd,
    "prony": estimator(square(truncated)),
    "pisarenko": estimator(square(noise_vector)),
    "minimum-norm": estimator(noise_vector),
    "lpsvd-variance": variance,
    "extrapolate": extrapolate,
}
FAULTS = [
    ("no-conjugate-in-reflection", "lpsvd", estimator(truncated, lambda z: 1 / z), None),
    ("conjugated", "lpsvd", common.conjugating(lpsvd), "conjugated"),
    ("always-largest-roots", "lpsvd", common.setting(lpsvd, root_selection="largest"), None),
    ("no-correction", "lpsvd", common.setting(lpsvd, sv_correction="none"), None),
    ("wrong-mean", "lpsvd", estimator(lambda c, o: truncated(c, o, over_all_values)), None),
    (
        "one-coefficient-more",
        "lpsvd",
        common.changing_option(lpsvd, "prediction_order", lambda n: n + 1),
        None,
    ),
    ("total-least-squares", "prony", METHODS["pisarenko"], None),
    ("least-squares", "pisarenko", METHODS["prony"], None),
    ("forward-lpsvd", "minimum-norm", lpsvd, None),
    ("as-printed", "lpsvd-variance", lambda r: variance(r, lambda g: g[::-1]), None),
    ("no-begin-time", "lpsvd-variance", common.without_begin_time(variance), None),
    ("fits-the-bad-samples", "extrapolate", lambda r: extrapolate(r, leave_out=False), None),
]
