"""The values of the built-in functions and tests.

Arguments may hold variables. A result is then right for every instance, and `Undecided` is raised where the
instances would differ.
"""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence

from tss.core.budget import charge_symbols
from tss.core.collections import can_be_ordered, elements_of, entries_of, map_of, set_of
from tss.core.functions import CONTEXT_HOLE, ORDERS, Builtin
from tss.core.grammar import alternatives_of, argument_sorts, sorts_inside
from tss.core.signature import is_of_sort, may_be_of_sort
from tss.core.sorts import INT, Sort, is_numeric
from tss.core.symbols import CollectionSymbol
from tss.core.terms import EMPTY_TUPLE, App, Member, Pow, Term, Var, is_opaque, numeral
from tss.core.traversal import differences, rewrite, subterms

TRUE = EMPTY_TUPLE
"""A built-in test has this value where it is true, and none where it is false."""


class Undecided(Exception):
    """The value depends on a variable, or on what an abstract function or condition means."""


_ON_NUMBERS: dict[Builtin, Callable[[int, int], int]] = {
    Builtin.PLUS: operator.add,
    Builtin.MINUS: operator.sub,
    Builtin.TIMES: operator.mul,
    Builtin.DIV: operator.floordiv,
    Builtin.MOD: operator.mod,
    Builtin.LESS: operator.lt,
    Builtin.AT_MOST: operator.le,
    Builtin.GREATER: operator.gt,
    Builtin.AT_LEAST: operator.ge,
}


def builtin_value(function: Builtin, args: Sequence[Term]) -> Term | None:
    """Gives None if the call is undefined."""
    if function in _ON_NUMBERS:
        return _on_numbers(function, args)
    if function is Builtin.FILL:
        return filled(*args)
    if function is Builtin.MAP_OF:
        return _map(dict(zip(args[::2], args[1::2], strict=True)))
    if function is Builtin.SET_OF:
        return _set(args)
    if function in (Builtin.LOOK_UP, Builtin.UPDATE, Builtin.DOMAIN):
        return _on_a_map(function, *args)
    return _on_sets(function, *args)


def is_unknown(term: Term) -> bool:
    """Tells whether instances of the term may differ at the root."""
    return not isinstance(term, App) or is_opaque(term)


def are_equal(left: Term, right: Term) -> bool:
    if left is right:
        return True
    if left.closed and right.closed and left.plain and right.plain:
        return False
    if any(are_apart(*pair) for pair in differences(left, right)):
        return False
    raise Undecided


def are_apart(left: Term, right: Term) -> bool:
    """Of two terms that part at the root, this is true only if no instances of them are equal."""
    if left.loose or right.loose or is_reserved(left) or is_reserved(right):
        # No variable's value is such a piece of a term.
        return not any(isinstance(term, Pow) or is_opaque(term) for term in (left, right))
    if isinstance(left, Var):
        return not may_be_of_sort(right, left.sort)
    if isinstance(right, Var):
        return not may_be_of_sort(left, right.sort)
    return not is_unknown(left) and not is_unknown(right)


def is_reserved(term: Term) -> bool:
    """Equations open binders at such names. Nobody can write one, and none outlives its call."""
    return type(term) is Member and term.number < 0 and not is_numeric(term.sort)


def number_in(term: Term) -> int | None:
    """Gives None if the term is no number."""
    if isinstance(term, Member):
        return term.number if is_numeric(term.sort) else None
    if may_be_of_sort(term, INT):
        raise Undecided
    return None


def _on_numbers(function: Builtin, args: Sequence[Term]) -> Term | None:
    left, right = 0 if len(args) == 1 else number_in(args[0]), number_in(args[-1])
    if left is None or right is None or (right == 0 and function in (Builtin.DIV, Builtin.MOD)):
        return None
    result = _ON_NUMBERS[function](left, right)
    if function in ORDERS:
        return TRUE if result else None
    return numeral(result)


def _map(entries: dict[Term, Term]) -> App:
    if not can_be_ordered(entries):
        raise Undecided
    return map_of(entries)


def _set(elements: Iterable[Term]) -> App:
    distinct = dict.fromkeys(elements)
    if not can_be_ordered(distinct):
        raise Undecided
    return set_of(distinct)


def _is_among(term: Term, others: Iterable[Term]) -> bool:
    return term in others or any(are_equal(term, other) for other in others)


def _on_a_map(function: Builtin, collection: Term, *args: Term) -> Term | None:
    if is_unknown(collection):
        raise Undecided
    if (entries := entries_of(collection)) is None:
        return None
    charge_symbols(len(entries))
    if function is Builtin.DOMAIN:
        return _set(entries)
    if function is Builtin.UPDATE:
        key, value = args
        return _map(entries | {key: value})
    (key,) = args
    return entries[key] if _is_among(key, entries) else None


def _elements(collection: Term) -> dict[Term, None] | None:
    if is_unknown(collection):
        raise Undecided
    elements = elements_of(collection)
    return None if elements is None else dict.fromkeys(elements)


def _on_sets(function: Builtin, left: Term, right: Term) -> Term | None:
    if (second := _elements(right)) is None:
        return None
    charge_symbols(len(second))
    if function in (Builtin.IN, Builtin.NOT_IN):
        return TRUE if _is_among(left, second) == (function is Builtin.IN) else None
    if (first := _elements(left)) is None:
        return None
    if function is Builtin.UNION:
        return _set(first | second)
    are_closed = can_be_ordered(first | second)
    shared = {term: None for term in first if (term in second if are_closed else _is_among(term, second))}
    if function is Builtin.SUBSET:
        return TRUE if len(shared) == len(first) else None
    return _set(shared if function is Builtin.INTERSECTION else (t for t in first if t not in shared))


def filled(context: Term, filling: Term) -> Term | None:
    """A hole inside a map or a set does not count, as filling it could make two keys equal."""
    parts = list(subterms(context, _children_outside_collections))
    charge_symbols(len(parts))
    if any(is_unknown(part) and _may_hold_a_hole(part) for part in parts):
        raise Undecided
    if parts.count(CONTEXT_HOLE) != 1:
        return None

    def fill(part: Term) -> Term | None:
        if part is CONTEXT_HOLE:
            return filling
        return None if _children_outside_collections(part) else part

    return rewrite(context, fill)


def _children_outside_collections(term: Term) -> tuple[Term, ...]:
    return () if isinstance(term, App) and isinstance(term.symbol, CollectionSymbol) else term.children


def _may_hold_a_hole(term: Term) -> bool:
    if not isinstance(term, Var):
        return True
    return any(is_of_sort(CONTEXT_HOLE, inner) for inner in sorts_inside(term.sort))


def splits(term: Term, contexts: Sort) -> Iterator[tuple[Term, Term]]:
    """Gives each context of the sort, with what it must be filled with to make the closed term."""
    for context, filling in _splits(term, [contexts]):
        if is_of_sort(context, contexts) and filled(context, filling) is term:
            yield context, filling


def _splits(term: Term, sorts: list[Sort]) -> list[tuple[Term, Term]]:
    """Goes down only where a context of one of the sorts could have its hole."""
    charge_symbols(1 + len(term.children))
    found: list[tuple[Term, Term]] = []
    if any(is_of_sort(CONTEXT_HOLE, sort) for sort in sorts):
        found.append((CONTEXT_HOLE, term))
    children = _children_outside_collections(term)
    for n, child in enumerate(children):
        if inner := list(dict.fromkeys(s for sort in sorts for s in _sorts_of_hole(term, n, sort))):
            for context, filling in _splits(child, inner):
                found.append((term.with_children((*children[:n], context, *children[n + 1 :])), filling))
    return found


def _sorts_of_hole(term: Term, place: int, sort: Sort) -> Iterator[Sort]:
    """Gives the sorts that a context at this argument may have, for the whole to be of the sort."""
    alternatives = alternatives_of(sort)
    if alternatives.is_everything:
        yield sort
    elif isinstance(term, App):
        for row in argument_sorts(alternatives, term):
            if all(n == place or is_of_sort(arg, row[n]) for n, arg in enumerate(term.args)):
                yield row[place]
