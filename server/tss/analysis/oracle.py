"""Answers the rule format's questions about foreign premises, by proving them."""

from __future__ import annotations

from collections.abc import Callable

from tss.evidence.dependencies import Claim, ProvedClaim
from tss.evidence.in_format import Question
from tss.prove.abstraction import DEEP, QUICK, SHALLOW, Precision, abstract
from tss.prove.nominal import NominalProvers
from tss.prove.provers import Provers


class ProvingOracle:
    def __init__(self, provers: Callable[[], Provers], earlier: ProvingOracle | None = None) -> None:
        """The provers are made when they are first needed. What `earlier` has answered is only looked up."""
        self._provers, self._earlier = provers, earlier
        self._answers: dict[tuple[Claim, Precision], ProvedClaim | None] = {}

    def __call__(self, question: Question, *, thorough: bool) -> ProvedClaim | None:
        for precision in (QUICK, SHALLOW, DEEP) if thorough else (QUICK,):
            claim, _ = abstract(*question, precision)
            if proved := self._answer(claim, precision):
                return proved
        return None

    def _answer(self, claim: Claim, precision: Precision) -> ProvedClaim | None:
        if self._earlier and (claim, precision) in self._earlier._answers:
            return self._earlier._answers[claim, precision]
        proved = self._answers[claim, precision] = self._provers().at(precision).prove(claim)
        return proved


class NominalOracle:
    """This takes the other's place in a file with binders."""

    def __init__(self, provers: Callable[[], NominalProvers]) -> None:
        self._provers = provers

    def __call__(self, question: Question, *, thorough: bool) -> ProvedClaim | None:
        precisions = (QUICK, SHALLOW, DEEP) if thorough else (QUICK,)
        return next(filter(None, (self._provers().answer(question, each) for each in precisions)), None)
