"""Capon and APES by their filters, coils, and the conventional chain."""

import numpy as np
import scipy.linalg
import scipy.ndimage
import scipy.optimize
from twins import common


def gains_summing_to_one(x):
    values, vectors = np.linalg.eigh(x @ x.conj().T)
    u = vectors @ (vectors.conj().sum(axis=0) / ((1 - np.eye(len(x))) @ values) ** 2)
    return u / u.sum()


def whitened_gains(x, variances):
    noise, power = np.sqrt(variances), np.mean(abs(x) ** 2, axis=1)
    u = noise * np.linalg.svd(x / noise[:, None], full_matrices=False)[0][:, 0]
    snr = power / variances - 1
    return u / u[np.argmax(power * (snr >= min(snr.max(), snr.max() / 2)))]


def weigh(x, options, noise=True, whiten=True):
    variances = np.mean(abs(x[:, options["noise_start"] :]) ** 2, axis=1)
    if options["gains"] == "sum":
        gains = gains_summing_to_one(x)
    else:
        gains = whitened_gains(x, variances if whiten else np.ones(len(x)))
    weights = gains / (variances if noise else 1)
    weights /= np.vdot(gains, weights).real
    rows = zip(common.pairs(gains), variances, common.pairs(weights), strict=True)
    return gains, weights, [{"gain": g, "noise_variance": v, "weight": w} for g, v, w in rows]


def coils(request, **faults):
    x = common.signals(request)
    _, weights, table = weigh(x, request["options"], **faults)
    return {"samples": common.pairs(weights.conj() @ x), "coils": table}


def filter_amplitude(y, s, t, fit_weight, covariance_weight, gamma, loading):
    """The filter h = Q^-1 s/(s^H Q^-1 s), from a square root of Q."""
    root = y * covariance_weight
    norm = np.linalg.norm(t * fit_weight)
    mean = y[:, : len(t)] @ (t.conj() * fit_weight**2) / norm**2
    load = np.linalg.norm(root) * np.sqrt(loading / len(y)) * np.eye(len(y))
    if gamma > 0:
        root = root - (1 - np.sqrt(1 - gamma)) * np.outer(mean, t * fit_weight)
    f = np.linalg.qr(np.hstack([root, load]).conj().T, mode="r")
    white = scipy.linalg.solve_triangular(f, np.column_stack([s, mean]), trans="C")
    return np.vdot(white[:, 0], white[:, 1]) / np.vdot(white[:, 0], white[:, 0])


def span(text):
    first, last, count = text.split(":")
    return np.linspace(float(first), float(last), int(count))


def plane(request, options, x, gains):
    dt, taps, count = request["dwell_s"], options["filter_length"], options["snapshots"]
    y = np.vstack([common.hankel(c[: count + taps - 1], taps) for c in x])
    n, fitted = np.arange(count), options["fit_length"]

    def cell(d, f):
        alpha = options["alpha"] + options["alpha_slope"] * d
        beta = options["beta"] + options["beta_slope"] * d
        beta = d + 2 * alpha if options["frequency_domain"] else beta
        u = -d + 2j * np.pi * f
        t = np.exp(u * dt * n)
        weights = np.exp(-alpha * dt * n[:fitted]), np.exp(-beta * dt * n)
        rest = options.get("gamma", 0), options["loading"]
        value = filter_amplitude(y, np.kron(gains, t[:taps]), t[:fitted], *weights, *rest)
        return value * np.exp(-u * request.get("begin_time_s", 0))

    if "ppm" in options:
        hz = (request["centre_ppm"] - span(options["ppm"])) * request["frequency_mhz"]
    else:
        hz = span(options["frequency"])
    return np.array([[cell(d, f) for f in hz] for d in span(options["damping"])])


def coil_plane(request, options, conjugate):
    x = common.signals(request)
    if len(x) == 1:
        return plane(request, options, x, [1]), {}
    gains, weights, table = weigh(x, options)
    weights = conjugate(weights)
    if options["coil_mode"] == "stacked":
        values = plane(request, options, x, gains)
    elif options["coil_mode"] == "signal":
        values = plane(request, options, [weights @ x], [1])
    else:
        values = sum(w * plane(request, options, [c], [1]) for w, c in zip(weights, x, strict=True))
    return values, {"coils": table}


def surface(request, conjugate=np.conj):
    options = request["options"]
    values, answer = coil_plane(request, options, conjugate)
    height = at_peaks = abs(values)
    if request["method"] == "surface-capes":
        at_peaks = abs(coil_plane(request, options | {"gamma": 1}, conjugate)[0])
    peak = height == scipy.ndimage.maximum_filter(height, 3, mode="nearest")
    peak &= height > options["threshold"]
    peak[-1] = False
    return answer | {
        "amplitude": [common.pairs(row) for row in values],
        "peaks": [
            {"row": i, "column": k, "amplitude": at_peaks[i, k]} for k, i in np.argwhere(peak.T)
        ],
        "projection": height.max(axis=0),
        "peak_projection": (at_peaks * peak).max(axis=0),
    }


def minimum(residual_map, u):
    """The least |A v(u)|^2/|v(u)|^2 near u, as a root of its gradient."""
    n = np.arange(residual_map.shape[1])

    def cost(p):
        v = np.exp(complex(*p) * n)
        r, length = residual_map @ v, np.vdot(v, v).real
        value = np.vdot(r, r).real / length
        slope = (np.vdot(r, residual_map @ (n * v)) - value * np.vdot(v, n * v)) / length
        return value, np.array([2 * slope.real, -2 * slope.imag])

    start = np.array([u.real, u.imag])
    simplex = start + np.array([[0, 0], [0.2, 0], [0, 0.2]]) / len(n)
    settings = {"initial_simplex": simplex, "xatol": 1e-6, "fatol": np.inf}
    p = scipy.optimize.minimize(
        lambda p: cost(p)[0], start, method="Nelder-Mead", options=settings
    ).x
    for _ in range(4):
        hessian = [(cost(p + h)[1] - cost(p - h)[1]) / 2e-6 for h in 1e-6 * np.eye(2)]
        p = p - np.linalg.solve(hessian, cost(p)[1])
    return complex(*p)


def fit(request, gamma=1, apes=None):
    c, options = common.samples(request), request["options"]
    scale, taps = abs(c).max(), options["filter_length"]
    y = common.hankel(c / scale, taps)
    left, values, right = np.linalg.svd(y)
    white, n = left.conj().T / values[:, None], np.arange(y.shape[1])
    omega = 2 * np.pi * np.arange(8 * taps) / (8 * taps)
    grid = 1j * omega - np.array([0, 0.5, 1, 2, 4, 8, 16])[:, None] / taps
    s = np.exp(grid[..., None] * n[:taps])
    cost = np.linalg.norm(s @ white.T, axis=2) / np.linalg.norm(s, axis=2)
    low = cost == scipy.ndimage.minimum_filter(cost, 3, mode=("nearest", "wrap"))
    low[-1] = False
    u = [minimum(white, start) for start in grid[low][np.argsort(cost[low])][: options["order"]]]
    if request["method"] == "apes" if apes is None else apes:
        u = [minimum(right[taps:].conj(), start) for start in u]
    ones = np.ones(len(n))
    lines = np.exp(np.outer(u, n))
    g = scale * np.array([filter_amplitude(y, t[:taps], t, ones, ones, gamma, 0) for t in lines])
    return {"lines": common.judged_lines(request, np.exp(u), g, 0, 0)[0]}


def hann(points, length, profile):
    n, shift = np.arange(points), profile == "listing"
    return (1 + np.cos(2 * np.pi * (n + shift / 2) / (length + shift))) / 2 * (2 * n < length)


def smooth(y, d, stiffness):
    """The spline as a least-squares problem, with the penalty f^T Q (T/6)^-1 Q^T f."""
    points = len(y)
    second = np.diff(np.eye(points), 2, axis=0) * points
    gram = scipy.linalg.toeplitz([4, 1] + [0] * (points - 4)) / (6 * points)
    penalty = np.linalg.solve(np.linalg.cholesky(gram), second)
    system = np.vstack([np.diag(np.sqrt(1 - stiffness) / d), np.sqrt(stiffness) * penalty])
    return np.linalg.lstsq(system, np.pad(system.diagonal() * y, (0, points - 2)))[0]


def correct(s, r, options, power):
    points, listing = len(s), options["profile"] == "listing"
    n, unit = np.arange(points), r / abs(r).max()
    peak = np.argmax(abs(np.fft.fft(unit))[: points - 8 * listing])
    c = unit[0].conj() * np.exp(-2j * np.pi * n * (peak + listing) / (points - listing))
    c *= np.exp(-1j * np.unwrap(np.angle(unit * c))[-1] * n / (points - 1))
    phase = np.unwrap(np.angle(unit * c))
    c *= np.exp(-1j * smooth(phase, abs(unit * c) ** power, options["stiffness"]))
    window = (-1.0) ** n * hann(points, 5 * points // 8, options["profile"])
    residue, pure = np.fft.fft(window * c * [s, r - s]).real
    if listing:
        near = abs(n - (points // 2 - 1)) <= max(points // 128, 1)
        residue, pure = residue[near], pure[near]
    top = abs if listing else np.real
    factor = top(residue).max() / top(pure).max()
    if options["water"] == "signed":
        factor = (residue / pure)[np.argmax(top(pure))]
    return c * (s - factor * (r - s)) * (1 if listing else window), {
        "k_peak": peak,
        "a_scale": factor,
    }


def chain(request, power=-0.25):
    options, references = request["options"], list(map(common.complex_array, request["basis"]))
    scales = abs(np.array(references)).max(axis=1)
    weights = scales * (scales > options["coil_cutoff"] * scales.max())
    weights /= weights.sum()
    total, table = 0, []
    for s, r, scale, weight in zip(
        common.signals(request), references, scales, weights, strict=True
    ):
        clean, row = correct(s, r, options, power)
        total = total + weight * clean
        table.append({"r_scale": scale, "weight": weight} | row)
    return {"samples": common.pairs(total), "coils": table}


def absorption(request):
    c = common.samples(request)
    c = c * hann(len(c), 2 * len(c), request["options"]["profile"])
    values = np.fft.fftshift(np.fft.fft(c, 2 * len(c)))
    hz = np.fft.fftshift(np.fft.fftfreq(len(values), request["dwell_s"]))
    rows = [
        {"frequency_hz": f, "absorption": z.real, "dispersion": z.imag}
        for f, z in zip(hz, values, strict=True)
    ]
    return {"samples": common.pairs(c), "spectrum": rows}


METHODS = {f"surface-{form}": surface for form in ("capon", "apes", "capes")} | {
    "capon": fit,
    "apes": fit,
    "coils": coils,
    "chain": chain,
    "absorption": absorption,
}
FAULTS = [
    ("constant-beta", "surface-capon", common.setting(surface, beta_slope=0), None),
    ("unconjugated-weights", "surface-capon", lambda r: surface(r, np.array), None),
    ("capon-filter", "surface-apes", common.setting(surface, gamma=0), None),
    ("capon-at-the-peaks", "surface-capes", lambda r: surface(r | {"method": ""}), None),
    ("capon-amplitudes", "capon", lambda r: fit(r, gamma=0), None),
    ("capon-poles", "apes", lambda r: fit(r, apes=False), None),
    ("equal-noise", "coils", lambda r: coils(r, noise=False), None),
    ("unwhitened-gains", "coils", lambda r: coils(r, whiten=False), None),
    ("unweighted-spline", "chain", lambda r: chain(r, power=0), None),
    ("other-window", "absorption", common.setting(absorption, profile="text"), None),
]
