"""Roots as eigenvalues of the companion matrix."""

import numpy as np
from twins import common


def roots(request, prepare=lambda x: x[::-1]):
    found = np.roots(prepare(common.complex_array(request["x"])))
    return {"roots": [{"value": value} for value in common.pairs(found)]}


METHODS = {"roots": roots}
FAULTS = [
    ("descending", "roots", lambda request: roots(request, lambda x: x), None),
    ("real-parts", "roots", lambda request: roots(request, lambda x: x[::-1].real), None),
]
