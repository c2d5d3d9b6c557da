"""A place in a list of tokens, with the questions that the parser asks about what lies ahead."""

from __future__ import annotations

import re
from functools import cached_property
from typing import Any

from riccati import limits
from riccati.errors import InputError
from riccati.reading.dialects import LATEX, MATHEMATICA
from riccati.reading.letters import ELEMENTARY, stem
from riccati.reading.roles import Roles
from riccati.reading.tokens import CLOSERS, CLOSING, STARTS_FACTOR, Token, kinds_of, partners, syntax_error

# The letters that print uses for functions more often than for constants.
_FUNCTION_LETTERS = frozenset("f g h p q u v w F G H J K P Q U V W Y delta theta Theta phi Phi psi Psi rho".split())  # noqa: SIM905
_SHIFTED_FUNCTIONS = frozenset({"g", "u", "H", "U", "V", "delta", "theta", "Theta"})  # steps, pulses, potentials
_ALWAYS_FUNCTIONS = frozenset({"f", "Gamma"})


class Cursor:
    def __init__(self, source: str, tokens: list[Token], roles: Roles) -> None:
        self.source, self.roles = source, roles
        self.tokens = [*tokens, Token("end", None, len(source))]
        self.kinds = kinds_of(tokens) + ["end"] * 6
        self.at = 0
        self.depth = 0

    def error(self, message: str, at: int | None = None) -> InputError:
        return syntax_error(self.source, self.tokens[self.at if at is None else at].position, message)

    def unexpected(self) -> InputError:
        kind = self.kinds[self.at]
        if kind in CLOSERS:
            return self.error("this formula is not complete" if kind == "⟩" else f"unexpected closing bracket '{kind}'")
        return self.error(
            "the text ends too early" if kind == "end" else f"unexpected {kind if kind.isalpha() else repr(kind)}"
        )

    def take(self, kind: str) -> bool:
        if self.kinds[self.at] != kind:
            return False
        self.at += 1
        return True

    def value(self) -> Any:
        self.at += 1
        return self.tokens[self.at - 1].value

    def deeper(self, levels: int) -> None:
        self.depth += levels
        if self.depth > limits.NESTING:
            limits.check(self.depth, limits.NESTING, "the depth of nesting")

    @cached_property
    def partner(self) -> dict[int, int]:
        return partners(self.tokens)

    @cached_property
    def constants(self) -> set[object]:
        """The names that somewhere stand without a bracket after them."""
        return {t.value for t, kind in zip(self.tokens, self.kinds[1:]) if t.kind == "name" and kind not in ("(", "[")}

    def is_spaced(self, at: int) -> bool:
        """Whether a space is seen before a token."""
        end = self.tokens[at].position
        before = self.source[max(end - 16, 0) : end]
        if self.roles.dialect is LATEX:
            return re.search(r"(\\[,;: ]|~|quad)\s*(\\left|\\[bB]ig+l?)?$", before) is not None
        return before[-1:].isspace()

    def is_spelled_out(self, at: int) -> bool:
        """Whether a name stands in Latin letters, as gamma does, and not as γ or \\gamma."""
        return self.source.startswith(str(self.tokens[at].value), self.tokens[at].position)

    def span(self, at: int) -> list[Token]:
        """The token at an index, or the whole bracket that opens there."""
        return self.tokens[at : (self.partner.get(at, at) if self.kinds[at] in CLOSING else at) + 1]

    def has_variable(self, tokens: list[Token]) -> bool:
        x = self.roles.variable
        return any(t.value == x if t.kind == "name" else t.kind == "polynomial" and x == "x" for t in tokens)

    def has_unknown(self, tokens: list[Token]) -> bool:
        """Whether the tokens hold an unknown function or a derivative."""
        functions = self.roles.functions
        return any(
            t.value in functions if t.kind in ("name", "symbol") else t.kind in ("prime", "d/dx") for t in tokens
        )

    def starts_unknown(self, at: int) -> bool:
        """Whether the factor at an index holds an unknown function or a derivative."""
        return self.has_unknown(self.span(at)) or self.tokens[at].value in ("diff", "D", "Derivative")

    def starts_function(self, at: int) -> bool:
        return self.kinds[at] == "function" or (self.kinds[at] == "name" and self.tokens[at].value in ELEMENTARY)

    def lone_argument(self) -> bool:
        """Whether the next tokens are one name or number in brackets."""
        opening, inside, closing = self.kinds[self.at : self.at + 3]
        return opening in ("(", "[") and inside in ("name", "symbol", "number") and closing == CLOSING[opening]

    def is_argument(self) -> bool:
        """Whether the next tokens are the variable in brackets."""
        return self.lone_argument() and self.has_variable(self.span(self.at))

    def is_point(self) -> bool:
        """Whether the next bracket holds the point of a condition, as in `, y(1/2) =`."""
        if self.kinds[self.at] not in ("(", "[") or self.kinds[self.partner.get(self.at, -2) + 1] != "=":
            return False
        before = self.at - 1
        while before > 0 and self.at - before < 12 and self.kinds[before] not in (",", "=", "+", "-", "*", "/"):
            before -= 1
        span = self.span(self.at)
        return self.kinds[before] in (",", "=") and not self.has_variable(span) and not self.has_unknown(span)

    def _shape(self) -> str:
        """That of the next bracket: "term" as in (2x), "shift" as in (x - 1), or "sum"."""
        inside, depth = self.span(self.at)[1:-1], 0
        if len(inside) == 1 and inside[0].kind == "polynomial":
            return "shift" if inside[0].value.coefficients[1:] == [1] else "sum"  # type: ignore[attr-defined]
        for k, token in enumerate(inside):
            depth += (token.kind in CLOSING) - (token.kind in CLOSERS)
            if k and not depth and token.kind in ("+", "-") and inside[k - 1].kind != "^":
                return "shift" if k == 1 and not self.has_variable(inside[1:]) else "sum"
        return "term"

    def may_be_argument(self, name: str) -> bool:
        """Whether a reader could take the next bracket for the argument of a letter, and not for a factor."""
        letter, unknown = stem(name), name in self.roles.functions
        if not unknown and letter not in _FUNCTION_LETTERS | _ALWAYS_FUNCTIONS:
            return False
        span = self.span(self.at)
        if not self.has_variable(span) or self.has_unknown(span) or any(token.value == name for token in span):
            return letter == "Gamma" and name not in self.constants
        after = self.at + len(span)
        factored = self.kinds[after] in ("^", "(") or self.has_variable(self.tokens[after : after + 1])
        if unknown:
            return self._shape() != "sum" and not factored
        if name in self.constants or name == self.roles.variable:
            return False
        doubtful = ("term", "shift") if letter in _SHIFTED_FUNCTIONS else ("term",)
        return letter in _ALWAYS_FUNCTIONS or (self._shape() in doubtful and not factored)

    def ends_argument(self, varies: bool) -> bool:
        """Whether what comes next is plainly no part of an argument without brackets, which may hold the variable."""
        kind = self.kinds[self.at]
        at = self.at + (kind in ("*", "/"))
        if kind == "/":
            return self.starts_function(at) or (varies and self.has_variable(self.span(at)))
        if kind != "*" and kind not in STARTS_FACTOR:
            return True
        apart = kind in ("*", *CLOSING) or self.is_spaced(at) or self.tokens[at].value in ("e", "%e")
        return self.starts_unknown(at) or self.starts_function(at) or (varies and apart)

    def check_numerator(self) -> None:
        """Refuses x^1/2 and x^-1/2, which no one writes for a quotient."""
        before = self.at - 2 - (self.kinds[self.at - 2] == "-")
        is_raised = self.kinds[before] == "^" and self.kinds[self.at - 1 : self.at + 2] == ["number", "/", "number"]
        if is_raised and self.tokens[self.at - 1].value == 1 and self.roles.typed and not self.roles.dialect.code:
            raise self.error("this may be part of the exponent: write brackets")

    def check_denominator(self) -> None:
        """Refuses a factor that clings to a denominator, as in ħ²/2m and 3/16x²."""
        if self.roles.dialect is MATHEMATICA or self.starts_unknown(self.at) or self.is_spaced(self.at):
            return
        if self.roles.functions or not str(self.tokens[self.at].value).startswith(("D", "theta")):
            raise self.error("this factor may stand above or below the bar: write brackets or *")
