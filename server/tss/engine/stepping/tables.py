"""The state of a tabled search: a table for each goal, and the clauses that are under way in it.

Tables are not caches in the sense of `core.budget`. They are what the search has found so far, and they
go when it ends.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from tss.core.conditions import Condition
from tss.core.rules import Rule
from tss.core.substitution import apply
from tss.core.terms import App, Term
from tss.engine.stepping.cuts import Cut
from tss.engine.stepping.probes import Probe
from tss.engine.stepping.subsumption import Answers
from tss.evidence.answers import Child
from tss.evidence.instances import Instance
from tss.solver.solve import Solution, compose
from tss.solver.unify import Binding


class Gap(NamedTuple):
    """Instances of the formula that meet the conditions may be true, and missing from the table."""

    formula: App
    conditions: tuple[Condition, ...]
    cause: Cut


@dataclass(eq=False)
class Table:
    """All that is known about one goal."""

    goal: App
    cost: int = 0
    """The table's clauses start at this cost on the agenda."""
    answers: Answers = field(default_factory=Answers)
    is_done: bool = False
    """No more answers will come. They are all the answers if there are no `cuts` either."""
    cuts: dict[Cut, None] = field(default_factory=dict)
    gaps: list[Gap] = field(default_factory=list)
    """Each of these becomes a cut in the end, unless an answer has filled it by then."""
    idle: list[PremiseCall] = field(default_factory=list)
    """These calls, from any table, have taken all the answers so far."""
    calls: list[PremiseCall] = field(default_factory=list)
    """This table's own clauses wait for these premises."""
    written_out: set[tuple[Rule, tuple[Term, ...]]] = field(default_factory=set)
    """These rules have been started here for these values of their shaping parameters."""


class PartialProof(NamedTuple):
    """A clause for a table's goal, with some of its premises solved."""

    table: Table
    clause: Instance | Probe
    binding: Binding
    conditions: tuple[Condition, ...]
    solved: Mapping[int, Child | None]
    """A premise has None here if it needs no proof, because its guard is false."""
    cost: int
    is_narrowed: bool = False
    """Its calls have been split by their equations since it last took an answer."""

    @property
    def is_pointless(self) -> bool:
        """The table already has whatever this could prove."""
        answers = self.table.answers
        return bool(answers.found) and answers.is_certain(apply(self.clause.head, self.binding))

    @property
    def premises_left(self) -> int:
        return len(self.clause.body) - len(self.solved)

    def under(self, solution: Solution) -> PartialProof:
        binding = compose(self.binding, solution.binding) if solution.binding else self.binding
        return self._replace(binding=binding, conditions=solution.conditions)


@dataclass(eq=False, slots=True)
class PremiseCall:
    """A partial proof waits at the table of its premise with this number, and takes its answers in turn."""

    caller: PartialProof
    number: int
    premise: App
    table: Table
    answers_taken: int = 0
