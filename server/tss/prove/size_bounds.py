"""Finds lemmas of the form "this part of a formula is no larger than those parts, plus a constant".

Example. With `a.x --a--> x` and `x --l--> y / x + z --l--> y`, a target is smaller than its source. So a
look-ahead premise, whose source is the target of another, still descends.

Why it is sound. A clause keeps a bound if linear arithmetic derives it for the head, from the side conditions
and the bounds on the premises. In the norm `WEIGHT` only finitely many terms have a given size, so there a
bound also shows that the bounding parts determine the bounded one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tss.core.budget import Budget
from tss.core.conditions import Linear
from tss.core.formulas import BLANK
from tss.core.terms import App, Term, binder_among
from tss.core.traversal import Path
from tss.evidence.lemmas import SizeBound
from tss.prove.induction import Assumed, LemmaFinder
from tss.solver.clauses import Clause
from tss.solver.sizes import Norm, facts_by_norm, never_negative, size_of

_MOST_PARTS = 8


class SizeBounds(LemmaFinder[SizeBound]):
    def facts(self, formulas: Sequence[App], norm: Norm) -> tuple[Linear, ...]:
        """Gives inequalities on the sizes of the variables, which hold if the formulas are provable."""
        return _facts(formulas, norm, {formula.symbol: self.lemmas(formula.symbol) for formula in formulas})

    def guesses(self, clauses: Sequence[Clause]) -> Iterator[SizeBound]:
        """Each part is guessed to be smaller than each other, and no larger than all other arguments."""
        columns = list(zip(*(clause.head.args for clause in clauses), strict=True))
        whole: list[Path] = [(n,) for n, column in enumerate(columns) if column[0] is not BLANK]
        inner: list[Path] = [(n, k) for n, column in enumerate(columns) for k in range(_shared_arity(column))]
        parts = (whole + inner)[:_MOST_PARTS]
        for norm in Norm:
            for part in parts:
                argument = part[0]
                for other in parts:
                    if other[0] != argument:
                        yield SizeBound(part, by=(other,), slack=-1, norm=norm)
                if len(others := tuple(other for other in whole if other[0] != argument)) > 1:
                    yield SizeBound(part, by=others, slack=0, norm=norm)

    def kept(self, clause: Clause, assumed: Assumed[SizeBound], budget: Budget) -> Iterator[SizeBound]:
        body = [literal.formula for literal in clause.body]
        facts = {
            norm: own + _facts(body, norm, assumed) for norm, own in facts_by_norm(clause.conditions).items()
        }
        for bound in assumed[clause.head.symbol]:
            if weakened := _weakened(bound, clause.head, facts[bound.norm]):
                yield weakened


def _shared_arity(column: Sequence[Term]) -> int:
    """Where all heads have one operator with several arguments, as in `⟨c, s⟩`, each of those is a part.

    The arguments of an abstraction are not terms by themselves.
    """
    first, *rest = column
    if not isinstance(first, App) or len(first.args) < 2 or binder_among(first.args):
        return 0
    return len(first.args) if all(isinstance(t, App) and t.symbol == first.symbol for t in rest) else 0


def _facts(formulas: Sequence[App], norm: Norm, bounds: Assumed[SizeBound]) -> tuple[Linear, ...]:
    rooms = (bound.room(f) for f in formulas for bound in bounds[f.symbol] if bound.norm is norm)
    return tuple([room.at_most_zero().flipped() for room in rooms if room is not None])


def _weakened(bound: SizeBound, head: App, facts: Sequence[Linear]) -> SizeBound | None:
    """The slack grows at most to the size of the clause's own part, so weakening ends."""
    room, sides = bound.room(head), bound.sides(head)
    if room is None or sides is None:
        return None
    bounded, _ = sides
    for slack in (bound.slack, 0, size_of(bounded, bound.norm).constant):
        if slack >= bound.slack and never_negative(room.plus(slack - bound.slack), facts):
            return replace(bound, slack=slack)
    return None
