"""Division of polynomials over a tower, each held as one `Element` of the same field."""

from flint.utils.flint_exceptions import DomainError

from riccati.algebra.field import Element, rational_content


def _degree(f: Element) -> int:
    return int(f.num.degrees()[0])


def _top(f: Element) -> Element:
    """The leading coefficient of the numerator."""
    return Element(f.field, f.num // f.field.x ** _degree(f))


def primitive_part(f: Element) -> Element:
    """The multiple of a nonzero polynomial with no denominator, no content and no generator in its leading term."""
    lead = _top(f)
    if lead.is_algebraic():
        cleared = Element(f.field, (Element(f.field, f.num) / lead).num)
    else:
        cleared = Element(f.field, f.num if lead.num.is_constant() else f.over(f.num, lead.num).num)
    return cleared / rational_content(cleared)


def divided(a: Element, b: Element) -> tuple[Element, Element]:
    """The quotient and the remainder, for a nonzero b."""
    field, n = a.field, _degree(b)
    if not b.is_algebraic():
        # FLINT's multivariate division serves whenever it leaves a remainder of lower degree.
        quotient, remainder = divmod(a.num, b.num)
        if remainder.degrees()[0] < n:
            return a.over(quotient if b.den is None else quotient * b.den, a.den), a.over(remainder, a.den)
    # Pseudo-division by the primitive divisor, whose leading coefficient is free of generators: no gcd until the end.
    below = primitive_part(b)
    lead, whole, rest, scale = _top(below), field(0), Element(field, a.num), field(1)
    while (k := _degree(rest) - n) >= 0:
        top = _top(rest).num
        term, remainder = divmod(top, lead.num)
        if not remainder.is_zero():
            term, whole, rest, scale = top, whole * lead, rest * lead, scale * lead
        step = Element(field, term * field.x**k)
        whole, rest = whole + step, rest - step * below
    den = scale.num if a.den is None else scale.num * a.den
    return a.over(whole.num, den) * (lead / b.over(_top(b).num, b.den)), a.over(rest.num, den)


def exact_quotient(a: Element, b: Element) -> Element | None:
    """a/b for a b without generators, or None. FLINT's exact division gives up at the first term that is left."""
    below = b.over(b.num, _top(b).num).num  # primitive, for Gauss's lemma
    try:
        whole = Element(a.field, a.num / below, a.den)
    except DomainError:
        return None
    return whole / Element(a.field, b.num / below, b.den)
