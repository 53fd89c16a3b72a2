"""The installed product, used from outside the source tree. Run by `make check-install`."""

import os
import subprocess
import sys

import pytest
from conftest import BUILD, ROOT

PLAIN = {key: value for key, value in os.environ.items() if not key.startswith("TRUEPOLE_")}


def shell(command, folder, **environment):
    done = subprocess.run(
        ["bash", "-ec", command],
        cwd=folder,
        env=PLAIN | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def make(*arguments):
    subprocess.run([os.environ.get("MAKE", "make"), "-s", *arguments], cwd=ROOT, check=True)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    make("install", f"PREFIX={folder}")
    return folder


def test_the_command_works_from_any_folder(prefix, tmp_path):
    path = f"{prefix}/bin:{os.environ['PATH']}"
    assert "11 genuine lines" in shell(
        "truepole synth p31 --sigma 5 | truepole fit -", tmp_path, PATH=path
    )
    assert " 0 failed" in shell("truepole verify --method hsvd", tmp_path, PATH=path)
    assert "TRUEPOLE FIT" in (prefix / "share/man/man1/truepole.1").read_text()


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        ("ve", "verify"),
        ("fit --method hs", "hsvd"),
        ("fit --method hsvd --ro", "--rows"),
        ("svd --branch r", "ref"),
    ],
)
def test_completion(prefix, words, offered):
    script = f"""source share/bash-completion/completions/truepole
        COMP_WORDS=(truepole {words}); COMP_CWORD={len(words.split())}
        _truepole bin/truepole || true; echo "${{COMPREPLY[@]}}" """
    assert offered in shell(script, prefix).split()


@pytest.mark.parametrize("package", ["truepole", "truepole-fast"])
def test_the_c_example_builds_through_pkg_config(prefix, tmp_path, package):
    where = {
        "PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig",
        "LD_LIBRARY_PATH": f"{prefix}/lib",
        "FROM": f"{prefix}/share/truepole/examples",
    }
    shell(
        f'cc -Wall -Wextra -Werror "$FROM/fit.c" $(pkg-config --cflags --libs {package})',
        tmp_path,
        **where,
    )
    assert len(shell("./a.out", tmp_path, **where).splitlines()) == 11
    needed = shell("ldd a.out", tmp_path, **where)
    assert f"lib{package}.so.0" in needed
    assert ("libflint" in needed) == (package == "truepole")


def test_the_headers_stand_alone_in_c_and_cpp(prefix):
    umbrella = (prefix / "include/truepole/truepole.h").read_text()
    for header in (prefix / "include/truepole").iterdir():
        for language in ("c -std=c99", "c++"):
            check = f"cc -fsyntax-only -Wall -Werror -I. -x {language} /dev/null"
            shell(f"{check} -include truepole/{header.name}", prefix / "include")
        assert header.name == "truepole.h" or f"<truepole/{header.name}>" in umbrella


def test_uninstall_leaves_no_file(tmp_path):
    make("install", f"DESTDIR={tmp_path}", "PREFIX=/opt/x")
    assert "prefix=/opt/x\n" in (tmp_path / "opt/x/lib/pkgconfig/truepole.pc").read_text()
    make("uninstall", f"DESTDIR={tmp_path}", "PREFIX=/opt/x")
    assert [path for path in tmp_path.rglob("*") if not path.is_dir()] == []


def test_the_wheel_runs_the_python_example(tmp_path):
    make("wheel")
    wheel = max((BUILD / "wheel").glob("*.whl"), key=os.path.getmtime)
    where = {"PYTHON": sys.executable, "PYTHONPATH": "site", "WHEEL": str(wheel), "FROM": str(ROOT)}
    shell('"$PYTHON" -m pip install --quiet --no-deps --target site "$WHEEL"', tmp_path, **where)
    assert len(shell('"$PYTHON" "$FROM/examples/fit.py"', tmp_path, **where).splitlines()) == 12
    assert " 0 failed" in shell('"$PYTHON" -m truepole verify --method svd', tmp_path, **where)
