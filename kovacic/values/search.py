"""The special values of a family: found in sparse coordinates, and stated for the equation as it was given."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from math import prod

from kovacic.values.coordinates import sparse
from kovacic.values.degenerate_changes import degenerate_values, specialised
from kovacic.values.descent import descent, equations_of, least_degree
from kovacic.values.loci import Locus, SpecialValues, conditions_of
from kovacic.values.strata import numerator
from riccati import limits
from riccati.algebra.field import (
    Element,
    summand_formula,
)
from riccati.algebraic_forms.algebraic_form import AlgebraicForm
from riccati.algebraic_forms.back import tidy_exponent
from riccati.errors import InputError, LimitError
from riccati.formula.tree import Formula
from riccati.operators.equation import Equation
from riccati.orbits.minimal_polynomials import RiccatiSolutions

EXPANDED_DEGREE = 6  # a locus of higher degree stays in terms of the parameters of the search, which is shorter


def _in_given_parameters(locus: Locus, family: Equation, values: dict[str, Formula]) -> Locus:
    degree = prod(int(c.num.total_degree()) for c in conditions_of(locus).polynomials if isinstance(c, Element))
    locus = replace(locus, family=family, conditions=tuple(c.substitute(values) for c in locus.conditions))
    if degree > EXPANDED_DEGREE and not locus.least:
        return locus
    conditions = conditions_of(locus)
    if locus.least:
        return replace(locus, conditions=tuple(summand_formula(numerator(c)) for c in conditions.polynomials))
    parts = conditions.strata(family.field, {})
    return replace(locus, conditions=equations_of(parts[0])) if len(parts) == 1 else locus


def _in_sparse_coordinates(solutions: RiccatiSolutions, bound: int) -> SpecialValues:
    family = solutions.equation
    equation, parameters = sparse(family) if least_degree(solutions) > 1 else (family, {})
    found = descent(solutions if equation is family else RiccatiSolutions(equation), bound)
    values = {name: summand_formula(c) for name, c in parameters.items() if c != family.field.parameter(name)}
    if not values:
        return replace(found, family=family, loci=tuple(replace(locus, family=family) for locus in found.loci))
    loci = tuple(_in_given_parameters(locus, family, values) for locus in found.loci)
    differences = tuple(tidy_exponent(d.substitute(values)) for d in found.differences)
    return replace(found, family=family, loci=loci, differences=differences)


def _concerns_parameters(locus: Locus, constants: Collection[str]) -> bool:
    """False if a condition ties only named constants and integers: the constants are taken to be transcendental."""
    return all(c.names() - {*constants, *locus.integers} or not c.names() & {*constants} for c in locus.conditions)


def _degenerate_loci(form: AlgebraicForm, generic: int, bound: int) -> tuple[list[Locus], bool]:
    """The loci where the change of variable is none, and whether these are all."""
    hypersurfaces = degenerate_values(form)
    loci, complete = [], hypersurfaces is not None
    for g, values in hypersurfaces or ():
        try:
            there = specialised(form, values)
        except InputError:
            complete = False
            continue
        if there is None:
            continue
        solutions, condition = RiccatiSolutions(there.equation), summand_formula(g)
        if least_degree(solutions) < generic:
            loci.append(Locus(there.equation, (condition,), (), solutions.projective.name))
        elif there.equation.parameters and not there.equation.field.height:
            inner = special_values(solutions, bound, there.form)
            loci += [replace(locus, conditions=(condition, *locus.conditions), row="") for locus in inner.loci]
            complete &= inner.complete
    return loci, complete


def special_values(solutions: RiccatiSolutions, bound: int, form: AlgebraicForm | None = None) -> SpecialValues:
    """Where the least degree of a Riccati solution drops, for a family over Q, which may be an algebraic form."""
    limits.check(bound, limits.RICCATI_DEGREE, "the bound")
    if not solutions.equation.parameters:
        raise InputError("the equation has no parameters, so it has no special values")
    if solutions.equation.field.height:
        raise LimitError("special values are found only for families over Q: give each algebraic constant a name")
    found = _in_sparse_coordinates(solutions, bound)
    if form is None:
        return found
    own = [
        replace(locus, constants=form.constants)
        for locus in found.loci
        if _concerns_parameters(locus, dict(form.constants))
    ]
    degenerate, complete = _degenerate_loci(form, least_degree(solutions), bound)
    return replace(
        found, loci=tuple(dict.fromkeys([*own, *degenerate])), complete=found.complete and complete, form=form
    )
