"""The pull-back engine: an equation on a covering curve, its local exponents there, and its radical solutions."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from pullback.darboux.curve import DarbouxCurve
from pullback.function_field.divisor import Place
from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from pullback.models.curves import irreducible, read_curve
from pullback.models.products import short_product
from pullback.on_curves.decision import CurveSolutions
from pullback.on_curves.differentials import Differential
from pullback.on_curves.equation import CurveEquation, slope_at
from riccati.algebra.bivariate import Y
from riccati.algebra.extension import adjoin_square_root
from riccati.algebra.field import Scalar, scalar_formula
from riccati.algebra.poly import Poly
from riccati.cases.groups import Family
from riccati.errors import DoesNotExistError, InputError
from riccati.foreign import Sage, SymPy
from riccati.formula.report import Report, Rows
from riccati.formula.tree import Formula, add, call, symbol
from riccati.operators.equation import Equation
from riccati.operators.names import fresh_name, read_with
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.reading.convert import Converter
from riccati.reading.curves import read_bivariate


@dataclass(frozen=True, repr=False)
class CurvePullback(Report):
    """`equation` pulled back along x = `covering`, a function on the line or on a curve.

    EXAMPLES:

    >>> from pullback import pull_back_to_curve
    >>> pulled = pull_back_to_curve("9x^2 y'' + 9x y' = y", "t^2 - 1")
    >>> pulled.degree, pulled.is_cyclic
    (2, True)
    """

    equation: Equation
    covering: Function

    @property
    def curve(self) -> FunctionField:
        """The function field on which the equation now lives.

        EXAMPLES:

        >>> from pullback import pull_back_to_curve
        >>> pulled = pull_back_to_curve("9x^2 y'' + 9x y' = y", "t^2 - 1")
        >>> pulled.curve.genus
        0
        """
        return self.covering.field

    @cached_property
    def degree(self) -> int:
        """The degree of the covering: the number of its poles.

        EXAMPLES:

        >>> from pullback import pull_back_to_curve
        >>> pulled = pull_back_to_curve("9x^2 y'' + 9x y' = y", "t^2 - 1")
        >>> pulled.degree
        2
        """
        return self.covering.degree()

    @cached_property
    def coefficients(self) -> tuple[Function, Function]:
        """(p, q) of the pulled-back equation Y'' + p Y' + q Y = 0, where ' is d/dt.

        EXAMPLES:

        >>> from pullback import pull_back_to_curve
        >>> pulled = pull_back_to_curve("9x^2 y'' + 9x y' = y", "t^2 - 1")
        >>> pulled.coefficients[1]
        -4*t**2/(9*(t - 1)**2*(t + 1)**2)
        """
        x, slope = self.covering, self.covering.derivative()
        return x.apply(self.equation.p) * slope - slope.derivative() / slope, x.apply(self.equation.q) * slope * slope

    def _fibre(self, f: Poly | None) -> dict[Place, int]:
        """The places above the roots of a polynomial in x, or above infinity, with their ramification indices."""
        divisor = -self.covering.divisor() if f is None else self.covering.apply(f).divisor()
        return {place: int(c) for place, c in divisor.items() if c > 0}

    @cached_property
    def exponents(self) -> dict[Place, tuple[Formula, Formula] | None]:
        """The local exponents at each singular place, lower first; None marks an irregular one.

        EXAMPLES:

        >>> from pullback import pull_back_to_curve
        >>> pulled = pull_back_to_curve("9x^2 y'' + 9x y' = y", "t^2 - 1")
        >>> list(pulled.exponents.values())
        [(-1/3, 1/3), (-1/3, 1/3), (-2/3, 2/3), (0, 2)]
        """
        singular = [point.polynomial for point in self.equation.singular_points]
        places = [place for f in dict.fromkeys([*singular, None]) for place in self._fibre(f)]
        places += (self.covering.derivative().divisor() + self.curve.canonical_divisor()).support
        found: dict[Place, tuple[Formula, Formula] | None] = {}
        for place in dict.fromkeys(places):
            (first, residue), (second, constant) = self._local_terms(place)
            if first < -1 or second < -2:
                found[place] = None
            elif first < 0 or second < 0:
                root = adjoin_square_root((1 - residue) ** 2 - 4 * constant, place.residue_field)[1]
                low, high = (scalar_formula((1 - residue + sign * root) / 2) for sign in (-1, 1))
                found[place] = low, high
        return found

    def _local_terms(self, place: Place) -> list[tuple[int, Scalar]]:
        """The valuations of p and q in a local parameter z, with their coefficients of 1/z and 1/z²."""
        valuation = abs(place.valuation(self.curve.x)) + place.ramification
        slope, (p, q) = slope_at(place, valuation + 4), self.coefficients
        first = -slope.derivative() / slope
        first = first + place.series(p, max(-place.valuation(p), 0) + valuation + 2) * slope if p else first
        second = place.series(q, max(-place.valuation(q), 0) + 2 * valuation + 2) * slope * slope if q else None
        return [(first.valuation, first[-1]), (0, fmpq(0)) if second is None else (second.valuation, second[-2])]

    @cached_property
    def pulled_back(self) -> CurveEquation:
        """The equation on the curve, as `solve` takes it.

        EXAMPLES:

        >>> from kovacic import solve
        >>> from pullback import pull_back_to_curve
        >>> solve(pull_back_to_curve("9x^2 y'' + 9x y' = y", "t^3").pulled_back).group.projective
        'C1'
        """
        return CurveEquation(*self.coefficients, self.equation.function)

    @cached_property
    def _solutions(self) -> CurveSolutions | None:
        """None where the group is infinite on the line, and so on the curve."""
        return None if RiccatiSolutions(self.equation).group is None else CurveSolutions(self.pulled_back)

    @property
    def is_cyclic(self) -> bool:
        """Whether the projective monodromy on the curve is finite and cyclic.

        EXAMPLES:

        >>> from pullback import pull_back_to_curve
        >>> pulled = pull_back_to_curve("9x^2 y'' + 9x y' = y", "t^2 - 1")
        >>> pulled.is_cyclic
        True
        """
        return self._solutions is not None and self._solutions.projective.family is Family.CYCLIC

    @cached_property
    def solutions(self) -> tuple[Radical, Radical]:
        """The two radical solutions; `.divisor()` gives the divisor of each.

        ERRORS: `DoesNotExistError` unless the monodromy on the curve is cyclic.

        EXAMPLES:

        >>> from pullback import pull_back_to_curve
        >>> pulled = pull_back_to_curve("9x^2 y'' + 9x y' = y", "t^2 - 1")
        >>> pulled.solutions
        (1/((t - 1)**(1/3)*(t + 1)**(1/3)), (t - 1)**(1/3)*(t + 1)**(1/3))
        """
        if not self.is_cyclic:
            raise DoesNotExistError(
                "the monodromy on this curve is not finite cyclic, so there is no basis of radical solutions"
            )
        assert self._solutions is not None
        first, second = (Differential(rate).radical for rate in self._solutions.exponential_rates())
        if first is None or second is None:
            raise DoesNotExistError(
                "the Wronskian is not algebraic, so the solutions are not radical: take the normal form"
            )
        return short_product(first).scaled(1), short_product(second).scaled(1)

    def rows(self) -> Rows:
        """The labelled lines that it prints as."""
        y, (p, q) = symbol(self.equation.function), self.coefficients
        terms = add(call("prime", y, 2), p.formula() * call("prime", y, 1), q.formula() * y)
        rows: Rows = [("covering", call("Eq", symbol(self.equation.variable), self.covering.formula()))]
        rows.append(("equation", call("Eq", terms, 0)))
        for place, pair in self.exponents.items():
            rows.append((f"at {place!r}", "irregular" if pair is None else f"exponents {pair[0]}, {pair[1]}"))
        return rows

    def to_sage(self) -> Sage:
        """(p, q) of the pulled-back equation, in the curve's function field.

        EXAMPLES:

        >>> from pullback import pull_back_to_curve
        >>> pulled = pull_back_to_curve("9x^2 y'' + 9x y' = y", "t^2 - 1")
        >>> pulled.to_sage()[0].parent()  # doctest: +SKIP
        Rational function field in t over Rational Field
        """
        return tuple(c.to_sage() for c in self.coefficients)

    def to_sympy(self) -> SymPy:
        """(p, q) of the pulled-back equation.

        EXAMPLES:

        >>> from pullback import pull_back_to_curve
        >>> pulled = pull_back_to_curve("9x^2 y'' + 9x y' = y", "t^2 - 1")
        >>> pulled.to_sympy()[1]
        -4*t**2/(9*(t - 1)**2*(t + 1)**2)
        """
        return tuple(c.to_sympy() for c in self.coefficients)


def pull_back_to_curve(
    equation: object, covering: object, curve: object = None, variables: tuple[object, object] | None = None
) -> CurvePullback:
    """The equation on the t-line, or on a plane curve, along x = covering(t, s).

    `covering` is a formula or a `DarbouxCurve`, and `curve` an equation or an expression that equals 0.
    `variables` names (t, s).

    OUTPUT: a `CurvePullback`

    EXAMPLES:

    >>> from pullback import pull_back_to_curve
    >>> pull_back_to_curve("9x^2 y'' + 9x y' = y", "t^3").solutions
    (1/t, t)
    """
    given, convert = Equation(equation), Converter()
    if isinstance(covering, DarbouxCurve):
        curve, variables, covering = covering.curve, covering.variables, covering.covering
    if isinstance(covering, Function):
        own = covering.field
        curve = own.polynomial.formula(own.variables) if curve is None and own.degree > 1 else curve
        variables, covering = variables or own.variables, covering.formula()
    t, s = (fresh_name("t", given), fresh_name("s", given)) if variables is None else map(convert.name, variables)
    formulas = [convert(covering), *([] if curve is None else [convert(curve)])]
    if curve is None and s in formulas[0].names():
        raise InputError(f"the covering depends on {s}, so the curve must be given")
    given, reader = read_with(given, formulas, t, [s])
    plane = Y if curve is None else read_curve(formulas[1], reader, s)
    top, bottom = read_bivariate(formulas[0], reader, s)
    plane = plane * (1 / plane.leading())
    field = FunctionField(plane, reader.field, (t, s))
    field = field if curve is None else irreducible(field)
    x = field(top) / field(bottom)
    if not x.derivative():
        raise InputError(f"the covering is constant: it must be a function of {t}")
    return CurvePullback(given.over(reader.field), x)
