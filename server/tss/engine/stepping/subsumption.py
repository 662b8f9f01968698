"""Tells when one conditional formula says all that another does.

A variable that only the conditions mention may have any value that meets them. So `c --> d where ok(a)`
covers `c --> d where ok(b), ok(e)`. Without that, each trip round a loop would look like a new answer.
"""

from collections.abc import Sequence
from typing import Protocol

from tss.core.budget import Budget
from tss.core.conditions import Condition
from tss.core.signature import is_of_sort
from tss.core.terms import App, Term, Var, variables_of
from tss.evidence.answers import Answer
from tss.solver.solve import entails
from tss.solver.unify import Binding, match

_MOST_COMPARED = 40
"""Comparing all pairs would be slow, and a repeat that is missed does no harm."""
_MOST_CHOICES = 60
"""This many values are tried, in all, for the variables that only the conditions mention."""

_CONDITION_PAIRS_PER_STEP = 4
_SYMBOLS_MATCHED_PER_STEP = 128
_SYMBOLS_PER_MATCH = 4
"""Setting up a match costs as much as this many symbols of it."""


class Conditional(Protocol):
    """It stands for the instances of a formula that meet conditions, as an answer or a move does."""

    @property
    def formula(self) -> App: ...
    @property
    def conditions(self) -> tuple[Condition, ...]: ...


def covers(general: Conditional, formula: App, conditions: Sequence[Condition], budget: Budget) -> bool:
    """This is true only if every instance of the formula that meets the conditions is one of `general`."""
    binding = match(general.formula, formula)
    if binding is None or not general.conditions:
        return binding is not None
    candidates = variables_of((formula, *conditions))
    waiting: list[tuple[Binding, tuple[Condition, ...]]] = [(binding, general.conditions)]
    for _ in range(_MOST_CHOICES):
        if not waiting:
            break
        binding, unproved = waiting.pop()
        ready = [c for c in unproved if all(v in binding for v in c.variables)]
        budget.spend(1 + len(ready) * len(conditions) // _CONDITION_PAIRS_PER_STEP)
        if not all(entails(conditions, c.substitute(binding)) for c in ready):
            continue
        unproved = tuple(c for c in unproved if c not in ready)
        if not unproved:
            return True
        hidden = next(v for v in variables_of(unproved) if v not in binding)
        waiting += [(binding | {hidden: value}, unproved) for value in _values_for(hidden, candidates)]
    return False


def _values_for(hidden: Var, candidates: Sequence[Var]) -> list[Term]:
    return [v for v in reversed(candidates) if is_of_sort(v, hidden.sort)]


class Answers:
    """The answers to one goal in the order found, none of which an earlier one plainly covers."""

    def __init__(self) -> None:
        self.found: list[Answer] = []
        self._by_formula: dict[App, list[Answer]] = {}
        self._families: list[Answer] = []

    def add(self, answer: Answer) -> None:
        self.found.append(answer)
        self._by_formula.setdefault(answer.formula, []).append(answer)
        if not answer.formula.closed and len(self._families) < _MOST_COMPARED:
            self._families.append(answer)

    def cover(self, formula: App, conditions: tuple[Condition, ...], budget: Budget) -> bool:
        """This is true only if one of the answers says all that the conditional formula does."""
        same = self._by_formula.get(formula, ())
        if any(not answer.conditions or answer.conditions == conditions for answer in same):
            return True
        others = [*same[:_MOST_COMPARED], *(a for a in self._families if a.formula is not formula)]
        if others:
            symbols = len(same) + len(others) * (_SYMBOLS_PER_MATCH + formula.open_size)
            budget.spend(symbols // _SYMBOLS_MATCHED_PER_STEP)
        return any(covers(answer, formula, conditions, budget) for answer in others)

    def is_certain(self, formula: App) -> bool:
        """Tells whether every instance of the formula is known to be true, so that no proof adds to it."""
        if any(not answer.conditions for answer in self._by_formula.get(formula, ())):
            return True
        return any(not a.conditions and match(a.formula, formula) is not None for a in self._families)
