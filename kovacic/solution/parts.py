"""The table of the parts that an answer can show: when each exists, and how it is printed, written and read back.

The solver's method of the same name computes a part. What only reading needs is imported late, for start-up time.
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any, ClassVar, cast

from kovacic.solution.json_text import Record
from kovacic.solution.options import Options
from kovacic.solvers.solver import Basis, Solver
from pullback.klein.klein_map import KleinPullback
from riccati.errors import InputError
from riccati.formula.report import Rows
from riccati.formula.tree import INFINITY, ONE, Printable, call, number, symbol
from riccati.numbers import integer
from riccati.operators.operator import Operator
from riccati.reading.convert import Converter, is_infinity
from riccati.reading.reader import Reader
from riccati.symmetric_powers.darboux_polynomial import DarbouxPolynomial

if TYPE_CHECKING:
    from kovacic.solution.entries import Entries
    from kovacic.solvers.factors import Factors
    from pullback.on_curves.equation import CurveEquation

Arguments = tuple[Any, ...]


class Part:
    """By default it always exists, takes no arguments, and is a `Report` with a `record()`."""

    name: ClassVar[str]
    may_be_none: ClassVar[bool] = False  # where it is sought, but not found

    def exists(self, solver: Solver) -> bool:
        return True

    def is_computed(self, solver: Solver) -> bool:
        return solver.computes(self.name)

    def arguments(self, solver: Solver, options: Options) -> Arguments:
        return ()

    def of(self, solver: Solver, options: Options) -> Any:
        """The part, or None if it does not exist or is not computed."""
        if not self.is_computed(solver) or not self.exists(solver):
            return None
        return getattr(solver, self.name)(*self.arguments(solver, options))

    def shown(self, solver: Solver, options: Options) -> Rows:
        """The lines that stand for it in a report."""
        if not self.is_computed(solver):
            return [(self.name, f"not computed {solver.where()}")]
        found = self.of(solver, options)
        return self.absent(solver) if found is None else self.rows(found, solver)

    def rows(self, found: Any, solver: Solver) -> Rows:
        rows: Rows = found.rows()
        return rows

    def absent(self, solver: Solver) -> Rows:
        return [(self.name, f"none, as the group is {solver.group().projective}")]

    def write(self, found: Any) -> Record:
        return {self.name: found.record()}

    def read(self, answer: Entries, solver: Solver, reader: Reader) -> tuple[Arguments, object]:
        """The arguments of the part in a JSON answer, and the part itself."""
        raise NotImplementedError


class RiccatiPart(Part):
    name = "riccati"

    def exists(self, solver: Solver) -> bool:
        return bool(solver.group().riccati_degrees)

    def arguments(self, solver: Solver, options: Options) -> Arguments:
        return (solver.degree(options.degree),)

    def rows(self, found: DarbouxPolynomial, solver: Solver) -> Rows:
        u, y = symbol(found.variable), solver.equation.function
        meaning = f" = {y}'/{y}" if solver.given.riccati is None else ""
        heading = ("Riccati", f"minimal polynomial of {u}{meaning}, of degree {found.degree}")
        if found.degree <= 2:
            return [heading, ("", found.formula())]
        terms = [c * u**k for k, c in enumerate(found.coefficient_formulas) if str(c) != "0"]
        return [heading, ("", terms.pop()), *(("", call("plus", term)) for term in reversed(terms))]

    def write(self, found: DarbouxPolynomial) -> Record:
        return {self.name: {"degree": found.degree, "coefficients": [str(c) for c in found.coefficient_formulas]}}

    def read(self, answer: Entries, solver: Solver, reader: Reader) -> tuple[Arguments, object]:
        from riccati.symmetric_powers.own_polynomials import WrittenPolynomial
        from riccati.third_order.riccati_polynomial import ThirdOrderPolynomial

        found, kind = answer.part(self.name), ThirdOrderPolynomial if solver.equation.order == 3 else DarbouxPolynomial
        formulas, given = found.formulas("coefficients"), solver.given
        if given.equation.base is not None and formulas:
            from pullback.on_curves.results import CurvePolynomial

            return (found.take("degree", int),), CurvePolynomial.written(given, formulas)
        if given.riccati is not given.rational_riccati and formulas[-1:] == (ONE,):
            return (found.take("degree", int),), WrittenPolynomial.written(given, formulas)
        coefficients = list(map(reader.function, formulas))
        if not coefficients or not coefficients[-1] or (kind is ThirdOrderPolynomial and formulas[-1] != ONE):
            raise InputError("the Riccati polynomial is not monic")
        return (found.take("degree", int),), kind.of(solver.equation, coefficients, formulas, given.rational_riccati)


class KleinPart(Part):
    name = "klein"

    def exists(self, solver: Solver) -> bool:
        return solver.group().is_finite

    def write(self, found: KleinPullback) -> Record:
        numbers = [str(number(c)) for c in found.hypergeometric]
        entries = {"hypergeometric": numbers, "map": str(found.map), "factor": str(found.factor)}
        return {self.name: entries | {"degree": found.degree}}

    def read(self, answer: Entries, solver: Solver, reader: Reader) -> tuple[Arguments, object]:
        found = answer.part(self.name)
        formulas = found.formula("map"), found.formula("factor")
        kind = KleinPullback
        if solver.equation.base is not None:
            from pullback.on_curves.results import CurveKleinPullback

            kind = CurveKleinPullback
        return (), kind(solver.equation, found.triple("hypergeometric"), *formulas, found.take("degree", int))


class DarbouxPart(Part):
    name = "darboux"
    exists, arguments = KleinPart.exists, RiccatiPart.arguments

    def read(self, answer: Entries, solver: Solver, reader: Reader) -> tuple[Arguments, object]:
        from kovacic.solution.entries import NAME
        from pullback.darboux.curve import DarbouxCurve
        from pullback.third_order.curve import ThirdOrderCurve

        found, equation = answer.part(self.name), solver.equation
        if equation.base is not None:
            from pullback.on_curves.results import RelativeDarbouxCurve

            shape = found.take("degree", int), found.take("genus", int), tuple(found.texts("variables", None, NAME))
            pair = found.formulas("solutions", 2)
            return shape[:1], RelativeDarbouxCurve(
                cast("CurveEquation", equation), *shape, found.optional("curve"), pair
            )
        kind, size = (ThirdOrderCurve, None) if equation.order == 3 else (DarbouxCurve, 2)
        formulas = found.formula("covering"), found.formulas("solutions", size)
        curve = kind(equation, *found.curve(equation.parameters), *formulas, solver.given.rational_riccati)
        return (curve.degree,), curve


class BasisPart(Part):
    name = "basis"

    def exists(self, solver: Solver) -> bool:
        return self.may_be_none or bool(solver.group().liouvillian)

    def is_computed(self, solver: Solver) -> bool:
        """Beyond order 2, a Liouvillian basis is not always found."""
        is_sure = self.may_be_none or solver.equation.order <= 2 or not self.exists(solver)
        return solver.computes(self.name) and (is_sure or solver.closed_form() is not None)

    def rows(self, found: Basis, solver: Solver) -> Rows:
        label, y = self.name.replace("_", " "), solver.given.names[0]
        return [("" if k > 1 else label, call("Eq", symbol(f"{y}{k}"), f)) for k, f in enumerate(found, 1)]

    def write(self, found: Basis) -> Record:
        return {self.name: [str(y) for y in found]}

    def read(self, answer: Entries, solver: Solver, reader: Reader) -> tuple[Arguments, object]:
        return (), answer.formulas(self.name, solver.equation.order) if answer.has(self.name) else None


class ClosedFormPart(BasisPart):
    name, may_be_none = "closed_form", True

    def absent(self, solver: Solver) -> Rows:
        return [("closed form", "none was found in Airy, Bessel or hypergeometric functions: see --show series")]


class ValuesPart(Part):
    name = "values"

    def exists(self, solver: Solver) -> bool:
        return bool(solver.equation.parameters)

    def arguments(self, solver: Solver, options: Options) -> Arguments:
        return (integer(options.bound, "the bound", 0),)

    def absent(self, solver: Solver) -> Rows:
        return [("special values", "none, as the equation has no parameters")]

    def read(self, answer: Entries, solver: Solver, reader: Reader) -> tuple[Arguments, object]:
        from kovacic.values.loci import Locus, SpecialValues

        found, equation, form, loci = answer.part(self.name), solver.equation, solver.given.form, []
        for locus in found.objects("loci"):
            integers = locus.part("integers")
            least = tuple((k, integers.take(k, int) if integers.has(k) else None) for k in integers.entries)
            constants = form.constants if form else ()
            loci.append(Locus(equation, locus.formulas("conditions"), least, locus.take("group", str), "", constants))
        bound = found.take("bound", int)
        values = SpecialValues(equation, tuple(loci), found.take("complete", bool), bound, (), form)
        return (bound,), values.of_riccati(solver.given.rational_riccati)


class MonodromyPart(Part):
    name = "monodromy"

    def arguments(self, solver: Solver, options: Options) -> Arguments:
        return (15,)

    def read(self, answer: Entries, solver: Solver, reader: Reader) -> tuple[Arguments, object]:
        from kovacic.monodromy.result import Loop, Monodromy

        found, loops = answer.part(self.name), []
        exact = found.take("exact", bool)
        for loop in found.objects("loops"):
            places = max(map(len, re.findall(r"\.([0-9]+)", str(loop.take("matrix", list)))), default=1)
            matrix = loop.matrix(solver.equation.order)
            loops.append(Loop(loop.take("point", str), loop.formulas("path"), matrix, None if exact else places))
        order, scalars = (found.take(key, int) if exact or found.has(key) else None for key in ("order", "scalars"))
        return (15,), Monodromy(tuple(loops), order, scalars, found.take("name", str) if found.has("name") else None)


class FactorsPart(Part):
    name = "factors"

    def write(self, found: Factors) -> Record:
        return {"factors_complete": found.complete, self.name: found.record()}

    def read(self, answer: Entries, solver: Solver, reader: Reader) -> tuple[Arguments, object]:
        from kovacic.solvers.factors import Factors

        if not (rows := [list(map(reader.function, row[::-1])) for row in answer.rows(self.name)]):
            raise InputError("'factors' is empty")
        operators = tuple(Operator.of(row, reader.field, solver.equation.variable) for row in rows)
        return (), Factors(solver.equation.function, operators, answer.take("factors_complete", bool))


class SeriesPart(Part):
    name = "series"

    def arguments(self, solver: Solver, options: Options) -> Arguments:
        point = INFINITY if is_infinity(options.at) else Converter()(options.at)
        return point, integer(options.order, "the order of a series", 1)

    def read(self, answer: Entries, solver: Solver, reader: Reader) -> tuple[Arguments, object]:
        from riccati.operators.series_basis import Series

        found = answer.part(self.name)
        point = INFINITY if found.take("point", str) == str(INFINITY) else found.formula("point")
        order = found.take("order", int)
        return (point, order), Series(solver.given.names[0], point, order, found.formulas("solutions"))


class FirstIntegralPart(Part):
    name = "first_integral"

    def exists(self, solver: Solver) -> bool:
        return bool(solver.group().liouvillian)

    def _curves(self, solver: Solver) -> Rows:
        from kovacic.solvers.first_integral import curve_rows

        if solver.given.riccati is None and solver.given.form is not None:  # they would be in the new variable
            return []
        return curve_rows(solver.curves(), solver.group().image, solver.given)

    def rows(self, found: Printable, solver: Solver) -> Rows:
        return [("first integral", found.formula()), *self._curves(solver)]

    def absent(self, solver: Solver) -> Rows:
        return [("first integral", "none is Liouvillian"), *self._curves(solver)]

    def read(self, answer: Entries, solver: Solver, reader: Reader) -> tuple[Arguments, object]:
        from kovacic.solvers.first_integral import FirstIntegral

        found = answer.part(self.name)
        return (), FirstIntegral(solver.given, found.take("rational", bool), found.formula("expression"))


_KINDS = RiccatiPart, KleinPart, DarbouxPart, BasisPart, ClosedFormPart, ValuesPart, MonodromyPart, FactorsPart
PARTS: dict[str, Part] = {kind.name: kind() for kind in (*_KINDS, SeriesPart, FirstIntegralPart)}
