"""Basis fitting with a given stiffness, for signals that lie close to their basis."""

import functools

import numpy as np
from twins import common, tied


def basis(request, **faults):
    options, count = request["options"], len(request["basis"])
    names = (
        options["names"].split(";") if "names" in options else [str(k + 1) for k in range(count)]
    )
    widths = [np.pi * float(end) for end in options["broadening_hz"].split(":")]
    shift = options["correction_hz"]
    own = [(0, -shift, shift), (10, *widths), (0.2, 0, np.inf), (0, -np.inf, np.inf), (0, 0, 0)]
    shared = options["common"].split(";")
    others = [(p, 1, 0, None) if word in shared else own[p] for p, word in enumerate(tied.WORDS)]
    return tied.fit(request, tied.table_of(names, own + others * (count - 1)), **faults)[0]


METHODS = {"basis": basis}
FAULTS = [
    ("penalised-slope", "basis", functools.partial(basis, power=2), None),
    ("own-phases", "basis", common.setting(basis, common="none"), None),
    ("no-baseline", "basis", common.setting(basis, baseline="off"), None),
]
