"""Singular values of the Hankel matrix."""

import numpy as np
from twins import common


def svd(request, values=lambda h: np.linalg.svd(h, compute_uv=False)):
    options = request["options"]
    s = values(common.hankel(common.samples(request), options["rows"]))
    rank = int((s > options["rcond"] * s[0]).sum())
    return {"singular_values": s.tolist(), "rank": rank, "numerical_rank": rank}


def from_gram_matrix(h):
    return np.sqrt(abs(np.linalg.eigvalsh(h @ h.conj().T)))[::-1][: min(h.shape)]


def ascending(request):
    return {"singular_values": svd(request)["singular_values"][::-1]}


METHODS = {"svd": svd}
FAULTS = [
    ("gram-matrix", "svd", lambda request: svd(request, from_gram_matrix), None),
    ("ascending", "svd", ascending, None),
    (
        "third",
        "svd",
        common.with_options(svd, lambda r: {"rows": len(r["samples"]) // 3}),
        "hankel-shape",
    ),
]
