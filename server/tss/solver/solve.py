"""Solves equations together with side conditions.

    f(i, x) = f(j, c)  where i < 3, x != d        gives  i := j, x := c  where j < 3

The solutions have exactly the instances that the problem has. One that is returned may still have none:
it is dropped only when that is certain, whatever the abstract functions and tests mean.
"""

from collections.abc import Iterable, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from tss.core.budget import OutOfSteps, charge, charge_symbols
from tss.core.cancellation import checkpoint
from tss.core.conditions import (
    ALWAYS,
    NEVER,
    Cases,
    Computed,
    Condition,
    Definition,
    Equation,
    Linear,
    Negatable,
    Test,
    arithmetic_in,
)
from tss.core.signature import all_members
from tss.core.sorts import NAT, is_numeric
from tss.core.substitution import substitute
from tss.core.terms import Term, numeral, variables_of
from tss.solver import arithmetic
from tss.solver.calls import worked_out
from tss.solver.flattening import flattened
from tss.solver.unify import Binding, Pair, unify

_MAX_CASES = 5_000
_CONDITIONS_PER_STEP = 4
"""Each round of working out calls goes through all the conditions again."""
_MAX_CHOICES = 512
"""Disequations over finite sets are tried out if their variables have no more joint values than this."""


class Solution(NamedTuple):
    """It stands for the instances of the binding that meet the conditions."""

    binding: Binding
    conditions: tuple[Condition, ...]
    """These are left to be met. No positive `Equation` and no `Computed` is among them."""


def solve(pairs: Iterable[Pair], conditions: Sequence[Condition] = ()) -> list[Solution]:
    """An empty list means that there certainly is no solution. It may run out of steps."""
    return _solve(pairs, conditions, _Splits())


class _Splits:
    """Counts the cases of one problem. Each `or` and each known set can multiply them."""

    count = 0

    def add(self, cases: int) -> None:
        self.count += cases
        if self.count > _MAX_CASES:
            raise OutOfSteps


def _solve(pairs: Iterable[Pair], conditions: Sequence[Condition], splits: _Splits) -> list[Solution]:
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
            inner = _solve(equations, rest, splits)
        elif (cases := _next_cases(rest)) is not None:
            splits.add(len(cases))
            charge(len(rest) // _CONDITIONS_PER_STEP)
            inner = [solution for case in cases for solution in _solve((), case, splits)]
        else:
            if _may_hold(rest):
                solutions.append(Solution(binding, rest))
            continue
        solutions += [Solution(compose(binding, more), left) for more, left in inner]
    return solutions


def _next_cases(conditions: tuple[Condition, ...]) -> list[tuple[Condition, ...]] | None:
    """Works out the conditions with calls that need no case distinction, or else one that does."""
    kept: list[Condition] = []
    choice: tuple[Condition, Cases] | None = None
    has_progress = False
    for condition in conditions:
        cases = _cases_of(condition, conditions)
        if cases is None or len(cases) > 1:
            kept.append(condition)
            choice = choice or (None if cases is None else (condition, cases))
        elif not cases:
            return []
        else:
            kept += cases[0]
            has_progress = True
    if has_progress:
        return [tuple(kept)]
    if choice is None:
        return None
    split, cases = choice
    charge(len(cases))
    return [tuple(part for c in kept for part in (case if c is split else [c])) for case in cases]


def _cases_of(condition: Condition, context: Sequence[Condition]) -> Cases | None:
    if isinstance(condition, Computed):
        return flattened(condition)
    return worked_out(condition, context) if isinstance(condition, Definition) else None


def compose(first: Binding, second: Binding) -> Binding:
    """Gives the binding that does what `first` and then `second` do."""
    return second | {variable: substitute(term, second) for variable, term in first.items()}


def entails(conditions: Sequence[Condition], goal: Condition) -> bool:
    """This is true only if the goal certainly holds wherever the conditions do."""
    if goal in conditions:
        return True
    if isinstance(goal, Computed | Definition):
        return any(_is_entailed(conditions, goal, way) for way in solve((), (goal,)))
    return isinstance(goal, Negatable) and not solve((), (*conditions, goal.negated()))


def _is_entailed(conditions: Sequence[Condition], goal: Condition, way: Solution) -> bool:
    """The way must leave the goal's variables alone, and ask only what the conditions say of them."""
    own = set(goal.variables)
    if not own.isdisjoint(way.binding) or not own.issuperset(variables_of(way.conditions)):
        return False
    return all(
        c in conditions if isinstance(c, Definition) else entails(conditions, c) for c in way.conditions
    )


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
        elif isinstance(condition, Definition) and condition.is_exact and condition.call in results:
            # A function has one result for the same arguments.
            equations.append((condition.result, results[condition.call]))
        elif isinstance(condition, Test) and condition.negated() in kept:
            return None
        else:
            if isinstance(condition, Definition) and condition.is_exact:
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
    # Where the terms have one most general unifier, they differ just where it does not hold.
    binding, _ = unifiers[0]
    if len(unifiers) > 1 or len(binding) != 1:
        return condition
    ((variable, term),) = binding.items()
    if is_numeric(variable.sort):
        return Linear.of([(variable, 1), (term, -1)], 0, "!=")
    return Equation(variable, term, positive=False)


def _reduced_arithmetic(condition: Linear) -> Condition:
    terms, constant = condition.terms, condition.constant
    if not terms:
        return ALWAYS if condition.holds({}) else NEVER
    if condition.sign == "<=" and constant <= 0 and all(k < 0 and v.sort is NAT for v, k in terms):
        return ALWAYS
    if condition.sign != "=":
        return condition
    match terms:
        case [(variable, coefficient)]:
            value, remainder = divmod(-constant, coefficient)
            return (
                NEVER
                if remainder or (value < 0 and variable.sort is NAT)
                else Equation(variable, numeral(value))
            )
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
    options = [all_members(v.sort) for v in choices]
    charge_symbols(sum(map(len, options)))
    for values in product(*options):
        charge_symbols(len(finite))
        chosen = dict(zip(choices, values, strict=True))
        if all(substitute(c.left, chosen) is not substitute(c.right, chosen) for c in finite):
            return True
    return False
