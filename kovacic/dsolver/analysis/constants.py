"""Decisions about SymPy's constants, and linear equations in them. Symbols stand for generic values."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache

import sympy
from sympy import Expr
from sympy.polys.matrices import DomainMatrix

from kovacic.dsolver.analysis.numerics import enclosure
from kovacic.dsolver.errors import SignNeededError
from riccati import limits
from riccati.algebra.cyclic_vectors import determinant as laplace
from riccati.errors import InputError, KovacicError
from riccati.reading.convert import Converter
from riccati.reading.reader import Reader

NOT_FINITE = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds, sympy.Limit)
OPAQUE = (sympy.Integral, sympy.hyper, sympy.meijerg)  # SymPy may work for minutes on these, or change their branch
LARGEST_MULTIPLE = 32  # beside a larger number, logarithms are not combined


def masks(nodes: Iterable[Expr]) -> dict[Expr, Expr]:
    """A symbol for each node. SymPy orders symbols by name, so theirs depend neither on hashes nor on earlier work."""
    return {node: sympy.Dummy(f"m{k}") for k, node in enumerate(sympy.ordered(set(nodes)))}


def simplified(c: Expr) -> Expr:
    """SymPy's `simplify`. It would turn k·log(a) into log(a^k), and may then test that number for primality."""
    logarithms = masks(node for node in c.atoms(sympy.log) if node.is_number)
    outside = c.xreplace(logarithms)
    if not logarithms or all(abs(k.p) <= LARGEST_MULTIPLE for k in outside.atoms(sympy.Rational)):
        return sympy.simplify(c)
    c = sympy.expand_log(c, factor=True)
    names = masks(c.atoms(sympy.log))
    return sympy.simplify(c.xreplace(names)).xreplace({name: node for node, name in names.items()})


def hidden(c: Expr, *kinds: type) -> Expr:
    """The constant with a symbol for each atom of these kinds."""
    return c.xreplace(masks(c.atoms(*kinds)))


def is_finite(c: Expr) -> bool:
    """Whether a constant is written without infinities, but for the limits of its integrals."""
    return not hidden(c, sympy.Integral).has(*NOT_FINITE)


def with_reduced_gammas(c: Expr) -> Expr:
    """The constant with Γ(z + n) as a multiple of Γ(z), for small integers n."""

    def reduced(node: Expr) -> Expr:
        n = sympy.floor(node.args[0].as_coeff_Add()[0])
        return sympy.gamma(node.args[0] - n) * sympy.rf(node.args[0] - n, n) if abs(n) < 20 else node

    return c.xreplace({node: reduced(node) for node in c.atoms(sympy.gamma)})


def _is_clearly_nonzero(c: Expr, seed: int, digits: int) -> bool:
    found = enclosure(c, seed, digits)
    return bool(found.is_finite() and not found.contains(0))


def check_size(c: Expr) -> None:
    """Where balls have failed on a constant, names its size as the cause if that is likely."""
    bits = max((int(abs(n.p) // n.q).bit_length() for n in c.atoms(sympy.Rational)), default=0)
    limits.check(bits, 1_000, "the size in bits of a number that the conditions put into a function")


@lru_cache(maxsize=4096)
def vanishes(c: Expr) -> bool:
    """Whether a constant is 0. A ball at a sample says no, and only exact work says yes.

    If neither does, more samples and digits are tried, and at last an error says so: nothing is guessed.
    """
    if c.is_Rational:
        return bool(c == 0)
    if _is_clearly_nonzero(c, 0, 60):
        return False
    plain = hidden(with_reduced_gammas(c), *OPAQUE)
    plain = (
        plain.rewrite([sympy.sinh, sympy.cosh, sympy.tanh, sympy.sech], sympy.exp) if plain.has(sympy.log) else plain
    )
    if sympy.expand(sympy.numer(sympy.together(plain))) == 0:
        return True
    try:
        formula = Converter()(plain)
        return not Reader.of([formula], "").scalar(formula)
    except KovacicError:  # it is not algebraic
        pass
    if simplified(plain) == 0:
        return True
    if any(_is_clearly_nonzero(c, seed, 200 * seed) for seed in (1, 2, 3)):
        return False
    check_size(c)
    raise InputError(f"the conditions cannot be fitted, as it cannot be decided whether {c!s:.200} is 0")


def sign_of_real_part(c: Expr) -> int:
    """-1, 0 or 1, by a ball for a number and else by the assumptions on the symbols."""
    if c.is_Rational:
        return int(sympy.sign(c))
    if c.is_number and not (real := enclosure(c).real).contains(0):
        return 1 if real > 0 else -1
    real = sympy.re(c)
    if real.is_positive or real.is_negative:
        return 1 if real.is_positive else -1
    if real.is_zero or (c.is_number and vanishes(real)):
        return 0
    names = {s: sympy.Symbol(s.name) for s in sympy.ordered(c.free_symbols)}
    unsigned = [name for s, name in names.items() if not (s.is_positive or s.is_negative)]
    advice = f"give signs, such as {unsigned[0]} > 0, or values" if unsigned else "give its symbols values"
    raise SignNeededError(f"the answer depends on the sign of the real part of {c.xreplace(names)}: {advice}")


def solved(rows: Sequence[Sequence[Expr]], unknowns: Sequence[Expr]) -> list[Expr] | None:
    """The values of the unknowns for the rows (a1, ..., an, b) of Σ aᵢ cᵢ + b = 0, or None if there are none.

    The last unknowns are those that stay free.
    """
    pivots = _pivots(rows, len(unknowns))
    if pivots is None:
        return None
    # Cramer's rule on the given rows keeps each value one plain quotient.
    free = [(k, c) for k, c in enumerate(unknowns) if k not in pivots]
    square = [[rows[i][k] for k in pivots] for i in pivots.values()]
    right = [-sum((rows[i][k] * c for k, c in free), rows[i][-1]) for i in pivots.values()]
    values = list(unknowns)
    for j, k in enumerate(pivots):
        replaced = [[*row[:j], c, *row[j + 1 :]] for row, c in zip(square, right)]
        values[k] = determinant(replaced) / determinant(square)
    return values


def _pivots(rows: Sequence[Sequence[Expr]], unknowns: int) -> dict[int, int] | None:
    """For each unknown that is not free, the row that fixes it; None if the other rows then fail."""
    waiting, pivots = dict(enumerate(map(list, rows))), dict[int, int]()
    for k in range(unknowns):
        active = [i for i, row in waiting.items() if not vanishes(row[k])]
        if active:
            pivots[k], pivot = active[0], waiting.pop(active[0])
            for i in active[1:]:
                waiting[i] = [a * pivot[k] - b * waiting[i][k] for a, b in zip(waiting[i], pivot)]
    return pivots if all(vanishes(row[-1]) for row in waiting.values()) else None


def _over_a_field(m: Sequence[Sequence[Expr]]) -> DomainMatrix | None:
    """A large matrix for Gauss's elimination, if its entries are rational functions of independent symbols."""
    found = sympy.Matrix(m).to_DM().to_field() if len(m) > 3 else None
    return None if found is None or found.domain.is_EX or found.domain.is_EXRAW else found


def determinant(m: Sequence[Sequence[Expr]]) -> Expr:
    """A small one, or one with functions in it, by Laplace's expansion with nothing simplified."""
    if (
        all(c.is_rational_function() and not c.atoms(sympy.Function) for row in m for c in map(sympy.S, row))
        and (exact := _over_a_field(m)) is not None
    ):
        return exact.domain.to_sympy(exact.det())
    limits.check(len(m), limits.UNKNOWNS, "the size of a determinant that holds functions")
    return laplace([tuple(map(sympy.S, row)) for row in m])


def inverted(m: Expr) -> Expr:
    """The inverse of a SymPy matrix."""
    exact = None if m.atoms(sympy.Function) else _over_a_field(m.tolist())
    return m.inv() if m.is_diagonal() else m.adjugate() / m.det() if exact is None else exact.inv().to_Matrix()
