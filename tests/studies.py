"""A small plan, and a reader of summaries."""

import csv
import json

from conftest import HEADER

LINES = [[-120, 40, 1, 0.3], [200, 60, 0.8, -1]]
PLAN = {
    "signal": {"lines": LINES, "dwell_s": 0.001},
    "methods": ["pade-plus"],
    "sweep": {"points": 64, "sigma": 0.05, "order": 16},
    "trials": 12,
    "seed": 7,
}


def write_plan(folder, **changes):
    path = folder / "plan.json"
    path.write_text(json.dumps(PLAN | changes))
    return path


def write_table(folder):
    table = folder / "lines.csv"
    table.write_text(HEADER + "".join(",".join(map(str, line)) + "\n" for line in LINES))
    return table


class Summary:
    """Called with a statistic and whatever else singles out its row, it gives the value."""

    def __init__(self, folder):
        self.folder = folder
        with open(folder / "summary.csv") as file:
            self.rows = list(csv.DictReader(file))

    def row(self, statistic, subject="", line="", **cell):
        wanted = dict(cell, statistic=statistic, subject=subject, line=line)
        (row,) = (r for r in self.rows if all(same(r[key], x) for key, x in wanted.items()))
        return row

    def __call__(self, *names, **cell):
        return float(self.row(*names, **cell)["value"])

    def interval(self, *names, **cell):
        row = self.row(*names, **cell)
        return float(row["low"]), float(row["high"])


def same(text, wanted):
    return float(text or "nan") == wanted if isinstance(wanted, float) else text == str(wanted)
