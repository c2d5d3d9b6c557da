"""The polar parts that a rational solution of u' + u² = r can have, and how to choose among many."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

from flint import fmpq, nmod_poly

from riccati import limits
from riccati.algebra.extension import adjoin_root
from riccati.algebra.factorisation import square_root
from riccati.algebra.field import Element, Field, Scalar, coordinates, known_rational, lowered
from riccati.algebra.linear import echelon, kernel
from riccati.algebra.modular import Specialisation, UnluckyPrime, lucky, simple_roots, specialisations
from riccati.algebra.poly import Poly, constant, polynomial
from riccati.algebra.rational_function import RECIPROCAL, RationalFunction
from riccati.algebra.series import pade
from riccati.operators.equation import Equation
from riccati.operators.local_riccati import local_riccati
from riccati.operators.modular_solutions import formal_solution
from riccati.operators.poles import Pole


@dataclass(frozen=True)
class PolarPart:
    """numerator / f^order at a point with polynomial f, in the chart 1/x at infinity.

    `residue` is the sum of the residues. Over all points they add up to 1 - deg N, for a solution N·exp ∫.
    """

    point: Pole
    residue: Scalar
    numerator: Poly | None = None  # None stands for the plain logarithmic derivative with this residue
    order: int = 1

    def function(self) -> RationalFunction:
        """The part's share of u, as a function of x."""
        f = self.point.polynomial
        if f is not None:
            top = f.derivative() * (self.residue / f.degree()) if self.numerator is None else self.numerator
            return RationalFunction(top, f**self.order)
        if self.numerator is None:
            return RECIPROCAL * 0
        return RationalFunction(-self.numerator.truncated(self.order - 1).reversed(self.order - 2))


def _residue_square_root(c: Poly, f: Poly, field: Field) -> Poly | None:
    """A square root of c in K[x]/(f), if there is one.

    At a simple root of f modulo a prime, a square has a square as its value. If no prime says no, it is sought exactly.
    """
    if c.degree() <= 0:
        root = square_root(c[0], field)
        if root is not None or f.degree() % 2:
            return None if root is None else constant(root)
    for image, (value, modulus) in lucky(lambda at: (at(c), at.faithful(f)), islice(specialisations(field), 12)):
        if any(pow(int(value(z)), image.prime // 2, image.prime) > 1 for z in simple_roots(modulus)):
            return None
    larger, point = adjoin_root(f, field)
    root = square_root(c(point), larger)
    if root is None:
        return None
    columns = [coordinates(value, larger, field) for value in (*(point**k for k in range(f.degree())), -root)]
    weights = kernel(list(zip(*columns)), len(columns))[0]
    return polynomial(weights[:-1])


def polar_parts(point: Pole, field: Field, both: bool = False) -> list[PolarPart]:
    """The possible polar parts over the field. Of two exponents an integer apart only the lower, unless `both`."""
    if point.order == 1:
        return [PolarPart(point, fmpq(point.degree))]
    if (difference := point.difference) is not None:
        signs = (-1,) if difference.q == 1 and not (both and difference) else (-1, 1)
        return [PolarPart(point, (1 + sign * difference) * point.degree / 2) for sign in signs]
    if point.order % 2:
        return []
    r, f = point.chart
    order = point.order // 2
    scale = f**order
    square = point.difference_squared if order == 1 else r.num * (r.den // scale // scale).inverse_mod(f) % f
    root = _residue_square_root(square, f, field)
    if root is None:
        return []
    parts = []
    for signed in (-root, root):
        top = (1 + signed) * f.derivative() % f / 2 if order == 1 else local_riccati(r, f, order, signed, order, scale)
        parts.append(PolarPart(point, lowered(top[scale.degree() - 1] / scale.leading()), top, order))
    return parts


def _degree_bound(options: list[list[PolarPart]], field: Field) -> int:
    """A bound on deg N over all choices, through a Q-linear map from the constants to Q that fixes 1.

    The map is the first coordinate in a basis that starts with 1 and goes on with the differences of the residues.
    """
    columns = [field(c) for c in (1, *(parts[0].residue - parts[-1].residue for parts in options))]
    columns += [field(part.residue) for parts in options for part in parts]
    common = field(1)
    for c in columns:
        common = common if (den := (c * common).den) is None else common * Element(field, den)
    terms = [(c * common).num.to_dict() for c in columns]
    rows = [[column.get(monomial, 0) for column in terms] for monomial in set().union(*terms)]
    projected = iter(echelon(rows, len(columns))[0][1 + len(options) :])
    return int((fmpq(1) - sum(min(map(known_rational, islice(projected, len(parts)))) for parts in options)).floor())


def narrowed(equation: Equation, options: list[list[PolarPart]]) -> Iterator[tuple[PolarPart, ...]]:
    """At most two choices of polar parts, among them those of every rational solution.

    At one finite point with two parts, each part continues to a single formal solution u. Modulo a prime, Padé
    approximation shows whether that is rational of the bounded degree, and then which part it has at every
    other point. This replaces the search over all combinations.

    Modulo the prime, zeros of N may meet a pole and raise the residue there. So a part is excluded only if it
    differs by more than that, and a prime that leaves two parts at one point is passed over. As the parts do not
    differ by an integer residue, almost every prime tells them apart.
    """
    bound = _degree_bound(options, equation.field)
    if bound < 0:
        return
    limits.check(bound, limits.SOLUTION_DEGREE, "the degree of the polynomial in an exponential solution")
    pivots = min(
        (parts for parts in options if len(parts) == 2 and parts[0].point.polynomial), key=lambda p: p[0].point.degree
    )
    for pivot in pivots:
        _, choice = next(
            lucky(partial(_choice_modulo, equation, options, pivot, bound), specialisations(equation.field))
        )
        yield from [choice] if choice else []


def _choice_modulo(
    equation: Equation, options: list[list[PolarPart]], pivot: PolarPart, bound: int, image: Specialisation
) -> tuple[PolarPart, ...] | None:
    assert pivot.point.polynomial is not None
    roots = simple_roots(image.faithful(pivot.point.polynomial))
    simple = image.faithful(equation.r.den // equation.r.den.gcd(equation.r.den.derivative()))
    if not roots or simple.gcd(simple.derivative()).degree() > 0:
        raise UnluckyPrime
    origin = roots[0]
    move, back = nmod_poly([origin, 1], image.prime), nmod_poly([-origin, 1], image.prime)
    twist = pivot.function()
    operator = [image.faithful(c).compose(move) for c in equation.normal_form().twisted(-twist).polynomials]
    # u - twist has a denominator of degree at most `size`, and grows at most like a polynomial of degree `growth`.
    size = bound + equation.pole_polynomial.degree()
    growth = max(equation.r.growth() // 2, 0)
    length = 2 * size + growth + 8
    if image.prime <= length:
        raise UnluckyPrime
    z = formal_solution(operator, length + 1)
    fraction = pade(z.derivative().mul_low(z.inverse_series_trunc(length), length), length, size + growth, size)
    if fraction is None:
        return None
    top, bottom = (f.compose(back) for f in fraction)
    top, bottom = top * image(twist.den) + image(twist.num) * bottom, bottom * image(twist.den)
    choice = []
    for parts in options:
        matching = [part for part in parts if len(parts) == 1 or _may_have(top, bottom, part, bound, image)]
        if len(matching) > 1:
            raise UnluckyPrime
        if not matching:
            return None
        choice += matching
    return tuple(choice)


def _may_have(top: nmod_poly, bottom: nmod_poly, part: PolarPart, bound: int, image: Specialisation) -> bool:
    """Whether top/bottom has the given polar part modulo the prime, but for up to `bound` zeros of N at the point."""
    own, f = part.function(), part.point.polynomial
    top, bottom = top * image.faithful(own.den) - image(own.num) * bottom, bottom * image(own.den)
    if f is None:
        if top.degree() >= bottom.degree():
            return False
        return int(image.scalar(1 - part.residue) - top[bottom.degree() - 1] / bottom.leading_coefficient()) <= bound
    common = bottom.gcd(top)
    top, bottom = top // common, bottom // common
    poles, slope = bottom.gcd(image.faithful(f)), bottom.derivative()
    for residue in range(1, bound + 1):
        if poles.degree() == 0:
            break
        poles //= poles.gcd(top - slope * residue)
    return bool(poles.degree() == 0)
