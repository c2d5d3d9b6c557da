"""The search for a variable z(x) in which an equation's normal form is rational (Acosta-Humánez's algebrization).

The candidates are x itself, and the functions of each inner function u that the coefficients suggest. Of those that
serve, the one with the fewest singular points is taken.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count, product
from math import comb

from riccati.algebra.rational_function import RationalFunction, rational
from riccati.algebraic_forms.algebraic_form import AlgebraicForm
from riccati.algebraic_forms.back import Substitution, merged, tidy_exponent
from riccati.algebraic_forms.generators import Generator, Generators
from riccati.algebraic_forms.systems import Row, System, rational_system
from riccati.errors import InputError
from riccati.formula.calculus import derivative
from riccati.formula.special import HYPERBOLIC
from riccati.formula.tree import ONE, ZERO, Formula, add, call, symbol
from riccati.integration.hyperexponential import Hyperexponential
from riccati.operators import arithmetic
from riccati.operators.equation import Equation
from riccati.operators.names import read_with
from riccati.operators.symmetry import rotation_order
from riccati.reading.reader import Reader

LARGEST_SHIFT = 6  # z = b^(e + m) is tried for integers m up to this size
LARGEST_MULTIPLE = 300  # beside cosh(k u) with a larger k, only exp u is tried: it serves whenever cosh u would
_Z = " z"
Coefficients = tuple[Formula, ...]  # from the highest down
Constants = tuple[tuple[str, Formula], ...]


def _candidates(generator: Generator, hyperbolic: bool) -> list[Formula]:
    kind, value, u = generator[:3]
    if kind == "circular":
        plain = [call(name, u) for name in ("cos", "sin", "tan")]
        return [*plain, plain[1] ** 2, call("cos", 2 * u), call("sin", 2 * u), value]
    if kind == "exp":
        plain = [call(name, u) for name in ("tanh", "cosh", "sinh")]
        halves = [*plain, call("sech", u) ** 2, call("cosh", 2 * u), call("sinh", 2 * u)]
        return [*halves, value] if hyperbolic else [value]
    if kind == "power":
        shifts = sorted(range(-LARGEST_SHIFT, LARGEST_SHIFT + 1), key=abs)
        return [u ** tidy_exponent(value.args[1] + m) for m in shifts]
    return [] if kind == "slope" else [value**2, value] if kind == "jacobi" else [value]


def _in(z: Formula, formulas: Sequence[Formula], x: str) -> list[Formula | None]:
    """Each formula as a rational function of z, or None."""
    found = Generators([z, *formulas], x)
    results = [found.in_terms_of(f, found.formulas[0], _Z) for f in found.formulas[1:]]
    return [f and found.known(f) for f in results]


def exponential_of_integral(f: Formula, x: str, variables: Sequence[Formula]) -> Formula:
    """exp ∫f dx, if f dx is rational in one of the variables, but for a part in x or a multiple of a logarithm."""

    def in_variable(g: Formula, z: Formula) -> Formula | None:
        (rate,) = _in(z, [g / derivative(z, x)], x)
        if rate is None:
            return None
        named = Generators([rate], _Z, True)
        reader = Reader.of(named.formulas, _Z)
        whole = Hyperexponential.of(reader.function(named.formulas[0]), reader.field)
        return Substitution(_Z, z, x).solution(named.known(whole.formula()), ONE)

    options = [found for z in variables if (found := in_variable(f, z)) is not None]
    parts = Generators([f], x)
    for name in [] if options else [name for name in parts.generators if parts.varies(symbol(name))][-1:]:
        generator, (written,) = parts.generators[name], parts.formulas
        for at in (0, 1, 2):
            with suppress(InputError):
                plain = parts.known(written.substitute({name: ZERO + at}))
                if generator.kind == "log" and not at:  # by parts
                    weight = in_variable(parts.known(written.substitute({name: ONE})) - plain, symbol(x))
                    c = weight.args[0] if weight is not None and weight.is_call("exp") else ZERO
                    whole = c * generator.value
                    if (rest := in_variable(f - derivative(whole, x), symbol(x))) is not None:
                        options.append(merged(rest * call("exp", whole)))
                rest = next(filter(None, (in_variable(f - plain, z) for z in variables)), None)
                if rest is not None and len(Generators([plain], x).generators) < len(parts.generators):
                    options.append(merged(exponential_of_integral(plain, x, variables) * rest))
    return min(options, key=lambda y: len(str(y)), default=call("exp", call("Integral", f, symbol(x))))


def _fresh(wanted: Sequence[str], taken: set[str]) -> str:
    names = (f"{name}{k or ''}" for k in count() for name in wanted)
    return next(name for name in names if name not in taken)


def _substituted(given: Coefficients, slope: Formula, rate: Formula, x: str) -> list[Formula]:
    """The monic equation of w, without its first coefficient, where D·y = θ·(slope·D + rate)·w for y = θ·w."""
    n, jets = len(given) - 1, [[ONE]]
    for _ in range(n):
        jets.append(
            [derivative(c, x) + rate * c + slope * lower for c, lower in zip([*jets[-1], ZERO], [ZERO, *jets[-1]])]
        )
    weighted = [(a / given[0], jet) for a, jet in zip(given, reversed(jets))]
    return [add(*(a * jet[j] for a, jet in weighted if jet[j:])) / slope**n for j in reversed(range(n))]


def _in_old_derivation(equation: Equation, bend: RationalFunction) -> list[RationalFunction]:
    """The weights of the (d/dx)^j/s^j in an equation, from the highest down, where s is dz/dx and `bend` is s'/s²."""
    powers, rest, weights = [arithmetic.UNIT], equation.operator.monic().terms, []
    for j in range(equation.order):
        powers.append(arithmetic.product([bend * j, rational(1)], powers[-1]))
    for power in reversed(powers):
        weights.append(rest[-1].named(equation.variable))
        rest = tuple(c - rest[-1] * d for c, d in zip(rest[:-1], power))
    return weights


class _Search:
    """For the variable of an equation in y(x) whose coefficients are made of some `formulas`."""

    def __init__(self, formulas: Sequence[Formula], x: str, y: str) -> None:
        self.x, self.y, self.taken = x, y, {x, y}.union(*(c.names() for c in formulas))
        found = Generators(formulas, x)
        hyperbolic = any(node.kind == "call" and node.name in HYPERBOLIC for c in formulas for node in c.walk())
        exponents = [node.args[1] for f in found.formulas for node in f.walk() if node.kind == "power"]
        hyperbolic &= all(e.kind != "number" or abs(e.value) <= LARGEST_MULTIPLE for e in exponents)
        moving = [g for name, g in found.generators.items() if found.varies(symbol(name))]
        self.variables = [symbol(x), *(z for g in moving for z in _candidates(g, hyperbolic))]

    def _names(self, value: Formula, rate: Formula) -> tuple[str, str]:
        z = self.x if value == symbol(self.x) else _fresh(["z", "t"], self.taken)
        return z, self.y if z == self.x and rate == ZERO else _fresh(["w", "v"], self.taken)

    def _named(self, formulas: Sequence[Formula], z: str, w: str) -> tuple[list[Formula], Constants]:
        """In the new variable, and with parameters for the constants that are not algebraic."""
        named, taken = Generators(formulas, _Z, True), {z, w, *self.taken}
        constants = {}
        for name in named.generators:
            constants[name] = _fresh(["c"], taken | {"c"})
            taken.add(constants[name])
        values = {_Z: symbol(z)} | {name: symbol(new) for name, new in constants.items()}
        pairs = tuple((new, named.generators[name].value) for name, new in constants.items())
        return [f.substitute(values) for f in named.formulas], pairs

    def attempt(self, given: Coefficients, value: Formula) -> tuple[AlgebraicForm, Formula] | None:
        """The form in this variable, with the factor's logarithmic derivative in place of the factor."""
        x, n, slope, rate = self.x, len(given) - 1, derivative(value, self.x), ZERO
        new = _in(value, _substituted(given, slope, rate, x), x)
        if new[0] is None:
            rate = -(given[1] / given[0] + comb(n, 2) * derivative(slope, x) / slope) / n
            new = [ZERO, *_in(value, _substituted(given, slope, rate, x)[1:], x)]
        if None in new:
            return None
        z, w = self._names(value, rate)
        formulas, constants = self._named([ONE, *(f or ZERO for f in new)], z, w)
        reader = Reader.of(formulas, z)
        equation = Equation.of(list(map(reader.function, formulas)), reader.field, z, w)
        return AlgebraicForm(equation, value, ONE, x, self.y, given, constants), rate

    def attempt_system(self, matrix: tuple[Row, ...], value: Formula) -> tuple[AlgebraicForm, System] | None:
        """Each unknown may be divided by dz/dx, whose square alone is rational for z = ℘ or cosh."""
        x, n, slope = self.x, len(matrix), derivative(value, self.x)
        pairs = list(product(range(n), repeat=2))
        cells = [(i, j, k) for i, j in pairs for k in (-1, 0, 1)]
        options = [matrix[i][j] * slope ** (k - 1) for i, j, k in cells]
        bend, *found, first, second = _in(value, [derivative(slope, x) / slope**2, *options, slope, slope**2], x)
        table = dict(zip(cells, found))
        choices = ((k, [table[i, j, k[j] - k[i]] for i, j in pairs]) for k in product((0, 1), repeat=n))
        powers, entries = next(((k, entries) for k, entries in choices if None not in entries), ((), []))
        if bend is None or not powers:
            return None
        z, w = self._names(value, ZERO)
        scaled = ((f or ZERO) - bend * (powers[i] * (i == j)) for f, (i, j) in zip(entries, pairs))
        step, power = (1, first) if first else (2, second) if second else (n + 1, ONE)  # the least rational one
        (*flat, bend, power), constants = self._named([*scaled, bend, power], z, w)
        own, equation = rational_system(tuple(tuple(flat[k : k + n]) for k in range(0, n * n, n)), z, w)
        back = {z: value} | dict(constants)
        vector = tuple(c.substitute(back) / slope**k for c, k in zip(own.vector, powers))
        larger, reader = read_with(equation, [bend, power], z)
        weights = enumerate(_in_old_derivation(larger, reader.function(bend)))
        old = ((c * reader.function(power) ** (k // step), slope ** (k % step)) for k, c in weights)
        given = tuple(c.formula().substitute(back) * rest for c, rest in old)
        return AlgebraicForm(equation, value, ONE, x, self.y, given, constants), System(matrix, x, vector)


def _descended(form: AlgebraicForm) -> Formula | None:
    """z^k for an exponential or a power z, if the normal form is invariant under z → exp(2πi/k)·z."""
    value, operator = form.value, form.equation.operator
    if not (value.is_call("exp") or (value.kind == "power" and not value.args[1].is_number(2))):
        return None
    k = rotation_order(operator.twisted(operator.normal_rate()))
    return Substitution(_Z, value, form.given_variable)(symbol(_Z) ** k) if k > 1 else None


def _size(equation: Equation) -> int:
    """The number of singular points, with the irregular ones counted twice."""
    if equation.order == 2:
        return sum(pole.degree * (1 + (pole.order > 2)) for pole in equation.poles if pole.order)
    return sum(point.degree * (2 - point.is_regular) for point in equation.singular_points)


def algebraic_form(given: Coefficients, x: str, y: str) -> AlgebraicForm | None:
    """A rational equation for a linear one with these coefficients, or None if no candidate serves."""
    search, found = _Search([c / given[0] for c in given[1:]], x, y), []
    search.taken |= given[0].names()
    for value in search.variables:
        if (result := search.attempt(given, value)) is None:
            continue
        found.append(result)
        if value == symbol(x):
            break
        if (smaller := _descended(result[0])) is not None and (result := search.attempt(given, smaller)) is not None:
            found.append(result)
    if not found:
        return None
    form, rate = min(found, key=lambda pair: (_size(pair[0].equation), pair[1] != ZERO))
    return form if rate == ZERO else replace(form, factor=exponential_of_integral(rate, x, search.variables))


def system_form(matrix: tuple[Row, ...], x: str) -> tuple[AlgebraicForm, System] | None:
    """The same for a system, with its cyclic vector."""
    search = _Search([entry for row in matrix for entry in row], x, "y")
    found = filter(None, (search.attempt_system(matrix, value) for value in search.variables))
    return min(found, key=lambda pair: _size(pair[0].equation), default=None)


def rational_differentials(f: Formula, x: str, t: str) -> Iterator[tuple[Formula, Formula]]:
    """Each candidate z(x), other than x, with the rational h(t) for which f dx = h(z) dz."""
    for z in _Search([f], x, "").variables[1:]:
        if (h := _in(z, [f / derivative(z, x)], x)[0]) is not None:
            yield z, h.substitute({_Z: symbol(t)})


def integrating_factor(rate: Formula, x: str) -> Formula:
    """exp ∫rate dx."""
    return exponential_of_integral(rate, x, _Search([rate], x, "").variables)
