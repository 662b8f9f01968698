"""Transitions and families of them, as `step` lists them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import Condition, standardised, substitute_all, terms_in
from tss.core.names import leaves
from tss.core.signature import some_member
from tss.core.sorts import NAT, ConstantSet
from tss.core.substitution import Substitution, apply, renaming, substitute
from tss.core.terms import App, Term, Var, variables_of
from tss.engine.stepping.compiled.orbits import new_name
from tss.engine.stepping.subsumption import covers
from tss.evidence.answers import Answer
from tss.evidence.proofs import LEFT_OUT, Proof
from tss.solver.index import Index
from tss.solver.solve import solve

_MOST_FAMILIES_COMPARED = 30
_STEPS_FOR_TIDYING = 1_600
_SYMBOLS_MATCHED_PER_STEP = 256


@dataclass(frozen=True, eq=False)
class Move:
    """One transition, or a family: each instance of the formula that meets the conditions."""

    formula: App
    conditions: tuple[Condition, ...]
    is_undefined: bool
    """It is neither true nor false in the least three-valued stable model."""
    answer: Answer
    values: Substitution
    """The move is the instance of the answer in which variables have these values."""
    may_be_true: bool = False
    """It is undefined by this derivation, but another may prove it, or some of its instances."""
    has_endless_siblings: bool = False
    """Its source is known to have infinitely many transitions, whatever its conditions come to."""

    @staticmethod
    def of(answer: Answer) -> Move:
        return Move(answer.formula, answer.conditions, is_undefined=False, answer=answer, values={})

    @property
    def variables(self) -> tuple[Var, ...]:
        return variables_of((self.formula, *self.conditions))

    def proof(self, names: Mapping[Var, Term], depth: int | None = None) -> Proof:
        """Gives the proof with the move's own variables left open, under these names."""
        values = {v: self.values.get(v, v) for v in self.answer.variables}
        chosen = self._values_for([v for v in variables_of(values.values()) if v not in self.variables])
        try:
            given = {v: substitute(term, {**chosen, **names}) for v, term in values.items()}
            return self.answer.proof(given, depth=depth)
        except OutOfSteps:
            # A premise may hold a power that is too large to write out.
            return Proof(LEFT_OUT, apply(self.formula, names), {}, ())

    def _values_for(self, hidden: Sequence[Var]) -> dict[Var, Term]:
        """The conditions that were dropped may ask a member of an infinite set to be a new one."""
        terms = [
            self.formula,
            *(term for condition in self.answer.conditions for term in terms_in(condition)),
        ]
        taken = {leaf for term in terms for leaf in leaves(term)} if hidden else set()
        chosen: dict[Var, Term] = {}
        for variable in hidden:
            sort = variable.sort
            is_apart = isinstance(sort, ConstantSet) and not sort.is_finite and variable in taken
            chosen[variable] = new_name(sort, taken) if is_apart and sort is not NAT else some_member(sort)
            taken.add(chosen[variable])
        return chosen


def tidied(moves: Iterable[Move], *, is_whole: bool) -> list[Move]:
    """Drops repeats. A move stays plainly undefined only if no other move, listed or not, can prove it."""
    kept = _without_covered(_without_repeats(moves))
    others = Index((move.formula, move) for move in kept if not move.is_undefined)
    budget = Budget(_STEPS_FOR_TIDYING)
    tidy = []
    for move in kept:
        if not move.is_undefined:
            tidy.append(move)
            continue
        try:
            rivals = [other for other in others.candidates(move.formula) if _may_overlap(move, other, budget)]
            if not any(covers(other, move.formula, move.conditions, budget) for other in rivals):
                tidy.append(replace(move, may_be_true=bool(rivals) or not is_whole))
        except OutOfSteps:
            tidy.append(replace(move, may_be_true=True))
    return tidy


def _may_overlap(move: Move, other: Move, budget: Budget) -> bool:
    budget.spend()
    names = renaming(other.variables)
    conditions = move.conditions + substitute_all(other.conditions, names)
    return bool(solve([(apply(other.formula, names), move.formula)], conditions))


def _without_repeats(moves: Iterable[Move]) -> list[Move]:
    """Keeps one of the moves that differ only in names, and prefers one that holds outright."""
    unique: dict[tuple[App, frozenset[Condition]], Move] = {}
    for move in moves:
        formula, conditions = standardised(move.formula, move.conditions)
        key = (formula, frozenset(conditions))
        if key not in unique or (unique[key].is_undefined and not move.is_undefined):
            unique[key] = move
    certain = {m.formula: m for m in unique.values() if not m.conditions and not m.is_undefined}
    return [move for move in unique.values() if certain.get(move.formula, move) is move]


def _without_covered(moves: list[Move]) -> list[Move]:
    """Drops each move that belongs to a family of true ones."""
    # Comparing all pairs would be slow, and a repeat that is missed does no harm.
    families = [move for move in moves if (move.variables or move.conditions) and not move.is_undefined]
    families.sort(key=lambda move: move.formula.size + len(move.conditions))
    del families[_MOST_FAMILIES_COMPARED:]
    if not families:
        return moves
    kept = dict.fromkeys(moves)
    budget = Budget(_STEPS_FOR_TIDYING)
    with suppress(OutOfSteps):
        for move in reversed(moves):
            budget.spend(move.formula.open_size * len(families) // _SYMBOLS_MATCHED_PER_STEP)
            others = (other for other in families if other is not move and other in kept)
            if any(covers(other, move.formula, move.conditions, budget) for other in others):
                del kept[move]
    return list(kept)
