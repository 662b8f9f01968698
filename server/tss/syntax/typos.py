"""Common typing mistakes. Each `check_` function raises an error that names one, if it finds it."""

import re

from tss.syntax import lexical
from tss.syntax.names import NAME
from tss.syntax.problems import Correction, Span, change_to, invalid
from tss.syntax.spelling import nearest
from tss.syntax.text import line_start
from tss.syntax.tree import SyntaxTree

_WORD = re.compile(rf"{NAME}|[0-9]+|{lexical.BAR}|\S")
_FOREIGN_COMMENT = re.compile(lexical.FOREIGN_COMMENT)
_FAULTY_BAR = re.compile(rf"[-─{lexical.LONG_DASHES}]+|={{3,}}|_{{3,}}")
_STRAY_BYTES = re.compile("[\ud800-\udfff\ufffd]+")
_SOMETHING_DECLARED = re.compile(r'[ \t]+["“\w]')
_ESCAPED_BYTES = 0xDC00
"""Decoding turns a byte that is not UTF-8 into the character at this offset from it."""
_LONGEST_QUOTATION = 40


def word_at(text: str, offset: int) -> Span | None:
    """Finds the name, number, bar or single character that a message would quote."""
    found = _WORD.match(text, offset)
    return Span(*found.span()) if found else None


def quoted(found: str) -> str:
    if not found.isprintable():
        return f"the character U+{ord(next(c for c in found if not c.isprintable())):04X}"
    return f"`{found}`" if len(found) <= _LONGEST_QUOTATION else f"`{found[:_LONGEST_QUOTATION]}…`"


def check_bytes(text: str, span: Span) -> None:
    if found := _STRAY_BYTES.search(text, *span):
        byte = ord(text[found.start()]) - _ESCAPED_BYTES
        what = f"the byte 0x{byte:02X}" if 0x80 <= byte <= 0xFF else "this character"
        raise invalid("syntax", f"{what} is not UTF-8", Span(*found.span()), help="save the file as UTF-8")


def check_foreign_comment(text: str, offset: int) -> None:
    if found := _FOREIGN_COMMENT.match(text, offset):
        marker, span = found[0], Span(*found.span())
        is_whole_line = marker in lexical.FOREIGN_LINE_COMMENTS and _starts_line(text, offset)
        correction = Correction("Begin the comment with `#`", span, "#", safe=is_whole_line)
        raise invalid("syntax", f"a comment begins with `#`, not `{marker}`", span, correction)


def check_bar(tree: SyntaxTree, line: Span) -> None:
    """Finds a line of too few dashes, or of the wrong ones, in a rule that has no other bar."""
    if _FAULTY_BAR.fullmatch(tree.text, *line) and not any(other.is_bar for other in tree.lines):
        bar = "-" * max(line.end - line.start, lexical.SHORTEST_BAR)
        correction = Correction("Retype the bar with `-`", line, bar)
        raise invalid("syntax", "a bar is a line of three or more `-`", line, correction)


def check_keyword_spelling(word: str, span: Span) -> None:
    if guess := nearest(word, lexical.KEYWORDS):
        message = f"`{word}` is not a keyword; did you mean `{guess}`?"
        raise invalid("syntax", message, span, change_to(guess, span))


def check_misspelt_declaration(text: str, offset: int) -> None:
    """A line that looks like a declaration continues the one above if its keyword is misspelt."""
    span = word_at(text, offset)
    if span is None or offset == 0 or not _starts_line(text, offset):
        return
    word = text[span.start : span.end]
    if len(word) > 1 and word.lower() not in lexical.KEYWORDS and _SOMETHING_DECLARED.match(text, span.end):
        check_keyword_spelling(word, span)


def _starts_line(text: str, offset: int) -> bool:
    return not text[line_start(text, offset) : offset].strip()
