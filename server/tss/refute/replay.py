"""Makes a witness of a family, once the proof checker has accepted some of its members.

The symbolic argument of `families` is what covers the whole family. Replay guards against faults in it. A
family that is wrong is often right at first, so members beyond every number in the rules are replayed too.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from tss.core.budget import OutOfSteps
from tss.core.numerals import greatest_number
from tss.core.properties import Property
from tss.core.rules import Rule
from tss.core.substitution import apply
from tss.core.terms import App, is_opaque
from tss.core.traversal import subterms
from tss.engine.theory import Theory
from tss.evidence.answers import Answer, Reused
from tss.evidence.checker import Checker, Rejected
from tss.evidence.denials import DenialHolds
from tss.evidence.opaque import with_known_trips
from tss.evidence.proofs import Proof
from tss.evidence.pumps import Pump
from tss.evidence.witnesses import FIRST_MEMBERS, Family, Witness

_MOST_SYMBOLS_OF_A_FAR_MEMBER = 5_000


class Replay:
    def __init__(self, theory: Theory) -> None:
        self._theory, self._checker = theory, Checker(theory.specification.rules)

    def witness(self, family: Family, denials: tuple[DenialHolds, ...], prop: Property) -> Witness | None:
        """Gives None if the family says nothing about the property. Raises `Rejected` if a proof is wrong."""
        try:
            proofs = tuple(self._checked_proof(family, n) for n in range(FIRST_MEMBERS))
        except OutOfSteps:
            return None
        if not family.refutes(prop, proofs):
            return None
        horizon = greatest_number(self._theory.specification.rules)
        used = {node.rule for node in proofs[-1].nodes()}
        far_proofs = (
            self._far_proofs(family, beyond=horizon)
            or self._far_proofs(family, beyond=greatest_number(used))
            or self._far_proofs(family, beyond=FIRST_MEMBERS)
        )
        pattern = _pattern(family, dict(enumerate(proofs)) | far_proofs)
        witness = Witness(
            family, denials, proofs, far_proofs, horizon, pattern, _pumped(family.answer, proofs)
        )
        return witness if witness.refutes(prop) else None

    def check(self, proof: Proof) -> None:
        """Raises `Rejected` unless the checker accepts the proof, and all that it assumes is certain."""
        if not all(map(self._theory.negation.certainly_true, self._checker.check(proof))):
            raise Rejected("a negative premise is not certainly true")

    def _far_proofs(self, family: Family, beyond: int) -> dict[int, Proof]:
        """Members that are too large to write out are left out."""
        proofs, first = {}, max(beyond + 1, FIRST_MEMBERS)
        with suppress(OutOfSteps):
            for n in (first, 2 * first + 1):
                if family.member(n).size <= _MOST_SYMBOLS_OF_A_FAR_MEMBER:
                    proofs[n] = self._checked_proof(family, n)
        return proofs

    def _checked_proof(self, family: Family, n: int) -> Proof:
        proof = family.answer.proof(family.values_at(n))
        self.check(proof)
        if proof.conclusion is not family.member(n):
            raise Rejected("the proof is of another transition")
        return proof


def _pattern(family: Family, replayed: dict[int, Proof]) -> App | None:
    """A pump that every member goes round equally often is written out."""
    try:
        pattern = with_known_trips(family.formula)
    except OutOfSteps:
        return None
    if not isinstance(pattern, App) or any(map(is_opaque, subterms(pattern))):
        return None
    fits = all(apply(pattern, family.rising_at(n)) is proof.conclusion for n, proof in replayed.items())
    return pattern if fits else None


def _pumped(answer: Answer, proofs: tuple[Proof, ...]) -> tuple[Rule, ...]:
    """A derivation may hold several pumps, so the proofs say which one is repeated."""
    before, after = (Counter(node.rule for node in proof.nodes()) for proof in proofs[-2:])
    used_more = after - before
    return next((rules for rules in _loops_in(answer) if all(rule in used_more for rule in rules)), ())


def _loops_in(answer: Answer) -> Iterator[tuple[Rule, ...]]:
    for inference in answer.inferences():
        if isinstance(inference, Pump):
            yield inference.loop.rules
            for part in inference.loop.parts:
                yield from _loops_in(part.answer)
        elif isinstance(inference, Reused):
            yield from _loops_in(inference.answer)
