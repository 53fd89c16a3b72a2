"""The C library's structs and functions. ctypes releases the GIL for each call."""

import ctypes
import os
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_size_t, c_uint, c_void_p
from pathlib import Path
from typing import Any

if "TRUEPOLE_BUILD" in os.environ:  # a source tree's build folder, in place of the bundled files
    LIBRARY = Path(os.environ["TRUEPOLE_BUILD"]).resolve() / "libtruepole.so"
    COMMAND = LIBRARY.with_name("truepole")
else:
    LIBRARY = Path(__file__).parent / "native/lib/libtruepole.so"
    COMMAND = Path(__file__).parent / "native/bin/truepole"


class Field(ctypes.Structure):
    _fields_ = (
        ("key", c_char_p),
        ("type", c_int),
        ("dimensions", c_int),
        ("count", c_size_t),
        ("columns", c_size_t),
        ("values", POINTER(c_double)),
        ("texts", POINTER(c_char_p)),
        ("exact", POINTER(c_char_p)),
        ("radius", POINTER(c_char_p)),
    )


class Option(ctypes.Structure):
    _fields_ = (
        ("name", c_char_p),
        ("type", c_int),
        ("offset", c_size_t),
        ("placeholder", c_char_p),
        ("help", c_char_p),
        ("least", c_double),
        ("most", c_double),
        ("choices", POINTER(c_char_p)),
    )


class Method(ctypes.Structure):
    _fields_ = (
        ("name", c_char_p),
        ("command", c_char_p),
        ("summary", c_char_p),
        ("takes", c_int),
        ("options", POINTER(Option)),
        ("uses", c_uint),
    )


class Input(ctypes.Structure):
    _fields_ = (
        ("size", c_size_t),
        ("signal", c_void_p),
        ("lines", c_void_p),
        ("x", c_void_p),
        ("y", c_void_p),
        ("prior", c_void_p),
        ("signals", POINTER(c_void_p)),
        ("signal_count", c_size_t),
        ("basis", POINTER(c_void_p)),
        ("basis_count", c_size_t),
    )


HANDLE, OUT, STATUS = c_void_p, POINTER(c_void_p), c_int

# Each function's result, then its arguments.
PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "tp_version": (c_char_p,),
    "tp_status_text": (c_char_p, STATUS),
    "tp_context_fast": (HANDLE,),
    "tp_context_ref": (HANDLE, c_int),
    "tp_context_error": (c_char_p, HANDLE),
    "tp_context_set_max_bits": (None, HANDLE, c_size_t),
    "tp_acquisition_get": (c_double, HANDLE, c_int),
    "tp_acquisition_nucleus": (c_char_p, HANDLE),
    "tp_acquisition_set": (STATUS, HANDLE, HANDLE, c_int, c_double),
    "tp_acquisition_set_decimal": (STATUS, HANDLE, HANDLE, c_int, c_char_p),
    "tp_acquisition_set_nucleus": (STATUS, HANDLE, HANDLE, c_char_p),
    "tp_signal_new": (STATUS, HANDLE, c_size_t, c_void_p, c_double, OUT),
    "tp_signal_points": (c_size_t, HANDLE),
    "tp_signal_samples": (POINTER(c_double), HANDLE),
    "tp_signal_acquisition": (HANDLE, HANDLE),
    "tp_signal_decimal": (c_char_p, HANDLE, c_size_t),
    "tp_signal_set_decimal": (STATUS, HANDLE, HANDLE, c_size_t, c_char_p),
    "tp_signal_write": (STATUS, HANDLE, HANDLE, c_char_p),
    "tp_lines_new": (STATUS, HANDLE, c_size_t, c_void_p, c_double, OUT),
    "tp_lines_preset": (STATUS, HANDLE, c_char_p, OUT),
    "tp_lines_read": (STATUS, HANDLE, c_char_p, c_void_p, c_void_p),
    "tp_lines_count": (c_size_t, HANDLE),
    "tp_lines_acquisition": (HANDLE, HANDLE),
    "tp_lines_set_decimal": (STATUS, HANDLE, HANDLE, c_size_t, c_int, c_char_p),
    "tp_array_new": (STATUS, HANDLE, c_size_t, c_size_t, c_bool, c_void_p, OUT),
    "tp_array_set_decimal": (STATUS, HANDLE, HANDLE, c_size_t, c_char_p),
    "tp_prior_parse": (STATUS, HANDLE, c_char_p, OUT),
    "tp_prior_read": (STATUS, HANDLE, c_char_p, OUT),
    "tp_dataset_open": (STATUS, HANDLE, c_char_p, OUT),
    "tp_dataset_count": (c_size_t, HANDLE),
    "tp_dataset_acquisition": (HANDLE, HANDLE),
    "tp_dataset_note": (c_char_p, HANDLE, c_size_t),
    "tp_dataset_signal": (STATUS, HANDLE, HANDLE, c_size_t, OUT),
    "tp_method_at": (POINTER(Method), c_size_t),
    "tp_request_new": (STATUS, HANDLE, c_char_p, OUT),
    "tp_request_set": (STATUS, HANDLE, HANDLE, c_char_p, c_char_p),
    "tp_run": (STATUS, HANDLE, HANDLE, POINTER(Input), OUT),
    "tp_result_field_at": (POINTER(Field), HANDLE, c_size_t),
    "tp_result_proved": (c_bool, HANDLE),
    "tp_result_digits": (c_double, HANDLE),
    "tp_result_warning": (c_char_p, HANDLE, c_size_t),
    "tp_result_signal": (STATUS, HANDLE, HANDLE, c_char_p, OUT),
    "tp_fit_lines": (STATUS, HANDLE, HANDLE, c_bool, OUT),
}
KINDS = ("context", "signal", "lines", "array", "prior", "dataset", "request", "result")
PROTOTYPES |= {f"tp_{kind}_free": (None, HANDLE) for kind in KINDS}

library = ctypes.CDLL(str(LIBRARY))
for name, (result, *arguments) in PROTOTYPES.items():
    getattr(library, name).restype = result
    getattr(library, name).argtypes = arguments
