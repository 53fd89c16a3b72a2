"""What a build offers to programs, one fact a line. A release keeps the output in its folder:

PYTHONPATH=python TRUEPOLE_BUILD=build python surface.py FOLDER > FOLDER/surface.txt
"""

import itertools
import json
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from truepole.library import COMMAND, LIBRARY, library


def output(*command, **keywords):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **keywords).stdout


def symbols():
    for line in output("nm", "-DP", "--defined-only", LIBRARY).splitlines():
        yield f"symbol {line.split()[0]}"


def options():
    """The tables give the layout of the options structs, and the values of their enums."""
    for entry in itertools.takewhile(bool, map(library.tp_method_at, itertools.count())):
        method = entry.contents
        for row in itertools.takewhile(
            lambda r: r.name, map(method.options.__getitem__, itertools.count())
        ):
            choices = (
                itertools.takewhile(bool, map(row.choices.__getitem__, itertools.count()))
                if row.choices
                else ()
            )
            place = f"option {method.name.decode()} {row.name.decode()}"
            yield f"{place} type {row.type} offset {row.offset}"
            yield from (f"{place} {choice.decode()}={i}" for i, choice in enumerate(choices))


def flags():
    overview = output(COMMAND, "--help").split("Commands:\n")[1].split("\n\n")[0]
    for command in re.findall(r"^  (\w+)", overview, re.M):
        for flag in re.findall(r"^  (?:-o, )?(--[\w-]+)", output(COMMAND, command, "--help"), re.M):
            yield f"flag {command} {flag}"


def key_paths(value, path=""):
    if isinstance(value, dict):
        for key, member in value.items():
            yield f"{path}.{key}"
            yield from key_paths(member, f"{path}.{key}")
    elif isinstance(value, list):
        for member in value:
            yield from key_paths(member, path)


def keys(release):
    """Runs the release's command lines in turn, in one folder."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "release").symlink_to(release.resolve())
        for number, line in enumerate((release / "commands.txt").read_text().splitlines(), 1):
            printed = output(COMMAND, *shlex.split(line), cwd=folder)
            if "--json" in line:
                yield from (f"key {number} {path}" for path in key_paths(json.loads(printed)))


if __name__ == "__main__":
    print(*sorted({*symbols(), *options(), *flags(), *keys(Path(sys.argv[1]))}), sep="\n")
