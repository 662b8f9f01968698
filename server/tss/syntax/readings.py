"""Finds the readings of a term that levels do not settle, and drops those that are ill sorted.

`all_readings` does that for one run of operators. If several are left, they stay in the term as one
`Readings` node, since the place where the term stands may still decide. `settled` then takes those nodes out.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from tss.core.functions import calls_in
from tss.core.sorts import Sort
from tss.core.symbols import FunctionSymbol, Symbol
from tss.core.terms import App, Term
from tss.syntax.cursor import Parsed
from tss.syntax.fitting import Fitting
from tss.syntax.lexer import Token
from tss.syntax.lexical import COMMENT
from tss.syntax.patterns import Grouping, Mixfix, grouping
from tss.syntax.problems import Correction, Invalid, Span, invalid

_MOST_READINGS = 64
_MOST_TRIALS = 200_000
_MOST_ITEMS = 200
"""Past any of these limits the term is reported as ambiguous, which parentheses mend."""


class Operator(NamedTuple):
    """A pattern from its first token to its last, with the terms in its inner holes."""

    mixfix: Mixfix
    symbol: Symbol
    inner: tuple[Parsed, ...]
    tokens: tuple[Token, ...]
    span: Span
    """Juxtaposition has an empty one, before its right operand."""


class Readings(FunctionSymbol):
    """Its arguments are the readings of one stretch of text. To `Fitting` it is a call of unknown sort."""

    name = "?"

    def __init__(self, span: Span, texts: Sequence[str]) -> None:
        self.span, self.texts = span, texts


class _Reading(NamedTuple):
    term: Term
    text: str
    """This has the parentheses that would leave no other reading."""
    left_edge: frozenset[Mixfix] = frozenset()
    """These operators have nothing but their operands on their left, and likewise for the right."""
    right_edge: frozenset[Mixfix] = frozenset()


class TooManyReadings(Exception):
    """The search was given up."""


def all_readings(items: Sequence[Parsed | Operator], text: str, fitting: Fitting) -> Term | None:
    """Gives None if no reading is well sorted."""
    if len(items) > _MOST_ITEMS:
        raise TooManyReadings
    found = _Chart(items, text, fitting).readings(0, len(items))
    if len(found) < 2:
        return found[0].term if found else None
    symbol = Readings(Span(items[0].span.start, items[-1].span.end), [reading.text for reading in found])
    return App(symbol, tuple([reading.term for reading in found]))


class _Chart:
    def __init__(self, items: Sequence[Parsed | Operator], text: str, fitting: Fitting) -> None:
        self._items, self._text, self._fitting = items, text, fitting
        self._known: dict[tuple[int, int], list[_Reading]] = {}
        self._trials = 0

    def readings(self, start: int, end: int) -> list[_Reading]:
        first = self._items[start]
        if end - start == 1 and isinstance(first, Parsed):
            return [_Reading(first.term, self._text[first.span.start : first.span.end])]
        if (start, end) not in self._known:
            found = self._known[start, end] = []
            for root in reversed(range(start, end)):
                found += self._with_root(start, root, end)
            if len(found) > _MOST_READINGS:
                raise TooManyReadings
        return self._known[start, end]

    def _with_root(self, start: int, root: int, end: int) -> list[_Reading]:
        operator = self._items[root]
        if isinstance(operator, Parsed):
            return []
        mixfix = operator.mixfix
        if (mixfix.open_left, mixfix.open_right) != (root > start, root < end - 1):
            return []
        lefts: Sequence[_Reading | None] = [None]
        rights: Sequence[_Reading | None] = [None]
        if mixfix.open_left:
            lefts = [
                each
                for each in self.readings(start, root)
                if all(grouping(other, mixfix) is not Grouping.RIGHT for other in each.right_edge)
            ]
        if mixfix.open_right and lefts:
            rights = [
                each
                for each in self.readings(root + 1, end)
                if all(grouping(mixfix, other) is not Grouping.LEFT for other in each.left_edge)
            ]
        self._trials += 1 + len(lefts) * len(rights)
        if self._trials > _MOST_TRIALS:
            raise TooManyReadings
        joined = [self._joined(left, root, operator, right) for left, right in product(lefts, rights)]
        return [each for each in joined if self._fitting.root_fits(each.term)]

    def _joined(
        self, left: _Reading | None, root: int, operator: Operator, right: _Reading | None
    ) -> _Reading:
        mixfix, (start, end) = operator.mixfix, operator.span
        args = [each.term for each in (left, *operator.inner, right) if each is not None]
        start = self._items[root - 1].span.end if left else start
        end = self._items[root + 1].span.start if right else end
        text = self._text[start:end]
        if left:
            is_settled = all(grouping(other, mixfix) for other in left.right_edge)
            text = (left.text if is_settled else f"({left.text})") + text
        if right:
            is_settled = all(grouping(mixfix, other) for other in right.left_edge)
            text += right.text if is_settled else f"({right.text})"
        return _Reading(
            App(operator.symbol, tuple(args)),
            text,
            left.left_edge | {mixfix} if left else frozenset(),
            right.right_edge | {mixfix} if right else frozenset(),
        )


_Choices = tuple[tuple[Readings, int], ...]


def settled(term: Term, wanted: Sort, fitting: Fitting) -> Term | None:
    """Gives the one reading that fits, or None if none does. It raises an error if several do."""
    found = [(each, choices) for each, choices in _expanded(term, fitting) if fitting.fits(each, wanted)]
    if len(found) > 1:
        raise _parting(found[0][1], found[1][1])
    return found[0][0] if found else None


def holds_readings(term: Term) -> bool:
    return any(isinstance(call.symbol, Readings) for call in calls_in(term))


def may_fit(term: Term, wanted: Sort, fitting: Fitting) -> bool:
    return any(fitting.fits(each, wanted) for each, _ in _expanded(term, fitting))


def _expanded(term: Term, fitting: Fitting) -> list[tuple[Term, _Choices]]:
    if term.plain:
        return [(term, ())]
    options = [_expanded(child, fitting) for child in term.children]
    if isinstance(term, App) and isinstance(term.symbol, Readings):
        symbol = term.symbol
        return [(each, ((symbol, n), *more)) for n, own in enumerate(options) for each, more in own]
    if prod(map(len, options)) > _MOST_READINGS:
        first, second, *_ = next(own for own in options if len(own) > 1)
        raise _parting(first[1], second[1])
    found = [
        (term.with_children(tuple([each for each, _ in args])), sum([choices for _, choices in args], ()))
        for args in product(*options)
    ]
    return [(each, choices) for each, choices in found if not choices or fitting.root_fits(each)]


def _parting(first: _Choices, second: _Choices) -> Invalid:
    (symbol, one), (_, other) = next((a, b) for a, b in zip(first, second, strict=False) if a != b)
    texts = (symbol.texts[one], symbol.texts[other])
    return ambiguous(symbol.span, texts, "give the operators levels, `left` or `right`")


def ambiguous(span: Span, readings: tuple[str, str], advice: str) -> Invalid:
    shown = [" ".join(re.sub(COMMENT, "", reading).split()) for reading in readings]
    corrections = [
        Correction(f"Read as `{s}`", span, reading) for s, reading in zip(shown, readings, strict=True)
    ]
    message = f"this can be read as `{shown[0]}` or as `{shown[1]}`"
    return invalid("ambiguous-term", message, span, *corrections, help=f"add parentheses, or {advice}")
