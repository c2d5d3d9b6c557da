"""Shorter formulas with the same values. No branch is touched, and large formulas are left alone."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import product
from math import prod

import sympy
from flint import fmpq, fmpq_mpoly_ctx
from sympy import Expr, S
from sympy.simplify.fu import TR8

from kovacic.dsolver.analysis.constants import OPAQUE, masks, simplified, with_reduced_gammas
from riccati.algebra.field import lowered, scalar_formula
from riccati.errors import KovacicError
from riccati.reading.convert import Converter
from riccati.reading.reader import Reader

MOST_OPERATIONS = 400  # a larger formula is not expanded, and may stay longer than it need be
MOST_ROOTS = 5  # indexed roots in a constant; with more, their field is too large, and it stays as it is
MOST_TERMS = 200  # likewise one that would expand to more terms
LARGEST_POWER = 12  # of a sum, that is multiplied out
SIMPLIFIED_OPERATIONS = 60  # in a constant that SymPy's `simplify` is tried on
_SQUARES = {sympy.sin: (sympy.cos, 1, -1), sympy.cos: (sympy.sin, 1, -1)}  # f² = a + b g², as f: (g, a, b)
_SQUARES |= {sympy.sinh: (sympy.cosh, -1, 1), sympy.cosh: (sympy.sinh, 1, 1)}


@lru_cache(maxsize=4096)
def size(formula: Expr) -> int:
    """The number of operations, with a fraction counted as one."""
    if formula.is_Atom:
        return int(bool(formula.is_Rational and (formula.q != 1 or formula.p < 0)))
    own = len(formula.args) - 1 if formula.is_Add or formula.is_Mul else int(not isinstance(formula, sympy.Tuple))
    spared = formula.is_Pow and formula.exp in (-1, S.Half) and formula.exp.is_Rational
    return own + sum(map(size, formula.args)) - (1 + (formula.exp == -1) if spared else 0)


def shortest(*formulas: Expr) -> Expr:
    """The first of those with the fewest operations."""
    return min(formulas, key=size)


def _kernels(formula: Expr) -> Iterator[Expr]:
    """The outermost parts that are not made by the four operations."""
    if formula.is_Add or formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer):
        for arg in formula.args:
            yield from _kernels(arg)
    elif not formula.is_Symbol and not formula.is_Number:  # also i, e and π, with which SymPy factors slowly
        yield formula


def _masked(formula: Expr, change: Callable[[Expr], Expr], kept: Callable[[Expr], bool] = lambda _: False) -> Expr:
    """A change made with a symbol for each kernel, but those that are `kept`."""
    names = masks(kernel for kernel in _kernels(formula) if not kept(kernel))
    return change(formula.xreplace(names)).xreplace({name: kernel for kernel, name in names.items()})


def _expanded_terms(formula: Expr) -> int:
    if formula.is_Add or formula.is_Mul:
        return (sum if formula.is_Add else prod)(map(_expanded_terms, formula.args))
    if formula.is_Pow and formula.exp.is_Integer:
        return (
            MOST_TERMS**2
            if abs(formula.exp) > LARGEST_POWER**2
            else _expanded_terms(formula.base) ** min(abs(int(formula.exp)), LARGEST_POWER)
        )
    return 1


def is_small(formula: Expr) -> bool:
    return size(formula) <= MOST_OPERATIONS and _expanded_terms(formula) <= 5 * MOST_TERMS


def _multiplied_out(formula: Expr) -> Expr:
    """The expanded form. Radicals and exponentials that meet are multiplied, but their arguments stay as they are."""
    for _ in range(2):  # the square of a root may be a sum
        formula = _masked(formula, sympy.expand)
    return sympy.Add(*(_with_merged_powers(term) for term in sympy.Add.make_args(formula)))


def _with_merged_powers(term: Expr) -> Expr:
    """A product with one power of each base, and one exponential."""
    exponents: dict[Expr, list[Expr]] = {}
    for factor in sympy.Mul.make_args(term):
        base, e = (factor, S.One) if factor.is_Rational else factor.as_base_exp()
        exponents.setdefault(base, []).append(e)
    if all(len(found) == 1 for found in exponents.values()):
        return term
    return sympy.Mul(
        *(base ** (es[0] if len(es) == 1 else cancelled(sympy.Add(*es))) for base, es in exponents.items())
    )


def _factored(formula: Expr) -> Expr:
    """As `sympy.factor`; but a polynomial over Q is left to FLINT, as SymPy takes minutes with many variables."""
    if not formula.is_Add or not formula.free_symbols:
        return sympy.factor(formula)
    ring, f = sympy.sring(formula, field=True)
    if not ring.domain.is_QQ or not all(name.is_Symbol for name in ring.symbols):
        return sympy.factor(formula)
    terms = {monomial: fmpq(int(c.numerator), int(c.denominator)) for monomial, c in f.items()}
    unit, factors = fmpq_mpoly_ctx.get(("v", ring.ngens), "lex").from_dict(terms).factor()
    powers = (ring({tuple(map(int, m)): int(c) for m, c in g.terms()}).as_expr() ** int(k) for g, k in factors)
    c, whole = sympy.Rational(int(unit.p), int(unit.q)), sympy.Mul(*powers)
    return sympy.Mul(c, whole, evaluate=False) if whole.is_Add and abs(c) != 1 else c * whole


def _by_pythagoras(polynomial: Expr) -> Iterator[Expr]:
    """An expanded formula; and the same without the squares of sines, or of cosines."""
    yield polynomial
    for functions in ((sympy.sin, sympy.sinh), (sympy.cos, sympy.cosh)):
        values = {}
        for node in polynomial.atoms(sympy.Pow):
            if node.base.func in functions and node.exp.is_Integer and 1 < node.exp <= LARGEST_POWER:
                other, a, b = _SQUARES[node.base.func]
                values[node] = (a + b * other(*node.base.args) ** 2) ** (node.exp // 2) * node.base ** (node.exp % 2)
        if values:
            yield _multiplied_out(polynomial.xreplace(values))


@lru_cache(maxsize=1024)
def cancelled(formula: Expr) -> Expr:
    """The formula as one factored fraction, if that is no longer."""
    if formula.is_Atom or not is_small(formula):
        return formula
    sides = sympy.fraction(_masked(formula, sympy.together))
    if not all(map(is_small, sides)):
        return formula
    tops, bottoms = ([_masked(f, _factored) for f in _by_pythagoras(_multiplied_out(side))] for side in sides)
    options = [_with_merged_powers(top / bottom) for top, bottom in product(tops, bottoms) if bottom != 0]
    return shortest(*map(_with_short_sums, options), formula)


def _with_short_sums(formula: Expr) -> Expr:
    """A product with (a - b)(a + b) multiplied out, and with its sign taken into a sum, where that is shorter."""
    factors = dict(f.as_base_exp() for f in sympy.Mul.make_args(formula) if not f.is_Rational)
    for e in dict.fromkeys(factors.values()):
        sums = [base for base, k in factors.items() if base.is_Add and k == e and e.is_Integer]
        if sums[1:]:
            whole = sympy.Mul(*sums)
            formula = shortest(formula, formula / whole**e * _multiplied_out(whole) ** e)
    if formula.is_Mul and formula.as_coeff_Mul()[0] < 0:
        odd = (f for f in formula.args if f.as_base_exp()[0].is_Add and f.as_base_exp()[1].is_odd)
        turned = (-formula / f * (-f.as_base_exp()[0]) ** f.as_base_exp()[1] for f in odd)
        formula = shortest(*turned, formula)
    return formula


def terms_of(formula: Expr, x: sympy.Symbol) -> list[Expr]:
    """The formula multiplied out, but for the sums that are rational in x."""
    if formula.is_Add:
        return [term for arg in formula.args for term in terms_of(arg, x)]
    if not formula.is_Mul:
        return [formula]
    choices = [terms_of(f, x) if f.is_Add and not _is_coefficient(f, x) else [f] for f in formula.args]
    if prod(map(len, choices)) > MOST_TERMS:
        return [formula]
    return [_with_merged_powers(sympy.Mul(*chosen)) for chosen in product(*choices)]


def _is_coefficient(factor: Expr, x: sympy.Symbol) -> bool:
    return not any(x in kernel.free_symbols for kernel in _kernels(factor))


def by_kernels(formula: Expr, x: sympy.Symbol) -> dict[Expr, Expr]:
    """The formula as a sum of rational functions of x times other functions, which are the keys."""
    found: dict[Expr, Expr] = {}
    for term in terms_of(formula, x):
        coefficient, rest = sympy.sift(sympy.Mul.make_args(term), lambda f: _is_coefficient(f, x), binary=True)
        kernel = sympy.Mul(*rest)
        found[kernel] = found.get(kernel, S.Zero) + sympy.Mul(*coefficient)
    return found


def as_sum_of_waves(formula: Expr) -> Expr:
    """The formula with exponentials for sinh and cosh, and if it is small, with sums for products of sines."""
    plain = formula.replace(lambda f: f.func in (sympy.sinh, sympy.cosh), lambda f: f.rewrite(sympy.exp))
    if sympy.count_ops(plain) >= 60 or any(abs(f.exp) > 8 for f in plain.atoms(sympy.Pow) if f.exp.is_Integer):
        return plain
    for _ in range(3):
        terms = sympy.Add.make_args(sympy.expand_mul(plain))
        plain = sympy.Add(*(t if sympy.denom(t).has(sympy.sin, sympy.cos) else TR8(t) for t in terms))
    return sympy.expand_mul(plain)


def _with_short_arguments(formula: Expr) -> Expr:
    """The formula with the bases, exponents and arguments in it multiplied out or factored, where that is shorter."""

    def shortened(node: Expr) -> Expr:
        plain = not node.is_Atom and is_small(node) and not node.has(*OPAQUE)
        return shortest(node, _multiplied_out(node), cancelled(node)) if plain else node

    values = {}
    for kernel in set(_kernels(formula)):
        if kernel.is_Pow:
            values[kernel] = shortened(_with_short_arguments(kernel.base)) ** shortened(kernel.exp)
        elif isinstance(kernel, sympy.Integral) and len(kernel.limits) == 1:
            c, g = tidy(kernel.function, kernel.variables[0]).as_independent(kernel.variables[0], as_Add=False)
            values[kernel] = c * sympy.Integral(g, *kernel.limits)
        elif kernel.is_Function and not isinstance(kernel, sympy.Piecewise):
            z = shortened(_with_short_arguments(kernel.args[-1]))
            values[kernel] = kernel if z == kernel.args[-1] else kernel.func(*kernel.args[:-1], z)
    return formula.xreplace(values)


def tidy(formula: Expr, x: sympy.Symbol) -> Expr:
    """The shortest of the formula, of one fraction, and of a sum of terms that differ in more than a coefficient."""
    if size(formula) > 5 * MOST_OPERATIONS:
        return formula
    formula = _with_merged_powers(_with_short_arguments(formula))
    collected = sympy.Add(
        *(_coefficient(c, x) * _with_tangents(kernel) for kernel, c in by_kernels(formula, x).items())
    )
    factored = _masked(collected, sympy.factor_terms) if collected.is_Mul and is_small(collected) else collected
    return shortest(formula, collected, cancelled(collected), factored)


def _with_tangents(term: Expr) -> Expr:
    """A product with tan u for sin u / cos u, and cot u for its inverse."""
    powers = {base: e for base, e in term.as_powers_dict().items() if S(e).is_Integer} if term.is_Mul else {}
    for sine in [base for base in powers if isinstance(base, sympy.sin)]:
        cosine = sympy.cos(*sine.args)
        if powers[sine] * powers.get(cosine, 0) < 0:
            k = min(abs(powers[sine]), abs(powers[cosine]))
            ratio, function = (sine / cosine, sympy.tan) if powers[sine] > 0 else (cosine / sine, sympy.cot)
            term = term / ratio**k * function(*sine.args) ** k
    return term


def _coefficient(c: Expr, x: sympy.Symbol) -> Expr:
    found = cancelled(c)
    return shortest(found, _multiplied_out(c)) if is_small(c) and c.is_polynomial(x) else found


def normalised(y: Expr, x: sympy.Symbol) -> Expr:
    """A solution without its constant factor."""
    whole = _masked(y, sympy.factor_terms) if is_small(y) else y
    found = whole.as_independent(x, as_Add=False)[1]
    found = y if found == whole or y == 0 else found
    return shortest(found, -found) if found.is_Add else found


def _has_monomial_denominators(c: Expr) -> bool:
    """In the symbols, at a sample of the indexed roots."""
    sample = {root: sympy.Integer(7**k + 10) for k, root in enumerate(sympy.ordered(c.atoms(sympy.CRootOf)))}
    bases = (node.base.xreplace(sample) for node in c.atoms(sympy.Pow) if node.exp.is_negative)
    return not any(sympy.expand(base).is_Add for base in bases)


def _in_one_root(c: Expr) -> Expr:
    """In their field. The weight of a solution needs only its own root, which shows if that is adjoined first."""
    if not _has_monomial_denominators(c):
        return c  # an inverse with symbols in it is dear, and long
    convert, found = Converter(), [c]
    with suppress(KovacicError):
        formula = convert(c)
        for root in sympy.ordered(c.atoms(sympy.CRootOf)):
            reader = Reader.of([formula], "")
            reader.scalar(convert(root))
            found.append(scalar_formula(lowered(reader.scalar(formula))).to_sympy())
    return shortest(*found)


@lru_cache(maxsize=1024)
def tidy_constant(c: Expr) -> Expr:
    """The constant cancelled, and simplified if that is quick and makes it shorter."""
    if 1 < len(c.atoms(sympy.CRootOf)) <= MOST_ROOTS:
        c = _masked(c, _in_one_root, lambda kernel: isinstance(kernel, sympy.CRootOf))
    c = shortest(c, cancelled(c), cancelled(with_reduced_gammas(c)))
    if size(c) > SIMPLIFIED_OPERATIONS or all(k.is_Pow and k.base.is_Rational for k in _kernels(c)):
        return shortest(c, _multiplied_out(sympy.radsimp(c))) if c.is_number and size(c) <= SIMPLIFIED_OPERATIONS else c

    def is_safe(kernel: Expr) -> bool:
        elementary = isinstance(kernel, (sympy.exp, sympy.log, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.tan))
        return elementary or (kernel.is_Pow and bool(kernel.base.is_positive or kernel.base == -1))

    return shortest(c, _masked(c, simplified, lambda kernel: is_safe(kernel) and not kernel.has(*OPAQUE)))
