"""Finds how the variables of a loop must change from trip to trip, for each head to be the next hole.

Example. In a loop with the hole `c --i--> x` and the head `c --j--> g(x)`, where `j = i + 2`, each trip puts
`x` into `g(x)` and adds 2 to both numbers.

Why it is sound. Head and hole are compared place by place. Wherever they differ, one is a variable inside the
other, or both are numbers, or they are powers whose exponents differ by a constant. Each variable stays in
its sort and gets one way to change, and all other variables stay. Where that fails, the loop is specialised,
which only loses instances.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice, product
from typing import NamedTuple

from tss.core.budget import Budget
from tss.core.conditions import Linear, arithmetic_in
from tss.core.signature import is_of_sort
from tss.core.sorts import is_numeric
from tss.core.substitution import fresh, renaming
from tss.core.terms import App, Pow, Term, Var, is_opaque, numeral, variables_of
from tss.core.traversal import have_same_root, subterms
from tss.evidence.pieces import Piece
from tss.evidence.pumps import Growth, Scaling
from tss.refute.pieces import specialised_pieces
from tss.solver import arithmetic
from tss.solver.unify import Pair, match

_REFINEMENTS = 8
_SOLUTIONS_PER_REFINEMENT = 2
_MOST_SIGN_CHOICES = 3**3
"""Each pair of numbers rises, falls or stays, so this covers all the ways for three pairs."""


class _Numbers(NamedTuple):
    """Two numeric parameters of one sort at one place."""

    in_hole: Var
    in_head: Var

    def gap(self, sign: int = 1) -> list[tuple[Var, int]]:
        return [(self.in_head, sign), (self.in_hole, -sign)]


@dataclass
class _Comparison:
    """How a loop's head differs from its hole. `up`, `down` and `step` are as in `Growth`."""

    up: dict[Var, Term] = field(default_factory=dict)
    down: dict[Var, Term] = field(default_factory=dict)
    step: dict[Var, int] = field(default_factory=dict)
    numbers: list[_Numbers] = field(default_factory=list)
    still: list[Var] = field(default_factory=list)
    """These must keep their values."""
    refinements: list[Pair] = field(default_factory=list)
    """Each is an equation that would remove the first mismatch."""

    @property
    def has_growth(self) -> bool:
        return bool(self.up or self.down or self.step)

    @property
    def has_conflict(self) -> bool:
        """A variable cannot both grow and stay, nor grow both ways."""
        return any(v in self.up or v in self.down for v in self.still) or any(v in self.down for v in self.up)

    def compare(self, head: Term, hole: Term) -> None:
        if head is hole:
            self.still += head.variables
        elif (
            isinstance(head, Var)
            and isinstance(hole, Var)
            and head.sort is hole.sort
            and is_numeric(head.sort)
        ):
            if _Numbers(hole, head) not in self.numbers:
                self.numbers.append(_Numbers(hole, head))
        elif isinstance(hole, Var) and not hole.is_parameter and hole in head.variables:
            self._grows(self.up, hole, head)
        elif isinstance(head, Var) and not head.is_parameter and head in hole.variables:
            self._grows(self.down, head, hole)
        elif offset := _exponent_offset(head, hole):
            shorter, distance = offset
            if self.step.setdefault(shorter.exponent, distance) != distance:
                self._mismatch((head, hole))
            self.still += shorter.arg.variables
        elif have_same_root(head, hole) and not is_opaque(head):
            for in_head, in_hole in zip(head.children, hole.children, strict=True):
                self.compare(in_head, in_hole)
        else:
            self._mismatch((head, hole))

    def _grows(self, contexts: dict[Var, Term], variable: Var, context: Term) -> None:
        if isinstance(context, Pow):
            self._mismatch((context.exponent, numeral(0)), (context.exponent, numeral(1)))
        elif not context.plain and variable not in subterms(context, _visible_children):
            self._mismatch((variable, context))
        elif context.loose or not is_of_sort(context, variable.sort):
            self._mismatch((fresh(variable), context))
        elif contexts.setdefault(variable, context) is not context:
            self._mismatch((contexts[variable], context))

    def _mismatch(self, *refinements: Pair) -> None:
        if not self.refinements:
            self.refinements = list(refinements)


def _visible_children(term: Term) -> tuple[Term, ...]:
    """The value of an opaque term need not contain its arguments."""
    return () if is_opaque(term) else term.children


def _exponent_offset(head: Term, hole: Term) -> tuple[Pow, int] | None:
    """`g^{i+1}(x)` and `g^{i}(x)` differ by a step in the exponent. This gives the shorter, and that step."""
    for longer, shorter, sign in ((head, hole, 1), (hole, head, -1)):
        distance = 0
        while isinstance(shorter, Pow) and isinstance(longer, App) and longer.symbol == shorter.symbol:
            longer, distance = longer.args[0], distance + sign
            if longer is shorter:
                return shorter, distance
    return None


def growths(
    piece: Piece, budget: Budget, refinements: int = _REFINEMENTS, *, unroll: bool = True
) -> Iterator[tuple[Piece, Growth]]:
    """Specialises the loop until it can be repeated."""

    def refined(others: list[Piece]) -> Iterator[tuple[Piece, Growth]]:
        for other in others:
            yield from growths(other, budget, refinements - 1, unroll=False)

    budget.spend()
    found = _Comparison()
    found.compare(piece.head, piece.hole)
    if found.refinements or found.has_conflict:
        if refinements:
            solutions = [specialised_pieces(piece, [equal]) for equal in found.refinements]
            yield from refined([other for some in solutions for other in some[:_SOLUTIONS_PER_REFINEMENT]])
        if unroll and (shift := match(piece.hole, piece.head)):
            # One variable may trail another, as in `x --y--> z / x --z--> g(z)`: start one trip later.
            yield from growths(piece.substitute(shift), budget, refinements, unroll=False)
        return
    if any(v in found.up for term in found.down.values() for v in term.variables):
        return
    for signs in islice(product((1, -1, 0), repeat=len(found.numbers)), _MOST_SIGN_CHOICES):
        staying: list[Pair] = [pair for pair, sign in zip(found.numbers, signs, strict=True) if sign == 0]
        if staying:
            if refinements and -1 not in signs:
                yield from refined(specialised_pieces(piece, staying))
        elif found.has_growth or signs:
            yield from _with_numbers(piece, found, signs)


def _with_numbers(piece: Piece, found: _Comparison, signs: tuple[int, ...]) -> Iterator[tuple[Piece, Growth]]:
    """Finds steps for the numbers in these directions: constant ones if possible, or else growing ones."""
    constraints = arithmetic_in(piece.conditions)
    signed = list(zip(found.numbers, signs, strict=True))
    by_one = [Linear.of(pair.gap(sign), -1, "=") for pair, sign in signed]
    apart = [Linear.of(pair.gap(-sign), 1, "<=") for pair, sign in signed]
    values = arithmetic.model(constraints + by_one)
    values = arithmetic.model(constraints + apart) if values is None else values
    if values is None:
        return
    distances = {pair: values[pair.in_head] - values[pair.in_hole] for pair in found.numbers}
    moves = [(v, 0) for v in found.still if is_numeric(v.sort)] + list(found.step.items())
    moves += [(v, distance) for pair, distance in distances.items() for v in pair]
    if (step := _direction(constraints, moves)) is not None:
        exact = [Linear.of(pair.gap(), -distance, "=") for pair, distance in distances.items()]
        yield _convex(piece, exact, step, values), Growth(found.up, found.down, step)
    elif signs == (1,) and not found.has_growth and found.numbers[0].in_hole not in found.still:
        # No constant step will do for `j = 2 * i`. Each trip then starts from the number the last reached.
        ((in_hole, in_head),) = found.numbers
        convex = _convex(piece, apart, dict.fromkeys(values, 1), values)
        rising = arithmetic.ray(arithmetic_in(convex.conditions), found.still, in_hole)
        if rising and rising[in_hole] == 1 and rising.get(in_head, 0) > 1:
            yield (
                convex,
                Growth(step={v: d for v, d in rising.items() if d}, scaled=Scaling(in_hole, in_head)),
            )


def _direction(constraints: list[Linear], moves: list[tuple[Var, int]]) -> dict[Var, int] | None:
    """Gives steps for all numbers that keep the equations, given some of them."""
    equations = [c for c in constraints if c.sign == "="]
    variables = variables_of([*(v for v, _ in moves), *equations])
    # A step may be negative, so it is the difference of two natural numbers.
    negative = renaming(variables)
    system = [Linear.of([(v, 1), (negative[v], -1)], -distance, "=") for v, distance in moves]
    system += [Linear.of([*c.terms, *((negative[v], -k) for v, k in c.terms)], 0, "=") for c in equations]
    values = arithmetic.model(system)
    if values is None:
        return None
    return {v: step for v in variables if (step := values.get(v, 0) - values.get(negative[v], 0))}


def _convex(piece: Piece, extra: list[Linear], step: Mapping[Var, int], start: Mapping[Var, int]) -> Piece:
    """Strengthens each `!=` on moving numbers to `<` or `>`, whichever stays true as they move."""
    conditions = []
    for condition in piece.conditions:
        if (
            isinstance(condition, Linear)
            and condition.sign == "!="
            and step.keys() & set(condition.variables)
        ):
            below = Linear(condition.terms, condition.constant + 1, "<=")
            slope = sum(k * step.get(v, 0) for v, k in condition.terms)
            stays_below = slope < 0 if slope else below.holds(start)
            condition = below if stays_below else condition.flipped(1)
        conditions.append(condition)
    return replace(piece, conditions=(*conditions, *extra))
