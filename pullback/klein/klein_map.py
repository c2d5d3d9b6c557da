"""Klein's theorem: an equation with finite monodromy is a pull-back of a standard hypergeometric equation."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from flint import fmpq

from pullback.klein.standard import hypergeometric_equation, standard_parameters
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction
from riccati.errors import VerificationError
from riccati.foreign import Sage, SymPy
from riccati.formula.report import Report, Rows
from riccati.formula.tree import Formula, Printable, call, listing, symbol
from riccati.integration.wronskian import wronskian_root
from riccati.numbers import shown
from riccati.operators.equation import Equation
from riccati.orbits.absolute_invariant import AbsoluteInvariant
from riccati.reading.reader import Reader


def hyper(a: fmpq, b: fmpq, c: fmpq, argument: Formula) -> Formula:
    return call("hyper", listing(a, b), listing(c), argument)


@dataclass(frozen=True, repr=False)
class Factored(Printable):
    """A product of powers that is split into factors when it is first printed."""

    product: PowerProduct

    @cached_property
    def _written(self) -> Formula:
        return self.product.split().formula()

    def formula(self) -> Formula:
        return self._written


@dataclass(frozen=True, repr=False, eq=False)
class KleinPullback(Report):
    """factor · H(map) solves `equation` for every solution H of the hypergeometric equation with these (a, b, c).

    `degree` is that of the map.

    EXAMPLES:

    >>> from kovacic import solve
    >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
    >>> s.klein().map, s.klein().hypergeometric
    (x, (Fraction(1, 4), Fraction(-1, 12), Fraction(2, 3)))
    """

    equation: Equation
    hypergeometric: tuple[Fraction, Fraction, Fraction]
    map: Printable
    factor: Printable
    degree: int

    @staticmethod
    def of(equation: Equation, psi: AbsoluteInvariant) -> KleinPullback:
        """The pull-back along the absolute invariant."""
        a, b, c = (Fraction(int(e.p), int(e.q)) for e in standard_parameters(psi.group))
        factor = wronskian_root(equation).times(psi.factor)
        factor = replace(factor, powers=factor.powers.scaled(1))
        return KleinPullback(equation, (a, b, c), Factored(psi.map.named(equation.variable)), factor, psi.map.degree())

    def _key(self) -> tuple[object, ...]:
        return self.equation, self.hypergeometric, str(self.map), str(self.factor), self.degree

    def __eq__(self, other: object) -> bool:
        return isinstance(other, KleinPullback) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash((self.hypergeometric, self.degree))

    def _parameters(self) -> list[fmpq]:
        return [fmpq(e.numerator, e.denominator) for e in self.hypergeometric]

    @property
    def standard_equation(self) -> Equation:
        """The standard hypergeometric equation, in z.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.klein().standard_equation
        48*z*(z - 1)*y'' + 8*(7*z - 4)*y' - y = 0
        """
        a, b, c = self._parameters()
        return hypergeometric_equation(a, b, c, "z")

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        a, b, c = self._parameters()
        return [
            (
                "Klein",
                f"y = factor * H(map), for H a solution of the hypergeometric equation (a, b, c) = ({a}, {b}, {c})",
            ),
            ("map", self.map.formula()),
            ("factor", self.factor.formula()),
        ]

    def to_sympy(self) -> SymPy:
        """factor · H(map), with an undefined function H.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.klein().to_sympy()
        H(x)
        """
        import sympy

        return self.factor.to_sympy() * sympy.Function("H")(self.map.to_sympy())

    def to_sage(self) -> Sage:
        """The map in Sage's rational function field, and the factor in the symbolic ring.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.klein().to_sage()  # doctest: +SKIP
        (x, 1)
        """
        return self._map().to_sage(), self.factor.to_sage()

    def _map(self) -> RationalFunction:
        return Reader(self.equation.variable, self.equation.field, checked=False).function(self.map.formula())

    def verify(self) -> bool:
        """Proves the map's degree, and by substitution that the standard equation pulls back to the equation.

        OUTPUT: True, or a `VerificationError`

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.klein().verify()
        True
        """
        from pullback.transformations.substitution import Calculus, verifying  # late, for start-up time

        equation = self.equation
        with verifying("Klein's pull-back"):
            on_line = Calculus(equation, [equation.variable])
            own_p, own_q = on_line.pulled_back(equation, symbol(equation.variable))
            (a, b, c), z = self._parameters(), self.map.formula()
            p, q = on_line.gauss_pulled_back(a, b, c, z)
            v = on_line.logarithmic_derivative(self.factor.formula())
        first, second = on_line.total([own_p, v.scaled(2), p.scaled(-1)]), on_line.total([own_q, q.scaled(-1)])
        if not on_line.is_zero(first) or not on_line.solves((own_p, second), v):
            raise VerificationError("Klein's map and factor do not pull the standard equation back to the equation")
        if (found := on_line.degree(z) or self._map().degree()) != self.degree:
            raise VerificationError(f"the degree of Klein's map is {found}, not {shown(self.degree)}")
        return True


def hypergeometric_basis(equation: Equation, psi: AbsoluteInvariant, point: int | None = 0) -> tuple[Formula, Formula]:
    """Kummer's two solutions of the standard equation at 0, 1 or ∞ (None), pulled back along Klein's map."""
    a, b, c = standard_parameters(psi.group)
    if point is None:
        local, exponents, (a, b, c) = psi.map**-1, (a, b), (a, a + 1 - c, a + 1 - b)
    else:
        local, c = (psi.complement(), a + b + 1 - c) if point else (psi.map, c)
        exponents = fmpq(0), 1 - c
    argument = local.named(equation.variable).split().formula()
    factors = (wronskian_root(equation).times(psi.factor * local**e) for e in exponents)
    first, second = (f.normalised().formula() for f in factors)
    return first * hyper(a, b, c, argument), second * hyper(a + 1 - c, b + 1 - c, 2 - c, argument)
