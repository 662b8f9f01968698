"""Why a relation's rules meet the rule format. `rule_format/theorem.py` says why that is enough.

Most conditions of the format can be read off the rules. What had to be found is kept here: a stratification,
and what the premises of other relations determine.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from tss.core.conditions import Condition
from tss.core.rules import Rule
from tss.core.terms import App, Var
from tss.evidence.dependencies import ProvedClaim
from tss.solver.termination.measures import Termination


class DependencyPair(NamedTuple):
    """Where the conditions hold, a rule's dyadic source is `before`, and that of one premise is `after`."""

    rule: Rule
    place: int
    before: App
    after: App
    conditions: tuple[Condition, ...]


@dataclass(frozen=True, eq=False)
class ShrinkingSources:
    """The source of each premise has fewer symbols than that of its rule."""

    pairs: tuple[DependencyPair, ...]


Stratification: TypeAlias = ShrinkingSources | Termination
"""A `Termination` is of the calls from each source to the live sources of its premises."""


class Question(NamedTuple):
    """Whether a foreign premise determines a variable, given the known ones and the side conditions."""

    formula: App
    known: tuple[Var, ...]
    wanted: Var
    conditions: tuple[Condition, ...]


@dataclass(frozen=True, eq=False)
class InFormat:
    rules: tuple[Rule, ...]
    """The relation's rules, but for templates with no instance."""
    stratification: Stratification
    answers: Mapping[Question, ProvedClaim]
    """All that the format was told about foreign premises."""
    foreign_order: Mapping[Rule, tuple[Question, ...]]
    """For each rule that needs its foreign premises, an order in which they fix its variables."""
