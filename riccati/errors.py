"""The errors of all three packages."""


class KovacicError(Exception):
    """The base class of every error raised on purpose."""


class InputError(KovacicError, ValueError):
    """The input cannot be read, or lies outside the problem: the message names the cause."""


class LimitError(KovacicError):
    """A stated limit on size was reached. Nothing is claimed about the answer."""


class DoesNotExistError(KovacicError):
    """The part asked for is proved not to exist, such as Klein's map for an infinite group."""


class VerificationError(KovacicError):
    """A result failed its exact check: a stored answer was altered, or the library has a bug."""


class NotRationalError(InputError):
    """A term is not a rational function over algebraic constants. A change of variable may yet remove it."""

    term = ""
