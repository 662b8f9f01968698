"""Changes to the text, and fixes made of them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from tss.syntax.problems import Span
from tss.syntax.text import line_end_of, line_start
from tss.syntax.unit import Location, Placed, SourceFile


class Edit(NamedTuple):
    location: Location
    text: str


@dataclass(frozen=True)
class Fix:
    title: str
    edits: tuple[Edit, ...]
    safe: bool = False
    """The transitions stay the same."""
    changes_meaning: bool = False
    """It undoes no slip, but makes a property hold by taking transitions away."""
    preferred: bool = False
    """It was tried, and is probably what the author meant."""


def edit(file: SourceFile, start: int, end: int, text: str) -> Edit:
    """Line ends in the text become the file's."""
    return Edit(Location(file, Span(start, end)), text.replace("\n", line_end_of(file.text)))


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    pieces, done = [], 0
    for (_, span), new in sorted(edits, key=lambda e: e.location.span):
        pieces += [text[done : span.start], new]
        done = span.end
    return "".join([*pieces, text[done:]])


_REST_OF_LINE = re.compile(r"[^\r\n]*")


def line_end(text: str, offset: int) -> int:
    found = _REST_OF_LINE.match(text, offset)
    return found.end() if found else offset


def indentation(text: str, offset: int) -> str:
    line = text[line_start(text, offset) : offset]
    return line[: len(line) - len(line.lstrip())].replace("\f", "")


def lines_after(placed: Placed, lines: Iterable[str]) -> Edit:
    """Adds declarations below a declaration, indented like it."""
    text = placed.file.text
    end = line_end(text, placed.locate().span.end)
    return edit(
        placed.file, end, end, "".join(f"\n{indentation(text, placed.start)}{line}" for line in lines)
    )


def lines_before(placed: Placed, lines: Iterable[str]) -> Edit:
    text = placed.file.text
    return edit(
        placed.file,
        placed.start,
        placed.start,
        "".join(f"{line}\n{indentation(text, placed.start)}" for line in lines),
    )
