"""Narrows variables until some terms are of the sorts that are wanted of them.

    succ(t) in Val        gives        t := nv        where  Val ::= true | nv  and  Num ::= 0 | succ(nv)

A term is of a sort just when its arguments fit one of the sort's productions, and a variable is of two sorts
just when it is of their meet. So the narrowings together have exactly the well-sorted instances.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from tss.core.budget import Budget, charge
from tss.core.conditions import Linear
from tss.core.grammar import alternatives_of, argument_sorts, has_set
from tss.core.signature import is_of_sort
from tss.core.sorts import GrammarSort, Sort
from tss.core.subsorts import is_subsort, meet
from tss.core.substitution import fresh, substitute
from tss.core.terms import Pow, Term, Var, numeral

_STEPS = 3_000

_Wanted: TypeAlias = tuple[Term, Sort]


class Narrowing(NamedTuple):
    values: dict[Var, Term]
    """Each is a new variable of a smaller sort, or a constant."""
    exponents: tuple[Linear, ...]


class _Branch(NamedTuple):
    waiting: tuple[_Wanted, ...]
    values: dict[Var, Term] = {}  # noqa: RUF012 - it is never changed
    exponents: tuple[Linear, ...] = ()


def narrowings(wanted: Sequence[_Wanted]) -> list[Narrowing]:
    unsure = tuple([(term, sort) for term, sort in wanted if not is_of_sort(term, sort)])
    if not unsure:
        return [Narrowing({}, ())]
    found, budget = [], Budget(_STEPS)
    branches = [_Branch(unsure)]
    while branches:
        waiting, values, exponents = branches.pop()
        if not waiting:
            found.append(Narrowing(values, exponents))
            continue
        budget.spend()
        (term, sort), rest = waiting[0], waiting[1:]
        ways = [_Branch(())] if is_of_sort(term, sort) else list(_ways(term, sort))
        charge(len(ways) // 2)
        for inner, more, required in reversed(ways):
            left = tuple([(substitute(t, more), s) for t, s in (*inner, *rest)]) if more else (*inner, *rest)
            composed = more | {v: substitute(value, more) for v, value in values.items()}
            branches.append(_Branch(left, composed, (*(c.substitute(more) for c in exponents), *required)))
    return found


def _ways(term: Term, sort: Sort) -> Iterator[_Branch]:
    if isinstance(term, Var):
        yield from (_Branch((), {term: value}) for value in _narrower(term, sort))
    elif isinstance(term, Pow):
        yield from _ways_of_a_power(term, sort)
    elif isinstance(sort, GrammarSort) and not (term.closed and term.plain):
        # An opaque term has no production. That loses solutions, but only in a search for a witness.
        for row in _widest(argument_sorts(sort.alternatives, term)):
            yield _Branch(tuple(zip(term.args, row, strict=True)))


def _widest(rows: Sequence[tuple[Sort, ...]]) -> list[tuple[Sort, ...]]:
    """Drops each production that another covers."""
    kept: list[tuple[Sort, ...]] = []
    for row in rows:
        if not any(all(map(is_subsort, row, other)) for other in kept):
            kept = [*(other for other in kept if not all(map(is_subsort, other, row))), row]
    return kept


def _narrower(variable: Var, sort: Sort) -> Iterator[Term]:
    """A parameter may stand in arithmetic or as a subscript, so it becomes a parameter or a constant."""
    common = meet(variable.sort, sort)
    if common is None:
        return
    if not variable.is_parameter and isinstance(sort, GrammarSort):
        yield fresh(Var(variable.name, common, variable.subscript))
        return
    alternatives = alternatives_of(common)
    yield from (fresh(Var(variable.name, constants)) for constants in alternatives.sets if constants.size > 0)
    yield from (member for member in alternatives.members if not has_set(alternatives, member.sort))


def _ways_of_a_power(term: Pow, sort: Sort) -> Iterator[_Branch]:
    """`g^{k}(t)` is of the sort just when `t` is of one of some others, which recur as k rises."""
    exponent, budget = term.exponent, Budget(_STEPS)
    levels: list[list[Sort]] = []
    inner = [sort]
    while set(inner) not in map(set, levels):
        budget.spend(1 + len(levels))
        levels.append(inner)
        inner = [row[0] for row in _widest([row for each in inner for row in _under(term, each)])]
    start = [set(level) for level in levels].index(set(inner))
    period = len(levels) - start
    for k, level in enumerate(levels):
        for each in level:
            if k < start:
                yield _Branch(((term.arg, each),), {exponent: numeral(k)})
            elif period == 1:
                yield _Branch(
                    ((term.arg, each),), exponents=(Linear.of([(exponent, -1)], k, "<="),) * (k > 0)
                )
            else:
                periodic = Linear.of([(exponent, 1), (fresh(exponent), -period)], -k, "=")
                yield _Branch(((term.arg, each),), exponents=(periodic,))


def _under(term: Pow, sort: Sort) -> Sequence[tuple[Sort, ...]]:
    """Gives the sorts that the operator's argument may have, for the whole to be of the sort."""
    alternatives = alternatives_of(sort)
    return [(sort,)] if alternatives.is_everything else alternatives.applied.get((term.symbol, 1), ())
