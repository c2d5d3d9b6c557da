"""A rational equation, with the way back to what the user gave."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from riccati.operators.equation import Equation
from riccati.pickles import Reduced, stored

if TYPE_CHECKING:
    from riccati.algebraic_forms.algebraic_form import AlgebraicForm
    from riccati.algebraic_forms.systems import System
    from riccati.operators.riccati_equation import RiccatiEquation


class Reduction(NamedTuple):
    equation: Equation
    form: AlgebraicForm | None = None
    system: System | None = None
    riccati: RiccatiEquation | None = None

    def __reduce__(self) -> Reduced:
        return stored(Reduction, *self)

    @property
    def rational_riccati(self) -> RiccatiEquation | None:
        """The Riccati equation that was given, if its coefficients are rational."""
        return self.riccati if self.riccati is not None and self.riccati.functions else None

    @property
    def names(self) -> tuple[str, str]:
        """The user's function and variable."""
        own, form = self.equation, self.form
        return (own.function, own.variable) if form is None else (form.function, form.given_variable)
