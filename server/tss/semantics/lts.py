"""The labelled transition system that is reachable from a closed term."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tss.logic.budget import OutOfSteps
from tss.logic.rules import LABEL, SOURCE, TARGET, Relation, Rule
from tss.logic.terms import App, Term
from tss.semantics.forward import Forward, NotForward
from tss.semantics.stepping import Move, Stepper

_MOST_MOVES = 10_000
_ENOUGH_TO_GIVE_UP = 200
MOST_ADDED_DEPTH = 1_000
MOST_ADDED_SIZE = 20_000


class Action(NamedTuple):
    relation: str
    indices: tuple[Term, ...]
    label: Term


@dataclass
class TransitionSystem:
    states: list[Term]
    """The first is the initial state."""
    transitions: list[tuple[int, Action, int]] = field(default_factory=list)
    is_complete: bool = True
    """If not, some states were too many or too large, and the transitions to them are missing."""
    has_outgrown: bool = False
    """Some were too large."""
    undefined: int = 0
    """How many transitions were left out for being neither true nor false."""


class Unlistable(Exception):
    """A state's transitions cannot be listed: for this family, or with None because the search did
    not end.
    """

    def __init__(self, state: Term, move: Move | None) -> None:
        self.state, self.move = state, move


def explore(
    rules: Sequence[Rule],
    relations: Sequence[Relation],
    start: Term,
    most: int,
    progress: Callable[[int, int], None],
) -> TransitionSystem:
    """Breadth first. `progress` gets the numbers of states explored and found."""
    system, numbers = TransitionSystem([start]), {start: 0}
    forward, stepper = Forward(rules), Stepper(rules, _MOST_MOVES)
    deepest, largest = start.depth + MOST_ADDED_DEPTH, start.size + MOST_ADDED_SIZE
    for number, state in enumerate(system.states):
        progress(number, len(system.states))
        for relation in relations:
            try:
                found = forward.results(relation.symbol, (state,))
            except (NotForward, OutOfSteps):
                found = [formula.args for formula in _resolved(stepper, relation, state, system)]
            for args in found:
                target = args[TARGET]
                if target.depth > deepest or target.size > largest:
                    system.has_outgrown = True
                elif target not in numbers and len(numbers) < most:
                    numbers[target] = len(numbers)
                    system.states.append(target)
                if target in numbers:
                    system.transitions.append(
                        (number, Action(relation.name, args[:SOURCE], args[LABEL]), numbers[target])
                    )
                else:
                    system.is_complete = False
    return system


def _resolved(stepper: Stepper, relation: Relation, state: Term, system: TransitionSystem) -> Iterator[App]:
    moves, cuts = stepper.moves(relation, state, None, _ENOUGH_TO_GIVE_UP)
    for move in moves:
        if move.is_undefined:
            system.undefined += 1
        elif move.conditions or not move.formula.closed:
            raise Unlistable(state, move)
        else:
            yield move.formula
    if cuts:
        raise Unlistable(state, None)
