"""HTLSPK and KNOB as Laudadio (2005) writes them: full projectors, and the L x L eigenproblem."""

import csv
import dataclasses
import re

import numpy as np
import scipy.linalg
from twins import common
from twins.hsvd import shift_poles
from twins.htls import total_shift_poles

TIE = re.compile(r"(?:([\d.]+)\*)?([A-Za-z]\w*)(?:/([\d.]+))?(?:([+-][\d.]+)(Hz)?)?")


@dataclasses.dataclass
class Value:
    """`scale * root + offset`, in the table's units."""

    root: str
    initial: float
    fixed: bool = False
    scale: float = 1.0
    offset: float = 0.0


def read_table(request):
    """As much of the layout as the vectors use: {row: {line: Value}}, with frequencies in Hz."""
    header, *rows = csv.reader(request["prior"].splitlines())
    names, cells = header[1:], {"Initial Values": {}, "Bounds": {}}
    section = cells["Initial Values"]
    for label, *row in rows:
        if label in cells:
            section = cells[label]
        else:
            section[label] = {name: cell for name, cell in zip(names, row, strict=False) if cell}

    def value(label, name):
        if name in cells["Bounds"].get(label, {}):
            return Value(name, float(cells["Bounds"][label][name]), True)
        cell = cells["Initial Values"].get(label, {}).get(name, "0")
        if not (tie := TIE.fullmatch(cell)):
            return Value(name, float(cell))
        of, ratio = value(label, tie[2]), float(tie[1] or 1) / float(tie[3] or 1)
        step = float(tie[4] or 0) / (request["frequency_mhz"] if tie[5] else 1)
        return Value(
            of.root, ratio * of.initial + step, of.fixed, ratio * of.scale, ratio * of.offset + step
        )

    labels = ("chemicalshift", *common.PARAMETERS)
    shifts, *table = ({name: value(label, name) for name in names} for label in labels)
    if "chemicalshift" in cells["Initial Values"]:
        for shift in shifts.values():
            shift.initial = (request["centre_ppm"] - shift.initial) * request["frequency_mhz"]
            shift.offset *= -request["frequency_mhz"]
        table[0] = shifts
    return table


class Fit:
    knob = False
    shift = staticmethod(total_shift_poles)

    def __init__(self, request):
        self.request, self.options, self.dt = request, request["options"], request["dwell_s"]
        self.c = common.samples(request)
        self.t = common.times(request, len(self.c))
        self.h = common.hankel(self.c, self.options["rows"])
        self.f, self.d, self.a, self.phi = read_table(request)

    def dominant(self, matrix, rank):
        u, s, _ = np.linalg.svd(matrix, full_matrices=False)
        return u[:, : min(rank, (s > self.options["rcond"] * np.linalg.norm(self.h)).sum())]

    def complement(self, poles):
        powers = np.vander(list(poles), self.h.shape[1], increasing=True).T
        return np.linalg.qr(powers, mode="complete")[0][:, len(poles) :].conj()

    def without(self, poles, rank):
        return self.dominant(self.h @ self.complement(poles) if len(poles) else self.h, rank)

    def poles(self, u):
        return self.shift(u) if u.shape[1] else np.array([])

    def hertz(self, z):
        return np.angle(z) / (2 * np.pi * self.dt)

    def turn(self, f):
        return np.exp(2j * np.pi * f * self.dt)

    def match(self, names, z):
        pairs = [
            (abs(self.hertz(x) - self.f[n].initial), n, k) for n in names for k, x in enumerate(z)
        ]
        found = {}
        for _, name, k in sorted(pairs):
            if name not in found and k not in found.values():
                found[name] = k
        return found

    def real_pole(self, name, order):
        turned = self.c * np.exp(
            -1j * (2 * np.pi * self.f[name].initial * self.t + self.phi[name].initial)
        )
        real, imaginary = (common.hankel(x, len(self.h)) for x in (turned.real, turned.imag))
        others = self.dominant(imaginary, 2 * order - 2)
        return self.shift(np.linalg.svd(real - others @ others.T @ real)[2][:1].T)[0]

    def classes(self, names):
        groups, classes = {}, {}
        for name in sorted(names, key=lambda name: self.f[name].initial):
            groups.setdefault((self.f[name].root, self.d[name].root), []).append(name)
        for lines in groups.values():
            if len(lines) > 1:
                splitting = round(self.f[lines[1]].offset - self.f[lines[0]].offset, 9)
                classes.setdefault((splitting, self.knob and len(lines)), []).append(lines)
        return [(splitting, multiplets) for (splitting, _), multiplets in classes.items()]

    def down(self, splitting):
        return np.diag(self.turn(-splitting * np.arange(len(self.h))))

    def lower_lines(self, u, known, splitting, multiplets):
        del known
        lower = [name for lines in multiplets for name in lines[:-1]]
        kept = len(lower) + (2 if self.options["intersection"] == "s+2" else 0)
        return lower, u @ np.linalg.svd(u.conj().T @ self.down(splitting) @ u)[0][:, :kept]

    def place_multiplets(self, u, known, splitting, multiplets):
        lower, basis = self.lower_lines(u, known, splitting, multiplets)
        z = self.shift(basis)
        found = self.match(lower, z)
        for lines in multiplets:
            moved = [
                z[found[n]] / self.turn(i * splitting) for i, n in enumerate(lines) if n in found
            ]
            lowest = np.exp(np.log(moved).mean())
            yield from ((name, lowest * self.turn(i * splitting)) for i, name in enumerate(lines))

    def group(self, name):
        return (self.a[name].root, self.phi[name].root) if self.knob else name

    def amplitudes(self, names, z):
        columns = {}
        for k, name in enumerate(names):
            weight, key, real = 1, k, False
            if name:
                phi, key, real = self.phi[name], self.group(name), self.phi[name].fixed
                weight = self.a[name].scale * np.exp(1j * (phi.initial if real else phi.offset))
            for unit in (1,) if real else (1, 1j):
                column = columns.setdefault((key, unit), np.zeros(len(z), complex))
                column[k] = unit * weight * z[k] ** (self.t[0] / self.dt)
        ties = np.transpose(list(columns.values()))
        basis = np.vander(z, len(self.c), increasing=True).T @ ties
        stacked = np.vstack([basis.real, basis.imag])
        x = scipy.linalg.lstsq(stacked, np.r_[self.c.real, self.c.imag])[0]
        return ties @ x, np.linalg.norm(self.c - basis @ x)

    def run(self):
        fixed = [name for name, f in self.f.items() if f.fixed]
        placed = {
            name: self.turn(self.f[name].initial) * np.exp(-self.d[name].initial * self.dt)
            for name in fixed
            if self.d[name].fixed
        }
        known = list(placed.values())
        u = self.without(known, self.options["order"] - len(known))
        order = len(known) + u.shape[1]
        for name in fixed:
            if name not in placed and self.phi[name].fixed:
                placed[name] = self.real_pole(name, order) * self.turn(self.f[name].initial)
        for splitting, multiplets in self.classes(self.f.keys() - placed.keys()):
            placed.update(self.place_multiplets(u, known, splitting, multiplets))
        free = self.poles(self.without(placed.values(), order - len(placed)))
        named = {k: name for name, k in self.match(self.f.keys() - placed.keys(), free).items()}
        names = [*placed, *(named.get(k, "") for k in range(len(free)))]
        z = np.array([*placed.values(), *free])
        g, residual = self.amplitudes(names, z)
        lines = common.lines(self.request, z, g)
        lines = [line | {"name": name} for line, name in zip(lines, names, strict=True)]
        return {"lines": lines, "rank": len(z), "residual_norm": residual}


class Knob(Fit):
    knob = True

    def lower_lines(self, u, known, splitting, multiplets):
        m, q, z = len(multiplets[0]), len(multiplets), self.shift(u)
        reach, f = self.options.get("window_hz", 1.5 * splitting), self.hertz(z)
        inside = np.zeros(len(z), bool)
        for lines in multiplets:
            inside |= (f > self.f[lines[0]].initial - reach) & (
                f < self.f[lines[-1]].initial + reach
            )
        u = self.without([*known, *z[~inside]], max(inside.sum(), m * q))
        noise = np.eye(len(u)) - u @ u.conj().T
        gamma = sum(self.down(j * splitting) @ noise @ self.down(-j * splitting) for j in range(m))
        return [lines[0] for lines in multiplets], np.linalg.eigh(gamma)[1][:, :q]


def twin(base, **changes):
    return lambda request: type("Twin", (base,), changes)(request).run()


def at_first_sample(self, names, z):
    self.t = self.t - self.t[0]
    return Fit.amplitudes(self, names, z)


METHODS = {
    "htlspk": twin(Fit),
    "knob-svd": twin(Knob, shift=staticmethod(shift_poles)),
    "knob-tls": twin(Knob),
}
FAULTS = [
    (
        "no-conjugate",
        "htlspk",
        twin(Fit, complement=lambda s, z: Fit.complement(s, z).conj()),
        None,
    ),
    ("shift-upwards", "htlspk", twin(Fit, down=lambda s, f: Fit.down(s, -f)), None),
    ("least-squares", "htlspk", twin(Fit, shift=staticmethod(shift_poles)), None),
    ("always-s+2", "htlspk", common.setting(twin(Fit), intersection="s+2"), None),
    ("total-least-squares", "knob-svd", twin(Knob), None),
    ("no-ratios", "knob-tls", twin(Knob, group=lambda s, name: name), None),
    ("ratios-at-first-sample", "knob-tls", twin(Knob, amplitudes=at_first_sample), None),
    ("fixed-window", "knob-tls", common.setting(twin(Knob), window_hz=37.5), None),
]
