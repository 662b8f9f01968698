"""Shows that one formula has no proof, or that two cannot both have one.

Example. No numeric value steps. The only rule for `succ nv --> t` needs `nv --> t'`, which is an instance of
the very goal, and `0` has no rule at all.

Why it is sound. Suppose that an instance of a goal is provable, and take one whose proofs are least in total
size. They end in some clauses, and among the premises of those, and the formula left over, the search has
found a goal that is empty too, or that is an instance of an enclosing one. Its proofs are smaller, which is
impossible.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from tss.core.budget import Budget, OutOfSteps, uncharged
from tss.core.conditions import Condition, standardised, substitute_all, without_denials
from tss.core.formulas import LABEL, SOURCE, is_transition
from tss.core.substitution import apply
from tss.core.terms import App, tuple_of, variables_of
from tss.evidence.determinism import NoProof
from tss.solver.program import Program, contradictory
from tss.solver.solve import entails
from tss.solver.unify import match

_DEPTHS = (1, 2, 4, 7)
_STEPS = 1_500
_MOST_FORMULAS_PAIRED = 8


class _Goal(NamedTuple):
    formulas: tuple[App, ...]
    conditions: tuple[Condition, ...]

    def is_instance_of(self, other: "_Goal") -> bool:
        for formulas in permutations(self.formulas, len(other.formulas)):
            binding = match(tuple_of(other.formulas), tuple_of(formulas))
            if binding is not None and all(
                entails(self.conditions, c) for c in substitute_all(other.conditions, binding)
            ):
                return True
        return False


class Emptiness:
    """What it remembers depends on the goal alone."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._known: dict[tuple[App, tuple[Condition, ...]], NoProof | None] = {}

    def among(self, formulas: Sequence[App], conditions: Sequence[Condition]) -> NoProof | None:
        """Finds one or two of the formulas that cannot be proved where the conditions hold."""
        for goal in _goals(formulas, conditions):
            key = standardised(tuple_of(goal.formulas), goal.conditions)
            if key not in self._known:
                self._known[key] = self._searched(goal)
            if found := self._known[key]:
                return NoProof(goal.formulas, found.cases)
        return None

    def _searched(self, goal: _Goal) -> NoProof | None:
        with uncharged():
            budget = Budget(_STEPS)
            try:
                return next(
                    filter(None, (self._by_cases(goal, (), n, budget) for n in _DEPTHS)), None
                )
            except OutOfSteps:
                return None

    def _by_cases(
        self, goal: _Goal, enclosing: tuple[_Goal, ...], depth: int, budget: Budget
    ) -> NoProof | None:
        cases, enclosing = [], (*enclosing, goal)
        # A formula about a known shape has few cases. Unfolding the other too would put them out of step.
        unfolded = [formula for formula in goal.formulas if _has_a_shape(formula)] or goal.formulas
        kept = [formula for formula in goal.formulas if formula not in unfolded]
        for premises, conditions in self._unfolded(unfolded, kept, goal.conditions, budget):
            if contradictory(premises, conditions):
                continue
            goals = list(_goals(premises, conditions))
            recurring = (NoProof(g.formulas, None) for g in goals if any(map(g.is_instance_of, enclosing)))
            deeper = (self._by_cases(g, enclosing, depth - 1, budget) for g in goals if depth > 1)
            if (case := next(recurring, None) or next(filter(None, deeper), None)) is None:
                return None
            cases.append(case)
        return NoProof(goal.formulas, tuple(cases))

    def _unfolded(
        self,
        waiting: Sequence[App],
        premises: Sequence[App],
        conditions: tuple[Condition, ...],
        budget: Budget,
    ) -> Iterator[tuple[Sequence[App], tuple[Condition, ...]]]:
        """Gives the premises and conditions of each way to conclude all the waiting formulas."""
        if not waiting:
            yield premises, conditions
            return
        budget.spend()
        first, *rest = waiting
        for clause, (binding, left) in self._program.resolvents(first, conditions):
            budget.spend()
            more = [apply(formula, binding) for formula in (*premises, *(p.formula for p in clause.body))]
            yield from self._unfolded([apply(formula, binding) for formula in rest], more, left, budget)


def _has_a_shape(formula: App) -> bool:
    subjects = formula.args[SOURCE:LABEL] if is_transition(formula) else formula.args[:1]
    return any(isinstance(subject, App) for subject in subjects)


def _goals(formulas: Sequence[App], conditions: Sequence[Condition]) -> Iterator[_Goal]:
    """Gives each formula, and then each pair that shares a variable, with the conditions on them alone."""
    distinct = list(dict.fromkeys(formulas))
    pairs = combinations(distinct[:_MOST_FORMULAS_PAIRED], 2)
    linked = ((a, b) for a, b in pairs if not set(a.variables).isdisjoint(b.variables))
    for chosen in (*((formula,) for formula in distinct), *linked):
        own = set(variables_of(chosen))
        yield _Goal(chosen, tuple([c for c in without_denials(conditions) if own.issuperset(c.variables)]))
