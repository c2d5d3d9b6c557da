"""Darboux evaluations of algebraic Gauss hypergeometric functions."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from flint import acb, acb_poly, arb, ctx, fmpq

from pullback.darboux.curve import curve_equation
from pullback.function_field.field import FunctionField
from pullback.hypergeometric.darboux_value import darboux_value
from pullback.hypergeometric.schwarz import SchwarzType, fractions, parameters, schwarz_type, terminating_degree
from pullback.klein.klein_map import hyper
from pullback.klein.standard import hypergeometric_equation
from pullback.transformations.substitution import Calculus, verify_covering, verifying
from riccati.algebra.bivariate import Y
from riccati.algebra.field import QQ, known_rational
from riccati.errors import InputError, VerificationError
from riccati.foreign import Sage, SymPy
from riccati.formula.numeric import ball, to_accuracy
from riccati.formula.report import Report, Rows
from riccati.formula.tree import Formula, call
from riccati.reading.curves import read_bivariate
from riccati.reading.reader import Reader
from riccati.reading.values import as_ball


@dataclass(frozen=True, repr=False)
class Evaluation(Report):
    """2F1(a, b; c; argument) = value, with principal powers, for small t > 0.

    For genus > 0 it holds on the branch of `curve` = 0 through (0, s0), with s > 0 if that has two sides.
    `degree` is the degree of the covering `argument`.

    EXAMPLES:

    >>> from kovacic import hyp2f1
    >>> identity = hyp2f1("1/4", "-1/12", "2/3")
    >>> identity.argument, identity.value
    (4*t*(2 - t)**3/(1 + 4*t)**3, (1 + 4*t)**(-1/4))
    """

    parameters: tuple[Fraction, Fraction, Fraction]
    degree: int
    genus: int
    variables: tuple[str, str]
    curve: Formula | None
    s0: Formula | None
    argument: Formula
    value: Formula

    @property
    def schwarz_type(self) -> SchwarzType:
        """The type of the function's equation in Schwarz's list.

        EXAMPLES:

        >>> from kovacic import hyp2f1
        >>> identity = hyp2f1("1/4", "-1/12", "2/3")
        >>> identity.schwarz_type.kind
        'tetrahedral'
        """
        return schwarz_type(*self.parameters)

    def formula(self) -> Formula:
        """The identity."""
        return call("Eq", hyper(*parameters(*self.parameters), self.argument), self.value)

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        a, b, c = parameters(*self.parameters)
        t, s = self.variables
        rows: Rows = [("2F1", f"({a}, {b}; {c}; argument) = value, for small {t} > 0")]
        rows.append(("type", f"{self.schwarz_type}, covering of degree {self.degree} and genus {self.genus}"))
        if self.curve is not None:
            rows += [("curve", curve_equation(self.curve)), ("near", f"({t}, {s}) = (0, {self.s0})")]
        return [*rows, ("argument", self.argument), ("value", self.value)]

    def latex(self) -> str:
        r"""The identity and its curve, to stand in a display.

        EXAMPLES:

        >>> from kovacic import hyp2f1
        >>> identity = hyp2f1("1/4", "-1/12", "2/3")
        >>> print(identity.latex().split(" = ")[1])
        \left(1 + 4 t\right)^{-1/4}
        """
        identity = self.formula()
        left, right = (side.latex() for side in identity.args)
        if self.curve is None:
            return f"{left} = {right}"
        t, s = self.variables
        where = rf"\text{{on }} {curve_equation(self.curve).latex()} \text{{ near }} ({t}, {s}) = (0, {self.s0})"
        return f"\\begin{{gathered}}\n{left} \\\\\n= {right} \\\\\n{where}\n\\end{{gathered}}"

    def _latex_(self) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        written = self.latex()
        return rf"$\displaystyle {written}$" if len(written) < 2_000 else super()._repr_latex_()

    def to_sympy(self) -> SymPy:
        """The identity as a SymPy `Eq`.

        EXAMPLES:

        >>> from kovacic import hyp2f1
        >>> identity = hyp2f1("1/4", "-1/12", "2/3")
        >>> identity.to_sympy().rhs
        (4*t + 1)**(-1/4)
        """
        return self.formula().to_sympy()

    def to_sage(self) -> Sage:
        """The identity in Sage's symbolic ring.

        EXAMPLES:

        >>> from kovacic import hyp2f1
        >>> identity = hyp2f1("1/4", "-1/12", "2/3")
        >>> identity.to_sage().rhs()  # doctest: +SKIP
        (4*t + 1)^(-1/4)
        """
        return self.formula().to_sage()

    def _field(self) -> FunctionField:
        t, s = self.variables
        return FunctionField(Y if self.curve is None else read_bivariate(self.curve, Reader(t, QQ), s)[0], QQ, (t, s))

    def evaluate(self, t: object, digits: int = 15) -> tuple[acb, acb]:
        """Balls around the argument and the value at a number t, with `digits` correct digits.

        The point above t is the one where the value agrees with FLINT's 2F1. An error says if there is none,
        which happens once t is so large that a principal branch has jumped.

        EXAMPLES:

        >>> from kovacic import hyp2f1
        >>> identity = hyp2f1("1/4", "-1/12", "2/3")
        >>> print(identity.evaluate("1/100")[1].real.str(10, radius=False))
        0.9902427357
        """
        rows = self._field().polynomial.rows
        left = self.formula().args[0]
        found: list[acb] = []

        def compute() -> acb:
            at = as_ball(t)
            ordinates = acb_poly([acb_poly(row.over_q)(at) for row in rows])
            try:
                roots = _roots(ordinates)
            except ValueError:
                return acb("nan")
            points = [dict(zip(self.variables, (at, s))) for s in sorted(roots, key=self._distance)]
            for point in points:
                value, expected = ball(self.value, point), ball(left, point)
                if not value.is_finite() or not expected.is_finite():
                    return acb("nan")
                if value.overlaps(expected):
                    found[:] = ball(self.argument, point), value
                    return min((*found, expected), key=lambda z: z.rel_accuracy_bits())
            raise InputError(f"the identity does not reach {self.variables[0]} = {t}: take a value nearer to 0")

        to_accuracy(compute, digits)
        return found[0], found[1]

    def _distance(self, s: acb) -> tuple[float, float]:
        """Orders the ordinates from the base point outwards, the positive one of a pair first."""
        return round(float(abs(s - ball(self.s0, {}) if self.s0 else s).mid()), 12), -float(s.real.mid())

    def verify(self) -> bool:
        """Proves the genus, the degree and the identity: the value solves the equation, and is 1 at the base point.

        OUTPUT: True, or a `VerificationError`

        EXAMPLES:

        >>> from kovacic import hyp2f1
        >>> identity = hyp2f1("1/4", "-1/12", "2/3")
        >>> identity.verify()
        True
        """
        with verifying("the evaluation"):
            verify_covering((), self.variables, self.curve, self.argument, self.degree, self.genus)
            return self._verify_identity()

    def _verify_identity(self) -> bool:
        a, b, c = parameters(*self.parameters)
        equation = hypergeometric_equation(a, b, c)
        on_curve = Calculus(equation, self.variables, self.curve)
        coefficients = on_curve.pulled_back(equation, self.argument)
        if not on_curve.solves(coefficients, on_curve.logarithmic_derivative(self.value)):
            raise VerificationError("the value does not solve the hypergeometric equation")
        field = self._field()
        base = field.place(0, None if self.s0 is None else self.s0)
        order, constant = fmpq(0), fmpq(1)
        for factor in self.value.args if self.value.kind == "product" else (self.value,):
            inner, exponent = (factor.args[0], factor.args[1].value) if factor.kind == "power" else (factor, fmpq(1))
            series = base.series(field(inner))
            order += exponent * series.valuation
            constant *= (
                known_rational(series.leading()) ** int(exponent) if exponent.q == 1 else int(series.leading() == 1)
            )
        # Where c is an integer ≤ 0, a second power series solves the equation too, but has higher terms.
        unique = c.q > 1 or c > 0 or field(self.value).num.width() <= (terminating_degree(a, b, c) or 0)
        if order or constant != 1 or not unique or base.valuation(field(self.argument)) < 1:
            raise VerificationError("the value is not the series 1 + ... at the base point")
        return True


def _roots(f: acb_poly) -> list[acb]:
    """The roots, to about the working precision."""
    if f.degree() == 1:
        return [-f[0] / f[1]]
    return list(f.roots(tol=arb(2) ** (-ctx.prec * 3 // 4), maxprec=8 * ctx.prec))


def hyp2f1(a: object, b: object, c: object) -> Evaluation:
    """The Darboux evaluation of 2F1(a, b; c; x): a radical function on the least covering of the x-line.

    INPUT:

    - `a`, `b`, `c` -- rational numbers, of any type or as text

    OUTPUT: an `Evaluation`

    ERRORS: `DoesNotExistError` if the function is not algebraic, and `InputError` if it is not defined.

    EXAMPLES:

    >>> from kovacic import hyp2f1
    >>> hyp2f1("1/4", "-1/12", "2/3").value
    (1 + 4*t)**(-1/4)
    """
    given = parameters(a, b, c)
    found = darboux_value(*given, schwarz_type(*given))
    s0 = found.base.point[1] if found.genus else None
    argument, value = found.argument.formula(), found.value.formula()
    return Evaluation(fractions(given), found.degree, found.genus, ("t", "s"), found.curve, s0, argument, value)
