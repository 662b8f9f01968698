"""Proofs that some variables of a formula leave another finitely many values.

`prove/dependencies.py` finds them, and says why they are sound.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, assert_never

from tss.core.conditions import Condition
from tss.core.rules import Rule
from tss.core.substitution import Substitution
from tss.core.terms import App, Term, Var
from tss.evidence.junk import DroppedClause
from tss.evidence.lemmas import Induction, Lemma
from tss.evidence.refinements import Refinement
from tss.solver.clauses import Clause, Literal
from tss.solver.termination.calls import Node
from tss.solver.termination.measures import Termination


class Claim(NamedTuple):
    """For any values of `known`, provable instances that meet the conditions give `wanted` finitely many."""

    formula: App
    known: frozenset[Var]
    wanted: Var
    conditions: tuple[Condition, ...] = ()


class ByConditions(NamedTuple):
    conditions: tuple[Condition, ...]


class ByLemma(NamedTuple):
    formula: App
    lemma: Lemma
    induction: Induction
    """The lemma is one of these."""


class ByClaim(NamedTuple):
    """A call: the premise is an instance of the claim's formula."""

    premise: Literal
    claim: Claim
    values: Substitution
    """These are for the claim's variables."""


class Step(NamedTuple):
    """Once `needs` are fixed, `gives` have finitely many values.

    With nothing in `gives`, it shows that an endless premise set cannot be met.
    """

    gives: tuple[Var, ...]
    needs: tuple[Var, ...]
    means: ByConditions | ByLemma | ByClaim


@dataclass(frozen=True, eq=False)
class Plan:
    """An order in which a clause's conditions and premises lead from what is known to what is wanted."""

    steps: tuple[Step, ...]


@dataclass(frozen=True, eq=False)
class Unfolding:
    """The clause is replaced by its resolvents on one premise."""

    premise: Literal
    resolvents: CaseSplit


@dataclass(frozen=True, eq=False)
class Case:
    """A clause whose head is an instance of a claim's formula."""

    clause: Clause
    state: App
    """What the claim knows, in this instance."""
    wanted: Term
    argument: Plan | Unfolding


@dataclass(frozen=True, eq=False)
class CaseSplit:
    """All the ways to conclude a formula."""

    cases: tuple[Case, ...]
    self_denying: tuple[Clause, ...]
    """These need no argument, as they deny one of their own premises."""

    def calls(self) -> Iterator[ByClaim]:
        for case in self.cases:
            match case.argument:
                case Plan(steps):
                    yield from (step.means for step in steps if isinstance(step.means, ByClaim))
                case Unfolding(resolvents=resolvents):
                    yield from resolvents.calls()
                case other:
                    assert_never(other)


@dataclass(frozen=True, eq=False)
class Recursion:
    """Claims that are proved together by cases, with why their calls to each other come to an end."""

    cases: Mapping[Claim, CaseSplit]
    nodes: Mapping[Claim, Node]
    """Where each claim stands in the graph of calls."""
    termination: Termination
    size_bounds: tuple[Induction, ...]
    """The calls' facts about sizes come from these."""
    earlier: Mapping[Claim, ProvedClaim]
    """The other claims that are called."""


@dataclass(frozen=True, eq=False)
class ProvedClaim:
    claim: Claim
    argument: ByLemma | Recursion
    dropped: tuple[DroppedClause, ...]
    """The argument speaks of all other clauses."""
    search: str
    """The name of the search that found it. One search never has two arguments for a claim."""
    refinements: tuple[Refinement, ...] = ()

    def called(self) -> Iterator[ProvedClaim]:
        """Gives the claims that the plans of this one call."""
        if isinstance(self.argument, Recursion):
            for call in self.argument.cases[self.claim].calls():
                yield self.argument.earlier.get(call.claim) or replace(self, claim=call.claim)


def with_all_called(roots: Iterable[ProvedClaim]) -> list[ProvedClaim]:
    """Gives some claims of one search, and then all that they rest on, nearest first."""
    found = list(roots)
    seen = {proved.claim for proved in found}
    for proved in found:
        for called in proved.called():
            if called.claim not in seen:
                seen.add(called.claim)
                found.append(called)
    return found


class Obstacle(NamedTuple):
    """Where a proof got stuck: nothing was found to bound this variable of the clause."""

    clause: Clause
    variable: Var
    call: ByClaim | None = None
    """A call that would have helped."""
    loop: tuple[Rule, ...] = ()
    """If this is not empty, the call was refused for lying on that loop. Otherwise its claim is blocked."""
