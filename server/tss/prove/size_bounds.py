"""Finds lemmas of the form "this part of a formula is no larger than those parts, plus a constant".

Example. With `a.x --a--> x` and `x --l--> y / x + z --l--> y`, a target is smaller than its source. So a
look-ahead premise, whose source is the target of another, still descends.

Why it is sound. A clause keeps a bound if linear arithmetic derives it for the head, from the side conditions
and the bounds on the premises. In the norm `WEIGHT` only finitely many terms have a given size, so there a
bound also shows that the bounding parts determine the bounded one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product

from tss.core.budget import Budget
from tss.core.conditions import Linear, arithmetic_in
from tss.core.formulas import BLANK
from tss.core.sorts import NAT
from tss.core.terms import App, Term, binder_among
from tss.core.traversal import Path
from tss.evidence.lemmas import SizeBound
from tss.prove.induction import Assumed, LemmaFinder
from tss.solver.clauses import Clause
from tss.solver.fourier_motzkin import plainly_unsatisfiable
from tss.solver.sizes import (
    AnyNorm,
    Norm,
    Without,
    facts_by_norm,
    never_negative,
    not_all_one_constant,
    size_of,
)

_MOST_PARTS = 8
_MOST_NORMS = 4
_MOST_SLACKS_TRIED = 6
_MOST_DISEQUATIONS = 2


class SizeBounds(LemmaFinder[SizeBound]):
    @cached_property
    def norms(self) -> tuple[AnyNorm, ...]:
        """Where a rule splits a list into parts that are not all empty, the empty list must count nothing."""
        found: dict[AnyNorm, None] = dict.fromkeys(Norm)
        for clause in self.program.clauses:
            for constant, variables in filter(None, map(not_all_one_constant, clause.conditions)):
                is_recursive = any(literal.formula.symbol == clause.head.symbol for literal in clause.body)
                if is_recursive and set(variables).isdisjoint(clause.head.variables):
                    found[Without(constant)] = None
        return tuple(found)[:_MOST_NORMS]

    def facts(self, formulas: Sequence[App], norm: AnyNorm) -> tuple[Linear, ...]:
        """Gives inequalities on the sizes of the variables, which hold if the formulas are provable."""
        return _facts(formulas, norm, {formula.symbol: self.lemmas(formula.symbol) for formula in formulas})

    def guesses(self, clauses: Sequence[Clause]) -> Iterator[SizeBound]:
        """Each part is guessed to be smaller than each other, and no larger than all other arguments."""
        columns = list(zip(*(clause.head.args for clause in clauses), strict=True))
        whole: list[Path] = [(n,) for n, column in enumerate(columns) if column[0] is not BLANK]
        inner: list[Path] = [(n, k) for n, column in enumerate(columns) for k in range(_shared_arity(column))]
        parts = (whole + inner)[:_MOST_PARTS]
        for norm in self.norms:
            for part in parts:
                argument = part[0]
                for other in parts:
                    if other[0] != argument:
                        yield SizeBound(part, by=(other,), slack=-1, norm=norm)
                if len(others := tuple(other for other in whole if other[0] != argument)) > 1:
                    yield SizeBound(part, by=others, slack=0, norm=norm)
        # A loop that counts may be stopped by a disequation with a number.
        stops = {
            abs(c.constant)
            for clause in clauses
            if clause.body
            for c in _disequations(clause)
            if len(c.terms) == 1
        }
        for part, stop in product(parts, sorted(stops)[-_MOST_DISEQUATIONS:]):
            yield SizeBound(part, by=(), slack=stop + 1, norm=Norm.WEIGHT)

    def kept(self, clause: Clause, assumed: Assumed[SizeBound], budget: Budget) -> Iterator[SizeBound]:
        body = [literal.formula for literal in clause.body]
        facts = {
            norm: own + _facts(body, norm, assumed)
            for norm, own in facts_by_norm(clause.conditions, self.norms).items()
        }
        for bound in assumed[clause.head.symbol]:
            if weakened := _weakened(
                bound, clause.head, list(_cases(facts[bound.norm], _disequations(clause)))
            ):
                yield weakened


def _disequations(clause: Clause) -> list[Linear]:
    found = [
        c
        for c in arithmetic_in(clause.conditions)
        if c.sign == "!=" and all(v.sort is NAT for v in c.variables)
    ]
    return found[:_MOST_DISEQUATIONS]


def _cases(facts: Sequence[Linear], disequations: Sequence[Linear]) -> Iterator[Sequence[Linear]]:
    """Splits each disequation into `<` and `>`, and leaves out the cases that the facts exclude."""
    sides = ((Linear(c.terms, c.constant + 1, "<="), c.flipped(1)) for c in disequations)
    for chosen in product(*sides):
        if not chosen or not plainly_unsatisfiable([*facts, *chosen]):
            yield (*facts, *chosen)


def _shared_arity(column: Sequence[Term]) -> int:
    """Where all heads have one operator with several arguments, as in `⟨c, s⟩`, each of those is a part.

    The arguments of an abstraction are not terms by themselves.
    """
    first, *rest = column
    if not isinstance(first, App) or len(first.args) < 2 or binder_among(first.args):
        return 0
    return len(first.args) if all(isinstance(t, App) and t.symbol == first.symbol for t in rest) else 0


def _facts(formulas: Sequence[App], norm: AnyNorm, bounds: Assumed[SizeBound]) -> tuple[Linear, ...]:
    rooms = (bound.room(f) for f in formulas for bound in bounds[f.symbol] if bound.norm is norm)
    return tuple([room.at_most_zero().flipped() for room in rooms if room is not None])


def _weakened(bound: SizeBound, head: App, cases: Sequence[Sequence[Linear]]) -> SizeBound | None:
    """The slack grows at most to the size of the clause's own part, so weakening ends."""
    room, sides = bound.room(head), bound.sides(head)
    if room is None or sides is None:
        return None
    bounded, _ = sides
    most = size_of(bounded, bound.norm).constant
    for slack in (bound.slack, *range(min(most, _MOST_SLACKS_TRIED) + 1), most):
        if slack >= bound.slack and all(
            never_negative(room.plus(slack - bound.slack), facts) for facts in cases
        ):
            return replace(bound, slack=slack)
    return None
