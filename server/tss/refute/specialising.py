"""Specialises an answer for `families`, until no call is left and what is to rise is a parameter.

Example. In `n --> m where n = m * k`, choosing `k = 0` leaves `0 --> m` with no condition. In `c --> P`, for
a sort of processes, choosing `P = a.0` leaves a parameter that can rise.

Why it is sound. Each result is the answer under a substitution, with its conditions solved or made
stronger, so it is an answer.
"""

from collections.abc import Iterator, Sequence
from itertools import count, product

from tss.core.binders import Binder
from tss.core.budget import Budget
from tss.core.conditions import Condition, Definition, Equation, has_calls
from tss.core.functions import DefinedFunction, FreeNames, Substitute
from tss.core.members import smallest_members
from tss.core.names import uses_of_names
from tss.core.properties import Property, origin_variables
from tss.core.signature import nth_member
from tss.core.sorts import GrammarSort
from tss.core.substitution import substitute
from tss.core.terms import Term, Var, variables_of
from tss.engine.derive import concluded
from tss.evidence.answers import Answer, Reused
from tss.refute.spines import endless_members
from tss.solver.narrowing import certainly_by_equations
from tss.solver.nominal import up_to_renaming
from tss.solver.solve import solve

_SMALL_VALUES = 3
_MOST_CHOICES = 6
"""So many variables, one after another, may be given values to get rid of the calls."""
_STEPS_PER_CHOICE = 2
_WAYS_TO_CHOOSE = ((0, 0), (0, 1), (1, 1), (-1, 0), (1, 0), (2, 3))
"""Each is the number of the first member to take, and a step. The number -1 asks for a bound name."""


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
    rising = _may_rise(answer, prop)
    if not choices or not rising:
        return
    first = next((c for c in calls if set(results).isdisjoint(c.call.variables)), calls[0])
    for further in _by_base_cases(answer, first, budget):
        yield from _without_calls(further, prop, budget, choices - 1)
    inputs = first.call.variables
    # A name needs no value: once the other arguments have one, it is only compared.
    inputs = tuple(v for v in inputs if not (v.is_parameter and _is_on_names(first))) or inputs
    can_rise_elsewhere = any(v not in results and v not in inputs for v in rising)
    kept_open = [v for v in inputs if v in rising][:1]
    # What may rise is tried last, and first with values in which something still can.
    for variable in [v for v in inputs if v not in kept_open][:1] + kept_open:
        values = _values_for(variable, is_rising=variable in rising and not can_rise_elsewhere)
        using_a_name = _with_a_bound_name(variable, calls)
        for term in (*values, *using_a_name) if can_rise_elsewhere else (*using_a_name, *values):
            for further in _with_value(answer, variable, term, budget):
                yield from _without_calls(further, prop, budget, choices - 1)


def evaluated(answer: Answer, budget: Budget) -> Iterator[Answer]:
    """Gives instances without calls, for a caller that needs nothing left open. No choice is taken back."""
    if not any(map(has_calls, answer.conditions)):
        yield answer
        return
    reused = Reused.of(answer)
    shared = shared_parts(reused.conditions)
    solutions = [] if shared is None else solve((), (*reused.conditions, *shared))
    for solution, (first, step) in product(solutions[:1], _WAYS_TO_CHOOSE):
        found = concluded(reused, *solution, children=())
        for number in count(first, step):
            if found is None or not any(map(has_calls, found.conditions)):
                break
            found = _with_one_more_value(found, number, budget)
        if found:
            yield found


def shared_parts(conditions: Sequence[Condition]) -> list[Equation] | None:
    """Gives what two openings of one abstraction must have in common, or None if there is no solution."""
    solutions = solve((), (*conditions, *up_to_renaming(conditions)))
    if len(solutions) != 1:
        return [] if solutions else None
    binding = solutions[0].binding
    return [Equation(v, binding[v]) for v in variables_of(conditions) if v in binding]


def _with_one_more_value(answer: Answer, number: int, budget: Budget) -> Answer | None:
    calls = [c for c in answer.conditions if isinstance(c, Definition)]
    results = variables_of(c.result for c in calls)
    variables = variables_of(c.call for c in calls)
    # Names go last: with the rest closed they are only compared, and so may stay open.
    for variable in sorted(variables, key=lambda v: (v in results, v.is_parameter)):
        preferred = _with_a_bound_name(variable, calls) if number < 0 else [nth_member(variable.sort, number)]
        values = [*preferred, *smallest_members(variable.sort, _SMALL_VALUES)]
        # If no value will do, other calls have a say in this variable, and theirs come first.
        for value in values:
            for further in _with_value(answer, variable, value, budget):
                return further
    return None


def _is_on_names(definition: Definition) -> bool:
    return isinstance(definition.call.symbol, Binder | Substitute | FreeNames)


def _by_base_cases(answer: Answer, definition: Definition, budget: Budget) -> Iterator[Answer]:
    """Lets the call go by each equation that leaves fewer calls."""
    function = definition.call.symbol
    if not isinstance(function, DefinedFunction) or any(function.opened_names):
        return
    reused = Reused.of(answer)
    own = definition.substitute(reused.names)
    others = [condition for condition in reused.conditions if condition != own]
    for binding, conditions in certainly_by_equations(own, others):
        budget.spend(_STEPS_PER_CHOICE)
        has_fewer = sum(map(has_calls, conditions)) < sum(map(has_calls, answer.conditions))
        if has_fewer and (further := concluded(reused, binding, conditions, children=())):
            yield further


def _with_a_bound_name(variable: Var, calls: Sequence[Definition]) -> list[Term]:
    """Gives values that use a name which is bound round the variable, as no smallest member does."""
    binders = (c.call for c in calls if isinstance(c.call.symbol, Binder))
    names = [name for call in binders for name, scope in uses_of_names(call) if variable in scope.variables]
    if not names or not isinstance(variable.sort, GrammarSort):
        return []
    spines = (term for term in endless_members(variable.sort) if term.plain)
    return [
        substitute(t, {t.variables[0]: name})
        for t in spines
        for name in names
        if t.variables[0].sort is name.sort
    ]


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
