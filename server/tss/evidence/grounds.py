"""Verdicts, and the grounds that they rest on."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

from tss.core.properties import Property
from tss.prove.abstraction import Goal
from tss.prove.dependencies import Obstacle, Prover
from tss.refute.replay import Witness

Outcome: TypeAlias = Literal["holds", "fails", "unknown"]


@dataclass(frozen=True)
class InFormat:
    pass


@dataclass(frozen=True)
class ByDependencies:
    prover: Prover
    goals: tuple[Goal, ...]
    """One for each part of the destination that is not blank."""


@dataclass(frozen=True)
class Implied:
    by: tuple[Property, ...]


@dataclass(frozen=True)
class Blocked:
    trail: tuple[Obstacle, ...]
    """From the property down to the step that failed. Empty if the prover ran out of steps."""
    ran_out: bool = False
    """Some search for a proof or a witness was stopped by its budget, so more effort might decide it."""


@dataclass(frozen=True)
class Incomplete:
    """An invalid declaration may belong to the relation."""


Grounds: TypeAlias = InFormat | ByDependencies | Implied | Witness | Blocked | Incomplete


def outcome_of(grounds: Grounds) -> Outcome:
    if isinstance(grounds, Witness):
        return "fails"
    return "unknown" if isinstance(grounds, Blocked | Incomplete) else "holds"


class Contradiction(Exception):
    """A property was both proved and refuted: a fault in tss, never a matter of choice."""
