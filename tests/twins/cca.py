"""Canonical correlations by principal angles, and the tissue maps made from them."""

from functools import partial

import numpy as np
from twins import common

TIE = 2.0**-33
PAIRS = {
    "single": [(5, 5)],
    "plain": [(5, 5)],
    "full": [(i, i) for i in range(1, 10)],
    "cross": [(i, i) for i in (2, 4, 5, 6, 8)],
    "symmetric": [(5, 5), (1, 9), (2, 8), (3, 7), (4, 6)],
    "symmetric-cross": [(5, 5), (2, 8), (4, 6)],
}


def centred(a):
    return a - a.mean(axis=0)


def lengths(a):
    norms = np.linalg.norm(a, axis=0)
    return np.where(norms > 0, norms, 1)


def basis(a, rcond):
    u, s, _ = np.linalg.svd(a, full_matrices=False)
    return u[:, s > rcond * s[0]]


def unpivoted(a, _):
    return np.linalg.qr(a)[0]


def whitened(a, rcond):
    values, vectors = np.linalg.eigh(a.T @ a)
    kept = values > max(rcond**2, 1e-14) * values[-1]
    return a @ vectors[:, kept] / np.sqrt(values[kept])


def cca(request, centre=centred, span=basis, scale=lengths):
    options = request["options"]
    x, y = (centre(np.array(request[key]["real"], float)) for key in "xy")
    qx, qy = (span(a / scale(a), options["rcond"]) for a in (x, y))
    u, rho, vt = np.linalg.svd(qx.T @ qy, full_matrices=False)
    answer = {"rank_x": qx.shape[1], "rank_y": qy.shape[1], "correlations": rho}
    if options["weights"]:
        wx, wy = (
            np.linalg.lstsq(a / scale(a), variates, rcond=options["rcond"])[0]
            for a, variates in ((x, qx @ u), (y, qy @ vt.T))
        )
        factor = np.sign(wx[0]) * np.sqrt(len(x))
        answer |= {
            "weights_x": (factor * wx).T / scale(x),
            "weights_y": (factor * wy).T / scale(y),
        }
    return answer


def spectra_of(request, order=np.fft.fftshift):
    """Voxels and models, one a row, and what the answer says of the bins."""
    if "x" in request:
        return np.array(request["x"]["real"]), np.array(request["y"]["real"]), {}
    options = request["options"]
    length = options["zero_fill"]
    k = np.arange(length) - length // 2
    kept = np.ones(length, bool)
    if "ppm_range" in options:
        low, high = sorted(map(float, options["ppm_range"].split(":")))
        ppm = request["centre_ppm"] - k / (length * request["dwell_s"]) / request["frequency_mhz"]
        kept = (low <= ppm) & (ppm <= high)
    part = np.real if options["spectrum"] == "real" else np.abs
    voxels, models = (
        np.array([part(order(np.fft.fft(common.complex_array(c), length)))[kept] for c in group])
        for group in ([request["samples"], *request["signals"]], request["basis"])
    )
    return voxels, models, {"first_bin": int(k[kept][0])}


def subspace(models, options, pad="edge", centre=centred):
    mean = models.mean(axis=0)
    padded = np.pad(mean, 1, pad)
    columns = {
        "given": lambda: list(models),
        "taylor": lambda: [mean, padded[2:] - mean, (padded[2:] - padded[:-2]) / 2],
        "pca": lambda: [mean, *np.linalg.svd(centre(models), full_matrices=False)[2]],
    }[options["subspace"]]()
    return centred(np.array(columns[: options.get("subspace_size")]).T)


def neighbourhood(voxels, voxel, inside, options):
    index = np.arange(len(voxels)).reshape(-1, options["height"], options["width"])
    z, y, x = np.unravel_index(voxel, index.shape)
    if options["border"] == "repeat":
        padded = np.pad(index[z], 1, "edge")
    else:
        padded = np.pad(index[z], 1, constant_values=voxel)
    block = padded[y : y + 3, x : x + 3].ravel()
    block = np.where(inside[block] | options["masked_neighbours"], block, voxel)
    pairs = block[np.array(PAIRS[options["spatial"]]) - 1]
    return centred(voxels[pairs].mean(axis=1).T)


def segment(request, span=basis, model=subspace, read=spectra_of):
    options = request["options"]
    voxels, models, answer = read(request)
    groups = np.split(models, np.cumsum([int(n) for n in options["groups"].split(",")])[:-1])
    ys = [model(group, options) for group in groups]
    qys = [basis(y / lengths(y), options["rcond"]) for y in ys]
    inside = np.array([digit == "1" for digit in options.get("mask", "1" * len(voxels))])
    rho = np.full((len(ys), len(voxels)), None)
    ranks, labels = [None] * len(voxels), np.zeros(len(voxels), int)
    for v in np.flatnonzero(inside):
        qx = span(neighbourhood(voxels, v, inside, options), options["rcond"])
        if options["spatial"] == "plain":
            found = np.array([np.corrcoef(voxels[v], y[:, 0])[0, 1] for y in ys])
        else:
            found = np.array([np.linalg.norm(qx.T @ qy, 2) for qy in qys])
        rho[:, v], ranks[v] = found, qx.shape[1]
        if found.max() >= (options["min_correlation"] or -1) - TIE:
            labels[v] = 1 + np.argmax(found >= found.max() - TIE)
    regions = [voxels[labels == t + 1] for t in range(len(ys))]
    tissues = [
        {
            "rank": qy.shape[1],
            "voxels": len(region),
            "correlation": np.corrcoef(region.mean(axis=0), y[:, 0])[0, 1] if len(region) else None,
        }
        for y, qy, region in zip(ys, qys, regions, strict=True)
    ]
    answer |= {"bins": voxels.shape[1], "correlations": rho, "labels": labels, "ranks": ranks}
    return answer | {"tissues": tissues}


def squared(request):
    return {"correlations": cca(request)["correlations"] ** 2}


def transposed(request):
    return {"width": request["options"]["height"], "height": request["options"]["width"]}


SPECTRA = "segment-spectra"
METHODS = {"cca": cca, "segment": segment, SPECTRA: segment}
FAULTS = [
    ("means-left-in", "cca", partial(cca, centre=lambda a: a), None),
    ("unpivoted-qr", "cca", partial(cca, span=unpivoted), None),
    ("covariances", "cca", partial(cca, span=whitened), None),
    ("raw-units", "cca", partial(cca, scale=lambda a: 1), None),
    ("squared", "cca", squared, None),
    ("unpivoted-qr", SPECTRA, partial(segment, span=unpivoted), None),
    ("transposed", SPECTRA, common.with_options(segment, transposed), None),
    ("wrapping", SPECTRA, partial(segment, model=partial(subspace, pad="wrap")), None),
    ("raw-pca", SPECTRA, partial(segment, model=partial(subspace, centre=lambda a: a)), None),
    ("unshifted", "segment", partial(segment, read=partial(spectra_of, order=lambda s: s)), None),
]
