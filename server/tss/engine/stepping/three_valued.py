"""Negative premises in the least three-valued stable model.

Tabling has already removed positive loops, so each denied formula has a list of derivations that rest on
negative premises alone. On such a program the model is reached by iteration: a denial is false once one
derivation has all its denials true, and true once each has a false one. What is never settled is undefined.

    d -/-> / c --> c        c -/-> / d --> d

Here each of the two denials has one derivation against it, which rests on the other. Both are undefined.

A denial that a search meets is decided at once by a search of its own, which prunes the first. If it is
already being decided, it stays in the answers as a condition, and the iteration comes to it later.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from typing import NamedTuple

from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import Condition, Denial, Equation, Linear, substitute_all
from tss.core.rules import Rule
from tss.core.substitution import apply, renaming, substitute
from tss.core.terms import App, tuple_of, variables_of
from tss.engine.derive import as_goal
from tss.engine.stepping.clause_source import ClauseSource
from tss.engine.stepping.compiled.functions import Functions
from tss.engine.stepping.cuts import Cut, Limit
from tss.engine.stepping.grounding import finite_cases, one_solution
from tss.engine.stepping.premise_order import PremiseOrder
from tss.engine.stepping.resolution import Resolution
from tss.engine.stepping.tables import Table
from tss.evidence.answers import Answer
from tss.solver.solve import Solution, compose, solve

_MAX_CASES_OF_A_DENIAL = 500
"""Variables with no more values than this are written out, so that the denials about them become closed."""
_MOST_NESTED = 20
"""No more searches for denials than this run inside each other."""


class Truth(Enum):
    """What is known of a condition."""

    TRUE = "true"
    FALSE = "false"
    UNDEFINED = "undefined"
    OPEN = "open"
    """It turns on an abstract condition, or on a search that was cut short."""


class _Derivation(NamedTuple):
    """One way to prove what a denial denies. It succeeds if all of its own denials are true."""

    denials: list[Denial]
    is_open: bool
    """It has other conditions too, which could not be decided."""


class _Derivations(NamedTuple):
    """The derivations against one denial. Unless `is_complete`, there may be others."""

    found: list[_Derivation]
    is_complete: bool


class _Ways(NamedTuple):
    """Under these solutions, what is denied has a proof. Unless `is_complete`, there may be others."""

    found: list[Solution]
    is_complete: bool


_CERTAIN = _Derivations([_Derivation(denials=[], is_open=False)], is_complete=True)
"""One derivation that needs nothing makes the others irrelevant."""


class Model:
    """Decides denials within one budget. What it remembers is that search's own state, and no cache."""

    def __init__(
        self,
        clauses: ClauseSource,
        order: PremiseOrder,
        functions: Functions,
        budget: Budget,
        done: dict[App, Table],
    ) -> None:
        self._functions = functions
        self._clauses, self._order, self._budget, self._done = clauses, order, budget, done
        self._unfinished: dict[App, Table] = {}
        self._derivations: dict[Denial, _Derivations] = {}
        self._truths: dict[Denial, Truth] = {}
        self._being_decided: set[Denial] = set()
        self.limits: dict[Cut, None] = {}
        """Each of these stopped some search."""
        self.doubtful_choices: set[App] = set()
        """A search ran out of steps on these goals, and could have called others first."""

    def table(self, goal: App, denial: Denial | None = None) -> Table:
        """Searches for the goal. Given a closed denial of it, the search may stop once that is false."""
        if known := self._done.get(goal) or self._unfinished.get(goal):
            return known
        resolution = Resolution(
            self._clauses, self._order, self._functions, self.settle, self._budget, self._done
        )
        table = resolution.run(goal, lambda table: denial is not None and self._refutes(table, denial))
        if Limit.STEPS in table.cuts:
            self._unfinished[goal] = table
            self.doubtful_choices |= resolution.choices - self._done.keys()
        self.limits |= {cut: None for cut in table.cuts if not isinstance(cut, Rule)}
        return table

    @contextmanager
    def noting_limits(self) -> Iterator[None]:
        """Gives up the work inside if it reaches a limit."""
        try:
            yield
        except OutOfSteps:
            self.limits[Limit.STEPS if self._budget.left < 0 else Limit.SIZE] = None

    def settle(self, conditions: tuple[Condition, ...]) -> tuple[Condition, ...] | None:
        """Drops the closed denials that are true, or gives None if one is false."""
        left = []
        for condition in conditions:
            truth = self.truth(condition)
            if truth is Truth.FALSE:
                return None
            if truth is not Truth.TRUE:
                left.append(condition)
        return tuple(left)

    def truth(self, condition: Condition) -> Truth:
        """Anything but a closed denial is open."""
        if not isinstance(condition, Denial) or condition.variables:
            return Truth.OPEN
        if condition in self._truths:
            return self._truths[condition]
        if condition in self._being_decided or len(self._being_decided) >= _MOST_NESTED:
            return Truth.OPEN
        # One denial that cannot be decided must leave steps for the rest.
        reserve = 0 if self._being_decided else self._budget.left // 2
        graph: dict[Denial, _Derivations] = {}
        self._being_decided.add(condition)
        with self._budget.holding_back(reserve), self.noting_limits():
            self._explore(condition, graph)
        self._being_decided.remove(condition)
        self._iterate(graph)
        return self._truths.get(condition, Truth.OPEN)

    def simplified(self, conditions: tuple[Condition, ...], most: int) -> Iterator[Solution]:
        """Writes out finite ranges, and turns denials with variables into plain conditions where it can."""
        # A wide range is written out last, because a complement may narrow it.
        at_first = min(most, _MAX_CASES_OF_A_DENIAL)
        for binding, left in finite_cases(variables_of(conditions), conditions, at_first, self._budget):
            plain = [simpler for condition in left for simpler in self._complement(condition)]
            if plain == list(left):
                wide = variables_of(left) if most > at_first else ()
                for more, rest in finite_cases(wide, left, most, self._budget):
                    yield Solution(compose(binding, more), rest)
                continue
            for more, rest in solve((), plain):
                for last, remaining in self.simplified(rest, most):
                    yield Solution(compose(compose(binding, more), last), remaining)

    def _refutes(self, table: Table, denial: Denial) -> bool:
        certain = [answer for answer in table.answers.found if not answer.conditions]
        ways = self._ways_among(denial, certain)
        return any(one_solution(way.conditions, self._budget) is not None for way in ways)

    def _ways_against(self, denial: Denial) -> _Ways:
        if denial.formula is None:
            conditions = substitute_all(denial.conditions, renaming(denial.local))
            return _Ways(solve((), conditions), is_complete=True)
        table = self.table(as_goal(denial.formula), None if denial.variables else denial)
        found = list(self._ways_among(denial, table.answers.found))
        return _Ways(found, is_complete=table.is_done and not table.cuts)

    def _ways_among(self, denial: Denial, answers: list[Answer]) -> Iterator[Solution]:
        assert denial.formula is not None
        local = renaming(denial.local)
        denied, required = apply(denial.formula, local), substitute_all(denial.conditions, local)
        for answer in answers:
            self._budget.spend(1 + len(answer.conditions))
            _, solutions = answer.unified_with(denied, required)
            yield from solutions

    def _complement(self, condition: Condition) -> list[Condition]:
        """Turns `c --n-/->` into `n != 0` if 0 is the only label of `c`. It may leave the condition as is."""
        if not isinstance(condition, Denial) or not condition.variables:
            return [condition]
        ways = _Ways([], is_complete=False)
        with self._budget.holding_back(self._budget.left // 2), self.noting_limits():
            ways = self._ways_against(condition)
        if not ways.is_complete:
            return [condition]
        outer = tuple_of(condition.variables)
        excluded: list[Condition] = []
        for binding, conditions in ways.found:
            if (left := self.settle(conditions)) is None:
                continue
            image = substitute(outer, binding)
            if not set(image.variables + variables_of(left)) <= set(outer.variables):
                return [condition]
            if not left:
                excluded.append(Equation(outer, image, positive=False))
            elif image is outer and len(left) == 1 and isinstance(only := left[0], Linear | Equation):
                excluded.append(only.negated())
            else:
                return [condition]
        return excluded

    def _explore(self, denial: Denial, graph: dict[Denial, _Derivations]) -> None:
        """Adds the denial to the graph, with the undecided ones that it rests on."""
        waiting = [denial]
        for current in waiting:
            if current in graph or self._truths.get(current) in (Truth.TRUE, Truth.FALSE):
                continue
            self._budget.spend()
            if current not in self._derivations:
                self._derivations[current] = self._derive(current)
            graph[current] = self._derivations[current]
            if any(not way.denials and not way.is_open for way in graph[current].found):
                continue
            waiting += [other for way in graph[current].found for other in way.denials]

    def _derive(self, denial: Denial) -> _Derivations:
        ways, is_complete = self._ways_against(denial)
        if any(one_solution(way.conditions, self._budget) is not None for way in ways):
            return _CERTAIN
        found = []
        for _, left in (
            case for way in ways for case in self.simplified(way.conditions, _MAX_CASES_OF_A_DENIAL)
        ):
            closed = [c for c in left if isinstance(c, Denial) and not c.variables]
            is_open = one_solution([c for c in left if c not in closed], self._budget) is None
            if not closed and not is_open:
                return _CERTAIN
            if limit := self._functions.limit_behind(left):
                self.limits[limit] = None
            found.append(_Derivation(closed, is_open))
        return _Derivations(found, is_complete)

    def _iterate(self, graph: dict[Denial, _Derivations]) -> None:
        """Settles denials until nothing changes. The rest are undefined if all about them is known."""
        unsettled = [denial for denial in reversed(graph) if denial not in self._truths]
        while True:
            for denial in unsettled:
                self._budget.spend()
                if (truth := self._truth_so_far(graph[denial])) is not Truth.OPEN:
                    self._truths[denial] = truth
            before, unsettled = unsettled, [denial for denial in unsettled if denial not in self._truths]
            if len(unsettled) == len(before):
                break
        if all(self._is_fully_known(graph[denial], graph) for denial in unsettled):
            self._truths |= dict.fromkeys(unsettled, Truth.UNDEFINED)

    def _truth_so_far(self, derivations: _Derivations) -> Truth:
        is_blocked = derivations.is_complete
        for derivation in derivations.found:
            truths = {self._truths.get(denial) for denial in derivation.denials}
            if truths <= {Truth.TRUE} and not derivation.is_open:
                return Truth.FALSE
            is_blocked = is_blocked and Truth.FALSE in truths
        return Truth.TRUE if is_blocked else Truth.OPEN

    def _is_fully_known(self, derivations: _Derivations, graph: dict[Denial, _Derivations]) -> bool:
        """Tells whether the denial depends only on denials that are in the graph or are decided."""
        return derivations.is_complete and all(
            not way.is_open and all(denial in graph or denial in self._truths for denial in way.denials)
            for way in derivations.found
        )
