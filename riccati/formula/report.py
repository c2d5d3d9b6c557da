"""The base class of results that are several named formulas."""

from __future__ import annotations

from riccati.errors import LimitError
from riccati.foreign import Sage, SymPy
from riccati.formula.latex import aligned, notebook
from riccati.formula.text import plain, printable
from riccati.formula.tidy import with_named_roots
from riccati.formula.tree import Formula, abridged
from riccati.pickles import Stored

Rows = list[tuple[str, Formula | str]]


class Report(Stored):
    """A result that prints as labelled lines: in full with `str`, abridged with `repr` and in Jupyter."""

    def rows(self) -> Rows:
        """The labelled formulas and words."""
        raise NotImplementedError

    def _shown_rows(self) -> Rows:
        rows = self.rows()
        formulas, definitions = with_named_roots([content for _, content in rows if isinstance(content, Formula)])
        shown: Rows = [(label, formulas.pop(0) if isinstance(content, Formula) else content) for label, content in rows]
        return shown + [("where", definition) for definition in definitions]

    def _plain_rows(self) -> list[tuple[str, str]]:
        return [
            (label, plain(content) if isinstance(content, Formula) else content)
            for label, content in self._shown_rows()
        ]

    def line(self) -> str:
        """The whole result on one line."""
        pieces = (f" | {label}: {text}" if label else f"  {text}" for label, text in self._plain_rows())
        return printable("".join(pieces)[3:])

    def _text(self, short: bool) -> str:
        rows = self._plain_rows()
        width = max(len(label) for label, _ in rows) + 2
        lines = [f"{label + ':' if label else '':<{width}}{abridged(line) if short else line}" for label, line in rows]
        return "\n".join(f"\n{'':<{width}}".join(map(printable, line.split("\n"))) for line in lines)

    def __str__(self) -> str:
        return self._text(False)

    def __repr__(self) -> str:
        return self._text(True)

    def latex(self) -> str:
        r"""The whole result as an `aligned` environment.

        EXAMPLES:

        >>> from kovacic import solve
        >>> print(solve("y'' = 0").darboux().latex().splitlines()[0])
        \begin{aligned}
        """
        return aligned(self._shown_rows())

    def _latex_(self) -> str:
        return self.latex()

    def _repr_latex_(self) -> str:
        return notebook(self._shown_rows())

    def to_sympy(self) -> SymPy:
        """The result in SymPy's terms; each kind says in which.

        EXAMPLES:

        >>> from kovacic import solve
        >>> s = solve("48x(1-x) y'' + (32 - 56x) y' + y = 0")
        >>> s.klein().to_sympy()
        H(x)
        """
        raise NotImplementedError

    def to_sage(self) -> Sage:
        """The result as one of Sage's own objects; each kind says which.

        ERRORS: `LimitError` for a kind that Sage has no object for.

        EXAMPLES:

        >>> from kovacic import solve
        >>> solve("y'' = 0").group.to_sage().order()  # doctest: +SKIP
        1
        """
        raise LimitError(f"Sage has no object for a {type(self).__name__}: convert its attributes, or use to_sympy()")
