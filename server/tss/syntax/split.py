"""Splits a file into the texts of its declarations, without parsing them."""

import re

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
FOREIGN_COMMENT = r"//|%|/\*|--(?![->→⟶/])(?![^\s#]*(?:->|→|⟶|↛))"
_INDENT = r"[^\S\r\n]*"
_KEYWORD = rf"(?i:{'|'.join(KEYWORDS)})(?![\w'’′\u0300-\u036f])"
_START = re.compile(rf"[\r\n]({_INDENT})(?:{_KEYWORD}|({FOREIGN_COMMENT}))")
_FIRST = re.compile(r"(?:\s+|#[^\r\n]*+)*+")
_TAB = 8


def declaration_starts(text: str) -> list[int]:
    """Offsets of the declarations' first words. Each runs to the next one.

    Text before the first keyword is an invalid declaration of its own.
    """
    if text.startswith("\ufeff"):
        text = "\f" + text[1:]
    starts = []
    depth: int | None = None
    for found in _START.finditer("\n" + text):
        indent = found[1]
        width = len(indent.replace("\f", "").expandtabs(_TAB)) if indent else 0
        if depth is None or width <= depth:
            starts.append(found.end(1) - 1)
            # A stray comment must not make the indented declarations after it part of itself.
            depth = depth if found[2] else width
    blank = _FIRST.match(text)
    first = blank.end() if blank else 0
    return starts if first == len(text) or starts[:1] == [first] else [first, *starts]


def content_length(declaration: str) -> int:
    """Where a declaration's last word ends; comments and blank lines after it belong to what follows."""
    end = len(declaration)
    while True:
        start = max(declaration.rfind("\n", 0, end), declaration.rfind("\r", 0, end)) + 1
        line = declaration[start:end]
        comment = _COMMENT_START.match(line)
        kept = (comment[0] if comment else line).rstrip()
        if kept or not start:
            return start + len(kept)
        end = start - 1


_COMMENT_START = re.compile(r'(?:[^#"]|"[^"]*"|")*+')
