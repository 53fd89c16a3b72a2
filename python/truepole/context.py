"""Objects of the C library that free themselves, and each thread's contexts."""

import ctypes
import threading
import weakref
from typing import Any

from .errors import InputError, NoAnswerError
from .library import library

INVALID, IO, LIMIT, NO_MEMORY = 1, 2, 3, 4


class Handle:
    """Owns a `tp_KIND`, and stands for it in calls."""

    def __init__(self, kind: str, address: int | None) -> None:
        self._as_parameter_ = ctypes.c_void_p(address)
        self.address = address
        # Not at exit, when another thread may still be inside a call.
        weakref.finalize(self, getattr(library, f"tp_{kind}_free"), address).atexit = False


class Context(Handle):
    def __init__(self, digits: int | None) -> None:
        if digits is None:
            address = library.tp_context_fast()
        else:
            address = library.tp_context_ref(min(max(digits, 0), 2**30))
        if not address:
            raise InputError(f"digits must lie between 1 and 10000, not {digits}")
        super().__init__("context", address)

    def call(self, function: str, *arguments: Any) -> None:
        status = getattr(library, function)(self, *arguments)
        if status == 0:
            return
        message = library.tp_context_error(self).decode(errors="replace")
        if status == NO_MEMORY:
            raise MemoryError(message)
        error = InputError if status in (INVALID, IO, LIMIT) else NoAnswerError
        raise error(message, library.tp_status_text(status).decode())

    def make(
        self, kind: str, function: str, *arguments: Any, after: tuple[Any, ...] = ()
    ) -> Handle:
        """Calls a function that gives a new object through a pointer."""
        made = ctypes.c_void_p()
        self.call(function, *arguments, ctypes.byref(made), *after)
        return Handle(kind, made.value)


_of_this_thread = threading.local()


def context(digits: int | None = None) -> Context:
    """Kept between calls, with its plans."""
    contexts: dict[int | None, Context] = vars(_of_this_thread).setdefault("contexts", {})
    if digits not in contexts:
        contexts[digits] = Context(digits)
    return contexts[digits]
