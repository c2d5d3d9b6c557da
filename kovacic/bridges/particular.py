"""Particular solutions of inhomogeneous equations: of the source's own shape, or else by variation of parameters."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import product

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef
from sympy.simplify.fu import TR8

from kovacic.answers.failure import Failure
from kovacic.bridges.recurrences import by_wronskians, slope
from kovacic.verification import classical
from kovacic.workers.process import isolated

INTEGRATION_SECONDS = 10.0  # then the integrals of variation of parameters stay unevaluated
MOST_UNKNOWNS = 40


def _shapes(source: Expr, x: Expr) -> dict[Expr, Expr]:
    """The terms of a source by their factor that is not rational. A sine and its cosine are one shape."""
    plain = source.replace(lambda f: f.func in (sympy.sinh, sympy.cosh), lambda f: f.rewrite(sympy.exp))
    if sympy.count_ops(plain) < 60 and all(abs(f.exp) < 9 for f in plain.atoms(sympy.Pow) if f.exp.is_Integer):
        for _ in range(3):
            plain = sympy.Add(
                *(
                    t if sympy.denom(t).has(sympy.sin, sympy.cos) else TR8(t)
                    for t in sympy.Add.make_args(sympy.expand_mul(plain))
                )
            )
        plain = sympy.expand_mul(plain)
    found: dict[Expr, Expr] = {}
    for term in sympy.Add.make_args(plain):
        kernel = sympy.powsimp(sympy.Mul(*(f for f in sympy.Mul.make_args(term) if not f.is_rational_function(x))))
        key = kernel.replace(sympy.sin, sympy.cos)
        found[key] = found.get(key, 0) + term
    return found


def _by_undetermined_coefficients(operator: Sequence[Expr], kernel: Expr, source: Expr, x: Expr) -> Expr | None:
    """A solution of Σ operator[k]·y^(k) = source that is the kernel times a polynomial in x and 1/x."""
    waves = [f for f in sympy.Mul.make_args(kernel) if f.func is sympy.cos]
    envelope = kernel / sympy.Mul(*waves)
    rate = sympy.cancel(envelope.diff(x) / envelope)
    forms = [waves[0], sympy.sin(waves[0].args[0])] if waves else [sympy.S.One]
    hidden = {f: sympy.Dummy() for f in forms if f != 1}
    right = sympy.powsimp(sympy.expand_mul(source / envelope)).xreplace(hidden)
    if waves[1:] or not all(c.is_rational_function(x) for c in (rate, right, *operator, *(f.args[0] for f in waves))):
        return None
    top, bottom = (sympy.degree(f, x) for f in sympy.fraction(sympy.together(right)))
    if not top.is_Integer or (top + bottom + 3) * len(forms) > MOST_UNKNOWNS:
        return None
    terms = [x**k * f for k, f in product(range(-bottom, top + 3), forms)]
    unknowns = sympy.symbols(f"c:{len(terms)}", cls=sympy.Dummy)
    guess = y = sympy.Add(*(c * f for c, f in zip(unknowns, terms)))
    residual = -right
    for c in operator:
        residual, y = residual + c * y.xreplace(hidden), y.diff(x) + rate * y
    equations = sympy.Poly(sympy.numer(sympy.together(residual)), x, *hidden.values()).coeffs()
    for values in sympy.linsolve(equations, unknowns[::-1]):
        fixed = (sympy.factor(c.xreplace(dict.fromkeys(unknowns, sympy.S.Zero))) for c in values)
        return envelope * sympy.factor_terms(guess.xreplace(dict(zip(unknowns[::-1], fixed))))
    return None


def of_own_shape(operator: Sequence[Expr], source: Expr, x: Expr) -> tuple[Expr, Expr]:
    """(y, rest), where y solves the equation whose source is less `rest`."""
    found = rest = sympy.S.Zero
    for kernel, terms in _shapes(source, x).items() if source != 0 else ():
        y = _by_undetermined_coefficients(operator, kernel, terms, x)
        found, rest = (found, rest + terms) if y is None else (found + y, rest)
    return found, source if found == 0 else rest


def particular_solution(functions: Sequence[Expr], operator: Sequence[Expr], source: Expr, x: Expr) -> Expr:
    """A solution of the monic equation with this basis."""
    found, rest = of_own_shape(operator, source, x)
    if rest == 0:
        return found
    if list(operator) == [0, 0, 1] and not (first := integrals([rest], x)[0]).has(sympy.Integral):
        return found + integrals([first], x)[0]
    return found + _particular(_variation_pairs(functions, rest, x), x)


def variation(operator: Sequence[Expr], source: Expr, given: Expr, x: Expr) -> Expr:
    """Variation of parameters in the variable x, integrated in the user's own, whose assumptions help."""

    @cache
    def particular(functions: tuple[Expr, ...]) -> tuple[list[tuple[Expr, Expr]], Expr]:
        own = [y.xreplace({x: given}) for y in functions]
        pairs, closed = _variation_pairs(own, source, given), particular_solution(own, operator, source, given)
        moved = [(y, g.xreplace({given: x})) for y, (_, g) in zip(functions, pairs)]
        open_ended = any(len(integral.limits[0]) == 1 for integral in closed.atoms(sympy.Integral))
        return moved, None if open_ended else closed.xreplace({given: x})

    return None if source == 0 else particular


def _integrated(integrands: Sequence[Expr], x: Expr) -> list[Expr]:
    """SymPy's integrals, each kept only if differentiation confirms it. It runs in a worker, as it may not end."""
    found = []
    for integrand in map(sympy.simplify, integrands):
        integral = sympy.integrate(integrand, x, conds="none")
        right = not integral.has(sympy.Piecewise) and sympy.simplify(integral.diff(x) - integrand) == 0
        found.append(integral if right else sympy.Integral(integrand, x))
    return found


def integrals(integrands: Sequence[Expr], x: Expr) -> list[Expr]:
    if not sympy.Tuple(*integrands).has(sympy.Integral, *(getattr(sympy, name) for name in classical.NAMES)):
        # Undefined functions do not pickle, and there is nothing to integrate in them.
        simple = sympy.Tuple(*integrands).atoms(AppliedUndef)
        found = None if simple else isolated(_integrated, (integrands, x), INTEGRATION_SECONDS)
        if found is not None and not isinstance(found, Failure):
            return list(found)
    return [sympy.Integral(integrand, x) for integrand in integrands]


def _variation_pairs(functions: Sequence[Expr], source: Expr, x: Expr) -> list[tuple[Expr, Expr]]:
    """The pairs (y, g) for which Σ y ∫g solves the monic equation with this basis and right-hand side."""
    if len(functions) == 1:
        return [(functions[0], source / functions[0])]
    first, second = functions
    wronskian = by_wronskians(first * slope(second, x) - slope(first, x) * second)
    if sympy.count_ops(wronskian) < 60 and not wronskian.has(sympy.hyper):
        wronskian = sympy.trigsimp(sympy.factor_terms(sympy.expand(wronskian)))
    return [(first, -second * source / wronskian), (second, first * source / wronskian)]


def _particular(pairs: Sequence[tuple[Expr, Expr]], x: Expr) -> Expr:
    found = sympy.Add(*(y * integral for (y, _), integral in zip(pairs, integrals([g for _, g in pairs], x))))
    if found.has(sympy.Integral) or sympy.count_ops(found) > 60:
        return found
    return min(found, sympy.expand(found), sympy.trigsimp(sympy.expand(found)), key=sympy.count_ops)
