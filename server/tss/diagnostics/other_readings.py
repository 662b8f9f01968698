"""Finds the typos that have a second reading, so that mending them unasked could be wrong.

`% x --> y` is a comment, unless `%` is an operator and the line belongs to the rule above it.
`rule f (x) --> x` lacks a colon, unless `f` is an operator and it is the name that is missing.
"""

from bisect import bisect_left
from collections.abc import Iterator

from tss.core.budget import OutOfSteps
from tss.syntax.declarations import parse_declaration
from tss.syntax.problems import Invalid
from tss.syntax.rule_parser import parse_rule
from tss.syntax.unit import Placed, Unit

_KEYWORD = "rule"
_MOST_PIECES = 8
"""A rule is put together again from at most this many declarations on each side of the invalid one."""


def has_other_reading(unit: Unit, placed: Placed) -> bool:
    """Whether an invalid declaration is a valid rule, or part of one, when it is taken another way."""
    return any(_is_valid_rule(text, unit) for text in _other_readings(placed))


def _other_readings(placed: Placed) -> Iterator[str]:
    text, file = placed.declaration.text, placed.file
    if text.startswith(_KEYWORD):
        yield f"{_KEYWORD} Unnamed:{text.removeprefix(_KEYWORD)}"
        return
    number = bisect_left(file.starts, placed.start)
    for first in range(number - 1, max(number - _MOST_PIECES, -1), -1):
        if file.declarations[first].text.startswith(_KEYWORD):
            for last in range(number, min(number + _MOST_PIECES, len(file.starts))):
                if file.declarations[last].keyword:
                    break
                yield file.text[file.starts[first] : file.starts[last] + len(file.declarations[last].text)]
            return


def _is_valid_rule(text: str, unit: Unit) -> bool:
    declaration = parse_declaration(text)
    if declaration.keyword != _KEYWORD:
        return False
    try:
        parse_rule(declaration, unit.scope)
    except (Invalid, OutOfSteps):
        return False
    return True
