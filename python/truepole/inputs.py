"""Signals, tables of lines, prior knowledge and matrices.

A float is exactly that double. A `Decimal`, an `int` or a string is exactly that decimal, which the
reference branch takes with all its digits.
"""

import math
import os
from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .context import Handle, context
from .errors import InputError
from .library import library

Number = float | Decimal | str
FilePath = str | os.PathLike[str]
SETTINGS = ("dwell_s", "begin_time_s", "frequency_mhz", "centre_ppm")


class Acquisition(TypedDict):
    dwell_s: float | None
    begin_time_s: float | None
    frequency_mhz: float | None
    centre_ppm: float | None
    nucleus: str | None


def set_acquisition(record: int, settings: dict[str, Number | None]) -> None:
    for key, value in settings.items():
        if key not in (*SETTINGS, "nucleus"):
            raise TypeError(f"'{key}' is not one of {', '.join(SETTINGS)} and nucleus")
        if value is None:
            continue
        if key == "nucleus":
            context().call("tp_acquisition_set_nucleus", record, str(value).encode())
        elif isinstance(value, Decimal | str):
            context().call(
                "tp_acquisition_set_decimal", record, SETTINGS.index(key), str(value).encode()
            )
        else:
            context().call("tp_acquisition_set", record, SETTINGS.index(key), float(value))


def get_acquisition(record: int) -> Acquisition:
    values = (library.tp_acquisition_get(record, i) for i in range(len(SETTINGS)))
    dwell, begin, frequency, centre = (None if math.isnan(v) else v for v in values)
    nucleus = library.tp_acquisition_nucleus(record)
    return Acquisition(
        dwell_s=dwell,
        begin_time_s=begin,
        frequency_mhz=frequency,
        centre_ppm=centre,
        nucleus=nucleus.decode() if nucleus else None,
    )


def _split(values: Any) -> tuple[NDArray[Any], dict[int, bytes]]:
    """The nearest doubles, and by flat index the entries that are decimals."""
    numeric = isinstance(values, np.ndarray) and values.dtype.kind in "fc"
    given = np.asarray(values) if numeric else np.array(values, dtype=object)
    entries = () if numeric else given.flat
    is_complex = given.dtype.kind == "c" or any(np.iscomplexobj(entry) for entry in entries)
    doubles = np.ascontiguousarray(given, dtype=complex if is_complex else float)
    decimals = {
        (2 if is_complex else 1) * i: str(entry).encode()
        for i, entry in enumerate(() if numeric else given.flat)
        if isinstance(entry, Decimal | str | int | np.integer)
    }
    return doubles, decimals


def _keep_decimals(
    decimals: dict[int, bytes], setter: str, handle: Handle, place: Callable[[int], tuple[int, ...]]
) -> None:
    for index, decimal in decimals.items():
        context().call(setter, handle, *place(index), decimal)


class Signal:
    """Samples, one-dimensional or as rows (re, im), and their acquisition.

    That is `dwell_s`, `begin_time_s`, `frequency_mhz`, `centre_ppm` and `nucleus`.
    """

    def __init__(
        self,
        samples: ArrayLike | Handle,
        dwell_s: Number | None = None,
        **acquisition: Number | None,
    ) -> None:
        self.handle = samples if isinstance(samples, Handle) else self._make(samples)
        set_acquisition(
            library.tp_signal_acquisition(self.handle), {"dwell_s": dwell_s, **acquisition}
        )

    @staticmethod
    def _make(samples: ArrayLike) -> Handle:
        doubles, decimals = _split(samples)
        if doubles.ndim == 2 and doubles.shape[1] == 2 and doubles.dtype == float:
            stride = 1
        elif doubles.ndim == 1:
            stride = 2 if doubles.dtype == float else 1
            doubles = doubles.astype(complex)
        else:
            raise InputError(
                f"a signal is one-dimensional or has rows (re, im), not the shape {doubles.shape}"
            )
        handle = context().make("signal", "tp_signal_new", len(doubles), doubles.ctypes.data, 0)
        _keep_decimals(decimals, "tp_signal_set_decimal", handle, lambda i: (stride * i,))
        return handle

    def __len__(self) -> int:
        return int(library.tp_signal_points(self.handle))

    @property
    def samples(self) -> NDArray[np.complex128]:
        parts = np.ctypeslib.as_array(library.tp_signal_samples(self.handle), (2 * len(self),))
        return parts.view(np.complex128).copy()

    @property
    def exact(self) -> NDArray[np.object_]:
        """A row (re, im) of `Decimal` for each sample."""
        texts = (library.tp_signal_decimal(self.handle, i) for i in range(2 * len(self)))
        doubles = self.samples.view(float).tolist()
        parts = [
            Decimal(text.decode() if text else x) for text, x in zip(texts, doubles, strict=True)
        ]
        return np.array(parts, dtype=object).reshape(-1, 2)

    @property
    def acquisition(self) -> Acquisition:
        return get_acquisition(library.tp_signal_acquisition(self.handle))

    def write(self, path: FilePath) -> None:
        """In the format that the name's ending asks for."""
        context().call("tp_signal_write", self.handle, os.fsencode(path))


class Lines:
    """Rows (frequency_hz, damping_per_s, amplitude, phase_rad); the acquisition as for `Signal`."""

    def __init__(
        self, rows: ArrayLike | Handle, dwell_s: Number | None = None, **acquisition: Number | None
    ) -> None:
        self.handle = rows if isinstance(rows, Handle) else self._make(rows)
        set_acquisition(
            library.tp_lines_acquisition(self.handle), {"dwell_s": dwell_s, **acquisition}
        )

    @staticmethod
    def _make(rows: ArrayLike) -> Handle:
        doubles, decimals = _split(rows)
        if doubles.ndim != 2 or doubles.shape[1] != 4 or doubles.dtype != float:
            raise InputError("each line is a row of four real numbers: f, d, a and phi")
        handle = context().make("lines", "tp_lines_new", len(doubles), doubles.ctypes.data, 0)
        _keep_decimals(decimals, "tp_lines_set_decimal", handle, lambda i: divmod(i, 4))
        return handle

    @classmethod
    def preset(cls, name: str) -> "Lines":
        return cls(context().make("lines", "tp_lines_preset", name.encode()))

    @classmethod
    def read(cls, path: FilePath, **acquisition: Number | None) -> "Lines":
        handle = context().make("lines", "tp_lines_read", os.fsencode(path), after=(None,))
        return cls(handle, **acquisition)

    def __len__(self) -> int:
        return int(library.tp_lines_count(self.handle))


class Prior:
    """A prior-knowledge table, from its file or from its `text`."""

    def __init__(self, path: FilePath | None = None, *, text: str = "") -> None:
        if path is None:
            self.handle = context().make("prior", "tp_prior_parse", text.encode())
        else:
            self.handle = context().make("prior", "tp_prior_read", os.fsencode(path))


def make_array(values: ArrayLike) -> Handle:
    """A vector becomes one column."""
    doubles, decimals = _split(values)
    if doubles.ndim not in (1, 2):
        raise InputError(f"an array has one or two dimensions, not {doubles.ndim}")
    rows, columns = (*doubles.shape, 1)[:2]
    handle = context().make(
        "array", "tp_array_new", rows, columns, doubles.dtype == complex, doubles.ctypes.data
    )
    _keep_decimals(decimals, "tp_array_set_decimal", handle, lambda i: (i,))
    return handle
