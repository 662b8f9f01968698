"""What the letter of a metavariable says about its sort or set, by the habits of the field."""

from collections.abc import Iterable

from tss.core.sorts import INT, NAT
from tss.diagnostics.declaring.drafts import Addition
from tss.syntax.declarations import Kind
from tss.syntax.scope import Scope

ANY_TERM = "any term"
NUMBERS = "ijkmn"
ACTIONS = "abcαβγμℓ"
NAMES = "xyz"
_INITIALS = {
    "α": "al",
    "β": "al",
    "μ": "al",
    "ℓ": "la",
    "σ": "s",
    "ρ": "es",
    "Γ": "gce",
    "τ": "t",
    "x": "vin",
}
_NAMES_OF_SETS = ("act", "name", "chan", "var", "id", "lab", "atom", "loc", "const", "event", "port")
_NEAR = 2


def ranges(scope: Scope) -> list[str]:
    """Gives the file's own sorts and sets, in the order of their declarations."""
    return [name for name, site in scope.sites.items() if site.declared.meaning.kind in (Kind.SET, Kind.SORT)]


def letters(scope: Scope) -> dict[str, str]:
    """Gives the sort or set of each variable and parameter that has one."""
    meanings = {name: site.declared.meaning for name, site in scope.sites.items()}
    return {n: m.sets[0] for n, m in meanings.items() if m.kind in (Kind.VARIABLE, Kind.PARAMETER) and m.sets}


def unused(scope: Scope) -> list[str]:
    """Nothing ranges over these, so a declaration may be missing."""
    used = set(letters(scope).values())
    return [name for name in ranges(scope) if name not in used]


def is_initial(letter: str, sort: str) -> bool:
    return sort[0].lower() in _INITIALS.get(letter, letter[0].lower())


def are_neighbours(first: str, second: str) -> bool:
    """`P` and `Q` tend to range over one sort, and so do `x` and `z`."""
    return len(first) == len(second) == 1 and abs(ord(first) - ord(second)) <= _NEAR


def by_likelihood(letter: str, sorts: Iterable[str], scope: Scope) -> list[str]:
    known, free = letters(scope), unused(scope)

    def likelihood(sort: str) -> int:
        has_neighbour = any(are_neighbours(letter, other) and own == sort for other, own in known.items())
        is_numeric = sort in (NAT.name, INT.name) and letter in NUMBERS
        return 3 * (sort in free) + 2 * is_initial(letter, sort) + has_neighbour + 2 * is_numeric

    return sorted(dict.fromkeys(sorts), key=likelihood, reverse=True)


def numbers(scope: Scope) -> str:
    return INT.name if scope.has_integers else NAT.name


def looks_like_a_set(name: str) -> bool:
    return name.lower().startswith(_NAMES_OF_SETS)


def declared(letter: str, within: str, scope: Scope) -> list[Addition]:
    """Declares a variable or a parameter, and its set too if that is new."""
    if within == ANY_TERM:
        return [Addition("var", letter)]
    if within in scope.declared_sorts:
        return [Addition("var", letter, within)]
    is_known = within in scope.sorts or within == INT.name
    return [*([] if is_known else [Addition("set", within)]), Addition("param", letter, within)]


def new_set(letter: str, scope: Scope) -> str:
    """Names a set for the letter. One of that name may be there already."""
    usual = ("Var", "Id") if letter in NAMES else ("Chan", "Name") if letter == "c" else ("Act", "Name")
    names = (*usual, *(f"{usual[0]}{n}" for n in range(1, len(scope.sites) + 2)))
    return next(name for name in names if name in scope.sorts or name not in scope.sites)
