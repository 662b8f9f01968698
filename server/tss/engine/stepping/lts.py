"""The labelled transition system that is reachable from a closed term."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import Denial
from tss.core.formulas import LABEL, SOURCE, TARGET, Relation
from tss.core.signature import is_of_sort
from tss.core.specification import Specification
from tss.core.subsorts import is_subsort
from tss.core.terms import App, Term
from tss.engine.stepping.compiled.functions import Functions
from tss.engine.stepping.compiled.stages import Found, NotForward
from tss.engine.stepping.cuts import Cut, Limit
from tss.engine.stepping.forward import Forward, NewNames
from tss.engine.stepping.indices import indices_for
from tss.engine.stepping.moves import Move
from tss.engine.stepping.resolver import Moves, Resolver
from tss.engine.stepping.stepper import STEPS, Stepper, steps_for

_STEPS_PER_STATE = 2 * STEPS
_MOST_MOVES = 10_000
"""A family with more members than this is not written out, and so cannot be listed."""
MOST_ADDED_DEPTH = 1_000
MOST_ADDED_SIZE = 20_000
"""A state may be this much deeper and larger than the first."""


class Action(NamedTuple):
    """All of a transition but its source and target."""

    relation: str
    indices: tuple[Term, ...]
    label: Term


@dataclass
class TransitionSystem:
    """A transition refers to states by their positions in `states`."""

    states: list[Term]
    """The first is the initial state."""
    transitions: list[tuple[int, Action, int]] = field(default_factory=list)
    is_complete: bool = True
    """If not, some states were too many or too large, and the transitions to them are missing."""
    has_outgrown: bool = False
    """Some states or labels were too large."""
    undefined: int = 0
    """This many transitions were left out for being neither true nor false."""


class Unlistable(Exception):
    """A state's transitions cannot be listed: because of a family, or because the search was cut short."""

    def __init__(self, state: Term, move: Move | None = None, cuts: tuple[Cut, ...] = ()) -> None:
        self.state, self.move, self.cuts = state, move, cuts


class _Followed(NamedTuple):
    relation: Relation
    indices: tuple[Term, ...]
    transitions: Callable[[Term, Budget], Found]
    takes_every_target: bool
    """Every state but the first is certainly of the sort of its sources."""
    actions: dict[tuple[Term, ...], Action]
    """Transitions with the same indices and label share one action, to save memory."""


def explore(
    specification: Specification,
    relations: Sequence[Relation],
    start: Term,
    most: int,
    progress: Callable[[int, int], None],
    effort: int = 1,
    index: Term | None = None,
) -> TransitionSystem:
    """Finds up to `most` states, breadth first. `progress` gets the numbers of states explored and found."""
    system, numbers = TransitionSystem([start]), {start: 0}
    functions = Functions(effort)
    forward = Forward(specification.rules, specification.relations.values(), functions)
    resolver = Resolver(specification.rules, functions, written_out=effort * _MOST_MOVES)
    followed = [
        _Followed(
            relation,
            indices,
            forward.transitions(relation, indices, once=True),
            takes_every_target=all(is_subsort(r.sorts[TARGET], relation.sorts[SOURCE]) for r in relations),
            actions={},
        )
        for relation in relations
        if (indices := indices_for(relation, index)) is not None
    ]
    deepest, largest = start.depth + MOST_ADDED_DEPTH, start.size + MOST_ADDED_SIZE
    for number, state in enumerate(system.states):
        progress(number, len(system.states))
        steps = steps_for(state, effort * _STEPS_PER_STATE)
        for relation, indices, transitions, takes_every_target, actions in followed:
            if not (number and takes_every_target) and not is_of_sort(state, relation.sorts[SOURCE]):
                continue
            try:
                found: Iterable[tuple[Term, ...]] = transitions(state, Budget(steps))
            except (NotForward, OutOfSteps) as reason:
                if isinstance(reason, NewNames):
                    stepper = Stepper(specification.rules, _MOST_MOVES, relations=relations, effort=effort)
                    moves = stepper.moves_in(relation, indices, state, label=None, steps=steps)
                    moves.found[:] = [replace(move, has_endless_siblings=True) for move in moves.found]
                else:
                    moves = resolver.moves(relation, indices, state, label=None, steps=steps)
                found = [(*f.args[:SOURCE], *f.args[LABEL:]) for f in _listed(moves, state, system)]
            for args in found:
                target = args[TARGET]
                if target.depth > deepest or target.size > largest or args[LABEL].size > largest:
                    system.has_outgrown, system.is_complete = True, False
                    continue
                if (reached := numbers.get(target)) is None:
                    if len(numbers) >= most:
                        system.is_complete = False
                        continue
                    reached = numbers[target] = len(numbers)
                    system.states.append(target)
                if (action := actions.get(key := args[:TARGET])) is None:
                    action = actions[key] = Action(relation.name, indices or args[:LABEL], args[LABEL])
                system.transitions.append((number, action, reached))
    return system


def _listed(found: Moves, state: Term, system: TransitionSystem) -> Iterator[App]:
    """Gives the closed transitions, and counts the undefined ones. Raises `Unlistable` for anything else."""
    moves, cuts = found
    for move in moves:
        if move.is_undefined:
            system.undefined += 1
        elif move.conditions or not move.formula.closed:
            is_undecided = any(isinstance(condition, Denial) for condition in move.conditions)
            is_due_to_a_limit = Limit.SIZE in cuts or (cuts and is_undecided)
            raise Unlistable(state, cuts=cuts) if is_due_to_a_limit else Unlistable(state, move)
        else:
            yield move.formula
    if cuts:
        raise Unlistable(state, cuts=cuts)
