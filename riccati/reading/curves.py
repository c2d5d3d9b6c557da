"""Formulas in two variables, read as fractions of polynomials."""

from __future__ import annotations

from riccati import limits
from riccati.algebra.bivariate import UNITY, Bivariate, Y
from riccati.algebra.field import as_integer
from riccati.errors import InputError, UndefinedError
from riccati.formula.tree import Formula
from riccati.reading.reader import Reader


def read_bivariate(formula: Formula, reader: Reader, name: str) -> tuple[Bivariate, Bivariate]:
    """A rational formula in the reader's variable and `name`, as a numerator and a denominator."""
    if name not in formula.names():
        top, bottom = reader.fraction(formula)
        return Bivariate([top]), Bivariate([bottom])
    if formula.kind == "symbol":
        return Y, UNITY
    if formula.kind == "power" and name not in formula.args[1].names():
        k = as_integer(reader.scalar(formula.args[1]))
        if k is not None:
            num, den = read_bivariate(formula.args[0], reader, name)
            limits.check(abs(k) * max(num.degree(), num.width(), den.degree(), den.width()), 2_000, "a degree")
            if k < 0 and not num:
                raise UndefinedError("division by zero")
            return (num**k, den**k) if k >= 0 else (den**-k, num**-k)
    if formula.kind not in ("sum", "product"):
        raise InputError(f"{formula!s:.60} is not a rational function of {reader.variable} and {name}")
    num, den = read_bivariate(formula.args[0], reader, name)
    for arg in formula.args[1:]:
        a, b = read_bivariate(arg, reader, name)
        if formula.kind == "product":
            num, den = num * a, den * b
        else:
            num, den = (num + a, den) if b == den else (num * b + a * den, den * b)
    return num, den
