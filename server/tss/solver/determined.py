"""What side conditions determine: the things left with finitely many values once the known ones are fixed."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from tss.core.conditions import Condition, Definition, Equation, Linear, arithmetic_in
from tss.core.terms import App, Term, Var, variables_of
from tss.solver import arithmetic


class Inference(NamedTuple):
    gives: tuple[Var, ...]
    needs: tuple[Var, ...]
    conditions: tuple[Condition, ...]


def spread(conditions: Sequence[Condition], known: set[Var]) -> list[Inference]:
    """Adds to `known` all that follows, and returns the steps in order."""
    steps = []
    while conditions and (step := next(_inferences(conditions, known), None)):
        known.update(step.gives)
        steps.append(step)
    return steps


def _inferences(conditions: Sequence[Condition], known: Collection[Var]) -> Iterator[Inference]:
    for condition in conditions:
        for given, giving in _flows(condition):
            new = tuple([v for v in given if v not in known])
            if new and all(v in known for v in giving):
                yield Inference(new, giving, (condition,))
    constraints = [c for c in arithmetic_in(conditions) if c.sign != "!="]
    if len(constraints) > 1 and (new := tuple(arithmetic.bounded(constraints, known))):
        yield Inference(new, tuple(v for v in variables_of(constraints) if v in known), tuple(constraints))


def _flows(condition: Condition) -> Iterator[tuple[tuple[Var, ...], tuple[Var, ...]]]:
    """Pairs of what is determined, and by what."""
    if isinstance(condition, Definition):
        yield condition.result.variables, condition.call.variables
    elif isinstance(condition, Linear):
        for row in condition.inequalities():
            yield tuple(v for v, k in row.terms if k > 0), tuple(v for v, k in row.terms if k < 0)
    elif isinstance(condition, Equation) and condition.positive:
        for left, right in _aligned(condition.left, condition.right):
            yield left.variables, right.variables
            yield right.variables, left.variables


def _aligned(left: Term, right: Term) -> Iterator[tuple[Term, Term]]:
    if isinstance(left, App) and isinstance(right, App) and left.symbol == right.symbol:
        for pair in zip(left.args, right.args, strict=False):
            yield from _aligned(*pair)
    else:
        yield left, right
