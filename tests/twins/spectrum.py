"""The methods of `truepole spectrum`, and robust Pade approximation, from their definitions."""

import numpy as np
import scipy.linalg
from numpy.polynomial import polynomial
from twins import common, pade

MARGIN, TIE = 2.0**-30, 2.0**-40


def filled(request):
    c = common.samples(request)
    return np.r_[c, np.zeros(request["options"].get("zero_fill", len(c)) - len(c))]


def cycles(bins):
    return (np.arange(bins) - (bins - 1) // 2) / bins


def circle(bins):
    return np.exp(2j * np.pi * cycles(bins))


def dft(c, bins):
    return polynomial.polyval(1 / circle(bins), c)


def inverse_dft(values):
    return circle(len(values)) ** np.arange(len(values))[:, None] @ values / len(values)


def in_region(request, x):
    options, dt, inside = request["options"], request["dwell_s"], np.zeros(len(x), bool)
    for key in {"hz_range", "ppm_range"} & set(options):
        for band in options[key].split(";"):
            ends = np.array(band.split(":"), float)
            if key == "ppm_range":
                ends = (request["centre_ppm"] - ends) * request["frequency_mhz"]
            inside |= (x > ends.min() * dt - MARGIN) & (x < ends.max() * dt + MARGIN)
    return inside if {"hz_range", "ppm_range"} & set(options) else ~inside


def orders(request):
    first, last, *step = map(int, request["options"]["orders"].split(":"))
    return range(first, last + 1, *step)


def table(**columns):
    lists = [common.pairs(v) if np.iscomplexobj(v) else list(v) for v in columns.values()]
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def spectrum(request, c, bins, **columns):
    f = cycles(bins) / request["dwell_s"]
    ppm = request["centre_ppm"] - f / request["frequency_mhz"]
    return table(frequency_hz=f, ppm=ppm, dft=dft(c, bins), **columns)


def terms(p, q):
    """Of p(z)/q(z): the poles by ascending frequency, and their amplitudes."""
    z = polynomial.polyroots(np.trim_zeros(q, "f"))
    z = z[np.argsort(np.angle(z))]
    return z, polynomial.polyval(z, p) / (z * polynomial.polyval(z, polynomial.polyder(q)))


def quotient(c, order, options):
    plus = options.get("variant", "plus") == "plus"
    q = pade.denominator(c, order, plus, options)[0]
    return pade.numerator(c, q, plus), q


def shapes(z, bins):
    return circle(bins) / (circle(bins) - z[:, None])


def heights(z, g, points, dt, gap=lambda r: 1 - r):
    usual = g / gap(abs(z))
    finite = usual * (1 - abs(z) ** points)
    return table(
        t2_star_s=-dt / np.log(abs(z)),
        height_usual=usual,
        height_ersatz=abs(usual),
        height_usual_finite=finite,
        height_ersatz_finite=abs(finite),
    )


def envelope(request, peaks=heights, ersatz=abs):
    c, options = filled(request), request["options"]
    p, q = quotient(c, options["order"], options)
    z, g = terms(p, q)
    bins, kept = options["bins"], in_region(request, np.angle(z) / (2 * np.pi))
    whole = not {"hz_range", "ppm_range"} & set(options) and options["poles"] == "all"
    if options["poles"] == "damped":
        kept &= np.log(abs(z)) < -TIE
    if options["poles"] == "genuine":
        kept &= common.genuine(z, g, len(c), options["sigma"])
    usual, unphased = (a[kept, None] * shapes(z[kept], bins) for a in (g, ersatz(g)))
    more = peaks(z, g, len(c), request["dwell_s"])
    rows = zip(common.lines(request, z, g), more, kept, strict=True)
    return {
        "lines": [line | peak | {"kept": bool(k)} for line, peak, k in rows],
        "b0": common.pairs([p[0] / q[0]])[0],
        "usual_components": [common.pairs(row) for row in usual],
        "ersatz_components": [common.pairs(row) for row in unphased],
        "spectrum": spectrum(
            request,
            c,
            bins,
            non_parametric=polynomial.polyval(circle(bins), p)
            / polynomial.polyval(circle(bins), q),
            parametric=usual.sum(axis=0) + whole * p[0] / q[0],
            ersatz=unphased.sum(axis=0),
        ),
    }


def box_window(request):
    c = filled(request)
    windowed = dft(c, len(c)) * in_region(request, cycles(len(c)))
    return {
        "spectrum": spectrum(request, c, len(c), windowed=windowed),
        "samples": common.pairs(inverse_dft(windowed)),
    }


def averaging(request, record=lambda z, n: 1 - z**n):
    c, options = filled(request), request["options"]
    size, passes, counts = len(c), [], []
    inside = in_region(request, cycles(size))
    for number in range(1, options["passes"] + 1):
        each = []
        counts.append([])
        for order in orders(request):
            z, g = terms(*quotient(c, order, {"solver": "square"}))
            kept = in_region(request, np.angle(z) / (2 * np.pi))
            if options["mode"] == "finite":
                kept &= np.log(abs(z)) < -TIE
                g = g * record(z, size)
            each.append(g[kept] @ shapes(z[kept], size))
            counts[-1].append(int(kept.sum()))
        mean = np.mean(each, axis=0)
        norm = np.linalg.norm(mean[inside])
        change = np.linalg.norm((mean - dft(c, size))[inside]) / norm
        spread = np.linalg.norm(np.std(each, axis=0)[inside]) / norm
        passes.append({"pass": number, "change": change, "spread": spread})
        c = inverse_dft(mean)
    return {
        "spectrum": spectrum(request, filled(request), size, averaged=mean),
        "samples": common.pairs(c),
        "passes": passes,
        "poles_kept": counts,
    }


def stability(request, ddof=1):
    c, dt = filled(request), request["dwell_s"]
    fits = [terms(*quotient(c, order, request["options"])) for order in orders(request)]
    poles = [
        [line | {"order": order, "line": None} for line in common.lines(request, *fit)]
        for order, fit in zip(orders(request), fits, strict=True)
    ]
    lines = []
    for anchor in fits[-1][0]:
        distances = [abs(z - anchor) for z, _ in fits]
        if abs(anchor) > 1 or max(map(min, distances)) >= (1 - abs(anchor)) / 2:
            continue
        members = [row[d.argmin()] for row, d in zip(poles, distances, strict=True)]
        x = np.array([[pole[key] for key in common.PARAMETERS] for pole in members])
        for column, period in ((0, 1 / dt), (3, 2 * np.pi)):
            x[:, column] -= period * np.round((x[:, column] - x[-1, column]) / period)
        for pole in members:
            pole["line"] = len(lines)
        mean, spread = (
            dict(zip(common.PARAMETERS, values, strict=True))
            for values in (x.mean(axis=0), x.std(axis=0, ddof=ddof))
        )
        lines.append(mean | {"spread": spread})
    return {"lines": lines, "poles": [pole for row in poles for pole in row]}


def continuation(request, arrange=lambda x: x):
    c, options = common.samples(request), request["options"]
    x = arrange(pade.denominator(c, options["order"], False, options)[0][:-1])
    longer = c
    for _ in range(options["after"]):
        longer = np.r_[longer, -x @ longer[-len(x) :]]
    return {
        "samples": common.pairs(longer),
        "spectrum": spectrum(request, c, len(longer), continued=dft(longer, len(longer))),
    }


def robust(request):
    c, options = common.samples(request), request["options"]
    order, tolerance = options.get("order", 0), options["tolerance"]
    m, n = map(int, options["type"].split(":")) if "type" in options else (order - 1, order)
    threshold = tolerance * np.linalg.norm(c[: m + n + 1])
    while True:
        lower = scipy.linalg.toeplitz(c[: m + n + 1], np.zeros(n + 1))
        _, s, vh = np.linalg.svd(lower[m + 1 :])
        deficit = int((s <= threshold).sum())
        if deficit == 0:
            break
        m, n = m - deficit, n - deficit
    q = vh[-1].conj()
    p = lower[: m + 1] @ q
    low, *_, high = np.flatnonzero(abs(q) > tolerance)
    p, q = p[low : np.flatnonzero(abs(p) > threshold)[-1] + 1] / q[low], q[low : high + 1] / q[low]
    answer = {"numerator_degree": len(p) - 1, "denominator_degree": len(q) - 1}
    answer |= {"p": common.pairs(p), "q": common.pairs(q)}
    if request["method"] == "robust-envelope":
        values = dft(p, options["bins"]) / dft(q, options["bins"])
        return answer | {"spectrum": spectrum(request, c, len(values), non_parametric=values)}
    in_z = [np.r_[a, np.zeros(max(len(p), len(q)) - len(a))][::-1] for a in (p, q)]
    return answer | {"lines": common.lines(request, *terms(*in_z))}


def narrow_heights(*arguments):
    return heights(*arguments, gap=lambda r: -np.log(r))


METHODS = {
    "envelope": envelope,
    "box-window": box_window,
    "averaging": averaging,
    "stability": stability,
    "continuation": continuation,
    "robust-envelope": robust,
    "pade-robust": robust,
}
FAULTS = [
    ("narrow-line-heights", "envelope", lambda r: envelope(r, peaks=narrow_heights), None),
    ("phased-ersatz", "envelope", lambda r: envelope(r, ersatz=lambda g: g), None),
    ("damped-only", "envelope", common.setting(envelope, poles="damped"), None),
    ("conjugated", "box-window", common.conjugating(box_window), None),
    ("endless-record", "averaging", lambda r: averaging(r, record=lambda z, n: 1), None),
    ("always-finite", "averaging", common.setting(averaging, mode="finite"), None),
    ("biased-spread", "stability", lambda r: stability(r, ddof=0), None),
    ("reversed", "continuation", lambda r: continuation(r, arrange=np.flip), None),
    ("fixed-tolerance", "robust-envelope", common.setting(robust, tolerance=1e-14), None),
    ("conjugated", "pade-robust", common.conjugating(robust), "conjugated"),
]
