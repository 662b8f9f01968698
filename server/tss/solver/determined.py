"""Finds what side conditions determine: what has finitely many values once the known variables are fixed.

    known: i        conditions: j < i, x = f(j)        determined: j, and then x

Each deduction is sound by itself. A function has at most one result. Equal terms have equal parts, and a
closed term is an instance of a pattern in finitely many ways. A finite set has finitely many elements and
subsets, a map finitely many entries, and a term finitely many splits into a context and what fills it. A
natural number has finitely many values below a bound, and an integer between two.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from tss.core.conditions import Condition, Definition, Equation, Linear, arithmetic_in
from tss.core.functions import Builtin
from tss.core.sorts import INT
from tss.core.terms import App, Term, Var, variables_of
from tss.core.traversal import differences
from tss.solver import arithmetic
from tss.solver.flattening import flat_cases


class Deduction(NamedTuple):
    """Under the conditions, each choice of values for `needs` leaves finitely many for `gives`."""

    gives: tuple[Var, ...]
    needs: tuple[Var, ...]
    conditions: tuple[Condition, ...]


def spread(conditions: Sequence[Condition], known: set[Var]) -> list[Deduction]:
    """Adds to `known` all that follows, and returns the steps in order."""
    steps = []
    conditions = next(flat_cases(conditions, most=1))
    while conditions and (step := next(_deductions(conditions, known), None)):
        known.update(step.gives)
        steps.append(step)
    return steps


def _deductions(conditions: Sequence[Condition], known: Collection[Var]) -> Iterator[Deduction]:
    for condition in conditions:
        for determined, needs in _dependencies(condition, conditions):
            new = tuple([v for v in determined if v not in known])
            if new and all(v in known for v in needs):
                yield Deduction(new, needs, (condition,))
    # Several constraints together may bound what none does alone.
    constraints = [c for c in arithmetic_in(conditions) if c.sign != "!="]
    if len(constraints) > 1 and (new := tuple(arithmetic.bounded(constraints, known))):
        yield Deduction(new, tuple(v for v in variables_of(constraints) if v in known), tuple(constraints))


def _dependencies(
    condition: Condition, context: Sequence[Condition]
) -> Iterator[tuple[tuple[Var, ...], tuple[Var, ...]]]:
    """Gives pairs of some variables and the variables that determine them."""
    if isinstance(condition, Definition):
        for gives, needs in _of_a_call(condition, context):
            yield variables_of(gives), variables_of(needs)
    elif isinstance(condition, Linear):
        integers = tuple(v for v in condition.variables if v.sort is INT)
        for row in condition.inequalities():
            bounded = tuple(v for v, k in row.terms if k > 0 and v.sort is not INT)
            yield bounded, (*(v for v, k in row.terms if k < 0 and v.sort is not INT), *integers)
        if condition.sign == "=":
            yield from (((v,), tuple(w for w in condition.variables if w is not v)) for v in integers)
    elif isinstance(condition, Equation) and condition.positive:
        for left, right in differences(condition.left, condition.right):
            yield left.variables, right.variables
            yield right.variables, left.variables


def _of_a_call(
    definition: Definition, context: Sequence[Condition]
) -> Iterator[tuple[list[Term], list[Term]]]:
    result, call = definition.result, definition.call
    yield [result], [call]
    match call.symbol, call.args:
        case Builtin.IN | Builtin.SUBSET, (part, whole):
            yield [part], [whole]
        case Builtin.LOOK_UP, (entries, key):
            yield [key], [entries]
        case Builtin.FILL | Builtin.UNION | Builtin.SET_OF, _:
            yield [call], [result]
        case Builtin.INTERSECTION, (left, right):
            yield [result], [left]
            yield [result], [right]
        case Builtin.DIFFERENCE, (left, right):
            yield [result], [left]
            yield [left], [result, right]
        case Builtin.UPDATE, (entries, key, value):
            yield [key, value], [result]
            # An update forgets nothing but the value that it overwrites.
            look_up = App(Builtin.LOOK_UP, (entries, key))
            for other in context:
                if isinstance(other, Definition) and other.is_exact and other.call is look_up:
                    yield [entries], [result, other.result]
        case Builtin.MOD, (_, divisor):
            yield [result], [divisor]
        case _:
            pass
