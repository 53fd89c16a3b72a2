"""HTLS (Van Huffel and others, 1994), the choice of order by MDL, and Cadzow denoising."""

import numpy as np
from twins import common, hsvd


def total_shift_poles(u, full=True):
    k = u.shape[1]
    v = np.linalg.svd(np.hstack([u[:-1], u[1:]]), full_matrices=full)[2].conj().T[:, -k:]
    return np.linalg.eigvals(-v[:k] @ np.linalg.inv(v[k:]))


def htls(request):
    c = common.samples(request)
    u, s = hsvd.subspace(c, request["options"])
    z = total_shift_poles(u)
    g, residual = common.amplitudes(c, z)
    return {
        "lines": common.lines(request, z, g),
        "rank": len(z),
        "singular_values": s.tolist(),
        "residual_norm": residual,
    }


def weighted_subspace(c, options):
    u, s = hsvd.subspace(c, options)
    return u * s, s


def mdl(request, power=2, samples=max):
    h = common.hankel(common.samples(request), request["options"]["rows"])
    s = np.linalg.svd(h, compute_uv=False)
    values = np.maximum(s / s[0], request["options"]["rcond"]) ** power
    p, n = len(s), samples(h.shape)
    lengths = [
        n * (p - k) * (np.log(values[k:].mean()) - np.log(values[k:]).mean())
        + k * (2 * p - k) * np.log(n) / 2
        for k in range(p)
    ]
    return {"order": int(np.argmin(lengths)), "description_length": lengths}


def antidiagonal_means(h):
    rows, columns = h.shape
    return np.array([h[::-1].diagonal(k).mean() for k in range(1 - rows, columns)])


def cadzow(request, restore=antidiagonal_means):
    c, options = common.samples(request), request["options"]
    for _ in range(options["iterations"]):
        u = hsvd.subspace(c, options)[0]
        c = restore(u @ (u.conj().T @ common.hankel(c, options["rows"])))
    return {"rank": u.shape[1], "samples": common.pairs(c)}


METHODS = {"htls": htls, "mdl": mdl, "cadzow": cadzow}
FAULTS = [
    ("least-squares", "htls", hsvd.plain, None),
    ("weighted-basis", "htls", hsvd.variant(weighted_subspace, total_shift_poles), None),
    ("thin-svd", "htls", hsvd.variant(poles=lambda u: total_shift_poles(u, full=False)), None),
    ("conjugated", "htls", common.conjugating(htls), "conjugated"),
    ("values-not-squared", "mdl", lambda r: mdl(r, power=1), None),
    ("rows-as-samples", "mdl", lambda r: mdl(r, samples=lambda shape: shape[0]), None),
    ("no-averaging", "cadzow", lambda r: cadzow(r, lambda h: np.r_[h[:, 0], h[-1, 1:]]), None),
    ("one-iteration", "cadzow", common.setting(cadzow, iterations=1), None),
]
