"""Finds the constants of a production that are written in several pieces, such as `-1` and `Chan(3)`."""

from collections.abc import Container, Sequence

from tss.core.sorts import ConstantSet, is_numeric
from tss.syntax.problems import Span
from tss.syntax.vocabulary import Item

_MINUS_SIGNS = "-−"
_OPENERS = "[{⟨⟦"
_CLOSERS = ")]}⟩⟧"


def with_literals_joined(items: Sequence[Item], prefixes: Container[str] = ()) -> tuple[Item, ...]:
    """A sign that is among the prefixes begins an operator of the file's own, as it does in a rule."""
    joined: list[Item] = []
    for item in items:
        joined.append(item)
        if _is_digits(item) and _ends_in_negative_numeral(joined) and joined[-2].text[-1] not in prefixes:
            text, (start, end), _, _ = joined[-2]
            brackets = [Item(text[:-1], Span(start, end - 1))] if text[:-1] else []
            joined[-2:] = [*brackets, Item(f"-{item.text}", Span(end - 1, item.span.end))]
        elif item.text == ")" and _is_member(joined[-4:]):
            span = Span(joined[-4].span.start, item.span.end)
            joined[-4:] = [Item("".join([part.text for part in joined[-4:]]), span)]
    return tuple(joined)


def _is_digits(item: Item) -> bool:
    return item.text.isascii() and item.text.isdigit() and not item.is_quoted


def _ends_in_negative_numeral(items: Sequence[Item]) -> bool:
    """The sign touches the digits. After an operand, as in `e-1`, it is an infix token."""
    if len(items) < 2:
        return False
    sign, digits = items[-2:]
    if sign.is_quoted or sign.span.end != digits.span.start or sign.text[-1] not in _MINUS_SIGNS:
        return False
    if len(sign.text) > 1:
        return not sign.text[:-1].strip(_OPENERS)
    if len(items) == 2:
        return True
    before = items[-3]
    return not (before.is_hole or before.text.lstrip("-").isdigit() or before.text[-1] in _CLOSERS)


def _is_member(items: Sequence[Item]) -> bool:
    if len(items) < 4:
        return False
    name, opener, number, closer = items
    sort = name.sort
    if not isinstance(sort, ConstantSet) or sort.name != name.text or sort.is_finite or is_numeric(sort):
        return False
    return opener.text == "(" and _is_digits(number) and not (opener.is_quoted or closer.is_quoted)
