"""Shows that a negative premise is certainly true, or certainly false.

Example. If the only rule for `f` is `x --> y / f(x) --> y`, and `c` has none, then `f(c) -/->` is true: the
one attempt to prove `f(c) --> _` needs `c --> _`, which no clause concludes.

Why it is sound. A denial is true if every attempt to prove the denied formula, from clauses that prove at
least as much as the rules, comes to a dead end: a formula has no clause; or it recurs above itself, which no
least proof needs; or the attempt rests on a negative premise that is certainly false. The formulas met then
form an unfounded set, so they are false in the least three-valued stable model. A denial is false if some
instance of the denied formula has a proof whose own negative premises are certainly true.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeVar

from tss.core.budget import Budget, ChargedCache, OutOfSteps, charge
from tss.core.conditions import Condition, Denial, arithmetic_in, denials_in, substitute_all, without_denials
from tss.core.signature import some_member
from tss.core.substitution import apply, renaming, substitute
from tss.core.terms import App, numeral, tuple_of, variables_of
from tss.engine.derive import as_goal
from tss.engine.search import Search
from tss.evidence.answers import Answer
from tss.evidence.denials import DeadEnd, DenialFails, DenialHolds, Inversion, Recurrence
from tss.solver import arithmetic
from tss.solver.program import Program
from tss.solver.solve import entails, solve
from tss.solver.unify import Binding, match

_STEPS = 1_500
_STEPS_PER_CALLERS_STEP = 2
_SYMBOLS_PER_STEP = 32
_DEPTH = 24
_NESTING = 3
"""How many times a question may turn on another negative premise."""
_PROOF_DEPTH = 3

_Found = TypeVar("_Found")
_Question = tuple[Denial, tuple[Condition, ...]]


class _Needed(NamedTuple):
    """A formula that an attempt has yet to prove, and those that it is needed for."""

    formula: App
    below: tuple[App, ...] = ()

    def under(self, binding: Binding) -> "_Needed":
        return _Needed(apply(self.formula, binding), tuple([apply(f, binding) for f in self.below]))


class Negation:
    """Each question is about all values of the denial's variables that meet the context."""

    def __init__(self, program: Program, search: Search) -> None:
        self._program, self._search = program, search
        self._true: ChargedCache[_Question, DenialHolds | None] = ChargedCache()
        self._false: ChargedCache[_Question, DenialFails | None] = ChargedCache()

    def certainly_true(self, denial: Denial, context: Sequence[Condition] = ()) -> DenialHolds | None:
        question = (denial, tuple(context))
        return self._true.get(question, partial(_within_limits, self._holds, question))

    def certainly_false(self, denial: Denial, context: Sequence[Condition] = ()) -> DenialFails | None:
        question = (denial, without_denials(context))
        return self._false.get(question, partial(_within_limits, self._fails, question))

    def _holds(
        self, denial: Denial, context: tuple[Condition, ...], nesting: int, budget: Budget
    ) -> DenialHolds | None:
        names = renaming(denial.local)
        denied = [apply(denial.formula, names)] if denial.formula else []
        depth = _DEPTH + sum(formula.depth for formula in denied)
        attempts = []
        for binding, conditions in solve((), (*context, *substitute_all(denial.conditions, names))):
            needed = [_Needed(apply(formula, binding)) for formula in denied]
            if (dead_end := self._dead_end(needed, conditions, depth, nesting, budget)) is None:
                return None
            attempts.append(dead_end)
        return DenialHolds(denial, context, tuple(attempts))

    def _dead_end(
        self,
        needed: list[_Needed],
        conditions: tuple[Condition, ...],
        depth: int,
        nesting: int,
        budget: Budget,
    ) -> DeadEnd | None:
        budget.spend()
        for formula, below in needed:
            if formula in below:
                return Recurrence(formula)
        if not needed or not depth:
            return self._false_premise(conditions, nesting, budget)
        chosen = min(needed, key=lambda need: len(self._program.candidates(need.formula)))
        others = [need for need in needed if need is not chosen]
        budget.spend(chosen.formula.size // _SYMBOLS_PER_STEP)
        branches = []
        for clause, (binding, left) in self._program.resolvents(chosen.formula, conditions):
            budget.spend()
            premises = [_Needed(literal.formula, (*chosen.below, chosen.formula)) for literal in clause.body]
            rest = [need.under(binding) for need in others + premises]
            if (dead_end := self._dead_end(rest, left, depth - 1, nesting, budget)) is None:
                return None
            branches.append((clause, dead_end))
        return Inversion(chosen.formula, tuple(branches))

    def _false_premise(
        self, conditions: tuple[Condition, ...], nesting: int, budget: Budget
    ) -> DenialFails | None:
        if nesting == 0:
            return None
        context = without_denials(conditions)
        for denial in denials_in(conditions):
            if found := self._fails(denial, context, nesting - 1, budget):
                return found
        return None

    def _fails(
        self, denial: Denial, context: tuple[Condition, ...], nesting: int, budget: Budget
    ) -> DenialFails | None:
        if denial.formula is None:
            return None
        outer, local = tuple_of(denial.variables), renaming(denial.local)
        denied, required = apply(denial.formula, local), substitute_all(denial.conditions, local)
        for answer in self._answers_to(denied, budget):
            symbols = denied.size + answer.formula.size
            budget.spend(1 + len(answer.conditions) + symbols // _SYMBOLS_PER_STEP)
            _, solutions = answer.unified_with(denied, required)
            for binding, left in solutions:
                # The proof must do for all values of the outer variables, so they may only be renamed.
                back = match(substitute(outer, binding), outer)
                if back is None:
                    continue
                if (denials := self._all_true(_closed(left, back), context, nesting, budget)) is not None:
                    return DenialFails(denial, context, answer, denials)
        return None

    def _answers_to(self, formula: App, budget: Budget) -> Iterator[Answer]:
        tried: set[Answer] = set()
        for depth in range(1, _PROOF_DEPTH + min(formula.depth, _DEPTH)):
            for answer in self._search.sample(as_goal(formula), depth, budget):
                if answer not in tried:
                    tried.add(answer)
                    yield answer

    def _all_true(
        self, conditions: tuple[Condition, ...], context: tuple[Condition, ...], nesting: int, budget: Budget
    ) -> tuple[DenialHolds, ...] | None:
        """Gives the reasons for the denials among the conditions, if the context implies every condition."""
        reasons = []
        for condition in conditions:
            if not isinstance(condition, Denial):
                if not entails(context, condition):
                    return None
            elif nesting > 0 and (reason := self._holds(condition, context, nesting - 1, budget)):
                reasons.append(reason)
            else:
                return None
        return tuple(reasons)


def _closed(conditions: tuple[Condition, ...], back: Binding) -> tuple[Condition, ...]:
    """Gives the outer variables their own names back, and each other variable some value."""
    free = [v for v in variables_of(conditions) if v not in back]
    numbers = arithmetic.model(arithmetic_in(conditions)) or {}
    values = {v: numeral(numbers[v]) if v in numbers else some_member(v.sort) for v in free}
    return substitute_all(conditions, back | values)


def _within_limits(
    search: Callable[[Denial, tuple[Condition, ...], int, Budget], _Found | None], question: _Question
) -> _Found | None:
    budget, found = Budget(_STEPS), None
    with suppress(OutOfSteps):
        found = search(*question, _NESTING, budget)
    # A search that asks many hard questions must run out of its own steps too.
    charge((_STEPS - budget.left) // _STEPS_PER_CALLERS_STEP)
    return found
