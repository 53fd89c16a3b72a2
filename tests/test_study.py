"""The statistics of a study against NumPy and SciPy, and the mistakes of plans."""

import csv
import json
import math

import numpy as np
import pytest
from conftest import KEYS
from scipy import stats
from studies import LINES, PLAN, Summary, write_plan, write_table


@pytest.fixture
def study(truepole, tmp_path):
    def run(*flags, **changes):
        plan = write_plan(tmp_path, **changes)
        truepole("study", plan, "-o", tmp_path / "out", "--restart", *flags)
        return Summary(tmp_path / "out")

    return run


def pole(frequency_hz, damping_per_s):
    return np.exp((-damping_per_s + 2j * np.pi * frequency_hz) * 0.001)


@pytest.fixture(scope="module")
def by_hand(truepole, tmp_path_factory):
    """A study, and the same trials made with synth and fit."""
    folder = tmp_path_factory.mktemp("by-hand")
    truepole("study", write_plan(folder), "-o", folder, "--keep-trials")
    given = [write_table(folder), "--dwell", 0.001, "--points", 64, "--sigma", 0.05]
    files = [folder / f"{trial}.txt" for trial in range(PLAN["trials"])]
    for trial, file in enumerate(files):
        truepole("synth", *given, "--seed", 7, "--stream", trial, "-o", file)
    printed = truepole("fit", *files, "--method", "pade-plus", "--order", 16, "--json").stdout
    fits = [json.loads(line) for line in printed.splitlines()]
    return Summary(folder), fits, truepole.json("bound", *given)["lines"]


def nearest(fit, line):
    return min(fit["lines"], key=lambda found: abs(complex(*found["pole"]) - pole(*line[:2])))


@pytest.mark.parametrize("p", range(4))
def test_errors_equal_those_of_the_same_trials_by_hand(by_hand, p):
    summary, fits, bounds = by_hand
    ratios = []
    for k, line in enumerate(LINES):
        found = [nearest(fit, line) for fit in fits]
        errors = np.array([entry[KEYS[p]] - line[p] for entry in found])
        sd = bounds[k]["sd"][KEYS[p]]
        ratios.append(np.mean(errors**2) / sd**2)
        covered = np.abs(errors) <= 1.959964 * np.array([entry["sd"][KEYS[p]] for entry in found])
        for statistic, value in {
            "bias": errors.mean(),
            "variance": errors.var(ddof=1),
            "rmse": np.sqrt(np.mean(errors**2)),
            "bound_sd": sd,
            "bias_over_bound": errors.mean() / sd,
            "mse_over_bound": ratios[-1],
            "coverage": covered.mean(),
        }.items():
            assert summary(statistic, KEYS[p], line=k + 1) == pytest.approx(value, rel=1e-5)
        student = stats.ttest_1samp(errors, 0).confidence_interval()
        assert summary.interval("bias", KEYS[p], line=k + 1) == pytest.approx(student, rel=1e-4)
        wilson = stats.binomtest(int(covered.sum()), len(fits)).proportion_ci(method="wilson")
        assert summary.interval("coverage", KEYS[p], line=k + 1) == pytest.approx(wilson, rel=1e-5)
    assert summary("mse_over_bound", KEYS[p], line="mean") == pytest.approx(np.mean(ratios), 1e-5)


def test_spurious_roots_equal_those_by_hand(by_hand):
    summary, fits, _ = by_hand
    damped, medians, gaps, inside = 0, [], [], 0
    for fit in fits:
        true = [nearest(fit, line) for line in LINES]
        poles = np.array([complex(*entry["pole"]) for entry in fit["lines"] if entry not in true])
        zeros = np.array([complex(*zero) for zero in fit["zeros"]])
        distances = np.abs(poles[:, None] - zeros)
        damped += np.sum(np.abs(poles) < 1)
        inside += np.sum(np.abs(zeros[distances.argmin(axis=1)]) < 1)
        medians.append(np.quantile(16 * np.abs(np.log(np.abs(poles))), 0.9, method="hazen"))
        gaps.append(np.median(16 * distances.min(axis=1)))
    count = 14 * len(fits)
    assert summary("count", "spurious_poles") == 14
    assert summary("inside_circle", "spurious_poles") == pytest.approx(damped / count, 1e-5)
    assert summary("inside_circle", "spurious_zeros") == pytest.approx(inside / count, 1e-5)
    assert summary("off_circle_p90", "spurious_poles") == pytest.approx(np.mean(medians), 1e-5)
    assert summary("gap_median", "spurious_zeros") == pytest.approx(np.mean(gaps), 1e-5)
    hits = 2 * len(fits)
    assert summary("precision", "sign") == pytest.approx(hits / (hits + damped), 1e-5)
    assert summary("recall", "verdict") == summary("success") == 1


def test_trials_are_kept_on_request(by_hand):
    summary, fits, _ = by_hand
    with open(summary.folder / "trials.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["quantity"] == "error"]
    kept = [float(r["value"]) for r in rows if (r["line"], r["subject"]) == ("2", "amplitude")]
    assert kept == [nearest(fit, LINES[1])["amplitude"] - LINES[1][2] for fit in fits]


def test_a_lost_line_and_a_missing_answer_are_failures(study):
    summary = study(sweep={"points": 64, "sigma": 0.05, "order": 16, "line2.amplitude": 1e-4})
    assert (summary("success"), summary("too_few"), summary("recall", "verdict")) == (0, 1, 0.5)
    assert (summary("found", line=1), summary("found", line=2)) == (1, 0)
    constant = {"dwell_s": 1, "lines": [[0, 0, 1]]}
    summary = study(signal=constant, sweep={"points": 8, "order": 4})
    assert summary("answered") == summary("success") == 0


def test_surplus_lines_fail_only_an_exact_count(study):
    assert study(match={"poles": "all"}, trials=2)("success") == 1
    assert study(match={"poles": "all", "exact_count": True}, trials=2)("success") == 0
    assert study(match={"within_hz": 1e-6}, trials=2)("success") == 0


def test_each_decade_of_separation_costs_three_digits_and_bits_buy_them_back(truepole, tmp_path):
    truepole("study", "--example", "precision", "-o", tmp_path)
    summary = Summary(tmp_path)

    def digits(bits, separation):
        return summary("true_digits", "complex_amplitude", bits=bits, separation_hz=separation)

    assert digits(256, 1e-6) - digits(256, 1e-16) == pytest.approx(30, abs=1.5)
    assert digits(256, 1e-4) - digits(113, 1e-4) == pytest.approx(143 * math.log10(2), abs=1.5)
    assert 1 < digits("double", 0.01) < digits(53, 0.01)  # its arithmetic rounds as well
    assert digits(53, 1e-9) < 1 < digits(192, 1e-9)


def test_rounded_samples_are_those_of_that_format(study, truepole, tmp_path):
    summary = study(sweep={"points": 8, "order": 2, "bits": 24}, match={"poles": "all"})
    times = np.arange(8)
    samples = sum(a * np.exp(1j * phi) * pole(f, d) ** times for f, d, a, phi in LINES)
    np.save(tmp_path / "single.npy", samples.astype(np.complex64))
    flags = ["--dwell", 0.001, "--method", "pade-plus", "--order", 2]
    fit = truepole.json("fit", tmp_path / "single.npy", *flags)
    error = nearest(fit, LINES[0])["damping_per_s"] - LINES[0][1]
    assert summary("bias", "damping_per_s", line=1) == pytest.approx(error, rel=1e-4)


def test_digits_lost_are_those_that_verify_finds(study, truepole, tmp_path):
    summary = study(measure=["rounding"], sweep={"points": 32, "sigma": 1e-6, "order": 8}, trials=1)
    noise = ["--points", 32, "--sigma", 1e-6, "--seed", 7]
    truepole("synth", write_table(tmp_path), "--dwell", 0.001, *noise, "-o", tmp_path / "s.npy")
    flags = ["--dwell", 0.001, "--method", "pade-plus", "--order", 8]
    report = truepole.json("verify", tmp_path / "s.npy", *flags)
    assert summary("digits_lost") == pytest.approx(16 - report["digits"])


def test_a_recording_is_held_against_its_own_fit_or_a_table(study, truepole, tmp_path):
    table = write_table(tmp_path)
    truepole("synth", table, "--dwell", 0.001, "--points", 64, "-o", tmp_path / "scan.txt")
    wanted = study(signal={"table": table.name, "dwell_s": 0.001})("rmse", "amplitude", line=2)
    for signal in [{"file": "scan.txt"}, {"file": "scan.txt", "table": table.name}]:
        assert study(signal=signal)("rmse", "amplitude", line=2) == pytest.approx(wanted, 1e-5)


def test_watched_keys_and_a_known_sigma(study):
    method = {"method": "pade-plus", "knows_sigma": True}
    summary = study(methods=[method], watch=["sigma", "q[0]"], trials=2)
    assert (summary("mean", "sigma"), summary("mean", "q[0]")) == (0.05, 1)


def test_silent_gaps_are_warned_of(truepole, tmp_path):
    constant = {"dwell_s": 1, "lines": [[0, 0, 1]]}
    plan = write_plan(tmp_path, signal=constant, sweep={"points": 8, "order": [1, 4]}, watch="rnak")
    warnings = truepole("study", plan, "-o", tmp_path).stderr
    assert "watched number rnak" in warnings
    assert "in 1 of 2 cells" in warnings


def test_refinement_reaches_the_bound_from_either_start(study):
    methods = [
        {"method": "pade-plus", "options": {"order": 4}},
        {"method": "pade-plus", "options": {"order": 4}, "refine": "varpro"},
        {"method": "refine", "start_at_truth": True},
    ]
    summary = study(methods=methods, sweep={"points": 64, "sigma": 0.02}, trials=60)
    plain, refined, ideal = (
        summary("mse_over_bound", "damping_per_s", line="mean", method=label)
        for label in ["pade-plus", "pade-plus+varpro", "refine"]
    )
    assert refined == pytest.approx(ideal, 1e-3)
    assert 0.6 < ideal < 1.4 < plain


def test_a_prior_goes_to_the_methods_that_take_one(study):
    prior = ["Index,A,B", "Initial Values,,", "frequency_hz,-120,200", "damping_per_s,40,60"]
    prior += ["Bounds,,", "frequency_hz,-120,", "damping_per_s,40,"]
    summary = study(methods=["htls", "htlspk"], prior=prior, sweep=PLAN["sweep"] | {"order": 2})
    assert summary("rmse", "frequency_hz", line=1, method="htls") > 1e-3
    assert summary("rmse", "frequency_hz", line=1, method="htlspk") < 1e-9


def test_a_basis_fit_is_studied_by_watching_its_amounts(study, tmp_path):
    for k, (f, d, _, phi) in enumerate(LINES):
        np.save(tmp_path / f"{k}.npy", np.exp(1j * phi) * pole(f, d) ** np.arange(64))
    basis = ["0.npy", {"file": "1.npy", "index": 0}]
    summary = study(
        methods=[{"method": "basis", "basis": basis, "options": {"baseline": "off"}}],
        sweep={"points": 64, "sigma": 0.01},
        watch=["lines.amplitude[0]", "lines.amplitude[1]"],
        trials=3,
    )
    for k, line in enumerate(LINES):
        assert summary("mean", f"lines.amplitude[{k}]") == pytest.approx(line[2], abs=0.02)


def test_labels_stay_text(truepole, tmp_path):
    label = '=SUM(1,"2") <b>'
    plan = write_plan(tmp_path, methods=[{"method": "pade-plus", "label": label}], trials=2)
    printed = truepole("study", plan, "--json", cwd=tmp_path).stdout
    assert json.loads(printed.splitlines()[0])["method"] == label
    assert Summary(tmp_path / "plan-results").rows[0]["method"] == "'" + label


def test_every_built_in_plan_is_sound(truepole):
    names = [line.split()[0] for line in truepole("study", "--examples").stdout.splitlines()[1:]]
    assert "doublets" in names
    for name in names:
        text = truepole("study", "--example", name).stdout
        assert json.loads(text)["format"] == 1
        assert "sound" in truepole("study", "-", "--check", input=text).stdout


def test_the_noise_statistics_of_the_manual(truepole, tmp_path):
    plan = json.loads(truepole("study", "--example", "pade-noise").stdout)
    del plan["experiments"][2]
    truepole("study", "-", "-o", tmp_path, input=json.dumps(plan))
    summary = Summary(tmp_path)
    for order in [32, 128]:
        for statistic, subject, value, margin in [
            ("inside_circle", "spurious_poles", 0.5, 0.03),
            ("off_circle_median", "spurious_poles", 1.1, 0.15),
            ("gap_median", "spurious_zeros", 2.1, 0.25),
        ]:
            assert summary(statistic, subject, order=order) == pytest.approx(value, abs=margin)


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"format": 2}, "format: truepole"),
        ({"trails": 5}, "trails: there is no such key"),
        ({"trials": 0.5}, "trials: expected a whole number"),
        ({"signal": {"preset": "p32"}}, "signal.preset: expected one of: brain25"),
        ({"signal": {"lines": [[1, 2, 3]]}}, "signal: the dwell time is unknown"),
        ({"signal": {"lines": [[1, "x", 3]], "dwell_s": 1}}, "signal.lines[0][1]: "),
        ({"signal": {"table": "none.csv"}}, "signal.table: cannot"),
        ({"methods": []}, "methods: name a method"),
        ({"methods": ["hsvd", "svd"]}, "methods[1]: expected one of"),
        ({"methods": ["HSVD "]}, "; not 'HSVD '"),
        ({"methods": ["hsvd", "hsvd"]}, "methods[1]: 'hsvd' is there twice"),
        ({"methods": [{"method": "hsvd", "options": {"row": 3}}]}, "methods[0].options.row: "),
        ({"methods": [{"method": "hsvd", "options": {"rows": -1}}]}, "options.rows: --rows must"),
        ({"methods": [{"method": "hsvd", "options": {"order": 2}}]}, "sweep.order: methods[0]"),
        ({"methods": [{"method": "hsvd", "bound_constraint": "a9 = 1"}]}, "methods[0] at points"),
        ({"sweep": {"order": 4}}, "sweep: the signal's length is unknown"),
        ({"sweep": {"points": 64, "sigma": [1, -1]}}, "sweep.sigma[1]: expected at least 0"),
        ({"sweep": {"points": 64, "noise": 1}}, "sweep.noise: this is no option"),
        ({"sweep": {"points": 64, "bits": [1]}}, "sweep.bits[0]: expected a whole number"),
        ({"sweep": {"points": 64, "line3.amplitude": 1}}, "the signal has 2 lines"),
        ({"sweep": {"points": 64, "separation_ppm": 1}}, "frequency_mhz"),
        ({"sweep": {"points": 64, "order": [8, 40]}}, "methods[0] at points 64, order 40: order"),
        ({"experiments": [{}, {"focus": [3]}]}, "experiments[1].focus[0]: expected"),
        ({"watch": ["q[x]"]}, "watch[0]: expected a key"),
    ],
)
def test_a_mistake_is_named_with_its_place_before_any_work(truepole, tmp_path, changes, complaint):
    done = truepole("study", write_plan(tmp_path, **changes), "-o", tmp_path / "out", status=2)
    assert "plan.json: " in done.stderr
    assert complaint in done.stderr
    assert not (tmp_path / "out").exists()
