"""Pieces of derivation: rules stacked on each other, with one premise at the top left open."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

from tss.core.conditions import Condition, substitute_all
from tss.core.rules import Rule
from tss.core.substitution import Substitution, apply, substitute
from tss.core.symbols import Placeholder
from tss.core.terms import App, Term, Var, variables_of
from tss.evidence.answers import Answer, Valuation
from tss.evidence.instances import Instance
from tss.evidence.opaque import evaluate
from tss.evidence.proofs import Proof

_HOLE_FORMULA = App(Placeholder("hole"))
_HOLE = Proof(Rule("", (), _HOLE_FORMULA), _HOLE_FORMULA, values={}, premises=())
"""This stands in a chain's proof for the premise that is left open."""


class Link(NamedTuple):
    instance: Instance
    through: int
    """The number of the premise that the next link concludes, or that is left open."""
    values: Substitution
    """The instance's variables in terms of the chain's."""

    def proof(self, value: Valuation, premises: list[Proof]) -> Proof:
        return self.instance.proof(lambda term: value(substitute(term, self.values)), premises)


@dataclass(frozen=True, eq=False)
class Chain:
    """As an inference, it concludes the pair of its conclusion and its hole from the premises on the side."""

    conclusion: App
    hole: App
    body: tuple[App, ...]
    conditions: tuple[Condition, ...]
    links: tuple[Link, ...]
    """From the conclusion on."""

    @property
    def head(self) -> App:
        return App(self.conclusion.symbol, (self.conclusion, self.hole))

    def proof(self, value: Valuation, premises: list[Proof]) -> Proof:
        proof, sides = _HOLE, list(premises)
        for link in reversed(self.links):
            first_own = len(sides) - (len(link.instance.body) - 1)
            sides, own = sides[:first_own], sides[first_own:]
            own.insert(link.through, proof)
            proof = link.proof(value, own)
        return proof


class SolvedChain(NamedTuple):
    """A chain with a derivation of its side premises."""

    chain: Chain
    answer: Answer
    values: tuple[Term, ...]
    """These are for the answer's variables, in order."""


@dataclass(frozen=True, eq=False)
class Piece:
    """In every closed instance that meets the conditions, a proof of `hole` extends to one of `head`."""

    head: App
    hole: App
    conditions: tuple[Condition, ...]
    parts: tuple[SolvedChain, ...]
    """From the head on."""

    @property
    def variables(self) -> tuple[Var, ...]:
        inner = (term for part in self.parts for term in part.values)
        return variables_of((self.head, self.hole, *inner, *self.conditions))

    @property
    def links(self) -> tuple[Link, ...]:
        return tuple(link for part in self.parts for link in part.chain.links)

    @property
    def rules(self) -> tuple[Rule, ...]:
        return tuple(link.instance.rule for link in self.links)

    def substitute(self, binding: Substitution, conditions: tuple[Condition, ...] | None = None) -> Piece:
        """Conditions that are given take the place of the piece's own."""
        parts = tuple(
            part._replace(values=tuple([substitute(term, binding) for term in part.values]))
            for part in self.parts
        )
        conditions = substitute_all(self.conditions, binding) if conditions is None else conditions
        return Piece(apply(self.head, binding), apply(self.hole, binding), conditions, parts)

    def proof(self, values: Substitution, of_hole: Proof) -> Proof:
        proof = of_hole
        for chain, answer, terms in reversed(self.parts):
            given = {v: evaluate(substitute(t, values)) for v, t in zip(answer.variables, terms, strict=True)}
            proof = _plugged(answer.proof(given), proof, depth=len(chain.links))
        return proof


def _plugged(proof: Proof, of_hole: Proof, depth: int) -> Proof:
    """Puts a proof in the hole of a chain of that many rules."""
    if proof is _HOLE:
        return of_hole
    if depth == 0:
        return proof
    return replace(proof, premises=tuple([_plugged(p, of_hole, depth - 1) for p in proof.premises]))
