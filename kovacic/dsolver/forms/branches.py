"""A solution on another branch, where that has a plainer formula. The caller substitutes it into the equation."""

from __future__ import annotations

import sympy
from sympy import Expr, S, cos, cosh, exp, sin, sinh, tanh

from kovacic.dsolver.analysis.connection import ConnectionTerm, is_gauss
from kovacic.dsolver.analysis.constants import masks
from kovacic.dsolver.forms.tidy import is_small, normalised, shortest, tidy


def _in_squares(g: Expr, plus: Expr, minus: Expr) -> Expr:
    """(1 + g)^plus (1 - g)^minus for a sine, a cosine or a hyperbolic tangent g; with g - 1 for a hyperbolic cosine."""
    (u,) = g.args
    if isinstance(g, tanh):
        return exp(sympy.factor(u * (plus - minus))) * cosh(u) ** sympy.expand(-plus - minus)
    if (excess := sympy.expand(plus - minus)).is_Integer:
        partner = {sin: cos, cos: sin, cosh: sinh}[g.func](u)
        other = g - 1 if isinstance(g, cosh) else 1 - g
        return partner ** (2 * minus) * (1 + g) ** excess if excess >= 0 else partner ** (2 * plus) * other**-excess
    if isinstance(g, sin):
        return (cos(u / 2) + sin(u / 2)) ** (2 * plus) * (cos(u / 2) - sin(u / 2)) ** (2 * minus)
    even, odd = (cosh, sinh) if isinstance(g, cosh) else (cos, sin)
    return 2 ** sympy.expand(plus + minus) * even(u / 2) ** (2 * plus) * odd(u / 2) ** (2 * minus)


def _linear_factors(factor: Expr, g: Expr, x: sympy.Symbol) -> tuple[Expr, Expr, Expr] | None:
    """(r, a, b) if the factor is r times the powers a and b of the two linear functions of g in `_in_squares`."""
    (base, e), t = factor.as_base_exp(), sympy.Dummy()
    plain = base.xreplace({g: t})
    if not base.has(g) or plain.has(x) or not plain.is_rational_function(t) or not is_small(base):
        return None
    names = masks(kernel for kernel in plain.atoms(sympy.Function, sympy.Pow) if not kernel.has(t))
    c, above, below = sympy.factor_list(sympy.together(plain.xreplace(names)), frac=True)
    exponents = dict(above) | {f: -k for f, k in below}
    plus, minus = (S(exponents.pop(f, 0)) for f in (t + 1, t - 1))
    rest = c * (1 if isinstance(g, cosh) else (-1) ** minus) * sympy.Mul(*(f**k for f, k in exponents.items()))
    rest = rest.xreplace({t: g} | {name: kernel for kernel, name in names.items()})
    return (rest**e, plus * e, minus * e) if plus or minus else None


def without_roots_of_squares(y: Expr, x: sympy.Symbol) -> Expr:
    """A solution with sin u for √(1 - cos² u), sin(u/2) for a root of 1 - cos u, and exp u for cosh u + sinh u."""
    if not y.has(sin, cos, cosh, tanh) or not y.has(x) or isinstance(y, (sympy.Piecewise, sympy.Tuple)):
        return y
    if y.is_Mul or y.is_Pow:
        return _product_in_squares(y, x)
    args = tuple(without_roots_of_squares(arg, x) for arg in y.args)
    return y if args == y.args else y.func(*args)


def _product_in_squares(y: Expr, x: sympy.Symbol) -> Expr:
    factors, done = list(sympy.Mul.make_args(y)), S.One
    for g in sympy.ordered(y.atoms(sin, cos, cosh, tanh)):
        found = {f: parts for f in factors if g.has(x) and (parts := _linear_factors(f, g, x))}
        constants, pluses, minuses = zip(*found.values()) if found else ((), (), ())
        plus, minus = sympy.Add(*pluses), sympy.Add(*minuses)
        if not (plus.is_Integer and minus.is_Integer) or (plus == minus != 0):
            done *= sympy.Mul(*constants) * _in_squares(g, plus, minus)
            factors = [f for f in factors if f not in found]
    powers = (f.args if f.is_Pow else (f, S.One) for f in factors)
    return done * sympy.Mul(*(_power(without_roots_of_squares(base, x), e) for base, e in powers))


def _power(base: Expr, e: Expr) -> Expr:
    for g in base.atoms(cosh):
        for sign in (1, -1):
            if base == g + sign * sinh(*g.args):
                return exp(sign * g.args[0] * e)
    return base**e


def with_joined_roots(y: Expr, x: sympy.Symbol) -> Expr:
    """A product with √(1 - x²) for √(1 - x)·√(1 + x), where that is shorter."""
    powers = [f for f in sympy.Mul.make_args(y) if f.is_Pow and not f.exp.is_Integer and f.base.is_polynomial(x)]
    for e, alike in sympy.sift(powers, lambda f: f.exp).items():
        if alike[1:] and is_small(whole := sympy.Mul(*(f.base for f in alike))):
            y = shortest(y, y / sympy.Mul(*alike) * sympy.expand(whole) ** e)
    return y


def with_entire_gamma(y: Expr, x: sympy.Symbol) -> Expr:
    """A solution with -z^a 1F1(a; a + 1; -z)/a for Γ(a, z), if that cancels a power of z that has a cut of its own."""
    bases = {f.base.as_content_primitive()[1] for f in y.atoms(sympy.Pow) if not f.exp.is_Integer} - {x}
    values = {
        node: -(z**a) / a * sympy.hyper([a], [a + 1], -z)
        for node in y.atoms(sympy.uppergamma)
        for a, z in [node.args]
        if z.as_content_primitive()[1] in bases
    }
    return tidy(y.xreplace(values), x) if values else y


def with_shortest_gauss(y: Expr, x: sympy.Symbol) -> Expr:
    """The formula with Euler's transformation of each 2F1(1, b; c; z), where that makes it shorter."""
    for node in filter(is_gauss, sympy.ordered(y.atoms(sympy.hyper))):
        if 1 in node.ap and (term := ConnectionTerm.of(node)) is not None:
            y = shortest(y, tidy(with_joined_roots(y, x).xreplace({node: term.euler().formula()}), x))
    return y


def plainest(y: Expr, x: sympy.Symbol) -> Expr:
    """A solution of a homogeneous equation, up to a constant factor, in the shortest of these forms."""
    return normalised(with_shortest_gauss(with_joined_roots(tidy(y, x), x), x), x)
