"""Why a property fails: an infinite family of transitions, with one symbolic proof for all its members."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tss.core.formulas import LABEL, SOURCE, TARGET
from tss.core.properties import Property, origin_variables
from tss.core.rules import Rule
from tss.core.signature import nth_member
from tss.core.substitution import Substitution, apply, substitute
from tss.core.terms import App, Term, Var
from tss.evidence.answers import Answer
from tss.evidence.denials import DenialHolds
from tss.evidence.opaque import evaluate, grows_with
from tss.evidence.proofs import Proof

FIRST_MEMBERS = 3
"""How many of a family's first members are replayed and shown."""


class Progression(NamedTuple):
    start: int
    step: int


@dataclass(frozen=True, eq=False)
class Family:
    """The instances of an answer in which some parameters rise, and all else is fixed."""

    answer: Answer
    values: Substitution
    """The answer's variables in terms of the rising ones."""
    rising: Mapping[Var, Progression]
    """In member n such a parameter is the member of its set with number `start + step * n`."""

    @property
    def formula(self) -> App:
        return apply(self.answer.formula, self.values)

    def rising_at(self, n: int) -> dict[Var, Term]:
        return {v: nth_member(v.sort, start + step * n) for v, (start, step) in self.rising.items()}

    def values_at(self, n: int) -> dict[Var, Term]:
        chosen = self.rising_at(n)
        return {v: substitute(term, chosen) for v, term in self.values.items()}

    def member(self, n: int) -> Term:
        return evaluate(apply(self.answer.formula, self.values_at(n)))

    def growing_parts(self) -> list[int]:
        return [part for part in (SOURCE, LABEL, TARGET) if grows_with(self.formula.args[part], self.rising)]

    def refutes(self, prop: Property, replayed: Sequence[Proof]) -> bool:
        """The origin must be fixed and the destination must grow, as the replayed members must bear out."""
        if origin_variables(self.formula, prop) or set(prop.destination).isdisjoint(self.growing_parts()):
            return False
        destinations = {tuple(proof.conclusion.args[part] for part in prop.destination) for proof in replayed}
        return len(destinations) == len(replayed)


@dataclass(frozen=True, eq=False)
class Witness:
    family: Family
    denials: tuple[DenialHolds, ...]
    """Why the negative premises of the family's derivation are true in every member."""
    proofs: tuple[Proof, ...]
    """The first members, as the checker accepted them."""
    far_proofs: Mapping[int, Proof]
    """Later members that it accepted, by their number in the family."""
    horizon: int
    """The greatest number in the rules."""
    pattern: App | None
    """The family as one formula in its rising parameters, if there is such a formula."""
    pumped: tuple[Rule, ...]
    """The loop that each member goes round more often than the last, if any."""

    def refutes(self, prop: Property) -> bool:
        return self.family.refutes(prop, (*self.proofs, *self.far_proofs.values()))

    @property
    def rules(self) -> frozenset[Rule]:
        return frozenset(node.rule for proof in self.proofs for node in proof.nodes())
