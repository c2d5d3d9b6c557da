"""Approximate values of Meijer's function as a sum of series, which is far quicker than mpmath's.

Parameters that differ by integers are moved apart by little more than their rounding errors; more bits pay for that.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from flint import acb, arb, ctx

from riccati.formula.numeric import working_precision

Row = Sequence[acb]


def meijer(an: Row, ap: Row, bm: Row, bq: Row, z: acb) -> acb:
    """By Slater's theorem, at 0 or at infinity. The rows are the first n and the other a, then the like b."""
    excess = len(an) + len(ap) - len(bm) - len(bq)
    if excess > 0 or (not excess and abs(z) > 1):
        an, ap, bm, bq = ([acb(1) - c for c in row] for row in (bm, bq, an, ap))
        z = acb(1) / z
    step, total, one = arb(2) ** (10 - ctx.prec), acb(0), acb(1)
    with working_precision(ctx.prec * (len(bm) + 1)):
        an, ap, bq, z = [c.mid() for c in an], [c.mid() for c in ap], [c.mid() for c in bq], z.mid()
        bm = [b.mid() + acb(step) * (3 * k + 1) for k, b in enumerate(bm)]
        for k, b in enumerate(bm):
            others = [*bm[:k], *bm[k + 1 :]]
            above = prod((c.gamma() for c in (*(c - b for c in others), *(b + 1 - a for a in an))), start=one)
            below = prod((c.rgamma() for c in (*(b + 1 - c for c in bq), *(a - b for a in ap))), start=one)
            upper, lower = [b + 1 - a for a in (*an, *ap)], [b + 1 - c for c in (*others, *bq)]
            total += above * below * z**b * (z * (-1) ** (len(ap) + len(bm))).hypgeom(upper, lower)
    return total.mid() if total.is_finite() else total
