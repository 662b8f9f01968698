"""What arithmetic, maps, finite sets and contexts mean, on the enumerator's closed terms.

Each function gives None where it is undefined, and a test gives None where it is false.
"""

import operator

from tests.soundness.calculi.tree import HOLE, TUPLE
from tests.soundness.enumerator import collection, number

TRUE = (TUPLE, None)
EMPTY = collection("set", [])
THE_HOLE = (HOLE.symbol, None)
ARITHMETIC = ("+", "-", "*", "div", "mod")
ORDERS = ("<", "<=", ">", ">=")


def is_number(term):
    return term[1] in ("nat", "int")


def as_map(term):
    return dict(zip(term[2::2], term[3::2], strict=True)) if term == EMPTY or term[0] == "{map}" else None


def as_set(term):
    return set(term[2:]) if term == EMPTY or term[0] == "{set}" else None


def map_of(entries):
    return collection("map", [part for entry in entries.items() for part in entry])


def set_of(elements):
    return collection("set", list(set(elements)))


def splits(term):
    """Gives every way to cut one subterm out, with a hole in its place. Maps and sets are not entered."""
    yield THE_HOLE, term
    if as_map(term) is None and as_set(term) is None:
        for n in range(2, len(term)):
            for context, filling in splits(term[n]):
                yield (*term[:n], context, *term[n + 1 :]), filling


def _filled(context, filling):
    """The generator fills only contexts, which have exactly one hole."""
    return filling if context == THE_HOLE else (*context[:2], *(_filled(arg, filling) for arg in context[2:]))


def _truth(is_true):
    return TRUE if is_true else None


def _on(readers, function):
    """Each reader gives None for an argument of the wrong kind."""

    def apply(*args):
        read = [reader(arg) for reader, arg in zip(readers, args, strict=False)]
        return None if None in read else function(*read)

    return apply


def _as_number(term):
    return int(term[0]) if is_number(term) else None


def _any(term):
    return term


def _order(compare):
    return _on(_NUMBERS, lambda a, b: _truth(compare(a, b)))


_NUMBERS, _SETS = (_as_number, _as_number), (as_set, as_set)
BUILTINS = {
    "+": _on(_NUMBERS, lambda a, b: number(a + b)),
    "-": _on(_NUMBERS, lambda a, b=None: number(-a if b is None else a - b)),
    "*": _on(_NUMBERS, lambda a, b: number(a * b)),
    "div": _on(_NUMBERS, lambda a, b: number(a // b) if b else None),
    "mod": _on(_NUMBERS, lambda a, b: number(a - b * (a // b)) if b else None),
    "<": _order(operator.lt),
    "<=": _order(operator.le),
    ">": _order(operator.gt),
    ">=": _order(operator.ge),
    "↦": lambda *args: map_of(dict(zip(args[::2], args[1::2], strict=True))),
    "look-up": _on((as_map, _any), dict.get),
    "update": _on((as_map, _any, _any), lambda entries, key, value: map_of(entries | {key: value})),
    "dom": _on((as_map,), set_of),
    "{}": lambda *args: set_of(args),
    "∪": _on(_SETS, lambda a, b: set_of(a | b)),
    "∩": _on(_SETS, lambda a, b: set_of(a & b)),
    "∖": _on(_SETS, lambda a, b: set_of(a - b)),
    "∈": _on((_any, as_set), lambda a, b: _truth(a in b)),
    "∉": _on((_any, as_set), lambda a, b: _truth(a not in b)),
    "⊆": _on(_SETS, lambda a, b: _truth(a <= b)),
    "fill": _filled,
}
