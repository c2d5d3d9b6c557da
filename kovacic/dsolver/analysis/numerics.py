"""SymPy formulas in FLINT's balls, at a sample of their symbols and arbitrary functions."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from math import comb
from typing import Any
from zlib import crc32

import mpmath
import sympy
from flint import acb, arb, ctx, fmpq
from sympy import Expr
from sympy.core.function import AppliedUndef

from kovacic.dsolver.analysis.meijer import meijer
from kovacic.dsolver.analysis.quadrature import FAR, TOLERANCE, NumericalPrimitive, integral
from riccati.algebra.modular import scrambled
from riccati.formula.numeric import FUNCTIONS, ball, working_precision
from riccati.formula.special import JACOBI, WEIERSTRASS
from riccati.formula.tree import Formula, symbol
from riccati.reading.convert import Converter

Values = Mapping[Expr, acb]
STEP_BITS = 70  # differences take steps of 2^-70, so their error is near 2^-140
NOT_A_NUMBER = acb("nan")


def sampled(name: sympy.Symbol, seed: int) -> Expr:
    """A pseudo-random value of the sign and kind that a symbol is known to have.

    A symbol of unknown sign is negative just for odd seeds. Integers are large, so as to miss isolated exceptions.
    """
    chance = scrambled(seed, crc32(f"{name.name}{name.is_positive}{name.is_real}".encode()))
    if name.is_integer:
        size = sympy.Integer(2 * (chance % 7) + 12 + bool(name.is_odd or (seed % 2 and not name.is_even)))
    else:
        size = sympy.Rational(2 * (chance % 4096) + 1601, 4096)
    sign = -1 if name.is_nonpositive or (seed % 2 and not name.is_nonnegative) else 1
    return sign * size * (sympy.I if name.is_imaginary else 1)


@lru_cache(maxsize=4096)
def _is_nested_radical(node: Expr) -> bool:
    """Whether it is a root of something that holds a cube root."""
    if not (node.is_Pow and node.exp.is_Rational and not node.exp.is_Integer):
        return False
    return any(inner.exp.is_Rational and inner.exp.q == 3 for inner in node.base.atoms(sympy.Pow))


class _Translator(Converter):
    """Formulas for `ball`. Symbols, functions below the root, and all that it does not know are `inputs`."""

    def __init__(self, root: Expr) -> None:
        super().__init__()
        self._root, self.inputs = root, dict[Expr, str]()

    def _from_sympy(self, node: Expr, depth: int) -> Formula:
        arithmetic = node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, sympy.Tuple)
        if (
            (arithmetic and not _is_nested_radical(node))
            or node.is_Rational
            or node in (sympy.I, sympy.pi, sympy.E)
            or node is self._root
        ):
            return super()._from_sympy(node, 0)
        return symbol(self.inputs.setdefault(node, f" {len(self.inputs)}"))


@lru_cache(maxsize=4096)
def _translated(node: Expr) -> tuple[Formula, dict[Expr, str]]:
    translator = _Translator(node)
    return translator(node), translator.inputs


@lru_cache(maxsize=4096)
def _free_symbols(node: Expr) -> frozenset[Expr]:
    return frozenset(node.free_symbols)


def _is_native(node: Expr) -> bool:
    if node.is_Function:
        return not isinstance(node, AppliedUndef) and type(node).__name__ in FUNCTIONS
    return bool(node.is_Add or node.is_Mul or node.is_Pow or node.is_Rational or isinstance(node, sympy.CRootOf))


def outer_integral(node: Expr) -> tuple[Expr, Expr]:
    """The integrand and the limits of the outermost integration: SymPy joins nested integrals into one."""
    *inner, outer = node.limits
    return sympy.Integral(node.function, *inner) if inner else node.function, outer


def derivatives(f: Callable[[acb], acb], z: acb, order: int, step: arb) -> list[acb]:
    """f and its derivatives up to an order, by central differences."""
    values = {j: f(z + acb(step) * j) for j in sorted(range(-order, order + 1), key=abs)}
    return [
        sum((values[k - 2 * j] * ((-1) ** j * comb(k, j)) for j in range(k + 1)), acb(0)) / acb(step * 2) ** k
        for k in range(order + 1)
    ]


class Sample:
    """The values of formulas at the working precision. What cannot be evaluated is not a number.

    Integrals, derivatives and the functions that FLINT lacks are approximated. If `enclosing`, their balls are widened
    by far more than the estimated error; else they are not, so that differences of them stay accurate.
    """

    def __init__(self, seed: int = 0, enclosing: bool = False) -> None:
        self.seed, self._enclosing = seed, enclosing
        self._constants: dict[tuple[Expr, int], acb] = {}
        self._primitives: dict[Expr, NumericalPrimitive] = {}
        self._steps: list[arb] = []

    def __call__(self, node: Expr, values: Values | None = None) -> acb:
        return self._value(node, values or {}, dict(values or {}))

    def _value(self, node: Expr, values: Values, known: dict[Expr, acb]) -> acb:
        if node in known:
            return known[node]
        if _free_symbols(node).isdisjoint(values):
            if (key := (node, ctx.prec)) not in self._constants:
                self._constants[key] = self._computed(node, values, known)
            return self._constants[key]
        known[node] = self._computed(node, values, known)
        return known[node]

    def _computed(self, node: Expr, values: Values, known: dict[Expr, acb]) -> acb:
        if isinstance(node, sympy.hyper) and (continued := self._outside_the_disc(node, values)) is not None:
            return continued
        if _is_nested_radical(node) and not self._enclosing:
            base = self._value(node.base, values, known)  # Cardano's formula is real where its parts are not
            return (acb(base.real) if base.imag.contains(0) else base) ** self(node.exp)
        if _is_native(node) or node in (sympy.I, sympy.pi):
            formula, inputs = _translated(node)
            return ball(formula, {name: self._value(part, values, known) for part, name in inputs.items()})
        if node.is_Symbol:
            return self(sampled(node, self.seed))
        if node in (sympy.oo, -sympy.oo):
            return acb(FAR if node > 0 else -FAR)
        return self._beyond_flint(node, values, known)

    def _beyond_flint(self, node: Expr, values: Values, known: dict[Expr, acb]) -> acb:
        if isinstance(node, sympy.Piecewise):
            chosen = (value for value, condition in node.args if self._holds(condition, values))
            return self._value(next(chosen, sympy.nan), values, known)
        if isinstance(node, sympy.Integral):
            return self._widened(self._integral(node, values), TOLERANCE * 1e4)
        if isinstance(node, sympy.Subs):
            return self(node.expr, {**values, **{t: self(at, values) for t, at in zip(node.variables, node.point)}})
        if isinstance(node, sympy.Derivative):
            return self._widened(self._derivative(node, values), 2.0**-STEP_BITS)
        if isinstance(node, sympy.meijerg):
            return self._meijer(node, values)
        return self._function(node, [self._value(arg, values, known) for arg in node.args])

    def _widened(self, z: acb, error: float) -> acb:
        radius = arb(0, (abs(z) * error).upper())
        return z + acb(radius, 0 if z.imag.is_zero() else radius) if self._enclosing else z

    def _holds(self, condition: Expr, values: Values) -> bool:
        if isinstance(condition, (sympy.And, sympy.Or)):
            return (all if isinstance(condition, sympy.And) else any)(self._holds(c, values) for c in condition.args)
        if not condition.is_Relational:
            return bool(condition is sympy.true)
        gap = self(condition.lhs, values) - self(condition.rhs, values)
        sign = 0 if gap.contains(0) else 1 if gap.real > 0 else -1
        return bool(condition.func(sign, 0))

    def _integral(self, node: Expr, values: Values) -> acb:
        integrand, (t, *ends) = outer_integral(node)

        def f(z: acb) -> acb:
            return self(integrand, {**values, t: z})

        limits = [self(end, values) for end in ends or [t]]
        if len(limits) == 2 and not (_free_symbols(integrand) - {t}).isdisjoint(values):
            return integral(f, *limits)
        primitive = self._primitives.setdefault(integrand.xreplace({t: _BOUND}), NumericalPrimitive(f, self._steps))
        if len(limits) == 1:
            return primitive(limits[0]) + fmpq(1, 3)
        return -primitive(limits[0]) + primitive(limits[1])

    def _derivative(self, node: Expr, values: Values) -> acb:
        *inner, (t, order) = node.variable_count
        operand = sympy.Derivative(node.expr, *inner) if inner else node.expr
        step = arb(2) ** -(STEP_BITS // 2 + 2)
        with working_precision(ctx.prec + STEP_BITS * int(order)):
            return derivatives(lambda z: self(operand, {**values, t: z}), self(t, values), int(order), step)[-1]

    def _outside_the_disc(self, node: Expr, values: Values) -> acb | None:
        """FLINT continues no series beyond Gauss's."""
        if not len(node.ap) == len(node.bq) + 1 > 2 or any(a.is_integer and a.is_nonpositive for a in node.ap):
            return None
        p, args = len(node.ap), [self(c, values) for c in (*node.ap, *node.bq, node.argument)]
        return self._by_mpmath(lambda *c: mpmath.hyper(c[:p], c[p:-1], c[-1]), args) if abs(args[-1]) > 1 else None

    def _meijer(self, node: Expr, values: Values) -> acb:
        if (len(node.an), len(node.ap), len(node.bm), len(node.bq)) != (1, 1, 2, 2):
            an, ap, bm, bq = (list(map(self, row)) for row in (node.an, node.aother, node.bm, node.bother))
            return self._widened(meijer(an, ap, bm, bq, self(node.argument, values)), 2.0**-STEP_BITS)
        (a,), (b, c), z = node.an, node.bm, self(node.argument, values)
        first, second, lower = (self(entry) for entry in (1 - a + b, 1 - a + c, 1 + b - c))
        return z ** self(b) * first.gamma() * second.gamma() * z.hypgeom_u(first, lower)

    def _function(self, node: Expr, args: Sequence[acb]) -> acb:
        name = type(node).__name__
        if name in _OF_REAL_PARTS:
            return _OF_REAL_PARTS[name](args[0])
        if name in (*JACOBI, *WEIERSTRASS):
            return self._by_mpmath(partial(_elliptic, name), args)
        if isinstance(node, AppliedUndef):  # a positive entire function that depends on its name and the seed
            rate, phase = (self(sympy.Symbol(f"{name} {part}", positive=True)) for part in ("rate", "phase"))
            return (sum(args, phase) * rate).cos() + 2
        return self._by_mpmath(partial(_by_sympy, node), args)

    def _by_mpmath(self, function: Callable[..., Any], args: Sequence[acb]) -> acb:
        if not all(z.is_finite() and z.rad() < abs(z) * 2.0**-40 + 2.0**-40 for z in args):
            return NOT_A_NUMBER
        try:
            with mpmath.workprec(ctx.prec):
                value = mpmath.mpc(
                    function(*(mpmath.mpmathify((z.real if z.imag.is_zero() else z).mid()) for z in args))
                )
        except (ArithmeticError, TypeError, ValueError, mpmath.libmp.NoConvergence):
            return NOT_A_NUMBER
        return self._widened(acb(value), 2.0 ** -min(ctx.prec // 2, 1000)) if mpmath.isfinite(value) else NOT_A_NUMBER


_BOUND = sympy.Dummy()
_OF_REAL_PARTS: dict[str, Callable[[acb], acb]] = {
    "Abs": lambda z: acb(abs(z)),
    "re": lambda z: acb(z.real),
    "sign": lambda z: z.sgn(),
    "Heaviside": lambda z: (z.sgn() + 1) / 2,
    "DiracDelta": lambda z: NOT_A_NUMBER if z.contains(0) else acb(0),
}


def _by_sympy(node: Expr, *args: Any) -> Any:
    numbers = (int(z.real) if mpmath.isint(z) else z for z in args)
    return mpmath.mpmathify((node.func(*numbers) if args else node).evalf(mpmath.mp.dps))


def _elliptic(name: str, u: Any, *constants: Any) -> Any:
    """Jacobi's functions, and through them ℘ and its derivative. With real arguments they are real."""
    if name in JACOBI:
        value = mpmath.ellipfun(name[-2:], u, m=constants[0])
    else:
        e3, e2, e1 = _half_period_values(*constants, mpmath.mp.prec)
        scale = mpmath.sqrt(e1 - e3)
        sn, cn, dn = (partial(mpmath.ellipfun, f"{c}n", scale * u, m=(e2 - e3) / (e1 - e3)) for c in "scd")
        value = e3 + (scale / sn()) ** 2 if name == "wp" else -2 * cn() * dn() * (scale / sn()) ** 3
    return value if any(z.imag for z in (u, *constants)) else value.real


@lru_cache(maxsize=64)
def _half_period_values(g2: Any, g3: Any, bits: int) -> list[Any]:
    return sorted(mpmath.polyroots([4, 0, -g2, -g3], maxsteps=bits, extraprec=bits), key=mpmath.re)


@lru_cache(maxsize=4096)
def enclosure(c: Expr, seed: int = 0, digits: int = 60) -> acb:
    """A ball round a constant at a sample."""
    with working_precision(digits * 10 // 3):
        return Sample(seed, enclosing=True)(c)


def value_near(formula: Expr, x: sympy.Symbol, at: Expr) -> acb:
    """A ball round a formula at a point, for positive values of the symbols whose sign is open."""
    with working_precision(200):
        sample = Sample(0, enclosing=True)
        return sample(formula, {x: sample(at)})
