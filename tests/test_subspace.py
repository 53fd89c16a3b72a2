"""The subspace methods and --prior, through the command."""

import numpy as np
import pytest
from conftest import ROOT

PRIOR = ROOT / "examples" / "p31-prior.csv"
FREQUENCIES = [-86, -70, -54, 152, 168, 292, 308, 360, 440, 490, 530]


@pytest.fixture(scope="module")
def phosphorus(truepole, tmp_path_factory):
    path = tmp_path_factory.mktemp("subspace") / "p31.txt"
    truepole("synth", "p31", "--sigma", 2, "--seed", 1, "-o", path)
    return path


@pytest.mark.parametrize("method", ["htlspk", "knob-svd", "knob-tls"])
def test_prior_names_the_lines(truepole, phosphorus, method):
    arguments = "fit", phosphorus, "--method", method, "--prior", PRIOR
    fit = truepole.json(*arguments)
    assert [line["frequency_hz"] for line in fit["lines"]] == pytest.approx(FREQUENCIES, abs=1.5)
    assert [line["name"] for line in fit["lines"][6:]] == ["GATP2", "PCr", "PDE", "Pi", "PME"]
    assert [m["name"] for m in fit["multiplets"]] == ["BATP", "AATP", "GATP"]
    done = truepole(*arguments)
    assert "PCr" in done.stdout
    assert ("cannot impose the amplitude" in done.stderr) == (method == "htlspk")


def test_prior_is_refused_or_required(truepole, phosphorus, tmp_path):
    def message(*arguments):
        return truepole("fit", phosphorus, "--method", *arguments, status=2).stderr

    assert "does not use prior" in message("htls", "--order", 3, "--prior", PRIOR)
    assert "--prior TABLE" in message("knob-tls")
    (tmp_path / "bad.csv").write_text("Index,A\nfrequency_hz,B\n")
    assert "bad.csv: line 2" in message("knob-tls", "--prior", tmp_path / "bad.csv")
    assert "needs a FILE" in truepole("verify", "--prior", PRIOR, status=2).stderr


def test_verify_takes_a_prior(truepole, phosphorus, tmp_path):
    table = tmp_path / "pcr.csv"
    table.write_text("Index,PCr\nfrequency_hz,360\nBounds\nfrequency_hz,360\ndamping_per_s,25\n")
    arguments = "--method", "htlspk", "--prior", table, "--points", 48, "--order", 6
    assert truepole.json("verify", phosphorus, *arguments)["ok"]


def test_order_and_denoise(truepole, phosphorus, tmp_path):
    assert truepole.json("order", phosphorus)["order"] == 11
    assert "has 11 lines" in truepole("order", phosphorus).stdout
    truepole("denoise", phosphorus, "--mdl", "-o", tmp_path / "clean.npy")
    truth = np.array(truepole.json("synth", "p31")["samples"]) @ [1, 1j]
    assert np.std(np.load(tmp_path / "clean.npy") - truth) < 0.45 * 2 * np.sqrt(2)


def test_published_table_fits_both_forms_of_its_signal(truepole, data):
    table = data / "prior-knowledge" / "example_human_brain_31P_7T.csv"
    common = "--method", "knob-tls", "--prior", table, "--begin-time", 3e-4
    axis = "--dwell", 1e-4, "--mhz", 120, "--nucleus", "31P"
    nifti = truepole.json("fit", data / "nifti-mrs" / "brain_31p_7t.nii.gz", *common)
    text = truepole.json("fit", data / "text" / "brain_31p_7t.txt", "--conjugate", *axis, *common)
    shifts = {line["name"]: line["ppm"] for line in nifti["lines"]}
    assert shifts == pytest.approx({line["name"]: line["ppm"] for line in text["lines"]}, abs=1e-6)
    assert [shifts["PCr"], shifts["PE"]] == pytest.approx([0, 6.76], abs=0.02)
    assert shifts["BATP"] == pytest.approx(-16.15, abs=0.1)
    assert shifts["BATP3"] - shifts["BATP"] == pytest.approx(15 / 120)
