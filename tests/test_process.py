"""`truepole process`, and the files that `fit` writes."""

import json

import mpmath
import nibabel
import numpy as np
import pytest
import scans
from conftest import HEADER
from nifti_mrs import validator
from nifti_mrs.nifti_mrs import NIFTI_MRS
from numpy.testing import assert_allclose
from scans import DWELL, line

T = DWELL * np.arange(64)
WATER, LIPID, NAA = line(4.7, 50), line(1.3, 8j, damping=90), line(2.0)
SCAN = WATER + LIPID + NAA
HSVD = ("--method", "hsvd", "--order")


@pytest.fixture
def scan(tmp_path):
    return scans.write(tmp_path / "scan.nii", SCAN)


@pytest.fixture
def run(truepole, tmp_path):
    def process(source, *flags):
        truepole("process", source, *flags, "-o", tmp_path / "out.nii")
        return scans.samples(tmp_path / "out.nii")

    return process


@pytest.mark.parametrize("branch", ["--branch=fast", "--digits=10"])
@pytest.mark.parametrize(
    ("flags", "wanted"),
    [
        ("", SCAN),
        ("--remove-ppm 4.4:5 --order 3", LIPID + NAA),
        ("--remove-ppm 5:4.4 --remove-ppm 0:1.6", NAA),
        ("--remove-hz -20:20 --remove-ppm 1.9:2.1", LIPID),
        ("--phase0-deg 90", 1j * SCAN),
        ("--phase1-deg 360", np.roll(SCAN, -1)),
        ("--phase1-deg -720 --pivot-hz 125", 1j * np.roll(SCAN, 2)),
        ("--shift-ppm 0.1 --remove-ppm 4.75:5 --remove-ppm 1.35:1.5", line(2.1)),
        ("--shift-hz -7", SCAN * np.exp(-14j * np.pi * T)),
        ("--lorentz-hz 5", SCAN * np.exp(-5 * np.pi * T)),
        ("--zero-fill 80 --truncate 40 --drop-first 3", np.pad(SCAN[3:43], (0, 40))),
        ("--conjugate --points 9", SCAN[:9].conj()),
    ],
)
def test_steps(run, scan, branch, flags, wanted):
    assert_allclose(run(scan, *flags.split(), branch), wanted, rtol=0, atol=1e-11)


def test_gaussian_has_its_width_at_half_height(run, tmp_path):
    flat = scans.write(tmp_path / "flat.nii", np.r_[0.5, np.ones(999)])
    absorption = np.fft.fft(run(flat, "--gauss-hz", 20)).real
    assert absorption[10] / absorption[0] == pytest.approx(0.5, abs=1e-9)


@pytest.mark.parametrize("branch", ["--branch=fast", "--digits=10"])
def test_referencing_finds_a_peak_on_the_flank_of_a_taller_one(truepole, tmp_path, branch):
    source = scans.write(tmp_path / "a.nii", line(2.07, 1, 256, 9) + line(2.6, 3, 256, 9))
    out = tmp_path / "out.nii"
    row = truepole.json(
        "process", source, "--reference-ppm", 2.01, "--window-ppm", 0.57, branch, "-o", out
    )
    assert row["shift_hz"] == pytest.approx(6, abs=0.4)
    found = truepole.json("fit", out, *HSVD, 2)["lines"]
    assert found[1]["ppm"] == pytest.approx(2.01, abs=0.004)


def test_dropped_points_leave_the_lines_as_they_were(truepole, run, scan, tmp_path):
    run(scan, "--drop-first", 5)
    found = truepole.json("fit", tmp_path / "out.nii", *HSVD, 3)["lines"]
    assert_allclose([k["amplitude"] * np.exp(1j * k["phase_rad"]) for k in found], [50, 1, 8j])


def test_the_reference_keeps_its_digits_through_every_step(truepole, tmp_path):
    table, whole, out = tmp_path / "lines.csv", tmp_path / "whole.txt", tmp_path / "out.txt"
    table.write_text(HEADER + "3,20,1000,0\n200,9,0.7,0.5\n")
    ref = ("--digits", 30)
    truepole("synth", table, "--dwell", "0.001", "--points", 24, *ref, "-o", whole)
    steps = (
        "--drop-first 3 --shift-hz 0.1 --remove-hz -9:9 --order 2 --phase0-deg 30 --lorentz-hz 2"
    )
    truepole("process", whole, *steps.split(), *ref, "-o", out)
    found = truepole.json("fit", out, *HSVD, 1, *ref)["lines"][0]["exact"]
    with mpmath.workdps(40):
        wanted = {
            "frequency_hz": mpmath.mpf("200.1"),
            "damping_per_s": 9 + 2 * mpmath.pi,
            "amplitude": mpmath.mpf("0.7"),
            "phase_rad": 0.5 + mpmath.pi / 6,
        }
        for key, value in wanted.items():
            assert abs(mpmath.mpf(found[key]) / value - 1) < 1e-28


def test_the_reference_subtracts_beyond_double(truepole, tmp_path):
    (tmp_path / "a.txt").write_text("1.0000000000000000000000000003 2.5\n0.1 0.5\n")
    (tmp_path / "b.txt").write_text("1.0 2.5\n0.1 0.25\n")
    done = truepole("process", tmp_path / "a.txt", "--subtract", tmp_path / "b.txt", "--digits", 9)
    assert_allclose(np.loadtxt(done.stdout.splitlines()), [[3e-28, 0], [0, 0.25]], rtol=1e-15)


def test_a_line_on_the_end_of_a_band_is_not_decided_silently(truepole, scan):
    done = truepole("process", scan, "--remove-ppm", "4.7:5", "--order", 3)
    assert "no digits left" in done.stderr


def test_an_empty_band_warns_and_a_masked_voxel_stays_zero(truepole, run, scan, tmp_path):
    assert "nothing was removed" in truepole("process", scan, "--remove-ppm", "7:8").stderr
    assert not run(scans.write(tmp_path / "zero.nii", 0 * SCAN), "--remove-ppm", "4:5").any()


@pytest.fixture
def edited(tmp_path):
    keys = {
        "dim_5": "DIM_COIL",
        "dim_6": "DIM_DYN",
        "dim_6_header": {"EchoTime": {"start": 1, "increment": 2}, "RepetitionTime": [1, 2, 3, 4]},
        "dim_7": "DIM_EDIT",
        "Mine": {"Value": 7, "Description": "kept"},
        "ProcessingApplied": [{"Method": "earlier"}],
    }
    return scans.write(tmp_path / "edited.nii", EDITED, **keys)


EDITED = scans.grid(3, 2, 1, 2, 4, 2, noise=0.01)


@pytest.mark.parametrize(
    ("flags", "wanted"),
    [
        ("--average dyn", EDITED.mean(5)),
        ("--average DIM_DYN,x --average y --digits 3", EDITED.mean((0, 1, 5))),
        ("--select dyn=1:2,coil=1 --average dyn,coil", EDITED[..., 1, 1:3, :].mean(-2)),
        ("--average edit --force-average", EDITED.mean(6)),
        ("--difference edit --average dyn", -np.diff(EDITED.mean(5))),
        ("--signal 7", EDITED[1, 0, 0, :, 1, 0, 0]),
    ],
)
def test_averaging_and_choosing(run, edited, flags, wanted):
    assert_allclose(run(edited, *flags.split()), wanted.squeeze(), rtol=0, atol=1e-12)


def test_subtracting_a_scan(run, edited, scan, tmp_path):
    half = scans.write(
        tmp_path / "half.nii", EDITED / 2, dim_5="DIM_COIL", dim_6="DIM_DYN", dim_7="DIM_EDIT"
    )
    assert_allclose(
        run(edited, "--subtract", half, "--average", "dyn"), EDITED.mean(5).squeeze() / 2
    )
    assert_allclose(run(edited, "--subtract", scan), (EDITED - SCAN[:, None, None, None]).squeeze())


def test_geometry_and_header_stay_and_steps_are_recorded(run, edited, tmp_path):
    out = tmp_path / "out.nii"
    run(edited, "--zero-fill=99", "--remove-ppm=4:5", "--order=2", "--select=x=1:2,dyn=2:3")
    validator.validate_nifti_mrs(NIFTI_MRS(out))
    moved = scans.AFFINE @ nibabel.affines.from_matvec(np.eye(3), [1, 0, 0])
    assert_allclose(nibabel.load(out).get_sform(), moved, atol=1e-9)
    assert_allclose(nibabel.load(out).get_qform(), moved, atol=1e-5)
    header = scans.header(out)
    assert header["Mine"]["Value"] == 7
    assert header["dim_6_header"] == {
        "EchoTime": {"start": 5, "increment": 2},
        "RepetitionTime": [3, 4],
    }
    methods = [record["Method"] for record in header["ProcessingApplied"]]
    assert methods == ["earlier", "Selection", "Nuisance peak removal", "Zero-filling"]
    assert header["ProcessingApplied"][2]["Details"] == "remove_ppm=4:5, order=2"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--average coil", "coils differ in phase"),
        ("--average edit", "--difference"),
        ("--average time", "coil (2), dyn (4), edit (2)"),
        ("--difference dyn", "there are 4"),
        ("--select dyn=4", "runs from 0 to 3"),
        ("--select dyn=2:1", "FIRST:LAST"),
        ("--select x=0,x=1", "twice"),
        ("--signal 96", "0 to 95"),
        ("--remove-ppm 4.7", "LO:HI"),
        ("--remove-ppm 4:5:6", "LO:HI"),
        ("--remove-ppm 4:5 --order 40", "at most 31"),
        ("--order 4", "needs a band"),
        ("--window-ppm 1", "needs --reference-ppm"),
        ("--zero-fill 2", "from 64"),
        ("--truncate 65", "1 to 64"),
        ("--drop-first 64", "0 to 63"),
        ("--lorentz-hz -1e5", "overflows"),
        ("--format wav", "not an output format"),
    ],
)
def test_bad_requests_are_refused_and_write_nothing(truepole, edited, tmp_path, flags, words):
    done = truepole("process", edited, *flags.split(), "-o", tmp_path / "out.nii", status=2)
    assert words in done.stderr
    assert done.stderr.count("\n") <= 2
    assert not (tmp_path / "out.nii").exists()


def test_unlike_scans_are_not_subtracted(truepole, scan, edited, tmp_path):
    slower = tmp_path / "slower.txt"
    truepole("process", scan, "--dwell", 0.002, "-o", slower)
    assert "dwell time" in truepole("process", scan, "--subtract", slower, status=2).stderr
    assert "3 signals along x" in truepole("process", scan, "--subtract", edited, status=2).stderr


@pytest.mark.parametrize("ending", [".txt", ".nii", ".nii.gz", ".npy", ".RAW", ".jmrui.txt"])
def test_a_tiny_signal_survives_every_format(truepole, run, tmp_path, ending):
    between = tmp_path / f"between{ending}"
    truepole("process", scans.write(tmp_path / "tiny.nii", SCAN * 1e-12), "-o", between)
    back = run(between, "--dwell", DWELL, "--mhz", 100, "--nucleus", "1H")
    assert_allclose(back, SCAN * 1e-12, rtol=1e-15, atol=0)


@pytest.mark.parametrize("branch", ["--branch=fast", "--digits=10"])
def test_fit_writes_its_model_and_residual(truepole, tmp_path, branch):
    noisy = scans.grid(2, 1, 1, noise=0.01)
    model, rest = tmp_path / "model.nii", tmp_path / "rest.nii"
    source = scans.write(tmp_path / "a.nii", noisy)
    done = truepole(
        *("fit", source, *HSVD, 4, "--write-model", model, "--write-residual", rest, branch),
        *("--ppm-range", "1.95:2.05", "--json"),
    )
    assert_allclose(scans.samples(model), scans.grid(2, 1, 1).squeeze(), rtol=0, atol=0.03)
    assert_allclose(scans.samples(model) + scans.samples(rest), noisy.squeeze(), atol=1e-13)
    assert scans.header(rest)["ProcessingApplied"][0]["Method"] == "Residual of a fit"
    whole = truepole("fit", source, *HSVD, 4, "--json", branch).stdout.splitlines()
    for part, full in zip(done.stdout.splitlines(), whole, strict=True):
        wanted = [k for k in json.loads(full)["lines"] if abs(k["ppm"] - 2) < 0.05]
        assert json.loads(part)["lines"] == wanted != []


@pytest.mark.parametrize("form", ["--csv", "--all", "--digits=9"])
def test_a_range_may_be_empty(truepole, scan, form):
    done = truepole("fit", scan, *HSVD, 3, "--hz-range", "-400:-300", form)
    assert "frequency_hz" in done.stdout
    assert "265" not in done.stdout


def test_help_shows_the_options_of_one_method(truepole):
    assert "  hsvd " in truepole("fit", "--help").stdout
    chosen = truepole("fit", "--method", "hsvd", "--help").stdout
    assert "--engine" in chosen
    assert "--solver" not in chosen
    assert "choose from" in truepole("fit", "--method=none", "-h", status=2).stderr
    assert "--remove-ppm LO:HI" in truepole("process", "--help").stdout
