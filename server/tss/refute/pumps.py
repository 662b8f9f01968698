"""A loop repeated any number of times, as one inference.

Trip j is an instance of the loop; `Growth` makes the head of each trip the hole of the next. So the hole of
the first trip proves the head of the last, provided that every trip meets the loop's conditions. Arithmetic
is convex and the numbers move in a line, so it is required of the first trip and the last. Each other
condition is required of every value that its variables could have on any trip.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise, product

from tss.core.budget import OutOfSteps
from tss.core.conditions import Condition, Denial, Equation, Linear, arithmetic_in
from tss.core.sorts import NAT
from tss.core.substitution import apply, fresh, renaming, substitute
from tss.core.terms import App, Member, Pow, Term, Var, numeral, power
from tss.core.traversal import subterms
from tss.engine.answers import Conclusion, Valuation
from tss.evidence.proofs import Proof
from tss.refute.growth import Growth
from tss.refute.loops import Piece
from tss.refute.opaque import Opaques
from tss.solver.unify import Binding

_MAX_TRIPS = 300
_MAX_GROWING = 3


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

    def conclude(self, binding: Binding, conditions: tuple[Condition, ...]) -> Conclusion:
        return conditions, {}

    def proof(self, value: Valuation, premises: list[Proof], evaluate: Valuation) -> Proof:
        (proof,) = premises
        for values in _trips(self.growth, {v: value(v) for v in self.loop.variables}, value(self.repeats)):
            proof = self.loop.proof(values, proof, evaluate)
        return proof


def pump(loop: Piece, growth: Growth, opaques: Opaques) -> Pump | None:
    repeats = fresh(Var("k", NAT))
    last: dict[Var, Term] = {v: _after(v, growth.up[v], repeats, growth, opaques) for v in growth.up}
    first: dict[Var, Term] = {v: _after(v, growth.down[v], repeats, growth, opaques) for v in growth.down}
    constraints = arithmetic_in(loop.conditions)
    conditions: list[Condition] = list(constraints)
    if growth.scaled:
        hole, head = growth.scaled
        exponents = {t.exponent for f in (loop.head, loop.hole) for t in subterms(f) if isinstance(t, Pow)}
        if head in exponents or any(v in growth.step and v is not head for v in loop.head.variables):
            return None
        last[head] = opaques.define(
            (repeats, head, hole),
            lambda args: _trips(growth, {head: args[1], hole: args[2]}, args[0])[-1][head],
        )
    else:
        moved = renaming(growth.step)
        last |= moved
        conditions += [
            c.substitute(moved) for c in constraints if c.sign == "<=" and moved.keys() & set(c.variables)
        ]
        conditions += _along(moved, growth, repeats)
    for condition in loop.conditions:
        if isinstance(condition, Equation | Denial):
            if sum(v in growth.up or v in growth.down for v in condition.variables) > _MAX_GROWING:
                return None
            conditions += _on_every_trip(condition, growth, repeats)
    return Pump(loop, growth, repeats, apply(loop.head, last), (apply(loop.hole, first),), tuple(conditions))


def _along(moved: Mapping[Var, Var], growth: Growth, distance: Var) -> list[Condition]:
    return [Linear.of([(new, 1), (v, -1), (distance, -growth.step[v])], 0, "=") for v, new in moved.items()]


def _after(variable: Var, context: Term, repeats: Var, growth: Growth, opaques: Opaques) -> Term:
    """The variable's value at the far end of the trips."""
    if isinstance(context, App) and context.args == (variable,):
        return power(context.symbol, repeats, variable)
    needed = [variable]
    for v in needed:
        needed += [w for w in (growth.up.get(v) or growth.down.get(v) or v).variables if w not in needed]
    end = -1 if variable in growth.up else 0

    def meaning(args: tuple[Term, ...]) -> Term:
        return opaques.evaluate(
            _trips(growth, dict(zip(needed, args[1:], strict=True)), args[0])[end][variable]
        )

    return opaques.define((repeats, *needed), meaning)


def _trips(growth: Growth, start: Mapping[Var, Term], repeats: Term) -> list[dict[Var, Term]]:
    """The values of the given variables on each trip."""
    if not isinstance(repeats, Member) or repeats.number > _MAX_TRIPS:
        raise OutOfSteps
    numbers = {v: t.number for v, t in start.items() if v in growth.step and isinstance(t, Member)}
    if growth.scaled and not numbers.keys() >= set(growth.scaled):
        raise OutOfSteps
    trips, offset = [], 0
    for _ in range(repeats.number + 1):
        trips.append({**start, **{v: numeral(n + offset * growth.step[v]) for v, n in numbers.items()}})
        if growth.scaled:
            hole, head = growth.scaled
            offset = numbers[head] + offset * growth.step[head] - numbers[hole]
        else:
            offset += 1
    for order, contexts in ((trips[::-1], growth.down), (trips, growth.up)):
        for earlier, later in pairwise(order):
            later.update({v: substitute(context, earlier) for v, context in contexts.items() if v in start})
    return trips


def _on_every_trip(condition: Equation | Denial, growth: Growth, repeats: Var) -> Iterator[Condition]:
    """A growing variable has its starting value, or is its context round something."""
    contexts = growth.up | growth.down
    growing = [v for v in condition.variables if v in contexts]
    moving = [v for v in condition.variables if v in growth.step]
    if not growing and not moving:
        yield condition
        return
    denial = condition if isinstance(condition, Denial) else Denial(None, (condition.negated(),), ())
    for later in product((False, True), repeat=len(growing)):
        moved, distance = renaming(moving), fresh(repeats)
        values: dict[Var, Term] = dict(moved)
        local = [*moved.values(), *[distance] * bool(moving)]
        for variable in (v for v, is_later in zip(growing, later, strict=True) if is_later):
            anything = renaming(v for v in contexts[variable].variables if v in contexts or v in growth.step)
            values[variable] = substitute(contexts[variable], anything)
            local += anything.values()
        within = [Linear.of([(distance, 1), (repeats, -1)], 0, "<=")] if moving and not growth.scaled else []
        inner = denial.substitute(values)
        yield Denial(
            inner.formula,
            (*inner.conditions, *_along(moved, growth, distance), *within),
            (*inner.local, *local),
        )
