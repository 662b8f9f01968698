"""Splits a call of a defined function into its equations, where its arguments do not say which one applies.

    h = co(α)        gives        α := a, h := ~a        or        α := ~a, h := a

A call that has a value gets it from one of the equations, whose pattern then matches and whose conditions
hold. Conversely that equation gives the value, unless an earlier one applies or a condition never ends. Where
a disequation cannot rule that out, the call stays among the conditions. So the cases together have exactly
the solutions of the whole.
"""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from tss.core.budget import OutOfSteps
from tss.core.conditions import Computed, Condition, Definition, Denial, Equation, substitute_all
from tss.core.functions import DefinedFunction, calls_in
from tss.core.signature import any_of_empty_sort
from tss.core.substitution import apply, renaming, substitute
from tss.core.terms import App, Term, tuple_of, variables_of
from tss.solver.solve import Solution, compose, solve
from tss.solver.unify import unify

_MOST_CASES = 64
_MOST_CALLS_SPLIT = 12


def narrowed(conditions: Sequence[Condition]) -> list[Solution]:
    """Solves the conditions, and splits calls that are not recursive for as long as cases stay few."""
    cases = [(solution, frozenset[Condition]()) for solution in solve((), conditions)]
    for _ in range(_MOST_CALLS_SPLIT):
        try:
            further = [each for case in cases for each in _split_once(*case)]
        except OutOfSteps:
            break
        if further == cases or len(further) > _MOST_CASES + len(conditions):
            break
        cases = further
    return [solution for solution, _ in cases]


def _split_once(
    solution: Solution, done: frozenset[Condition]
) -> Iterator[tuple[Solution, frozenset[Condition]]]:
    """`done` has the calls that were split before, and stayed."""
    definition = next((c for c in solution.conditions if _can_be_split(c) and c not in done), None)
    if not isinstance(definition, Definition):
        yield solution, done
        return
    others = [c for c in solution.conditions if c is not definition]
    for binding, left in by_equations(definition, others):
        yield (
            Solution(compose(solution.binding, binding), left),
            frozenset(substitute_all({*done, definition}, binding)),
        )


def _can_be_split(condition: Condition) -> bool:
    function = condition.call.symbol if isinstance(condition, Definition) and condition.is_exact else None
    return (
        isinstance(function, DefinedFunction) and not function.is_recursive and not any(function.opened_names)
    )


def by_equations(definition: Definition, others: Sequence[Condition]) -> Iterator[Solution]:
    """Gives the solutions of a call and some other conditions, equation by equation."""
    earlier: list[Term] = []
    excluded: list[Condition] = []
    args = tuple_of(definition.call.args)
    for pattern, conditions, gives_it in _equations(definition):
        required = [*others, *excluded, *conditions, gives_it]
        if _has_an_or(conditions) or any(unify([(other, args), (pattern, args)]) for other in earlier):
            required.append(definition)
        if not any_of_empty_sort(variables_of(conditions)):
            yield from solve([(pattern, args)], required)
        if pattern.closed and not conditions:
            excluded.append(Equation(args, pattern, positive=False))
        else:
            earlier.append(pattern)


def certainly_by_equations(definition: Definition, others: Sequence[Condition]) -> Iterator[Solution]:
    """Gives some of those solutions, in which the call is gone: each earlier equation is denied instead.

    A condition that may never end cannot be relied on to fail, so it is left out of the denial.
    """
    earlier: list[tuple[App, list[Computed]]] = []
    args = tuple_of(definition.call.args)
    for pattern, conditions, gives_it in _equations(definition):
        denials = [
            Denial(None, (Equation(other, args), *tests), local=variables_of((other, *tests)))
            for other, tests in earlier
            if unify([(other, args), (pattern, args)])
        ]
        may_be_held_up = _has_an_or(conditions) and any(map(_may_not_end, conditions))
        if not may_be_held_up and not any_of_empty_sort(variables_of(conditions)):
            yield from solve([(pattern, args)], [*others, *denials, *conditions, gives_it])
        tests = list(takewhile(lambda c: not _may_not_end(c), conditions))
        earlier.append((pattern, tests))


def _equations(definition: Definition) -> Iterator[tuple[App, list[Computed], Computed]]:
    """Gives each one's patterns and conditions in new variables, and that its right side is the result."""
    function = definition.call.symbol
    assert isinstance(function, DefinedFunction)
    assert not any(function.opened_names), "a pattern that opens a binder is a call, and cannot be unified"
    for patterns, result, conditions in function.equations:
        names = renaming(variables_of((*patterns, result, *conditions)))
        if not any_of_empty_sort(variables_of(patterns)):
            gives_it = Computed((Equation(definition.result, substitute(result, names)),))
            yield apply(tuple_of(patterns), names), [c.substitute(names) for c in conditions], gives_it


def _has_an_or(conditions: Sequence[Computed]) -> bool:
    return any(len(condition.alternatives) > 1 for condition in conditions)


def _may_not_end(condition: Computed) -> bool:
    calls = (call for each in condition.alternatives for term in each.terms for call in calls_in(term))
    return any(isinstance(call.symbol, DefinedFunction) for call in calls)
