"""The characters that a semi-invariant of order 3 can have, as radical functions.

The exponents leave a few options at each singular point, so their number grows exponentially. But a power of the
semi-invariant is an invariant, and the orders of vanishing of the invariants leave only polynomially many.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import prod

from flint import fmpq

from riccati import limits
from riccati.algebra.field import Scalar
from riccati.algebra.linear import echelon, padded
from riccati.algebra.poly import Poly
from riccati.algebra.power_product import PowerProduct
from riccati.third_order.forms import Form, Frame

# The exponents modulo the integers that are possible at a point, from the levels of the normal form's own. At an
# irregular point they are asked of None.
Options = Callable[[list[fmpq] | None], list[fmpq]]
Conditions = list[list[Scalar]]  # independent linear ones, on the weights of some forms


def _local_options(frame: Frame, options: Options) -> list[tuple[Poly, list[fmpq]]]:
    return [
        (point.polynomial, options(point.normal_levels)) for point in frame.singularities.finite if point.polynomial
    ]


def _suits_infinity(frame: Frame, options: Options, chi: PowerProduct) -> bool:
    growth = sum((e * f.degree() for f, e in chi.rational_factors), fmpq(0))
    return any((growth + e).q == 1 for e in options(frame.singularities.infinity.normal_levels))


def number_of_choices(frame: Frame, options: Options) -> int:
    """A bound on the number of `characters`, which is 0 if the point at infinity has no option."""
    if not options(frame.singularities.infinity.normal_levels):
        return 0
    return prod(len(exponents) for _, exponents in _local_options(frame, options))


def characters(frame: Frame, options: Options) -> Iterator[PowerProduct]:
    """All radical functions whose exponents modulo the integers are among the options."""
    choices = number_of_choices(frame, options)
    limits.check(choices, limits.CHARACTERS, "the number of possible characters of a semi-invariant")
    found = [PowerProduct()] if choices else []
    for f, exponents in _local_options(frame, options):
        found = [known * PowerProduct.build([(f, e)]) for known in found for e in exponents]
    return (chi for chi in found if _suits_infinity(frame, options, chi))


def _vanishing_conditions(forms: Sequence[Form], f: Poly) -> list[Conditions]:
    """For k = 1, 2, ...: those on a combination of the forms to be divisible by f^k, until only 0 meets them."""
    degree, found = forms[0].degree, list[Conditions]()
    places = [(k, j) for k in range(degree + 1) for j in range(degree + 1 - k)]
    while not found or len(found[-1]) < len(forms):
        power = f ** (len(found) + 1)
        residues = [[c for k, j in places for c in padded(form.layers[k][j] % power, power.degree())] for form in forms]
        found.append(echelon(list(zip(*residues)), len(forms)))
    return found


def characters_of_roots(
    frame: Frame, options: Options, invariants: Sequence[Form], unit: PowerProduct, index: int
) -> Iterator[PowerProduct]:
    """Among the `characters`, all those of a form whose power of this index is a combination of some invariants.

    They share the rational `unit`. By Gauss's lemma, the form vanishes to the order of its power over the index.
    Unless that order is the general one, the power lies in a smaller space, which can happen only so often.
    """
    if not invariants:
        return
    local = [(f, exponents, _vanishing_conditions(invariants, f)) for f, exponents in _local_options(frame, options)]
    own, seen = dict(unit.integer_factors), set[PowerProduct]()
    waiting: list[tuple[int, Conditions, PowerProduct]] = [(0, [], PowerProduct())]
    while waiting:
        k, known, chi = waiting.pop()
        if k < len(local):
            f, exponents, conditions = local[k]
            flag = [known, *(echelon(known + more, len(invariants)) for more in conditions)]
            for order in reversed(range(len(conditions))):
                e = fmpq((order + own.get(f.primitive(), 0)) % index, index)
                if len(flag[order]) < len(flag[order + 1]) and e in exponents:
                    waiting.append((k + 1, flag[order], chi * PowerProduct.build([(f, e)])))
        elif chi not in seen and _suits_infinity(frame, options, chi):
            seen.add(chi)
            yield chi
