"""Splits a file into the texts of its declarations, without parsing them."""

import re
from typing import NamedTuple

from tss.syntax.text import line_start

KEYWORDS = (
    "set",
    "var",
    "param",
    "const",
    "op",
    "relation",
    "predicate",
    "function",
    "condition",
    "rule",
    "check",
    "import",
)
_LINE_COMMENT = r"//|%|--(?![->→⟶/])(?![^\s#]*(?:->|→|⟶|↛))"
# A term may begin with `(*` or `{-`, so these count only when closed at the end of their line.
_BRACKETED_COMMENT = r"\(\*(?=\*?[ \t][^\r\n]*\*\)[ \t]*(?![^\r\n]))|\{-(?=[ \t][^\r\n]*-\}[ \t]*(?![^\r\n]))"
FOREIGN_COMMENT = rf"{_LINE_COMMENT}|/\*|{_BRACKETED_COMMENT}"
BAR = re.compile(r"\s*[-─—]{3,}\s*")
_INDENT = r"[^\S\r\n]*"
_KEYWORD = rf"(?i:{'|'.join(KEYWORDS)})(?![\w'’′\u0300-\u036f])"
_START = re.compile(rf"[\r\n]({_INDENT})(?:{_KEYWORD}|({FOREIGN_COMMENT}))")
_FIRST = re.compile(r"(?:\s+|#[^\r\n]*+)*+")
_TAB = 8


class Start(NamedTuple):
    offset: int
    """Of a declaration's first word. It runs to the next one."""
    depth: int | None
    """A keyword that is indented no deeper than this starts the next declaration."""


def declaration_starts(text: str, begin: int, end: int, depth: int | None) -> list[Start]:
    """From the start of the text or of a declaration.

    What precedes the first keyword is a declaration too.
    """
    if text.startswith("\ufeff"):
        text = "\f" + text[1:]
    starts = []
    line = line_start(text, begin)
    for found in _START.finditer("\n" + text, line, end + 1):
        indent = found[1]
        width = len(indent.replace("\f", "").expandtabs(_TAB)) if indent else 0
        if depth is None or width <= depth:
            # A stray comment must not make the indented declarations after it part of itself.
            depth = depth if found[2] else width
            starts.append(Start(found.end(1) - 1, depth))
    blank = _FIRST.match(text, begin, end)
    first = blank.end() if blank else begin
    return starts if first == end or (starts and starts[0].offset == first) else [Start(first, None), *starts]


def content_length(declaration: str) -> int:
    """Where a declaration's last word ends; comments and blank lines after it belong to what follows."""
    end = len(declaration)
    while True:
        start = line_start(declaration, end)
        line = declaration[start:end]
        comment = _COMMENT_START.match(line)
        kept = (comment[0] if comment else line).rstrip()
        if kept or not start:
            return start + len(kept)
        end = start - 1


_COMMENT_START = re.compile(r'(?:[^#"]|"[^"]*"|")*+')
