"""Gives the variables that searches invent names that the file declares."""

from collections.abc import Collection, Iterable, Iterator
from itertools import count

from tss.core.formulas import ANYTHING, LABEL, SOURCE, TARGET, is_transition
from tss.core.sorts import NAT, TERM, ConstantSet, Sort
from tss.core.terms import App, Var
from tss.syntax.declarations import Kind
from tss.syntax.scope import Scope

_FALLBACKS: dict[Sort, str] = {TERM: "xyz", NAT: "nkij"}
_FOR_OTHER_SETS = "cab"
_MOST_DECORATIONS = 1_000


def readable(variables: Iterable[Var], scope: Scope, taken: Collection[str] = ()) -> dict[Var, Var]:
    """Renames so that different variables look different. The user's own names stay where they can."""
    names: dict[Var, Var] = {}
    used = set(taken)
    for variable in sorted(
        (v for v in dict.fromkeys(variables) if v.name != ANYTHING.name), key=_claim_to_name
    ):
        entry = scope.lookup(variable.name)
        is_own = entry is not None and (entry.kind, entry.sorts) == _declared_as(variable.sort)
        if is_own and variable.subscript is not None:
            continue
        keeps = is_own and variable.name not in used
        name = variable.name if keeps else unused_name(variable.sort, scope, used)
        used.add(name)
        names[variable] = Var(name, variable.sort)
    return names


def _claim_to_name(variable: Var) -> tuple[bool, bool]:
    """A variable as written keeps its name before a copy of it does. Invented names begin with `_`."""
    return variable.name.startswith("_"), variable.copy != 0


def by_role(formula: App, scope: Scope) -> dict[Var, Var]:
    """Gives a pattern names that suggest the parts of a transition, as in `x --l--> x'`."""
    source = unused_name(TERM, scope, ())
    wishes = {SOURCE: source, LABEL: "l", TARGET: f"{source}'"} if is_transition(formula) else {}
    names: dict[Var, Var] = {}
    for part, name in wishes.items():
        term, entry = formula.args[part], scope.lookup(name)
        is_free = (entry is None or entry.kind is Kind.VARIABLE) and Var(name) not in names.values()
        if isinstance(term, Var) and not term.is_parameter and is_free:
            names.setdefault(term, Var(name))
    rest = (v for v in formula.variables if v not in names)
    return names | readable(rest, scope, [v.name for v in names.values()])


def unused_name(sort: Sort, scope: Scope, used: Collection[str]) -> str:
    return next(name for name in _names(sort, scope) if name not in used)


def _declared_as(sort: Sort) -> tuple[Kind, tuple[Sort, ...]]:
    return (Kind.PARAMETER, (sort,)) if isinstance(sort, ConstantSet) else (Kind.VARIABLE, ())


def _names(sort: Sort, scope: Scope) -> Iterator[str]:
    stems = [e.name for e in scope.names.values() if (e.kind, e.sorts) == _declared_as(sort)]
    yield from stems
    if stems:
        primed = stems[0].endswith("'")
        for suffix in ("'" * n if primed else str(n) for n in range(1, _MOST_DECORATIONS)):
            if scope.lookup(stems[0] + suffix) is scope.lookup(stems[0]):
                yield stems[0] + suffix
    # A declared `n` claims `n1`, `n2` and so on, so names that the file does not know vary in their letters.
    for stem in _new_stems(_FALLBACKS.get(sort, _FOR_OTHER_SETS)):
        if scope.lookup(stem) is None:
            numbered = (stem, *(f"{stem}{n}" for n in range(1, _MOST_DECORATIONS)))
            yield from (name for name in numbered if not scope.lookup(name) and name not in scope.tokens)


def _new_stems(letters: str) -> Iterator[str]:
    return (letter * length for length in count(1) for letter in letters)
