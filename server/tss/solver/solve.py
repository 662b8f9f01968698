"""Solves equations together with side conditions.

    f(i, x) = f(j, c)  where i < 3, x != d        gives  i := j, x := c  where j < 3

The solutions have exactly the instances that the problem has. One that is returned may still have none:
it is dropped only when that is certain, whatever the abstract functions and tests mean.
"""

from collections.abc import Iterable, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from tss.core.budget import charge_symbols
from tss.core.cancellation import checkpoint
from tss.core.conditions import (
    ALWAYS,
    NEVER,
    Condition,
    Definition,
    Equation,
    Linear,
    Negatable,
    Test,
    arithmetic_in,
)
from tss.core.signature import named_members
from tss.core.sorts import NAT
from tss.core.substitution import substitute
from tss.core.terms import Term, numeral, variables_of
from tss.solver import arithmetic
from tss.solver.unify import Binding, Pair, unify

_MAX_CHOICES = 512
"""Disequations over finite sets are tried out if their variables have no more joint values than this."""


class Solution(NamedTuple):
    """It stands for the instances of the binding that meet the conditions."""

    binding: Binding
    conditions: tuple[Condition, ...]
    """These are left to be met. No positive `Equation` is among them."""


def solve(pairs: Iterable[Pair], conditions: Sequence[Condition] = ()) -> list[Solution]:
    """An empty list means that there certainly is no solution."""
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
    """Gives the binding that does what `first` and then `second` do."""
    return second | {variable: substitute(term, second) for variable, term in first.items()}


def entails(conditions: Sequence[Condition], goal: Condition) -> bool:
    """This is true only if the goal certainly holds wherever the conditions do."""
    if goal in conditions:
        return True
    return isinstance(goal, Negatable) and not solve((), (*conditions, goal.negated()))


def _simplify(conditions: list[Condition]) -> tuple[list[Pair], tuple[Condition, ...]] | None:
    """Splits off what unification can take over, and drops what is true. Gives None on a contradiction."""
    equations: list[Pair] = []
    kept: dict[Condition, None] = {}
    results: dict[Term, Term] = {}
    for original in conditions:
        condition = _reduced(original)
        if condition is ALWAYS:
            continue
        if condition is NEVER:
            return None
        if isinstance(condition, Equation) and condition.positive:
            equations.append((condition.left, condition.right))
        elif isinstance(condition, Definition) and condition.call in results:
            # A function has one result for the same arguments.
            equations.append((condition.result, results[condition.call]))
        elif isinstance(condition, Test) and condition.negated() in kept:
            return None
        else:
            if isinstance(condition, Definition):
                results[condition.call] = condition.result
            kept[condition] = None
    return equations, tuple(kept)


def _reduced(condition: Condition) -> Condition:
    """Gives an equivalent condition, which is `ALWAYS` or `NEVER` if its truth is plain."""
    if isinstance(condition, Linear):
        return _reduced_arithmetic(condition)
    if isinstance(condition, Equation):
        return _reduced_equation(condition)
    return condition


def _reduced_equation(condition: Equation) -> Condition:
    left, right = condition.left, condition.right
    if left is right:
        return ALWAYS if condition.positive else NEVER
    if condition.positive or not (left.plain and right.plain):
        return condition
    unifiers = unify([(left, right)])
    if not unifiers:
        return ALWAYS
    # Plain terms have one most general unifier, and they differ just where it does not hold.
    ((binding, _),) = unifiers
    if len(binding) != 1:
        return condition
    ((variable, term),) = binding.items()
    if variable.sort is NAT:
        return Linear.of([(variable, 1), (term, -1)], 0, "!=")
    return Equation(variable, term, positive=False)


def _reduced_arithmetic(condition: Linear) -> Condition:
    terms, constant = condition.terms, condition.constant
    if not terms:
        return ALWAYS if condition.holds({}) else NEVER
    if condition.sign == "<=" and constant <= 0 and all(k < 0 for _, k in terms):
        return ALWAYS
    if condition.sign != "=":
        return condition
    match terms:
        case [(variable, coefficient)]:
            value, remainder = divmod(-constant, coefficient)
            return NEVER if remainder or value < 0 else Equation(variable, numeral(value))
        case [(first, p), (second, q)] if p == -q and constant == 0:
            return Equation(first, second)
    return condition


def _may_hold(conditions: Sequence[Condition]) -> bool:
    """This is false only if the arithmetic, or the disequations over finite sets, cannot be met."""
    constraints = arithmetic_in(conditions)
    if constraints and not arithmetic.may_hold(constraints):
        return False
    finite = [c for c in conditions if isinstance(c, Equation) and all(v.sort.is_finite for v in c.variables)]
    choices = variables_of(finite)
    if not choices or prod(v.sort.size for v in choices) > _MAX_CHOICES:
        return True
    options = [named_members(v.sort) for v in choices]
    charge_symbols(sum(map(len, options)))
    for values in product(*options):
        charge_symbols(len(finite))
        chosen = dict(zip(choices, values, strict=True))
        if all(substitute(c.left, chosen) is not substitute(c.right, chosen) for c in finite):
            return True
    return False
