"""Formulas evaluated as rational functions, in a field of constants that grows as radicals are met."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from flint import fmpq, fmpq_poly, fmpz_poly

from riccati import limits
from riccati.algebra.extension import (
    adjoin_number,
    possible_minimal_polynomials,
    principal_root,
    rational_power_part,
    vanishing,
)
from riccati.algebra.field import (
    QQ,
    Field,
    Scalar,
    as_integer,
    as_rational,
    lowered,
    parameter_field,
    rational_content,
)
from riccati.algebra.poly import ONE, ZERO, Poly, X, constant, polynomial, polynomial_formula
from riccati.algebra.rational_function import RationalFunction
from riccati.errors import InputError, NotRationalError, UndefinedError
from riccati.formula.text import plain
from riccati.formula.tree import IMAGINARY_UNIT, PI, Formula, IntegerPolynomial, call, multiply
from riccati.reading.branches import are_independent, exponent_over
from riccati.reading.size import bounded_power, checked_number, checked_power, checked_product

Fraction = tuple[Poly, Poly]  # numerator and denominator, not yet in lowest terms
_CYCLOTOMIC = ("exp", "cos", "sin")


def quoted(formula: Formula) -> str:
    """A term as an error message shows it."""
    written = plain(formula)
    return written if len(written) <= 60 else written[:57] + "..."


def _refusal(term: Formula, message: str) -> NotRationalError:
    error = NotRationalError(message)
    error.term = quoted(term)
    return error


def product_advice(formula: Formula) -> str:
    """A hint for a call that may have been meant as a product."""
    lone = len(formula.args) == 1 and len(formula.name) < 3
    return f" (for a product, write {formula.head}*(...))" if lone or formula.head == "gamma" else ""


def parameter_names(formulas: Iterable[Formula], taken: Iterable[str]) -> tuple[str, ...]:
    """The free names, but for those taken and the π in a root of unity."""
    found: set[str] = set()
    stack = list(formulas)
    while stack:
        node = stack.pop()
        if node.kind == "symbol":
            found.add(node.name)
        elif isinstance(node, IntegerPolynomial):
            found.add(node.variable.name)
        elif node.args and (node.kind != "call" or node.head not in ("CRootOf", *_CYCLOTOMIC)):
            stack.extend(node.args)
    names = tuple(sorted(found.difference(taken)))
    limits.check(len(names), limits.PARAMETERS, "the number of parameters")
    return names


class Reader:
    """Evaluates formulas in one variable. `field` holds every constant read so far.

    Sizes are held to the limits on input unless `checked` is false, which is for the library's own formulas.
    """

    def __init__(self, variable: str, field: Field, checked: bool = True) -> None:
        self._times: Callable[[Poly, Poly], Poly] = checked_product if checked else Poly.__mul__
        self._raise: Callable[[Poly, int], Poly] = checked_power if checked else bounded_power
        self.variable, self._checked = variable, checked
        self.field = field
        self._constants: dict[Formula, Scalar] = {
            level.root: level.generator for level in field.tower() if level.root is not None
        }

    @staticmethod
    def of(formulas: Iterable[Formula], variable: str, taken: Iterable[str] = ()) -> Reader:
        """A reader whose parameters are the other names in the formulas."""
        return Reader(variable, parameter_field(parameter_names(formulas, [variable, *taken])))

    def function(self, formula: Formula) -> RationalFunction:
        """The formula as a rational function of the variable."""
        return RationalFunction(*self.fraction(formula), self.variable)

    def scalar(self, formula: Formula, within: Formula | None = None) -> Scalar:
        """The formula as a constant; `within` is the term to name if it is not one."""
        if formula.kind == "number":
            return formula.value
        value = self.function(formula).as_constant()
        if value is None:
            raise self.not_rational(within or formula)
        return value

    def not_rational(self, term: Formula, advice: str = "") -> InputError:
        return _refusal(
            term, f"the coefficients must be rational in {self.variable}, and {quoted(term)} is not{advice}"
        )

    def fraction(self, formula: Formula) -> Fraction:
        kind = formula.kind
        if kind == "number":
            return constant(formula.value), ONE
        if kind == "symbol":
            if formula.head == self.variable:
                return X, ONE
            if formula.head not in self.field.parameters:
                raise InputError(f"the name {formula.head} is not allowed here")
            return Poly(self.field.parameter(formula.name)), ONE
        if kind == "product":
            return self.product(formula.args)
        if kind == "sum":
            if isinstance(formula, IntegerPolynomial):
                if formula.variable.head == self.variable:
                    return Poly(fmpq_poly(fmpz_poly(formula.coefficients))), ONE
                if formula.variable.head in self.field.parameters:
                    return Poly(self.field.in_parameter(formula.variable.name, formula.coefficients)), ONE
            return self._sum(formula.args)
        if kind == "power":
            return self._power(formula)
        if kind == "list":
            raise InputError(f"a list cannot be a coefficient: {quoted(formula)}")
        if formula not in self._constants:
            self._constants[formula] = self._special_constant(formula)
        return constant(self._constants[formula]), ONE

    def _monomial(self, formula: Formula) -> tuple[fmpq, int] | None:
        """(c, k) for a term written as c·x^k. Long polynomials are mostly such terms, so they have a short way."""
        c, k = None, 0
        for factor in formula.args if formula.kind == "product" else (formula,):
            if factor.kind == "number":
                c = factor.value if c is None else checked_number(c * factor.value)
                continue
            base, exponent = factor.args if factor.kind == "power" else (factor, None)
            if base.kind != "symbol" or base.head != self.variable:
                return None
            if exponent is not None and (exponent.kind != "number" or exponent.value.q != 1 or exponent.value < 0):
                return None
            k += 1 if exponent is None else int(exponent.value.p)
        return (fmpq(1) if c is None else c, k) if k <= limits.INPUT_DEGREE else None

    def _sum(self, terms: Iterable[Formula]) -> Fraction:
        monomials: dict[int, fmpq] = {}
        num, den = ZERO, ONE
        for term in terms:
            if monomial := self._monomial(term):
                c, k = monomial
                monomials[k] = monomials[k] + c if k in monomials else c
                continue
            top, bottom = self.fraction(term)
            if bottom is ONE and den is ONE:
                num = num + top
            else:
                common = den.gcd(bottom)
                bottom = bottom // common
                num, den = self._times(num, bottom) + self._times(top, den // common), self._times(den, bottom)
        if not monomials:
            return num, den
        plain_part = polynomial([monomials.get(k, 0) for k in range(max(monomials) + 1)])
        return plain_part if num is ZERO else num + plain_part * den, den

    def product(self, factors: Iterable[Formula]) -> Fraction:
        num, den, c = ONE, ONE, None
        for factor in factors:
            if factor.kind == "number":
                c = factor.value if c is None else checked_number(c * factor.value)
                continue
            top, bottom = self.fraction(factor)
            num = top if num is ONE else num if top is ONE else self._times(num, top)
            den = bottom if den is ONE else den if bottom is ONE else self._times(den, bottom)
        return num if c is None else num * c, den

    def _power(self, formula: Formula) -> Fraction:
        base, exponent = formula.args
        if exponent.kind == "number":
            value: fmpq | None = exponent.value
        else:
            value = None if exponent.names() else as_rational(self.scalar(exponent, formula))
        if value is None:
            if self.variable in formula.names():
                raise self.not_rational(formula, ": exponents must be integers")
            raise _refusal(
                formula, f"the constant {quoted(formula)} is not algebraic in the parameters: give it a name"
            )
        k, index = int(value.p), int(value.q)
        if index == 1:
            num, den = self.fraction(base)
        else:
            num, den = constant(self._radical(self.scalar(base, formula), index)), ONE
        if k < 0:
            if not num:
                raise UndefinedError(f"division by zero: {quoted(base)} is zero")
            num, den = den, num
        if abs(k) != 1:
            num, den = num if num is ONE else self._raise(num, abs(k)), den if den is ONE else self._raise(den, abs(k))
        return (num / den[0], ONE) if den is not ONE and den.degree() == 0 else (num, den)

    def _radical(self, c: Scalar, k: int) -> Scalar:
        """The principal k-th root of a constant."""
        limits.check(k, limits.FIELD_DEGREE, "the index of a radical")
        if not c:
            return c
        outside = rational_power_part(rational_content(c), k)
        c = lowered(c / outside**k)
        if c == 1:
            return outside
        return outside * self._adjoined(principal_root(c, k, self.field), X**k - c)

    def _adjoined(self, root: Formula, annihilator: Poly) -> Scalar:
        for known, value in self._constants.items():
            if (k := exponent_over(root, known)) is not None:
                return lowered(value**k) if k > 1 else value
        candidates = possible_minimal_polynomials(root, annihilator, self.field)
        minimal = candidates[self._branch(root, candidates) if len(candidates) > 1 else 0]
        self.field, self._constants[root] = adjoin_number(root, minimal, self.field)
        return self._constants[root]

    def _branch(self, root: Formula, candidates: list[Poly]) -> int:
        """The index of the factor that the constant satisfies for all values of the parameters."""
        if are_independent([root, *(polynomial_formula(f, " ") for f in candidates)], self.scalar):
            return vanishing(candidates, root)
        return self.undecided_branch(root, len(candidates))

    def undecided_branch(self, root: Formula, choices: int) -> int:
        """The choice where the parameters' values decide it: here, a refusal."""
        raise InputError(f"the branch of {root} depends on the values of the parameters: give it a name of its own")

    def _special_constant(self, formula: Formula) -> Scalar:
        """A `CRootOf`, a root of unity exp(iπq), or cos(πq) or sin(πq)."""
        names = formula.names()
        if formula.head == "CRootOf":
            return self._indexed_root(formula)
        if formula.head == "RootOf" and len(formula.args) == 2 and not self._checked:
            return self._anonymous_root(formula)
        if formula.head in _CYCLOTOMIC and len(formula.args) == 1 and names == {"pi"}:
            angle = formula.args[0] / (PI * IMAGINARY_UNIT if formula.head == "exp" else PI)
            turns = as_rational(Reader("", parameter_field(("pi",))).scalar(angle))
            if turns is not None:
                return self._cyclotomic(formula.name, turns)
        advice = product_advice(formula)
        if self.variable in names:
            raise self.not_rational(formula, advice)
        raise _refusal(formula, f"the constant {quoted(formula)} is not known to be algebraic: give it a name{advice}")

    def _cyclotomic(self, name: str, turns: fmpq) -> Scalar:
        limits.check(int(turns.q), limits.FIELD_DEGREE, "the order of a root of unity")
        if name == "exp":
            root = call(name, multiply(turns, IMAGINARY_UNIT, PI))
            return self._adjoined(root, Poly(fmpq_poly(fmpz_poly.cyclotomic(int((turns / 2).q)))))
        order = int(((turns if name == "cos" else fmpq(1, 2) - turns) / 2).q)
        minimal = Poly(fmpq_poly(fmpz_poly.cos_minpoly(order)))(2 * X)
        return self._adjoined(call(name, multiply(turns, PI)), minimal)

    def _indexed_root(self, formula: Formula) -> Scalar:
        f, index = indexed_polynomial(formula)
        root = call("CRootOf", polynomial_formula(f, "x"), index)
        return self._adjoined(root, f if index < 0 or root in self._constants else self._without_others(root, f))

    def _without_others(self, root: Formula, f: Poly) -> Poly:
        """The polynomial of an indexed root, less the factors of those with other indices that are known."""
        for known, value in self._constants.items():
            if known.is_call(root.name) and known.args[0] == root.args[0] and str(known.args[1]).isdigit():
                f = f // (X - value)
        return f

    def _anonymous_root(self, formula: Formula) -> Scalar:
        """The library's own `RootOf`. Its index only tells roots apart, so the others must all be conjugate."""
        written = formula.args[0]
        for inner in (node for node in written.walk() if node.is_call("RootOf")):
            self.scalar(inner)
        names = written.names().difference(self.field.parameters)
        reader = Reader(max(names, key=lambda name: (len(name), name), default=""), self.field, checked=False)
        reader._constants = self._constants
        rest = self._without_others(formula, reader.function(written).num)
        if rest.degree() < 1 or possible_minimal_polynomials(formula, rest, reader.field)[0].degree() < rest.degree():
            raise InputError(f"it is not known which root {quoted(formula)} is")
        self.field, root = adjoin_number(formula, rest, reader.field)
        return root


def indexed_polynomial(root: Formula) -> tuple[Poly, int]:
    """The primitive polynomial of a `CRootOf`, and its index."""
    names = root.args[0].names()
    f = Reader(min(names), QQ).function(root.args[0]) if len(names) == 1 else None
    if f is None or f.lowered().field is not QQ or f.den.degree() > 0 or f.degree() < 1:
        raise InputError(f"{quoted(root)} needs a polynomial in one name with rational coefficients")
    index = as_integer(Reader("", QQ).scalar(root.args[1]))
    if index is None or not -f.degree() <= index < f.degree():
        raise InputError(f"the index of {quoted(root)} must be an integer from 0 to {f.degree() - 1}")
    return f.num.lowered().primitive(), index
