"""`hyperexpand`: Gauss's function in radicals, for SymPy."""

import sympy
from sympy import Expr

from kovacic.bridges.sympy_tables import checked_expansion
from kovacic.dsolver.analysis.constants import vanishes
from kovacic.dsolver.analysis.numerics import enclosure
from kovacic.dsolver.conditions.fitting import has_value
from kovacic.dsolver.forms.real_parts import NoRealForm, RealParts
from kovacic.dsolver.forms.tidy import tidy_constant
from pullback.hypergeometric.radicals import in_radicals
from pullback.hypergeometric.schwarz import parameters
from riccati.errors import InputError


def _in_disc(a: Expr, b: Expr, c: Expr, z: Expr) -> Expr | None:
    """2F1(a, b; c; z) in radicals, for z in the open unit disc; None if there are none, or they are 0/0 at z."""
    try:
        found = in_radicals(*parameters(a, b, c))
    except InputError:  # not defined: SymPy has its own word on that
        return None
    if found is None:
        return None
    x = sympy.Symbol("x")
    base, plain, derived = (formula.to_sympy() for formula in found)
    value = plain * base + derived * base.diff(x) if derived else plain * base
    if not z.is_number:
        return value.xreplace({x: z})
    if not has_value(value, x, z):
        return None
    # At a number, balls confirm the branch.
    radicals, right = (enclosure(f.xreplace({x: z})) for f in (value, sympy.hyper([a, b], [c], x)))
    return value.xreplace({x: z}) if radicals.overlaps(right) else None


def _is_outside(z: Expr) -> bool:
    """Whether z is not in the open unit disc: for a number exactly, and for a symbol as far as SymPy knows."""
    excess = sympy.expand(z * sympy.conjugate(z)) - 1
    if not z.is_number:
        return bool(excess.is_nonnegative or (z - 1).is_nonnegative or (z + 1).is_nonpositive)
    try:
        return vanishes(excess) or bool(sympy.re(excess.evalf(20)) > 0)
    except InputError:
        return True


def _expanded(function: Expr) -> Expr | None:
    """The principal value in radicals, or None."""
    (a, b), (c,), z = function.ap, function.bq, sympy.unpolarify(function.argument)
    if z == 0 or z.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
        return None
    if not _is_outside(z):
        return _in_disc(a, b, c, z)
    if function.argument.has(sympy.exp_polar, sympy.polar_lift) or z == 1 or (c.is_integer and c <= 0):
        return None
    # Pfaff's transformation takes the half-plane Re z < 1/2 to the disc.
    w = z / (z - 1)
    w = sympy.expand_complex(w) if z.is_number and all(part.is_Rational for part in z.as_real_imag()) else w
    inside = not _is_outside(w) if z.is_number else z.is_nonpositive
    found = _in_disc(a, c - b, c, w) if inside else None
    return None if found is None else (1 - z) ** -a * found


def _real_form(value: Expr, function: Expr) -> Expr:
    """The real value of a function without the imaginary unit, if a ball confirms that form."""
    parts = RealParts(sympy.Dummy(), sympy.S.Zero)
    if not value.is_number or not parts.is_complex(value):
        return value
    try:
        real = tidy_constant(parts(value.replace(sympy.exp_polar, sympy.exp))[0])
    except NoRealForm:
        return value
    return real if enclosure(real).overlaps(enclosure(function)) else value


def _is_rational_gauss(node: Expr) -> bool:
    shape = isinstance(node, sympy.hyper) and (len(node.ap), len(node.bq)) == (2, 1)
    return shape and all(c.is_Rational for c in (*node.ap, *node.bq))


def _is_real(function: Expr) -> bool:
    """Whether it is a 2F1 with rational parameters at a real number below 1."""
    return _is_rational_gauss(function) and bool(function.argument.is_comparable and function.argument < 1)


def hyperexpand(expr: Expr, **options: Expr) -> Expr:
    """As `sympy.hyperexpand`, but an algebraic 2F1 with a solvable group becomes nested radicals.

    The radicals are principal. For a symbolic argument the formula is right wherever that is in the open unit disc,
    though it may be 0/0 at 0. An argument known to be outside gets the principal value, or is left alone.
    Everything else goes to SymPy, with the given options. Its result is kept only if it agrees with the function at
    samples, to 20 digits; and a function whose parameters SymPy would have to shift far is left alone.

    INPUT:

    - `expr` -- a SymPy expression

    EXAMPLES:

    >>> from kovacic import hyperexpand
    >>> from sympy import Rational, Symbol, hyper
    >>> hyperexpand(hyper([Rational(1, 5), Rational(7, 10)], [Rational(7, 5)], Symbol("x")))
    (sqrt(1 - x)/2 + 1/2)**(-2/5)
    """
    try:
        expr = sympy.sympify(expr, strict=True)
    except sympy.SympifyError:
        raise InputError(f"hyperexpand takes a SymPy expression, not {type(expr).__name__}") from None

    def replaced(function: Expr) -> Expr:
        found = _expanded(function) if _is_rational_gauss(function) else None
        if found is None:  # SymPy may leave 2F1s of its own
            found = checked_expansion(function, options).replace(_is_rational_gauss, lambda f: _expanded(f) or f)
        return _real_form(found, function) if _is_real(function) else found

    return expr.replace(lambda node: isinstance(node, (sympy.hyper, sympy.meijerg)), replaced)
