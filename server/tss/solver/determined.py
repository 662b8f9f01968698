"""Finds what side conditions determine: what has finitely many values once the known variables are fixed.

    known: i        conditions: j < i, x = f(j)        determined: j, and then x

Each deduction is sound by itself. An abstract function has at most one result. Equal terms have equal parts,
and a closed term is an instance of a pattern in finitely many ways. Parameters in arithmetic are natural
numbers, so an upper bound leaves finitely many.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from tss.core.conditions import Condition, Definition, Equation, Linear, arithmetic_in
from tss.core.terms import Var, variables_of
from tss.core.traversal import differences
from tss.solver import arithmetic


class Deduction(NamedTuple):
    """Under the conditions, each choice of values for `needs` leaves finitely many for `gives`."""

    gives: tuple[Var, ...]
    needs: tuple[Var, ...]
    conditions: tuple[Condition, ...]


def spread(conditions: Sequence[Condition], known: set[Var]) -> list[Deduction]:
    """Adds to `known` all that follows, and returns the steps in order."""
    steps = []
    while conditions and (step := next(_deductions(conditions, known), None)):
        known.update(step.gives)
        steps.append(step)
    return steps


def _deductions(conditions: Sequence[Condition], known: Collection[Var]) -> Iterator[Deduction]:
    for condition in conditions:
        for determined, needs in _dependencies(condition):
            new = tuple([v for v in determined if v not in known])
            if new and all(v in known for v in needs):
                yield Deduction(new, needs, (condition,))
    # Several constraints together may bound what none does alone.
    constraints = [c for c in arithmetic_in(conditions) if c.sign != "!="]
    if len(constraints) > 1 and (new := tuple(arithmetic.bounded(constraints, known))):
        yield Deduction(new, tuple(v for v in variables_of(constraints) if v in known), tuple(constraints))


def _dependencies(condition: Condition) -> Iterator[tuple[tuple[Var, ...], tuple[Var, ...]]]:
    """Gives pairs of some variables and the variables that determine them."""
    if isinstance(condition, Definition):
        yield condition.result.variables, condition.call.variables
    elif isinstance(condition, Linear):
        for row in condition.inequalities():
            yield tuple(v for v, k in row.terms if k > 0), tuple(v for v, k in row.terms if k < 0)
    elif isinstance(condition, Equation) and condition.positive:
        for left, right in differences(condition.left, condition.right):
            yield left.variables, right.variables
            yield right.variables, left.variables
