"""Finds how the variables of a loop must change from trip to trip, for each head to be the next hole."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, product

from tss.core.budget import Budget
from tss.core.conditions import Linear, arithmetic_in
from tss.core.sorts import NAT
from tss.core.substitution import fresh
from tss.core.terms import App, Pow, Term, Var, is_opaque, numeral, variables_of
from tss.refute.loops import Piece
from tss.solver import arithmetic
from tss.solver.unify import Pair, match

_REFINEMENTS = 8


@dataclass
class Growth:
    """Trips are counted from the bottom of the proof. A variable that is not listed keeps its value."""

    up: dict[Var, Term] = field(default_factory=dict)
    """The variable's value on the next trip, which properly contains it."""
    down: dict[Var, Term] = field(default_factory=dict)
    """Its value on the trip before, which properly contains it."""
    step: dict[Var, int] = field(default_factory=dict)
    """What each trip adds to a number."""
    scaled: tuple[Var, Var] | None = None
    """A number in the hole and its successor in the head, when the steps themselves grow. Then `step` says
    how far each number moves when the first moves by 1."""


@dataclass
class _Differences:
    growth: Growth = field(default_factory=Growth)
    numbers: list[tuple[Var, Var]] = field(default_factory=list)
    still: list[Var] = field(default_factory=list)
    mends: list[Pair] = field(default_factory=list)
    """Alternative ways to remove the first mismatch."""


def growths(
    piece: Piece, budget: Budget, refinements: int = _REFINEMENTS, *, unroll: bool = True
) -> Iterator[tuple[Piece, Growth]]:
    """Specialises the loop until it can be repeated."""
    budget.spend()
    found = _Differences()
    _compare(piece.head, piece.hole, found)
    growth = found.growth
    if found.mends or _has_conflict(found):
        refined = (
            [other for pair in found.mends for other in piece.specialised([pair])[:2]] if refinements else []
        )
        for other in refined:
            yield from growths(other, budget, refinements - 1, unroll=False)
        if unroll and (shift := match(piece.hole, piece.head)):
            # One variable may trail another, as in `x --y--> z / x --z--> g(z)`: start one trip later.
            yield from growths(piece.substitute(shift), budget, refinements, unroll=False)
        return
    if any(v in growth.up for term in growth.down.values() for v in term.variables):
        return
    for signs in islice(product((1, -1, 0), repeat=len(found.numbers)), 27):
        equal = [pair for pair, sign in zip(found.numbers, signs, strict=True) if not sign]
        if equal:
            for other in piece.specialised(equal) if refinements and -1 not in signs else ():
                yield from growths(other, budget, refinements - 1, unroll=False)
        elif growth.up or growth.down or growth.step or signs:
            yield from _with_numbers(piece, found, signs)


def _compare(head: Term, hole: Term, found: _Differences) -> None:
    growth = found.growth
    if head is hole:
        found.still += head.variables
    elif isinstance(head, Var) and isinstance(hole, Var) and head.sort is hole.sort is NAT:
        found.numbers += [(hole, head)] * ((hole, head) not in found.numbers)
    elif isinstance(hole, Var) and not hole.is_parameter and hole in head.variables:
        _record(growth.up, hole, head, found)
    elif isinstance(head, Var) and not head.is_parameter and head in hole.variables:
        _record(growth.down, head, hole, found)
    elif offset := _exponent_offset(head, hole):
        exponent, distance = offset
        if growth.step.setdefault(exponent.exponent, distance) != distance:
            found.mends = found.mends or [(head, hole)]
        found.still += exponent.arg.variables
    elif isinstance(head, App) and isinstance(hole, App) and _alike(head, hole):
        for pair in zip(head.args, hole.args, strict=True):
            _compare(*pair, found)
    else:
        found.mends = found.mends or [(head, hole)]


def _alike(head: App, hole: App) -> bool:
    return head.symbol == hole.symbol and len(head.args) == len(hole.args) > 0 and not is_opaque(head)


def _record(table: dict[Var, Term], variable: Var, context: Term, found: _Differences) -> None:
    if isinstance(context, Pow):
        found.mends = found.mends or [(context.exponent, numeral(n)) for n in (0, 1)]
    elif not context.plain and not _plainly_contains(context, variable):
        found.mends = found.mends or [(variable, context)]
    elif table.setdefault(variable, context) is not context:
        found.mends = found.mends or [(table[variable], context)]


def _plainly_contains(term: Term, variable: Var) -> bool:
    if isinstance(term, App):
        args = () if is_opaque(term) else term.args
        return any([_plainly_contains(arg, variable) for arg in args])  # noqa: C419 - see threads.py
    return _plainly_contains(term.arg, variable) if isinstance(term, Pow) else term is variable


def _exponent_offset(head: Term, hole: Term) -> tuple[Pow, int] | None:
    """`g^{i+1}(x)` and `g^{i}(x)` differ by a step in the exponent."""
    for longer, shorter, sign in ((head, hole, 1), (hole, head, -1)):
        distance = 0
        while isinstance(shorter, Pow) and isinstance(longer, App) and longer.symbol == shorter.symbol:
            longer, distance = longer.args[0], distance + sign
            if longer is shorter:
                return shorter, distance
    return None


def _has_conflict(found: _Differences) -> bool:
    """A variable cannot both grow and stay, nor grow both ways."""
    up, down = found.growth.up, found.growth.down
    return any(v in up or v in down for v in found.still) or any(v in down for v in up)


def _with_numbers(
    piece: Piece, found: _Differences, signs: tuple[int, ...]
) -> Iterator[tuple[Piece, Growth]]:
    growth, constraints = found.growth, arithmetic_in(piece.conditions)
    gaps = [[(head, sign), (hole, -sign)] for (hole, head), sign in zip(found.numbers, signs, strict=True)]
    by_one = [Linear.of(gap, -1, "=") for gap in gaps]
    apart = [Linear.of([(v, -k) for v, k in gap], 1, "<=") for gap in gaps]
    values = arithmetic.model(constraints + by_one)
    values = arithmetic.model(constraints + apart) if values is None else values
    if values is None:
        return
    distances = [values[head] - values[hole] for hole, head in found.numbers]
    wanted = [(v, 0) for v in found.still if v.sort is NAT] + list(growth.step.items())
    moves = wanted + [(v, d) for pair, d in zip(found.numbers, distances, strict=True) for v in pair]
    if (step := _direction(constraints, moves)) is not None:
        exact = [
            Linear.of([(head, 1), (hole, -1)], -d, "=")
            for (hole, head), d in zip(found.numbers, distances, strict=True)
        ]
        yield _sided(piece, exact, step, values), Growth(growth.up, growth.down, step)
    elif signs == (1,) and not (growth.up or growth.down or growth.step):
        (hole, head), sided = found.numbers[0], _sided(piece, apart, dict.fromkeys(values, 1), values)
        rising = arithmetic.ray(arithmetic_in(sided.conditions), found.still, hole)
        if rising and rising[hole] == 1 and rising.get(head, 0) > 1:
            yield sided, Growth(step={v: d for v, d in rising.items() if d}, scaled=(hole, head))


def _direction(constraints: list[Linear], moves: list[tuple[Var, int]]) -> dict[Var, int] | None:
    """Steps for all numbers that keep the equations, given some of them. A step may be negative."""
    equations = [c for c in constraints if c.sign == "="]
    variables = dict.fromkeys([*(v for v, _ in moves), *variables_of(equations)])
    negative = {v: fresh(v) for v in variables}
    system = [Linear.of([(v, 1), (negative[v], -1)], -d, "=") for v, d in moves]
    system += [Linear.of([*c.terms, *((negative[v], -k) for v, k in c.terms)], 0, "=") for c in equations]
    values = arithmetic.model(system)
    if values is None:
        return None
    return {v: d for v in variables if (d := values.get(v, 0) - values.get(negative[v], 0))}


def _sided(piece: Piece, extra: list[Linear], moving: dict[Var, int], values: dict[Var, int]) -> Piece:
    """Strengthens each `!=` on moving numbers to `<` or `>`, so that the arithmetic is convex."""
    conditions = []
    for c in piece.conditions:
        if isinstance(c, Linear) and c.sign == "!=" and any(v in moving for v in c.variables):
            below = Linear(c.terms, c.constant + 1, "<=")
            slope = sum(k * moving.get(v, 0) for v, k in c.terms)
            c = below if (slope < 0 if slope else below.holds(values)) else c.flipped(1)
        conditions.append(c)
    return Piece(piece.head, piece.hole, (*conditions, *extra), piece.parts)
