"""Studies of coils and of surfaces, against the same trials made with synth and NumPy."""

import csv
import json

import numpy as np
import pytest
from studies import LINES, PLAN, Summary, write_plan, write_table

GAINS, DEGREES, NOISE = np.array([0.5, 2, 1]), np.array([30, -100, 0]), np.array([1, 2, 4])
G = GAINS * np.exp(1j * np.radians(DEGREES))
WEIGHTS = G / NOISE**2 / np.sum(np.abs(G / NOISE) ** 2)
COILS = {"coil_gains": GAINS, "coil_phases_deg": DEGREES, "coil_noise": NOISE}
SIGNAL = PLAN["signal"] | {key: values.tolist() for key, values in COILS.items()}
GRID = {"filter_length": 8, "snapshots": 50, "damping": "0:200:11", "frequency": "-200:200:11"}
CELL = 2 * 11 + 2  # of the first line
TRIAL = 1


def flags(options):
    return [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]


def surface(**keys):
    return {"method": "surface-capon"} | keys | {"options": GRID | keys.get("options", {})}


def hsvd(**keys):
    return {"method": "hsvd", "options": {"order": 2}} | keys


METHODS = {
    "first": hsvd(),
    "third": hsvd(coil=2, knows_sigma=True),
    "combined": hsvd(combine_coils=True),
    "summed": hsvd(combine_coils={"gains": "sum"}),
    "known": hsvd(knows_coils=True),
    "one surface": surface(coil=1),
    "stacked": surface(options={"coil_mode": "stacked"}),
    "summed surface": surface(options={"gains": "sum"}),
    "known signal": surface(knows_coils=True),
    "known spectrum": surface(knows_coils=True, options={"coil_mode": "spectrum"}),
}
CHANGES = {
    "signal": SIGNAL,
    "methods": [method | {"label": label} for label, method in METHODS.items()],
    "sweep": {"points": 64, "sigma": 0.05},
    "measure": ["accuracy", "surface"],
    "watch": [f"amplitude[{2 * CELL}]", f"amplitude[{2 * CELL + 1}]", "sigma"],
    "trials": 3,
    "keep_trials": True,
}


class Trial:
    """One trial as the study saw it, and its coils as synth makes them."""

    def __init__(self, truepole, folder):
        self.truepole, self.folder = truepole, folder
        truepole("study", write_plan(folder, **CHANGES), "-o", folder, "--threads", 1)
        with open(folder / "trials.csv") as file:
            self.rows = [row for row in csv.DictReader(file) if row["trial"] == str(TRIAL)]
        lists = {key: ",".join(map(str, values)) for key, values in COILS.items()}
        noise = {
            "dwell": 0.001,
            "mhz": 100,
            "points": 64,
            "sigma": 0.05,
            "seed": 7,
            "stream": TRIAL,
        }
        self.file = folder / "coils.nii.gz"
        for file in self.file, folder / "coils.npy":
            truepole(
                "synth", write_table(folder), *flags(noise | lists), "--nucleus=1H", "-o", file
            )
        self.coils = np.load(folder / "coils.npy").reshape(3, 64)

    def __call__(self, method, subject, quantity, line=""):
        wanted = {"method": method, "subject": subject, "quantity": quantity, "line": str(line)}
        (row,) = (row for row in self.rows if wanted.items() <= row.items())
        return float(row["value"])

    def run(self, command, samples, options):
        np.save(self.folder / "one.npy", samples)
        return self.truepole.json(command, self.folder / "one.npy", "--dwell", 0.001, *options)

    def surface(self, samples):
        return np.array(self.run("surface", samples, flags(GRID))["amplitude"]) @ [1, 1j]

    def combined(self, rule):
        out = self.folder / "sum.npy"
        self.truepole("process", self.file, "--combine-coils", "--gains", rule, "-o", out)
        return np.load(out).ravel()


@pytest.fixture(scope="module")
def trial(truepole, tmp_path_factory):
    return Trial(truepole, tmp_path_factory.mktemp("coils"))


def test_a_method_of_one_signal_gets_a_coil_or_their_sum_in_the_true_scale(trial):
    for label, samples in {
        "first": trial.coils[0] / G[0],
        "third": trial.coils[2] / G[2],
        "combined": trial.combined("strongest") / G[1],
        "summed": trial.combined("sum") / G.sum(),
        "known": WEIGHTS.conj() @ trial.coils,
    }.items():
        line = trial.run("fit", samples, ["--method", "hsvd", "--order", 2])["lines"][0]
        for p, key in (2, "amplitude"), (3, "phase_rad"):
            wanted = pytest.approx(line[key] - LINES[0][p], abs=1e-6)
            assert trial(label, key, "error", line=1) == wanted, label


def test_a_surface_gets_all_coils(trial):
    stacked = trial.truepole.json("surface", trial.file, *flags(GRID), "--coil-mode", "stacked")
    for label, wanted in {
        "one surface": trial.surface(trial.coils[1]) / G[1],
        "stacked": np.array(stacked["amplitude"]) @ [1, 1j] / G[1],
        "summed surface": trial.surface(trial.combined("sum")) / G.sum(),
        "known signal": trial.surface(WEIGHTS.conj() @ trial.coils),
        "known spectrum": np.tensordot(WEIGHTS.conj(), list(map(trial.surface, trial.coils)), 1),
    }.items():
        got = complex(*(trial(label, key, "mean") for key in CHANGES["watch"][:2]))
        assert got == pytest.approx(wanted.flat[CELL], abs=1e-5), label


def test_the_bound_and_a_known_sigma_are_those_of_the_coils_used(trial):
    given = [write_table(trial.folder), "--dwell", 0.001, "--points", 64, "--sigma", 0.05]
    plain = trial.truepole.json("bound", *given)["lines"][0]["sd"]["amplitude"]
    summary = Summary(trial.folder)
    best = 1 / np.linalg.norm(G / NOISE)
    for label, factor in {"first": 2, "third": 4, "combined": best, "known": best}.items():
        sd = summary("bound_sd", "amplitude", line=1, method=label)
        assert sd == pytest.approx(factor * plain, 1e-5)
    assert trial("third", "sigma", "mean") == pytest.approx(0.2)


def test_heights_and_widths_are_those_of_the_surface(trial):
    values = trial.surface(WEIGHTS.conj() @ trial.coils)
    errors = []
    for k, (row, column) in enumerate([(2, 2), (3, 10)]):
        ratio = values[row, column] / (LINES[k][2] * np.exp(1j * LINES[k][3]))
        heights = np.abs(values[:, column])
        errors.append(abs(ratio - 1))
        for quantity, wanted in {
            "relative_height": abs(ratio),
            "relative_error": errors[-1],
            "half_height_rows": np.sum(heights >= heights.max() / 2),
        }.items():
            assert trial("known signal", "surface", quantity, k + 1) == pytest.approx(wanted)
    assert trial("known signal", "surface", "relative_error") == pytest.approx(max(errors))


def test_threads_change_no_byte(trial, tmp_path):
    trial.truepole("study", trial.folder / "plan.json", "-o", tmp_path, "--threads", 3)
    for name in "summary.csv", "trials.csv":
        assert (tmp_path / name).read_bytes() == (trial.folder / name).read_bytes()


def test_a_recording_gets_coils_in_either_branch(trial, tmp_path):
    lines = [write_table(tmp_path), "--dwell", 0.001, "--points", 64]
    trial.truepole("synth", *lines, "-o", tmp_path / "scan.txt")
    signal = {key: SIGNAL[key] for key in COILS} | {"file": "scan.txt"}
    changes = {"signal": signal, "sweep": CHANGES["sweep"], "trials": 3}
    plan = write_plan(tmp_path, methods=[hsvd(combine_coils=True)], **changes)
    wanted = Summary(trial.folder)("rmse", "amplitude", line=1, method="combined")
    for branch in ["--branch", "fast"], ["--digits", 17]:
        trial.truepole("study", plan, "-o", tmp_path / "out", "--restart", *branch)
        assert Summary(tmp_path / "out")("rmse", "amplitude", line=1) == pytest.approx(wanted, 1e-5)


def test_time_is_that_of_the_method(truepole, tmp_path):
    sweep = {"points": 256, "sigma": 0.05, "order": [2, 100]}
    plan = write_plan(tmp_path, sweep=sweep, measure="time", trials=2)
    assert "CPU seconds" in truepole("study", plan, "-o", tmp_path).stdout
    quick, slow = (Summary(tmp_path)("cpu_seconds", order=order) for order in sweep["order"])
    assert 0 < 2 * quick < slow


def test_the_built_in_study_shows_that_only_signal_averaging_finds_more(truepole, tmp_path):
    plan = json.loads(truepole("study", "--example", "capon-coils").stdout)
    plan |= {"experiments": plan["experiments"][0], "methods": plan["methods"][:3], "trials": 4}
    plan["experiments"]["sweep"]["sigma"].pop()
    printed = truepole("study", "-", "-o", tmp_path, input=json.dumps(plan)).stdout
    assert "missed_percent" in printed
    assert "success" not in printed
    missed, false = (
        {
            name: Summary(tmp_path)("mean", key, method=name)
            for name in ("single", "signal", "spectrum")
        }
        for key in ("merit.missed_percent", "merit.false_percent")
    )
    assert missed["signal"] < min(missed["single"], missed["spectrum"])
    assert 3 * max(false["signal"], false["spectrum"]) < false["single"]


@pytest.mark.parametrize(
    ("coils", "changes", "complaint"),
    [
        ({"coils": 0}, {}, "signal.coils: expected a whole number from 1"),
        ({"coils": 3, "coil_noise": [1, 2]}, {}, "coil_noise: expected a number for each of the 3"),
        ({"coil_gains": []}, {}, "coil_gains: expected a number for each of 1 to"),
        ({"coil_gains": [1, -1]}, {}, "signal.coil_gains[1]: expected 0 or a number from"),
        ({"coil_gains": [0, 0]}, {}, "all gains are 0"),
        ({"coil_gains": [0, 1]}, {}, "methods[0]: coil 0 has no gain"),
        ({"coil_noise": [1, 0]}, {}, "signal.coil_noise[1]: expected a number from"),
        ({"coil_phases_deg": [0, "x"]}, {}, "signal.coil_phases_deg[1]: expected a number"),
        ({"coil_phases_deg": [0, 180]}, hsvd(combine_coils={"gains": "sum"}), "coils cancel"),
        ({}, hsvd(combine_coils=True), "combine_coils: the signal has no coils"),
        (
            {},
            surface(options={"coil_mode": "stacked"}),
            "options.coil_mode: the signal has no coils",
        ),
        ({"coils": 2}, hsvd(coil=2), "coil: expected a whole number from 0 to 1"),
        ({"coils": 2}, hsvd(coil=1, combine_coils=True), "combine_coils: this is for all coils"),
        ({"coils": 2}, hsvd(combine_coils="sum"), "combine_coils: expected true, false or"),
        ({"coils": 2}, hsvd(combine_coils={"gain": 1}), "combine_coils.gain: there is no such"),
        ({"coils": 2}, hsvd(combine_coils={"noise_start": 64}), "leaves none of the 64"),
        ({"coils": 2}, hsvd(combine_coils=True, options={"order": 40}), "order"),
        ({"coils": 2}, surface(coil=0, options={"gains": "sum"}), "is given one signal"),
        ({"coils": 2}, surface(knows_coils=True, options={"gains": "sum"}), "nothing to estimate"),
        ({"coils": 2}, surface(knows_coils=True, options={"snapshots": 58}), "of at most 65"),
        ({"coils": 2}, {"method": "surface-apes", "knows_coils": True}, "needs the options"),
        (
            {"coils": 2},
            surface(knows_coils=True) | {"options": {"snapshots": 9, "filter_length": 8}},
            "frequency or ppm",
        ),
        ({"coils": 8}, surface(options={"coil_mode": "stacked"}), "more than the 50 snapshots"),
        ({"coils": 2}, {"sweep": {"points": 64, "bits": 24}}, "sweep.bits: the samples of coils"),
        ({"coils": 1024}, {"sweep": {"points": 20000}}, "over the limit"),
        ({}, {"measure": "surface"}, "measure: no method makes a surface"),
    ],
)
def test_a_mistake_is_named_before_any_work(truepole, tmp_path, coils, changes, complaint):
    changes = {"methods": [changes]} if "method" in changes else changes
    plan = {"signal": PLAN["signal"] | coils, "sweep": CHANGES["sweep"]} | changes
    status = 3 if "snapshots" in complaint else 2
    assert (
        complaint
        in truepole("study", write_plan(tmp_path, **plan), "--check", status=status).stderr
    )
