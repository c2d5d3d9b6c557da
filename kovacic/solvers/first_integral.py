"""A first integral in the user's names, and the invariant curves that it is made of."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from kovacic.galois.first_integrals import first_integral
from riccati.algebra.factored import factored_formula
from riccati.algebra.factorisation import squarefree
from riccati.algebra.poly import product
from riccati.algebraic_forms.reduction import Reduction
from riccati.cases.groups import FiniteGroup
from riccati.errors import VerificationError
from riccati.formula.report import Rows
from riccati.formula.tree import Formula, Printable, call
from riccati.operators.names import fresh_name
from riccati.orbits.minimal_polynomials import RiccatiSolutions
from riccati.reading.statement import are_alike
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial


def _is_carried(given: Reduction) -> bool:
    """Whether the user's coefficients are not rational."""
    return given.form is not None or given.riccati is not given.rational_riccati


def _unknown(given: Reduction) -> str:
    return fresh_name("u", given.equation) if given.riccati is None else given.riccati.unknown


def _carried(own: Formula, given: Reduction) -> Formula:
    """The first integral of the rational equation, in the user's variable and unknown."""
    from riccati.algebraic_forms.own_unknown import OwnUnknown

    return OwnUnknown(given).carried(own, fresh_name("u", given.equation), _unknown(given))


@dataclass(frozen=True, repr=False)
class FirstIntegral(Printable):
    """A function of x and u that depends on u, and is constant along each solution of the Riccati equation.

    It `is_rational` just if the group is finite: in x, or else in the functions that the coefficients hold.

    EXAMPLES:

    >>> from kovacic import solve
    >>> h = solve("u' = 1 - u^2").first_integral()
    >>> h, h.is_rational
    (exp(2*x)*(u - 1)/(u + 1), False)
    """

    _given: Reduction = field(compare=False)
    is_rational: bool
    _formula: Formula

    @staticmethod
    def of(solutions: RiccatiSolutions, given: Reduction) -> FirstIntegral:
        """That of an equation whose group is not PSL2."""
        if _is_carried(given):
            formula = _carried(first_integral(solutions, None), given)
        else:
            formula = first_integral(solutions, given.riccati)
        return FirstIntegral(given, solutions.group is not None, formula)

    def formula(self) -> Formula:
        """The function as a formula."""
        return self._formula

    def record(self) -> dict[str, object]:
        """Its object in a JSON answer."""
        return {"rational": self.is_rational, "expression": str(self._formula)}

    def verify(self) -> bool:
        """Proves by exact substitution that it is a first integral.

        Where the coefficients are not rational, that is done for the algebraic form, and for the change of variable.

        OUTPUT: True, or a `VerificationError`

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("u' = 1 + x^2 - u^2").first_integral().verify()
        True
        """
        from kovacic.verification.first_integrals import verify_first_integral, verify_reduction

        given, formula = self._given, self._formula
        if _is_carried(given):
            verify_reduction(given)
            formula = first_integral(RiccatiSolutions(given.equation), None)
            if not are_alike(_carried(formula, given), self._formula):
                raise VerificationError("the first integral is not the one that the algebraic form gives")
            given = Reduction(given.equation)
        verify_first_integral(given, formula, self.is_rational)
        return True


def curve_rows(curves: Sequence[DarbouxPolynomial], group: object, given: Reduction) -> Rows:
    """Every irreducible invariant algebraic curve. Those of an equation are those of its least polynomial field."""
    if not isinstance(group, FiniteGroup):
        words = ("none", "just one", "just two")[len(curves)]
    elif group.order == 1:
        words = "the level curves of the first integral, of degree 1; among them"
    else:
        words = f"the level curves of the first integral, of degree {group.order}; the special ones are powers of"
    if _is_carried(given):
        w, z = given.equation.function, given.equation.variable
        words = f"where {w}'/{w} is algebraic in {z}: {words}"
    rows: Rows = [("invariant curves", words), *(("", call("Eq", curve.curve(), 0)) for curve in curves)]
    if (riccati := given.rational_riccati) is not None:
        speed = [riccati.speed.num] if riccati.speed is not None and not isinstance(riccati.speed, Formula) else []
        lines = product(f for f, _ in squarefree(product([*speed, *(c.den for c in riccati.functions)])))
        if lines.degree() > 0:
            written = factored_formula(lines.primitive(), given.equation.finite_poles, riccati.variable)
            rows.append(("and the lines", call("Eq", written, 0)))
    return rows
