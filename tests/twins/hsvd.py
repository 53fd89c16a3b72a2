"""HSVD (Barkhuijsen, de Beer and van Ormondt, 1987), and the mistakes that are made with it."""

import numpy as np
from twins import common
from twins.common import keeping, with_lines


def subspace(c, options):
    u, s, _ = np.linalg.svd(common.hankel(c, options.get("rows", len(c) // 2)), full_matrices=False)
    rank = min(options["order"], int((s > options.get("rcond", 1e-14) * s[0]).sum()))
    return u[:, :rank], s[:rank]


def shift_poles(u):
    return np.linalg.eigvals(np.linalg.lstsq(u[:-1], u[1:], rcond=None)[0])


def hsvd(request):
    c = common.samples(request)
    u, s = subspace(c, request["options"])
    z = shift_poles(u)
    g, residual = common.amplitudes(c, z)
    lines, sigma = common.judged_lines(request, z, g, residual, len(c) - 2 * len(z))
    kept = [line for line in lines if line["genuine"]]
    if kept:
        t = common.times(request, len(c))
        for line, sd in zip(kept, common.bounds(kept, t, sigma), strict=True):
            line["sd"] = sd
    return {
        "lines": lines,
        "rank": len(z),
        "singular_values": s.tolist(),
        "residual_norm": residual,
    }


def variant(basis=subspace, poles=shift_poles, fit=lambda c, z: common.amplitudes(c, z)[0]):
    """Lines alone, with any of the three steps replaced."""

    def function(request):
        c = common.samples(request)
        z = poles(basis(c, request["options"])[0])
        return {"lines": common.lines(request, z, fit(c, z))}

    return function


plain = variant()


def in_single(request):
    c = common.samples(request).astype(np.complex64)
    z = shift_poles(subspace(c, request["options"] | {"rcond": 1e-6})[0])
    g = common.amplitudes(c, z)[0].astype(np.complex64)
    return {"lines": common.lines(request, z, g)}


def gram_subspace(c, options):
    h = common.hankel(c, options["rows"])
    return np.linalg.eigh(h @ h.conj().T)[1][:, ::-1][:, : len(subspace(c, options)[1])], None


def absolute_threshold(c, options):
    u, s = subspace(c, options)
    return u[:, s > 1e-8], None


def biased_poles(u):
    z = shift_poles(u)
    return z / abs(z) * np.exp(1 - 1 / abs(z))


def reflected_poles(u):
    z = shift_poles(u)
    return np.where(abs(z) > 1, 1 / z.conj(), z)


def first_samples_only(c, z):
    return np.linalg.solve(np.vander(z, increasing=True).T, c[: len(z)])


def changing(key, change):
    return with_lines(plain, lambda line, r: {key: change(line[key], r["dwell_s"])})


def rounded(line, _):
    return {key: float(f"{value:.10g}") for key, value in line.items()}


F, D, A, PHI = common.PARAMETERS
METHODS = {"hsvd": hsvd}
FAULTS = [
    (name, "hsvd", function, cause)
    for name, function, cause in [
        ("mirrored", changing(F, lambda f, dt: -f), "mirrored"),
        ("conjugated", common.conjugating(plain), "conjugated"),
        ("rad-per-s", changing(F, lambda f, dt: 2 * np.pi * f), "rad-per-s"),
        ("cycles-per-sample", changing(F, lambda f, dt: f * dt), "cycles-per-sample"),
        ("two-pi-as-6.28318", changing(F, lambda f, dt: f * np.pi / 3.14159), "frequency-factor"),
        ("linewidth", changing(D, lambda d, dt: d / np.pi), "linewidth"),
        ("t2", changing(D, lambda d, dt: 1 / d if d else 1e300), "t2"),
        ("damping-sign", changing(D, lambda d, dt: -d), "damping-sign"),
        ("damping-per-sample", changing(D, lambda d, dt: d * dt), "damping-per-sample"),
        ("inverse-modulus", changing(D, lambda d, dt: np.expm1(d * dt) / dt), "inverse-modulus"),
        ("inverse-modulus-in-basis", variant(poles=biased_poles), "inverse-modulus"),
        ("degrees", changing(PHI, lambda p, dt: np.degrees(p)), "degrees"),
        ("phase-sign", changing(PHI, lambda p, dt: -p), "phase-sign"),
        ("truncated-pi", changing(PHI, lambda p, dt: p * np.pi / 3.1415926), "phase-factor"),
        ("arctangent", changing(PHI, lambda p, dt: np.arctan(np.tan(p))), "amplitude-step"),
        ("doubled", changing(A, lambda a, dt: 2 * a), "amplitude-factor"),
        (
            "powers-from-one",
            variant(fit=lambda c, z: common.amplitudes(c, z)[0] / z),
            "wrong-sample",
        ),
        ("no-begin-time", common.without_begin_time(plain), "begin-time"),
        ("first-samples-only", variant(fit=first_samples_only), "amplitude-step"),
        (
            "extra-row",
            common.changing_option(plain, "rows", lambda rows: rows + 1),
            "hankel-shape",
        ),
        ("last-sample-unused", variant(basis=lambda c, o: subspace(c[:-1], o)), "hankel-shape"),
        ("single-precision", in_single, "single-precision"),
        ("ten-digits", with_lines(plain, rounded), "lost-digits"),
        ("gram-matrix", variant(basis=gram_subspace), "lost-digits"),
        ("absolute-threshold", variant(basis=absolute_threshold), "scale"),
        ("half-band", keeping(plain, lambda x, r: abs(x[F]) * r["dwell_s"] < 0.25), "lost-band"),
        ("positive-only", keeping(plain, lambda x, r: x[F] > 0), "lost-band"),
        ("decaying-only", keeping(plain, lambda x, r: x[D] > -1e-9), "lost-growing"),
        ("reflected-poles", variant(poles=reflected_poles), None),
        (
            "plain-transpose",
            variant(
                poles=lambda u: np.linalg.eigvals(
                    np.linalg.solve(u[:-1].T @ u[:-1], u[:-1].T @ u[1:])
                )
            ),
            None,
        ),
    ]
]
