"""Running methods by name, and reading files."""

import ctypes
import itertools
import os
import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .context import Handle, context
from .errors import TruepoleWarning
from .inputs import FilePath, Lines, Number, Prior, Signal, make_array, set_acquisition
from .library import Input, library
from .result import Result


@dataclass(frozen=True)
class Method:
    name: str
    command: str
    summary: str
    options: dict[str, str]
    """The help of each."""


def methods() -> dict[str, Method]:
    found = {}
    for entry in itertools.takewhile(bool, map(library.tp_method_at, itertools.count())):
        about = entry.contents
        rows = itertools.takewhile(
            lambda row: row.name, map(about.options.__getitem__, itertools.count())
        )
        options = {row.name.decode(): row.help.decode() for row in rows}
        name = about.name.decode()
        found[name] = Method(name, about.command.decode(), about.summary.decode(), options)
    return found


def _warn(text: str) -> None:
    """Blames the caller's line, even through `fit`: Python shows a text once for each line."""
    level = 2
    while sys._getframe(level - 1).f_globals is globals():
        level += 1
    warnings.warn(text, TruepoleWarning, stacklevel=level)


def _request(method: str, options: dict[str, Any]) -> Handle:
    request = context().make("request", "tp_request_new", method.encode())
    for name, given in options.items():
        for value in given if isinstance(given, list) else [given]:
            if value is not None:
                text = str(value).lower() if isinstance(value, bool | np.bool_) else str(value)
                context().call("tp_request_set", request, name.encode(), text.encode())
    return request


def _addresses(signals: Sequence[Signal]) -> Any:
    addresses = [signal.handle.address for signal in signals]
    return (ctypes.c_void_p * len(addresses))(*addresses) if addresses else None


def run(
    method: str,
    *data: Signal | Lines | ArrayLike,
    digits: int | None = None,
    max_bits: int = 0,
    prior: Prior | FilePath | None = None,
    basis: Sequence[Signal] = (),
    **options: Any,
) -> Result:
    """Runs a method on the fast branch, or on the reference if `digits` is given.

    `data` is what the method takes: signals, a table of lines, or one or two arrays. `options` are
    the method's own, named and written as its flags but with underscores; a list repeats one.
    """
    signals = [item for item in data if isinstance(item, Signal)]
    tables = [item for item in data if isinstance(item, Lines)]
    arrays = [make_array(item) for item in data if not isinstance(item, Signal | Lines)]
    if len(tables) > 1 or len(arrays) > 2:
        raise TypeError("a method takes at most one table of lines and two arrays")
    knowledge = prior if prior is None or isinstance(prior, Prior) else Prior(prior)
    given = Input(
        ctypes.sizeof(Input),
        signal=signals[0].handle.address if signals else None,
        lines=tables[0].handle.address if tables else None,
        prior=knowledge.handle.address if knowledge else None,
        signals=_addresses(signals[1:]),
        signal_count=len(signals[1:]),
        basis=_addresses(basis),
        basis_count=len(basis),
        **{name: array.address for name, array in zip("xy", arrays, strict=False)},
    )
    ctx = context(digits)
    library.tp_context_set_max_bits(ctx, max_bits)
    result = Result(ctx.make("result", "tp_run", _request(method, options), ctypes.byref(given)))
    for text in result.warnings:
        _warn(text)
    return result


def fit(
    signal: Signal | ArrayLike,
    dwell_s: Number | None = None,
    *,
    method: str = "auto",
    **options: Any,
) -> Result:
    """The lines of a signal, or of samples `dwell_s` apart. The rest is as for `run`."""
    if not isinstance(signal, Signal):
        signal = Signal(signal, dwell_s)
    elif dwell_s is not None:
        raise TypeError("a Signal has its own dwell time")
    return run(method, signal, **options)


def synth(lines: Lines | str, **options: Any) -> Signal:
    """A signal from lines or from a preset's name, with `points`, `sigma`, `seed` and `digits`."""
    return run(
        "synth", Lines.preset(lines) if isinstance(lines, str) else lines, **options
    ).signal()


def read(path: FilePath, **acquisition: Number | None) -> list[Signal]:
    """All signals of a file. Keywords override its acquisition, as for `Signal`."""
    ctx = context()
    dataset = ctx.make("dataset", "tp_dataset_open", os.fsencode(path))
    set_acquisition(library.tp_dataset_acquisition(dataset), acquisition)
    for note in itertools.takewhile(
        bool, (library.tp_dataset_note(dataset, i) for i in itertools.count())
    ):
        _warn(note.decode(errors="replace"))
    return [
        Signal(ctx.make("signal", "tp_dataset_signal", dataset, i))
        for i in range(library.tp_dataset_count(dataset))
    ]
