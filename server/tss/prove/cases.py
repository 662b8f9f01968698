"""The cases of a claim during the search for its proof. Once that is found, they are frozen as evidence."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from tss.core.budget import Budget
from tss.core.rules import Rule
from tss.core.substitution import apply, substitute
from tss.core.terms import App, Term
from tss.evidence.dependencies import ByClaim, Case, CaseSplit, Claim, Plan, Step, Unfolding
from tss.solver.clauses import Clause, Literal
from tss.solver.program import Program, contradictory
from tss.solver.solve import Solution, solve

_MOST_RESOLVENTS = 8
_MOST_CLAUSES_TRIED = 32


class PlannedCall(NamedTuple):
    case: OpenCase
    step: Step
    call: ByClaim


@dataclass(eq=False)
class OpenCase:
    """A clause that is specialised to a claim, with the plan that is being tried for it."""

    clause: Clause
    state: App
    wanted: Term
    unfoldings: int = 0
    """How many unfoldings led to it."""
    plan: Plan | None = None
    unfolded: Literal | None = None
    """Where there is no plan, the premise whose resolvents take the place of this case."""
    banned: dict[tuple[App, Claim], tuple[Rule, ...]] = field(default_factory=dict)
    """The calls that were found on a loop, by premise and claim, each with the rules of that loop."""
    _resolvents: dict[Literal, OpenSplit | None] = field(default_factory=dict)

    def calls(self) -> Iterator[PlannedCall]:
        if self.plan:
            yield from (
                PlannedCall(self, s, s.means) for s in self.plan.steps if isinstance(s.means, ByClaim)
            )
        elif self.unfolded:
            for resolvent in self._unfolding().cases:
                yield from resolvent.calls()

    def frozen(self) -> Case:
        if self.plan:
            return Case(self.clause, self.state, self.wanted, self.plan)
        assert self.unfolded is not None
        return Case(
            self.clause, self.state, self.wanted, Unfolding(self.unfolded, self._unfolding().frozen())
        )

    def _unfolding(self) -> OpenSplit:
        split = self._resolvents[self.unfolded] if self.unfolded else None
        assert split is not None
        return split

    def resolvents(self, premise: Literal, program: Program, budget: Budget) -> OpenSplit | None:
        """Gives the cases that replace this one if the premise is unfolded, unless they are too many."""
        if premise not in self._resolvents:
            self._resolvents[premise] = self._unfold(premise, program, budget)
        return self._resolvents[premise]

    def _unfold(self, premise: Literal, program: Program, budget: Budget) -> OpenSplit | None:
        if premise.endless or len(program.candidates(premise.formula)) > _MOST_CLAUSES_TRIED:
            return None
        split = OpenSplit()
        for other, solution in program.resolvents(premise.formula, self.clause.conditions):
            budget.spend()
            body = [literal for literal in self.clause.body if literal is not premise]
            body += [inner._replace(place=premise.place) for inner in other.body]
            resolvent = Clause(self.clause.rule, self.clause.head, tuple(body), conditions=())
            split.add(resolvent, solution, self.state, self.wanted, self.unfoldings + 1)
        return split if len(split.cases) <= _MOST_RESOLVENTS else None


@dataclass(eq=False)
class OpenSplit:
    cases: list[OpenCase] = field(default_factory=list)
    self_denying: list[Clause] = field(default_factory=list)

    def add(self, clause: Clause, solution: Solution, state: App, wanted: Term, unfoldings: int) -> None:
        clause, binding = clause.under(solution), solution.binding
        if contradictory((literal.formula for literal in clause.body), clause.conditions):
            self.self_denying.append(clause)
        else:
            self.cases.append(
                OpenCase(clause, apply(state, binding), substitute(wanted, binding), unfoldings)
            )

    def frozen(self) -> CaseSplit:
        return CaseSplit(tuple([case.frozen() for case in self.cases]), tuple(self.self_denying))


def cases_for(claim: Claim, state: App, program: Program, budget: Budget) -> OpenSplit:
    """Gives a case for each way in which a clause can conclude an instance of the claim's formula."""
    split = OpenSplit()
    for clause in program.candidates(claim.formula):
        budget.spend()
        for solution in solve([(claim.formula, clause.head)], claim.conditions + clause.conditions):
            split.add(clause, solution, state, claim.wanted, unfoldings=0)
    return split
