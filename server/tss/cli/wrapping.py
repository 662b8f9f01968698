"""Breaks styled text into lines, at spaces only."""

import re
from collections.abc import Callable, Iterator, Sequence

Styled = tuple[str, str]
"""A piece of text, and its style as rich spells it."""

CODE_STYLE = "cyan"


def wrapped(parts: Sequence[Styled], room: int, width_of: Callable[[str], int]) -> Iterator[list[Styled]]:
    """A term stays whole if it fits on a line. A word that is longer than a line has one to itself."""
    text = "".join(piece for piece, _ in parts)
    styles = [style for piece, style in parts for _ in piece]
    start = end = 0
    for word_start, word_end in _unbreakable(text, styles, room, width_of):
        if end > start and width_of(text[start:word_end]) > room:
            yield _slice(parts, start, end)
            start = word_start
        end = word_end
    yield _slice(parts, start, end)


def _unbreakable(
    text: str, styles: Sequence[str], room: int, width_of: Callable[[str], int]
) -> Iterator[tuple[int, int]]:
    # Terms are in colour or between backticks. Their spaces, and those round an arrow, are hidden at first.
    glued = "".join("_" if CODE_STYLE in style else c for c, style in zip(text, styles, strict=True))
    glued = re.sub(r" (--\S*>\S*) ", r"_\1_", glued)
    for run in re.finditer(r"(?:`[^`]*`|[^ ])+", glued):
        if width_of(text[run.start() : run.end()]) <= room:
            yield run.span()
        else:
            yield from (word.span() for word in re.compile("[^ ]+").finditer(text, *run.span()))


def _slice(parts: Sequence[Styled], start: int, end: int) -> list[Styled]:
    line, offset = [], 0
    for piece, style in parts:
        if kept := piece[max(start - offset, 0) : max(end - offset, 0)]:
            line.append((kept, style))
        offset += len(piece)
    return line
