"""The smallest members of a sort, from which witnesses are made."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice

from tss.core.budget import uncharged
from tss.core.cancellation import checkpoint
from tss.core.collections import EMPTY, elements_of, entries_of, map_of, set_of
from tss.core.grammar import alternatives_of, has_empty, marks_for, sorts_inside
from tss.core.sorts import NAT, AllTerms, GrammarSort, Integers, ParameterSort, Sort
from tss.core.terms import App, Member, Term, numeral

_Lists = dict[Sort, list[App]]


def smallest_members(sort: Sort, most: int) -> Sequence[App]:
    """Gives up to that many, and all of them if the sort's `size` is no greater.

    They go by weight, in which `3` and `Chan(3)` count 4, and then in the order of the productions. No
    binder in them uses its name.
    """
    if not isinstance(sort, GrammarSort):
        return list(islice(_constants(NAT if isinstance(sort, AllTerms) else sort), most))
    known = sort.grammar.smallest
    if (sort, most) not in known:
        with uncharged():
            known[sort, most] = tuple(_smallest(sorts_inside(sort), most)[sort])
    return known[sort, most]


def _constants(constants: ParameterSort) -> Iterator[Member]:
    if isinstance(constants, Integers):
        yield numeral(0)
        yield from (numeral(sign * n) for n in count(1) for sign in (1, -1))
        return
    yield from (Member(constants, name) for name in constants.named)
    if not constants.is_finite:
        yield from (Member(constants, number) for number in count())


def _smallest(sorts: list[Sort], most: int) -> _Lists:
    """Builds members from those found so far, until no lighter ones turn up."""
    found: _Lists = {sort: [] for sort in sorts}
    weights: dict[Term, int] = {}

    def weight(term: Term) -> int:
        if term not in weights:
            own = 1 + abs(term.number) if isinstance(term, Member) else 1
            weights[term] = own + sum([weight(child) for child in term.children])
        return weights[term]

    has_changed = True
    while has_changed:
        checkpoint()
        has_changed = False
        for sort in reversed(sorts):
            # The sort is stable, so a new term displaces only one that is heavier.
            best = sorted(dict.fromkeys((*found[sort], *_built(sort, found, most))), key=weight)[:most]
            has_changed |= best != found[sort]
            found[sort] = best
    return found


def _built(sort: Sort, found: _Lists, most: int) -> Iterator[App]:
    alternatives = alternatives_of(sort)
    yield from alternatives.members
    rows = [(symbol, row) for (symbol, _), rows in alternatives.applied.items() for row in rows]
    yield from (App(symbol) for symbol, row in rows if not row)
    for constants in (NAT,) if alternatives.is_everything else alternatives.sets:
        yield from islice(_constants(constants), most)
    for symbol, row in rows:
        marks = marks_for(sort, symbol)
        options = [[marks[n]] if n in marks else found[inner] for n, inner in enumerate(row)]
        yield from (App(symbol, args) for args in _first_choices(options, most))
    if has_empty(alternatives):
        yield EMPTY
    # A map or a set is built by adding one entry to a smaller one.
    for smaller in [EMPTY, *found[sort]]:
        entries, elements = entries_of(smaller), elements_of(smaller)
        for keys, values in alternatives.maps:
            if entries is None or not _are_among(entries, found[keys]):
                continue
            if _are_among(entries.values(), found[values]):
                added = _first_choices([found[keys], found[values]], most)
                yield from (map_of(entries | {key: value}) for key, value in added)
        for inner in alternatives.finite_sets:
            if elements is not None and _are_among(elements, found[inner]):
                yield from (set_of({*elements, element}) for element in found[inner])


def _are_among(terms: Iterable[Term], members: Sequence[App]) -> bool:
    return all(term in members for term in terms)


def _first_choices(lists: Sequence[Sequence[App]], most: int) -> list[tuple[App, ...]]:
    """Takes one from each list, in up to that many ways. Ways that go less far down the lists come first."""
    ways: list[tuple[int, tuple[App, ...]]] = [(0, ())]
    for options in lists:
        longer = [(depth + n, (*way, term)) for depth, way in ways for n, term in enumerate(options)]
        ways = sorted(longer, key=lambda pair: pair[0])[:most]
    return [way for _, way in ways]
