"""Builds proof trees in which a loop is gone round a number of times that is still open."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from tss.core.conditions import Condition
from tss.core.sorts import NAT
from tss.core.terms import App, Pow, Term, Var
from tss.core.traversal import differences
from tss.evidence.answers import Answer, Child, Reused, Valuation
from tss.evidence.proofs import LEFT_OUT, Proof
from tss.evidence.pumps import Growth, Pump


@dataclass(frozen=True, eq=False)
class Repeated(Proof):
    """Its one premise is what the first trip starts from. Its values are for the pump's variables."""

    pump: Pump = field(kw_only=True)
    repeats: Term = field(kw_only=True)
    far_ends: Mapping[Var, Term] = field(kw_only=True)


@dataclass(frozen=True, eq=False)
class _Unrolled:
    """A pump that leaves a `Repeated` in the tree, where the number of its trips is open."""

    pump: Pump
    head: App
    body: tuple[App, ...]
    conditions: tuple[Condition, ...]

    def proof(self, value: Valuation, premises: list[Proof]) -> Proof:
        pump, loop = self.pump, self.pump.loop
        if value(pump.repeats).closed:
            return pump.proof(value, premises)
        ends = (
            (dict(differences(loop.head, pump.head)), pump.growth.up),
            (dict(differences(loop.hole, pump.body[0])), pump.growth.down),
        )
        far_ends = {
            v: value(found.get(v) or pump.growth.at_far_end(v, pump.repeats))
            for found, grown in ends
            for v in grown
            if not _is_a_power(pump.growth, v)
        }
        if scaled := pump.growth.scaled:
            far_ends[scaled.in_head] = value(ends[0][0][scaled.in_head])
        conclusion, values = value(pump.head), {v: value(v) for v in loop.variables}
        assert isinstance(conclusion, App)
        return Repeated(
            LEFT_OUT,
            conclusion,
            values,
            tuple(premises),
            pump=pump,
            repeats=value(pump.repeats),
            far_ends=far_ends,
        )


def with_open_pumps(answer: Answer, known: dict[Answer, Answer] | None = None) -> Answer:
    """Gives an answer whose `proof` takes open values."""
    known = {} if known is None else known
    if answer not in known:
        inference = answer.inference
        if isinstance(inference, Pump):
            parts = [
                part._replace(answer=with_open_pumps(part.answer, known)) for part in inference.loop.parts
            ]
            pump = replace(inference, loop=replace(inference.loop, parts=tuple(parts)))
            inference = _Unrolled(pump, inference.head, inference.body, inference.conditions)
        elif isinstance(inference, Reused):
            inference = replace(inference, answer=with_open_pumps(inference.answer, known))
        children = tuple([Child(with_open_pumps(child, known), names) for child, names in answer.children])
        known[answer] = replace(answer, inference=inference, children=children)
    return known[answer]


def _is_a_power(growth: Growth, variable: Var) -> bool:
    return isinstance(growth.at_far_end(variable, Var("trips", NAT)), Pow)
