class TruepoleError(Exception):
    """`status` is the library's word for the failure, such as "singular"."""

    def __init__(self, message: str, status: str = "") -> None:
        super().__init__(message)
        self.status = status


class InputError(TruepoleError, ValueError):
    """Bad input or options, an unreadable file, or a size over a limit."""


class NoAnswerError(TruepoleError, ArithmeticError):
    """Singular, not converged, or undecided at the precision limit."""


class TruepoleWarning(UserWarning):
    """A result stands, but with a caveat such as few digits left."""
