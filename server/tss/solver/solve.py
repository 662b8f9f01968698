"""Solves equations together with side conditions.

The solutions have exactly the instances that the problem has. One that is returned may still have none:
it is dropped only when that is certain, whatever the abstract functions and tests mean.
"""

from collections.abc import Iterable, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from tss.core.budget import charge_symbols
from tss.core.cancellation import checkpoint
from tss.core.conditions import Condition, Definition, Equation, Linear, Test, arithmetic_in
from tss.core.signature import named_members
from tss.core.sorts import NAT
from tss.core.substitution import substitute
from tss.core.terms import Term, numeral, variables_of
from tss.solver import arithmetic
from tss.solver.unify import Binding, Pair, unify

_FINITE_CHOICES = 512


class Solution(NamedTuple):
    binding: Binding
    conditions: tuple[Condition, ...]
    """What is left: no equation is among them."""


def solve(pairs: Iterable[Pair], conditions: Sequence[Condition] = ()) -> list[Solution]:
    checkpoint()
    solutions = []
    for binding, required in unify(pairs):
        if not conditions and not required:
            solutions.append(Solution(binding, ()))
            continue
        simplified = _simplify([c.substitute(binding) if binding else c for c in (*conditions, *required)])
        if simplified is None:
            continue
        equations, rest = simplified
        if equations:
            for inner, left in solve(equations, rest):
                solutions.append(Solution(compose(binding, inner), left))
        elif _may_hold(rest):
            solutions.append(Solution(binding, rest))
    return solutions


def compose(first: Binding, second: Binding) -> Binding:
    return second | {variable: substitute(term, second) for variable, term in first.items()}


def entails(conditions: Sequence[Condition], goal: Condition) -> bool:
    """True only if the goal certainly holds wherever the conditions do."""
    if goal in conditions:
        return True
    return isinstance(goal, Linear | Equation | Test) and not solve((), (*conditions, goal.negated()))


def _simplify(conditions: list[Condition]) -> tuple[list[Pair], tuple[Condition, ...]] | None:
    """Splits off what unification can take over and drops what is true; None on a contradiction."""
    equations: list[Pair] = []
    kept: dict[Condition, None] = {}
    results: dict[Term, Term] = {}
    for original in conditions:
        condition = _reduced(original) if isinstance(original, Linear | Equation) else original
        if isinstance(condition, bool):
            if not condition:
                return None
        elif isinstance(condition, Equation) and condition.positive:
            equations.append((condition.left, condition.right))
        elif isinstance(condition, Definition) and condition.call in results:
            equations.append((condition.result, results[condition.call]))
        elif isinstance(condition, Test) and condition.negated() in kept:
            return None
        else:
            if isinstance(condition, Definition):
                results[condition.call] = condition.result
            kept[condition] = None
    return equations, tuple(kept)


def _reduced(condition: Linear | Equation) -> Condition | bool:
    if isinstance(condition, Linear):
        return _reduced_arithmetic(condition)
    left, right = condition.left, condition.right
    if left is right:
        return condition.positive
    if condition.positive or not (left.plain and right.plain):
        return condition
    unifiers = unify([(left, right)])
    if not unifiers:
        return True
    if len(unifiers[0][0]) == 1:
        ((variable, term),) = unifiers[0][0].items()
        if variable.sort is NAT:
            return Linear.of([(variable, 1), (term, -1)], 0, "!=")
        return Equation(variable, term, False)
    return condition


def _reduced_arithmetic(condition: Linear) -> Condition | bool:
    terms, constant = condition.terms, condition.constant
    if not terms:
        return condition.holds({})
    if condition.sign == "<=" and constant <= 0 and all(k < 0 for _, k in terms):
        return True
    if condition.sign == "=" and len(terms) == 1:
        value, remainder = divmod(-constant, terms[0][1])
        return not remainder and value >= 0 and Equation(terms[0][0], numeral(value))
    if condition.sign == "=" and len(terms) == 2 and not constant and terms[0][1] == -terms[1][1]:
        return Equation(terms[0][0], terms[1][0])
    return condition


def _may_hold(conditions: Sequence[Condition]) -> bool:
    constraints = arithmetic_in(conditions)
    if constraints and not arithmetic.may_hold(constraints):
        return False
    finite = [c for c in conditions if isinstance(c, Equation) and all(v.sort.is_finite for v in c.variables)]
    choices = variables_of(finite)
    if not choices or prod(v.sort.size for v in choices) > _FINITE_CHOICES:
        return True
    options = [named_members(v.sort) for v in choices]
    charge_symbols(sum(map(len, options)))
    for values in product(*options):
        charge_symbols(len(finite))
        chosen = dict(zip(choices, values, strict=True))
        if all(substitute(c.left, chosen) is not substitute(c.right, chosen) for c in finite):
            return True
    return False
