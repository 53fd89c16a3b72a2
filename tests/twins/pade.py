"""The fast Pade transform as linear prediction, with amplitudes from residues."""

import numpy as np
from numpy.polynomial import polynomial
from twins import common


def denominator(c, order, plus, options):
    """Its coefficients in z, the rank, the residual's norm and the number of equations."""
    rows = common.hankel(c if plus else c[1:], len(c) - order - (not plus))
    rows = rows[:order] if options["solver"] == "square" else rows
    matrix, target = (rows[:, 1:], -rows[:, 0]) if plus else (rows[:, :-1], -rows[:, -1])
    u, s, vh = np.linalg.svd(matrix, full_matrices=False)
    rank = min(options.get("rank", order), order, int((s > options.get("rcond", 0) * s[0]).sum()))
    x = vh[:rank].conj().T @ (u[:, :rank].conj().T @ target / s[:rank])
    q = np.r_[1, x] if plus else np.r_[x, 1]
    return q, rank, np.linalg.norm(matrix @ x - target), len(rows)


def numerator(c, q, plus):
    return np.array([c[: len(q) - r] @ q[r:] * (r >= plus) for r in range(len(q))])


def stable(c, z, plus, options):
    order, verdict = options["order"], np.ones(len(z), bool)
    for lower in {order - j * order // 16 for j in range(1, 5)} - {order}:
        others = polynomial.polyroots(denominator(c, lower, plus, options)[0])
        verdict &= abs(z[:, None] - others).min(axis=1) <= np.maximum((1 - abs(z)) / 2, 2.0**-40)
    return verdict


def pade(request):
    c, options = common.samples(request), request["options"]
    order, plus = options["order"], request["method"] == "pade-plus"
    q, rank, residual, equations = denominator(c, order, plus, options)
    p = numerator(c, q, plus)
    z = polynomial.polyroots(q)
    g = polynomial.polyval(z, p) / (z * polynomial.polyval(z, polynomial.polyder(q)))
    verdicts = common.genuine(z, g, len(c), common.noise_level(c, residual, equations - rank))
    if options["stability"] == "on":
        verdicts &= stable(c, z, plus, options)
    lines = common.lines(request, z, g)
    return {
        "lines": [line | {"genuine": bool(v)} for line, v in zip(lines, verdicts, strict=True)],
        "rank": rank,
        "zeros": common.pairs(polynomial.polyroots(p[int(plus) :])),
        "p": common.pairs(p if plus else p[::-1]),
        "q": common.pairs(q if plus else q[::-1]),
    }


def residue_for_amplitude(line, request):
    dt = request["dwell_s"]
    return {
        "amplitude": line["amplitude"] * np.exp(-line["damping_per_s"] * dt),
        "phase_rad": line["phase_rad"] + 2 * np.pi * line["frequency_hz"] * dt,
    }


METHODS = {"pade-plus": pade, "pade-minus": pade}
FAULTS = [
    ("conjugated", "pade-plus", common.conjugating(pade), "conjugated"),
    ("residues", "pade-plus", common.with_lines(pade, residue_for_amplitude), "wrong-sample"),
    ("always-square", "pade-plus", common.setting(pade, solver="square"), None),
    ("all-genuine", "pade-plus", common.with_lines(pade, lambda line, r: {"genuine": True}), None),
    (
        "other-variant",
        "pade-minus",
        common.with_request(pade, lambda r: {"method": "pade-plus"}),
        None,
    ),
    ("no-truncation", "pade-minus", common.setting(pade, rank=10**6), None),
]
