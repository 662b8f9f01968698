"""Shows that one formula has no proof, or that two cannot both have one.

Example. No numeric value steps. The only rule for `succ nv --> t` needs `nv --> t'`, which is an instance of
the very goal, and `0` has no rule at all.

Why it is sound. Suppose that an instance of a goal is provable, and take one whose proofs are least in total
size. They end in some clauses, and among the premises of those, and the formula left over, the search has
found a goal that is empty too, or that is an instance of an enclosing one. Its proofs are smaller, which is
impossible.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, permutations
from typing import NamedTuple, TypeAlias

from tss.core.budget import Budget, OutOfSteps, uncharged
from tss.core.conditions import Condition, Equation, Linear, standardised, substitute_all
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


_Key: TypeAlias = tuple[App, tuple[Condition, ...]]


class _Goal(NamedTuple):
    formulas: tuple[App, ...]
    conditions: tuple[Condition, ...]

    @property
    def key(self) -> _Key:
        return standardised(tuple_of(self.formulas), self.conditions)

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
        self._known: dict[_Key, NoProof | None] = {}

    def among(self, formulas: Sequence[App], conditions: Sequence[Condition]) -> NoProof | None:
        """Finds one or two of the formulas that cannot be proved where the conditions hold."""
        for goal in _goals(formulas, conditions):
            if (key := goal.key) not in self._known:
                self._known[key] = self._searched(goal)
            if found := self._known[key]:
                return NoProof(goal.formulas, found.cases)
        return None

    def _searched(self, goal: _Goal) -> NoProof | None:
        with uncharged(), suppress(OutOfSteps):
            return _Search(self._program).deepening(goal)
        return None


class _Search:
    def __init__(self, program: Program) -> None:
        self._program, self._budget = program, Budget(_STEPS)
        self._in_vain: dict[_Key, int] = {}
        """For each goal that was tried in vain, this is the depth that it was given."""

    def deepening(self, goal: _Goal) -> NoProof | None:
        return next(filter(None, (self._by_cases(goal, (), depth) for depth in _DEPTHS)), None)

    def _by_cases(self, goal: _Goal, enclosing: tuple[_Goal, ...], depth: int) -> NoProof | None:
        if self._in_vain.get(key := goal.key, 0) >= depth:
            return None
        cases, enclosing = [], (*enclosing, goal)
        # A formula about a known shape has few cases. Unfolding the other too would put them out of step.
        unfolded = [formula for formula in goal.formulas if _has_a_shape(formula)] or goal.formulas
        kept = [formula for formula in goal.formulas if formula not in unfolded]
        for premises, conditions in self._unfolded(unfolded, kept, goal.conditions):
            if contradictory(premises, conditions):
                continue
            goals = list(_goals(premises, conditions))
            recurring = (NoProof(g.formulas, None) for g in goals if any(map(g.is_instance_of, enclosing)))
            deeper = (self._by_cases(g, enclosing, depth - 1) for g in goals)
            if (case := next(recurring, None) or next(filter(None, deeper), None)) is None:
                # An axiom concludes it, so no depth will help.
                self._in_vain[key] = depth if premises else _DEPTHS[-1]
                return None
            cases.append(case)
        return NoProof(goal.formulas, tuple(cases))

    def _unfolded(
        self, waiting: Sequence[App], premises: Sequence[App], conditions: tuple[Condition, ...]
    ) -> Iterator[tuple[Sequence[App], tuple[Condition, ...]]]:
        """Gives the premises and conditions of each way to conclude all the waiting formulas."""
        if not waiting:
            yield premises, conditions
            return
        self._budget.spend()
        first, *rest = waiting
        for clause, (binding, left) in self._program.resolvents(first, conditions):
            self._budget.spend()
            more = [apply(formula, binding) for formula in (*premises, *(p.formula for p in clause.body))]
            yield from self._unfolded([apply(formula, binding) for formula in rest], more, left)


def _has_a_shape(formula: App) -> bool:
    subjects = formula.args[SOURCE:LABEL] if is_transition(formula) else formula.args[:1]
    return any(isinstance(subject, App) for subject in subjects)


def _goals(formulas: Sequence[App], conditions: Sequence[Condition]) -> Iterator[_Goal]:
    """Gives each formula, and then each pair that shares a variable, with the conditions on them alone."""
    distinct = list(dict.fromkeys(formulas))
    pairs = combinations(distinct[:_MOST_FORMULAS_PAIRED], 2)
    linked = ((a, b) for a, b in pairs if not set(a.variables).isdisjoint(b.variables))
    # What calls say is in the helpers' formulas, and would only keep a goal from recurring.
    tests = [c for c in conditions if isinstance(c, Linear | Equation)]
    for chosen in (*((formula,) for formula in distinct), *linked):
        own = set(variables_of(chosen))
        yield _Goal(chosen, tuple([c for c in tests if own.issuperset(c.variables)]))
