"""Infinitely many members of a grammar's sort, as one term in one rising parameter.

    sort Proc ::= 0 | a.P        gives        a.0  for all a,   and   tau.tau. … .0  for every length

A *spine* is a term with one variable, and the smallest members in all other places. It is lengthened until
that variable ranges over an infinite set, or has a sort that the spine has been through before. The part
between the two can then be repeated. Nothing here is trusted: unification checks the sort of what is made.
"""

from collections import deque
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from tss.core.budget import uncharged
from tss.core.collections import FINITE_SET, MAP
from tss.core.grammar import alternatives_of, marks_for
from tss.core.signature import numbered_set, some_member
from tss.core.sorts import NAT, Sort
from tss.core.substitution import fresh, renaming, substitute
from tss.core.terms import App, Term, Var
from tss.evidence.pumps import Growth

_MOST_SPINES_TRIED = 60
_OF_EACH_KIND = 3


class _Layer(NamedTuple):
    """A production with one place left open."""

    sort: Sort
    context: Term
    inner: Var


def endless_members(sort: Sort) -> list[Term]:
    """Gives a few terms of the sort that grow without bound as their one parameter rises.

    Those in which only a constant changes come first: they are the easiest to read, and to prove things of.
    """
    return [substitute(term, renaming(term.variables)) for term in _best_spines(sort)]


@lru_cache(maxsize=256)
def _best_spines(sort: Sort) -> list[Term]:
    with uncharged():
        spines = list(_spines(sort))
    return [term for term in spines if term.plain][:_OF_EACH_KIND] + [
        term for term in spines if not term.plain
    ][:_OF_EACH_KIND]


def _spines(sort: Sort) -> Iterator[Term]:
    waiting: deque[tuple[Sort, tuple[_Layer, ...]]] = deque([(sort, ())])
    for _ in range(_MOST_SPINES_TRIED):
        if not waiting:
            return
        last, layers = waiting.popleft()
        earlier = [layer.sort for layer in layers]
        if last in earlier:
            start = earlier.index(last)
            yield _wrapped(layers[:start], _repeated(layers[start:], last))
            continue
        if constants := numbered_set(last):
            yield _wrapped(layers, fresh(Var("_member", constants)))
        waiting += [(layer.inner.sort, (*layers, layer)) for layer in _layers(last)]


def _layers(sort: Sort) -> Iterator[_Layer]:
    alternatives = alternatives_of(sort)
    rows = [(symbol, row) for (symbol, _), rows in alternatives.applied.items() for row in rows]
    rows += [(MAP, entry) for entry in alternatives.maps]
    rows += [(FINITE_SET, (element,)) for element in alternatives.finite_sets]
    for symbol, row in rows:
        if all(inner.size > 0 for inner in row):
            marks = marks_for(sort, symbol)
            smallest = [marks.get(n) or some_member(inner) for n, inner in enumerate(row)]
            for place in (n for n, inner in enumerate(row) if not inner.is_finite and n not in marks):
                inner = fresh(Var("_inner", row[place]))
                yield _Layer(sort, App(symbol, (*smallest[:place], inner, *smallest[place + 1 :])), inner)


def _wrapped(layers: tuple[_Layer, ...], term: Term) -> Term:
    for layer in reversed(layers):
        term = substitute(layer.context, {layer.inner: term})
    return term


def _repeated(loop: tuple[_Layer, ...], sort: Sort) -> Term:
    start, repeats = fresh(Var("_start", sort)), fresh(Var("k", NAT))
    growth = Growth(up={start: _wrapped(loop, start)})
    return substitute(growth.at_far_end(start, repeats), {start: some_member(sort)})
