"""Every method that finds lemmas by induction on proofs. A new one is added here."""

from typing import NamedTuple

from tss.prove.determinism import Determinism
from tss.prove.provenance import Provenance
from tss.prove.size_bounds import SizeBounds
from tss.prove.subterms import Subterms
from tss.solver.program import Program


class LemmaFinders(NamedTuple):
    """They are asked in this order."""

    size_bounds: SizeBounds
    subterms: Subterms
    determinism: Determinism
    provenance: Provenance

    @staticmethod
    def of(program: Program) -> "LemmaFinders":
        return LemmaFinders(SizeBounds(program), Subterms(program), Determinism(program), Provenance(program))
