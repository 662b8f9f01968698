"""The transitions of a closed term."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tss.logic.budget import Budget, OutOfSteps
from tss.logic.conditions import Absent, Condition, substitute_all, variables_in
from tss.logic.rules import LABEL, SOURCE, Relation, Rule
from tss.logic.solve import compose, entails
from tss.logic.terms import App, Substitution, Term, Var, apply, numbering, substitute, variables_of
from tss.logic.unify import Binding, match
from tss.semantics.answers import Answer, any_value, as_goal
from tss.semantics.grounding import finite_cases, one_solution
from tss.semantics.proof import Proof
from tss.semantics.tables import Instances, Table
from tss.semantics.three_valued import Model, Truth

_STEPS = 150_000
_MOST_COMPARED = 30
_BOUNDS = (8, 32, 128, 1_024, 4_096)


@dataclass(frozen=True, eq=False)
class Move:
    """One transition, or a family: each instance of the formula that meets the conditions."""

    formula: App
    conditions: tuple[Condition, ...]
    is_undefined: bool
    """Neither true nor false in the least three-valued stable model."""
    answer: Answer
    values: Substitution

    @property
    def variables(self) -> tuple[Var, ...]:
        return tuple(dict.fromkeys((*self.formula.variables, *variables_in(self.conditions))))

    def proof(self, names: Mapping[Var, Term]) -> Proof:
        """With the move's own variables left open, under these names."""
        values = {v: self.values.get(v, v) for v in self.answer.variables}
        chosen = {v: any_value(v) for v in variables_of(values.values()) if v not in self.variables}
        return self.answer.proof({v: substitute(term, {**chosen, **names}) for v, term in values.items()})


class Moves(NamedTuple):
    found: list[Move]
    cuts: tuple[Rule | None, ...]
    """If not empty, there may be more: these rules could not be run in full, or with None a bound was hit."""


class Stepper:
    def __init__(self, rules: Sequence[Rule], written_out: int, steps: int = _STEPS) -> None:
        """A family with up to `written_out` members is listed one by one."""
        self._instances = Instances(rules)
        self._written_out, self._steps = written_out, steps

    def moves(self, relation: Relation, source: Term, label: Term | None, enough: int) -> Moves:
        """Looks deeper and deeper, until it has all, or more than `enough`, or runs out of steps."""
        args = list(relation.general().args)
        args[SOURCE], args[LABEL] = source, label or args[LABEL]
        result = Moves([], (None,))
        try:
            goal, budget = as_goal(App(relation.symbol, tuple(args))), Budget(self._steps + 20 * source.size)
        except OutOfSteps:
            return result
        for bound in _BOUNDS:
            model = Model(self._instances, budget, bound + source.depth)
            try:
                table = model.tables.table(goal)
                result = Moves(_without_repeats(list(self._moves(table, model, budget))), tuple(table.cuts))
            except OutOfSteps:
                return Moves(result.found or _unconditional(model.tables.tables.get(goal, Table())), (None,))
            if None in table.cuts and len(result.found) > enough:
                break
            if not any(None in other.cuts for other in model.tables.tables.values()):
                break
        return result

    def _moves(self, table: Table, model: Model, budget: Budget) -> Iterator[Move]:
        for answer in table.answers.values():
            for first, conditions in model.simplified(answer.conditions, self._written_out):
                variables = apply(answer.formula, first).variables
                for second, left in finite_cases(variables, conditions, self._written_out):
                    budget.spend()
                    yield from _settled(answer, compose(first, second), left, model)


def _settled(
    answer: Answer, values: Binding, conditions: tuple[Condition, ...], model: Model
) -> Iterator[Move]:
    """Leaves only the conditions that say something about the transition, or that cannot be decided."""
    truths = {
        c: model.truth(c) if isinstance(c, Absent) and not c.variables else Truth.OPEN for c in conditions
    }
    if Truth.FALSE in truths.values():
        return
    formula, left = apply(answer.formula, values), tuple(c for c in conditions if truths[c] is Truth.OPEN)
    inner = _apart_from(formula, left)
    if inner and (chosen := one_solution(inner)) is not None:
        values, left = compose(values, chosen), tuple(c for c in left if c not in inner)
    yield Move(formula, left, Truth.UNDEFINED in truths.values(), answer, values)


def _apart_from(formula: App, conditions: tuple[Condition, ...]) -> list[Condition]:
    """The conditions that are not linked to the formula by any chain of shared variables."""
    linked, apart = set(formula.variables), list(conditions)
    while near := [c for c in apart if linked.intersection(c.variables)]:
        linked.update(variables_in(near))
        apart = [c for c in apart if c not in near]
    return apart


def _unconditional(table: Table) -> list[Move]:
    return [
        Move(answer.formula, (), False, answer, {})
        for answer in table.answers.values()
        if not answer.conditions
    ]


def _without_repeats(moves: list[Move]) -> list[Move]:
    """Drops each move that a certain one, at least as general, covers."""
    unique: dict[object, Move] = {}
    for move in moves:
        names = numbering(move.variables)
        key = (apply(move.formula, names), frozenset(substitute_all(move.conditions, names)))
        if key not in unique or (unique[key].is_undefined and not move.is_undefined):
            unique[key] = move
    certain = {m.formula: m for m in unique.values() if not m.conditions and not m.is_undefined}
    families = [m for m in unique.values() if not m.formula.closed and not m.is_undefined]
    # Comparing all pairs would be slow, and a repeat that is missed does no harm.
    families = sorted(families, key=lambda m: m.formula.size)[:_MOST_COMPARED]

    def is_covered(move: Move) -> bool:
        return certain.get(move.formula, move) is not move or any(
            _covers(other, move) and not _covers(move, other) for other in families
        )

    return [move for move in unique.values() if not is_covered(move)]


def _covers(general: Move, special: Move) -> bool:
    binding = match(general.formula, special.formula)
    if binding is None or general.is_undefined or not binding.keys() >= set(general.variables):
        return False
    return all(entails(special.conditions, c) for c in substitute_all(general.conditions, binding))
