"""Whether one sort lies inside another, and what two have in common.

`is_subsort` looks for a simulation: each production of the first sort must be matched by one production of
the second, argument by argument. By induction on terms that is sound. It misses an inclusion that needs
several productions together, such as `f(Bit)` inside `f(Off) | f(On)`, and its callers then only do more
work.
"""

from collections.abc import Iterator

from tss.core.collections import EMPTY
from tss.core.grammar import Grammar, alternatives_of, has_empty, has_member, has_set
from tss.core.sorts import INT, NAT, TERM, Alternatives, ConstantSet, GrammarSort, Sort
from tss.core.terms import Member

_Pair = tuple[Sort, Sort]
_Requirement = list[list[_Pair]]
"""In one of these lists, every pair must be an inclusion."""


def is_subsort(inner: Sort, outer: Sort) -> bool:
    """This is true only if every term of the first sort is of the second."""
    if inner is outer or outer is TERM:
        return True
    grammar = _grammar_of(inner, outer)
    if grammar is None:
        return inner is NAT and outer is INT
    if (inner, outer) not in grammar.inclusions:
        grammar.inclusions.update(_inclusions((inner, outer)))
    return grammar.inclusions[inner, outer]


def meet(first: Sort, second: Sort) -> Sort | None:
    """Gives the terms that are of both sorts, or None if there are none."""
    common = first if is_subsort(first, second) else second if is_subsort(second, first) else None
    if common is None and (grammar := _grammar_of(first, second)):
        common = grammar.meet(first, second)
    return common if common is not None and common.size > 0 else None


def _grammar_of(first: Sort, second: Sort) -> Grammar | None:
    return next((sort.grammar for sort in (first, second) if isinstance(sort, GrammarSort)), None)


def _inclusions(question: _Pair) -> dict[_Pair, bool]:
    """Assumes every inclusion that the question leads to, and strikes out those that do not hold up."""
    requirements: dict[_Pair, list[_Requirement]] = {}
    waiting = [question]
    while waiting:
        pair = waiting.pop()
        if pair not in requirements:
            requirements[pair] = list(_requirements(*pair))
            waiting += [other for options in requirements[pair] for option in options for other in option]
    holding = set(requirements)
    while broken := [
        pair
        for pair in holding
        if not all(any(map(holding.issuperset, options)) for options in requirements[pair])
    ]:
        holding.difference_update(broken)
    return {pair: pair in holding for pair in requirements}


def _requirements(inner: Sort, outer: Sort) -> Iterator[_Requirement]:
    mine, theirs = alternatives_of(inner), alternatives_of(outer)
    if inner is outer or theirs.is_everything:
        return
    if not _has_all_constants(mine, theirs):
        yield []
        return
    for operator, rows in mine.applied.items():
        if operator != (EMPTY.symbol, 0):
            for row in rows:
                yield [list(zip(row, other, strict=True)) for other in theirs.applied.get(operator, ())]
    for entry in mine.maps:
        yield [list(zip(entry, other, strict=True)) for other in theirs.maps]
    for element in mine.finite_sets:
        yield [[(element, other)] for other in theirs.finite_sets]


def _has_all_constants(mine: Alternatives, theirs: Alternatives) -> bool:
    if mine.is_everything or (has_empty(mine) and not has_empty(theirs)):
        return False
    members = list(mine.members)
    for constants in (s for s in mine.sets if not has_set(theirs, s)):
        if not isinstance(constants, ConstantSet) or not constants.is_finite:
            return False
        members += [Member(constants, name) for name in constants.named]
    return all(has_member(theirs, member) for member in members)
