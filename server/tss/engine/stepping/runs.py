"""Follows one relation from a closed term, one transition after another, until none is left."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from typing import TypeAlias

from tss.core.budget import Budget, OutOfSteps
from tss.core.cancellation import checkpoint
from tss.core.formulas import SOURCE, TARGET, Relation
from tss.core.signature import is_of_sort
from tss.core.specification import Specification
from tss.core.subsorts import is_subsort
from tss.core.terms import Term
from tss.engine.stepping.compiled.functions import Functions
from tss.engine.stepping.compiled.stages import Found, NotForward
from tss.engine.stepping.cuts import Cut, Limit
from tss.engine.stepping.derivations import Derivations
from tss.engine.stepping.forward import Forward, NewNames
from tss.engine.stepping.indices import formula_of
from tss.engine.stepping.moves import Move
from tss.engine.stepping.resolver import Resolver
from tss.engine.stepping.stepper import STEPS, Stepper, steps_for

DEFAULT_MAX_STEPS = 100_000

_MOST_ADDED_SIZE = 300_000
"""A term may be this much larger than the first, at effort 1. A larger one would take too long to print."""
_FREE_GROWTH = 1_000
"""A term that is this many symbols larger than the first is watched for whether it goes on growing."""
_STEPS_TO_SETTLE = 100
"""A term counts as growing for this many transitions after it was larger than ever."""
_ALLOWANCE = 1_000_000
"""Transitions of a growing term, and those whose search does not end, share this much work at effort 1."""
_WORK_PER_RESOLUTION_STEP = 10
"""Work is counted in steps of running forward, which are quicker than those of resolution."""
_QUICK_SHARE = 16
"""One transition will do, so resolution is first tried with the steps divided by this."""
_MOST_WRITTEN_OUT = 16
_STEPS_REMEMBERED = 64
"""What was found about earlier terms is dropped each time this many transitions have been taken."""


class Ending(Enum):
    """Why a run stopped."""

    FINISHED = auto()
    """No transition is left."""
    MAX_STEPS = auto()
    OUTGROWN = auto()
    """The term has kept growing, or the next one is too large."""
    ENDLESS_SEARCHES = auto()
    """Too many of its transitions were taken from searches that did not end."""
    UNKNOWN = auto()
    """It is not known whether a transition is left."""


@dataclass
class Outcome:
    """Where a run has got to."""

    term: Term
    steps: int = 0
    ending: Ending = Ending.FINISHED
    first_choice: int | None = None
    """This is the number of the first step that may have had an alternative, counted from 1."""
    period: int | None = None
    """The run has come back to an earlier term after this many steps, and so goes on for ever."""
    undefined: int = 0
    """The last term has this many transitions that are neither true nor false."""
    cuts: tuple[Cut, ...] = ()
    undecided: Move | None = None
    """The last term may have this transition, or a member of this family."""


_Next: TypeAlias = tuple[Term, bool, int, Move | None]
"""A target, whether it was chosen among others, the work that finding it took, and in a trace the move."""


def follow(
    specification: Specification,
    relation: Relation,
    indices: tuple[Term, ...],
    start: Term,
    *,
    max_steps: int,
    effort: int,
    trace: Callable[[Move], None] | None = None,
) -> Outcome:
    """The term and the indices must be of their sorts. `trace` is told of each transition that is taken."""
    return _Run(specification, relation, indices, start, effort, trace).up_to(max_steps)


class _Run:
    def __init__(
        self,
        specification: Specification,
        relation: Relation,
        indices: tuple[Term, ...],
        start: Term,
        effort: int,
        trace: Callable[[Move], None] | None,
    ) -> None:
        self._relation, self._indices, self._trace = relation, indices, trace
        self._steps = effort * STEPS
        self._functions, self._derivations = Functions(effort), Derivations()
        derivations = self._derivations if trace else None
        rules = specification.rules
        self._forward = Forward(rules, specification.relations.values(), self._functions, derivations)
        # Going under binders makes each transition dear, so only enough are found to notice a choice.
        self._is_lazy = bool(self._forward.orbits.sets)
        self._transitions = self._forward.transitions(relation, indices, most=2 if self._is_lazy else None)
        self._new_stepper = partial(
            Stepper, rules, _MOST_WRITTEN_OUT, relations=specification.relations.values(), effort=effort
        )
        self._stepper: Stepper | None = None
        self._resolver = Resolver(rules, self._functions, _MOST_WRITTEN_OUT)
        self._stays_a_source = is_subsort(relation.sorts[TARGET], relation.sorts[SOURCE])
        self._outcome = Outcome(start)
        self._allowance = effort * _ALLOWANCE
        self._record_size, self._growing_until = start.size + _FREE_GROWTH, 0
        self._largest = start.size + effort * _MOST_ADDED_SIZE

    def up_to(self, max_steps: int) -> Outcome:
        """The same term always takes the same step, so whole rounds of a cycle need not be run."""
        outcome = self._outcome
        landmark, landmark_step = outcome.term, 0
        while (found := self._next(outcome.term)) is not None:
            target, is_choice, work, move = found
            if (
                ending := Ending.MAX_STEPS if outcome.steps == max_steps else self._limit(target, work)
            ) is not None:
                outcome.ending = ending
                break
            outcome.term = target
            outcome.steps += 1
            if is_choice and outcome.first_choice is None:
                outcome.first_choice = outcome.steps
            if self._trace and move:
                self._trace(move)
            if target is landmark and outcome.period is None:
                outcome.period = outcome.steps - landmark_step
                if not self._trace:
                    outcome.steps = max_steps - (max_steps - outcome.steps) % outcome.period
            elif outcome.steps > 2 * landmark_step:
                landmark, landmark_step = target, outcome.steps
            if self._is_lazy and outcome.first_choice == outcome.steps and outcome.period is None:
                # One transition will do now. Earlier terms might take another, so they are no landmarks.
                self._transitions = self._forward.transitions(self._relation, self._indices, most=1)
                landmark, landmark_step = target, outcome.steps
            if outcome.steps % _STEPS_REMEMBERED == 0:
                self._forget()
        return outcome

    def _limit(self, target: Term, work: int) -> Ending | None:
        """Tells whether the run must stop short of this target."""
        steps = self._outcome.steps
        if target.size > self._record_size:
            self._record_size, self._growing_until = target.size, steps + _STEPS_TO_SETTLE
        if steps < self._growing_until:
            self._allowance -= work
            if self._allowance < 0 or target.size > self._largest:
                return Ending.OUTGROWN
        return Ending.ENDLESS_SEARCHES if self._allowance < 0 else None

    def _forget(self) -> None:
        checkpoint()
        for memory in (self._forward, self._functions, self._resolver.clauses):
            memory.forget()
        self._derivations.clear()
        self._stepper = None

    def _next(self, source: Term) -> _Next | None:
        """If it gives None, the outcome says whether a transition may be left."""
        if not self._stays_a_source and not is_of_sort(source, self._relation.sorts[SOURCE]):
            return None
        steps = steps_for(source, self._steps)
        budget = Budget(steps)
        try:
            found = self._transitions(source, budget)
            if self._outcome.steps < self._growing_until:
                # The work that was charged is paid for here only so that it is counted.
                budget.spend()
        except NewNames as new:
            return self._least_of_a_family(source, new.found, steps, work=steps - budget.left)
        except (NotForward, OutOfSteps):
            return self._resolved(source, steps, work=steps - budget.left)
        for outputs in found:
            move = self._traced(source, outputs) if self._trace else None
            return outputs[TARGET], len(found) > 1, steps - budget.left, move
        return None

    def _least_of_a_family(self, source: Term, found: Found, steps: int, work: int) -> _Next:
        self._stepper = self._stepper or self._new_stepper()
        moves, _ = self._stepper.moves_in(self._relation, self._indices, source, None, steps)
        if members := self._first_certain([move for move in moves if not move.is_undefined], steps):
            return members[0].formula.args[TARGET], True, work, members[0]
        # No family could be written down, but what running forward found has the least names that are new.
        outputs = next(iter(found))
        return outputs[TARGET], True, work, self._traced(source, outputs) if self._trace else None

    def _traced(self, source: Term, outputs: tuple[Term, ...]) -> Move:
        return Move.of(self._derivations[formula_of(self._relation, self._indices, source, outputs)])

    def _resolved(self, source: Term, steps: int, work: int) -> _Next | None:
        before = self._resolver.steps_taken
        for share in (steps // _QUICK_SHARE, steps):
            moves, cuts = self._resolver.moves(self._relation, self._indices, source, None, share)
            possible = [move for move in moves if not move.is_undefined]
            members = self._first_certain(possible, share)
            if members or (Limit.STEPS not in cuts and not possible):
                break
        if not members:
            outcome = self._outcome
            outcome.cuts, outcome.undecided = cuts, next(iter(possible), None)
            outcome.undefined = len(moves) - len(possible)
            outcome.ending = Ending.UNKNOWN if cuts or possible else Ending.FINISHED
            return None
        work += _WORK_PER_RESOLUTION_STEP * (self._resolver.steps_taken - before)
        if Limit.STEPS in cuts:
            self._allowance -= work
        is_choice = len(members) > 1 or len(possible) > 1 or bool(cuts)
        return members[0].formula.args[TARGET], is_choice, work, members[0]

    def _first_certain(self, moves: list[Move], steps: int) -> list[Move]:
        """Gives the first transition that certainly exists. Of a family it gives the least, and the next."""
        for move in moves:
            if move.formula.closed and not move.conditions:
                return [move]
            wanted = 2 if self._outcome.first_choice is None else 1
            if members := self._resolver.least_members(move, wanted, steps):
                return members
        return []
