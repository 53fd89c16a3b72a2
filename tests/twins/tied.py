"""What the twins of AMARES and of basis fitting share: SciPy's least squares on a dense model.

The parameters are an array of signal x line x (f, d, a, phi, g), equal to `base + ties @ x`.
"""

import csv
import dataclasses
import re

import numpy as np
import scipy.optimize
from twins import common

WORDS = ("frequency", "linewidth", "amplitude", "phase", "g")


@dataclasses.dataclass
class Table:
    """Parameters are `base + ties @ x`, and `kinds` says which of the five each variable is."""

    names: list
    base: np.ndarray
    ties: np.ndarray
    kinds: list
    start: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


def table_of(names, cells):
    """A cell is (start, lower, upper), or (parent, ratio, offset, None) with an earlier parent."""
    base, ties, free = np.zeros(len(cells)), np.zeros((len(cells), len(cells))), []
    for i, cell in enumerate(cells):
        if len(cell) == 4:
            parent, ratio, offset, _ = cell
            base[i], ties[i] = ratio * base[parent] + offset, ratio * ties[parent]
        elif cell[1] == cell[2]:
            base[i] = cell[1]
        else:
            ties[i, i] = 1
            free.append(i)
    limits = np.transpose([cells[i] for i in free])
    return Table(names, base, ties[:, free], [i % 5 for i in free], *limits)


def read_table(request):
    """The little of the layout that the vectors use."""
    header, *rows = csv.reader(request["prior"].splitlines())
    names, mhz = header[1:], request.get("frequency_mhz", 1)
    in_ppm = "chemicalshift" in request["prior"]
    units = {
        "frequency_hz": (0, 1, 0),
        "chemicalshift": (0, -mhz, request.get("centre_ppm", 0) * mhz),
        "damping_per_s": (1, 1, 0),
        "linewidth": (1, np.pi, 0),
        "amplitude": (2, 1, 0),
        "phase_rad": (3, 1, 0),
        "phase": (3, np.pi / (-180 if in_ppm else 180), 0),
        "g": (4, 1, 0),
    }
    anywhere = (-np.inf, np.inf)
    cells = [(0, *anywhere), (10, *anywhere), (1, *anywhere), (0, *anywhere), (0, 0, 0)] * len(
        names
    )
    bounds = False
    for label, *texts in rows:
        bounds |= label == "Bounds"
        for k, text in enumerate(texts):
            if not text:
                continue
            p, unit, origin = units[label]
            tie = re.fullmatch(r"([A-Z]\w*)(?:/(\d+))?([-+][\d.]+)?(Hz)?", text)
            if tie:
                offset = float(tie[3] or 0) * (np.sign(unit) if tie[4] else unit)
                cells[5 * k + p] = (5 * names.index(tie[1]) + p, 1 / int(tie[2] or 1), offset, None)
                continue
            numbers = [origin + unit * float(part) for part in text.strip("()").split(",")]
            if bounds:
                cells[5 * k + p] = (cells[5 * k + p][0], min(numbers), max(numbers))
            elif p == 4:
                cells[5 * k + p] = (numbers[0], *((0, 1) if 0 < numbers[0] < 1 else numbers * 2))
            else:
                cells[5 * k + p] = (numbers[0], *anywhere)
    return table_of(names, cells)


def as_series(table, count, shared):
    own = [j for j, kind in enumerate(table.kinds) if WORDS[kind] not in shared]
    source = list(range(len(table.kinds))) + own * (count - 1)
    ties = np.zeros((count, len(table.base), len(source)))
    for s in range(count):
        columns = np.arange(len(table.kinds))
        if s:
            columns[own] = len(table.kinds) + (s - 1) * len(own) + np.arange(len(own))
        ties[s][:, columns] = table.ties
    limits = (values[source] for values in (table.start, table.lower, table.upper))
    kinds = [table.kinds[j] for j in source]
    return Table(table.names, np.tile(table.base, count), np.vstack(ties), kinds, *limits)


def filter_matrix(request, points):
    options = request["options"]
    if "filter_hz" not in options:
        return np.eye(points)
    taps = options["filter_length"]
    low, high = (float(end) * request["dwell_s"] for end in options["filter_hz"].split(":"))
    step = (high - low) / taps
    waves = np.exp(2j * np.pi * np.outer(low + (np.arange(taps) + 0.5) * step, np.arange(taps)))
    system = np.vstack([10 ** (options["filter_db"] / 20) * np.sqrt(step) * waves, np.eye(taps)])
    h = np.append(1, -np.linalg.lstsq(system[:, 1:], system[:, 0], rcond=None)[0])
    matrix = sum(tap * np.eye(points - taps + 1, points, j) for j, tap in enumerate(h))
    return matrix / np.linalg.norm(h)


def baseline_weights(request, rows, power=4):
    if request["options"]["baseline"] == "off":
        return np.ones(rows)
    penalty = (np.arange(rows) * request["dwell_s"] * request["options"]["baseline_hz"]) ** power
    return np.sqrt(penalty / (1 + penalty))


def real(z):
    return np.concatenate([z.real, z.imag])


def minimise(residual, jacobian, table):
    """SciPy finds the valley and the active bounds, and Gauss-Newton steps find the last digits."""
    found = scipy.optimize.least_squares(
        residual,
        table.start,
        jacobian,
        (table.lower, table.upper),
        x_scale="jac",
        xtol=1e-13,
        ftol=1e-13,
        gtol=None,
    )
    near = 1e-7 * (1 + abs(found.x))
    at_lower, at_upper = found.x - table.lower < near, table.upper - found.x < near
    x, free = (
        np.select([at_lower, at_upper], [table.lower, table.upper], found.x),
        ~(at_lower | at_upper),
    )
    for _ in range(30):
        J = jacobian(x)[:, free]
        norms = np.linalg.norm(J, axis=0)
        x[free] -= np.linalg.lstsq(J / norms, residual(x), rcond=None)[0] / norms
    return x


def sums_of(request, names, amplitudes, gradients, spread):
    stems = [name if "basis" in request else name.rstrip("0123456789") for name in names]
    groups = {stem: np.equal(stems, stem) * 1.0 for stem in stems}
    if text := request["options"].get("sum"):
        groups[text.split("=")[0]] = sum(groups[part] for part in text.split("=")[-1].split("+"))
    for name, weights in groups.items():
        total, gradient = weights @ amplitudes, weights @ gradients
        row = {"name": name, "amplitude": total, "sd": {"amplitude": spread(gradient)}}
        if divisor := request["options"].get("ratio_to"):
            below = groups[divisor] @ amplitudes
            row["ratio"] = total / below
            change = gradient - row["ratio"] * (groups[divisor] @ gradients)
            row["sd"]["ratio"] = spread(change / below)
        yield row


def fit(request, table, *, power=4, coloured=True, covariances=True):
    """The answer, and the variables with their bounds. The keywords allow faults."""
    data = common.signals(request)
    (count, points), lines = data.shape, len(table.names)
    basis = np.array([common.complex_array(c) for c in request.get("basis", [])] or [1])
    table = as_series(
        table, count, request["options"].get("shared", "frequency linewidth phase g").split()
    )
    scale = 2.0 ** np.round(np.log2(abs(data).max()))
    t, F = common.times(request, points), filter_matrix(request, points)
    W = np.kron(np.eye(count), baseline_weights(request, len(F), power)[:, None] * F)
    ties = table.ties.reshape(count, lines, 5, -1)

    def parts(x):
        f, d, a, phi, g = (
            (table.base + table.ties @ x).reshape(count, lines, 5).transpose(2, 0, 1)[..., None]
        )
        e = basis * np.exp(1j * phi + (2j * np.pi * f - d * (1 - g + g * t)) * t)
        by = [
            2j * np.pi * t * a * e,
            -(1 - g + g * t) * t * a * e,
            e,
            1j * a * e,
            d * t * (1 - t) * a * e,
        ]
        return (a * e).sum(axis=1), np.einsum("pskn,skpj->snj", by, ties).reshape(
            count * points, -1
        )

    def residual(x):
        return real(W @ (parts(x)[0] - data / scale).ravel())

    x = minimise(residual, lambda x: real(W @ parts(x)[1]), table)
    norm, J = np.linalg.norm(residual(x)), W @ parts(x)[1]
    sigma = norm / np.sqrt(2 * np.linalg.norm(W) ** 2 - len(x))
    norms = np.linalg.norm(J, axis=0)
    root = np.linalg.inv(np.linalg.qr(real(J) / norms, mode="r")) / norms[:, None]
    if coloured:
        root = root @ (real(np.kron(np.eye(count), F).conj().T @ J) @ root).T
    if not covariances:
        root = np.diag(np.linalg.norm(root, axis=1))

    def spread(gradient):
        return sigma * np.linalg.norm(gradient @ root)

    units = np.array([1, 1, scale, 1, 1])
    values = (table.base + table.ties @ x).reshape(count, lines, 5) * units
    keys = (*common.PARAMETERS, "g")
    answer = {"lines": [], "sums": [], "sigma": sigma * scale, "residual_norm": norm * scale}
    for s in range(count):
        for k, name in enumerate(table.names):
            sd = dict(zip(keys, units * [spread(row) for row in ties[s, k]], strict=True))
            answer["lines"].append(dict(zip(keys, values[s, k], strict=True), name=name, sd=sd))
        rows = sums_of(request, table.names, values[s, :, 2], scale * ties[s, :, 2], spread)
        answer["sums"] += [row | {"signal": s} for row in rows]
    return answer, x, [spread(row) for row in np.eye(len(x))]
