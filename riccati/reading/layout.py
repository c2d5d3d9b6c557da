"""What stands round the formulas of a text: prompts, labels, quotes, line breaks, tags and closing punctuation."""

import re

from riccati.reading.dialects import LATEX, MATHEMATICA, PLAIN, Dialect
from riccati.reading.letters import SEPARATORS
from riccati.reading.tokens import (
    CLOSERS,
    INEQUALITIES,
    STARTS_FACTOR,
    Token,
    grouped,
    kinds_of,
    partners,
    syntax_error,
)

SOLVERS = ("dsolve", "dsolvevalue", "ode2", "desolve", "odelin", "contrib_ode", "kovacicsols", "kovacicode")
_ENDS_FACTOR = ("number", "name", "symbol", "prime", *CLOSERS)
_CALL = rf"(?:\w+\.)?(?i:{'|'.join(SOLVERS)})\s*[(\[]"
_PROMPT = r"In ?\[\d+\]:=?|\(%i\d+\)|sage:|>{1,3}|:(?!=)|[Ss]olve:?\s"
_LABEL = rf"[A-Za-z]\w*+\s*+(?::=?|=(?!=)(?=\s*+(?:{_CALL}|Eq\()|[^=,]*+==))|(?i:ode|de|deq|eqn?|equation)\d*\s*=(?!=)"
_OPENING = re.compile(rf"\s*+(?:{_PROMPT})?\s*+(?:{_LABEL})?\s*+(?:(?=sympy\.|sp\.|kovacic\.)\w+\.)?")
_QUOTED = re.compile(r"(?<=[(,])(\s*+)'([^']++)'(?=\s*+[,)])")
_NUMBERED = r"\((?:[A-Z]\.)?[0-9]+(?:\.[0-9]+)*[a-z]?\)"
_WIDE = r"(?:\s\s|\\q?quad|\\hfill|(?:\\[,;: ]\s?){2})"
_TAG = re.compile(rf"(?:{_WIDE}|(?<=[ =]0)[\s.,])\s*+{_NUMBERED}\s*+\$*+\s*+$")
_ITEM = r"(?:[0-9]{1,4}|[a-z]|[ivx]+)\)|[0-9]{1,4}(?=\t)|[0-9]+(?:\.[0-9]+)*\.(?=\s)(?!.*[0-9]\.\s*[a-zA-Z*])"
_OPENING_TAG = re.compile(rf"[\s$]*+({_NUMBERED}(?=\s?{_WIDE}|\t)|(?:{_ITEM})(?!.*==))")
_BRACKETED = re.compile(r"[-+=] ?\((?:[0-9.]+|[a-z]+)\)")
_NUMBER_OR_FACTOR = re.compile(rf"[\s$]*+((?:{_NUMBERED}|\((?:[a-z]|[ivx]+)\)|[0-9.]+\s\s)\s)\s*+[^-+*/^=\s]")
_FLAT_EXPONENTIAL = re.compile(r"(?:^|[^A-Za-z_])[xt]?e-?[0-9]*[xt](?![A-Za-z²³⁴])")  # as from a PDF
_SEPARATOR = re.compile(rf"(?<=[\s,])(?:{'|'.join(SEPARATORS)})(?=\s)")


def _blanked(text: str, start: int, end: int) -> str:
    return text[:start] + " " * (end - start) + text[end:]


def bare(text: str, dialect: Dialect) -> str:
    """The text with blanks for a prompt, a label such as `ode :=`, an equation's number or MATLAB's quotes."""
    if text.rstrip("$ \t\r\n").endswith(")") and (tag := _TAG.search(text, max(len(text) - 40, 0))):
        text = _blanked(text, *tag.span())
    if tag := _OPENING_TAG.match(text):
        text = _blanked(text, *tag.span(1))
    elif (
        dialect is not MATHEMATICA and (tag := _NUMBER_OR_FACTOR.match(text)) and not _BRACKETED.search(text, tag.end())
    ):
        raise syntax_error(text, tag.start(1), "this may be a factor or the equation's number: write * or leave it out")
    if dialect is LATEX:
        return _blanked(text, 0, text.index(":") + 1) if text.lstrip().startswith(":") else text
    if (opening := _OPENING.match(text)) and opening.end():
        text = _blanked(text, *opening.span())
    if "e" in text and dialect is PLAIN and not re.search("[*^]", text) and (flat := _FLAT_EXPONENTIAL.search(text)):
        raise syntax_error(text, flat.end() - 1, "this may be a power of e: write ^ or *")
    if "solve('" in text:
        text = _QUOTED.sub(r"\1 \2 ", text)
    if "h" in text or "n" in text or "j" in text:
        text = _SEPARATOR.sub(lambda found: ",".ljust(len(found[0])), text)
    return text


def _parts_equations(tokens: list[Token], at: int, found: list[Token]) -> bool:
    """Whether a break stands between the end of one equation and the start of another."""
    if not found or found[-1].kind not in _ENDS_FACTOR:
        return False
    following = at + 1
    while following < len(tokens) and tokens[following].kind not in ("break", ",", "=", *INEQUALITIES):
        following += 1
    is_relation = following < len(tokens) and tokens[following].kind not in ("break", ",")
    return is_relation and tokens[at + 1].kind in ("-", *STARTS_FACTOR)


def _bridge(found: list[Token], following: list[str], gap: Token, source: str) -> None:
    """Carries a formula over a break. An operator that ends a line and starts the next counts once."""
    if not found or not following:
        return
    wide = source.startswith("\\q", gap.position)
    if found[-1].kind == following[0] and following[0] in ("+", "-", "*", "=") and not wide:
        found.pop()
    elif wide and found[-1].kind in _ENDS_FACTOR and following[0] in STARTS_FACTOR:
        raise syntax_error(source, gap.position, "what follows this space may be a factor or a remark")


def separated(tokens: list[Token], source: str) -> list[Token]:
    """The tokens with one comma between equations, and with no break and no brace that only gathers a system."""
    found: list[Token] = []
    complete = False  # whether the current item has its "="
    for at, token in enumerate(tokens):
        if token.kind == "break":
            if not (complete and _parts_equations(tokens, at, found)):
                _bridge(found, kinds_of(tokens[at + 1 : at + 2]), token, source)
                continue
            token = Token(",", None, token.position)
        if token.kind == "," and found and found[-1].kind == "," and source[token.position] != ",":
            continue
        complete = token.kind == "=" or (complete and token.kind != ",")
        found.append(token)
    found = closed(found)
    if found and found[0].kind == "{" and 0 not in partners(found) and "\\right" in source:
        return grouped(found[1:], found[0].position, "{")
    return found


def closed(tokens: list[Token]) -> list[Token]:
    """The tokens without their closing punctuation."""
    end = len(tokens)
    while end and tokens[end - 1].kind in (",", ":", "$"):
        end -= 1
    if end > 1 and tokens[end - 1].kind == "." and tokens[end - 2].kind != ".":
        end -= 1
    return tokens[:end]
