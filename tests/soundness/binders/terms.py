"""De Bruijn terms for the random specifications with binders. Nothing here comes from tss.

A name is a string, a bound name is an integer, and any other term is a tuple `(operator, *arguments)`. A
binding position holds `MARK`. A finite set or map is `("{}", *members)`, where a member of a map is
`("↦", key, value)`.
"""

from functools import lru_cache
from itertools import count
from typing import NamedTuple

MARK = ("•",)
MENTIONED = frozenset({"k"})
"""These are the names that every file declares."""
NAME_SETS = ("Name", "Chan")

OPERATORS = {
    "c": ("Exp",),
    "d": ("Exp",),
    "g": ("Exp", "Exp"),
    "f": ("Exp", "Exp", "Exp"),
    "at": ("Exp", "Name", "Exp"),
    "ch": ("Exp", "Chan"),
    "lam": ("Exp", "Name", "Exp"),
    "nu": ("Exp", "Chan", "Exp"),
    "let": ("Exp", "Name", "Exp", "Exp"),
    "both": ("Exp", "Name", "Exp", "Exp"),
    "two": ("Exp", "Name", "Name", "Exp"),
    "mix": ("Exp", "Name", "Chan", "Exp", "Exp"),
    "bag": ("Exp", "Names"),
    "env": ("Exp", "Store"),
    "tau": ("Lab",),
    "out": ("Lab", "Name"),
    "on": ("Lab", "Chan"),
    "val": ("Lab", "Exp"),
}
"""The sort of each comes first, and then those of its arguments. A member of `Name` is an `Exp` too."""
SCOPES = {
    "lam": {0: (1,)},
    "nu": {0: (1,)},
    "let": {0: (2,)},
    "both": {0: (1, 2)},
    "two": {0: (2,), 1: (2,)},
    "mix": {0: (2, 3), 1: (3,)},
}
"""For each binding position, these are the arguments in its scope."""
VALUES = ("c", "lam")
"""The members of `Val` are those of `Exp` with these operators."""


class Undefined(Exception):
    """A call has no value."""


class Var(NamedTuple):
    name: str
    sort: str


def is_compound(term):
    return type(term) is tuple


def set_of(name):
    return "Chan" if name[0] in "abC" else "Name"


def new_name(names, taken):
    return next(name for n in count(1) if (name := f"{names}({n})") not in taken)


@lru_cache(maxsize=50_000)
def leaves(term):
    """Gives each free name and each variable once, from left to right."""
    if is_compound(term):
        return tuple(dict.fromkeys(leaf for arg in term[1:] for leaf in leaves(arg)))
    return () if type(term) is int else (term,)


def variables(*terms):
    return [leaf for leaf in leaves(("", *terms)) if type(leaf) is Var]


@lru_cache(maxsize=50_000)
def size(term):
    return 1 + sum(map(size, term[1:])) if is_compound(term) else 1


def collection(members):
    keys = [member[1] for member in members if is_compound(member) and member[0] == "↦"]
    if len(set(keys)) < len(keys):
        raise Undefined
    return ("{}", *sorted(set(members), key=repr))


def _binders_over(operator, place):
    """Gives the binding positions that reach an argument, innermost first."""
    return [binder for binder, scope in reversed(SCOPES.get(operator, {}).items()) if place in scope]


def _mapped(term, change, depth=0):
    if not is_compound(term):
        return change(term, depth)
    args = [_mapped(arg, change, depth + len(_binders_over(term[0], n))) for n, arg in enumerate(term[1:])]
    return collection(args) if term[0] == "{}" else (term[0], *args)


def replaced(term, terms):
    """Puts terms for free names, all at once. An index cannot be captured, as the terms have no loose one."""
    return _mapped(term, lambda leaf, _: terms.get(leaf, leaf))


def abstraction(operator, args):
    """Binds the names that stand in the binding positions."""

    def closed(place):
        names = [args[binder] for binder in _binders_over(operator, place)]
        return _mapped(args[place], lambda leaf, depth: depth + names.index(leaf) if leaf in names else leaf)

    return (operator, *(MARK if n in SCOPES[operator] else closed(n) for n in range(len(args))))


def opened(term, names):
    """Gives the arguments from which `abstraction` makes the term with these names by place, or None."""

    def open_at(place):
        own = [names[binder] for binder in _binders_over(term[0], place)]
        return _mapped(
            term[1 + place],
            lambda leaf, depth: own[leaf - depth] if type(leaf) is int and leaf >= depth else leaf,
        )

    try:
        args = [names[n] if n in names else open_at(n) for n in range(len(term) - 1)]
    except Undefined:
        return None
    return args if abstraction(term[0], args) == term else None


def shape(term):
    """Identifies all the names of a set. A collection keeps a member for each that it had."""
    if is_compound(term):
        args = [shape(arg) for arg in term[1:]]
        return (term[0], *(sorted(args, key=repr) if term[0] == "{}" else args))
    return "name"


@lru_cache(maxsize=50_000)
def is_of(term, sort, bound=()):
    """`bound` has the set of each index. A term with a loose index is of no sort."""
    if type(term) is int and term >= len(bound):
        return False
    if not is_compound(term):
        own = bound[term] if type(term) is int else set_of(term)
        return sort in (own, "term") or (own, sort) == ("Name", "Exp")
    operator, *args = term
    if operator == "{}":
        wanted = {"Names": "Name", "Store": "entry", "term": "term"}.get(sort)
        return bool(wanted) and all(is_of(arg, wanted, bound) for arg in args)
    if operator == "↦":
        return sort in ("entry", "term") and is_of(args[0], "Name", bound) and is_of(args[1], "Exp", bound)
    own, *wanted = OPERATORS[operator]
    return (sort in (own, "term") or (sort == "Val" and operator in VALUES)) and all(
        arg == MARK or is_of(arg, wanted[n], (*(wanted[b] for b in _binders_over(operator, n)), *bound))
        for n, arg in enumerate(args)
    )
