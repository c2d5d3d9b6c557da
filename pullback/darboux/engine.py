"""The pull-back engine: an equation on a covering curve, its local exponents there, and its radical solutions."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from pullback.darboux.constructions import surd_radical
from pullback.darboux.curve import DarbouxCurve
from pullback.function_field.divisor import Divisor, Place
from pullback.function_field.field import FunctionField
from pullback.function_field.function import Function
from pullback.function_field.radical import Radical
from pullback.models.compact import compact
from pullback.models.curves import radicand, read_curve
from riccati.algebra.bivariate import Bivariate, Y
from riccati.algebra.extension import adjoin_square_root
from riccati.algebra.field import Scalar, as_integer, scalar_formula
from riccati.algebra.linear import kernel, padded
from riccati.algebra.poly import ONE, ZERO, Poly
from riccati.errors import DoesNotExistError, InputError
from riccati.foreign import Sage, SymPy
from riccati.formula.report import Report, Rows
from riccati.formula.tree import Formula, add, call, symbol
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.torsion import logarithmic_form, logarithms
from riccati.integration.wronskian import wronskian_root
from riccati.operators.equation import Equation
from riccati.operators.names import fresh_name, read_with
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.reading.convert import Converter
from riccati.reading.curves import read_bivariate


@dataclass(frozen=True, repr=False)
class CurvePullback(Report):
    """`equation` pulled back along x = `covering`, a function on the line or on a curve s² = f(t).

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
        slope = place.series(self.curve.x, valuation + 4).derivative()
        p, q = self.coefficients
        first = -slope.derivative() / slope
        first = first + place.series(p, max(-place.valuation(p), 0) + valuation + 2) * slope if p else first
        second = place.series(q, max(-place.valuation(q), 0) + 2 * valuation + 2) * slope * slope if q else None
        return [(first.valuation, first[-1]), (0, fmpq(0)) if second is None else (second.valuation, second[-2])]

    @cached_property
    def _products(self) -> list[Function]:
        """A basis of the products of two solutions of the normal form that are rational on the curve.

        Their poles are bounded by the exponents, so they lie in one Riemann–Roch space.
        """
        if RiccatiSolutions(self.equation).group is None:
            return []
        bounds = {}
        for pole in self.equation.poles:
            for place, e in self._fibre(pole.polynomial).items():
                spread = as_integer(e * (pole.difference or 0)) or 0
                bounds[place] = spread + (e if pole.polynomial is None else -e)
        space = Divisor(self.curve, bounds).riemann_roch()
        r, slope = self.covering.apply(self.equation.r), self._by_x(self.covering.apply(self.equation.r))
        images = []
        for f in space:
            first = self._by_x(f)
            images.append(self._by_x(self._by_x(first)) - r * first * 4 - slope * f * 2)
        common = ONE
        for image in images:
            common = common.lcm(image.den)
        cleared = [image.num * (common // image.den) for image in images]
        width = max((f.width() for f in cleared), default=0) + 1
        rows = list(zip(*(padded(f[0], width) + padded(f[1], width) for f in cleared)))
        return [sum((f * c for f, c in zip(space, weights)), self.curve(0)) for weights in kernel(rows, len(space))]

    @cached_property
    def _inverse_slope(self) -> Function:
        return self.covering.derivative().inverse()

    def _by_x(self, f: Function) -> Function:
        return f.derivative() * self._inverse_slope

    @property
    def is_cyclic(self) -> bool:
        """Whether the projective monodromy on the curve is finite and cyclic.

        EXAMPLES:

        >>> from pullback import pull_back_to_curve
        >>> pulled = pull_back_to_curve("9x^2 y'' + 9x y' = y", "t^2 - 1")
        >>> pulled.is_cyclic
        True
        """
        return bool(self._products)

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
        gauge = wronskian_root(self.equation)
        if not gauge.is_algebraic():
            raise DoesNotExistError(
                "the Wronskian is not algebraic, so the solutions are not radical: take the normal form"
            )
        # With I = y₁y₂, the Wronskian is the constant √(I'² - 2 I I'' + 4 r I²), and (y₁/y₂)'/(y₁/y₂) is that over I.
        r, options = self.covering.apply(self.equation.r), []
        for f in [*self._products, *(g + h for g in self._products for h in self._products if g is not h)]:
            first = self._by_x(f)
            if square := (first * first - f * self._by_x(first) * 2 + r * f * f * 4).num[0][0]:
                options.append((*adjoin_square_root(square, self.curve.constants), f))
        constants, wronskian, product = min(options, key=lambda option: option[0].total_degree)
        curve = self.curve.over(constants)
        common = Radical.of(curve(product)) ** fmpq(1, 2)
        for base, e in gauge.powers.factors:
            common = common * Radical.of(curve(self.covering).apply(base)) ** e
        quotient = _exponential(curve(self.covering.derivative() / product) * wronskian)
        first_solution, second_solution = (_shortened(common * quotient ** fmpq(sign, 2)) for sign in (-1, 1))
        return first_solution, second_solution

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


def _exponential(g: Function) -> Radical:
    """exp ∫g dt, known to be radical: the even and the odd part under s → -s are integrated apart."""
    curve = g.field
    even, *odd = g.coefficients
    result = Radical.in_x(curve, Hyperexponential.of(even, curve.constants).powers)
    if odd and odd[0]:
        f = -curve.polynomial[0]
        found = logarithmic_form(odd[0] * f, f, curve.constants)
        assert found is not None
        result = result * surd_radical(curve, logarithms(found[1]), 1)
    return result


def _shortened(radical: Radical) -> Radical:
    curve = radical.field
    if curve.degree == 2 and curve.polynomial.width() == 3:
        return compact(radical, curve.constants).in_ascending_order().scaled(1)
    return radical.simplified().scaled(1)


def pull_back_to_curve(
    equation: object, covering: object, curve: object = None, variables: tuple[object, object] | None = None
) -> CurvePullback:
    """The equation on the t-line, or on a curve s² = f(t), along x = covering(t, s).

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
    plane = Y if curve is None else Bivariate([-radicand(read_curve(formulas[1], reader, s), (t, s)), ZERO, ONE])
    top, bottom = read_bivariate(formulas[0], reader, s)
    field = FunctionField(plane, reader.field, (t, s))
    x = field(top) / field(bottom)
    if not x.derivative():
        raise InputError(f"the covering is constant: it must be a function of {t}")
    return CurvePullback(given.over(reader.field), x)
