"""Declarations that are indented too far, and so are read as part of the one above.

Keywords can be used as names, so this is asked only of a declaration that is invalid anyway.
"""

import re
from collections.abc import Container

from tss.syntax.lexical import ARROW_HEAD, KEYWORDS, OPENING_QUOTES
from tss.syntax.problems import Invalid, Problem
from tss.syntax.scanner import NAME_KINDS, LeafKind
from tss.syntax.tree import Line, SyntaxTree

_ARROW_BEFORE_QUOTES = re.compile(rf"[^{''.join(OPENING_QUOTES)}]*{ARROW_HEAD}")


def check_nothing_overindented(tree: SyntaxTree, *names: Container[str]) -> None:
    """Raises the error that explains any others in the declaration, wherever those lie.

    A keyword that is among the `names` may begin a formula.
    """
    keywords = [line.code[0] for line in tree.lines[1:] if _looks_like_declaration(line, names)]
    if keywords:
        first, spans = keywords[0], tuple(keyword.span for keyword in keywords)
        message = f"`{first.text}` is indented deeper than the declaration above, so it continues that one"
        advice = "give both the same indentation"
        raise Invalid(Problem("syntax", message, first.span, help=advice, overindented=spans))


def _looks_like_declaration(line: Line, names: tuple[Container[str], ...]) -> bool:
    keyword, *rest = line.code
    if keyword.text.lower() not in KEYWORDS:
        return False
    if rest:
        is_declarable = rest[0].kind in NAME_KINDS or rest[0].text.startswith(OPENING_QUOTES)
        if not is_declarable or rest[0].start == keyword.end:
            return False
    is_name = any(keyword.text in declared for declared in names)
    if keyword.text.lower() == "rule":
        has_header = len(rest) > 1 and rest[0].kind in NAME_KINDS and rest[1].kind is LeafKind.COLON
        return has_header or not is_name
    return not is_name and not _ARROW_BEFORE_QUOTES.match(line.text)
