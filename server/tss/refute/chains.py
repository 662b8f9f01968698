"""Rules stacked on each other, each on one premise of the last, with the topmost of those left open."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from tss.core.conditions import Condition, substitute_all
from tss.core.rules import Rule
from tss.core.substitution import apply, renaming, substitute
from tss.core.symbols import Placeholder
from tss.core.terms import App, Term, Var, variables_of
from tss.engine.answers import Conclusion, Valuation
from tss.engine.instances import Instance
from tss.evidence.proofs import Proof
from tss.solver.solve import solve
from tss.solver.unify import Binding, Pair

HOLE = Proof(Rule("", (), App(Placeholder("hole"))), App(Placeholder("hole")), {}, ())
"""Stands in a chain's proof for the premise that is left open."""


class _Link(NamedTuple):
    instance: Instance
    through: int
    values: Mapping[Var, Term]


@dataclass(frozen=True, eq=False)
class Chain:
    """As an inference, it concludes the pair of its conclusion and its hole from the premises on the side."""

    conclusion: App
    hole: App
    body: tuple[App, ...]
    conditions: tuple[Condition, ...]
    links: tuple[_Link, ...]

    @staticmethod
    def of(instance: Instance, through: int) -> Chain:
        terms = (instance.head, *instance.body, *instance.values.values())
        names = renaming(dict.fromkeys((*variables_of(terms), *variables_of(instance.conditions))))
        sides = [apply(formula, names) for formula in instance.body]
        hole, conditions = sides.pop(through), substitute_all(instance.conditions, names)
        return Chain(
            apply(instance.head, names), hole, tuple(sides), conditions, (_Link(instance, through, names),)
        )

    @property
    def head(self) -> App:
        return App(self.conclusion.symbol, (self.conclusion, self.hole))

    @property
    def rules(self) -> tuple[Rule, ...]:
        return tuple(link.instance.rule for link in self.links)

    def specialised(self, pair: Pair) -> list[Chain]:
        found = []
        for binding, left in solve([pair], self.conditions):
            links = (
                k._replace(values={v: substitute(t, binding) for v, t in k.values.items()})
                for k in self.links
            )
            conclusion, hole, *body = (apply(f, binding) for f in (self.conclusion, self.hole, *self.body))
            found.append(Chain(conclusion, hole, tuple(body), left, tuple(links)))
        return found

    def extended(self, instance: Instance, through: int) -> list[Chain]:
        new = Chain.of(instance, through)
        both = Chain(
            self.conclusion,
            new.hole,
            self.body + new.body,
            self.conditions + new.conditions,
            self.links + new.links,
        )
        return both.specialised((new.conclusion, self.hole))

    def conclude(self, binding: Binding, conditions: tuple[Condition, ...]) -> Conclusion:
        return conditions, {}

    def proof(self, value: Valuation, premises: list[Proof], evaluate: Valuation) -> Proof:
        proof, sides = HOLE, list(premises)
        for link in reversed(self.links):
            own = [sides.pop() for _ in link.instance.body[1:]][::-1]
            own.insert(link.through, proof)
            proof = _link_proof(link, value, own, evaluate)
        return proof


def _link_proof(link: _Link, value: Valuation, premises: list[Proof], evaluate: Valuation) -> Proof:
    return link.instance.proof(lambda term: value(substitute(term, link.values)), premises, evaluate)


def plugged(proof: Proof, below: Proof, depth: int) -> Proof:
    """Puts a proof in the hole of a chain of that many rules."""
    if proof is HOLE:
        return below
    return (
        replace(proof, premises=tuple([plugged(p, below, depth - 1) for p in proof.premises]))
        if depth
        else proof
    )
