"""Bounds of the form "this part of a transition is no larger than those parts, plus a constant".

In the norm `WEIGHT` only finitely many terms have a given size, so there a bound also shows that the known
parts determine the bounded one. In either norm it lets a look-ahead premise count as descending.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from tss.core.budget import Budget
from tss.core.conditions import Linear
from tss.core.formulas import BLANK
from tss.core.symbols import Symbol
from tss.core.terms import App, Term, tuple_of
from tss.core.traversal import Path
from tss.prove.induction import NO_FLOW, Flow, Induction
from tss.solver.clauses import Clause
from tss.solver.sizes import Norm, Size, facts_in, never_negative, size_of

_MAX_PARTS = 8


class SizeBound(NamedTuple):
    part: Path
    by: tuple[Path, ...]
    slack: int
    norm: Norm

    def sides(self, formula: App) -> tuple[Term, App] | None:
        """The bounded part and the bounding ones, if the formula shows them."""
        parts = [_part(formula, path) for path in (self.part, *self.by)]
        shown = [part for part in parts if part is not None]
        return (shown[0], tuple_of(shown[1:])) if len(shown) == len(parts) else None

    def flow(self, formula: App) -> Flow:
        sides = self.sides(formula)
        return (sides[0].variables, sides[1].variables) if sides and self.norm is Norm.WEIGHT else NO_FLOW

    def room(self, formula: App) -> Size | None:
        """Never negative, if the formula is provable."""
        sides = self.sides(formula)
        return sides and size_of(sides[1], self.norm).minus(size_of(sides[0], self.norm), 1 - self.slack)


def _part(term: Term, path: Path) -> Term | None:
    for step in path:
        if not isinstance(term, App) or step >= len(term.args):
            return None
        term = term.args[step]
    return term


class Invariants(Induction[SizeBound]):
    def facts(self, formulas: Iterable[App], norm: Norm) -> list[Linear]:
        formulas = list(formulas)
        return _facts(formulas, norm, {f.symbol: self.claims(f.symbol) for f in formulas})

    def candidates(self, clauses: list[Clause]) -> list[SizeBound]:
        return list(_candidates(clauses))

    def kept(
        self, clause: Clause, assumed: Mapping[Symbol, list[SizeBound]], budget: Budget
    ) -> list[SizeBound]:
        body = [literal.formula for literal in clause.body]
        facts = {norm: facts_in(clause.conditions) + _facts(body, norm, assumed) for norm in Norm}
        weakened = (_weakened(bound, clause, facts[bound.norm]) for bound in assumed[clause.head.symbol])
        return [bound for bound in weakened if bound]


def _facts(formulas: list[App], norm: Norm, bounds: Mapping[Symbol, list[SizeBound]]) -> list[Linear]:
    rooms = (bound.room(f) for f in formulas for bound in bounds[f.symbol] if bound.norm is norm)
    return [room.at_most_zero().flipped() for room in rooms if room]


def _weakened(bound: SizeBound, clause: Clause, facts: list[Linear]) -> SizeBound | None:
    """The slack grows at most to the size of the clause's own part, so weakening ends."""
    room, sides = bound.room(clause.head), bound.sides(clause.head)
    if room is None or sides is None:
        return None
    most = size_of(sides[0], bound.norm).constant
    for slack in (bound.slack, 0, most):
        if slack >= bound.slack and never_negative(
            Size(room.coefficients, room.constant + slack - bound.slack), facts
        ):
            return bound._replace(slack=slack)
    return None


def _candidates(clauses: list[Clause]) -> Iterator[SizeBound]:
    columns = [[clause.head.args[n] for clause in clauses] for n in range(len(clauses[0].head.args))]
    whole: list[Path] = [(n,) for n, column in enumerate(columns) if column[0] is not BLANK]
    inner: list[Path] = [
        (n, k)
        for n, (first, *rest) in enumerate(columns)
        if isinstance(first, App)
        and len(first.args) > 1
        and all(isinstance(t, App) and t.symbol == first.symbol for t in rest)
        for k in range(len(first.args))
    ]
    parts = (whole + inner)[:_MAX_PARTS]
    for norm in Norm:
        for part in parts:
            yield from (SizeBound(part, (other,), -1, norm) for other in parts if other[0] != part[0])
            if len(others := tuple(other for other in whole if other[0] != part[0])) > 1:
                yield SizeBound(part, others, 0, norm)
