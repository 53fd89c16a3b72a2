"""The contract of the command line."""

import math
import subprocess
from decimal import Decimal

import pytest
from conftest import BUILD, HEADER, KEYS, ROOT, csv_rows

SCAN = "nifti-mrs/sub-01_press35_act.nii.gz"


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "lines.csv"
    path.write_text(HEADER + "-200,20,0.5,-1.1\n100,10,1,0.5\n")
    return path


@pytest.fixture
def fid(truepole, table, tmp_path):
    path = tmp_path / "fid.txt"
    truepole("synth", table, "--dwell", 0.001, "--points", 64, "--sigma", 0.001, "-o", path)
    return path


def test_json_has_the_promised_keys(truepole, fid):
    fit = truepole.json("fit", fid, "--method", "pade-plus", "--order", 8, "--mhz", 100)
    assert len(fit["lines"]) == 8
    assert [line["frequency_hz"] for line in fit["lines"]] == sorted(
        line["frequency_hz"] for line in fit["lines"]
    )
    first, second = (line for line in fit["lines"] if line["genuine"])
    assert [first[key] for key in KEYS] == pytest.approx([-200, 20, 0.5, -1.1], rel=0.01)
    assert second["ppm"] == pytest.approx(4.65 - second["frequency_hz"] / 100)
    assert second["linewidth_hz"] == pytest.approx(second["damping_per_s"] / math.pi)
    assert list(second["sd"]) == KEYS
    assert "exact" not in second


def test_the_reference_adds_decimals_and_radii(truepole, fid):
    fit = truepole.json("fit", fid, "--method", "hsvd", "--order", 2, "--digits", 60)
    for holder in (fit["lines"][0], fit["lines"][0]["sd"]):
        assert holder["proved"] is True
        for key in KEYS:
            exact = Decimal(holder["exact"][key])
            assert len(exact.as_tuple().digits) == 60
            assert float(exact) == holder[key]
            assert Decimal(holder["radius"][key]) < abs(exact) * Decimal("1e-59")
    svd = truepole.json("svd", fid, "--rows", 4, "--branch", "ref")
    assert (svd["rank"], len(svd["exact"]["singular_values"]), svd["proved"]) == (4, 4, True)


def test_fit_synth_and_bound_chain(truepole, fid):
    grid = ["--dwell", 0.001, "--points", 64]
    lines = truepole("fit", fid, "--method", "pade-plus", "--sigma", 0.001, "--csv").stdout
    genuine = [row for row in csv_rows(lines) if row["genuine"] == "true"]
    bounds = truepole.json("bound", "-", *grid, "--sigma", 0.001, input=lines)["lines"]
    signal = truepole("synth", "-", *grid, input=lines).stdout
    again = truepole.json("fit", "-", "--method", "hsvd", "--order", 2, input=signal)["lines"]
    for row, bound, line in zip(genuine, bounds, again, strict=True):
        assert bound["sd"]["amplitude"] == pytest.approx(float(row["sd_amplitude"]), rel=1e-10)
        assert line["amplitude"] == pytest.approx(float(row["amplitude"]), rel=1e-10)


def test_only_the_reference_resolves_a_close_pair(truepole):
    pair = HEADER + "124.5464999993613,18,0.03,0\n124.5465,18,0.04,0\n166.062,12,0.3,0\n"
    grid = ["--dwell", 0.001, "--points", 64]
    signal = truepole("synth", "-", *grid, "--branch", "ref", input=pair).stdout
    for method in ("pade-plus", "hsvd"):
        fit = ["fit", "-", "--method", method, "--order", 3]
        lines = truepole.json(*fit, "--digits", 25, input=signal)["lines"]
        assert Decimal(lines[0]["exact"]["frequency_hz"]) == Decimal("124.5464999993613")
        assert Decimal(lines[1]["exact"]["amplitude"]) == Decimal("0.04")
        assert "no digits left" in truepole(*fit, input=signal).stderr
        assert "differ" in truepole("verify", *fit[1:], input=signal, status=1).stdout


def test_flags_change_the_signal(truepole, fid):
    fit = ["fit", fid, "--method", "hsvd", "--order", 2]
    plain = truepole.json(*fit)["lines"]
    mirrored = truepole.json(*fit, "--conjugate")["lines"]
    assert mirrored[0]["frequency_hz"] == pytest.approx(-plain[1]["frequency_hz"])
    slower = truepole.json(*fit, "--dwell=0.002")["lines"]
    assert slower[0]["frequency_hz"] == pytest.approx(plain[0]["frequency_hz"] / 2)
    late = truepole.json(*fit, "--begin-time", 0.01)["lines"]
    growth = math.exp(0.01 * plain[0]["damping_per_s"])
    assert late[0]["amplitude"] == pytest.approx(plain[0]["amplitude"] * growth)
    info = truepole.json("info", fid, "--points", 10, "--nucleus", "31p", "--mhz", 120)
    assert [info[key] for key in ("points", "dwell_s", "frequency_mhz", "nucleus")] == [
        10,
        0.001,
        120,
        "31P",
    ]


def test_the_table_counts_spurious_poles(truepole, fid):
    fit = ["fit", fid, "--method", "pade-plus", "--order", 8]
    assert "2 genuine lines, 6 growing" in truepole(*fit).stdout
    assert truepole(*fit, "--all").stdout.count("outside  growing") == 6


HALVING = "".join(f"{0.5**n} 0\n" for n in range(12))


@pytest.mark.parametrize("branch", ["fast", "ref"])
@pytest.mark.parametrize(
    ("text", "options", "status", "words"),
    [
        ("1 0\nnan 0\n3 0\n4 0\n", ["--dwell", 1], 2, "NaN"),
        ("", ["--dwell", 1], 2, "empty"),
        ("0 0\n" * 8, ["--dwell", 1], 2, "all zero"),
        (HALVING, [], 2, "--dwell"),
        (HALVING, ["--dwell", 1, "--order", 7], 2, "needs 14 points"),
        (HALVING, ["--dwell", 1, "--order", 3], 3, "singular"),
        (HALVING, ["--dwell", 1, "--points", 13], 2, "the signal has 12"),
        (HALVING, ["--dwell", 0], 2, "--dwell"),
        (HALVING, ["--dwell", 1, "--rows", 3], 2, "--rows does not apply"),
        (HALVING, ["--dwell", 1, "--ord", 3], 2, "no option --ord"),
        (HALVING, ["--dwell", 1, "--order"], 2, "needs a value"),
        (HALVING, ["--dwell", 1, "--json", "--csv"], 2, "one of"),
    ],
)
def test_bad_input_names_its_cause(truepole, branch, text, options, status, words):
    done = truepole(
        "fit", "-", "--method", "pade-plus", "--branch", branch, *options, input=text, status=status
    )
    assert words in done.stderr
    assert done.stdout == ""


def test_every_command_has_help(truepole):
    overview = truepole("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    for command in (line.split()[0] for line in overview.splitlines()):
        assert truepole(command, "--help").stdout.startswith(f"Usage: truepole {command}")
    assert "no command 'fix'" in truepole("fix", status=2).stderr
    assert "hsvd" in truepole("fit", "-", "--method", "hsdv", status=2).stderr


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("fit - --order 3", "the default method, auto: leave it out"),
        ("fit - --method hsvd --false-alarm 0.1", "a --method that takes it: auto\n"),
        ("surface - --method music", "choose from capon, apes, capes"),
        ("likelihood - --model gauss", "no model 'gauss'; choose from jarque-bera, "),
        ("likelihood - --model rice --start-sigma2 1", "a --model that takes it: rice-ecm\n"),
        ("fit - --method pade-plus --heights --refine", "does not go with --refine"),
        ("fit - --ppm=1:2", "no option --ppm, but it has --ppm-range; see"),
        ("fit - --center 4.7", "but it has --centre; see"),
        ("process - --remove-water", "but it has --remove-ppm, --remove-hz; see"),
        ("verify - --start lines.csv", "no option --start; see"),
        ("fit - --conjugate-basis", "needs --basis"),
        ("verify --basis folder", "--basis needs a FILE"),
        ("vectors p31 --method amares --header cases.h", "vectors FILE does not take"),
        ("process - --json", "give it with -o FILE"),
        ("synth brain", "no file or preset 'brain'"),
        ("study dublets", "study --examples"),
        ("process in.txt out.txt", "all 2 operands are inputs"),
    ],
)
def test_a_likely_mistake_gets_the_way_out(truepole, command, words):
    assert words in truepole(*command.split(), input=HALVING, status=2).stderr


@pytest.mark.parametrize(
    "command",
    [
        "process fid.txt -o fid.txt",
        "process fid.txt -o link.txt",
        "process - -o fid.txt",
        "process fid.txt -o {}.txt",
        "process other.txt fid.txt -o {}-b.txt other-b.txt",
        "process other.txt --subtract fid.txt -o fid.txt",
        "denoise fid.txt --order 2 -o fid.txt",
        "extrapolate fid.txt --order 2 --after 4 -o fid.txt",
        "spectrum fid.txt --method continuation -o fid.txt",
        "fit fid.txt --write-residual ./fid.txt",
        "fit fid.txt --start lines.csv --write-model lines.csv",
        "synth lines.csv --dwell 0.001 --points 8 -o lines.csv",
        "synth --grid 2x2 --tissue a=lines.csv --dwell 0.001 --points 8 -o lines.csv",
        "vectors lines.csv --dwell 0.001 --points 16 --header lines.csv",
        "validate --answers fid.txt --junit fid.txt",
        "process scan.nii.gz -o scan.json",
        "process . -o fid",
        "fit - --method basis --basis . --write-model other.txt",
    ],
)
def test_no_output_replaces_an_input(truepole, fid, tmp_path, command):
    (tmp_path / "link.txt").symlink_to(fid)
    for name in ("other.txt", "other-b.txt", "scan.json", "fid"):
        (tmp_path / name).write_bytes(fid.read_bytes())
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with fid.open() as stream:
        done = truepole(*command.split(), cwd=tmp_path, stdin=stream, status=2)
    assert "would overwrite the input" in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_outputs_replace_earlier_ones_but_not_each_other(truepole, fid, tmp_path):
    both = ("fit", fid, "--write-model", "a.txt", "--write-residual", "./a.txt")
    assert "both be named" in truepole(*both, cwd=tmp_path, status=2).stderr
    for _ in range(2):
        truepole("fit", fid, "--method", "auto", "--write-model", "auto", cwd=tmp_path)


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("--dwell 2000", "for 2000 Hz give 0.0005\n"),
        ("--dwell 0.5 --mhz 123", "for 0.5 ms give 0.0005\n"),
        ("--mhz 120000000", "for 120000000 Hz give 120\n"),
        ("--mhz 63870", "for 63870 kHz give 63.87\n"),
        ("--dwell 1", ""),
        ("--dwell 0.01 --mhz 1200", ""),
    ],
)
def test_a_likely_wrong_unit_gets_one_warning(truepole, fid, flags, advice):
    messages = truepole("svd", fid, fid, "--rows", 2, *flags.split()).stderr
    assert messages.endswith(advice) and messages.count("\n") == bool(advice)


@pytest.mark.parametrize(
    ("command", "usage"),
    [
        ("likelihood --model rice", "likelihood --model rice [options]"),
        ("likelihood --method rice", "likelihood [options]"),
        ("surface --method=apes", "surface --method apes [options]"),
        ("svd --method svd", "svd [options]"),
    ],
)
def test_help_shows_a_usage_that_works(truepole, command, usage):
    assert truepole(*command.split(), "--help").stdout.startswith(f"Usage: truepole {usage}")


def test_standard_input_is_named_once(truepole):
    assert truepole("fit", "-", input="", status=2).stderr.startswith("truepole: standard input: ")


def test_a_full_disk_is_an_error(truepole):
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [truepole.path, "bound", "p31", "--sigma", "1"], stdout=full, stderr=subprocess.PIPE
        )
    assert done.returncode == 2
    assert b"standard output" in done.stderr


@pytest.mark.parametrize(
    "method", [[], ["--method", "pade-plus"], ["--method", "hsvd", "--order", 25]]
)
def test_a_brain_scan_shows_its_metabolites(truepole, data, method):
    lines = truepole.json("fit", data / SCAN, *method)["lines"]
    for ppm in (2.00, 3.01, 3.19):
        near = [line for line in lines if line["genuine"] and abs(line["ppm"] - ppm) < 0.02]
        peak = max(near, key=lambda line: line["amplitude"])
        assert 0 < peak["sd"]["amplitude"] < 0.2 * peak["amplitude"]


def test_only_a_mirrored_brain_gets_the_hint(truepole):
    def hints(text, *flags):
        fit = truepole.json("fit", "-", "--method", "hsvd", "--order", 20, *flags, input=text)
        return [warning for warning in fit["warnings"] if "--conjugate" in warning]

    brain = truepole("synth", "brain25", "--points", 512, "--sigma", 0.002).stdout
    mirrored = truepole("process", "-", "--conjugate", input=brain).stdout
    (hint,) = hints(mirrored)
    assert "NAA at 7.21 ppm" in hint and hint.endswith("try --conjugate")
    assert hints(brain, "--conjugate")[0].endswith("leave out --conjugate")
    assert hints(brain) == hints(mirrored, "--conjugate") == []
    assert hints(mirrored, "--nucleus", "31P") == hints(mirrored, "--mhz", 58) == []


@pytest.mark.parametrize(("method", "order"), [("pade-plus", 48), ("hsvd", 10)])
def test_the_branches_agree_on_a_brain_scan(truepole, data, method, order):
    report = truepole.json(
        "verify", data / SCAN, "--points", 256, "--method", method, "--order", order
    )
    assert report["ok"]
    assert report["digits"] >= 8
    assert len(report["lines"]) == order


@pytest.mark.skipif(BUILD.name == "sanitize", reason="sanitizers add symbols of their own")
def test_the_fast_branch_links_alone(tmp_path):
    program = tmp_path / "fast_only"
    libraries = ["-llapacke", "-lopenblas", "-lfftw3_threads", "-lfftw3", "-lm"]
    source = ROOT / "examples" / "fit.c"
    subprocess.run(
        ["cc", "-I", ROOT / "include", source, BUILD / "libtruepole.a", *libraries, "-o", program],
        check=True,
    )
    assert len(subprocess.run([program], check=True, capture_output=True).stdout.splitlines()) == 11
    symbols = subprocess.run(
        ["nm", "-gP", "--defined-only", BUILD / "libtruepole.a"], capture_output=True, text=True
    ).stdout
    names = [line.split()[0] for line in symbols.splitlines() if not line.endswith(":")]
    assert [name for name in names if not name.startswith(("tp_", "DW.ref"))] == []


@pytest.mark.parametrize("first", ["about 1.25", "~1.25", "\uff11.\uff12"])
def test_a_broken_first_value_of_one_column_is_not_a_title(truepole, first):
    rest = "\n2.5\n3.5\n"
    assert "line 2" in truepole("info", "-", input=f"signal\n{first}{rest}", status=2).stderr
    assert truepole.json("info", "-", input=f"Scan 3 at 1.5 T\nsignal{rest}")["points"] == 2
