"""Refutes by repeating a loop of rules, so that the number of trips becomes an open variable.

Example. From `c --> c` and `c --> x / c --> g(x)`, k trips round the second rule prove `c --> g^{k}(c)`.

Why it is sound. Each trip is an instance of the loop, and `Growth` makes the head of each the hole of the
next. So the hole of the first trip proves the head of the last, provided that every trip meets the loop's
conditions. Arithmetic is convex and the numbers move in a line, so it is required of the first trip and the
last. Each other condition is required of every value that its variables could have on any trip. The result is
an answer like any other, from which `families` makes a witness.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress, product

from tss.core.budget import Budget
from tss.core.conditions import Condition, Denial, Equation, Linear, arithmetic_in, has_calls, substitute_all
from tss.core.formulas import Relation
from tss.core.sorts import NAT
from tss.core.substitution import apply, fresh, renaming, substitute
from tss.core.terms import App, Pow, Term, Var
from tss.core.traversal import subterms
from tss.engine.derive import as_goal
from tss.engine.search import Search
from tss.evidence.answers import Answer
from tss.evidence.instances import Instance
from tss.evidence.pieces import Piece
from tss.evidence.pumps import AfterTrips, Growth, Pump
from tss.evidence.witnesses import Witness
from tss.refute.growth import growths
from tss.refute.loops import shortest_loops
from tss.refute.refuter import Refuter, Wanted

_MOST_GROWING_IN_A_CONDITION = 3
_BASE_DEPTHS = (2, 4, 6, 10)
_STEPS_PER_ATTEMPT = 2
_SHARES = 8
"""Finding how one loop grows, or proving its first hole, may take the search's steps divided by this."""


@dataclass(frozen=True)
class Pumps:
    longest: int
    """How many rules a loop may have. One that passes through other relations may have a few more."""
    width: int
    """How many derivations of each side premise are kept."""
    loops: Callable[[Sequence[Instance], Search, int, Budget], Iterable[Piece]] = shortest_loops

    def witnesses(
        self, refuter: Refuter, relation: Relation, wanted: Wanted, steps: int
    ) -> Iterator[Witness]:
        """What a pump proves is also kept, for later searches to build on."""
        budget, search = Budget(steps), refuter.search(self.width)
        relevant = set(refuter.theory.program.reachable(relation.symbol))
        instances = [instance for instance in refuter.instances if instance.head.symbol in relevant]
        for loop in self.loops(instances, search, self.longest, budget):
            budget.spend(_STEPS_PER_ATTEMPT)
            for piece, growth in budget.ration(steps // _SHARES, partial(growths, loop)):
                if (repeated := pump(piece, growth)) is None:
                    continue
                budget.spend(_STEPS_PER_ATTEMPT)
                for answer in budget.ration(steps // _SHARES, partial(_with_bases, repeated, search)):
                    refuter.keep(answer)
                    if answer.formula.symbol == relation.symbol:
                        yield from refuter.witnesses_in(answer, wanted, budget)


def _with_bases(repeated: Pump, search: Search, budget: Budget) -> Iterator[Answer]:
    """Derives the hole of the first trip. Past the first depth, it stops at one that gives any answer."""
    for depth in _BASE_DEPTHS:
        has_found = False
        for answer in search.through(repeated, as_goal(repeated.head), depth, budget):
            has_found = True
            yield answer
        if has_found and depth > _BASE_DEPTHS[0]:
            return


def pump(loop: Piece, growth: Growth) -> Pump | None:
    """Gives the loop repeated, unless its conditions cannot be said of all trips at once."""
    repeats = fresh(Var("k", NAT))
    last = {v: growth.at_far_end(v, repeats) for v in growth.up}
    first = {v: growth.at_far_end(v, repeats) for v in growth.down}
    constraints = arithmetic_in(loop.conditions)
    conditions: list[Condition] = list(constraints)
    if growth.scaled:
        in_hole, in_head = growth.scaled
        exponents = {t.exponent for f in (loop.head, loop.hole) for t in subterms(f) if isinstance(t, Pow)}
        if in_head in exponents or any(v in growth.step and v is not in_head for v in loop.head.variables):
            return None
        last[in_head] = App(AfterTrips(growth, (in_head, in_hole)), (repeats, in_head, in_hole))
    else:
        moved = renaming(growth.step)
        last |= moved
        bounds = [c for c in constraints if c.sign == "<=" and moved.keys() & set(c.variables)]
        conditions += (*substitute_all(bounds, moved), *_along(moved, growth, repeats))
    contexts = growth.contexts
    for condition in loop.conditions:
        if isinstance(condition, Equation | Denial):
            if sum(v in contexts for v in condition.variables) > _MOST_GROWING_IN_A_CONDITION:
                return None
            conditions += _on_every_trip(condition, growth, repeats)
        elif has_calls(condition):
            if any(v in contexts or v in growth.step for v in condition.variables):
                return None
            conditions.append(condition)
    head, hole = apply(loop.head, last), apply(loop.hole, first)
    return Pump(loop, growth, repeats, head, body=(hole,), conditions=tuple(conditions))


def _along(moved: Mapping[Var, Var], growth: Growth, trips: Var) -> list[Condition]:
    """Says that each new variable is the old one after that many trips."""
    return [Linear.of([(new, 1), (v, -1), (trips, -growth.step[v])], 0, "=") for v, new in moved.items()]


def _on_every_trip(condition: Equation | Denial, growth: Growth, repeats: Var) -> Iterator[Condition]:
    """On any trip, a growing variable has its starting value, or is its context round something."""
    contexts = growth.contexts
    growing = [v for v in condition.variables if v in contexts]
    moving = [v for v in condition.variables if v in growth.step]
    if not growing and not moving:
        yield condition
        return
    denial = condition if isinstance(condition, Denial) else Denial(None, (condition.negated(),), local=())
    for have_grown in product((False, True), repeat=len(growing)):
        moved, trip = renaming(moving), fresh(repeats)
        values: dict[Var, Term] = dict(moved)
        local = [*moved.values(), trip] if moving else []
        for variable in compress(growing, have_grown):
            anything = renaming(v for v in contexts[variable].variables if v in contexts or v in growth.step)
            values[variable] = substitute(contexts[variable], anything)
            local += anything.values()
        within = [Linear.of([(trip, 1), (repeats, -1)], 0, "<=")] if moving and not growth.scaled else []
        inner = denial.substitute(values)
        conditions = (*inner.conditions, *_along(moved, growth, trip), *within)
        yield Denial(inner.formula, conditions, (*inner.local, *local))
