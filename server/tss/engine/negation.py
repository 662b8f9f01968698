"""Shows that a negative premise is certainly true, or certainly false.

True: every attempt to prove the denied formula from clauses that prove at least as much as the rules
ends in a dead end. A branch is dead when a formula has no clause; when a formula recurs above itself, which
no least proof needs; or when it rests on a negative premise that is certainly false. The formulas met then
form an unfounded set, so they are false in the least three-valued stable model.

False: some instance of the denied formula has a proof whose own negative premises are certainly true.
"""

from collections.abc import Sequence

from tss.core.budget import Budget, OutOfSteps, charge
from tss.core.conditions import Condition, Denial, arithmetic_in, substitute_all
from tss.core.signature import some_member
from tss.core.substitution import apply, renaming, substitute
from tss.core.terms import App, Term, Var, numeral, tuple_of, variables_of
from tss.engine.answers import Answer, as_goal
from tss.engine.search import Search
from tss.solver import arithmetic
from tss.solver.program import Program
from tss.solver.solve import entails, solve
from tss.solver.unify import match

_STEPS = 1_500
_STEPS_PER_CALLERS = 2
_SYMBOLS_PER_STEP = 32
_DEPTH = 24
_NESTING = 3
_PROOF_DEPTH = 3

_Open = tuple[App, tuple[App, ...]]
"""A formula yet to be proved, and those below it in the proof."""


class Negation:
    def __init__(self, program: Program, search: Search) -> None:
        self._program, self._search = program, search
        self._answers: dict[tuple[bool, Denial, tuple[Condition, ...]], bool] = {}

    def certainly_true(self, denial: Denial, context: Sequence[Condition] = ()) -> bool:
        """For all values of its variables that meet the context."""
        return self._ask(True, denial, tuple(context))

    def certainly_false(self, denial: Denial, context: Sequence[Condition] = ()) -> bool:
        return self._ask(False, denial, tuple(c for c in context if not isinstance(c, Denial)))

    def _ask(self, truth: bool, denial: Denial, context: tuple[Condition, ...]) -> bool:
        if (truth, denial, context) not in self._answers:
            budget = Budget(_STEPS)
            try:
                answer = (self._true if truth else self._false)(denial, context, _NESTING, budget)
            except OutOfSteps:
                answer = False
            # A search that asks many hard questions must run out of its own steps too.
            charge((_STEPS - budget.left) // _STEPS_PER_CALLERS)
            self._answers[truth, denial, context] = answer
        return self._answers[truth, denial, context]

    def _true(self, denial: Denial, context: Sequence[Condition], nesting: int, budget: Budget) -> bool:
        names = renaming(denial.local)
        goals = [apply(denial.formula, names)] if denial.formula else []
        depth = _DEPTH + sum(goal.depth for goal in goals)
        return all(
            self._dead([(apply(goal, binding), ()) for goal in goals], conditions, depth, nesting, budget)
            for binding, conditions in solve((), (*context, *substitute_all(denial.conditions, names)))
        )

    def _dead(
        self, goals: list[_Open], conditions: tuple[Condition, ...], depth: int, nesting: int, budget: Budget
    ) -> bool:
        budget.spend()
        if any(goal in below for goal, below in goals):
            return True
        if not goals or not depth:
            context = [c for c in conditions if not isinstance(c, Denial)]
            denials = [c for c in conditions if isinstance(c, Denial)]
            return nesting > 0 and any(self._false(d, context, nesting - 1, budget) for d in denials)
        chosen = min(goals, key=lambda goal: len(self._program.candidates(goal[0])))
        formula, below = chosen
        budget.spend(formula.size // _SYMBOLS_PER_STEP)
        for clause, (binding, left) in self._program.resolvents(formula, conditions):
            budget.spend()
            more = [(literal.formula, (*below, formula)) for literal in clause.body]
            rest = [goal for goal in goals if goal is not chosen] + more
            rest = [(apply(g, binding), tuple([apply(b, binding) for b in path])) for g, path in rest]
            if not self._dead(rest, left, depth - 1, nesting, budget):
                return False
        return True

    def _false(self, denial: Denial, context: Sequence[Condition], nesting: int, budget: Budget) -> bool:
        if denial.formula is None:
            return False
        outer, local = tuple_of(denial.variables), renaming(denial.local)
        denied, required = apply(denial.formula, local), substitute_all(denial.conditions, local)
        tried: set[Answer] = set()
        for depth in range(1, _PROOF_DEPTH + min(denied.depth, _DEPTH)):
            for answer in self._search.sample(as_goal(denied), depth, budget):
                if answer in tried:
                    continue
                tried.add(answer)
                budget.spend(
                    1 + len(answer.conditions) + (denied.size + answer.formula.size) // _SYMBOLS_PER_STEP
                )
                names = renaming(answer.variables)
                needed = (*required, *substitute_all(answer.conditions, names))
                for binding, left in solve([(apply(answer.formula, names), denied)], needed):
                    # The proof must do for all values of the outer variables, so they may only be renamed.
                    back = match(substitute(outer, binding), outer)
                    if back is not None and self._all_true(left, back, context, nesting, budget):
                        return True
        return False

    def _all_true(
        self,
        conditions: tuple[Condition, ...],
        back: dict[Var, Term],
        context: Sequence[Condition],
        nesting: int,
        budget: Budget,
    ) -> bool:
        free = [v for v in variables_of(conditions) if v not in back]
        numbers = arithmetic.model(arithmetic_in(conditions)) or {}
        values = back | {v: numeral(numbers[v]) if v in numbers else some_member(v.sort) for v in free}
        return all(
            nesting > 0 and self._true(c, context, nesting - 1, budget)
            if isinstance(c, Denial)
            else entails(context, c)
            for c in substitute_all(conditions, values)
        )
