"""Uniformity: no two sources, and no two targets of premises with one source, differ only in names."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from tss.core.budget import OutOfSteps
from tss.core.cancellation import checkpoint
from tss.core.conditions import Condition, Equation, substitute_all
from tss.core.properties import Property
from tss.core.rules import Rule, per_rule
from tss.core.substitution import apply, renaming
from tss.core.symbols import Placeholder, Symbol
from tss.core.terms import App, Term, Var, tuple_of, variables_of
from tss.core.traversal import subterms
from tss.rule_format.dyadic import dyadic_source, dyadic_target
from tss.rule_format.system import System, transition_premises
from tss.rule_format.violations import NonUniform, Occurrence
from tss.solver.index import Index
from tss.solver.solve import solve

_VARIABLE = App(Placeholder("variable"))
_NOTHING = tuple_of(())
_MAX_COINCIDENCES = 5_000


class _Spelling(NamedTuple):
    """Two clash if, in some instances, `kept` is the same and `named` differs by a renaming that
    spares it.
    """

    kept: App
    named: App
    conditions: tuple[Condition, ...]


class _Form(NamedTuple):
    skeleton: App
    kept: tuple[Var, ...]
    named: tuple[Var, ...]
    conditions: tuple[Condition, ...]


def non_uniform_sources(system: System, symbol: Symbol) -> Iterator[NonUniform]:
    return _clashes(_source_spelling(rule, system.prop) for rule in system.rules.of(symbol))


def non_uniform_targets(system: System, symbol: Symbol) -> Iterator[NonUniform]:
    return _clashes(each for rule in system.rules.of(symbol) for each in _target_spellings(rule, system.prop))


@per_rule
def _source_spelling(rule: Rule, prop: Property) -> tuple[_Spelling, Occurrence]:
    source = dyadic_source(rule.conclusion, prop)
    return _Spelling(_NOTHING, source, _on_parameters(rule.conditions)), Occurrence(rule, None)


@per_rule
def _target_spellings(rule: Rule, prop: Property) -> tuple[tuple[_Spelling, Occurrence], ...]:
    found = []
    for place, premise in transition_premises(rule):
        if premise.formula.symbol == rule.conclusion.symbol:
            sides = (dyadic_source(premise.formula, prop), dyadic_target(premise.formula, prop))
            spelling = _Spelling(*sides, _on_parameters(rule.conditions + premise.conditions))
            found.append((spelling, Occurrence(rule, place)))
    return tuple(found)


def _on_parameters(conditions: tuple[Condition, ...]) -> tuple[Condition, ...]:
    return tuple([c for c in conditions if all(v.is_parameter for v in c.variables)])


def _clashes(spellings: Iterable[tuple[_Spelling, Occurrence]]) -> Iterator[NonUniform]:
    """Blames the spelling with a subscript, or else the rarer one, or else the later one."""
    places: dict[_Spelling, list[Occurrence]] = {}
    uses: dict[tuple[App, App], int] = {}
    for spelling, occurrence in spellings:
        places.setdefault(spelling, []).append(occurrence)
        uses[spelling[:2]] = uses.get(spelling[:2], 0) + 1
    ranked = sorted(places, key=lambda s: (any(v.subscript for v in s.named.variables), -uses[s[:2]]))
    forms = [_form(places[spelling][0].rule, spelling) for spelling in ranked]
    index = Index((form.skeleton, rank) for rank, form in enumerate(forms))
    for rank, form in enumerate(forms):
        checkpoint()
        for other in index.candidates(form.skeleton) if form.named else ():
            if other > rank:
                break
            if differing := _clash(form, forms[other]):
                for occurrence in places[ranked[rank]]:
                    preferred = occurrence if other == rank else places[ranked[other]][0]
                    yield NonUniform(*occurrence, preferred, differing)
                break


@per_rule
def _form(rule: Rule, spelling: _Spelling) -> _Form:
    def occurrences(term: Term) -> tuple[Var, ...]:
        return tuple([t for t in subterms(term) if isinstance(t, Var) and not t.is_parameter])

    both = tuple_of(spelling[:2])
    skeleton = apply(both, {v: _VARIABLE for v in both.variables if not v.is_parameter})
    return _Form(skeleton, occurrences(spelling.kept), occurrences(spelling.named), spelling.conditions)


def _clash(first: _Form, second: _Form) -> tuple[tuple[Var, Var], ...]:
    """Parameters never stand for variables, so instances with one skeleton list their variables in step."""
    if len(first.named) != len(second.named) or len(first.kept) != len(second.kept):
        return ()
    mine, theirs = [*first.kept, *first.named], [*second.kept, *second.named]
    subscripts = [v.subscript for v in theirs if isinstance(v.subscript, Var)]
    if mine == theirs and not subscripts:
        return ()
    apart = renaming(
        dict.fromkeys((*second.skeleton.variables, *variables_of(second.conditions), *subscripts))
    )
    theirs = [v.with_subscript(apart[v.subscript]) if isinstance(v.subscript, Var) else v for v in theirs]
    conditions = first.conditions + substitute_all(second.conditions, apart)
    skeletons = (first.skeleton, apply(second.skeleton, apart))

    def is_possible(assumed: tuple[Condition, ...]) -> bool:
        return bool(solve([skeletons], conditions + assumed))

    for same, assumed in _coincidences(list(dict.fromkeys(mine + theirs)), is_possible):
        left, right = [same.get(v, v) for v in mine], [same.get(v, v) for v in theirs]
        if _is_proper_renaming(left, right, len(first.kept)) and is_possible(assumed):
            pairs = zip(first.kept + first.named, second.kept + second.named, left, right, strict=True)
            return tuple(dict.fromkeys((a, b) for a, b, x, y in pairs if x is not y))
    return ()


def _coincidences(
    variables: list[Var], is_possible: Callable[[tuple[Condition, ...]], bool]
) -> list[tuple[dict[Var, Var], tuple[Condition, ...]]]:
    """Each way in which subscripted variables can be the same variable, and what that needs."""
    ways: list[tuple[dict[Var, Var], tuple[Condition, ...]]] = [({}, ())]
    for variable in variables:
        if variable.subscript is None:
            continue
        longer = []
        for same, assumed in ways:
            earlier = {
                other: Equation(other.subscript, variable.subscript)
                for other in same.values()
                if other.name == variable.name and other.subscript
            }
            longer.append((same | {variable: variable}, (*assumed, *(e.negated() for e in earlier.values()))))
            longer += [(same | {variable: other}, (*assumed, equal)) for other, equal in earlier.items()]
        ways = [way for way in longer if is_possible(way[1])]
        if len(ways) > _MAX_COINCIDENCES:
            raise OutOfSteps
    return ways


def _is_proper_renaming(left: list[Var], right: list[Var], kept: int) -> bool:
    pairs = set(zip(left, right, strict=True))
    return left != right and left[:kept] == right[:kept] and len(pairs) == len(set(left)) == len(set(right))
