"""Splits a file into the texts of its declarations, without parsing them."""

import re
from typing import NamedTuple

from tss.syntax.lexical import BLANK_SPACE, COMMENT, FOREIGN_COMMENT, NEW_KEYWORDS, OLD_KEYWORDS
from tss.syntax.text import line_start

_OLD_KEYWORD = rf"(?i:{'|'.join(OLD_KEYWORDS)})(?![\w'’′\u0300-\u036f])"
NEW_KEYWORD = rf"(?i:{'|'.join(NEW_KEYWORDS)})(?!\S)"
"""Space must follow, so that a line may still begin with a call such as `sort(x)`."""
_OLD_START, _START = (
    re.compile(rf"[\r\n](?P<indent>{BLANK_SPACE}*)(?:{keyword}|(?P<comment>{FOREIGN_COMMENT}))")
    for keyword in (_OLD_KEYWORD, f"{_OLD_KEYWORD}|{NEW_KEYWORD}")
)
_NO_CODE = re.compile(rf"(?:\s+|{COMMENT})*+")
_UP_TO_COMMENT = re.compile(r'(?:[^#"]|"[^"]*"|")*+')
_TAB_WIDTH = 8


class Start(NamedTuple):
    offset: int
    """This is where the first word is. A declaration runs to the start of the next."""
    depth: int | None
    """A keyword that is indented no deeper than this starts the next declaration."""


def declaration_starts(
    text: str, begin: int, end: int, depth: int | None, *, old_keywords: bool = False
) -> list[Start]:
    """Searches from `begin`, which is the start of the text or of a declaration.

    What precedes the first keyword is a declaration too.
    """
    if text.startswith("\ufeff"):
        text = "\f" + text[1:]
    starts = []
    line = line_start(text, begin)
    for found in (_OLD_START if old_keywords else _START).finditer("\n" + text, line, end + 1):
        indent = found["indent"]
        width = len(indent.replace("\f", "").expandtabs(_TAB_WIDTH)) if indent else 0
        if depth is None or width <= depth:
            # A stray comment must not make the indented declarations after it part of itself.
            depth = depth if found["comment"] else width
            starts.append(Start(found.end("indent") - 1, depth))
    blank = _NO_CODE.match(text, begin, end)
    first = blank.end() if blank else begin
    return starts if first == end or (starts and starts[0].offset == first) else [Start(first, None), *starts]


def content_length(declaration: str) -> int:
    """Gives the end of the last word. Comments and blank lines after it belong to what follows."""
    end = len(declaration)
    while True:
        start = line_start(declaration, end)
        line = declaration[start:end]
        code = _UP_TO_COMMENT.match(line)
        kept = (code[0] if code else line).rstrip()
        if kept or not start:
            return start + len(kept)
        end = start - 1
