"""Negative premises in the least three-valued stable model.

Tabling has already removed positive loops, so each denied formula has a list of derivations that rest on
negative premises alone. On such a program the model is reached by iteration: a denial is false once one
derivation has all its denials true, and true once each has a false one. What is never settled is undefined.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from tss.logic.budget import Budget
from tss.logic.conditions import Absent, Condition, Equation, Linear, substitute_all, variables_in
from tss.logic.rules import SOURCE, is_transition
from tss.logic.solve import Solution, compose, solve
from tss.logic.terms import App, apply, renaming, substitute, tuple_of
from tss.semantics.answers import as_goal
from tss.semantics.grounding import finite_cases, one_solution
from tss.semantics.tables import Instances, Tables

_FEW = 500


class Truth(Enum):
    TRUE = "true"
    FALSE = "false"
    UNDEFINED = "undefined"
    OPEN = "open"
    """It turns on an abstract condition, or on a search that was cut short."""


class _Derivations(NamedTuple):
    denials: list[list[Absent]]
    is_open: list[bool]
    is_complete: bool


class Model:
    def __init__(self, instances: Instances, budget: Budget, bound: int) -> None:
        self.tables = Tables(instances, self.refine, budget, bound)
        self._budget = budget
        self._settled: dict[Absent, Truth] = {}
        self._asking: set[Absent] = set()

    def refine(self, premise: App | None, conditions: tuple[Condition, ...]) -> Iterator[Solution]:
        """Settles the denials that it can, and splits on numbers that leave the next source few values."""
        if not conditions:
            yield Solution({}, ())
            return
        subject = premise and (premise.args[SOURCE] if is_transition(premise) else premise)
        for binding, left in finite_cases(subject.variables if subject else (), conditions, _FEW):
            truths: dict[Condition, Truth] = {
                c: self.truth(c) for c in left if isinstance(c, Absent) and not c.variables
            }
            if Truth.FALSE not in truths.values():
                yield Solution(binding, tuple(c for c in left if truths.get(c) is not Truth.TRUE))

    def simplified(self, conditions: tuple[Condition, ...], most: int) -> Iterator[Solution]:
        """With finite ranges written out, and open denials turned into plain conditions if possible."""
        for binding, left in finite_cases(variables_in(conditions), conditions, most):
            plain = [
                simpler for c in left for simpler in (self._complement(c) if isinstance(c, Absent) else [c])
            ]
            if plain == list(left):
                yield Solution(binding, left)
                continue
            for more, rest in solve((), plain):
                yield from (
                    Solution(compose(compose(binding, more), b), c) for b, c in self.simplified(rest, most)
                )

    def _matches(self, denial: Absent) -> tuple[list[Solution], bool]:
        """The ways to prove what is denied, and whether those are all."""
        local = renaming(denial.local)
        required = substitute_all(denial.conditions, local)
        if denial.formula is None:
            return solve((), required), True
        denied = apply(denial.formula, local)
        table = self.tables.table(as_goal(denied), needed=False)
        found = []
        for answer in list(table.answers.values()):
            self._budget.spend()
            names = renaming(answer.variables)
            found += solve(
                [(apply(answer.formula, names), denied)], required + substitute_all(answer.conditions, names)
            )
        return found, table.is_done and not table.cuts

    def _complement(self, denial: Absent) -> list[Condition]:
        """`c --n-/->` becomes `n != 0` if that is the only step of `c`."""
        if not denial.variables:
            return [denial]
        outer = tuple_of(denial.variables)
        matches, is_complete = self._matches(denial)
        excluded: list[Condition] = []
        for binding, left in (
            (b, rest) for b, conditions in matches for _, rest in self.refine(None, conditions)
        ):
            image = substitute(outer, binding)
            if not set(image.variables + variables_in(left)) <= set(outer.variables):
                return [denial]
            if not left:
                excluded.append(Equation(outer, image, False))
            elif image is outer and len(left) == 1 and isinstance(left[0], Linear | Equation):
                excluded.append(left[0].negated())
            else:
                return [denial]
        return excluded if is_complete else [denial]

    def truth(self, denial: Absent) -> Truth:
        """Of a closed denial."""
        if denial in self._settled:
            return self._settled[denial]
        if denial in self._asking:
            self._matches(denial)
            return Truth.OPEN
        self._asking.add(denial)
        graph: dict[Absent, _Derivations] = {}
        waiting = [denial]
        while waiting:
            if (current := waiting.pop()) not in graph and current not in self._settled:
                graph[current] = self._derivations(current)
                waiting += [d for denials in graph[current].denials for d in denials]
        self._asking.remove(denial)
        self._iterate(graph)
        is_open = any(any(g.is_open) or not g.is_complete for d, g in graph.items() if d not in self._settled)
        return self._settled.get(denial, Truth.OPEN if is_open else Truth.UNDEFINED)

    def _derivations(self, denial: Absent) -> _Derivations:
        matches, is_complete = self._matches(denial)
        cases = [left for _, conditions in matches for _, left in self.simplified(conditions, _FEW)]
        closed = [[c for c in left if isinstance(c, Absent) and not c.variables] for left in cases]
        is_open = [
            one_solution([c for c in left if c not in denials]) is None
            for left, denials in zip(cases, closed, strict=True)
        ]
        return _Derivations(closed, is_open, is_complete)

    def _iterate(self, graph: dict[Absent, _Derivations]) -> None:
        changed = True
        while changed:
            changed = False
            for denial, (derivations, is_open, is_complete) in graph.items():
                if denial in self._settled:
                    continue
                self._budget.spend()
                truths = [{self._settled.get(d) for d in denials} for denials in derivations]
                if any(
                    found <= {Truth.TRUE} and not open_ for found, open_ in zip(truths, is_open, strict=True)
                ):
                    self._settled[denial], changed = Truth.FALSE, True
                elif is_complete and all(Truth.FALSE in found for found in truths):
                    self._settled[denial], changed = Truth.TRUE, True
