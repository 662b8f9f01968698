"""What can be proved about a set of premises: that it has members, infinitely many, or a given one."""

from collections.abc import Collection, Sequence
from itertools import islice, permutations, product
from math import prod

from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import (
    Condition,
    Definition,
    Equation,
    Linear,
    Test,
    arithmetic_in,
    is_abstract,
    substitute_all,
)
from tss.core.rules import Premise
from tss.core.signature import any_of_empty_sort, is_of_sort, named_members
from tss.core.sorts import NAT
from tss.core.substitution import Substitution, substitute
from tss.core.terms import Term, Var, numeral, variables_of
from tss.solver import arithmetic
from tss.solver.solve import entails, solve

Guard = list[Linear | Equation | Test]

_MAX_MEMBERS = 500
_MAX_ORDERS = 24
_MAX_BOUNDS = 40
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
    """Conditions on the rule's parameters under which the set certainly has a member, if any are known."""
    if premise.constrains_subscripted:
        return None
    orders = islice(permutations(premise.bound), _MAX_ORDERS)
    guards = [guard for order in orders if (guard := _guard(order, premise.conditions, context)) is not None]
    best = min(guards, key=len, default=None)
    if best != [] and _has_a_solution(premise):
        return []
    return best


def _has_a_solution(premise: Premise) -> bool:
    """For a set that is given by arithmetic on its own parameters alone."""
    constraints = arithmetic_in(premise.conditions)
    return (
        len(constraints) == len(premise.conditions)
        and set(variables_of(constraints)) <= set(premise.bound)
        and not any_of_empty_sort(premise.bound)
        and arithmetic.model(constraints) is not None
    )


def _guard(order: Sequence[Var], given: Sequence[Condition], context: Sequence[Condition]) -> Guard | None:
    conditions = given
    for parameter in order:
        eliminated = _eliminate(parameter, conditions, context)
        # Each parameter can square the number of bounds.
        if eliminated is None or len(eliminated) > _MAX_BOUNDS + len(given):
            return None
        conditions = eliminated
    guard: Guard = []
    for condition in conditions:
        if not isinstance(condition, Linear | Equation | Test):
            return None
        if not entails(context, condition):
            guard.append(condition)
    return guard


def _eliminate(
    j: Var, conditions: Sequence[Condition], context: Sequence[Condition]
) -> list[Condition] | None:
    """Conditions without `j` which imply that some `j` meets the given ones."""
    about = [c for c in conditions if j in c.variables]
    rest = [c for c in conditions if j not in c.variables]
    for c in about:
        if isinstance(c, Equation) and c.positive and j in (c.left, c.right):
            value = c.right if c.left is j else c.left
            if is_of_sort(value, j.sort) and value is not j:
                return list(substitute_all(conditions, {j: value}))
        if isinstance(c, Linear) and c.sign == "=" and abs(c.coefficient(j)) == 1:
            return _eliminate_by_equation(j, c, about, rest)
    ranges = [*context, *filter(_is_bound, conditions)]
    about = [c for c in about if _is_bound(c) or not entails(ranges, c)]
    exceptions = [c for c in about if _excludes_one_value(c, j)]
    bounds = [row for c in about if isinstance(c, Linear) for row in c.inequalities()]
    if any(c not in exceptions and not _is_bound(c) for c in about):
        return None
    if j.sort is NAT:
        return rest + _dark_shadow(j, bounds, len(exceptions))
    if len(exceptions) < j.sort.size:
        return rest
    options = [substitute_all(about, {j: value}) for value in named_members(j.sort)]
    return next((rest + list(option) for option in options if solve((), (*context, *option))), None)


def _is_bound(condition: Condition) -> bool:
    return isinstance(condition, Linear) and condition.sign != "!="


def _excludes_one_value(condition: Condition, j: Var) -> bool:
    if isinstance(condition, Equation):
        # With j on one side only, that side differs for each of its values.
        return not condition.positive and (j in condition.left.variables) != (j in condition.right.variables)
    return isinstance(condition, Linear) and condition.sign == "!="


def _eliminate_by_equation(
    j: Var, equation: Linear, about: list[Condition], rest: list[Condition]
) -> list[Condition] | None:
    linear = arithmetic_in(about)
    if len(linear) < len(about):
        return None
    unit = equation.coefficient(j)
    return rest + [_sum(c, 1, equation, -unit * c.coefficient(j)) for c in (*linear, _natural(j))]


def _dark_shadow(j: Var, bounds: list[Linear], spare: int) -> list[Linear]:
    """Pugh's dark shadow: each lower bound is far enough from each upper one for `spare + 1` integers."""
    shadow = []
    for lower in (_natural(j), *bounds):
        for upper in bounds:
            a, b = -lower.coefficient(j), upper.coefficient(j)
            if a > 0 and b > 0:
                gap = _sum(lower, b, upper, a)
                shadow.append(Linear(gap.terms, gap.constant + (a - 1) * (b - 1) + a * b * spare, "<="))
    return shadow


def _natural(j: Var) -> Linear:
    return Linear(((j, -1),), 0, "<=")


def _sum(first: Linear, p: int, second: Linear, q: int) -> Linear:
    terms = [*((v, p * k) for v, k in first.terms), *((v, q * k) for v, k in second.terms)]
    return Linear.of(terms, p * first.constant + q * second.constant, first.sign)


def endless_parameters(premise: Premise, fixed: Collection[Var] = ()) -> list[Var]:
    """Bound parameters that take infinitely many values, with `fixed` ones held, unless the set is empty."""
    if premise.constrains_subscripted:
        return []
    constraints = arithmetic_in(premise.conditions)
    held = {*fixed, *(v for v in premise.variables if v not in premise.bound)}
    for c in premise.conditions:
        # A disequation between plain terms that holds for one member fails for at most one more.
        harmless = isinstance(c, Equation) and not c.positive and c.left.plain and c.right.plain
        if is_abstract(c) or (isinstance(c, Equation) and not harmless):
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
    """A few values of the bound parameters, among which are those of every member, if there are such."""
    if any(isinstance(condition, Definition) for condition in premise.conditions):
        return None
    conditions = substitute_all(premise.conditions, fixed)
    own = [c for c in conditions if set(c.variables) <= set(premise.bound) and not is_abstract(c)]
    return values_of(premise.bound, own)


def values_of(bound: Sequence[Var], conditions: Sequence[Condition]) -> list[tuple[Term, ...]] | None:
    """All values of the bound parameters, if the conditions speak of nothing else and leave only a few."""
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
        numbers = [v for v in variables_of(row) if v.sort is NAT]
        others = [v for v in variables_of(row) if v.is_parameter and v.sort is not NAT]
        constraints = arithmetic_in(rest)
        if not all(v.sort.is_finite for v in others):
            return None
        if not set(numbers) <= set(arithmetic.bounded(constraints, ())):
            return None
        points = arithmetic.solutions(constraints, numbers, _MAX_MEMBERS, budget)
        if points is None or len(points) * prod(v.sort.size for v in others) > _MAX_MEMBERS:
            return None
        for point, choice in product(points, product(*(named_members(v.sort) for v in others))):
            budget.spend()
            values = dict(zip((*numbers, *others), (*map(numeral, point), *choice), strict=True))
            if solve((), substitute_all(rest, values)):
                found[tuple(substitute(term, values) for term in row)] = None
    return list(found)
