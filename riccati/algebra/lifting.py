"""The one way from images modulo primes to polynomials over the constants. Each caller proves what it is given."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise, takewhile

from riccati.algebra.field import Field
from riccati.algebra.interpolation import Compute, interpolated_together
from riccati.algebra.modular import lucky, specialisations
from riccati.algebra.number_field_lift import lifted_together
from riccati.algebra.poly import Poly


def lifted(compute: Compute, field: Field, least: Field | None = None) -> Iterator[list[Poly]]:
    """Ever likelier candidates for some polynomials that each image gives up to one common factor.

    They end where an image gives none. Without parameters, they are first sought over the `least` field.
    """
    if field.parameters:
        return interpolated_together(compute, field)
    images = ((image, parts or []) for image, parts in lucky(compute, specialisations(field)))
    return lifted_together(takewhile(lambda pair: pair[1], images), least)


def until_repeated(candidates: Iterable[list[Poly]]) -> Iterator[list[Poly]]:
    """The candidates until more primes change nothing. A caller that is still not content needs other images."""
    seen = []
    for found in candidates:
        if found in seen:
            return
        seen.append(found)
        yield found


def confirmed(candidates: Iterable[list[Poly]]) -> Iterator[list[Poly]]:
    """Those that more primes leave as they are: for a caller whose proof is slow to fail."""
    return (found for last, found in pairwise(candidates) if found == last)
