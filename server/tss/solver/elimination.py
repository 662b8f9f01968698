"""Eliminates a parameter from conditions: finds conditions without it under which it has a value.

    some j has  i <= j, j < k, j != 5        if        i + 1 < k

The result implies that there is a value, and may ask for more than is needed. Here two numbers lie between
the bounds, and `j != 5` can rule out only one of them.
"""

from collections.abc import Sequence

from tss.core.conditions import Condition, Equation, Linear, arithmetic_in, substitute_all
from tss.core.signature import is_of_sort, named_members
from tss.core.sorts import NAT, is_numeric
from tss.core.terms import Var
from tss.solver.solve import entails, solve


def eliminate(
    j: Var, conditions: Sequence[Condition], context: Sequence[Condition]
) -> list[Condition] | None:
    """Gives conditions without `j` that, in the context, imply that some `j` meets these; or else None."""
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
    if is_numeric(j.sort):
        return rest + _dark_shadow(j, bounds, spare=len(exceptions))
    if len(exceptions) < j.sort.size:
        return rest
    # The exceptions might rule out every member, so one is chosen that they may spare.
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
    """Puts the value that the equation gives `j` into the other conditions, and keeps it in its sort."""
    linear = arithmetic_in(about)
    if len(linear) < len(about):
        return None
    unit = equation.coefficient(j)
    return rest + [
        _weighted_sum(c, 1, equation, -unit * c.coefficient(j)) for c in (*linear, *_at_least_zero(j))
    ]


def _dark_shadow(j: Var, bounds: list[Linear], spare: int) -> list[Linear]:
    """Pugh's dark shadow: each lower bound is far enough from each upper one for `spare + 1` integers."""
    shadow = []
    for lower in (*_at_least_zero(j), *bounds):
        for upper in bounds:
            a, b = -lower.coefficient(j), upper.coefficient(j)
            if a > 0 and b > 0:
                gap = _weighted_sum(lower, b, upper, a)
                shadow.append(Linear(gap.terms, gap.constant + (a - 1) * (b - 1) + a * b * spare, "<="))
    return shadow


def _at_least_zero(j: Var) -> list[Linear]:
    return [Linear(((j, -1),), 0, "<=")] if j.sort is NAT else []


def _weighted_sum(first: Linear, p: int, second: Linear, q: int) -> Linear:
    """Gives `p * first + q * second`, compared with 0 as the first is."""
    terms = [*((v, p * k) for v, k in first.terms), *((v, q * k) for v, k in second.terms)]
    return Linear.of(terms, p * first.constant + q * second.constant, first.sign)
