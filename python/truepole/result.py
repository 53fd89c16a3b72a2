import itertools
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from .context import Handle, context
from .inputs import Lines, Signal
from .library import Field, library

REAL, COMPLEX, INTEGER, BOOLEAN, TEXT = range(5)


def _shaped(field: Field, entries: Any) -> Any:
    if field.dimensions == 0:
        return entries[0]
    if field.dimensions == 1:
        return entries
    return entries.reshape(field.count // max(field.columns, 1), field.columns, *entries.shape[1:])


class Result(Mapping[str, Any]):
    """Arrays and scalars under the command's JSON keys, joined by dots: "lines.sd.amplitude"."""

    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        fields = itertools.takewhile(
            bool, (library.tp_result_field_at(handle, i) for i in itertools.count())
        )
        self._fields: dict[str, Field] = {f.contents.key.decode(): f.contents for f in fields}
        texts = itertools.takewhile(
            bool, (library.tp_result_warning(handle, i) for i in itertools.count())
        )
        self.warnings: list[str] = [text.decode(errors="replace") for text in texts]
        self.proved: bool = library.tp_result_proved(handle)
        self.digits: float = library.tp_result_digits(handle)

    __eq__ = object.__eq__  # that of a mapping cannot compare arrays
    __hash__ = object.__hash__

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __repr__(self) -> str:
        return f"<Result of {self['method']}, {self.digits:g} digits: {', '.join(self)}>"

    def __getitem__(self, key: str) -> Any:
        field = self._fields[key]
        if field.type == TEXT:
            texts = [
                None if t is None else t.decode(errors="replace")
                for t in field.texts[: field.count]
            ]
            return _shaped(field, np.array(texts, dtype=object))
        parts = field.count * (2 if field.type == COMPLEX else 1)
        values: Any = np.ctypeslib.as_array(field.values, (parts,)).copy()
        if field.type == COMPLEX:
            values = values.view(complex)
        elif field.type != REAL and not np.isnan(values).any():
            values = values.astype(bool if field.type == BOOLEAN else np.int64)
        return _shaped(field, values) if field.dimensions else values.item()

    def _decimals(self, key: str, member: str) -> Any:
        field = self._fields[key]
        if not field.exact:
            raise KeyError(f"{key} was not computed in multiprecision; ask for digits=")
        pairs = field.type == COMPLEX
        texts = getattr(field, member)[: field.count * (2 if pairs else 1)]
        decimals = np.array(
            [Decimal(text.decode() if text else "NaN") for text in texts], dtype=object
        )
        return _shaped(field, decimals.reshape(-1, 2) if pairs else decimals)

    def exact(self, key: str) -> Any:
        """The reference's values as `Decimal`. A complex one has a last axis (re, im)."""
        return self._decimals(key, "exact")

    def radius(self, key: str) -> Any:
        """In step with `exact`: how far from it the true value can be."""
        return self._decimals(key, "radius")

    def lines(self, genuine_only: bool = True) -> Lines:
        """As input for another method, with all their digits."""
        return Lines(context().make("lines", "tp_fit_lines", self.handle, genuine_only))

    def signal(self, key: str = "samples") -> Signal:
        return Signal(context().make("signal", "tp_result_signal", self.handle, key.encode()))
