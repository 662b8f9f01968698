"""Witnesses: families some of whose members the proof checker has accepted.

The symbolic argument of `families` is what covers the whole family. Replay guards against faults in it. A
family that is wrong is often right at first, so members beyond every number in the rules are replayed too.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from tss.core.budget import OutOfSteps
from tss.core.numerals import greatest_number
from tss.core.properties import Property
from tss.core.rules import Rule
from tss.core.substitution import apply
from tss.core.terms import App, Term, is_opaque
from tss.core.traversal import subterms
from tss.engine.answers import Answer
from tss.engine.search import Fact
from tss.engine.theory import Theory
from tss.evidence.checker import Rejected
from tss.evidence.proofs import Proof
from tss.refute.families import Family
from tss.refute.opaque import Opaques
from tss.refute.pumps import Pump

SHOWN = 3
"""How many of the first members are replayed and shown."""

_LARGEST_FAR_MEMBER = 5_000
"""In symbols."""


@dataclass(frozen=True)
class Witness:
    family: Family
    proofs: tuple[Proof, ...]
    """Of the first members."""
    far_proofs: dict[int, Proof]
    """Of later members, by their number in the family."""
    horizon: int
    """The greatest number in the rules."""
    pattern: App | None
    """The family as one formula in its rising parameters, if there is such a formula."""
    pumped: tuple[Rule, ...]
    """The loop that each member goes round more often than the last, if any."""

    def refutes(self, prop: Property) -> bool:
        return _refutes(self.family, (*self.proofs, *self.far_proofs.values()), prop)

    @cached_property
    def rules(self) -> frozenset[Rule]:
        return frozenset(node.rule for proof in self.proofs for node in proof.nodes())


class Replay:
    def __init__(self, theory: Theory, opaques: Opaques) -> None:
        self._theory, self._opaques = theory, opaques

    def witness(self, family: Family, prop: Property) -> Witness | None:
        """None if the family says nothing about the property. Raises `Rejected` if a proof is wrong."""
        try:
            proofs = tuple(self._checked_proof(family, n) for n in range(SHOWN))
        except OutOfSteps:
            return None
        if not _refutes(family, proofs, prop):
            return None
        horizon = greatest_number(self._theory.specification.rules)
        used = {node.rule for node in proofs[-1].nodes()}
        far_proofs = (
            self._far_proofs(family, horizon)
            or self._far_proofs(family, greatest_number(used))
            or self._far_proofs(family, SHOWN)
        )
        pattern = self._pattern(family, dict(enumerate(proofs)) | far_proofs)
        witness = Witness(family, proofs, far_proofs, horizon, pattern, _pumped(family.answer, proofs))
        return witness if witness.refutes(prop) else None

    def _far_proofs(self, family: Family, beyond: int) -> dict[int, Proof]:
        """Members that are too large to write out are left out."""
        proofs, first = {}, max(beyond + 1, SHOWN)
        with suppress(OutOfSteps):
            for n in (first, 2 * first + 1):
                if self._member(family, n).size <= _LARGEST_FAR_MEMBER:
                    proofs[n] = self._checked_proof(family, n)
        return proofs

    def _member(self, family: Family, n: int) -> Term:
        return self._opaques.evaluate(apply(family.answer.formula, family.values_at(n)))

    def _checked_proof(self, family: Family, n: int) -> Proof:
        proof = family.answer.proof(family.values_at(n), self._opaques.evaluate)
        self._theory.checker.check(proof)
        if proof.conclusion is not self._member(family, n):
            raise Rejected("the proof is of another transition")
        return proof

    def _pattern(self, family: Family, replayed: dict[int, Proof]) -> App | None:
        """A pump that every member goes round equally often is written out."""
        try:
            pattern = self._opaques.written_out(family.formula)
        except OutOfSteps:
            return None
        if not isinstance(pattern, App) or any(map(is_opaque, subterms(pattern))):
            return None
        fits = all(apply(pattern, family.rising_at(n)) is proof.conclusion for n, proof in replayed.items())
        return pattern if fits else None


def _refutes(family: Family, proofs: tuple[Proof, ...], prop: Property) -> bool:
    destinations = {tuple(proof.conclusion.args[part] for part in prop.destination) for proof in proofs}
    return family.refutes(prop) and len(destinations) == len(proofs)


def _pumped(answer: Answer, proofs: tuple[Proof, ...]) -> tuple[Rule, ...]:
    """A derivation may hold several pumps, so the proofs say which one is repeated."""
    before, after = (Counter(node.rule for node in proof.nodes()) for proof in proofs[-2:])
    used_more = after - before
    return next((rules for rules in _loops_in(answer) if all(rule in used_more for rule in rules)), ())


def _loops_in(answer: Answer) -> Iterator[tuple[Rule, ...]]:
    for inference in answer.inferences():
        if isinstance(inference, Pump):
            yield inference.loop.rules
            for _, sides, _ in inference.loop.parts:
                yield from _loops_in(sides)
        elif isinstance(inference, Fact):
            yield from _loops_in(inference.answer)
