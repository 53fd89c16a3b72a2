"""The Python binding, from the source tree."""

import json
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import numpy as np
import pytest
from conftest import BUILD, ROOT

os.environ["TRUEPOLE_BUILD"] = str(BUILD)
sys.path.insert(0, str(ROOT / "python"))

import truepole as tp  # noqa: E402
from truepole.testing import assert_passes  # noqa: E402

N = np.arange(64)
SAMPLES = 2 * np.exp(0.5j + (-10 + 200j * np.pi) * N / 1000) + np.exp(
    (-20 - 400j * np.pi) * N / 1000
)


def test_arrays_in_and_out():
    fit = tp.fit(SAMPLES, 0.001, method="hsvd", order=2)
    assert fit["lines.frequency_hz"] == pytest.approx([-200, 100])
    assert fit["lines.pole"] == pytest.approx(np.exp([-0.02 - 0.4j * np.pi, -0.01 + 0.2j * np.pi]))
    assert fit["lines.genuine"].dtype == bool
    assert list(fit["lines.verdict"]) == ["genuine"] * 2
    assert (fit["options.rows"], fit["method"], fit.proved) == (32, "hsvd", False)
    assert tp.synth(fit.lines(), points=64).samples == pytest.approx(SAMPLES)
    strided = tp.fit(SAMPLES.real[::2], 0.002, method="hsvd", order=4)
    assert strided["lines.frequency_hz"] == pytest.approx([-200, -100, 100, 200])
    assert tp.run("svd", tp.Signal(SAMPLES), rows=5, singular_vectors=2)["left_vectors"].shape == (
        2,
        5,
    )


def test_decimals_in_and_out():
    pair = tp.Lines(
        [["124.5464999993613", 18, "0.03", 0], [Decimal("124.5465"), 18, "0.04", 0]], "0.001"
    )
    signal = tp.Signal(tp.synth(pair, points=16, digits=40).exact, "0.001")
    fit = tp.fit(signal, method="pade-plus", order=2, digits=25)
    assert list(fit.exact("lines.amplitude")) == [Decimal("0.03"), Decimal("0.04")]
    assert fit.proved and fit.radius("lines.amplitude")[0] < Decimal("1e-26")
    with pytest.warns(tp.TruepoleWarning, match="no digits left") as warned:
        rough = tp.fit(signal, method="pade-plus", order=2, bounds="off")
    assert {warning.filename for warning in warned} == {__file__}
    with pytest.raises(KeyError, match="digits="):
        rough.exact("lines.amplitude")
    root = tp.run("roots", [-(10**40) - 1, 1], digits=45).exact("roots.value")
    assert root.tolist() == [[10**40 + 1, 0]]


def test_errors_are_exceptions():
    with pytest.raises(tp.InputError, match="NaN"):
        tp.Signal([1, np.nan])
    with pytest.raises(ValueError, match="no option 'ordre'"):
        tp.fit(SAMPLES, 0.001, ordre=3)
    with pytest.raises(tp.InputError, match="shape"):
        tp.Signal(np.ones((3, 3)))
    with pytest.raises(tp.InputError, match="digits"):
        tp.fit(SAMPLES, 0.001, digits=0)
    with pytest.raises(tp.NoAnswerError) as caught:
        tp.fit(0.5 ** np.arange(12), 1, method="pade-plus", order=3)
    assert caught.value.status == "singular"


def test_files_priors_and_every_method(truepole, tmp_path):
    tp.Signal(SAMPLES, 0.001, frequency_mhz=120, nucleus="P31").write(tmp_path / "fid.nii.gz")
    (signal,) = tp.read(tmp_path / "fid.nii.gz", begin_time_s=0.002)
    assert np.array_equal(signal.samples, SAMPLES)
    assert list(signal.acquisition.values()) == [0.001, 0.002, 120, 0, "31P"]
    noisy = tp.synth("p31", points=256, sigma=5)
    knob = tp.fit(noisy, method="knob-tls", order=11, prior=ROOT / "examples/p31-prior.csv")
    assert np.diff(knob["lines.frequency_hz"][:3]) == pytest.approx([16, 16])
    ties = tp.run(
        "bound", tp.Lines.preset("p31"), points=256, sigma=1, constraint=["f1 = 0", "d1 = 0"]
    )
    assert (ties["lines.sd.frequency_hz"][0], ties["lines.sd.damping_per_s"][0]) == (0, 0)
    listed = truepole("fit", "--help").stdout
    assert all(name in listed for name, about in tp.methods().items() if about.command == "fit")
    assert "order" in tp.methods()["hsvd"].options


def test_other_threads_run_during_a_call():
    """If a call held the GIL, the quick fits would have to wait for the long one."""
    signal, started, finished = tp.synth("p31", points=128, sigma=5), threading.Event(), []

    def work():
        started.set()
        finished.append(tp.fit(signal, method="hsvd", order=8, digits=40))

    with ThreadPoolExecutor() as pool:
        future = pool.submit(work)
        started.wait()
        quick = [tp.fit(signal, method="hsvd", order=8) for _ in range(3)]
        assert not finished
        future.result()
    assert quick[0]["lines.pole"] == pytest.approx(finished[0]["lines.pole"], abs=1e-11)


def matrix_pencil(request):
    c, order, dt = request.samples, request.options["order"], request.dwell_s
    u, s, _ = np.linalg.svd(np.array([c[i : i + len(c) // 2] for i in range(len(c) // 2 + 1)]))
    u = u[:, : min(order, np.sum(s > 1e-13 * s[0]))]
    z = np.linalg.eigvals(np.linalg.lstsq(u[:-1], u[1:], rcond=None)[0])
    g = np.linalg.lstsq(np.vander(z, len(c), increasing=True).T, c, rcond=None)[0]
    return np.column_stack(
        [np.angle(z) / (2 * np.pi * dt), -np.log(abs(z)) / dt, abs(g), np.angle(g)]
    )


def test_the_pytest_helper_judges_a_function():
    assert_passes(matrix_pencil)
    with pytest.raises(AssertionError, match="degrees"):
        assert_passes(
            lambda request: matrix_pencil(request) * [1, 1, 1, 180 / np.pi], case="hsvd/*"
        )
    with pytest.raises(AssertionError, match="ZeroDivisionError"):
        assert_passes(lambda request: 1 / 0, method="hsvd", case="hsvd/tiny")


def test_every_method_has_vectors():
    files = [json.loads(path.read_text()) for path in (ROOT / "vectors").glob("*.json")]
    assert {case["method"] for file in files for case in file.get("cases", [])} == set(tp.methods())
