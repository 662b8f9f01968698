"""Finite maps and finite sets as terms. Two with the same contents are the same term.

A map's arguments are its keys and values in turn, and a set's are its elements. Both are in the order of
`_rank`, and `{}` is the empty one of either kind. So that no substitution can spoil that order, the keys or
elements are closed, unless there is just one.
"""

from bisect import bisect
from collections.abc import Collection, Mapping

from tss.core.symbols import CollectionSymbol
from tss.core.terms import App, Member, Term
from tss.core.traversal import subterms

MAP = CollectionSymbol("map")
FINITE_SET = CollectionSymbol("set")
EMPTY = App(CollectionSymbol("empty"))


def can_be_ordered(keys: Collection[Term]) -> bool:
    return len(keys) < 2 or all(key.closed and key.plain for key in keys)


def map_of(entries: Mapping[Term, Term]) -> App:
    """The keys must be such as `can_be_ordered` allows."""
    if not entries:
        return EMPTY
    return App(MAP, tuple([part for key in _ordered(entries) for part in (key, entries[key])]))


def with_entry(collection: App, key: Term, value: Term) -> App:
    """Updates a map, which may be `EMPTY`, without sorting it again. All keys must be closed."""
    args, keys = collection.args, collection.args[::2]
    if key in keys:
        start = 2 * keys.index(key)
        return App(MAP, (*args[:start], key, value, *args[start + 2 :]))
    start = 2 * bisect(keys, _rank(key), key=_rank)
    return App(MAP, (*args[:start], key, value, *args[start:]))


def set_of(elements: Collection[Term]) -> App:
    """The elements must be distinct, and such as `can_be_ordered` allows."""
    return App(FINITE_SET, tuple(_ordered(elements))) if elements else EMPTY


def entries_of(term: Term) -> dict[Term, Term] | None:
    """Gives None if the term is not plainly a map."""
    if term is EMPTY or (isinstance(term, App) and term.symbol is MAP):
        return dict(zip(term.children[::2], term.children[1::2], strict=True))
    return None


def elements_of(term: Term) -> tuple[Term, ...] | None:
    """Gives None if the term is not plainly a set."""
    return term.children if term is EMPTY or (isinstance(term, App) and term.symbol is FINITE_SET) else None


def _ordered(keys: Collection[Term]) -> list[Term]:
    return sorted(keys, key=_rank) if len(keys) > 1 else list(keys)


def _rank(term: Term) -> list[tuple[str, int, str]]:
    """Different closed terms have different ranks. Numbers go by their value, and the rest by name."""
    return [
        ("", part.number, part.name)
        if isinstance(part, Member)
        else (repr(part.symbol), len(part.args), type(part.symbol).__name__)
        for part in subterms(term)
        if isinstance(part, App)
    ]
