"""Quick tests of whether a closed term is of a sort. They agree with `is_of_sort`."""

from collections.abc import Callable
from typing import TypeAlias

from tss.core.signature import is_of_sort
from tss.core.sorts import INT, NAT, ConstantSet, GrammarSort, Sort
from tss.core.terms import App

SortTest: TypeAlias = Callable[[App], bool]


def sort_test(sort: Sort) -> SortTest:
    if isinstance(sort, ConstantSet):
        return lambda term: term.sort is sort
    if sort is INT:
        return lambda term: term.sort is NAT or term.sort is INT
    if not isinstance(sort, GrammarSort):
        return lambda term: True

    def is_of_grammar_sort(term: App) -> bool:
        found = term.known_sorts
        return found[sort] if found is not None and sort in found else is_of_sort(term, sort)

    return is_of_grammar_sort
