"""Specialises an answer for `families`, until no call is left and what is to rise is a parameter.

Example. In `n --> m where n = m * k`, choosing `k = 0` leaves `0 --> m` with no condition. In `c --> P`, for
a sort of processes, choosing `P = a.0` leaves a parameter that can rise.

Why it is sound. Each result is the answer under a substitution, with its conditions solved or made
stronger, so it is an answer.
"""

from collections.abc import Iterator

from tss.core.budget import Budget
from tss.core.conditions import Definition, has_calls
from tss.core.functions import DefinedFunction
from tss.core.members import smallest_members
from tss.core.properties import Property, origin_variables
from tss.core.sorts import GrammarSort
from tss.core.terms import Term, Var, variables_of
from tss.engine.derive import concluded
from tss.evidence.answers import Answer, Reused
from tss.refute.spines import endless_members
from tss.solver.narrowing import certainly_by_equations
from tss.solver.solve import solve

_SMALL_VALUES = 3
_MOST_CHOICES = 6
"""So many variables, one after another, may be given values to get rid of the calls."""
_STEPS_PER_CHOICE = 2


def specialisations(answer: Answer, prop: Property, budget: Budget) -> Iterator[Answer]:
    """Gives answers without calls. If this one has none, it comes first."""
    for plain in _without_calls(answer, prop, budget, _MOST_CHOICES):
        yield plain
        for variable in _may_rise(plain, prop):
            if isinstance(variable.sort, GrammarSort):
                for term in endless_members(variable.sort):
                    yield from _with_value(plain, variable, term, budget)


def _may_rise(answer: Answer, prop: Property) -> list[Var]:
    origin = origin_variables(answer.formula, prop)
    destination = variables_of(answer.formula.args[part] for part in prop.destination)
    return [v for v in destination if v not in origin and not v.sort.is_finite]


def _without_calls(answer: Answer, prop: Property, budget: Budget, choices: int) -> Iterator[Answer]:
    calls = [c for c in answer.conditions if isinstance(c, Definition)]
    if not calls:
        yield answer
        return
    results = variables_of(c.result for c in calls)
    # Calls that are worked out leave linear arithmetic or terms, so some variable must be left to rise.
    if not choices or not _may_rise(answer, prop):
        return
    first = next((c for c in calls if set(results).isdisjoint(c.call.variables)), calls[0])
    for further in _by_base_cases(answer, first, budget):
        yield from _without_calls(further, prop, budget, choices - 1)
    inputs = first.call.variables
    rising = _may_rise(answer, prop)
    kept_open = [v for v in inputs if v in rising][:1]
    # What may rise is tried last, and first with values in which something still can.
    for variable in [v for v in inputs if v not in kept_open][:1] + kept_open:
        for term in _values_for(variable, is_rising=variable in rising):
            for further in _with_value(answer, variable, term, budget):
                yield from _without_calls(further, prop, budget, choices - 1)


def _by_base_cases(answer: Answer, definition: Definition, budget: Budget) -> Iterator[Answer]:
    """Lets the call go by each equation that leaves fewer calls."""
    if not isinstance(definition.call.symbol, DefinedFunction):
        return
    reused = Reused.of(answer)
    own = definition.substitute(reused.names)
    others = [condition for condition in reused.conditions if condition != own]
    for binding, conditions in certainly_by_equations(own, others):
        budget.spend(_STEPS_PER_CHOICE)
        has_fewer = sum(map(has_calls, conditions)) < sum(map(has_calls, answer.conditions))
        if has_fewer and (further := concluded(reused, binding, conditions, children=())):
            yield further


def _values_for(variable: Var, *, is_rising: bool) -> list[Term]:
    small: list[Term] = list(smallest_members(variable.sort, _SMALL_VALUES))
    if variable.is_parameter:
        return small
    endless = [term for term in endless_members(variable.sort) if term.plain]
    return endless + small if is_rising else small + endless


def _with_value(answer: Answer, variable: Var, term: Term, budget: Budget) -> Iterator[Answer]:
    budget.spend(_STEPS_PER_CHOICE)
    reused = Reused.of(answer)
    for binding, conditions in solve([(reused.names[variable], term)], reused.conditions):
        if further := concluded(reused, binding, conditions, children=()):
            yield further
