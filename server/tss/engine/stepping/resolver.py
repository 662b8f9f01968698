"""Lists the transitions of a closed term by resolution, whatever the rules are like."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import Condition, Denial
from tss.core.evaluation import closed_calls_by
from tss.core.formulas import LABEL, SOURCE, Relation
from tss.core.rules import Rule
from tss.core.substitution import apply
from tss.core.terms import App, Term
from tss.engine.derive import as_goal
from tss.engine.stepping.clause_source import ClauseSource
from tss.engine.stepping.compiled.functions import Functions
from tss.engine.stepping.compiled.orbits import name_sets
from tss.engine.stepping.cuts import Cut, Limit
from tss.engine.stepping.families import merged, projected
from tss.engine.stepping.grounding import finite_cases, without_hidden
from tss.engine.stepping.least import least_solutions
from tss.engine.stepping.moves import Move, tidied
from tss.engine.stepping.premise_order import PremiseOrder
from tss.engine.stepping.tables import Table
from tss.engine.stepping.three_valued import Model, Truth
from tss.evidence.answers import Answer
from tss.evidence.instances import Instance
from tss.solver.solve import compose
from tss.solver.unify import Binding

LEAST_SHARE = 4
"""Whatever went before it, a stage gets at least the steps divided by this."""
_RETRY_SHARE = 3
"""A second attempt gets the steps divided by this."""
_RULES_COMPARED = 1_000
"""Two derivations are ordered by the first so many rules that they use."""


class Moves(NamedTuple):
    """The transitions of one term in one relation."""

    found: list[Move]
    cuts: tuple[Cut, ...]
    """If not empty, there may be more."""


class Resolver:
    """A family with up to `written_out` members is listed one by one."""

    def __init__(self, rules: Sequence[Rule], functions: Functions, written_out: int) -> None:
        self.clauses, self._order = ClauseSource(rules), PremiseOrder(rules)
        self._functions, self._written_out = functions, written_out
        self._positions = {rule: position for position, rule in enumerate(rules)}
        self._name_sets = name_sets(rules)
        self.steps_taken = 0
        """This counts the steps of all its searches."""

    def moves(
        self, relation: Relation, indices: tuple[Term, ...], source: Term, label: Term | None, steps: int
    ) -> Moves:
        """A family's `indices` may be left out, and are then open."""
        args = list(relation.general().args)
        args[: len(indices)], args[SOURCE], args[LABEL] = indices, source, label or args[LABEL]
        try:
            goal = as_goal(App(relation.symbol, tuple(args)))
        except OutOfSteps:
            return Moves([], cuts=(Limit.SIZE,))
        self.clauses.start_search()
        with closed_calls_by(self._functions.value_of_call):
            return self._resolve(goal, steps)

    def least_members(self, family: Move, most: int, steps: int) -> list[Move]:
        """Gives up to that many transitions that certainly belong to the family, from the least on."""
        budget = Budget(steps)
        model = Model(self.clauses, self._order, self._functions, budget, done={})
        found: dict[App, Move] = {}
        with closed_calls_by(self._functions.value_of_call), model.noting_limits():
            for values in least_solutions(family.formula.variables, family.conditions, budget, model.settle):
                formula = apply(family.formula, values)
                found.setdefault(
                    formula, Move(formula, (), False, family.answer, compose(dict(family.values), values))
                )
                if len(found) == most:
                    break
        self.steps_taken += steps - budget.left
        return list(found.values())

    def _resolve(self, goal: App, steps: int) -> Moves:
        """A search that does not end is made a second time, with other premises first."""
        done: dict[App, Table] = {}
        first, doubtful_choices = self._attempt(goal, self._order, steps, done)
        if Limit.STEPS not in first.cuts or not doubtful_choices:
            return first
        other_order = PremiseOrder(self.clauses.rules, avoided=doubtful_choices)
        second, _ = self._attempt(goal, other_order, steps // _RETRY_SHARE, done)
        if Limit.STEPS not in second.cuts:
            return second
        return Moves(tidied(first.found + second.found, is_whole=False), first.cuts)

    def _attempt(
        self, goal: App, order: PremiseOrder, steps: int, done: dict[App, Table]
    ) -> tuple[Moves, set[App]]:
        """Makes one search. It also gives the goals that a second one should put off."""
        budget = Budget(steps)
        model = Model(self.clauses, order, self._functions, budget, done)
        table = model.table(goal)
        cuts, answers = dict(table.cuts), table.answers.found
        if table.is_done:
            answers = sorted(answers, key=self._rules_used)
        else:
            answers = sorted(answers, key=lambda answer: answer.formula.size + len(answer.conditions))
        self.steps_taken += steps - budget.left
        # What was found is listed even if the search took every step.
        budget.top_up_to(steps // LEAST_SHARE)
        moves: list[Move] = []
        is_unfinished = False
        for answer in answers:
            listed = None
            with model.noting_limits():
                listed = list(self._moves_of(answer, model, budget))
            is_unfinished |= listed is None
            moves += [Move.of(answer)] if listed is None else listed
        given_up = {move: limit for move in moves if (limit := self._functions.limit_behind(move.conditions))}
        cuts |= dict.fromkeys(given_up.values())
        moves = [move for move in moves if move not in given_up]
        if sets := self._name_sets:
            moves = merged([projected(move, sets) for move in moves], sets)
        moves = tidied(moves, is_whole=not cuts)
        if is_unfinished or any(isinstance(c, Denial) for move in moves for c in move.conditions):
            cuts |= dict.fromkeys(model.limits)
        return Moves(moves, tuple(cuts)), model.doubtful_choices

    def _rules_used(self, answer: Answer) -> list[int]:
        """Transitions are listed as the rules are written, whatever order the search found them in."""
        inferences = islice(answer.inferences(), _RULES_COMPARED)
        return [self._positions[used.rule] for used in inferences if isinstance(used, Instance)]

    def _moves_of(self, answer: Answer, model: Model, budget: Budget) -> Iterator[Move]:
        if answer.formula.closed and not answer.conditions:
            yield Move.of(answer)
            return
        for first, conditions in model.simplified(answer.conditions, self._written_out):
            variables = apply(answer.formula, first).variables
            for second, left in finite_cases(variables, conditions, self._written_out, budget):
                for move in _decided_moves(answer, compose(first, second), left, model, budget):
                    yield move
                    # The whole answer holds outright, so its other cases add nothing.
                    if move.formula is answer.formula and not move.conditions and not move.is_undefined:
                        return


def _decided_moves(
    answer: Answer, values: Binding, conditions: tuple[Condition, ...], model: Model, budget: Budget
) -> Iterator[Move]:
    """Leaves only the conditions that say something about the transition, or that cannot be decided."""
    for more, left in without_hidden(apply(answer.formula, values), conditions, budget, model.settle):
        unsettled = model.settle(left)
        if unsettled is not None:
            undecided = tuple(c for c in unsettled if model.truth(c) is not Truth.UNDEFINED)
            chosen = compose(values, more)
            is_undefined = len(undecided) < len(unsettled)
            yield Move(apply(answer.formula, chosen), undecided, is_undefined, answer, values=chosen)
