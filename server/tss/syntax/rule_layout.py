"""Finds the parts of a rule that is laid out in the usual way, several times as fast as the grammar does."""

import re
from typing import NamedTuple

from tss.syntax.lexical import BAR, COMMENT
from tss.syntax.names import RULE_NAME
from tss.syntax.problems import Span

_HEADER = re.compile(rf"rule\s+({RULE_NAME})\s*:")
_PART = re.compile(rf"{COMMENT}|(?P<bar>{BAR})[^\S\r\n]*(?![^#\r\n])|(?P<line>[^\s#][^#\r\n]*)")


class RuleLayout(NamedTuple):
    name: Span
    premises: tuple[Span, ...]
    bar: Span | None
    conclusion: tuple[Span, ...]


def usual_layout(text: str) -> RuleLayout | None:
    """Gives what the grammar would, or None to leave the declaration to it."""
    header = _HEADER.match(text)
    if header is None:
        return None
    above: list[Span] = []
    below: list[Span] = []
    bar = None
    for part in _PART.finditer(text, header.end()):
        if part.lastgroup == "line":
            below.append(Span(*part.span()))
        elif part.lastgroup == "bar":
            if bar:
                return None
            above, bar, below = below, Span(*part.span("bar")), []
    return RuleLayout(Span(*header.span(1)), tuple(above), bar, tuple(below)) if below else None
