"""Gives the variables that searches invent names that the file declares."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, count

from tss.core.formulas import ANYTHING, SOURCE, is_transition
from tss.core.sorts import INT, NAT, TERM, ConstantSet, GrammarSort, Integers, Sort
from tss.core.subsorts import is_subsort
from tss.core.substitution import apply, fresh, substitute
from tss.core.terms import App, Term, Var
from tss.syntax.declarations import Kind
from tss.syntax.scope import NameInfo, Scope

_FALLBACKS: dict[Sort, str] = {TERM: "xyz", NAT: "nkij", INT: "nmk"}
_FOR_OTHER_SETS = "cab"
_MOST_DECORATIONS = 1_000


def readable(variables: Iterable[Var], scope: Scope, taken: Collection[str] = ()) -> dict[Var, Var]:
    """Renames so that different variables look different. The user's own names stay where they can."""
    names: dict[Var, Var] = {}
    used = set(taken)
    for variable in sorted(
        (v for v in dict.fromkeys(variables) if v.name != ANYTHING.name), key=_claim_to_name
    ):
        is_own = scope.lookup(variable.name) in _declared_for(variable.sort, scope)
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


def by_role(formula: App, scope: Scope) -> dict[Var, Term]:
    """Gives a pattern names that suggest the parts of a transition, as in `x --l--> x'`.

    A variable for a group of a judgement is written out, as in `⟨c, s⟩ --> ⟨c', s'⟩`.
    """
    groups = {v: _written_out(v, scope) for v in formula.variables}
    formula = apply(formula, groups)
    names: dict[Var, Var] = {}
    if is_transition(formula):
        source, label, target = formula.args[SOURCE:]
        first = unused_name(TERM, scope, ())
        for term, name in ((source, first), (label, "l"), (target, f"{first}'")):
            entry = scope.lookup(name)
            is_free = (entry is None or _ranges_over(entry, TERM)) and Var(name) not in names.values()
            if isinstance(term, Var) and term.sort is TERM and is_free:
                names.setdefault(term, Var(name))
        if source.size == target.size:
            names |= _primed(source.variables, target.variables, scope, [v.name for v in names.values()])
    rest = (v for v in formula.variables if v not in names)
    names |= readable(rest, scope, [v.name for v in names.values()])
    return {variable: substitute(group, names) for variable, group in groups.items()}


def _written_out(variable: Var, scope: Scope) -> Term:
    sort = variable.sort
    if not isinstance(sort, GrammarSort) or sort.parts or sort.name in scope.declared_sorts:
        return variable
    match [(symbol, row) for (symbol, _), rows in sort.alternatives.applied.items() for row in rows]:
        case [(symbol, row)] if row:
            return App(symbol, tuple([_written_out(fresh(Var("_part", inner)), scope) for inner in row]))
        case _:
            return variable


def _primed(before: Sequence[Var], after: Sequence[Var], scope: Scope, taken: list[str]) -> dict[Var, Var]:
    """Names each variable of a grammar's sort in the target after the one at its place in the source."""
    names: dict[Var, Var] = {}
    for earlier, later in zip(before, after, strict=False):
        is_new = len({earlier, later} - names.keys()) == 2
        if is_new and isinstance(earlier.sort, GrammarSort) and earlier.sort is later.sort:
            name = unused_name(earlier.sort, scope, taken)
            if scope.lookup(f"{name}'") is scope.lookup(name):
                names |= {earlier: Var(name, earlier.sort), later: Var(f"{name}'", later.sort)}
                taken = [*taken, name, f"{name}'"]
    return names


def with_untold_sorts(variables: Iterable[Var], scope: Scope) -> list[Var]:
    """Gives the variables of a grammar's sort that the declaration of their name does not give them."""
    return [
        v
        for v in variables
        if isinstance(v.sort, GrammarSort)
        and not ((entry := scope.lookup(v.name)) and _ranges_over(entry, v.sort))
    ]


def unused_name(sort: Sort, scope: Scope, used: Collection[str]) -> str:
    return next(name for name in _names(sort, scope) if name not in used)


def _ranges_over(entry: NameInfo, sort: Sort) -> bool:
    kind = Kind.PARAMETER if isinstance(sort, ConstantSet | Integers) else Kind.VARIABLE
    return entry.kind is kind and entry.sort.name == sort.name


def _declared_for(sort: Sort, scope: Scope) -> list[NameInfo]:
    """Gives the variables that are declared over the sort, or else over one that it lies in."""
    wider: Iterable[Sort] = [INT] if sort is NAT else []
    if isinstance(sort, GrammarSort):
        including = (other for other in scope.declared_sorts.values() if is_subsort(sort, other))
        wider = chain(sorted(sort.parts, key=lambda part: part.name), including)
    options = ([e for e in scope.names.values() if _ranges_over(e, each)] for each in chain([sort], wider))
    return next(filter(None, options), [])


def _names(sort: Sort, scope: Scope) -> Iterator[str]:
    stems = [entry.name for entry in _declared_for(sort, scope)]
    yield from stems
    if stems:
        primed = stems[0].endswith("'")
        for suffix in ("'" * n if primed else str(n) for n in range(1, _MOST_DECORATIONS)):
            if scope.lookup(stems[0] + suffix) is scope.lookup(stems[0]):
                yield stems[0] + suffix
    # A declared `n` claims `n1`, `n2` and so on, so names that the file does not know vary in their letters.
    for stem in _new_stems(_FALLBACKS.get(TERM if isinstance(sort, GrammarSort) else sort, _FOR_OTHER_SETS)):
        if scope.lookup(stem) is None:
            numbered = (stem, *(f"{stem}{n}" for n in range(1, _MOST_DECORATIONS)))
            yield from (name for name in numbered if not scope.lookup(name) and name not in scope.tokens)


def _new_stems(letters: str) -> Iterator[str]:
    return (letter * length for length in count(1) for letter in letters)
