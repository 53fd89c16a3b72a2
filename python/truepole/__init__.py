"""The damped exponentials of a signal, and how many of their digits are true.

>>> import truepole
>>> signal = truepole.synth("p31", points=256, sigma=5)
>>> fit = truepole.run("hsvd", signal, order=11)
>>> fit["lines.frequency_hz"].shape
(11,)
"""

from .api import Method, fit, methods, read, run, synth
from .errors import InputError, NoAnswerError, TruepoleError, TruepoleWarning
from .inputs import Lines, Prior, Signal
from .library import library
from .result import Result

__version__: str = library.tp_version().decode()
__all__ = [
    "InputError",
    "Lines",
    "Method",
    "NoAnswerError",
    "Prior",
    "Result",
    "Signal",
    "TruepoleError",
    "TruepoleWarning",
    "fit",
    "methods",
    "read",
    "run",
    "synth",
]
