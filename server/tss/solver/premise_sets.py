"""What can be proved about a set of premises. For `{ x --j--> y for j where i <= j, j < k }`:

| Question | Function | Answer |
|---|---|---|
| When does it have a member? | `inhabitation_guard` | when `i < k` |
| Does it have infinitely many? | `endless_parameters` | no, since `k` bounds `j` |
| Which are they, if `i` is 1 and `k` is 3? | `values_of` | those for 1 and 2 |

Each function may fail to find an answer, but one that it gives is certain.
"""

from collections.abc import Collection, Sequence
from itertools import islice, permutations, product
from math import prod
from typing import TypeAlias

from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import (
    Condition,
    Definition,
    Equation,
    Linear,
    Negatable,
    arithmetic_in,
    has_calls,
    is_abstract,
    substitute_all,
)
from tss.core.rules import Premise
from tss.core.signature import all_members, any_of_empty_sort
from tss.core.sorts import is_numeric
from tss.core.substitution import Substitution, substitute
from tss.core.terms import Term, Var, numeral, variables_of
from tss.solver import arithmetic
from tss.solver.elimination import eliminate
from tss.solver.solve import entails, solve

Guard: TypeAlias = list[Negatable]
"""A conjunction of conditions. The empty one always holds."""

_MAX_MEMBERS = 500
_MAX_ORDERS = 24
"""Bound parameters are eliminated in this many of their orders."""
_MAX_ADDED_BOUNDS = 40
_STEPS_PER_SET = 8_000


def instantiation(premise: Premise, values: Substitution) -> dict[Var, Term]:
    """Extends values for the bound parameters to the variables that they subscript."""
    subscripted = {
        v: v.with_subscript(values[v.subscript])
        for v in premise.variables
        if isinstance(v.subscript, Var) and v.subscript in values
    }
    return {**values, **subscripted}


def inhabitation_guard(premise: Premise, context: Sequence[Condition]) -> Guard | None:
    """Finds conditions on the rule's parameters under which the set has a member, or else gives None."""
    if premise.constrains_subscripted:
        return None
    orders = islice(permutations(premise.bound), _MAX_ORDERS)
    guards = [guard for order in orders if (guard := _guard(order, premise.conditions, context)) is not None]
    best = min(guards, key=len, default=None)
    if best != [] and _has_a_solution(premise):
        return []
    return best


def is_inhabited(premise: Premise, context: Sequence[Condition]) -> bool:
    """This is true only if the set has a member wherever the context holds."""
    return inhabitation_guard(premise, context) == []


def _has_a_solution(premise: Premise) -> bool:
    """Tells whether the set is given by arithmetic on its own parameters alone, which can be met."""
    constraints = arithmetic_in(premise.conditions)
    return (
        len(constraints) == len(premise.conditions)
        and set(variables_of(constraints)) <= set(premise.bound)
        and not any_of_empty_sort(premise.bound)
        and arithmetic.model(constraints) is not None
    )


def _guard(order: Sequence[Var], given: Sequence[Condition], context: Sequence[Condition]) -> Guard | None:
    """Eliminates the parameters in this order, and keeps what the context does not already say."""
    conditions = given
    for parameter in order:
        eliminated = eliminate(parameter, conditions, context)
        # Each parameter can square the number of bounds.
        if eliminated is None or len(eliminated) > _MAX_ADDED_BOUNDS + len(given):
            return None
        conditions = eliminated
    guard: Guard = []
    for condition in conditions:
        if not isinstance(condition, Negatable):
            return None
        if not entails(context, condition):
            guard.append(condition)
    return guard


def endless_parameters(premise: Premise, fixed: Collection[Var] = ()) -> list[Var]:
    """Gives the bound parameters that take infinitely many values with `fixed` held, if the set has any."""
    if premise.constrains_subscripted:
        return []
    constraints = arithmetic_in(premise.conditions)
    held = {*fixed, *(v for v in premise.variables if v not in premise.bound)}
    for c in premise.conditions:
        # A disequation between plain terms that holds for one member fails for at most one more.
        harmless = isinstance(c, Equation) and not c.positive and c.left.plain and c.right.plain
        if has_calls(c) or (isinstance(c, Equation) and not harmless):
            held.update(c.variables)
    return [
        j
        for j in premise.bound
        if j not in held
        and j.is_parameter
        and not j.sort.is_finite
        and arithmetic.ray(constraints, held, j) is not None
    ]


def possible_members(premise: Premise, fixed: Substitution) -> list[tuple[Term, ...]] | None:
    """Lists a few values of the bound parameters that include those of every member, or else gives None."""
    if any(isinstance(condition, Definition) for condition in premise.conditions):
        return None
    conditions = substitute_all(premise.conditions, fixed)
    own = [c for c in conditions if set(c.variables) <= set(premise.bound) and not is_abstract(c)]
    return values_of(premise.bound, own)


def values_of(bound: Sequence[Var], conditions: Sequence[Condition]) -> list[tuple[Term, ...]] | None:
    """Lists the values that meet the conditions. Gives None if they are many, or depend on anything else."""
    if any_of_empty_sort(bound):
        return []
    if not set(variables_of(conditions)) <= set(bound) or any(map(is_abstract, conditions)):
        return None
    try:
        return _enumerated(bound, conditions, Budget(_STEPS_PER_SET))
    except OutOfSteps:
        return None


def _enumerated(
    bound: Sequence[Var], conditions: Sequence[Condition], budget: Budget
) -> list[tuple[Term, ...]] | None:
    found: dict[tuple[Term, ...], None] = {}
    for binding, rest in solve((), conditions):
        row = [binding.get(j, j) for j in bound]
        # The value of a call follows from its arguments, so it is not tried value by value.
        results = variables_of(c.result for c in rest if isinstance(c, Definition))
        free = [v for v in variables_of(row) if v.is_parameter or v not in results]
        numbers = [v for v in free if is_numeric(v.sort)]
        others = [v for v in free if not is_numeric(v.sort)]
        constraints = arithmetic_in(rest)
        if not all(v.sort.is_finite for v in others):
            return None
        if not set(numbers) <= set(arithmetic.bounded(constraints, ())):
            return None
        points = arithmetic.solutions(constraints, numbers, _MAX_MEMBERS, budget)
        if points is None or len(points) * prod(v.sort.size for v in others) > _MAX_MEMBERS:
            return None
        for point, choice in product(points, product(*(all_members(v.sort) for v in others))):
            budget.spend()
            values = dict(zip((*numbers, *others), (*map(numeral, point), *choice), strict=True))
            for more, left in solve((), substitute_all(rest, values)):
                member = tuple(substitute(substitute(term, values), more) for term in row)
                if not all(isinstance(c, Linear) for c in left) or variables_of(member):
                    return None
                if arithmetic.model(arithmetic_in(left)) is not None:
                    found[member] = None
    return list(found)
