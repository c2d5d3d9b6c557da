"""The search for a variable z(x) in which an equation's normal form is rational (Acosta-Humánez's algebrization).

The candidates are x itself, and the functions of each inner function u that the coefficients suggest. Of those that
serve, the one with the fewest singular points is taken.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count

from riccati.algebraic_forms.algebraic_form import AlgebraicForm
from riccati.algebraic_forms.back import Substitution, merged, tidy_exponent
from riccati.algebraic_forms.generators import Generator, Generators
from riccati.errors import InputError
from riccati.formula.calculus import derivative
from riccati.formula.special import HYPERBOLIC
from riccati.formula.tree import ONE, ZERO, Formula, call, symbol
from riccati.integration.hyperexponential import Hyperexponential
from riccati.operators.equation import Equation
from riccati.operators.symmetry import rotation_order
from riccati.reading.reader import Reader

LARGEST_SHIFT = 6  # z = b^(e + m) is tried for integers m up to this size
LARGEST_MULTIPLE = 300  # beside cosh(k u) with a larger k, only exp u is tried: it serves whenever cosh u would
_Z = " z"
Triple = tuple[Formula, Formula, Formula]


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


class _Search:
    def __init__(self, given: Triple, x: str, y: str) -> None:
        self.given, self.x, self.y = given, x, y
        self.p, self.q = given[1] / given[0], given[2] / given[0]
        self.taken = {x, y}.union(*(c.names() for c in given))
        found = Generators([self.p, self.q], x)
        hyperbolic = any(node.kind == "call" and node.name in HYPERBOLIC for c in given for node in c.walk())
        exponents = [node.args[1] for f in found.formulas for node in f.walk() if node.kind == "power"]
        hyperbolic &= all(e.kind != "number" or abs(e.value) <= LARGEST_MULTIPLE for e in exponents)
        moving = [g for name, g in found.generators.items() if found.varies(symbol(name))]
        self.variables = [symbol(x), *(z for g in moving for z in _candidates(g, hyperbolic))]

    def _equation(self, p: Formula, q: Formula, z: str, w: str) -> tuple[Equation, tuple[tuple[str, Formula], ...]]:
        named, taken = Generators([p, q], _Z, True), {z, w, *self.taken}
        constants = {}
        for name in named.generators:
            constants[name] = _fresh(["c"], taken | {"c"})
            taken.add(constants[name])
        values = {_Z: symbol(z)} | {name: symbol(new) for name, new in constants.items()}
        formulas = [f.substitute(values) for f in named.formulas]
        reader = Reader.of(formulas, z)
        first, second = map(reader.function, formulas)
        pairs = tuple((new, named.generators[name].value) for name, new in constants.items())
        return Equation.monic(first, second, reader.field, z, w), pairs

    def attempt(self, value: Formula) -> tuple[AlgebraicForm, Formula] | None:
        """The form in this variable, with the factor's logarithmic derivative in place of the factor."""
        x, slope = self.x, derivative(value, self.x)
        p, q = (self.p * slope + derivative(slope, x)) / slope**2, self.q / slope**2
        (new_p, new_q), rate = _in(value, [p, q], x), ZERO
        if new_p is None:
            new_p, (new_q,) = ZERO, _in(value, [q - p**2 / 4 - derivative(p, x) / (2 * slope)], x)
            rate = -(self.p + derivative(slope, x) / slope) / 2
        if new_q is None:
            return None
        z = x if value == symbol(x) else _fresh(["z", "t"], self.taken)
        w = self.y if z == x and rate == ZERO else _fresh(["w", "v"], self.taken)
        equation, constants = self._equation(new_p, new_q, z, w)
        return AlgebraicForm(equation, value, ONE, x, self.y, self.given, constants), rate

    def _descended(self, form: AlgebraicForm) -> Formula | None:
        """z^k for an exponential or a power z, if the normal form is invariant under z → exp(2πi/k)·z."""
        k, value = rotation_order(form.equation), form.value
        if k < 2 or not (value.is_call("exp") or (value.kind == "power" and not value.args[1].is_number(2))):
            return None
        return Substitution(_Z, value, self.x)(symbol(_Z) ** k)

    def best(self) -> AlgebraicForm | None:
        found = []
        for value in self.variables:
            if (result := self.attempt(value)) is None:
                continue
            found.append(result)
            if value == symbol(self.x):
                break
            if (smaller := self._descended(result[0])) is not None and (result := self.attempt(smaller)) is not None:
                found.append(result)
        if not found:
            return None
        form, rate = min(found, key=lambda pair: (_size(pair[0].equation), pair[1] != ZERO))
        return form if rate == ZERO else replace(form, factor=exponential_of_integral(rate, self.x, self.variables))


def _size(equation: Equation) -> int:
    """The number of singular points, with the irregular ones counted twice."""
    return sum(pole.degree * (1 + (pole.order > 2)) for pole in equation.poles if pole.order)


def algebraic_form(given: Triple, x: str, y: str) -> AlgebraicForm | None:
    """A rational equation for a2 y'' + a1 y' + a0 y = 0, or None if no candidate serves."""
    return _Search(given, x, y).best()


def rational_differentials(f: Formula, x: str, t: str) -> Iterator[tuple[Formula, Formula]]:
    """Each candidate z(x), other than x, with the rational h(t) for which f dx = h(z) dz."""
    for z in _Search((ONE, f, ZERO), x, "").variables[1:]:
        if (h := _in(z, [f / derivative(z, x)], x)[0]) is not None:
            yield z, h.substitute({_Z: symbol(t)})


def integrating_factor(rate: Formula, x: str) -> Formula:
    """exp ∫rate dx."""
    return exponential_of_integral(rate, x, _Search((ONE, rate, ZERO), x, "").variables)
