"""The likelihood estimators by grids, bracketing and quadrature."""

import numpy as np
from scipy import integrate, optimize, special, stats
from twins import common


def column(request):
    x = request["x"]
    return np.array(x["real"])[:, 0] if isinstance(x, dict) else common.complex_array(x)


def ratio(x):
    return special.i1e(x) / special.i0e(x)


def deficit(x):
    large = np.polyval(
        [1073 / 1024, 13 / 32, 25 / 128, 1 / 8, 1 / 8, 1 / 2, 0], 1 / np.maximum(x, 1)
    )
    return np.where(x > 1000, large, 1 - ratio(x))


def rice_log_pdf(z, r, v):
    return np.log(z / v * special.i0e(z * r / v)) - (z - r) ** 2 / (2 * v)


def root(f, low, high):
    return optimize.brentq(f, low, high, xtol=1e-300, rtol=1e-15)


def step(z, beta):
    """The r and sigma2 that the likelihood equations give back for beta = r/sigma2."""
    d = np.mean(z * deficit(beta * z))
    return z.mean() - d, (z.var() + d * (2 * z.mean() - d)) / 2


def maxima(z):
    def slope(beta):
        r, v = step(z, beta)
        return r - beta * v

    grid = np.geomspace(0.02 / z.mean(), 2 * z.mean() / z.var(), 200)
    signs = np.sign([slope(beta) for beta in grid])
    falls = np.flatnonzero(np.diff(signs) < 0)
    return [(0.0, np.mean(z**2) / 2)] + [step(z, root(slope, *grid[i : i + 2])) for i in falls]


def highest(z):
    return max(maxima(z), key=lambda fit: rice_log_pdf(z, *fit).sum())


def expect(f, r, v):
    """The mean of f(z, (z - r)/sigma) under the Rice law."""
    sigma = np.sqrt(v)

    def weighted(s):
        z = r + sigma * s
        return f(z, s) * z / sigma * special.i0e(z * r / v) * np.exp(-s * s / 2)

    edges = np.linspace(max(-r / sigma, -12), 12, 25)
    return sum(integrate.fixed_quad(weighted, *edges[i : i + 2], n=24)[0] for i in range(24))


def information(r, v):
    def of_r(z, s):
        return s / np.sqrt(v) - z * deficit(z * r / v) / v

    def of_v(z, s):
        return (s * s / 2 - 1 + z * r / v * deficit(z * r / v)) / v

    rr = expect(lambda z, s: of_r(z, s) ** 2, r, v)
    rv = expect(lambda z, s: of_r(z, s) * of_v(z, s), r, v)
    return rr, rv, expect(lambda z, s: of_v(z, s) ** 2, r, v)


def rice(request, search=highest):
    z, options = abs(column(request)), request["options"]
    known = options.get("sigma2", options.get("sigma", 0) ** 2)
    r, v = (0.0, known) if known else search(z)
    if known and np.mean(z**2) > 2 * v:
        r = root(lambda r: np.mean(z * ratio(z * r / v)) - r, 1e-6 * z.mean(), z.mean())
    answer = {"r": r, "sigma2": v, "snr": r / np.sqrt(v), "boundary": bool(r == 0)}
    if r > 0:
        rr, rv, vv = len(z) * np.array(information(r, v))
        both = {"r": (rr - rv**2 / vv) ** -0.5, "sigma2": (vv - rv**2 / rr) ** -0.5}
        answer["sd"] = {"r": rr**-0.5} if known else both
    return answer | {"log_likelihood": rice_log_pdf(z, r, v).sum()}


def rayleigh(request, channels=2):
    z = column(request)
    v = np.mean(z**2) / channels
    sd = {"sigma2": v / np.sqrt(len(z))}
    return {"sigma2": v, "sd": sd, "log_likelihood": stats.rayleigh.logpdf(z, 0, v**0.5).sum()}


def ecm(request):
    z, options = column(request), request["options"]
    mu = complex(options["mu1"], options["mu2"]) or z.mean() + 0j
    r, v = abs(mu), options.get("start_sigma2", z.var())
    for _ in range(options["iterations"]):
        r, v = step(z, r / v)
    mu *= r / abs(mu)
    height = rice_log_pdf(z, r, v).sum()
    return {"mu1": mu.real, "mu2": mu.imag, "r": r, "sigma2": v, "log_likelihood": height}


def rice_density(request):
    r, v = request["options"]["r"], request["options"]["sigma2"]
    logs = rice_log_pdf(column(request), r, v)
    mean = expect(lambda z, s: s, r, v)
    rr, _, vv = information(r, v)
    return {
        "points": [{"pdf": np.exp(log), "log_pdf": log} for log in logs],
        "moments": {"first": r + mean * np.sqrt(v), "second": r * r + 2 * v},
        "variance": v * expect(lambda z, s: (s - mean) ** 2, r, v),
        "information": {"r": rr, "sigma2": vv},
    }


def mills(t):
    return np.sqrt(np.pi / 2) * special.erfcx(-t / np.sqrt(2))


def phase_log_pdf(d, snr):
    t = snr * np.cos(d)
    near = np.log((stats.norm.pdf(t) + abs(t) * stats.norm.cdf(t)) / np.sqrt(2 * np.pi))
    far = np.log1p(-abs(t) * mills(-abs(t))) - np.log(2 * np.pi)
    return np.where(t < 0, far - snr**2 / 2, near - (snr * np.sin(d)) ** 2 / 2)


def phase_density(request):
    y, (r, psi, v) = column(request), (request["options"][k] for k in ("r", "psi", "sigma2"))
    joint = np.log(abs(y) / (2 * np.pi * v)) - abs(y - r * np.exp(1j * psi)) ** 2 / (2 * v)
    marginal = phase_log_pdf(np.angle(y) - psi, r / np.sqrt(v))
    rows = zip(joint, marginal, strict=True)
    return {"points": [{"joint_log_pdf": a, "marginal_log_pdf": b} for a, b in rows]}


def phase_only(request, steps=40):
    y = column(request)
    theta = np.angle(y) if np.iscomplexobj(y) else y
    psi, snr = np.angle(np.exp(1j * theta).mean()), 1.0
    for _ in range(steps):
        u = np.array([np.cos(theta - psi), np.sin(theta - psi)])
        t = snr * u[0]
        p = 1 / (t + 1 / mills(t))
        gradient = [np.sum(p * u[0] - snr * u[1] ** 2), np.sum((t + p) * u[1])]
        move = np.linalg.solve(len(t) * np.eye(2) - (2 - t * p - p * p) * u @ u.T, gradient)
        mu = complex(snr + move[0], move[1]) * np.exp(1j * psi)
        psi, snr = np.angle(mu), abs(mu)
    return {"psi": psi, "snr": snr, "log_likelihood": phase_log_pdf(theta - psi, snr).sum()}


def resamples(options, count):
    """The samples themselves, and then each resample. NumPy counts before it draws."""
    counters = [(b << 64) + (1 << 128) - 1 for b in range(options.get("resamples", 0))]
    drawn = [np.random.Philox(counter=c, key=options["seed"]).random_raw(count) for c in counters]
    return np.array([np.arange(count), *((words % count).astype(int) for words in drawn)])


def with_intervals(statistics, options):
    answer = {name: values[0] for name, values in statistics.items()}
    for side, sign in (("low", -1), ("high", 1)) if options.get("resamples") else ():
        share = (1 + sign * options["confidence"]) / 2
        answer[side] = {name: np.quantile(v[1:], share) for name, v in statistics.items()}
    return answer


def heights(y, options):
    return abs(y[resamples(options, len(y))].mean(axis=1))


def estimates(y, options, centred=True, variance=np.var):
    means, v, n = y[resamples(options, len(y))].mean(axis=1), variance(y) / 2, len(y)
    psi = np.angle(means[0]) + np.angle(means / means[0]) if centred else np.angle(means)
    sd = {"r": np.sqrt(v / n), "psi": np.sqrt(v / n) / abs(means[0]), "sigma2": v / np.sqrt(n)}
    return with_intervals({"r": abs(means), "psi": psi}, options) | {"sigma2": v, "sd": sd}


def phase_magnitude(request, **faults):
    return estimates(column(request), request["options"], **faults)


def window(request, text, points):
    low, high = map(float, text.split(":"))
    hz = np.fft.fftfreq(points, request["dwell_s"])
    ppm = request["centre_ppm"] - hz / request["frequency_mhz"]
    axis = {"hz": hz, "ppm": ppm, "bin": np.arange(points)}[request["options"]["unit"]]
    return np.flatnonzero((low <= axis) & (axis <= high))


def ratio_of(text, r):
    sums = [sum(r[name] for name in side.split("+")) for side in text.split("/")]
    return sums[0] / sums[1]


def scans(request, norm="ortho"):
    options = request["options"]
    rows = common.signals(request)
    spectra = np.fft.fft(rows, norm=norm)
    n = len(rows) // 2 if options["paired"] else len(rows)
    values = {}
    for name, text in (item.strip().split("=") for item in options["peak"].split(";")):
        inside = spectra[:, window(request, text, spectra.shape[1])]
        judged = inside if options["sampling"] == "each" else inside[:n].mean(axis=0)
        values[name] = inside[np.arange(len(rows)), abs(judged).argmax(axis=-1)]
    text = options.get("ratio", "/".join(values))
    first = ratio_of(text, {name: heights(y[:n], options) for name, y in values.items()})
    answer, statistics = {"peaks": [estimates(y[:n], options) for y in values.values()]}, {}
    if options["paired"]:
        later = ratio_of(text, {name: heights(y[n:], options) for name, y in values.items()})
        statistics = {"later": later, "change": later - first}
        answer["later"] = [estimates(y[n:], options) for y in values.values()]
        answer["differences"] = [estimates(y[n:] - y[:n], options) for y in values.values()]
    return answer | {"ratios": [with_intervals({"value": first} | statistics, options)]}


def normality(x):
    test = stats.jarque_bera(x)
    return {"statistic": test.statistic, "p": test.pvalue}


def jarque_bera(request, bias=True):
    x = column(request)
    shape = {"skewness": stats.skew(x, bias=bias), "kurtosis": 3 + stats.kurtosis(x, bias=bias)}
    return shape | normality(x)


def noise(request, centred=True):
    options = request["options"]
    n, lags = options["tail"], np.arange(1, options["lags"] + 1)
    y = common.samples(request)[-n:]
    y = y - centred * y.mean()
    spectrum, covariance = np.fft.fft(y)[1:], np.cov(y.real, y.imag)
    rho = np.array([np.vdot(y[:-k], y[k:]) for k in lags]) / np.vdot(y, y)
    q = 2 * n * (n + 1) * np.sum(abs(rho) ** 2 / (n - lags))
    w = 4 * np.linalg.det(covariance) / np.trace(covariance) ** 2
    tests = [normality(x) for x in (y.real, y.imag, spectrum.real, spectrum.imag)]
    tests.append({"statistic": q, "p": stats.chi2.sf(q, 2 * len(lags))})
    tests.append({"statistic": np.sqrt(1 - w), "p": w ** ((n - 2) / 2)})
    return {
        "sigma": np.sqrt(np.trace(covariance) / 2),
        "variance_ratio": covariance[0, 0] / covariance[1, 1],
        "correlation": np.corrcoef(y.real, y.imag)[0, 1],
        "autocorrelation": common.pairs(rho),
        "tests": [test | {"passed": bool(test["p"] >= options["level"])} for test in tests],
    }


def shortcut(z):
    return maxima(z)[0 if np.mean(z**4) >= 2 * np.mean(z**2) ** 2 else -1]


def cancelling(z):
    r = highest(z)[0]
    return r, (np.mean(z**2) - r * r) / 2


def one_pass(y):
    return np.mean(abs(y) ** 2) - abs(y.mean()) ** 2


METHODS = {
    "rice": rice,
    "rayleigh": rayleigh,
    "rice-ecm": ecm,
    "rice-density": rice_density,
    "phase-density": phase_density,
    "phase-magnitude": phase_magnitude,
    "phase-only": phase_only,
    "scans": scans,
    "jarque-bera": jarque_bera,
    "diagnostics": noise,
}
FAULTS = [
    ("moment-shortcut", "rice", lambda r: rice(r, shortcut), None),
    ("local-maximum", "rice", lambda r: rice(r, lambda z: maxima(z)[-1]), None),
    ("cancelling", "rice", lambda r: rice(r, cancelling), None),
    ("both-channels", "rayleigh", lambda r: rayleigh(r, 1), None),
    ("a-step-short", "rice-ecm", common.changing_option(ecm, "iterations", lambda n: n - 1), None),
    ("deviation", "rice-density", common.changing_option(rice_density, "sigma2", np.square), None),
    (
        "phase-sign",
        "phase-density",
        common.changing_option(phase_density, "psi", np.negative),
        None,
    ),
    ("torn-at-pi", "phase-magnitude", lambda r: phase_magnitude(r, centred=False), None),
    ("one-pass", "phase-magnitude", lambda r: phase_magnitude(r, variance=one_pass), None),
    ("stops-early", "phase-only", lambda r: phase_only(r, 3), None),
    ("plain-dft", "scans", lambda r: scans(r, "backward"), None),
    ("method-1-only", "scans", common.setting(scans, sampling="average"), None),
    ("unbiased", "jarque-bera", lambda r: jarque_bera(r, bias=False), None),
    ("mean-left-in", "diagnostics", lambda r: noise(r, centred=False), None),
]
