"""Mixfix patterns, and how their levels and associativities decide between two readings."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from itertools import pairwise

from tss.syntax.names import NAME, normal

HOLE = "_"
_PIECE = re.compile(rf"{NAME}|[0-9]+|[_()]|[^\s\w()]+|\S")
_FIXED = ("where", "--", "-->", "-/->")


@dataclass(frozen=True)
class Mixfix:
    parts: tuple[str, ...]
    level: int | None = None
    associativity: str | None = None
    is_built_in: bool = False
    """It binds tighter than any operator of the file's."""
    gaps: tuple[bool, ...] = field(default=(), compare=False)
    """For a production, this tells whether a space was written after each part but the last."""

    @cached_property
    def symbol(self) -> str:
        """This holds a space, so that it is never the name of another operator."""
        return " ".join(self.parts) if len(self.parts) > 1 else self.parts[0] + " "

    @cached_property
    def tokens(self) -> tuple[str, ...]:
        return tuple(part for part in self.parts if part != HOLE)

    @cached_property
    def token_places(self) -> tuple[int, ...]:
        return tuple(n for n, part in enumerate(self.parts) if part != HOLE)

    @cached_property
    def arity(self) -> int:
        return self.parts.count(HOLE)

    @cached_property
    def juxtaposes(self) -> bool:
        return any(a == b == HOLE for a, b in pairwise(self.parts))

    @cached_property
    def open_left(self) -> bool:
        return self.parts[0] == HOLE

    @cached_property
    def open_right(self) -> bool:
        return self.parts[-1] == HOLE


def pattern_parts(pattern: str) -> list[tuple[str, int, int]]:
    """Gives the holes and tokens, each with where it starts and ends."""
    parts = []
    for found in _PIECE.finditer(pattern):
        # `if_then_else_` has holes in it; `and_then` is one word.
        with_holes = found[0].endswith(HOLE) or pattern[: found.start()].endswith(HOLE)
        for piece in re.finditer(r"_|[^_]+" if with_holes else r".+", found[0]):
            parts.append((normal(piece[0]), found.start() + piece.start(), found.start() + piece.end()))
    return parts


def pattern_fault(parts: tuple[str, ...], *, may_juxtapose: bool = False) -> str | None:
    tokens = [part for part in parts if part != HOLE]
    if Mixfix(parts).juxtaposes and not may_juxtapose:
        return "two holes stand side by side; put a token between them, or write this as a sort's production"
    if not tokens:
        return None if len(parts) > 1 else "a pattern needs a token"
    for token in tokens:
        if token in _FIXED or "#" in token:
            return f"`{token}` cannot be a token: it has a fixed meaning"
        if not token.isprintable():
            return "a token cannot hold an invisible character"
        if token[0] in "0123456789":
            return f"`{token}` cannot be a token: numerals are always constants"
    if tokens[0] == ",":
        return "a comma cannot be a pattern's first token: it separates arguments and premises"
    depths = [tokens[: n + 1].count("(") - tokens[: n + 1].count(")") for n in range(len(tokens))]
    if min(depths) < 0 or depths[-1]:
        return "the parentheses of a pattern must balance"
    if parts[0] == "(" and parts[-1] == ")" and set(parts[1:-1]) <= {HOLE, ","}:
        return "this pattern is already taken by parentheses and tuples"
    return None


class Grouping(Enum):
    LEFT = "left"
    RIGHT = "right"


def grouping(first: Mixfix, second: Mixfix) -> Grouping | None:
    """Which of two operators takes the term between them; None if their declarations do not say."""
    if first.is_built_in != second.is_built_in:
        return Grouping.LEFT if first.is_built_in else Grouping.RIGHT
    if first.level is not None and second.level is not None and first.level != second.level:
        return Grouping.LEFT if first.level > second.level else Grouping.RIGHT
    if first != second and (first.level is None or second.level is None):
        return None
    # A prefix or postfix operator need not say how it associates; an infix one must.
    said = {
        op.associativity for op in (first, second) if op.associativity or (op.open_left and op.open_right)
    }
    return Grouping(only) if len(said) == 1 and (only := said.pop()) else None
