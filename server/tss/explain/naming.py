"""Gives the variables that searches invent names that the file declares."""

from collections.abc import Collection, Iterable, Iterator
from itertools import count

from tss.core.rules import LABEL, SOURCE, TARGET, is_transition
from tss.core.terms import NAT, App, Sort, Var
from tss.syntax.declarations import Kind
from tss.syntax.signature import Signature

_FALLBACKS = {None: "xyz", NAT: "nkij"}
_FOR_OTHER_SETS = "cab"
_MOST_DECORATIONS = 1_000


def readable(variables: Iterable[Var], signature: Signature, taken: Collection[str] = ()) -> dict[Var, Var]:
    """A renaming under which different variables look different. The user's own names stay where they can."""
    variables = [v for v in dict.fromkeys(variables) if v.name != "_"]
    names: dict[Var, Var] = {}
    used = set(taken)
    for variable in sorted(variables, key=lambda v: (v.name[0] == "_", v.copy != 0)):
        entry = signature.lookup(variable.name)
        is_own = entry is not None and (entry.kind, entry.sorts) == _declared_as(variable.sort)
        if is_own and variable.subscript is not None:
            continue
        keeps = is_own and variable.name not in used
        name = variable.name if keeps else unused_name(variable.sort, signature, used)
        used.add(name)
        names[variable] = Var(name, variable.sort)
    return names


def by_role(formula: App, signature: Signature) -> dict[Var, Var]:
    """Names for a pattern that suggest the parts of a transition, as in `x --l--> x'`."""
    source = unused_name(None, signature, ())
    wishes = {SOURCE: source, LABEL: "l", TARGET: f"{source}'"} if is_transition(formula) else {}
    names: dict[Var, Var] = {}
    for part, name in wishes.items():
        term, entry = formula.args[part], signature.lookup(name)
        is_free = (entry is None or entry.kind is Kind.VARIABLE) and Var(name) not in names.values()
        if isinstance(term, Var) and not term.sort and is_free:
            names.setdefault(term, Var(name))
    rest = (v for v in formula.variables if v not in names)
    return names | readable(rest, signature, [v.name for v in names.values()])


def unused_name(sort: Sort | None, signature: Signature, used: Collection[str]) -> str:
    return next(name for name in _names(sort, signature) if name not in used)


def _declared_as(sort: Sort | None) -> tuple[Kind, tuple[Sort, ...]]:
    return (Kind.PARAMETER, (sort,)) if sort else (Kind.VARIABLE, ())


def _names(sort: Sort | None, signature: Signature) -> Iterator[str]:
    stems = [e.name for e in signature.names.values() if (e.kind, e.sorts) == _declared_as(sort)]
    yield from stems
    if stems:
        primed = stems[0].endswith("'")
        for suffix in ("'" * n if primed else str(n) for n in range(1, _MOST_DECORATIONS)):
            if signature.lookup(stems[0] + suffix) is signature.lookup(stems[0]):
                yield stems[0] + suffix
    # A declared `n` claims `n1`, `n2` and so on, so names that the file does not know vary in their letters.
    for stem in _new_stems(_FALLBACKS.get(sort, _FOR_OTHER_SETS)):
        if signature.lookup(stem) is None:
            numbered = (stem, *(f"{stem}{n}" for n in range(1, _MOST_DECORATIONS)))
            yield from (
                name for name in numbered if not signature.lookup(name) and name not in signature.tokens
            )


def _new_stems(letters: str) -> Iterator[str]:
    return (letter * length for length in count(1) for letter in letters)
