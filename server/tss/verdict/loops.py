"""Pieces of derivation with one premise left open, which may be repeatable."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from tss.logic.budget import Budget
from tss.logic.conditions import Condition, substitute_all, variables_in
from tss.logic.graphs import components
from tss.logic.index import Index
from tss.logic.rules import SOURCE, Rule, is_transition
from tss.logic.sizes import Norm, descent, size_of
from tss.logic.solve import solve
from tss.logic.terms import (
    App,
    Substitution,
    Term,
    Var,
    apply,
    numbering,
    renaming,
    substitute,
    tuple_of,
    variables_of,
)
from tss.logic.unify import Binding, Pair
from tss.semantics.answers import Answer, Conclusion, Valuation, as_goal
from tss.semantics.instances import Instance
from tss.semantics.proof import Proof
from tss.semantics.search import Search

_SIDE_DEPTH = 4
_LINKS_PER_PREMISE = 8


@dataclass(frozen=True, eq=False)
class _Link:
    """An instance without one premise. Its head pairs the conclusion with that premise."""

    instance: Instance
    hole: int

    @property
    def head(self) -> App:
        return App(self.instance.head.symbol, (self.instance.head, self.instance.body[self.hole]))

    @property
    def body(self) -> tuple[App, ...]:
        return self.instance.body[: self.hole] + self.instance.body[self.hole + 1 :]

    @property
    def conditions(self) -> tuple[Condition, ...]:
        return self.instance.conditions

    def conclude(self, binding: Binding, conditions: tuple[Condition, ...]) -> Conclusion:
        return conditions, {}

    def proof(self, value: Valuation, premises: list[Proof], evaluate: Valuation) -> Proof:
        places = self.instance.places
        return replace(self.instance, places=places[: self.hole] + places[self.hole + 1 :]).proof(
            value, premises, evaluate
        )


@dataclass(frozen=True, eq=False)
class Piece:
    """In every closed instance that meets the conditions, a proof of `hole` extends to one of `head`."""

    head: App
    hole: App
    conditions: tuple[Condition, ...]
    links: tuple[tuple[Answer, tuple[Term, ...]], ...]
    """From the head down, each with the values of its variables."""

    @property
    def variables(self) -> tuple[Var, ...]:
        inner = (term for _, terms in self.links for term in terms)
        return tuple(
            dict.fromkeys((*variables_of((self.head, self.hole, *inner)), *variables_in(self.conditions)))
        )

    @property
    def rules(self) -> tuple[Rule, ...]:
        return tuple(
            link.inference.instance.rule for link, _ in self.links if isinstance(link.inference, _Link)
        )

    def substitute(self, binding: Substitution, conditions: tuple[Condition, ...] | None = None) -> Piece:
        links = tuple((link, tuple([substitute(t, binding) for t in terms])) for link, terms in self.links)
        conditions = substitute_all(self.conditions, binding) if conditions is None else conditions
        return Piece(apply(self.head, binding), apply(self.hole, binding), conditions, links)

    def specialised(self, pairs: Sequence[Pair], extra: Sequence[Condition] = ()) -> list[Piece]:
        return [self.substitute(binding, left) for binding, left in solve(pairs, (*self.conditions, *extra))]

    def above(self, lower: Piece) -> list[Piece]:
        lower = lower.substitute(renaming(lower.variables))
        both = Piece(self.head, lower.hole, self.conditions + lower.conditions, self.links + lower.links)
        return both.specialised([(lower.head, self.hole)])

    def proof(self, values: Substitution, below: Proof, evaluate: Valuation) -> Proof:
        for link, terms in reversed(self.links):
            given = {v: evaluate(substitute(t, values)) for v, t in zip(link.variables, terms, strict=True)}
            partial = link.proof(given, evaluate)
            assert isinstance(link.inference, _Link)
            places = link.inference.instance.places
            at = sum(place < places[link.inference.hole] for place in places)
            below = replace(partial, premises=(*partial.premises[:at], below, *partial.premises[at:]))
        return below


def loops(instances: Sequence[Instance], search: Search, longest: int, budget: Budget) -> Iterator[Piece]:
    """Pieces whose head and hole are of one relation, shortest first."""
    layer = components((i.head.symbol, formula.symbol) for i in instances for formula in i.body)
    links = [
        piece
        for instance in instances
        for hole, formula in enumerate(instance.body)
        if layer[formula.symbol] == layer[instance.head.symbol] and not instance.general
        for piece in _pieces(_Link(instance, hole), search, budget)
    ]
    links.sort(key=_is_structural)
    index = Index((link.head, link) for link in links)
    seen = set()
    waiting = deque(links)
    while waiting:
        piece = waiting.popleft()
        names = numbering(
            dict.fromkeys((*piece.head.variables, *piece.hole.variables, *variables_in(piece.conditions)))
        )
        key = (apply(tuple_of((piece.head, piece.hole)), names), substitute_all(piece.conditions, names))
        if key in seen:
            continue
        seen.add(key)
        closes = piece.head.symbol == piece.hole.symbol
        if closes:
            yield piece
        # Every cycle can start at a link that does not descend, if it has one; the rest add nothing new.
        if (not closes or not _is_structural(_first_link(piece))) and len(piece.links) < longest + 4 * (
            not closes
        ):
            for link in index.candidates(piece.hole):
                budget.spend(2 + len(piece.links))
                waiting.extend(piece.above(link))


def _pieces(link: _Link, search: Search, budget: Budget) -> Iterator[Piece]:
    for answer in islice(search.through(link, as_goal(link.head), _SIDE_DEPTH, budget), _LINKS_PER_PREMISE):
        yield _piece(answer)


def _piece(answer: Answer) -> Piece:
    head, hole = answer.formula.args
    assert isinstance(head, App) and isinstance(hole, App)
    piece = Piece(head, hole, answer.conditions, ((answer, answer.variables),))
    return piece.substitute(renaming(answer.variables))


def _first_link(piece: Piece) -> Piece:
    return _piece(piece.links[0][0])


def _is_structural(piece: Piece) -> bool:
    """The hole's source is a variable inside the head's, as in most rules of a calculus."""
    if not is_transition(piece.head) or not is_transition(piece.hole):
        return False
    outer, inner = piece.head.args[SOURCE], piece.hole.args[SOURCE]
    return (
        isinstance(inner, Var)
        and descent(size_of(outer, Norm.SYMBOLS), size_of(inner, Norm.SYMBOLS), ()) is True
    )
