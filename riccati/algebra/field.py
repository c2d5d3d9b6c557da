"""Fields of constants: towers of algebraic extensions over Q(parameters).

A constant is an `fmpq` (in any field) or an `Element`. An `Element` is a multivariate FLINT polynomial in the
generators and parameters, reduced by the generators' minimal polynomials, over a denominator in the
parameters alone. The same class holds polynomials in one more variable, for `Poly` to wrap.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import comb, prod
from operator import mul
from typing import TypeAlias
from weakref import WeakValueDictionary

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz
from flint.utils.flint_exceptions import DomainError

from riccati import limits
from riccati.algebra.display import content, expanded, factored
from riccati.algebra.powers import square_and_multiply
from riccati.algebra.univariate import inverse_modulo, univariate
from riccati.errors import InputError
from riccati.formula.tidy import with_sign_inside
from riccati.formula.tree import Formula, symbol
from riccati.pickles import Reduced, stored

Terms: TypeAlias = tuple[tuple[tuple[int, ...], fmpq], ...]
_fields: WeakValueDictionary[object, Field] = WeakValueDictionary()


class Field:
    """A field of constants. Equal fields are one object.

    `parameters` are the transcendental names. An extension has a `base`, and a `generator` of `degree` over
    it, which stands for the complex number or algebraic function `root`.
    """

    def __init__(
        self, parameters: tuple[str, ...], base: Field | None, terms: Terms | None, root: Formula | None
    ) -> None:
        self.parameters = parameters
        self.base = base
        self.root = root
        self._terms = terms
        self.height: int = base.height + 1 if base else 0
        names = ("x", *(f"g{i}" for i in range(self.height, 0, -1)), *(f"p{i}" for i in range(len(parameters))))
        self.context = fmpq_mpoly_ctx.get(names, "lex")
        self.x = self.context.gen(0)
        self.relations: list[fmpq_mpoly] = []
        if base:
            self.relations = [self.context.from_dict(dict(terms or ()))]
            self.relations += [relation.project_to_context(self.context) for relation in base.relations]
        self.degree: int = int(self.relations[0].degrees()[1]) if base else 1
        self.atoms = [level.root for level in self.tower() if level.root is not None] + list(map(symbol, parameters))
        self.total_degree: int = self.degree * base.total_degree if base else 1

    def __reduce__(self) -> Reduced:
        return stored(_field, self.parameters, self.base, self._terms, self.root)

    def __repr__(self) -> str:
        generators = [*self.parameters, *(repr(field.root) for field in reversed(self.tower()[:-1]))]
        return f"Q({', '.join(generators)})" if generators else "Q"

    def tower(self) -> list[Field]:
        """This field, its base, and so on down to Q(parameters)."""
        return [self, *self.base.tower()] if self.base else [self]

    @property
    def generator(self) -> Element:
        return Element(self, self.context.gen(1))

    def parameter(self, name: str) -> Element:
        return Element(self, self.context.gen(1 + self.height + self.parameters.index(name)))

    def in_parameter(self, name: str, coefficients: Sequence[fmpz]) -> Element:
        """A polynomial in one parameter, from the constant term up."""
        before = (0,) * (1 + self.height + self.parameters.index(name))
        after = (0,) * (self.context.nvars() - len(before) - 1)
        return Element(self, self.context.from_dict({(*before, k, *after): c for k, c in enumerate(coefficients) if c}))

    def contains(self, other: Field) -> bool:
        return other is QQ or other in self.tower()

    def __call__(self, value: Number | fmpq_poly) -> Element:
        """A constant or raw polynomial of a subfield, as an `Element` of this field."""
        if isinstance(value, Element):
            if value.field is self:
                return value
            if value.field is QQ:
                return self(value.lowered())
            if not self.contains(value.field):
                lowered = value.lowered()
                if isinstance(lowered, Element) and not self.contains(lowered.field):
                    raise InputError(f"constants of the unrelated fields {self} and {value.field} cannot be mixed")
                return self(lowered)
            den = None if value.den is None else value.den.project_to_context(self.context)
            return Element(self, value.num.project_to_context(self.context), den)
        if isinstance(value, fmpq_poly):
            rest = (0,) * (self.context.nvars() - 1)
            return Element(self, self.context.from_dict({(i, *rest): c for i, c in enumerate(value.coeffs()) if c}))
        return Element(self, self.context.constant(value))

    def reduced(self, f: fmpq_mpoly) -> fmpq_mpoly:
        """The remainder by the minimal polynomials of all the generators."""
        for relation in self.relations:
            f %= relation
        return f

    def extension(self, minimal: Element, root: Formula) -> Field:
        """The field with a root of `minimal`, which is monic, irreducible and free of denominators."""
        terms = tuple(((0, *map(int, monomial)), c) for monomial, c in self(minimal).num.terms())
        return _field(self.parameters, self, terms, root)


def _field(parameters: tuple[str, ...], base: Field | None, terms: Terms | None, root: Formula | None) -> Field:
    # A name may carry the SymPy symbol it came from; symbols with other assumptions make other fields.
    # A frozenset keeps its hash: the key is hashed again at exit, when FLINT can no longer hash a rational.
    key = frozenset([(tuple((name, getattr(name, "original", None)) for name in parameters), base, terms, root)])
    field = _fields.get(key)
    if field is None:
        field = _fields[key] = Field(parameters, base, terms, root)
    return field


def parameter_field(names: tuple[str, ...]) -> Field:
    """Q with the given transcendental constants."""
    return _field(names, None, None, None)


QQ = parameter_field(())
_OPERANDS = (int, fmpq, fmpz, fmpq_poly)
_UNCHECKED_TERMS = 1 << 21


def _check_product(f: fmpq_mpoly, g: fmpq_mpoly) -> None:
    """Refuses a product that may not fit in memory, since FLINT ends the process when it runs out."""
    degrees = [int(d + e) for d, e in zip(f.degrees(), g.degrees()) if d + e > 0]
    total = int(f.total_degree() + g.total_degree())
    terms = min(len(f) * len(g), prod(d + 1 for d in degrees), comb(total + len(degrees), total))
    limits.check(terms * len(degrees), limits.PRODUCT_SIZE, "the number of exponents in a product of polynomials")


def product_of(first: fmpq_mpoly | None, second: fmpq_mpoly | None) -> fmpq_mpoly | None:
    """The product of two denominators, where None stands for 1."""
    return first if second is None else second if first is None else first * second


class Element:
    """A constant of a field other than Q, or a polynomial over it, in canonical form."""

    __slots__ = ("den", "field", "num")

    def __init__(self, field: Field, num: fmpq_mpoly, den: fmpq_mpoly | None = None) -> None:
        self.field = field
        self.num = num
        self.den = den

    def __reduce__(self) -> Reduced:
        parts = [None if p is None else {tuple(map(int, m)): c for m, c in p.terms()} for p in (self.num, self.den)]
        return stored(_element, self.field, *parts)

    def __repr__(self) -> str:

        return repr(scalar_formula(self))

    def over(self, num: fmpq_mpoly, den: fmpq_mpoly | None) -> Element:
        """The element num/den of this field, in lowest terms; `num` is already reduced."""
        if den is None or num.is_zero():
            return Element(self.field, num)
        common = num.gcd(den) * den.leading_coefficient()
        if not common.is_one():
            num, den = num / common, den / common
        return Element(self.field, num, None if den.is_one() else den)

    def _with(self, other: Number | fmpq_poly) -> tuple[Element, Element]:
        if isinstance(other, Element) and other.field is not self.field and other.field.contains(self.field):
            return other.field(self), other
        return self, self.field(other)

    def __add__(self, other: Number | fmpq_poly) -> Element:
        if not isinstance(other, (Element, *_OPERANDS)):
            return NotImplemented
        a, b = self._with(other)
        if a.den is None:
            return Element(a.field, a.num + b.num) if b.den is None else Element(a.field, a.num * b.den + b.num, b.den)
        if b.den is None:
            return Element(a.field, a.num + b.num * a.den, a.den)
        common = a.den.gcd(b.den)
        mine, theirs = a.den / common, b.den / common
        total = a.over(a.num * theirs + b.num * mine, None if common.is_one() else common)  # only `common` can cancel
        below = mine * theirs if total.den is None else mine * theirs * total.den
        return Element(a.field, total.num, None if below.is_one() or not total else below)

    __radd__ = __add__

    def __neg__(self) -> Element:
        return Element(self.field, -self.num, self.den)

    def __sub__(self, other: Number | fmpq_poly) -> Element:
        return self + -other if isinstance(other, (Element, *_OPERANDS)) else NotImplemented

    def __rsub__(self, other: Number | fmpq_poly) -> Element:
        return -self + other

    def __mul__(self, other: Number | fmpq_poly) -> Element:
        if isinstance(other, (int, fmpq, fmpz)):
            return Element(self.field, self.num * other, self.den if other else None)
        if not isinstance(other, (Element, fmpq_poly)):
            return NotImplemented
        a, b = self._with(other)
        if len(a.num) * len(b.num) > _UNCHECKED_TERMS:
            _check_product(a.num, b.num)
        if a.den is None and b.den is None:
            return Element(a.field, a.field.reduced(a.num * b.num))
        if a.field.base is not None and a.is_algebraic() and b.is_algebraic():
            return a.over(a.field.reduced(a.num * b.num), product_of(a.den, b.den))
        a, b = a.over(a.num, b.den), b.over(b.num, a.den)  # by Gauss's lemma nothing else cancels
        return Element(a.field, a.num * b.num, product_of(a.den, b.den) if a and b else None)

    __rmul__ = __mul__

    def __truediv__(self, other: Number | fmpq_poly) -> Element:
        if isinstance(other, Element):
            if other.field is self.field and other.den is None and len(other.num) > 8 and not other.is_algebraic():
                with suppress(DomainError):  # an exact division needs no gcd
                    return Element(self.field, self.num / other.num, self.den)
            return self * other.inverse()
        return self * (1 / fmpq(other)) if isinstance(other, (int, fmpq, fmpz)) else NotImplemented

    def __rtruediv__(self, other: Number | fmpq_poly) -> Element:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Element:
        if exponent < 0:
            return self.inverse() ** -exponent
        if not self.is_algebraic():
            den = None if self.den is None or exponent == 0 else self.den**exponent
            return Element(self.field, self.num**exponent, den)
        return square_and_multiply(self, exponent, self.field(1), mul)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Element, *_OPERANDS)):
            return NotImplemented
        try:
            a, b = self._with(other)
        except InputError:
            return False
        return bool(a.num == b.num and (a.den is b.den or (None not in (a.den, b.den) and a.den == b.den)))

    def __hash__(self) -> int:
        lead, size = self.num.leading_coefficient(), len(self.num)
        return hash(lead) if size <= 1 or self.num.degrees()[0] > 0 else hash((lead.p, size, self.num.total_degree()))

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def is_algebraic(self) -> bool:
        """Whether a generator of the tower occurs."""
        return any(degree > 0 for degree in self.num.degrees()[1 : 1 + self.field.height])

    def lowered(self) -> Scalar | fmpq_poly:
        """The same value in the least field of the tower that holds it: an `fmpq` or `fmpq_poly` if in Q."""
        degrees = self.num.degrees()
        if self.den is None and all(degree <= 0 for degree in degrees[1:]):
            if degrees[0] <= 0:
                return self.num.leading_coefficient()
            return univariate(self.num, 0)
        base = self.field.base
        if base is None or degrees[1] > 0:
            return self
        den = None if self.den is None else self.den.project_to_context(base.context)
        return Element(base, self.num.project_to_context(base.context), den).lowered()

    def split(self, index: int) -> list[Element]:
        """The coefficients of the powers of variable `index`: 0 is x, 1 the generator."""
        groups: list[dict[tuple[int, ...], fmpq]] = [{} for _ in range(int(self.num.degrees()[index]) + 1)]
        for monomial, c in self.num.terms():
            groups[monomial[index]][(*monomial[:index], 0, *monomial[index + 1 :])] = c
        return [self.over(self.field.context.from_dict(group), self.den) for group in groups]

    def derivative(self) -> Element:
        """d/dx."""
        return self.over(self.num.derivative(0), self.den)

    def partial(self, name: str) -> Element:
        """The derivative with respect to a parameter on which no generator depends."""
        index = 1 + self.field.height + self.field.parameters.index(name)
        if self.den is None:
            return Element(self.field, self.num.derivative(index))
        return self.over(self.num.derivative(index) * self.den - self.num * self.den.derivative(index), self.den**2)

    def norm(self) -> Element:
        """The norm to the base of the field, up to a constant factor."""
        return Element(self.field, self.field.reduced(self.field.relations[0].resultant(self.num, 1)))

    def inverse(self) -> Element:
        """1/self for a constant: by its conjugate, by FLINT just above Q, or by Euclid's algorithm over the base."""
        field = self.field
        if not self:
            raise ZeroDivisionError("division by zero")
        if not self.is_algebraic():
            return self.over(field.context.constant(1) if self.den is None else self.den, self.num)
        if (least := lowered(self)) is not self:
            return field(1 / least)
        if field.base is QQ and field.degree > 2:
            mine, modulus = (univariate(f, 1) for f in (self.num, field.relations[0]))
            terms = enumerate(inverse_modulo(mine, modulus).coeffs())
            return Element(field, field.context.from_dict({(0, k): c for k, c in terms if c}))
        minimal, generator = Element(field, field.relations[0]).split(1), field.generator
        if field.degree == 2:
            a, b = self.split(1)
            conjugate = a - b * (minimal[1] + generator)
            return conjugate * (self * conjugate).inverse()
        # Each remainder, as its coefficients, is paired with the multiple of self that equals it.
        (first, before), (second, after) = (minimal, field(0)), (self.split(1), field(1))
        while True:
            scale = second[-1].inverse()
            second, after = [c * scale for c in second], after * scale
            if len(second) == 1:
                return after
            while (k := len(first) - len(second)) >= 0:
                top = first.pop()
                first[k:] = [c - top * d for c, d in zip(first[k:], second)]
                before = before - top * generator**k * after
            while not first[-1]:
                first.pop()
            (first, before), (second, after) = (second, after), (first, before)


Scalar: TypeAlias = fmpq | Element
Number: TypeAlias = int | fmpz | fmpq | Element  # what mixes freely with constants under + - * /
Raw: TypeAlias = fmpq_poly | Element  # a polynomial, as `Poly` wraps it


def _element(field: Field, num: dict[tuple[int, ...], fmpq], den: dict[tuple[int, ...], fmpq] | None) -> Element:
    return Element(field, field.context.from_dict(num), None if den is None else field.context.from_dict(den))


def lowered(c: Number) -> Scalar:
    """A constant in the least field of its tower that holds it."""
    found = c.lowered() if isinstance(c, Element) else c if type(c) is fmpq else fmpq(c)
    assert not isinstance(found, fmpq_poly)
    return found


def as_rational(c: Number) -> fmpq | None:
    """The constant as an `fmpq`, or None if it is not rational."""
    found = c if type(c) is fmpq else lowered(c)
    return None if isinstance(found, Element) else found


def as_integer(c: Number) -> int | None:
    """The constant as an `int`, or None if it is not an integer."""
    found = as_rational(c)
    return int(found.p) if found is not None and found.q == 1 else None


def known_rational(c: Number) -> fmpq:
    """A constant that must be rational."""
    found = lowered(c)
    assert isinstance(found, fmpq)
    return found


def rational_content(c: Number) -> fmpq:
    """The rational number that leaves coprime integer coefficients in `c`, the leading one positive."""
    if not isinstance(c, Element):
        return fmpq(c)
    return content(c.num) if c.den is None else content(c.num) / content(c.den)


def as_fraction(c: Scalar) -> tuple[Scalar, Number]:
    """A numerator, and the denominator in the parameters."""
    if not isinstance(c, Element) or c.den is None:
        return c, 1
    return Element(c.field, c.num), Element(c.field, c.den)


def raw_coordinates(c: Number | fmpq_poly, field: Field, subfield: Field) -> list[Element]:
    """The coordinates of a constant or raw polynomial of `field` in the tower's basis over `subfield`."""
    if field is subfield or field.base is None:
        return [field(c)]
    parts = field(c).split(1)
    parts += [field(0)] * (field.degree - len(parts))
    return [entry for part in parts for entry in raw_coordinates(part.lowered(), field.base, subfield)]


def coordinates(c: Number, field: Field, subfield: Field) -> list[Scalar]:
    """The coordinates of a constant of `field` in the tower's basis over `subfield`."""
    return [lowered(c)] if field is subfield else list(map(lowered, raw_coordinates(c, field, subfield)))


def join(*fields: Field) -> Field:
    """The largest of several fields of one tower."""
    if fields and fields.count(fields[0]) == len(fields):
        return fields[0]
    for field in fields:
        if all(field.contains(other) for other in fields):
            return field
    raise InputError(f"constants of the unrelated fields {' and '.join(map(repr, fields))} cannot be mixed")


def scalar_formula(c: Number) -> Formula:
    """A constant as a formula, factored where it has parameters."""
    if type(c) is fmpq or not isinstance(c := lowered(c), Element):
        return Formula("number", c)
    top = factored(c.num, c.field.atoms, c.field.height)
    return top if c.den is None else top / factored(c.den, c.field.atoms, c.field.height)


def lone_formula(c: Number) -> Formula:
    """A constant that stands by itself, as an exponent or a radicand."""
    return Formula("number", c) if type(c) is fmpq else with_sign_inside(scalar_formula(c))


def summand_formula(c: Number) -> Formula:
    """A constant as it should stand in a sum: with no bracket around the whole."""
    c = lowered(c)
    if isinstance(c, Element) and c.den is None:
        whole, split = expanded(c.num, c.field.atoms, c.field.height), scalar_formula(c)
        return whole if len(str(whole)) <= len(str(split)) + 2 else split
    return scalar_formula(c)
