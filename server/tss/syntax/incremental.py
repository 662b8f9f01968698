"""Splits and parses a file again, going over only the declarations round what changed."""

from bisect import bisect_right
from collections.abc import Callable
from itertools import pairwise

from tss.syntax.declarations import Declaration, parse_declaration
from tss.syntax.problems import MAX_FILE_BYTES, TOO_LARGE, Problem, Span
from tss.syntax.split import Start, content_length, declaration_starts
from tss.syntax.unit import SourceFile


class FileParser:
    """A declaration whose text is unchanged stays the same object, wherever it moves within one change."""

    def __init__(self, key: str, *, old_keywords: bool = False) -> None:
        self.old_keywords = old_keywords
        self._file = SourceFile(key, "", [], [])
        self._depths: list[int | None] = []

    def parse(self, text: str) -> SourceFile:
        old = self._file
        if len(text) > MAX_FILE_BYTES:
            refusal = Declaration("file", problem=Problem("limit-exceeded", TOO_LARGE, Span(0, 1)))
            return SourceFile(old.key, text, [0], [refusal])
        if text == old.text:
            return old
        shift = len(text) - len(old.text)
        first, last, found = self._changed_region(text)
        stop = old.starts[last] + shift if last < len(old.starts) else len(text)
        spare: dict[str, list[Declaration]] = {}
        for declaration in reversed(old.declarations[first:last]):
            spare.setdefault(declaration.text, []).append(declaration)
        starts = [start.offset for start in found]
        chunks = (text[a:b] for a, b in pairwise([*starts, stop]))
        contents = (chunk[: content_length(chunk)] for chunk in chunks)
        parsed = [
            spare[content].pop() if spare.get(content) else parse_declaration(content) for content in contents
        ]
        self._depths[first:last] = [start.depth for start in found]
        self._file = SourceFile(
            old.key,
            text,
            old.starts[:first] + starts + [start + shift for start in old.starts[last:]],
            old.declarations[:first] + parsed + old.declarations[last:],
        )
        return self._file

    def _changed_region(self, text: str) -> tuple[int, int, list[Start]]:
        """The old declarations from `first` up to `last` give way to those that start at these places."""
        old, starts = self._file.text, self._file.starts
        shortest = min(len(old), len(text))
        prefix = _longest(shortest, lambda a, b: old[a:b] == text[a:b])
        suffix = _longest(
            shortest - prefix,
            lambda a, b: old[len(old) - b : len(old) - a] == text[len(text) - b : len(text) - a],
        )
        # One declaration more on each side, whose first lines are certainly untouched.
        first, last = max(bisect_right(starts, prefix) - 2, 0), bisect_right(starts, len(old) - suffix) + 1
        begin, depth = (starts[first], self._depths[first - 1]) if first else (0, None)
        if last < len(starts):
            found = declaration_starts(
                text, begin, starts[last] + len(text) - len(old), depth, old_keywords=self.old_keywords
            )
            if found and found[-1].depth == self._depths[last - 1]:
                return first, last, found
        return (
            first,
            len(starts),
            declaration_starts(text, begin, len(text), depth, old_keywords=self.old_keywords),
        )


def _longest(most: int, agree: Callable[[int, int], bool]) -> int:
    """Finds the length of the longest stretch from 0 on which two texts agree, by bisection."""
    low, high = 0, most
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if agree(low, middle) else (low, middle - 1)
    return low
