"""Splits a closed term into a context and a filling, as `core.builtins.splits` does, in one pass.

A context is kept as the way from its hole up to its root. So no context is built for the many splits whose
filling turns out to have no transition.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

from tss.core.budget import charge_symbols
from tss.core.functions import CONTEXT_HOLE
from tss.core.grammar import alternatives_of, argument_sorts, sorts_inside
from tss.core.signature import is_of_sort
from tss.core.sorts import Sort
from tss.core.symbols import CollectionSymbol, Symbol
from tss.core.terms import App, Term
from tss.core.traversal import subterms
from tss.engine.stepping.compiled.sort_tests import SortTest, sort_test

Place: TypeAlias = "tuple[App, int, Place] | None"
"""An argument of a term, which itself stands at a place. The root is None."""

_SYMBOLS_PER_LEVEL = 4
"""Passing one level of a context costs as much as this many symbols."""


def plugged(place: Place, filling: Term) -> Term:
    levels = 0
    while place is not None:
        term, number, place = place
        args = list(term.args)
        args[number] = filling
        filling = App(term.symbol, tuple(args))
        levels += 1
    charge_symbols(_SYMBOLS_PER_LEVEL * levels)
    return filling


class _Way(NamedTuple):
    """The hole may lie in a context of this sort, if the other arguments pass their tests."""

    sort: Sort
    others: list[tuple[int, SortTest]]


class Splitter:
    """Splits terms for one sort of contexts."""

    def __init__(self, contexts: Sort) -> None:
        self._contexts = contexts
        self._holes = {sort for sort in sorts_inside(contexts) if is_of_sort(CONTEXT_HOLE, sort)}
        self._ways: dict[tuple[tuple[Sort, ...], Symbol, int], list[tuple[int, list[_Way]]]] = {}

    def splits(self, whole: App) -> list[tuple[Place, App]]:
        """Outer places come before inner ones, and left ones before right ones."""
        found, levels = [], 0
        waiting: list[tuple[Place, Any, tuple[Sort, ...]]] = [(None, whole, (self._contexts,))]
        while waiting:
            place, term, sorts = waiting.pop()
            levels += 1
            if not self._holes.isdisjoint(sorts):
                found.append((place, term))
            if not (args := term.args):
                continue
            if (key := (sorts, term.symbol, len(args))) not in self._ways:
                self._ways[key] = self._ways_into(term, sorts)
            for number, ways in self._ways[key]:
                inner: tuple[Sort, ...] = ()
                for sort, others in ways:
                    for other, fits in others:
                        if not fits(args[other]):
                            break
                    else:
                        inner = inner if sort in inner else (*inner, sort)
                if inner:
                    waiting.append(((term, number, place), args[number], inner))
        charge_symbols(_SYMBOLS_PER_LEVEL * levels)
        return found

    def _ways_into(self, term: App, sorts: tuple[Sort, ...]) -> list[tuple[int, list[_Way]]]:
        """Gives the ways into each argument that has any, from the last argument to the first."""
        if isinstance(term.symbol, CollectionSymbol):
            return []
        rows = [row for sort in sorts for row in _rows(term, sort)]
        ways = [
            (number, [self._way(row, number) for row in rows if self._may_hold_a_hole(row[number])])
            for number in reversed(range(len(term.args)))
        ]
        return [(number, own) for number, own in ways if own]

    def _way(self, row: tuple[Sort, ...], number: int) -> _Way:
        others = [(n, self._test_beside_the_hole(sort)) for n, sort in enumerate(row) if n != number]
        return _Way(row[number], others)

    def _test_beside_the_hole(self, sort: Sort) -> SortTest:
        fits = sort_test(sort)
        if not self._may_hold_a_hole(sort):
            return fits
        return lambda term: fits(term) and not _has_a_hole(term)

    def _may_hold_a_hole(self, sort: Sort) -> bool:
        return not self._holes.isdisjoint(sorts_inside(sort))


def _rows(term: App, sort: Sort) -> list[tuple[Sort, ...]]:
    alternatives = alternatives_of(sort)
    if alternatives.is_everything:
        return [(sort,) * len(term.args)]
    return list(argument_sorts(alternatives, term))


def _has_a_hole(term: Term) -> bool:
    def outside_collections(part: Term) -> tuple[Term, ...]:
        return () if isinstance(part, App) and isinstance(part.symbol, CollectionSymbol) else part.children

    charge_symbols(term.size)
    return CONTEXT_HOLE in subterms(term, outside_collections)
