"""The search for a classical equation, a map and a gauge transformation that together give an equation."""

from __future__ import annotations

from pullback.closed_forms.classical_equations import Found
from pullback.closed_forms.confluent import ConfluentSearch
from pullback.closed_forms.fuchsian import FoundOnCover, GaussSearch
from riccati.algebra.extension import adjoin_root
from riccati.operators.equation import Equation

FEW_POINTS = 4  # with more essential points, a map that needs further constants is missed


def is_confluent(equation: Equation) -> bool:
    """Whether the normal form has an irregular point."""
    return any(pole.order > 2 for pole in equation.poles)


def rational_source(equation: Equation, thorough: bool = True) -> Found | None:
    """A pull-back along a rational map over the equation's constants."""
    return (ConfluentSearch if is_confluent(equation) else GaussSearch)(equation, thorough).found()


def _over_split_pairs(search: GaussSearch) -> Found | None:
    """Two conjugate points may lie in different fibres."""
    equation, essential = search.equation, search.local.essential
    pair = next((point.polynomial for point in essential if point.degree == 2), None)
    if pair is None or sum(point.degree for point in essential) > FEW_POINTS:
        return None
    larger = GaussSearch(equation.over(adjoin_root(pair, equation.field)[0]))
    return larger.found() or _over_split_pairs(larger)


def classical_source(equation: Equation) -> Found | FoundOnCover | None:
    """A pull-back of a classical equation with a gauge transformation from it to the normal form, if one is found.

    A rational map is preferred to an algebraic one, the equation's own constants to others, and then the least degree.
    """
    if is_confluent(equation):
        return ConfluentSearch(equation).found()
    search = GaussSearch(equation)
    return search.found() or _over_split_pairs(search) or search.on_double_cover()
