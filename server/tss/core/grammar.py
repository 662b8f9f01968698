"""Grammars, and the sorts that they declare.

    sort Exp ::= n | e1 + e2          sort Val ::= n | true

A grammar is a tree automaton whose states are its sorts. They may overlap, and what two have in common is a
sort again, made by the product construction: here `Exp` and `Val` meet in the numerals.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import product
from math import ceil, exp, inf, log, prod
from typing import TypeAlias, TypeVar, assert_never

from tss.core.binders import Binder
from tss.core.budget import OutOfSteps
from tss.core.collections import EMPTY, FINITE_SET, MAP
from tss.core.interning import Interned
from tss.core.reachability import reachable_from
from tss.core.sorts import (
    INT,
    NAT,
    TERM,
    AllTerms,
    Alternatives,
    ConstantSet,
    GrammarSort,
    Integers,
    ParameterSort,
    Sort,
)
from tss.core.symbols import Symbol
from tss.core.terms import App, Member

SortName: TypeAlias = str | AllTerms | ConstantSet | Integers
"""A string names a sort of the same grammar."""

_MOST_SORTS_REACHED = 5_000
"""Meets may be exponentially many. A question that leads to more sorts than this is given up."""
_COUNTED_UP_TO = 1e18


@dataclass(frozen=True)
class Includes:
    sort: SortName


@dataclass(frozen=True)
class Applied:
    """An operator, a tuple, or with no arguments a constant."""

    symbol: Symbol
    args: tuple[SortName, ...] = ()


@dataclass(frozen=True)
class MapsOf:
    keys: SortName
    values: SortName


@dataclass(frozen=True)
class FiniteSetsOf:
    elements: SortName


Production: TypeAlias = Includes | Member | Applied | MapsOf | FiniteSetsOf

_Item = TypeVar("_Item")

_grammars: Interned[Grammar] = Interned()


class Grammar:
    """Its tables only grow, and what they hold depends on the productions alone, so threads may share it."""

    def __init__(self, productions: Mapping[str, Sequence[Production]], binders: Sequence[Binder]) -> None:
        self.productions = productions
        self.binders: Mapping[Symbol, Binder] = {binder.name: binder for binder in binders}
        self.name_sets = _unique(each.names for binder in binders for each in binder.binds)
        """The members of these sets are the *names*."""
        self.abstractions = {binder: GrammarSort(binder.name, self) for binder in binders}
        """For each binder, this is the sort of all that it makes."""
        self.sorts = {name: GrammarSort(name, self) for name in productions}
        self._meets: dict[frozenset[Sort], GrammarSort] = {}
        self.inclusions: dict[tuple[Sort, Sort], bool] = {}
        """What `is_subsort` has found."""
        self.smallest: dict[tuple[Sort, int], tuple[App, ...]] = {}
        """What `smallest_members` has found."""

    @staticmethod
    def of(productions: Mapping[str, Sequence[Production]], binders: Sequence[Binder] = ()) -> Grammar:
        """Equal productions give one grammar, so that an edit elsewhere leaves every sort as it was."""
        frozen = {name: tuple(own) for name, own in productions.items()}
        return _grammars.add((*frozen.items(), *binders), Grammar(frozen, binders))

    def sort(self, name: SortName) -> Sort:
        return self.sorts[name] if isinstance(name, str) else name

    def meet(self, first: Sort, second: Sort) -> Sort:
        """Gives the terms that are of both sorts."""
        parts = frozenset(part for sort in (first, second) for part in _parts_of(sort))
        if len(parts) < 2:
            return next(iter(parts), TERM)
        if parts not in self._meets:
            name = " ∩ ".join(sorted(part.name for part in parts))
            self._meets.setdefault(parts, GrammarSort(name, self, parts))
        return self._meets[parts]

    def alternatives(self, sort: GrammarSort) -> Alternatives:
        if sort.parts:
            first, *others = sorted(sort.parts, key=lambda part: part.name)
            return reduce(self._common, map(alternatives_of, others), alternatives_of(first))
        if (binder := self.binders.get(sort.name)) and sort is self.abstractions[binder]:
            row = tuple(binder.marks[n].sort if n in binder.marks else TERM for n in range(binder.arity))
            return Alternatives(applied={(binder.name, binder.arity): (row,)})
        names = reachable_from([sort.name], self._included_by)
        return self._collected(production for name in names for production in self.productions[name])

    def _included_by(self, name: str) -> list[str]:
        return [p.sort for p in self.productions[name] if isinstance(p, Includes) and isinstance(p.sort, str)]

    def _collected(self, productions: Iterable[Production]) -> Alternatives:
        sets, members, maps, finite_sets = [], [], [], []
        applied: dict[tuple[Symbol, int], list[tuple[Sort, ...]]] = {}
        for production in dict.fromkeys(productions):
            match production:
                case Includes(AllTerms()):
                    return Alternatives(is_everything=True)
                case Includes(included):
                    if isinstance(included, ConstantSet | Integers):
                        sets.append(included)
                case Member():
                    members.append(production)
                case Applied(symbol, args):
                    applied.setdefault((symbol, len(args)), []).append(tuple(map(self.sort, args)))
                case MapsOf(keys, values):
                    maps.append((self.sort(keys), self.sort(values)))
                case FiniteSetsOf(elements):
                    finite_sets.append(self.sort(elements))
                case _:
                    assert_never(production)
        return Alternatives(
            sets=tuple(sets),
            members=tuple(members),
            applied={operator: tuple(rows) for operator, rows in applied.items()},
            maps=tuple(maps),
            finite_sets=tuple(finite_sets),
        )

    def _common(self, first: Alternatives, second: Alternatives) -> Alternatives:
        if first.is_everything or second.is_everything:
            return second if first.is_everything else first
        sets = [s for s in first.sets if has_set(second, s)] + [s for s in second.sets if has_set(first, s)]
        members = [
            m for m in first.members + second.members if has_member(first, m) and has_member(second, m)
        ]
        applied = {
            operator: _unique(tuple(map(self.meet, a, b)) for a, b in product(rows, second.applied[operator]))
            for operator, rows in first.applied.items()
            if operator in second.applied
        }
        if has_empty(first) and has_empty(second):
            applied[EMPTY.symbol, 0] = ((),)
        maps = ((self.meet(a[0], b[0]), self.meet(a[1], b[1])) for a, b in product(first.maps, second.maps))
        return Alternatives(
            sets=_unique(sets),
            members=_unique(members),
            applied=applied,
            maps=_unique(maps),
            finite_sets=_unique(self.meet(a, b) for a, b in product(first.finite_sets, second.finite_sets)),
        )

    def size(self, sort: GrammarSort) -> float:
        sorts = sorts_inside(sort)
        inhabited = _inhabited(sorts)
        sizes: dict[Sort, float] = {each: 0 for each in sorts if each not in inhabited}
        # A sort is counted once all that its members can hold has been. The rest lie on or above a cycle.
        waiting = [each for each in reversed(sorts) if each in inhabited]
        while ready := [each for each in waiting if sizes.keys() >= _held_by(each, inhabited)]:
            for each in ready:
                sizes[each] = _count(alternatives_of(each), sizes, inhabited)
            waiting = [each for each in waiting if each not in sizes]
        return sizes.get(sort, inf)


def alternatives_of(sort: Sort) -> Alternatives:
    if isinstance(sort, GrammarSort):
        return sort.alternatives
    return Alternatives(is_everything=True) if isinstance(sort, AllTerms) else Alternatives(sets=(sort,))


def has_set(alternatives: Alternatives, constants: ParameterSort) -> bool:
    """Tells whether the set is one of the alternatives, or is `nat` where `int` is."""
    return constants in alternatives.sets or (constants is NAT and INT in alternatives.sets)


def has_member(alternatives: Alternatives, member: Member) -> bool:
    return has_set(alternatives, member.sort) or member in alternatives.members


def has_empty(alternatives: Alternatives) -> bool:
    return bool(alternatives.maps or alternatives.finite_sets) or (EMPTY.symbol, 0) in alternatives.applied


def argument_sorts(alternatives: Alternatives, term: App) -> Sequence[tuple[Sort, ...]]:
    """Gives each choice of sorts for the arguments that would make the term one of the alternatives."""
    if term is EMPTY:
        return [()] if has_empty(alternatives) else []
    if term.symbol is MAP:
        return [entry * (len(term.args) // 2) for entry in alternatives.maps]
    if term.symbol is FINITE_SET:
        return [(element,) * len(term.args) for element in alternatives.finite_sets]
    return alternatives.applied.get((term.symbol, len(term.args)), ())


def marks_for(sort: Sort, symbol: Symbol) -> Mapping[int, App]:
    """Gives the arguments that are fixed in whatever member of the sort is built with this operator."""
    binder = sort.grammar.binders.get(symbol) if isinstance(sort, GrammarSort) else None
    return binder.marks if binder else {}


@lru_cache(maxsize=4096)
def may_hold_members(sort: Sort, constants: ConstantSet) -> bool:
    """This is false only if no member of the set occurs in any term of the sort."""
    return any(
        inner.is_everything or constants in inner.sets or any(m.sort is constants for m in inner.members)
        for inner in map(alternatives_of, sorts_inside(sort))
    )


def sorts_inside(sort: Sort) -> list[Sort]:
    """Gives the sort, and those of all the places in its members, nearest first."""
    found, seen = [sort], {sort}
    for each in found:
        for inner in (inner for row in _rows(alternatives_of(each)) for inner in row):
            if inner not in seen:
                seen.add(inner)
                found.append(inner)
        if len(found) > _MOST_SORTS_REACHED and isinstance(sort, GrammarSort) and sort.parts:
            raise OutOfSteps
    return found


def _rows(alternatives: Alternatives) -> Iterator[tuple[Sort, ...]]:
    """Gives the sorts of the arguments of each operator, and those of one entry of each map or set."""
    for rows in alternatives.applied.values():
        yield from rows
    yield from alternatives.maps
    yield from ((element,) for element in alternatives.finite_sets)


def _parts_of(sort: Sort) -> Iterable[Sort]:
    if isinstance(sort, GrammarSort) and sort.parts:
        return sort.parts
    return () if sort is TERM else (sort,)


def _unique(items: Iterable[_Item]) -> tuple[_Item, ...]:
    return tuple(dict.fromkeys(items))


def _inhabited(sorts: Sequence[Sort]) -> set[Sort]:
    found: set[Sort] = set()

    def has_a_member(alternatives: Alternatives) -> bool:
        if alternatives.is_everything or alternatives.members or has_empty(alternatives):
            return True
        return any(s.size > 0 for s in alternatives.sets) or any(map(found.issuperset, _rows(alternatives)))

    waiting = list(reversed(sorts))
    while True:
        # Inner sorts come first, so that one pass is usually enough.
        for sort in waiting:
            if has_a_member(alternatives_of(sort)):
                found.add(sort)
        before, waiting = len(waiting), [sort for sort in waiting if sort not in found]
        if len(waiting) == before:
            return found


def _held_by(sort: Sort, inhabited: set[Sort]) -> set[Sort]:
    return {inner for row in _rows(alternatives_of(sort)) if inhabited.issuperset(row) for inner in row}


def _count(alternatives: Alternatives, sizes: Mapping[Sort, float], inhabited: set[Sort]) -> float:
    """A term that two productions give counts twice."""
    if alternatives.is_everything:
        return inf
    rows = [row for rows in alternatives.applied.values() for row in rows if inhabited.issuperset(row)]
    maps = [(sizes[keys], sizes[values]) for keys, values in alternatives.maps if {keys, values} <= inhabited]
    maps += [(sizes[element], 1) for element in alternatives.finite_sets if element in inhabited]
    known = [*(s.size for s in alternatives.sets), *(sizes[s] for row in rows for s in row)]
    if inf in known or any(inf in pair for pair in maps):
        return inf
    total = len(alternatives.members) + sum(s.size for s in alternatives.sets) + has_empty(alternatives)
    total += sum(min(prod(float(sizes[s]) for s in row), _COUNTED_UP_TO) for row in rows)
    total += sum(exp(min(keys * log(values + 1), log(_COUNTED_UP_TO))) for keys, values in maps)
    return min(ceil(total), _COUNTED_UP_TO)
