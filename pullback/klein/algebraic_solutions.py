"""Two more forms of an algebraic solution: its minimal polynomial, and nested radicals in x."""

from __future__ import annotations

from dataclasses import dataclass
from math import lcm

from flint import fmpq

from pullback.function_field.field import FunctionField
from pullback.transformations.substitution import Calculus
from riccati import limits
from riccati.algebra.bivariate import Bivariate
from riccati.algebra.field import join
from riccati.algebra.power_product import PowerProduct
from riccati.algebra.rational_function import RationalFunction, rational
from riccati.cases.decision import Primitive
from riccati.cases.groups import A4, Family
from riccati.equation.second_order import Equation
from riccati.equation.wronskian import wronskian_root
from riccati.errors import VerificationError
from riccati.foreign import Sage
from riccati.formula.tree import HALF, IMAGINARY_UNIT, Formula, Printable, add, power, symbol
from riccati.lazy import upward
from riccati.orbits.absolute_invariant import AbsoluteInvariant
from riccati.orbits.minimal_polynomials import RiccatiSolutions

CUBE_ROOT_OF_UNITY = add(fmpq(-1, 2), power(3, HALF) * IMAGINARY_UNIT / 2)
GRAEFFE_LIMIT = 60


@dataclass(frozen=True, repr=False)
class MinimalPolynomial(Printable):
    """Σ coefficients[k] · y^(k·step), the monic minimal polynomial over C(x) of a solution of `equation`."""

    equation: Equation
    step: int
    coefficients: tuple[RationalFunction, ...]

    @property
    def degree(self) -> int:
        return self.step * (len(self.coefficients) - 1)

    def formula(self) -> Formula:
        y, x = symbol(self.equation.function), self.equation.variable
        return add(*reversed([c.named(x).formula() * y ** (k * self.step) for k, c in enumerate(self.coefficients)]))

    def verify(self) -> bool:
        """Proves by exact substitution that the roots solve the equation."""
        x, y = self.equation.variable, self.equation.function
        curve = Bivariate.cleared(self.coefficients)[0]
        on_curve = Calculus(self.equation, (x, y), curve.formula((x, y)))
        u = on_curve.logarithmic_derivative(symbol(y) ** fmpq(1, self.step))
        if not on_curve.solves(on_curve.pulled_back(self.equation, symbol(x)), u):
            raise VerificationError("the roots of the minimal polynomial do not satisfy the equation")
        return True

    def to_sage(self) -> Sage:
        """The polynomial in K(x)[y], in Sage."""
        spread = [
            c * int(k % self.step == 0) for k in range(self.degree + 1) for c in [self.coefficients[k // self.step]]
        ]
        constants = upward("riccati.bridges.sage", "SageConstants")(join(*(c.field for c in spread)))
        return constants.polynomial_over_line([c.named(self.equation.variable) for c in spread], self.equation.function)


def _index(product: PowerProduct) -> int:
    """The least power that is rational."""
    return lcm(*(int(e.q) for _, e in product.rational_factors))


def minimal_polynomial(solutions: RiccatiSolutions) -> MinimalPolynomial:
    """The minimal polynomial of a solution with a Riccati solution of least degree. All solutions must be algebraic."""
    equation, found = solutions.equation, solutions.structure
    gauge = wronskian_root(equation).powers
    if isinstance(found, Primitive):
        # y^(m-2) = W^(m-1)/(I ∂P/∂u) with the Wronskian W, and no lower power is a radical in x times a function of u.
        form = found.forms.vertices
        polynomial, m = form.darboux_polynomial(), form.degree
        value = (form.value * gauge ** (2 - m)).refined().scaled(1)
        k = _index(value)
        limits.check(k, GRAEFFE_LIMIT, "the order of the radical factor in the minimal polynomial")
        field = FunctionField(polynomial.cleared(), polynomial.field, (equation.variable, "u"))
        inverse = (field(field.polynomial.derivative_y()) / field.polynomial.rows[-1]) ** k * (value**k).expand()
        reverse = inverse.characteristic_polynomial()
        return MinimalPolynomial(equation, (m - 2) * k, tuple(c / reverse[0] for c in reversed(reverse)))
    psi = solutions.absolute_invariant
    first = (psi.factor * gauge).refined().scaled(1)
    if psi.group.family is Family.CYCLIC:
        return MinimalPolynomial(equation, _index(first), (-(first ** _index(first)).expand(), rational(1)))
    return _dihedral(equation, psi, first**2)


def _dihedral(equation: Equation, psi: AbsoluteInvariant, product: PowerProduct) -> MinimalPolynomial:
    """From y₁y₂ = product and sⁿ + s⁻ⁿ = 2 - 4ψ: y^N lies in K(x, √D) for the least N that both allow, or twice it."""
    n = psi.group.order // 2
    power_ = lcm(n, _index(product))
    limits.check(power_ // n * psi.map.degree(), limits.SOLUTION_DEGREE, "the degree of the minimal polynomial's terms")
    norm, cosine = (product**power_).expand(), 2 - psi.map.expand() * 4
    previous, trace = rational(2), cosine
    for _ in range(power_ // n - 1):
        previous, trace = trace, trace * cosine - previous
    for sign in (1, -1):
        square = PowerProduct.of((trace + 2 * sign) * norm).refined()
        if (root := square.scaled(1) ** fmpq(1, 2)).is_rational():
            return MinimalPolynomial(equation, power_, (norm * sign / square.constant, -root.expand(), rational(1)))
    return MinimalPolynomial(equation, 2 * power_, (norm * norm, -trace * norm, rational(1)))


def polyhedral_radicals(equation: Equation, psi: AbsoluteInvariant) -> tuple[Formula, Formula]:
    """Two solutions for A4 or S4, right on every branch of their radicals.

    The three quadratic forms qᵢ that the group permutes have qᵢ² = A(1 + ωⁱσ)ωⁱ and Σ qᵢ² = 0, so that q₀ ± i q₁
    are squares of solutions. For A4, σ³ = -ψ. For S4, σ³ = (1 - ρ)/(1 + ρ) with ρ² = (ψ - 1)/ψ.
    """
    name = equation.variable
    factor = wronskian_root(equation).times(psi.factor).normalised().formula()
    if psi.group == A4:
        sigma = -(psi.map.named(name).split().formula() ** fmpq(1, 3))
    else:
        ratio = (psi.complement() / psi.map).named(name).refined().split()
        rho = ratio.scaled(-ratio.constant).formula() ** HALF
        sigma = ((1 - rho) / (1 + rho)) ** fmpq(1, 3)
        factor = factor * sigma ** fmpq(-1, 8)
    first, second = radicals_in_sigma(sigma)
    return factor * first, factor * second


def radicals_in_sigma(sigma: Formula) -> tuple[Formula, Formula]:
    """The square roots of q₀ ± i q₁."""
    omega = CUBE_ROOT_OF_UNITY
    first, second = (1 + sigma) ** HALF, (-omega * (1 + omega * sigma)) ** HALF
    return (first + second) ** HALF, (first - second) ** HALF
