"""How one clause meets a goal: an order in which its conditions and premises fix its variables."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from tss.core.budget import charge
from tss.core.conditions import Condition
from tss.core.signature import finitely_sorted
from tss.core.terms import App, Term, Var
from tss.prove.abstraction import Goal, Precision, abstract
from tss.prove.determinism import Determinism, Function
from tss.prove.provenance import Material, Provenance
from tss.prove.size_bounds import Invariants, SizeBound
from tss.prove.subterms import Derivatives, Subterm
from tss.solver.clauses import Clause, Literal
from tss.solver.determined import spread

Fact: TypeAlias = SizeBound | Subterm | Function | Material


class ByConditions(NamedTuple):
    conditions: tuple[Condition, ...]


class ByFact(NamedTuple):
    formula: App
    fact: Fact


class ByGoal(NamedTuple):
    literal: Literal
    goal: Goal
    values: dict[Var, Term]
    """For the goal's variables."""


Means: TypeAlias = ByConditions | ByFact | ByGoal


class Step(NamedTuple):
    """With nothing in `gives`, it shows that an endless premise set cannot be met."""

    gives: tuple[Var, ...]
    needs: tuple[Var, ...]
    means: Means


class Stuck(NamedTuple):
    variable: Var
    """Wanted, and left undetermined."""
    refused: ByGoal | None
    """A premise that would have helped, had its goal been available."""


@dataclass(frozen=True)
class Planner:
    precision: Precision
    invariants: Invariants
    inductions: tuple[Invariants | Derivatives | Determinism | Provenance, ...]

    def plan(
        self, clause: Clause, given: tuple[Var, ...], wanted: Term, rank: Callable[[ByGoal], int | None]
    ) -> list[Step] | Stuck:
        """`rank` says which goals may be used, and puts the safer ones first."""
        known = {*given, *finitely_sorted(clause.variables), *finitely_sorted(wanted.variables)}
        steps: list[Step] = []
        while True:
            # Each round looks at every premise again, which tells in a rule that has many.
            charge(len(clause.body) ** 2 // 8)
            steps += self._free_steps(clause, known)
            missing = [v for v in wanted.variables if v not in known]
            if not missing:
                return _needed(steps, wanted.variables)
            best: list[Step] = []
            best_order = None
            refused: list[Step] = []
            for literal in clause.body:
                offers = []
                for step in self._offers(clause, literal, known):
                    assert isinstance(step.means, ByGoal)
                    if (safety := rank(step.means)) is None:
                        refused.append(step)
                    elif not step.gives:
                        return [step]
                    else:
                        offers.append((safety, step))
                if offers:
                    # Going straight for what is wanted, where that looks safe, makes for fewer goals.
                    offers = [o for o in offers if o[0] <= 1 and o[1].gives[0] in missing] or offers
                    least = min(safety for safety, _ in offers)
                    chosen = [step for safety, step in offers if safety == least]
                    order = (least, not chosen[0].needs, not any(s.gives[0] in missing for s in chosen))
                    if best_order is None or order < best_order:
                        best, best_order = chosen, order
            if not best:
                return _most_promising(refused, missing)
            steps += best
            known.update(step.gives[0] for step in best)

    def _offers(self, clause: Clause, literal: Literal, known: set[Var]) -> Iterator[Step]:
        formula = literal.formula
        if literal.endless:
            outer = [v for v in formula.variables if v not in literal.endless]
            yield Step(
                (), (), ByGoal(literal, *abstract(formula, outer, literal.endless[0], (), self.precision))
            )
            return
        needs = tuple([v for v in formula.variables if v in known])
        for variable in formula.variables:
            if variable not in known:
                means = ByGoal(
                    literal, *abstract(formula, known, variable, clause.conditions, self.precision)
                )
                yield Step((variable,), needs, means)

    def _free_steps(self, clause: Clause, known: set[Var]) -> Iterator[Step]:
        """Those that call no goal."""
        while True:
            yield from (
                Step(i.gives, i.needs, ByConditions(i.conditions)) for i in spread(clause.conditions, known)
            )
            formulas = [literal.formula for literal in clause.body] if self.precision.thorough else []
            step = next((step for formula in formulas for step in self.facts(formula, known)), None)
            if step is None:
                return
            known.update(step.gives)
            yield step

    def facts(self, formula: App, known: set[Var]) -> Iterator[Step]:
        for method in self.inductions if not known.issuperset(formula.variables) else ():
            for fact in method.claims(formula.symbol):
                given, giving = fact.flow(formula)
                new = tuple([v for v in given if v not in known])
                if new and known.issuperset(giving):
                    yield Step(new, giving, ByFact(formula, fact))


def _most_promising(refused: list[Step], missing: list[Var]) -> Stuck:
    """Blames the premise of which most is known, unless no premise even mentions what is missing."""
    mentioned = {v for step in refused for v in step.gives}
    if orphans := [v for v in missing if v not in mentioned]:
        return Stuck(orphans[0], None)
    step = max((step for step in refused if step.gives), key=lambda s: (len(s.needs), s.gives[0] in missing))
    assert isinstance(step.means, ByGoal)
    return Stuck(step.gives[0], step.means)


def _needed(steps: list[Step], wanted: tuple[Var, ...]) -> list[Step]:
    """Drops the steps that nothing wanted rests on, so that their calls need not descend."""
    needed, kept = set(wanted), []
    for step in reversed(steps):
        if needed.intersection(step.gives):
            needed.update(step.needs)
            kept.append(step)
    return kept[::-1]
