"""`truepole likelihood`, and the noise tests of `truepole info`."""

import numpy as np
import pytest
from conftest import csv_rows
from scipy import stats

SNRS = (0.25, 0.5, 1.5, 3)


def lines(values):
    return "".join(f"{value!r}\n" for value in np.asarray(values).tolist())


def pairs(first, second):
    return "".join(f"{a:.17g} {b:.17g}\n" for a, b in zip(first, second, strict=True))


def normal(seed, *shape):
    return np.random.default_rng(seed).normal(size=(*shape, 2)) @ [1, 1j]


def save_scans(path, heights, seed, count=48, drift=0.0):
    """Lines on bins 10 and 50 of 64, whose spectrum has these heights and a sigma of 1."""
    clean = np.exp(2j * np.pi * np.outer(np.arange(64), [10, 50]) / 64) @ heights / 8
    turns = np.exp(1j * drift * np.linspace(-1, 1, count))[:, None]
    np.save(path, turns * clean + normal(seed, count, 64))
    return path


WINDOWS = ("--unit", "bin", "--peak", "a=7:13", "--peak", "b=47:53")


@pytest.mark.parametrize("snr", [3, 60, 1e6])
def test_a_column_needs_no_dwell_time(truepole, tmp_path, snr):
    y = snr * np.exp(2j) + normal(1, 200)
    rice = truepole.json("likelihood", "-", "--model", "rice", input="size\n" + lines(abs(y)))
    assert abs(rice["r"] - snr) < 4 * rice["sd"]["r"]
    assert abs(rice["sigma2"] - 1) < 4 * rice["sd"]["sigma2"]
    np.save(tmp_path / "y.npy", y)
    (tmp_path / "y.txt").write_text(pairs(y.real, y.imag))
    (tmp_path / "polar.txt").write_text(pairs(abs(y), np.angle(y)))
    for name, *flags in (["y.npy"], ["y.txt"], ["polar.txt", "--polar"]):
        found = truepole.json("likelihood", tmp_path / name, *flags)
        wanted = abs(y.mean()), np.angle(y.mean()), y.var() / 2
        assert (found["r"], found["psi"], found["sigma2"]) == pytest.approx(wanted, rel=1e-9)
    from_complex = truepole.json("likelihood", tmp_path / "y.npy", "--model", "rice")
    assert from_complex["r"] == pytest.approx(rice["r"], rel=1e-12)


def test_row_numbers_and_swapped_columns_are_not_misread(truepole, tmp_path):
    z, path = abs(5 + normal(1, 20)), tmp_path / "table.txt"
    path.write_text(pairs(range(20), z))
    plain = truepole.json("likelihood", "-", input=lines(z))
    assert truepole.json("likelihood", path)["r"] == plain["r"]
    assert "counts by one" in truepole("likelihood", "-", input=path.read_text()).stderr
    path.write_text("im re\n" + pairs(z, -z[::-1]))
    assert truepole.json("likelihood", path)["psi"] == pytest.approx(0.75 * np.pi)


def test_the_reference_reads_decimals_exactly(truepole):
    text = "0.1+0.3i\n0.5+0.5i\n"
    found = truepole.json("likelihood", "-", "--digits", 30, input=text)
    assert found["proved"]
    assert found["exact"]["r"] == "0.5" + "0" * 29
    table = truepole("likelihood", "-", "--digits", 30, "--csv", input=text).stdout
    rows = {row["quantity"]: row for row in csv_rows(table)}
    assert rows["r"]["value"] == found["exact"]["r"]
    assert rows["psi"]["sd"] == found["sd"]["exact"]["psi"]


def phase_log_pdf(truepole, theta, snr):
    arguments = "likelihood", "-", "--model", "phase-density", "--polar", "--r", snr
    found = truepole.json(*arguments, input=pairs(np.ones_like(theta), theta))
    return np.array([point["marginal_log_pdf"] for point in found["points"]])


def rice_law(truepole, snr):
    return truepole.json("likelihood", "-", "--model", "rice-density", "--r", snr, input="1\n")


# For N = 2, 32 and 1024: the bias of r, N Var r/sigma2, and N snr^2 MSE psi.
EXACT_LAWS = [
    [(1.06193, 0.45528, 0.30581), (0.112768, 0.71336, 1.51841), (0.003138, 0.99206, 1.01633)],
    [(0.394946, 0.52519, 0.86333), (0.026030, 0.92491, 1.22207), (0.000782, 0.99804, 1.00395)],
    [(0.048013, 0.85486, 1.43400), (0.002788, 0.99296, 1.01444), (0.000087, 0.99978, 1.00043)],
    [(0.011282, 0.97033, 1.06756), (0.000695, 0.99826, 1.00350), (0.000022, 0.99995, 1.00011)],
]
# Rice's bounds on r and sigma2 over those of the joint model, and the efficiency of phases alone.
LOSSES = [
    (18392, 1150.4, 0.7868),
    (377.6, 95.15, 0.7911),
    (2.785, 5.016, 0.8308),
    (1.149, 2.342, 0.9088),
]


@pytest.mark.parametrize(
    ("snr", "laws", "losses"), list(zip(SNRS, EXACT_LAWS, LOSSES, strict=True))
)
def test_the_densities_give_the_exact_laws(truepole, snr, laws, losses):
    step = 2 * np.pi / 2000
    theta = step * (np.arange(2000) - 999.5)
    for n, wanted in zip((2, 32, 1024), laws, strict=True):
        pooled = snr * n**0.5
        law = rice_law(truepole, pooled)
        mse = step * theta**2 @ np.exp(phase_log_pdf(truepole, theta, pooled))
        found = 0.4 * (law["moments"]["first"] / pooled - 1), law["variance"], pooled**2 * mse
        assert found == pytest.approx(wanted, abs=1e-5)
    j = rice_law(truepole, snr)["information"]
    bounds = np.linalg.inv([[j["r"], j["r_sigma2"]], [j["r_sigma2"], j["sigma2"]]]).diagonal()
    logs = phase_log_pdf(truepole, theta, snr)
    efficiency = step * np.exp(logs) @ np.gradient(logs, step) ** 2 / snr**2
    assert (*bounds, efficiency) == pytest.approx(losses, rel=1e-3)


@pytest.mark.parametrize(
    ("r", "psi", "sigma", "printed"),
    [(2.5944e-4, 1.0670, 6.0e-5, (1.022, 1.112)), (1.2470e-4, -2.9945, 5.7e-5, (-3.076, -2.912))],
)
def test_phase_intervals_are_as_wide_as_in_table_8_1(truepole, r, psi, sigma, printed):
    noise = normal(2, 128)
    y = r * np.exp(1j * psi) + sigma * (noise - noise.mean()) / np.sqrt(noise.var() / 2)
    found = truepole.json("likelihood", "-", "--bootstrap", "on", input=pairs(y.real, y.imag))
    assert found["low"]["psi"] < psi < found["high"]["psi"]
    assert found["high"]["psi"] - found["low"]["psi"] == pytest.approx(np.ptp(printed), rel=0.25)


@pytest.mark.parametrize(("half_width", "factor"), [(1e-9, 0.71), (2, 1.19)])
def test_method_two_is_biased_at_weak_peaks(truepole, tmp_path, half_width, factor):
    weak, strong = (1 / (1 + 1j * (np.arange(64) - at) / half_width) for at in (10, 50))
    spectra = np.where(np.arange(64) < 32, 2 * weak, 50 * strong) + normal(3, 2048, 64)
    np.save(tmp_path / "scans.npy", np.fft.ifft(spectra, norm="ortho"))
    arguments = "likelihood", tmp_path / "scans.npy", *WINDOWS, "--bootstrap", "off", "--sampling"
    for sampling, excess in (("average", 1), ("each", factor)):
        a, b = truepole.json(*arguments, sampling)["peaks"]
        assert (a["r"] / 2, b["r"] / 50) == pytest.approx((excess, 1), abs=0.06)


def test_two_examinations_are_compared(truepole, tmp_path):
    before = save_scans(tmp_path / "before.npy", [20, 10], 4)
    after = save_scans(tmp_path / "after.npy", [15, 10], 5)
    arguments = "likelihood", before, "--later", after, *WINDOWS, "--ratio", "a/b; a+b"
    arguments += "--confidence", 0.999
    found = truepole.json(*arguments)
    for row, value, change in zip(found["ratios"], (2, 30), (-0.5, -5), strict=True):
        assert row["low"]["value"] < value < row["high"]["value"]
        assert row["low"]["change"] < change < row["high"]["change"] < 0
    assert found["differences"][0]["r"] == pytest.approx(5, abs=0.8)
    assert found["differences"][0]["sigma2"] == pytest.approx(2, rel=0.5)
    assert "48 scans in each" in truepole(*arguments).stdout
    rows = csv_rows(truepole(*arguments, "--csv").stdout)
    row = next(r for r in rows if (r["name"], r["quantity"]) == ("a/b", "change"))
    assert float(row["low"]) == found["ratios"][0]["low"]["change"]


def test_drift_is_pointed_out(truepole, tmp_path):
    for drift in (0, 0.3):
        scans = save_scans(tmp_path / "scans.npy", [40, 10], 6, drift=drift)
        assert ("drifts" in truepole("likelihood", scans, *WINDOWS).stderr) == (drift > 0)


def test_mistakes_are_named(truepole, tmp_path):
    scans = save_scans(tmp_path / "scans.npy", [20, 10], 7)
    fewer = save_scans(tmp_path / "fewer.npy", [20, 10], 8, count=5)
    for words, *flags in [
        ("--dwell", "--peak", "NAA"),
        ("--mhz", "--peak", "NAA", "--dwell", 0.001),
        ("holds no bin", "--unit", "bin", "--peak", "a=70:80"),
        ("NAME=LO:HI", "--unit", "bin", "--peak", "NAA"),
        ("two peaks are named", *WINDOWS, "--peak", "a=1:2"),
        ("no --peak has that name", *WINDOWS, "--ratio", "a/c"),
        ("at least 2 scans", *WINDOWS, "--average", "dyn"),
        ("48 and 5 scans", *WINDOWS, "--later", fewer),
        ("--sigma does not apply", *WINDOWS, "--sigma", 1),
        ("no model 'gauss'", "--model", "gauss", "--signal", 0),
    ]:
        assert words in truepole("likelihood", scans, *flags, status=2).stderr
    assert "all equal" in truepole("likelihood", "-", input="2\n2\n2\n", status=3).stderr


def test_naa_over_creatine_in_a_brain(truepole, data):
    arguments = "likelihood", data / "nifti-mrs" / "svs_se_30.nii", "--peak", "NAA", "--peak", "Cr"
    found = truepole.json(*arguments, "--resamples", 1000)
    (ratio,), (naa, cr) = found["ratios"], found["peaks"]
    assert (found["count"], ratio["name"]) == (64, "NAA/Cr")
    assert (naa["ppm"], cr["ppm"]) == pytest.approx((2.01, 3.01), abs=0.01)
    assert ratio["value"] == pytest.approx(0.029 / 0.026, abs=0.04)
    sd = ratio["value"] * np.sqrt(sum(p["radial_variance"] / p["r"] ** 2 for p in (naa, cr)) / 64)
    assert ratio["high"]["value"] - ratio["low"]["value"] == pytest.approx(3.92 * sd, rel=0.25)
    (proved,) = truepole.json(*arguments, "--resamples", 1000, "--digits", 20)["ratios"]
    assert proved["proved"]
    assert proved["low"]["value"] == pytest.approx(ratio["low"]["value"], rel=1e-12)


def test_info_tests_the_noise(truepole, tmp_path):
    white = 3 * normal(9, 1024)
    signals = [white, white + np.roll(white, 1), white.real + 0j, np.r_[white[:512], np.zeros(512)]]
    path = tmp_path / "noise.npy"
    np.save(path, signals)
    for branch in ("fast", "ref"):
        found = [truepole.json("info", path, "--signal", i, "--branch", branch) for i in range(4)]
        tests = [facts["noise"]["tests"] for facts in found]
        failed = [[test["name"] for test in some if test["passed"] is False] for some in tests]
        assert failed[0] == failed[3] == []
        assert "white" in failed[1]
        assert "circular" in failed[2]
        assert tests[2][1]["passed"] is None
        assert tests[0][0]["p"] == pytest.approx(stats.jarque_bera(white.real[-256:]).pvalue)
        assert found[3]["noise"]["sigma"] == pytest.approx(3, rel=0.15)
    assert "failed" in truepole("info", path, "--signal", 1).stdout
    assert "failed" not in truepole("info", path).stdout
    assert "white" in truepole("info", path, "--signal", 1, "--csv").stdout
    assert "not tested: the tests need a tail" in truepole("info", path, "--points", 8).stdout
