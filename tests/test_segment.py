"""The commands cca, segment and synth --grid."""

import json

import nibabel
import numpy as np
import pages
import prostate
import pytest
from conftest import HEADER, csv_rows
from twins import cca as twin

NAMES = ["aggressive", "tumour", "mixed", "healthy"]
STEADY = ("--vary-amplitude", 0, "--vary-frequency", 0, "--vary-damping", 1)
PROSTATE = ("--tissue", "prostate", "--models", 8)
LAYOUT = np.array([[1, 1, 2, 2, 4], [1, 3, 3, 4, 4], [0, 3, 2, 4, 1]])

# Oblique, left-handed, and with three different sides.
AFFINE = np.array([[0, 8, 0, -20], [4, 0, -9, 31], [3, 0, 12, 7], [0, 0, 0, 1.0]])


def voxels(path):
    return np.asarray(nibabel.load(path).dataobj)


@pytest.fixture(scope="module")
def folder(truepole, tmp_path_factory):
    """grid.nii: 5 x 3 voxels of LAYOUT without variation, placed by nibabel."""
    here = tmp_path_factory.mktemp("segment")
    np.savetxt(here / "layout.csv", LAYOUT, "%d", ",")
    made = ("--grid", "5x3", "--layout", "layout.csv", "--points", 128, "-o", "made.nii")
    truepole("synth", "--tissue", "prostate", *STEADY, *made, cwd=here)
    image = nibabel.load(here / "made.nii")
    image.set_sform(AFFINE, 1)
    image.set_qform(AFFINE, 1)
    nibabel.save(image, here / "grid.nii")
    return here


def test_cca_in_each_form(truepole, tmp_path):
    x, y = np.random.default_rng(0).normal(size=(2, 30, 3))
    np.savetxt(tmp_path / "x.csv", x, delimiter=",", header="a,b,c", comments="")
    np.savetxt(tmp_path / "y.csv", y[:, :2], delimiter=",")
    c = np.cov(x.T, y[:, :2].T)
    product = np.linalg.solve(c[3:, 3:], c[3:, :3]) @ np.linalg.solve(c[:3, :3], c[:3, 3:])
    rho = np.sqrt(sorted(np.linalg.eigvals(product), reverse=True))
    call = ("cca", tmp_path / "x.csv", tmp_path / "y.csv")
    assert truepole.json(*call)["correlations"] == pytest.approx(rho, abs=1e-13)
    proved = truepole.json(*call, "--digits", 30)
    assert proved["proved"] and proved["correlations"] == pytest.approx(rho, abs=1e-13)
    rows = truepole(*call, "--csv", "--route", "gep").stdout.split()
    assert list(map(float, rows[1:])) == pytest.approx(rho, abs=1e-13)
    assert "weights of Y" in truepole(*call, "--weights").stdout


@pytest.mark.parametrize("branch", ["fast", "ref"])
def test_maps_have_the_geometry_of_a_grid_that_is_not_square(truepole, folder, tmp_path, branch):
    maps = ("-o", tmp_path / "labels.nii.gz", "--write-correlations", tmp_path / "rho.nii")
    options = ("--tissue", "prostate", "--models", 1, *STEADY, "--spatial", "plain")
    found = truepole.json("segment", folder / "grid.nii", *options, *maps, "--branch", branch)
    labels, rho = nibabel.load(maps[1]), nibabel.load(maps[3])
    assert (labels.shape, rho.shape, found["shape"]) == ((5, 3, 1), (5, 3, 1, 4), [5, 3, 1])
    for image in (labels, rho):
        assert image.get_sform() == pytest.approx(AFFINE)
        assert image.get_qform() == pytest.approx(AFFINE, abs=1e-6)
        assert json.loads(image.header.extensions[0].get_content()) == NAMES
    assert labels.header.get_intent()[0] == "label"
    assert (voxels(maps[1])[:, :, 0] == LAYOUT.T).all()
    assert (voxels(maps[3]).T.reshape(4, 15) == found["correlations"]).all()
    spectra = abs(np.fft.fft(voxels(folder / "grid.nii")[:, :, 0]))
    plain = np.corrcoef(spectra[4, 0], spectra[1, 1])[0, 1]
    assert voxels(maps[3])[4, 0, 0, 2:] == pytest.approx([plain, 1], abs=1e-12)


def test_a_selection_keeps_its_place_and_its_mask(truepole, folder, tmp_path):
    mask = np.ones((5, 3, 1), np.uint8)
    mask[3, 1] = 0
    nibabel.save(nibabel.Nifti1Image(mask, AFFINE), tmp_path / "mask.nii.gz")
    call = ("segment", folder / "grid.nii", *PROSTATE, *STEADY, "--spatial", "single")
    call += ("--mask", tmp_path / "mask.nii.gz", "--select", "x=2:4,y=1:2")
    done = truepole(*call, "-o", tmp_path / "part.nii", "--csv")
    assert done.stderr == ""
    part = nibabel.load(tmp_path / "part.nii")
    assert part.affine @ [0, 0, 0, 1] == pytest.approx(AFFINE @ [2, 1, 0, 1])
    assert (voxels(tmp_path / "part.nii") == (LAYOUT.T[..., None] * mask)[2:, 1:]).all()
    rows = csv_rows(done.stdout)
    assert [rows[0][key] for key in ("x", "y", "label", "tissue")] == ["2", "1", "3", "mixed"]
    assert (rows[1]["label"], rows[1]["correlation_mixed"]) == ("0", "")
    nibabel.save(nibabel.Nifti1Image(mask, np.eye(4)), tmp_path / "mask.nii.gz")
    assert "elsewhere in space" in truepole(*call).stderr


def test_a_mask_hides_samples_that_are_not_numbers(truepole, folder, tmp_path):
    image = nibabel.load(folder / "grid.nii")
    data = voxels(folder / "grid.nii").copy()
    data[0, 2, 0, 5] = np.nan
    nibabel.save(nibabel.Nifti2Image(data, AFFINE, image.header), tmp_path / "nan.nii")
    call = ("segment", tmp_path / "nan.nii", *PROSTATE)
    assert "x=0,y=2" in truepole(*call, status=2).stderr
    assert truepole.json(*call, "--mask", folder / "layout.csv")["ranks"][10] is None


def test_a_grid_in_the_plane_of_y_and_z(truepole, tmp_path):
    found = []
    for shape in ("4x3", "1x4x3"):
        np.savetxt(tmp_path / "l.txt", LAYOUT[:, 1:].reshape(-1, int(shape[0])), "%d")
        made = ("--grid", shape, "--layout", "l.txt", "--sigma", 1e6, "-o", "g.nii")
        truepole("synth", "--tissue", "prostate", *made, cwd=tmp_path)
        found.append(truepole.json("segment", tmp_path / "g.nii", *PROSTATE)["correlations"])
    assert found[0] == found[1]


def test_examples_agree_with_the_twin(truepole, tmp_path):
    made = ("--tissue", "prostate", "--sigma", 1e6, "--points", 64)
    for seed, (name, shape) in enumerate({"g": "4x3x2", "a": "3x1", "b": "2x2"}.items()):
        truepole("synth", *made, "--grid", shape, "--seed", seed, "-o", tmp_path / f"{name}.nii")
    call = (
        "segment",
        "g.nii",
        "--tissue-examples",
        "a=a.nii",
        "--tissue-examples",
        "b=b.nii",
        "--zero-fill",
        96,
    )
    found = truepole.json(*call, "--subspace", "pca", "--ppm-range", "0:6", cwd=tmp_path)
    grid, a, b = (
        [twin.common.pairs(c) for c in voxels(tmp_path / f"{name}.nii").T.reshape(64, -1).T]
        for name in "gab"
    )
    request = {"options": found["options"], "samples": grid[0], "signals": grid[1:], "basis": a + b}
    request |= {"dwell_s": 0.0008, "frequency_mhz": 63.87, "centre_ppm": 2.43}
    expected = twin.segment(request)
    assert found["labels"] == list(expected["labels"]) and found["options"]["groups"] == "3,4"
    assert found["correlations"] == pytest.approx(expected["correlations"].astype(float), abs=1e-11)


def test_the_published_tissues_correlate_as_computed(truepole, tmp_path):
    expected = [1, 0.862942, 0.707718, 0.402957]
    call = ("--tissue", "prostate", *STEADY)
    truepole(
        "synth", *call, "--grid", "14x14", "-o", "g.nii", "--write-labels", "t.nii", cwd=tmp_path
    )
    assert (voxels(tmp_path / "t.nii")[:, :, 0].T == prostate.LAYOUT).all()
    call += ("--models", 1, "--spatial", "plain", "--true-labels", "t.nii")
    found = truepole.json("segment", "g.nii", *call, cwd=tmp_path)
    assert np.array(found["correlations"])[:, 15] == pytest.approx(expected, abs=1e-6)
    assert found["fraction_correct"] == 1
    spectra = prostate.spectra([1, 2, 3, 4])[:, None]
    found = prostate.segment(truepole, tmp_path, spectra[None, :1], spectra, "--spatial", "single")
    assert np.ravel(found["correlations"]) == pytest.approx(expected, abs=1e-6)


def test_ranks_inside_and_at_the_border(truepole, tmp_path):
    x, y = np.random.default_rng(2).normal(size=(2, 1, 3, 3, 30))
    ranks = {"full": [9, 6, 4], "cross": [5, 4, 3], "symmetric": [5, 5, 4], "single": [1, 1, 1]}
    for spatial, expected in (ranks | {"symmetric-cross": [3, 3, 3]}).items():
        found = prostate.segment(truepole, tmp_path, x, y[0], "--spatial", spatial)["ranks"]
        assert [found[4], found[1], found[0]] == expected


@pytest.mark.parametrize(
    ("sigma", "spatial", "subspace", "expected"),
    [
        (0, "single", "pca", (0.97, 0.98)),
        (0, "symmetric", "taylor", (0.79, 0.99)),
        (80e6, "single", "pca", (0.70, 0.71)),
        (80e6, "full", "pca", (0.73, 0.98)),
        (80e6, "cross", "pca", (0.79, 0.94)),
        (160e6, "symmetric", "pca", (0.66, 0.85)),
        (160e6, "symmetric-cross", "pca", (0.68, 0.78)),
    ],
)
def test_fractions_labelled_correctly(truepole, tmp_path, sigma, spatial, subspace, expected):
    options = ("--spatial", spatial, "--subspace", subspace)
    found = prostate.segment(truepole, tmp_path, *prostate.noisy_grids(sigma, 6, 128), *options)
    assert prostate.fractions_correct(found["labels"]) == pytest.approx(expected, abs=0.05)


def test_voxels_vary_as_asked(truepole, tmp_path):
    (tmp_path / "a.csv").write_text(HEADER + "50,10,2,0\n")
    call = ("synth", "--tissue", "a=a.csv", "--grid", "20x20", "--points", 2, "--dwell", 0.001)
    call += ("--mhz", 100, "--vary-frequency", 3, "--vary-damping", 4, "-o", "g.nii")
    truepole(*call, cwd=tmp_path)
    first, second = voxels(tmp_path / "g.nii").reshape(-1, 2).T
    rate = np.log(second / first) / 0.001
    draws = np.array(
        [(first.real - 1.6) / 0.8, (rate.imag / 2 / np.pi - 47) / 6, (-rate.real - 10) / 30]
    )
    assert np.sort(draws) == pytest.approx(np.tile(np.linspace(0, 1, 400), (3, 1)), abs=0.08)
    assert np.corrcoef(draws) == pytest.approx(np.eye(3), abs=0.16)


def test_the_report_shows_the_labels_and_keeps_names_as_text(truepole, folder, tmp_path):
    name = '<script>&"x'
    (tmp_path / "a.csv").write_text(HEADER + "300,9,1,0\n")
    call = ("segment", folder / "grid.nii", *PROSTATE, "--tissue", f"{name}={tmp_path / 'a.csv'}")
    call += (*STEADY, "--spatial", "single", "--true-labels", folder / "layout.csv")
    page = pages.report(truepole, tmp_path, *call)
    image = next(g for g in page["Nosologic image"].root.iter() if g.get("data-cells"))
    cells = np.array(image.get("data-cells").split(), float).reshape(3, 5)
    assert (np.nan_to_num(cells + 1) == LAYOUT).all()
    assert name in page["Nosologic image"].texts and page.tags.count("script") == 1
    assert len(page.figures) == 2 + 2 * 5 and "100.0 %" in page.text


def test_scores_against_the_truth(truepole, folder, tmp_path):
    np.savetxt(tmp_path / "truth", LAYOUT[::-1], "%d")
    call = ("segment", folder / "grid.nii", *PROSTATE, *STEADY, "--spatial", "single")
    found = truepole.json(*call, "--true-labels", tmp_path / "truth")
    labels, truth = LAYOUT.ravel(), LAYOUT[::-1].ravel()
    assert found["fraction_correct"] == (labels == truth).mean() < 1
    expected = np.corrcoef(labels == 4, truth == 4)[0, 1]
    assert found["tissues"][3]["truth_correlation"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("segment grid.nii", "--tissue NAME=LINES.csv"),
        ("segment grid.nii --tissue brain", "NAME=FILE"),
        ("segment grid.nii --tissue prostate --tissue prostate", "two tissues"),
        ("segment grid.nii --tissue prostate -o ./grid.nii", "would overwrite"),
        ("segment grid.nii --tissue-examples a=made.nii -o made.nii", "would overwrite"),
        ("segment grid.nii --tissue prostate -o a.nii --write-correlations a.nii", "both be"),
        ("segment grid.nii --tissue prostate -o labels.png", "end in .nii"),
        ("segment grid.nii --tissue prostate --mask made.nii", "real numbers"),
        ("segment grid.nii --tissue prostate --ppm-range 90:99", "0 in the range"),
        ("segment grid.nii --tissue prostate --average x", "merged along x"),
        ("segment grid.nii --tissue-examples a=made.nii --dwell 0.002", "dwell time"),
        ("segment grid.nii --tissue-examples a=made.nii --mhz 127", "63.87 MHz"),
        (
            "segment grid.nii --tissue-examples a=made.nii --true-labels layout.csv",
            "tissues are 1 to 1",
        ),
        ("segment layout.csv --spectra 2x2 --tissue-examples a=layout.csv", "of 4 voxels"),
        (
            "segment layout.csv --spectra 3x1 --tissue-examples a=layout.csv --zero-fill 9",
            "not apply",
        ),
        ("synth --tissue prostate -o new.nii", "--grid"),
        ("synth --tissue prostate --grid 4x0 -o new.nii", "16x12"),
        ("synth --tissue prostate --grid 3x5 --layout layout.csv -o new.nii", "5 rows of 3"),
        ("synth --tissue prostate --grid 4x4 --vary-damping 0.5 -o new.nii", "from 1"),
    ],
)
def test_bad_calls_name_the_cause(truepole, folder, arguments, words):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert words in truepole(*arguments.split(), status=2, cwd=folder).stderr
    assert before == {path: path.read_bytes() for path in folder.iterdir()}


def test_a_cut_mask_is_refused(truepole, folder, tmp_path):
    whole = nibabel.Nifti1Image(np.ones((5, 3, 1), np.float32), AFFINE).to_bytes()
    for size in (100, len(whole) - 1):
        (tmp_path / "mask.nii").write_bytes(whole[:size])
        call = ("segment", folder / "grid.nii", *PROSTATE, "--mask", tmp_path / "mask.nii")
        assert "mask.nii" in truepole(*call, status=2).stderr
