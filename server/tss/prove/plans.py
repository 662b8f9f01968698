"""Finds an order in which a clause's conditions and premises fix its variables.

Example. In `x --> y, y --> z / f(x) --> z` with `x` known, the first premise fixes `y`, and then the second
fixes `z`. Each step calls the claim that a source has finitely many targets.

Why it is sound. Each step gives finitely many values for each value of what it needs, and needs only what is
known, of a finite sort, or given by an earlier step. That the called claims hold is the prover's concern.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from tss.core.budget import charge
from tss.core.conditions import Condition
from tss.core.formulas import is_transition
from tss.core.signature import finitely_sorted
from tss.core.terms import App, Term, Var
from tss.evidence.dependencies import ByClaim, ByConditions, ByLemma, Claim, Plan, Step
from tss.prove.abstraction import Precision, abstract, coarsely
from tss.prove.finders import LemmaFinders
from tss.solver.clauses import Clause, Literal
from tss.solver.determined import spread
from tss.solver.program import Program

_PAIRS_OF_PREMISES_PER_STEP = 8


class Risk(IntEnum):
    """How likely a call is to lie on a loop that does not descend."""

    PROVED = 0
    ON_KNOWN_PARTS = 1
    """What the callee knows is made of what the caller knew at the start."""
    ANY = 2


class Stuck(NamedTuple):
    variable: Var
    """It is wanted, and left undetermined."""
    refused: ByClaim | None
    """This call would have helped, had it been allowed."""


class _Offer(NamedTuple):
    """A call that would fix one more variable."""

    variable: Var
    needs: tuple[Var, ...]
    call: ByClaim


class _Choice(NamedTuple):
    """The least risky offers of one premise."""

    risk: Risk
    offers: list[_Offer]

    def rank(self, missing: list[Var]) -> tuple[Risk, bool, bool]:
        """A call that knows nothing comes after others, and so does one that gives nothing missing."""
        return self.risk, not self.offers[0].needs, not any(o.variable in missing for o in self.offers)


@dataclass(frozen=True)
class Planner:
    precision: Precision
    finders: LemmaFinders
    program: Program

    def plan(
        self, clause: Clause, given: tuple[Var, ...], wanted: Term, risk: Callable[[ByClaim], Risk | None]
    ) -> Plan | Stuck:
        """`risk` gives None for a call that may not be used."""
        known = {*given, *finitely_sorted(clause.variables), *finitely_sorted(wanted.variables)}
        steps: list[Step] = []
        while True:
            # Each round looks at every premise again, which tells in a rule that has many.
            charge(len(clause.body) ** 2 // _PAIRS_OF_PREMISES_PER_STEP)
            steps += self._free_steps(clause, known)
            missing = [v for v in wanted.variables if v not in known]
            if not missing:
                return Plan(_needed(steps, wanted.variables))
            choices, refused = [], []
            for premise in clause.body:
                if premise.endless:
                    if risk(call := self._against_endless(premise)) is not None:
                        return Plan((Step(gives=(), needs=(), means=call),))
                    continue
                rated = [(risk(offer.call), offer) for offer in self._offers(clause, premise, known)]
                refused += [offer for rating, offer in rated if rating is None]
                if allowed := [(rating, offer) for rating, offer in rated if rating is not None]:
                    choices.append(_least_risky(allowed, missing))
            if not choices:
                return _most_promising(refused, missing)
            for variable, needs, call in min(choices, key=lambda choice: choice.rank(missing)).offers:
                steps.append(Step((variable,), needs, call))
                known.add(variable)

    def _against_endless(self, premise: Literal) -> ByClaim:
        """If this claim holds, the premise set asks for more transitions than there are."""
        outer = [v for v in premise.formula.variables if v not in premise.endless]
        return ByClaim(premise, *abstract(premise.formula, outer, premise.endless[0], (), self.precision))

    def _offers(self, clause: Clause, premise: Literal, known: set[Var]) -> Iterator[_Offer]:
        formula = premise.formula
        needs = tuple([v for v in formula.variables if v in known])
        for variable in formula.variables:
            if variable not in known:
                claim, values = self._claim(formula, known, variable, clause.conditions)
                yield _Offer(variable, needs, ByClaim(premise, claim, values))

    def _claim(
        self, formula: App, known: Set[Var], wanted: Var, conditions: Sequence[Condition]
    ) -> tuple[Claim, dict[Var, Term]]:
        if self.precision.from_sources and is_transition(formula):
            return coarsely(formula, known, wanted, self.program.outline(formula.symbol))
        return abstract(formula, known, wanted, conditions, self.precision)

    def _free_steps(self, clause: Clause, known: set[Var]) -> Iterator[Step]:
        """Gives the steps that call no claim, and adds what they fix to `known`."""
        while True:
            for gives, needs, conditions in spread(clause.conditions, known):
                yield Step(gives, needs, ByConditions(conditions))
            step = next((step for p in clause.body for step in self.by_lemmas(p.formula, known)), None)
            if step is None:
                return
            known.update(step.gives)
            yield step

    def by_lemmas(self, formula: App, known: Set[Var]) -> Iterator[Step]:
        """Gives the steps that lemmas about a provable formula allow."""
        if not self.precision.thorough or known >= set(formula.variables):
            return
        for finder in self.finders:
            for lemma in finder.lemmas(formula.symbol):
                flow = lemma.flow(formula)
                new = tuple([v for v in flow.gives if v not in known])
                if new and known >= set(flow.needs):
                    yield Step(new, flow.needs, ByLemma(formula, lemma, finder.induction(formula.symbol)))


def _least_risky(allowed: list[tuple[Risk, _Offer]], missing: list[Var]) -> _Choice:
    # Going straight for what is wanted, where that looks safe, makes for fewer claims.
    direct = [(risk, offer) for risk, offer in allowed if risk < Risk.ANY and offer.variable in missing]
    least = min(risk for risk, _ in direct or allowed)
    return _Choice(least, [offer for risk, offer in direct or allowed if risk is least])


def _most_promising(refused: list[_Offer], missing: list[Var]) -> Stuck:
    """Blames the premise of which most is known, unless no premise even mentions what is missing."""
    mentioned = {offer.variable for offer in refused}
    if orphans := [v for v in missing if v not in mentioned]:
        return Stuck(orphans[0], None)
    best = max(refused, key=lambda offer: (len(offer.needs), offer.variable in missing))
    return Stuck(best.variable, best.call)


def _needed(steps: list[Step], wanted: tuple[Var, ...]) -> tuple[Step, ...]:
    """Drops the steps that nothing wanted rests on, so that their calls need not descend."""
    needed, kept = set(wanted), []
    for step in reversed(steps):
        if needed.intersection(step.gives):
            needed.update(step.needs)
            kept.append(step)
    return tuple(reversed(kept))
