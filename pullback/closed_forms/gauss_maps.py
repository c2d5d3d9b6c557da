"""The candidates for maps from one equation to Gauss's, with no gauge transformation: rational and algebraic ones."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations, islice

from flint import fmpq

from pullback.closed_forms.branching import Branching, Points, Triple, arithmetic_triples, can_share, divides
from pullback.closed_forms.exponents import Exponents
from pullback.closed_forms.quotient_method import MapAnsatz, QuotientMethod
from pullback.closed_forms.visible_fibres import through_fibres
from riccati.algebra.poly import Poly
from riccati.algebra.rational_function import RationalFunction
from riccati.operators.equation import area
from riccati.operators.p_curvature import p_curvatures
from riccati.operators.poles import Pole

LARGEST_DEGREE = 200  # of a map, on the line or on the double cover; the manual states it
MOST_COVERS = 255  # all, for up to 8 sets of conjugate points; with more, an algebraic map may be missed
QUICK_DEGREE = 24  # a larger map, or an algebraic one, is sought only after a look at the p-curvature
TESTED_PRIMES = 4  # such a map is missed if all of them are bad for it


class GaussMaps:
    """The search for an equation that `is_suited`."""

    def __init__(self, local: Exponents) -> None:
        self._local, self._area = local, area(local.equation)
        poles = [pole for pole in local.equation.poles if pole.order]
        self._points = {pole: Points(pole.difference or fmpq(0), pole.degree) for pole in poles}
        self._branching = Branching(list(self._points.values()), self._area)
        self._methods: dict[Pole, QuotientMethod] = {}

    @staticmethod
    def is_suited(local: Exponents) -> bool:
        """Whether all differences are rational, and 0 at each logarithm. The area of a pull-back is not 0."""
        if any(pole.difference is None for pole in local.equation.poles) or not area(local.equation):
            return False
        return bool(local.essential) and not any(p.difference and p.difference.q == 1 for p in local.essential)

    def _questions(
        self, triple: Triple, degree: int, branch_points: tuple[Pole, ...] = ()
    ) -> Iterator[tuple[QuotientMethod, MapAnsatz]]:
        """The series need a centre that is known to lie in a fibre, and so is still singular on the cover."""
        singular = [p for p in self._local.essential if p not in branch_points or p.difference != fmpq(1, 2)]
        if centre := min(singular, key=lambda p: (p.degree, not p.difference, p.polynomial is None), default=None):
            if centre not in self._methods:
                self._methods[centre] = QuotientMethod(self._local.equation, self._local.essential, centre)
            method = self._methods[centre]
            yield from ((method, question) for question in method.questions(triple, degree, branch_points))

    @property
    def largest_degree(self) -> int:
        return min(self._branching.largest_degree, LARGEST_DEGREE)

    def _by_visible_fibres(self, method: QuotientMethod, question: MapAnsatz) -> Iterator[RationalFunction]:
        """With parameters nothing is lifted. The multiplicities give the map, if they fill two fibres."""
        for shape in method.shapes(question):
            fibres = [[(point, m[k]) for point, m in shape.items() if m[k]] for k in range(3)]
            full = [fibre for fibre in fibres if sum(point.degree * m for point, m in fibre) == question.degree]
            yield from through_fibres(self._local, *full[:2]) if full[1:] else ()

    def rational(self, degree: int) -> Iterator[RationalFunction]:
        if degree > self.largest_degree or (degree > QUICK_DEGREE and not self._may_be_geometric):
            return
        for triple in self._branching.triples(degree):
            for method, question in self._questions(triple, degree):
                if self._local.equation.parameters:
                    yield from self._by_visible_fibres(method, question)
                else:
                    yield from (RationalFunction(-a, b) for a, b in method.relations(question))

    def _covers(self) -> Iterator[tuple[Pole, ...]]:
        """The sets of branch points. A cover is given by a character of the monodromy, so their orders are even."""
        even = [p for p in self._local.essential if not p.difference or p.difference.q % 2 == 0]
        subsets = (subset for k in range(1, len(even) + 1) for subset in combinations(even, k))
        return islice((subset for subset in subsets if sum(p.degree for p in subset) % 2 == 0), MOST_COVERS)

    def _on_cover(self, branch_points: tuple[Pole, ...]) -> list[Points]:
        """The singular points above those of the line. The two above an unramified one may lie in different fibres."""
        doubled = [self._points[pole]._replace(difference=self._points[pole].difference * 2) for pole in branch_points]
        others = [point for pole, point in self._points.items() if pole not in branch_points]
        return [point for point in doubled if point.difference != 1] + others * 2

    def _may_lie_above(self, triple: Triple) -> bool:
        differences = [self._points[pole].difference * 2 for pole in self._local.essential]
        return all(any(divides(e, d) for e in triple) for d in differences)

    @cached_property
    def _may_be_geometric(self) -> bool:
        """A pull-back has nilpotent p-curvature at almost all primes. If it has at none of a few, the search ends."""
        equation = self._local.equation.normal_form()
        return any(not psi.det() for psi in islice(p_curvatures(equation.polynomials, equation.field), TESTED_PRIMES))

    def algebraic(self) -> Iterator[list[tuple[Triple, list[Poly]]]]:
        """For each degree on the cover, from the least up: triples with the quadratic relations of their maps."""
        if self._area >= 0 or self._local.equation.parameters or not self._may_be_geometric:
            return
        by_degree = defaultdict[int, list[Triple]](list)
        for triple in arithmetic_triples():
            degree = 2 * self._area / (sum(triple) - 1)
            if degree.q == 1 and degree <= LARGEST_DEGREE and self._may_lie_above(triple):
                by_degree[int(degree)].append(triple)
        covers = {branch_points: self._on_cover(branch_points) for branch_points in self._covers()}
        for n in sorted(by_degree):
            pairs = ((triple, cover) for triple in by_degree[n] for cover in covers)
            possible = ((triple, cover) for triple, cover in pairs if can_share(covers[cover], triple, n))
            questions = (pair for triple, cover in possible for pair in self._questions(triple, n, cover))
            yield [(q.triple, relation) for method, q in questions for relation in method.relations(q)]
