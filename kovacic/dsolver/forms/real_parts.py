"""The real and imaginary parts of a formula near a real point. Symbols whose sign is open count as positive."""

from __future__ import annotations

from functools import lru_cache, reduce

import sympy
from sympy import Expr, S, cos, cosh, exp, log, sin, sinh

from kovacic.dsolver.analysis.cuts import obstacle_of
from kovacic.dsolver.analysis.numerics import enclosure, value_near
from kovacic.dsolver.analysis.zeros import zeros
from kovacic.dsolver.forms.tidy import cancelled, shortest, size

Pair = tuple[Expr, Expr]
LARGEST_POWER = 12  # of a complex sum, that is multiplied out; a higher one goes through its argument
_ROTATED = {sympy.erf: sympy.erfi, sympy.erfi: sympy.erf, sympy.atan: sympy.atanh, sympy.atanh: sympy.atan}
_ROTATED |= {sympy.asin: sympy.asinh, sympy.asinh: sympy.asin, sympy.Si: sympy.Shi, sympy.Shi: sympy.Si}


class NoRealForm(ArithmeticError):
    """The formula holds a function whose real part has no formula here."""


def _times(first: Pair, second: Pair) -> Pair:
    (a, b), (c, d) = first, second
    return a * c - b * d, a * d + b * c


@lru_cache(maxsize=256)
def _in_radicals(root: Expr) -> Expr:
    options = sympy.roots(root.poly, cubics=False, quartics=False, multiple=True) if root.poly.degree() <= 12 else ()
    equal = [z for z in options if enclosure(z).overlaps(enclosure(root))]
    parts = sympy.expand_complex(equal[0]) if len(equal) == 1 else root
    return root if parts.has(sympy.atan) or size(parts) > 24 else parts


def with_radicals(formula: Expr) -> Expr:
    """The formula with a + bi in short radicals for each indexed root that has them, such as those of x⁴ + 1."""
    values = {root: found for root in formula.atoms(sympy.CRootOf) if (found := _in_radicals(root)) != root}
    return formula.xreplace(values)


class RealParts:
    """The parts near x = at. The argument of a function of x is taken up to a constant, which is a choice of branch."""

    def __init__(self, x: sympy.Symbol, at: Expr) -> None:
        self.x, self.at = x, at

    def is_negative(self, h: Expr) -> bool:
        if h.free_symbols <= {self.x}:
            z = value_near(h, self.x, self.at)
            return bool(z.imag.contains(0) and z.real < 0)
        positive = {s: sympy.Dummy(positive=True) for s in h.free_symbols if s.is_negative is None}
        return bool(h.xreplace(positive | {self.x: self.at}).is_negative)

    def is_complex(self, formula: Expr) -> bool:
        """Whether the formula shows an imaginary number, or a function other than Ei on its cut."""
        if formula.has(sympy.I) or not all(root.is_real for root in formula.atoms(sympy.CRootOf)):
            return True
        bound = dict.fromkeys((t for node in formula.atoms(sympy.Integral) for t in node.variables), self.x)
        nodes = (node.xreplace(bound) for node in formula.atoms(sympy.Pow, sympy.Function) if node.func is not sympy.Ei)
        cuts = (cut for node in nodes if (cut := obstacle_of(node)) is not None and cut.branches)
        return any(cut.argument is not None and self.is_negative(cut.argument) for cut in cuts)

    def __call__(self, node: Expr) -> Pair:
        if not self.is_complex(node):
            return node, S.Zero
        if node.is_Add:
            real, imaginary = zip(*map(self, node.args))
            return sympy.Add(*real), sympy.Add(*imaginary)
        if isinstance(node, sympy.Integral) and len(node.limits) == 1:
            t = node.variables[0]
            parts = (g.xreplace({self.x: t}) for g in self(node.function.xreplace({t: self.x})))
            real, imaginary = (sympy.Integral(g, *node.limits) if g != 0 else g for g in parts)
            return real, imaginary
        if node.is_Mul or node.is_Pow or isinstance(node, exp):
            return self._product(node)
        return (S.Zero, S.One) if node is sympy.I else self._function(node)

    def _product(self, node: Expr) -> Pair:
        """The phases of all the powers and exponentials are added up, so that one cosine and one sine remain."""
        modulus, phase, others = S.One, S.Zero, []
        for factor in sympy.Mul.make_args(node):
            base, e = factor.as_base_exp()
            if not self.is_complex(factor):
                modulus *= factor
            elif factor is sympy.I or (e == 1 and not self._has_plain_angle(factor)):
                others.append(self(factor))
            elif factor.is_number and e.is_Rational and e.q in (2, 4) and not self._has_plain_angle(base):
                others += [self._square_root(self(base ** (2 * e)), factor)]
            elif e.is_Integer and e != 1 and abs(e) <= LARGEST_POWER:
                a, b = self(base)
                others += [(a, b if e > 0 else -b)] * abs(int(e))
                modulus *= cancelled(a * a + b * b) ** e if e < 0 else 1
            else:
                (p, q), (r, angle) = self(e), (S.Exp1, S.Zero) if base is S.Exp1 else self._polar(base)
                modulus, phase = modulus * r**p * exp(-q * angle), phase + p * angle + q * log(r)
        phase = cancelled(phase)
        real, imaginary = reduce(_times, others, (cos(phase), sin(phase)))
        return modulus * real, modulus * imaginary

    def _has_plain_angle(self, c: Expr) -> bool:
        """Whether the argument of a number is a rational multiple of π."""
        return bool(c.is_number and c.is_Add and (self._polar(c)[1] / sympy.pi).is_Rational)

    def _square_root(self, square: Pair, root: Expr) -> Pair:
        """The parts of a number, from those of its square."""
        (a, b), z = square, value_near(root, self.x, self.at)
        modulus = sympy.sqrt(cancelled(a * a + b * b))
        real, imaginary = (sympy.sqrt(cancelled((modulus + c) / 2)) for c in (a, -a))
        return real * (-1 if z.real < 0 else 1), imaginary * (-1 if z.imag < 0 else 1)

    def _polar(self, node: Expr) -> Pair:
        if node.is_Mul or (node.is_Pow and node.exp.is_Integer):
            powers = [
                (*self._polar(f.base), f.exp) if f.is_Pow and f.exp.is_Integer else (*self._polar(f), S.One)
                for f in sympy.Mul.make_args(node)
            ]
            return sympy.Mul(*(r**k for r, _, k in powers)), sympy.Add(*(angle * k for _, angle, k in powers))
        a, b = self(node)
        if b == 0:
            return (-a, sympy.pi) if self.is_negative(a) else (a, S.Zero)
        if a == 0:
            return (-b, -sympy.pi / 2) if self.is_negative(b) else (b, sympy.pi / 2)
        square = cancelled(a * a + b * b)
        return sympy.sqrt(square), self._argument(a, b, square)

    def _argument(self, a: Expr, b: Expr, square: Expr) -> Expr:
        x = self.x
        if not (a.has(x) or b.has(x)):
            return sympy.atan2(b, a)
        if not (rate := cancelled((a * b.diff(x) - b * a.diff(x)) / square)).has(x):
            return rate * x
        has_root = any(f.has(x) and not f.exp.is_Integer for f in sympy.Tuple(a, b).atoms(sympy.Pow))
        if has_root and not square.has(x):
            by_cosine = sympy.acos(a / sympy.sqrt(square)) * (-1 if self.is_negative(b) else 1)
            by_sine = sympy.asin(b / sympy.sqrt(square)) * (-1 if self.is_negative(a) else 1)
            return by_cosine if size(a) < size(b) else by_sine
        options = [(b, sympy.atan(cancelled(-a / b))), (a, sympy.atan(cancelled(b / a)))]
        return shortest(*([angle for below, angle in options if zeros(below, x) == ()] or [f for _, f in options]))

    def _function(self, node: Expr) -> Pair:
        if len(node.args) != 1 or not node.is_Function:
            raise NoRealForm
        if isinstance(node, log):
            r, angle = self._polar(node.args[0])
            return (log(r.base) / 2 if r.is_Pow and r.exp == S.Half else log(r)), angle
        a, b = self(node.args[0])
        if isinstance(node, (sin, cos)):
            return (sin(a) * cosh(b), cos(a) * sinh(b)) if node.func is sin else (cos(a) * cosh(b), -sin(a) * sinh(b))
        if a == 0 and node.func in _ROTATED:
            return S.Zero, _ROTATED[node.func](b)
        if node.func in (sympy.erf, sympy.erfi) and (sign := cancelled(b / a)) in (1, -1):
            c, s = (f(2 * a / sympy.sqrt(sympy.pi)) for f in (sympy.fresnelc, sympy.fresnels))
            s = s if node.func is sympy.erf else -s
            return c + s, (c - s) * sign
        if a == 0 and isinstance(node, sympy.Ei):
            return sympy.Ci(-b if self.is_negative(b) else b), sympy.Si(b)
        raise NoRealForm
