"""Proves finiteness dependencies.

Every goal in a proof has a plan for each clause that can conclude it, and the calls in those plans have no
infinite chain, but for idle loops.

Why that is sound. Call a goal, with values for its known variables, *bad* if the wanted variable has
infinitely many values. It has finitely many cases, so one is bad. Along that case's plan, the first step to
give infinitely many values is a call that is bad for some values, in a provable instance of the clause. So
from a bad call there is an infinite chain of calls.

A call is *idle* if it hands its wanted value on unchanged. Take all the calls that a bad one reaches through
idle calls. If none of them makes a bad call that is not idle, each makes finitely many idle ones. Were they
finitely many in all, induction on proofs would put every value inside one of finitely many terms. So they are
infinitely many, and König's lemma gives a chain that never repeats a state. Hence the chain can be chosen
either to take infinitely many calls that are not idle, or never to repeat; termination excludes both.

Unfolding replaces a case by its resolvents on one premise, which have the same provable instances.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from tss.core.budget import Budget, OutOfSteps
from tss.core.rules import Rule
from tss.core.substitution import apply, substitute
from tss.core.symbols import Placeholder
from tss.core.terms import App, Term, Var, tuple_of
from tss.prove.abstraction import Goal
from tss.prove.plans import ByGoal, Planner, Step, Stuck
from tss.solver.clauses import Clause, Literal
from tss.solver.program import Program, contradictory
from tss.solver.sizes import Norm, descent, facts_in, size_of
from tss.solver.solve import Solution, solve
from tss.solver.termination.calls import Call, Descent, Node
from tss.solver.termination.search import terminate

_MAX_UNFOLDINGS = 2
_MAX_RESOLVENTS = 8
_STEPS_PER_LOOP = 250


@dataclass(eq=False)
class Case:
    """A clause, specialised to a goal."""

    clause: Clause
    state: App
    wanted: Term
    unfoldings: int = 0
    steps: list[Step] = field(default_factory=list)
    unfolded: tuple[Literal, list[Case]] | None = None
    banned: dict[tuple[App, Goal], tuple[Rule, ...]] = field(default_factory=dict)
    """Calls that were found on a loop, with the rules of that loop."""
    resolvents: dict[Literal, list[Case] | None] = field(default_factory=dict)

    def calls(self) -> Iterator[tuple[Case, Step, ByGoal]]:
        for case in self.unfolded[1] if self.unfolded else ():
            yield from case.calls()
        yield from ((self, step, step.means) for step in self.steps if isinstance(step.means, ByGoal))


class Argument(NamedTuple):
    """The proof of one goal. With a `fact`, that alone proves it."""

    cases: list[Case]
    descents: list[Descent]
    fact: Step | None = None


class Obstacle(NamedTuple):
    """Where a proof got stuck."""

    clause: Clause
    variable: Var
    premise: ByGoal | None = None
    loop: tuple[Rule, ...] = ()
    """If not empty, the premise was refused because of this loop; otherwise its own goal is blocked."""


class Prover:
    def __init__(self, program: Program, planner: Planner, steps: int) -> None:
        self._program, self.planner, self._steps = program, planner, steps
        self.proved: dict[Goal, Argument] = {}
        self.blocked: dict[Goal, Obstacle] = {}
        self._abandoned: set[Goal] = set()
        self._nodes: dict[Goal, Node] = {}

    def prove(self, root: Goal) -> bool:
        """Assumes each new goal, and takes the assumption back when the goal is blocked or a loop
        is found.
        """
        if root not in self.proved and root not in self.blocked and root not in self._abandoned:
            try:
                self._search(root, Budget(self._steps))
            except OutOfSteps:
                self._abandoned.add(root)
        return root in self.proved

    def _search(self, root: Goal, budget: Budget) -> None:
        cases: dict[Goal, list[Case]] = {}
        users: dict[Goal, dict[tuple[Goal, Case], None]] = {}
        waiting: deque[tuple[Goal, Case]] = deque()

        def open_goal(goal: Goal) -> None:
            if goal not in cases and goal not in self.proved and not self._by_fact(goal):
                cases[goal] = list(self._cases(goal, budget))
                waiting.extend((goal, case) for case in cases[goal])

        open_goal(root)
        while root not in self.proved:
            while waiting and root not in self.blocked:
                goal, case = waiting.popleft()
                if goal in self.blocked:
                    continue
                if obstacle := self._plan(case, budget):
                    self.blocked[goal] = obstacle
                    waiting.extendleft(users.pop(goal, ()))
                    continue
                for _, _, call in case.calls():
                    users.setdefault(call.goal, {})[goal, case] = None
                    open_goal(call.goal)
            if root in self.blocked:
                return
            goals, calls = self._reachable(root, cases)
            budget.spend(len(calls))
            descents, loops = terminate(calls, use_weights=self.planner.precision.thorough)
            if not loops:
                self.proved.update({goal: Argument(cases[goal], descents) for goal in goals})
            for loop in loops:
                budget.spend(_STEPS_PER_LOOP)
                waiting.append(self._ban(loop, calls))

    def _by_fact(self, goal: Goal) -> bool:
        steps = self.planner.facts(goal.formula, set(goal.known)) if self.planner.precision.thorough else ()
        if fact := next((step for step in steps if goal.wanted in step.gives), None):
            self.proved[goal] = Argument([], [], fact)
        return fact is not None

    def _node(self, goal: Goal) -> Node:
        if goal not in self._nodes:
            self._nodes[goal] = Node(App(Placeholder(f"claim{len(self._nodes)}"), goal.state()))
        return self._nodes[goal]

    def _cases(self, goal: Goal, budget: Budget) -> Iterator[Case]:
        for clause in self._program.candidates(goal.formula):
            budget.spend()
            for solution in solve([(goal.formula, clause.head)], goal.conditions + clause.conditions):
                yield from _specialised(
                    Case(clause, self._node(goal).pattern, goal.wanted), clause, solution, 0
                )

    def _plan(self, case: Case, budget: Budget) -> Obstacle | None:
        budget.spend(1 + len(case.clause.body))
        found = self._steps_for(case)
        case.steps, case.unfolded = ([] if isinstance(found, Stuck) else found), None
        if not isinstance(found, Stuck):
            return None
        if self.planner.precision.thorough and case.unfoldings < _MAX_UNFOLDINGS:
            for literal in case.clause.body:
                resolvents = self._unfold(case, literal, budget)
                if resolvents is not None and not any(
                    self._plan(resolvent, budget) for resolvent in resolvents
                ):
                    case.unfolded = (literal, resolvents)
                    return None
        loop = (
            case.banned.get((found.refused.literal.formula, found.refused.goal), ()) if found.refused else ()
        )
        return Obstacle(case.clause, found.variable, found.refused, loop)

    def _steps_for(self, case: Case, without: ByGoal | None = None) -> list[Step] | Stuck:
        def rank(call: ByGoal) -> int | None:
            if (
                call.goal in self.blocked
                or (call.literal.formula, call.goal) in case.banned
                or call == without
            ):
                return None
            if call.goal in self.proved:
                return 0
            after = tuple_of(term for name, term in call.values.items() if name in call.goal.known)
            return 1 if after.args and set(after.variables) <= set(case.state.variables) else 2

        return self.planner.plan(case.clause, case.state.variables, case.wanted, rank)

    def _unfold(self, case: Case, literal: Literal, budget: Budget) -> list[Case] | None:
        if literal not in case.resolvents:
            case.resolvents[literal] = None
            if not literal.endless and len(self._program.candidates(literal.formula)) <= 4 * _MAX_RESOLVENTS:
                found: list[Case] = []
                for other, solution in self._program.resolvents(literal.formula, case.clause.conditions):
                    budget.spend()
                    body = [lit for lit in case.clause.body if lit is not literal]
                    body += [inner._replace(place=literal.place) for inner in other.body]
                    resolvent = Clause(case.clause.rule, case.clause.head, tuple(body), ())
                    found += _specialised(case, resolvent, solution, case.unfoldings + 1)
                case.resolvents[literal] = found if len(found) <= _MAX_RESOLVENTS else None
        return case.resolvents[literal]

    def _reachable(self, root: Goal, cases: dict[Goal, list[Case]]) -> tuple[list[Goal], dict[Call, _Origin]]:
        goals, seen = [root], {root}
        calls: dict[Call, _Origin] = {}
        for goal in goals:
            for top in cases[goal]:
                for case, step, means in top.calls():
                    if means.goal in self.proved:
                        continue
                    calls[self._call(goal, case, step, means)] = _Origin(goal, top, case, means)
                    if means.goal not in seen:
                        seen.add(means.goal)
                        goals.append(means.goal)
        return goals, calls

    def _call(self, goal: Goal, case: Case, step: Step, means: ByGoal) -> Call:
        clause, callee = case.clause, self._node(means.goal)
        facts = {norm: facts_in(clause.conditions) for norm in Norm}
        if self.planner.precision.thorough:
            for norm in Norm:
                facts[norm] += self.planner.invariants.facts(
                    (literal.formula for literal in clause.body), norm
                )
        after = apply(callee.pattern, means.values)
        idle = step.gives == (case.wanted,)
        return Call(
            self._node(goal), callee, case.state, after, facts, clause.rule, means.literal.place, idle
        )

    def _ban(self, loop: list[Call], origins: dict[Call, _Origin]) -> tuple[Goal, Case]:
        """Refuses one call of the loop: if possible, one that its case can do without."""

        def usefulness(call: Call) -> tuple[bool, bool, bool]:
            _, _, case, means = origins[call]
            before, after = (size_of(state, Norm.SYMBOLS) for state in (call.before, call.after))
            shrinks = descent(before, after, call.facts[Norm.SYMBOLS])
            return isinstance(self._steps_for(case, means), Stuck), shrinks is True, shrinks is False

        goal, top, case, means = origins[min(loop[:50], key=usefulness)]
        case.banned[means.literal.formula, means.goal] = tuple(
            dict.fromkeys(call.rule for call in loop if call.rule)
        )
        return goal, top


class _Origin(NamedTuple):
    goal: Goal
    top: Case
    case: Case
    means: ByGoal


def _specialised(case: Case, clause: Clause, solution: Solution, unfoldings: int) -> list[Case]:
    """Nothing, if the clause then denies one of its own premises."""
    clause = clause.under(solution)
    if contradictory((literal.formula for literal in clause.body), clause.conditions):
        return []
    return [
        Case(
            clause, apply(case.state, solution.binding), substitute(case.wanted, solution.binding), unfoldings
        )
    ]
