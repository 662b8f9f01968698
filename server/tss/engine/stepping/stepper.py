"""The transitions of a closed term."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import Condition, Denial
from tss.core.formulas import LABEL, SOURCE, Relation
from tss.core.rules import Rule
from tss.core.substitution import apply
from tss.core.terms import App, Term
from tss.engine.derive import as_goal
from tss.engine.stepping.clause_source import ClauseSource
from tss.engine.stepping.cuts import Cut, Limit
from tss.engine.stepping.forward import Forward, NotForward
from tss.engine.stepping.grounding import finite_cases, without_hidden
from tss.engine.stepping.moves import Move, tidied
from tss.engine.stepping.premise_order import PremiseOrder
from tss.engine.stepping.tables import Table
from tss.engine.stepping.three_valued import Model, Truth
from tss.evidence.answers import Answer, Child
from tss.evidence.instances import Instance
from tss.solver.solve import compose
from tss.solver.unify import Binding

STEPS = 16_000
"""A search for one term in one relation may take this many steps, at effort 1."""

_STEPS_PER_SYMBOL = 100
_LEAST_SHARE = 4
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


def steps_for(source: Term, steps: int) -> int:
    """A large term may take longer."""
    return steps + steps * min(source.size, STEPS) * _STEPS_PER_SYMBOL // STEPS


class Stepper:
    """Lists transitions. A family with up to `written_out` members is listed one by one."""

    def __init__(self, rules: Sequence[Rule], written_out: int, steps: int = STEPS) -> None:
        self._clauses, self._order = ClauseSource(rules), PremiseOrder(rules)
        self._written_out, self._steps = written_out, steps
        self._positions = {rule: position for position, rule in enumerate(rules)}
        self._forward = Forward(rules, fired=self._keep_derivation)
        self._derivations: dict[App, Answer] = {}

    def moves(
        self, relations: Iterable[Relation], source: Term, label: Term | None = None
    ) -> Iterator[Moves]:
        """Each relation that reaches the limit halves it for those that follow."""
        steps = steps_for(source, self._steps)
        for relation in relations:
            moves = self._moves_in(relation, source, label, steps)
            if Limit.STEPS in moves.cuts:
                steps = max(steps // 2, self._steps // _LEAST_SHARE)
            yield moves

    def _moves_in(self, relation: Relation, source: Term, label: Term | None, steps: int) -> Moves:
        """Runs the rules forward if they allow it, and otherwise resolves."""
        self._clauses.start_search()
        budget = Budget(steps)
        with suppress(NotForward, OutOfSteps):
            found = self._forward.results(relation.symbol, (source,), budget)
            formulas = (App(relation.symbol, args) for args in found if label in (None, args[LABEL]))
            return Moves([Move.of(self._derivations[formula]) for formula in formulas], cuts=())
        return self._resolve(relation, source, label, max(budget.left, steps // _LEAST_SHARE))

    def resolved(self, relation: Relation, source: Term, label: Term | None, steps: int) -> Moves:
        """Finds the transitions by resolution alone."""
        self._clauses.start_search()
        return self._resolve(relation, source, label, steps)

    def _resolve(self, relation: Relation, source: Term, label: Term | None, steps: int) -> Moves:
        """A search that does not end is made a second time, with other premises first."""
        args = list(relation.general().args)
        args[SOURCE], args[LABEL] = source, label or args[LABEL]
        try:
            goal = as_goal(App(relation.symbol, tuple(args)))
        except OutOfSteps:
            return Moves([], cuts=(Limit.SIZE,))
        done: dict[App, Table] = {}
        first, doubtful_choices = self._attempt(goal, self._order, steps, done)
        if Limit.STEPS not in first.cuts or not doubtful_choices:
            return first
        other_order = PremiseOrder(self._clauses.rules, avoided=doubtful_choices)
        second, _ = self._attempt(goal, other_order, steps // _RETRY_SHARE, done)
        if Limit.STEPS not in second.cuts:
            return second
        return Moves(tidied(first.found + second.found, is_whole=False), first.cuts)

    def _keep_derivation(self, rule: Rule, values: Binding) -> None:
        formula = apply(rule.conclusion, values)
        if formula not in self._derivations:
            (instance,) = self._clauses.of_simple_rule(rule)
            children = tuple([Child(self._derivations[apply(p, values)], names={}) for p in instance.body])
            self._derivations[formula] = Answer(
                formula, (), instance, binding=values, children=children, numbers={}, kept_open={}
            )

    def _attempt(
        self, goal: App, order: PremiseOrder, steps: int, done: dict[App, Table]
    ) -> tuple[Moves, set[App]]:
        """Makes one search. It also gives the goals that a second one should put off."""
        budget = Budget(steps)
        model = Model(self._clauses, order, budget, done)
        table = model.table(goal)
        cuts, answers = dict(table.cuts), table.answers.found
        if table.is_done:
            answers = sorted(answers, key=self._rules_used)
        else:
            answers = sorted(answers, key=lambda answer: answer.formula.size + len(answer.conditions))
        # What was found is listed even if the search took every step.
        budget.top_up_to(steps // _LEAST_SHARE)
        moves: list[Move] = []
        is_unfinished = False
        for answer in answers:
            listed = None
            with model.noting_limits():
                listed = list(self._moves_of(answer, model, budget))
            is_unfinished |= listed is None
            moves += [Move.of(answer)] if listed is None else listed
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
