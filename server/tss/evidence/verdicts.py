"""What a verdict rests on. A new method that needs a new kind of evidence adds it to `Evidence`.

Every reader of evidence matches on all its kinds, so mypy then lists the places that must learn of it.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias, assert_never

from tss.core.properties import Property
from tss.core.rules import Rule
from tss.evidence.dependencies import Obstacle, ProvedClaim
from tss.evidence.determinism import ByOverlaps, OpenOverlap, TwoTargets
from tss.evidence.in_format import InFormat
from tss.evidence.nominal import NameTables
from tss.evidence.witnesses import Witness

Outcome: TypeAlias = Literal["holds", "fails", "unknown"]


@dataclass(frozen=True, eq=False)
class ByDependencies:
    claims: tuple[ProvedClaim, ...]
    """There is one for each part of the destination that is not blank."""


@dataclass(frozen=True, eq=False)
class ByShapesAndNames:
    """The destinations are finitely many once names are erased, and have no names but the origin's."""

    shapes: ByDependencies
    """This is about the erased rules."""
    names: NameTables


@dataclass(frozen=True, eq=False)
class ByNewNames:
    """The property fails, though the destinations are finitely many up to the choice of new names."""

    witness: Witness
    shapes: ByDependencies


@dataclass(frozen=True, eq=False)
class Implied:
    """The property follows from these others, by the paper's diagram."""

    by: Mapping[Property, Evidence]


@dataclass(frozen=True, eq=False)
class Blocked:
    """Neither a proof nor a witness was found."""

    trail: tuple[Obstacle, ...]
    """From the property down to the step that failed. It is empty if every prover ran out of steps."""
    ran_out: tuple[str, ...] = ()
    """The names of the searches that their budget stopped. More effort might let one of them decide."""
    inventing: Rule | None = None
    """This rule may put a name in the destination that the origin lacks."""


@dataclass(frozen=True, eq=False)
class Incomplete:
    """An invalid declaration may belong to the relation."""


Evidence: TypeAlias = (
    InFormat
    | ByDependencies
    | ByShapesAndNames
    | Implied
    | Witness
    | ByNewNames
    | Blocked
    | Incomplete
    | ByOverlaps
    | TwoTargets
    | OpenOverlap
)


def outcome_of(evidence: Evidence) -> Outcome:
    match evidence:
        case InFormat() | ByDependencies() | ByShapesAndNames() | Implied() | ByOverlaps():
            return "holds"
        case Witness() | ByNewNames() | TwoTargets():
            return "fails"
        case Blocked() | Incomplete() | OpenOverlap():
            return "unknown"
        case _:
            assert_never(evidence)
