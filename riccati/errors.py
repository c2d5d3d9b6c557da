"""The errors of all three packages."""


class KovacicError(Exception):
    """The base class of every error raised on purpose.

    EXAMPLES:

    >>> from kovacic import InputError, KovacicError
    >>> issubclass(InputError, KovacicError)
    True
    """


class InputError(KovacicError, ValueError):
    """The input cannot be read, or lies outside the problem: the message names the cause.

    EXAMPLES:

    >>> from kovacic import solve
    >>> solve("y' = y' + y")
    Traceback (most recent call last):
    riccati.errors.InputError: the equation must hold a derivative, but it is of order 0
    """


class LimitError(KovacicError):
    """A limit on size was reached, or the part asked for is not computed. Nothing is claimed about the answer.

    EXAMPLES:

    >>> from kovacic import solve
    >>> solve("y'' = x^100000 y")
    Traceback (most recent call last):
    riccati.errors.LimitError: the degree of a term is 100,000, beyond the limit of 10,000
    """


class DoesNotExistError(KovacicError):
    """The part asked for is proved not to exist, such as Klein's map for an infinite group.

    EXAMPLES:

    >>> from kovacic import solve
    >>> airy = solve("y'' = x y")
    >>> airy.basis()
    Traceback (most recent call last):
    riccati.errors.DoesNotExistError: the group is PSL2: no solution is Liouvillian
    """


class VerificationError(KovacicError):
    """A result failed its exact check: a stored answer was altered, or the library has a bug.

    EXAMPLES:

    >>> from kovacic import from_json, solve
    >>> answer = solve("y'' = y").to_dict()
    >>> answer["basis"] = ["exp(x)", "exp(2*x)"]
    >>> from_json(answer).verify()
    Traceback (most recent call last):
    riccati.errors.VerificationError: a function of the basis does not satisfy the equation
    """


class UndefinedError(InputError):
    """A term divides by zero."""


class NotRationalError(InputError):
    """A term is not a rational function over algebraic constants. A change of variable may yet remove it."""

    term = ""
