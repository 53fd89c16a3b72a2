"""Cramer-Rao bounds, with linear constraints eliminated exactly."""

import re

import numpy as np
from twins import common

TERM = re.compile(r"([+-]?)(?:([\d.]+)\*)?(phi|f|d|a)(\d+)(?:/([\d.]+))?")


def equation(text, count):
    row = np.zeros(count)
    for side, terms in zip((1, -1), text.replace(" ", "").split("="), strict=True):
        for sign, factor, name, line, divisor in TERM.findall(terms):
            place = 4 * (int(line) - 1) + ("f", "d", "a", "phi").index(name)
            row[place] += side * float(sign + (factor or "1")) / float(divisor or 1)
    return row


def free_directions(constraint, count):
    """Each equation removes one column, so that parameters of different units are never mixed."""
    free = np.eye(count)
    for text in filter(str.strip, constraint.split(";")):
        row = equation(text, count) @ free
        pivot = abs(row).argmax()
        if row[pivot] != 0:
            free = np.delete(free - np.outer(free[:, pivot], row / row[pivot]), pivot, axis=1)
    return free


def bound(request):
    options, table = request["options"], request["lines"]
    free = free_directions(options.get("constraint", ""), 4 * len(table))
    t = common.times(request, options["points"])
    return {"lines": [{"sd": sd} for sd in common.bounds(table, t, options["sigma"], free)]}


def pseudo_inverse(request):
    """Of the Jacobian as it stands, in whatever units the data have."""
    options = request["options"]
    j = common.jacobian(request["lines"], common.times(request, options["points"]))
    sd = options["sigma"] * np.linalg.norm(np.linalg.pinv(j), axis=1).reshape(-1, 4)
    return {"lines": [{"sd": dict(zip(common.PARAMETERS, row, strict=True))} for row in sd]}


METHODS = {"bound": bound}
FAULTS = [
    ("complex-sigma", "bound", common.with_complex_sigma(bound), "bound-factor"),
    ("pseudo-inverse", "bound", pseudo_inverse, "scale"),
    ("no-constraints", "bound", common.setting(bound, constraint=""), None),
]
