"""A piece of derivation repeated any number of times, as one inference. `refute/pumps.py` finds them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from tss.core.budget import OutOfSteps
from tss.core.conditions import Condition
from tss.core.sorts import Sort
from tss.core.substitution import Substitution, substitute
from tss.core.symbols import OpaqueSymbol
from tss.core.terms import App, Member, Term, Var, numeral, power
from tss.evidence.answers import Valuation
from tss.evidence.opaque import evaluate
from tss.evidence.pieces import Piece
from tss.evidence.proofs import Proof

_MAX_TRIPS = 300


class Scaling(NamedTuple):
    """A number in a loop's hole, and what it becomes in the head, when the steps themselves grow."""

    in_hole: Var
    in_head: Var


@dataclass(frozen=True, eq=False)
class Growth:
    """How a loop's variables change, so that the head of each trip is the hole of the next.

    A variable that is not listed keeps its value.
    """

    up: Mapping[Var, Term] = field(default_factory=dict)
    """The variable's value on the next trip, which properly contains it."""
    down: Mapping[Var, Term] = field(default_factory=dict)
    """Its value on the trip before, which properly contains it."""
    step: Mapping[Var, int] = field(default_factory=dict)
    """What each trip adds to a number."""
    scaled: Scaling | None = None
    """With this, `step` says how far each number moves when the one in the hole moves by 1."""

    @property
    def contexts(self) -> dict[Var, Term]:
        return {**self.up, **self.down}

    def at_far_end(self, variable: Var, repeats: Var) -> Term:
        """Gives a growing variable's value after the trips: a power if that can say it, or an opaque term."""
        contexts = self.contexts
        context = contexts[variable]
        if isinstance(context, App) and isinstance(context.symbol, str) and context.args == (variable,):
            return power(context.symbol, repeats, variable)
        needed = [variable]
        for v in needed:
            needed += [other for other in contexts.get(v, v).variables if other not in needed]
        return App(AfterTrips(self, tuple(needed)), (repeats, *needed))

    def trips(self, start: Substitution, repeats: Term) -> list[dict[Var, Term]]:
        """Gives the values of the given variables on the first trip, and on that many more."""
        if not isinstance(repeats, Member) or repeats.number > _MAX_TRIPS:
            raise OutOfSteps
        numbers = {v: t.number for v, t in start.items() if v in self.step and isinstance(t, Member)}
        if self.scaled and not numbers.keys() >= set(self.scaled):
            raise OutOfSteps
        trips, offset = [], 0
        for _ in range(repeats.number + 1):
            trips.append({**start, **{v: numeral(n + offset * self.step[v]) for v, n in numbers.items()}})
            if self.scaled:
                in_hole, in_head = self.scaled
                offset = numbers[in_head] + offset * self.step[in_head] - numbers[in_hole]
            else:
                offset += 1
        for order, contexts in ((trips[::-1], self.down), (trips, self.up)):
            for earlier, later in pairwise(order):
                later.update({v: substitute(term, earlier) for v, term in contexts.items() if v in start})
        return trips


@dataclass(frozen=True, eq=False)
class AfterTrips(OpaqueSymbol):
    """The value of the first variable at the far end of the trips.

    It is applied to the number of repeats, and then to the starting value of each variable.
    """

    growth: Growth
    variables: tuple[Var, ...]

    @property
    def sort(self) -> Sort:
        return self.variables[0].sort

    def value(self, args: tuple[Term, ...]) -> Term:
        repeats, *start = args
        trips = self.growth.trips(dict(zip(self.variables, start, strict=True)), repeats)
        variable = self.variables[0]
        far_end = trips[0] if variable in self.growth.down else trips[-1]
        return evaluate(far_end[variable])


@dataclass(frozen=True, eq=False)
class Pump:
    """The loop's variables have their values of the first trip, but those that grow downward, of the last."""

    loop: Piece
    growth: Growth
    repeats: Var
    """The number of trips after the first."""
    head: App
    body: tuple[App, ...]
    conditions: tuple[Condition, ...]

    def proof(self, value: Valuation, premises: list[Proof]) -> Proof:
        (proof,) = premises
        for values in self.growth.trips({v: value(v) for v in self.loop.variables}, value(self.repeats)):
            proof = self.loop.proof(values, proof)
        return proof
