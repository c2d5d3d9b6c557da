"""The irreducible subgroups of PSL3(C), by their names."""

from typing import NamedTuple


class TernaryGroup(NamedTuple):
    words: str
    riccati_degrees: tuple[int, ...] = ()
    order: int | None = None


TERNARY_GROUPS = {
    "imprimitive": TernaryGroup("it permutes three lines of solutions", (3,)),
    "A5": TernaryGroup("icosahedral", (6,), 60),
    "F36": TernaryGroup("the least primitive subgroup of Hesse's", (6,), 36),
    "H72": TernaryGroup("the normal subgroup of index 3 in Hesse's", (9,), 72),
    "H216": TernaryGroup("Hesse's group", (9,), 216),
    "G168": TernaryGroup("Klein's simple group", (21, 24), 168),
    "A6": TernaryGroup("Valentiner's group", (36,), 360),
    "PSL2": TernaryGroup("a symmetric square up to a gauge transformation; no Liouvillian solution"),
    "PSL3": TernaryGroup("no Liouvillian solution"),
}
