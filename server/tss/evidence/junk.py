"""Why a clause takes part in no proof. A place is the number of one of its rule's premises."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from tss.evidence.denials import DenialFails
from tss.solver.clauses import Clause


@dataclass(frozen=True)
class UnprovablePremise:
    """No clause that is left can conclude the premise, but for those that wait on each other."""

    place: int


@dataclass(frozen=True)
class SelfDenial:
    """A negative premise denies the conclusion or a positive premise. Its place is not always known."""

    place: int | None


@dataclass(frozen=True)
class FalseNegativePremise:
    place: int | None
    why: DenialFails


class DroppedClause(NamedTuple):
    """The provers leave this clause out."""

    clause: Clause
    why: UnprovablePremise | SelfDenial | FalseNegativePremise


@dataclass(frozen=True)
class NoInstance:
    """No values meet the rule's side conditions, so it has no clause."""


@dataclass(frozen=True)
class EndlessPremiseSet:
    """The set asks for infinitely many transitions where there are finitely many."""

    place: int


Junk: TypeAlias = NoInstance | UnprovablePremise | SelfDenial | FalseNegativePremise | EndlessPremiseSet
"""Why a whole rule proves nothing."""
