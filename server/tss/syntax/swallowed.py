"""Declarations that are indented too far, and so are read as part of the one above.

Keywords can be used as names, so this is asked only of a declaration that is invalid anyway.
"""

import re
from collections.abc import Container

from tss.syntax.names import NAME
from tss.syntax.problems import Invalid, Problem, Span
from tss.syntax.split import KEYWORDS

_BLANK = r"[^\S\r\n]"
_KEYWORD_LINE = re.compile(
    rf"[\r\n]{_BLANK}*(?P<keyword>(?i:{'|'.join(KEYWORDS)}))(?={_BLANK}+(?:{NAME}|[\"“„])|{_BLANK}*(?:[#\r\n]|\Z))"
    r"(?P<rest>[^#\r\n]*)"
)
_RULE_NAME = re.compile(rf"\s+{NAME}\s*:")
_ARROW_BEFORE_QUOTES = re.compile(r"[^\"“„]*(?:->|[→⟶↛])")


def _swallowed_keywords(text: str, *names: Container[str]) -> list[Span]:
    """Finds the keywords of the later lines that look like declarations, unless they are among the names."""
    found = []
    for line in _KEYWORD_LINE.finditer(text):
        keyword, rest = line["keyword"], line["rest"]
        is_rule = keyword.lower() == "rule"
        is_name = any(keyword in declared for declared in names)
        may_be_formula = is_name or (not is_rule and _ARROW_BEFORE_QUOTES.match(rest))
        if (is_rule and _RULE_NAME.match(rest)) or not may_be_formula:
            found.append(Span(*line.span("keyword")))
    return found


def check_nothing_swallowed(text: str, *names: Container[str]) -> None:
    """Raises the error that explains any others in the declaration, wherever those lie."""
    if keywords := _swallowed_keywords(text, *names):
        first = keywords[0]
        word = text[first.start : first.end]
        message = f"`{word}` is indented deeper than the declaration above, so it continues that one"
        advice = "give both the same indentation"
        raise Invalid(Problem("syntax", message, first, advice, swallowed=tuple(keywords)))
