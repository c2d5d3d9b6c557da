"""Candidates for primitives in closed form. Each method ends, so the result depends on the integrand alone.

Hyperexponential functions are integrated by the library's algorithms. Others are brought to those by a substitution, by
complex exponentials for sines, or by parts.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy
from sympy import Expr, I, asin, atan, cos, exp, log, sin, sqrt, tan
from sympy.core.function import AppliedUndef

from kovacic.dsolver.forms.branches import with_entire_gamma
from kovacic.dsolver.forms.real_parts import NoRealForm, RealParts, with_radicals
from kovacic.dsolver.forms.tidy import as_sum_of_waves, by_kernels, cancelled, is_small, shortest, size, tidy
from riccati.algebraic_forms.changes import rational_differentials
from riccati.errors import KovacicError
from riccati.integration.hyperexponential import Hyperexponential
from riccati.integration.integrands import as_hyperexponential, by_gauss_functions
from riccati.integration.primitive import integrate
from riccati.reading.convert import Converter

DEPTH = 6  # of substitutions and integrations by parts, one inside another; beyond it the integral stays
_INVERSES = {log: exp, asin: sin, sympy.acos: cos, atan: tan, sympy.asinh: sympy.sinh}
_PLAINER_DERIVATIVES = (*_INVERSES, sympy.acosh, sympy.atanh, sympy.acot, sympy.erf, sympy.erfi, sympy.erfc)
_PLAINER_DERIVATIVES += (sympy.Ei, sympy.Si, sympy.Ci, sympy.Shi)


def _with_arcsine(term: Expr, x: sympy.Symbol) -> Expr:
    """A logarithm or an arctangent whose derivative is c/√Q for a quadratic Q, as a textbook writes it."""
    for root in sympy.ordered(f.base for f in term.atoms(sympy.Pow) if f.exp.is_Rational and f.exp.q == 2):
        if (
            root.is_polynomial(x)
            and sympy.degree(root, x) == 2
            and not (c := cancelled(term.diff(x) * sqrt(root))).has(x)
        ):
            a, b, e = sympy.Poly(root, x).all_coeffs()
            centred, gap = x + b / (2 * a), sympy.factor((b * b - 4 * a * e) / (4 * a * a))
            if a.could_extract_minus_sign():  # without the sign of the radius, an arcsine would be wrong on one side
                radius = sqrt(gap)
                return (
                    c * (asin(centred / radius) if radius.is_positive else atan(centred / sqrt(root / -a))) / sqrt(-a)
                )
            inner = sympy.asinh(centred / sqrt(-gap)) if gap.is_negative else log(centred + sqrt(root) / sqrt(a))
            return c * inner / sqrt(a)
    return term


def _with_own_root(formula: Expr, core: Expr, g: Expr, x: sympy.Symbol) -> Expr:
    """The formula with the integrand's square root for the core, such as √(1 - x²) for √(x - 1)·√(x + 1)."""
    own = sympy.Mul(*(sqrt(f.base) for f in sympy.Mul.make_args(g) if f.is_Pow and f.has(x) and (2 * f.exp).is_odd))
    first, *others = sympy.Mul.make_args(core)
    if not first.is_Pow or first.exp != sympy.S.Half or (ratio := cancelled(own**2 / core**2)).has(x):
        return formula
    value = own / (sqrt(ratio) * sympy.Mul(*others))
    roots = (f for f in formula.atoms(sympy.Pow) if f.base == first.base and (2 * f.exp).is_odd)
    return formula.xreplace({f: value ** (2 * f.exp) for f in roots})


def _hyperexponential(g: Expr, h: Hyperexponential, x: sympy.Symbol, convert: Converter, special: bool) -> Expr | None:
    """For g, which is a constant times h."""
    if (found := integrate(h)) is None:
        gauss = by_gauss_functions(convert(g), h.variable) if special else None
        return None if gauss is None else gauss.to_sympy()
    core, multiplier, terms = found
    formulas = h.formula(), multiplier.named(h.variable).formula() * core.formula(), *(c * f for c, f in terms)
    own, exact, *rest = (_with_own_root(with_radicals(f.to_sympy()), core.to_sympy(), g, x) for f in formulas)
    whole = sympy.Add(exact, *(_with_arcsine(term, x) for term in rest))
    scale = cancelled(sympy.powsimp(g / own))
    if whole.has(sympy.Integral) or (whole.has(sympy.CRootOf) and not g.has(sympy.CRootOf)):
        return None
    return with_entire_gamma(scale * whole if not whole.has(I) else sympy.expand_mul(scale * whole), x)


def _undone(formula: Expr, t: sympy.Symbol, z: Expr) -> Expr:
    """The formula at t = z. A function of its inverse is taken for the identity, which is right up to a constant."""
    u = z.args[0]
    known = {
        exp: {log(t): u},
        tan: {atan(t): u, log(t**2 + 1): -2 * log(cos(u))},
        sympy.tanh: {log(t + 1): u - log(sympy.cosh(u)), log(t - 1): -u - log(sympy.cosh(u))},
    }
    formula = formula.xreplace(known.get(z.func, {}))
    if z.func is not tan:
        return formula.xreplace({t: z})
    terms = sympy.Add.make_args(sympy.expand_mul(formula))
    rational = sympy.Add(*(term for term in terms if term.is_rational_function(t)))
    forms = (cancelled(rational.xreplace({t: value})) for value in (sin(u) / cos(u), sin(2 * u) / (1 + cos(2 * u)), z))
    return shortest(*forms) + sympy.Add(*(term for term in terms if not term.is_rational_function(t))).xreplace({t: z})


def _substitutions(g: Expr, x: sympy.Symbol, t: sympy.Symbol) -> Iterator[tuple[Expr, Expr]]:
    """Inner functions z of the integrand, each with the h(t) for which g dx = h(z) dz."""
    inner = [z for z in sympy.ordered(g.atoms(sympy.Function, sympy.Pow)) if z.has(x) and z != g]
    for z in inner:
        if not (h := cancelled(g / z.diff(x)).subs(z, t)).has(x):
            yield z, h
    for z in inner:
        is_root = z.is_Pow and z.exp.is_Rational and z.exp.q > 1
        if (is_root or z.func is exp or z.func in _INVERSES) and not (slope := z.args[0].diff(x)).has(x):
            back = t**z.exp.q if is_root else log(t) if z.func is exp else _INVERSES[z.func](t)
            old = sympy.expand((back - z.args[0].subs(x, 0)) / slope)
            z = sympy.root(z.base, z.exp.q) if is_root else z
            yield z, g.subs(z, t).subs(x, old) * old.diff(t)


class Integrator:
    """The integrals of one problem. If it may use `special` functions, some are written as 2F1s."""

    def __init__(self, x: sympy.Symbol, special: bool, depth: int = DEPTH) -> None:
        self.x, self.special, self._depth = x, special, depth
        self._known: dict[Expr, Expr | None] = {}

    def __call__(self, g: Expr) -> Expr | None:
        """A formula without an integral that is likely to be ∫g, or None. The caller must differentiate it."""
        if g not in self._known:
            parts = [self._of_one_kernel(c * kernel) for kernel, c in by_kernels(g, self.x).items() if c != 0]
            self._known[g] = sympy.Add(*parts) if None not in parts else self._reduced(g) if parts[1:] else None
        return self._known[g]

    def _inner(self, g: Expr, x: sympy.Symbol) -> Expr | None:
        return Integrator(x, self.special, self._depth - 1)(g)

    def _of_one_kernel(self, g: Expr) -> Expr | None:
        convert = Converter()
        with suppress(KovacicError):
            if (h := as_hyperexponential(convert(g), convert.name(self.x))) is not None:
                return _hyperexponential(g, h, self.x, convert, self.special)
        return self._reduced(g)

    def _reduced(self, g: Expr) -> Expr | None:
        if not self._depth or not is_small(g) or g.has(sympy.Integral, AppliedUndef):
            return None
        if found := [f for f in (self._by_waves(g), *self._by_rationalising(g)) if f is not None]:
            forms = (tidy(f, self.x) for f in found)
            return min(forms, key=lambda f: size(f) + 8 * len(f.atoms(tan) - g.atoms(tan)))
        return next((f for method in (self._by_parts, self._by_substitution) for f in method(g) if f is not None), None)

    def _by_waves(self, g: Expr) -> Expr | None:
        """For hyperexponential functions times polynomials in sines: cos u is the real part of exp(iu)."""
        x, total = self.x, sympy.S.Zero
        if (whole := as_sum_of_waves(g)) == g and not g.has(sin, cos):
            return None
        for kernel, c in by_kernels(whole, x).items():
            waves = [f for f in sympy.Mul.make_args(kernel) if f.func in (sin, cos)]
            term, convert = c * kernel.xreplace({f: exp(I * f.args[0]) for f in waves}), Converter()
            if waves[1:] or (waves and g.has(I)) or as_hyperexponential(convert(term), convert.name(x)) is None:
                return None
            try:
                found = self._of_one_kernel(term)
                total += RealParts(x, sympy.S.Half)(found)[waves[0].func is sin] if waves and found else found
            except (NoRealForm, TypeError):
                return None
        return total

    def _by_rationalising(self, g: Expr) -> Iterator[Expr | None]:
        """For g dx that is rational in a circular, hyperbolic or exponential function, a root or a logarithm."""
        convert, t = Converter(), sympy.Dummy("t")
        with suppress(KovacicError):
            for z, h in rational_differentials(convert(g), convert.name(self.x), convert.name(t)):
                if (found := self._inner(h.to_sympy(), t)) is not None:
                    yield _undone(found, t, z.to_sympy())

    def _by_substitution(self, g: Expr) -> Iterator[Expr | None]:
        t = sympy.Dummy("t", positive=True)
        for z, h in _substitutions(g, self.x, t):
            if (found := Integrator(t, self.special, min(self._depth - 1, 3))(h)) is not None:
                yield _undone(found, t, z)

    def _by_parts(self, g: Expr) -> Iterator[Expr | None]:
        """A logarithm or an inverse function is differentiated; or else a polynomial."""
        x, factors = self.x, [f for f in sympy.Mul.make_args(g) if f.has(self.x)]
        powers = (f for f in factors if f.as_base_exp()[1].is_Integer and f.as_base_exp()[1] > 0)
        chosen = [f for f in powers if f.as_base_exp()[0].func in _PLAINER_DERIVATIVES]
        u = sympy.Mul(*(chosen[:1] or [f for f in factors if f.is_polynomial(x)]))
        if u != 1 and (v := self._inner(g / u, x)) is not None and not (chosen and v.has(u.as_base_exp()[0])):
            rest = self._inner(u.diff(x) * v, x)
            yield None if rest is None else u * v - rest
