"""Tells whether a family of transitions that could not be written out is infinite, or only large."""

from enum import Enum, auto

from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import arithmetic_in, has_calls, terms_in
from tss.engine.stepping.grounding import one_solution
from tss.engine.stepping.moves import Move
from tss.engine.stepping.stepper import STEPS
from tss.solver import arithmetic


class FamilySize(Enum):
    """How many transitions a move stands for."""

    FINITE = auto()
    INFINITE = auto()
    UNBOUNDED = auto()
    """It has members, and only calls could keep them finitely many."""
    UNDECIDED = auto()


def family_size(move: Move) -> FamilySize:
    if move.has_endless_siblings:
        return FamilySize.INFINITE
    if not _certainly_has_members(move):
        return FamilySize.UNDECIDED
    bounded = arithmetic.bounded(arithmetic_in(move.conditions), ())
    if all(variable in bounded or variable.sort.is_finite for variable in move.formula.variables):
        return FamilySize.FINITE
    if any(map(has_calls, move.conditions)):
        return FamilySize.UNBOUNDED
    # A disequation excludes few values, so a variable that nothing bounds has infinitely many.
    return FamilySize.INFINITE


def _certainly_has_members(move: Move) -> bool:
    try:
        is_met = one_solution(move.conditions, Budget(STEPS)) is not None
    except OutOfSteps:
        return False
    return is_met and all(term.plain for condition in move.conditions for term in terms_in(condition))
