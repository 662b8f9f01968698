"""The built-in notation for numbers, maps, sets, contexts and names, as hover and completion describe it."""

from collections.abc import Iterator
from typing import NamedTuple

from tss.syntax.declarations import Declaration
from tss.syntax.lexer import Token
from tss.syntax.lexical import CONTEXT_HOLES, FREE_NAMES, FRESH, MAPS_TO, MEMBERSHIP, NON_MEMBERSHIP
from tss.syntax.scope import Scope


class BuiltIn(NamedTuple):
    spellings: tuple[str, ...]
    usage: str
    meaning: str
    word: str = ""
    """Completion offers it under this word."""
    snippet: str | None = None
    is_for_conditions: bool = False


def _call(name: str, parameters: str, meaning: str, *signs: str) -> BuiltIn:
    holes = ", ".join(f"${n + 1}" for n in range(parameters.count(",") + 1))
    return BuiltIn((name, *signs), f"{name}({parameters})", meaning, name, f"{name}({holes})")


def _in_conditions(spellings: tuple[str, ...], usage: str, meaning: str) -> BuiltIn:
    return BuiltIn(spellings, usage, meaning, spellings[-1], is_for_conditions=True)


_ALWAYS = (
    BuiltIn(("_",), "_", "A variable that occurs nowhere else."),
    _in_conditions(
        ("or",), "p or q", "At least one of the conditions holds. It binds tighter than the comma."
    ),
    _in_conditions(("div",), "m div n", "The quotient, rounded down. It is undefined if n is 0."),
    _in_conditions(
        ("mod",), "m mod n", "The remainder of a division that rounds down. It is undefined if n is 0."
    ),
)
_WITH_COLLECTIONS = (
    BuiltIn(
        MAPS_TO,
        "{x ↦ v}\ns[x ↦ v]",
        "An entry of a map, or an update. Of two entries for one key, the later counts.",
        "mapsto",
        MAPS_TO[0],
    ),
    _call("dom", "s", "The set of a map's keys."),
    _call("union", "A, B", "The members of either set.", "∪"),
    _call("inter", "A, B", "The members of both sets.", "∩"),
    _call("diff", "A, B", "The members of the first set that are not in the second.", "∖"),
    _call("subset", "A, B", "Every member of the first set is in the second.", "⊆")._replace(
        is_for_conditions=True
    ),
    _in_conditions(MEMBERSHIP, "a ∈ A", "The term is a member of the set."),
    _in_conditions(NON_MEMBERSHIP, "a ∉ A", "The term is not a member of the set."),
)
_HOLE = BuiltIn(
    CONTEXT_HOLES, "E[e]", "The hole of an evaluation context. E[e] puts e there.", "hole", CONTEXT_HOLES[0]
)
BINDS = BuiltIn(
    ("binds",),
    "binds x in e1 e2",
    "The name in the first hole is bound in the holes that follow.",
    "binds",
    "binds ${1:x} in ${2:e}",
)
SUBSTITUTION = BuiltIn(
    (),
    "t[u/x]",
    "It puts u for the free occurrences of x in t, avoiding capture. It binds tighter than any operator.",
    "subst",
    "${1:t}[${2:u}/${3:x}]",
)
_WITH_BINDERS = (
    *(_call(name, "t", "The finite set of the names that are free in the term.") for name in FREE_NAMES),
    BuiltIn(
        (FRESH,),
        f"x {FRESH} t",
        "The name is not free in the term. It is the same as x ∉ fn(t).",
        "fresh",
        FRESH,
        is_for_conditions=True,
    ),
    SUBSTITUTION,
)
COLLECTIONS = (
    _call("map", "Keys, Values", "The finite maps from one sort or set to another."),
    _call("finset", "Elements", "The finite sets over a sort or set."),
)
ATTRIBUTES = {
    "left": "It groups to the left. A higher level binds tighter.",
    "right": "It groups to the right. A higher level binds tighter.",
    "level": "A higher level binds tighter.",
}


def available(scope: Scope) -> Iterator[BuiltIn]:
    yield from _ALWAYS
    if scope.has_collections:
        yield from _WITH_COLLECTIONS
    if scope.has_contexts:
        yield _HOLE
    if scope.has_binders:
        yield from _WITH_BINDERS


def spelt(token: Token, declaration: Declaration, scope: Scope) -> BuiltIn | None:
    """The caller must know that the token is not one of the file's own."""
    is_collection = declaration.keyword == "sort" and declaration.mentions
    choices = COLLECTIONS if is_collection else (*available(scope), BINDS)
    return next((each for each in choices if token.text in each.spellings), None)
