"""Why a relation is deterministic, or is not. `prove/determinism.py` says why the proof is sound."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from tss.core.formulas import TARGET, is_transition
from tss.core.rules import Rule
from tss.core.symbols import Symbol
from tss.core.terms import App
from tss.evidence.lemmas import Function
from tss.evidence.proofs import Proof


@dataclass(frozen=True, eq=False)
class NoProof:
    """The formulas cannot all be proved."""

    formulas: tuple[App, ...]
    cases: tuple[NoProof, ...] | None
    """Each way to conclude them needs one of these. With None they are an instance of an enclosing goal."""

    @property
    def is_by_induction(self) -> bool:
        return self.cases is None or any(case.is_by_induction for case in self.cases)


class Agreement(NamedTuple):
    """By the induction hypothesis for this lemma, the two formulas have one output."""

    mine: App
    theirs: App
    function: Function


@dataclass(frozen=True)
class SameOutput:
    pass


@dataclass(frozen=True)
class Incompatible:
    """The side conditions and the agreements cannot all hold."""


@dataclass(frozen=True)
class Denied:
    """A negative premise of one rule denies a formula that the two need."""


Ending: TypeAlias = SameOutput | Incompatible | Denied | NoProof


class Overlap(NamedTuple):
    """One case in which two rules conclude formulas with the same inputs."""

    first: Rule
    second: Rule
    head: App
    """This is the first rule's conclusion, before any agreement is used."""
    agreements: tuple[Agreement, ...]
    ending: Ending | None
    """With None, nothing was found that keeps the outputs from differing."""


class Functional(NamedTuple):
    symbol: Symbol
    function: Function


@dataclass(frozen=True, eq=False)
class ByOverlaps:
    """Lemmas that are proved together, each by all its overlaps. The first is the property itself."""

    lemmas: Mapping[Functional, tuple[Overlap, ...]]


@dataclass(frozen=True, eq=False)
class OpenOverlap:
    """Neither a proof nor two targets were found. Without an overlap, the prover ran out of steps."""

    overlap: Overlap | None


@dataclass(frozen=True, eq=False)
class TwoTargets:
    """The checker has accepted both proofs. Their conclusions differ in the target, and nowhere else."""

    proofs: tuple[Proof, Proof]

    @property
    def parting(self) -> tuple[Proof, Proof]:
        """These are the innermost subproofs from one origin that the difference comes from."""
        first, second = self.proofs
        while first.rule is second.rule:
            pairs = zip(first.premises, second.premises, strict=False)
            inner = next(((a, b) for a, b in pairs if a.conclusion is not b.conclusion), None)
            if inner is None or not _differ_in_target(*(proof.conclusion for proof in inner)):
                break
            first, second = inner
        return first, second


def _differ_in_target(first: App, second: App) -> bool:
    return (
        is_transition(first) and first.symbol == second.symbol and first.args[:TARGET] == second.args[:TARGET]
    )
