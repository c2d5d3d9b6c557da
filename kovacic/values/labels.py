"""What a locus says of its group: a name, or less than that where the group varies."""

from __future__ import annotations

import re

from kovacic.galois.group import GaloisGroup
from riccati.cases.groups import Family

REDUCIBLE, DIHEDRAL, LIOUVILLIAN, BOREL = "reducible", "Dn", "Liouvillian", "Borel"
LEGEND = {
    DIHEDRAL: "dihedral or reducible, by the integers; the identity component is abelian",
    LIOUVILLIAN: "some group with Liouvillian solutions",
    "within": "that group or a subgroup",
}
_ORDERS = {"A4": 12, "S4": 24, "A5": 60}


def within(label: str) -> str:
    return f"within {label}"


def admits(label: str, group: GaloisGroup) -> bool:
    """Whether a label is true of a group. For a subgroup of a finite group, only the order is looked at."""
    degree, name = min(group.image.riccati_degrees, default=0), label.removeprefix("within ")
    if name in (LIOUVILLIAN, REDUCIBLE):
        return degree == 1 if name == REDUCIBLE else degree > 0
    if name == DIHEDRAL:
        return degree in (1, 2) and bool(group.virtually_abelian)
    if name == label:
        return group.projective == label
    if name == "Dinf":
        return degree in (1, 2) and (
            group.is_finite or group.image.family in (Family.MULTIPLICATIVE, Family.INFINITE_DIHEDRAL)
        )
    order = 2 * int(name[1:]) if re.fullmatch("D[0-9]{1,99}", name) else _ORDERS.get(name)
    return order is not None and group.order is not None and order % group.order == 0


def weakened(label: str, group: GaloisGroup) -> str:
    """The strongest label that is true of a group, and of all that another label is true of."""
    name = label.removeprefix("within ")
    weaker = [REDUCIBLE] if name in (BOREL, "Gm") else [within(name), DIHEDRAL] if name[0] == "D" else [within(name)]
    return next((other for other in (label, *weaker) if admits(other, group)), LIOUVILLIAN)


def rank(label: str) -> tuple[int, int, str]:
    """The place in a table: the reducible groups first, then the dihedral ones, then A4, S4 and A5."""
    name = label.removeprefix("within ")
    kind = 2 + list(_ORDERS).index(name) if name in _ORDERS else 5 if name == LIOUVILLIAN else int(name[:1] == "D")
    return kind, len(name) if kind == 1 else 0, name
