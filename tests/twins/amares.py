"""AMARES, and Lothgren's fit with its search on a plain grid."""

import functools

import numpy as np
from twins import common, tied


def amares(request, **faults):
    return tied.fit(request, tied.read_table(request), **faults)[0]


def lothgren(request, reach=0.5):
    table = tied.read_table(request)
    f, d, _, phi, _ = (table.base + table.ties @ table.start).reshape(-1, 5).T
    c = common.samples(request)
    t = common.times(request, len(c))[:, None]
    columns = np.exp(1j * phi + (2j * np.pi * f - d) * t)
    shifts = np.linspace(-reach, reach, 8 * len(c)) / request["dwell_s"]
    b = columns.conj().T @ (c[:, None] * np.exp(-2j * np.pi * shifts * t))
    solved = np.linalg.solve((columns.conj().T @ columns).real, b)
    squares = (b * solved).sum(axis=0)
    best = np.argmax((b.conj() * solved).sum(axis=0).real + abs(squares))
    phase = np.angle(squares[best]) / 2
    phase += np.pi * ((solved[:, best] * np.exp(-1j * phase)).real.sum() < 0)
    free, cells = (-np.inf, np.inf), []
    for k in range(len(f)):
        cells += [
            (0, 1, f[k] - f[0], None) if k else (f[0] + shifts[best], *free),
            (d[k],) * 3,
            ((solved[k, best] * np.exp(-1j * phase)).real / abs(c).max(), *free),
            (3, 1, phi[k] - phi[0], None) if k else (phi[0] + phase, *free),
            (0, 0, 0),
        ]
    answer, x, sd = tied.fit(request, tied.table_of(table.names, cells))
    found = {"shift_hz": x[0] - f[0], "phase_rad": np.angle(np.exp(1j * (x[2] - phi[0])))}
    return answer | {"common": [found | {"sd": {"shift_hz": sd[0], "phase_rad": sd[2]}}]}


def with_table(change):
    return common.with_request(amares, lambda request: {"prior": change(request["prior"])})


METHODS = {"amares": amares, "lothgren": lothgren}
FAULTS = [
    ("white-behind-the-filter", "amares", functools.partial(amares, coloured=False), None),
    ("no-covariances", "amares", functools.partial(amares, covariances=False), None),
    ("bounds-ignored", "amares", with_table(lambda text: text.split("Bounds")[0]), None),
    ("nothing-shared", "amares", common.setting(amares, shared="none"), None),
    ("begin-time", "amares", common.without_begin_time(amares), None),
    ("near-search", "lothgren", functools.partial(lothgren, reach=0.05), None),
]
