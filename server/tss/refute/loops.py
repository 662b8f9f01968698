"""Pieces of derivation with one premise left open, which may be repeatable."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from tss.core.budget import Budget
from tss.core.conditions import Condition, substitute_all
from tss.core.formulas import SOURCE, is_transition
from tss.core.rules import Rule
from tss.core.substitution import Substitution, apply, numbering, renaming, substitute
from tss.core.terms import App, Term, Var, tuple_of, variables_of
from tss.engine.answers import Answer, Valuation, as_goal
from tss.engine.instances import Instance
from tss.engine.search import Search
from tss.evidence.proofs import Proof
from tss.refute.chains import Chain, plugged
from tss.solver.graphs import components
from tss.solver.index import Index
from tss.solver.solve import solve
from tss.solver.unify import Pair

_SIDE_DEPTH = 4
_PIECES_PER_CHAIN = 12
_DETOUR = 4
_LEAST_SHARE = 100
_LONGEST_CHAIN = 3


@dataclass(frozen=True, eq=False)
class Piece:
    """In every closed instance that meets the conditions, a proof of `hole` extends to one of `head`."""

    head: App
    hole: App
    conditions: tuple[Condition, ...]
    parts: tuple[tuple[Chain, Answer, tuple[Term, ...]], ...]
    """From the head on: chains whose side premises are solved, with values for each answer's variables."""

    @property
    def variables(self) -> tuple[Var, ...]:
        inner = (term for _, _, terms in self.parts for term in terms)
        return tuple(
            dict.fromkeys((*variables_of((self.head, self.hole, *inner)), *variables_of(self.conditions)))
        )

    @property
    def rules(self) -> tuple[Rule, ...]:
        return tuple(rule for chain, _, _ in self.parts for rule in chain.rules)

    def substitute(self, binding: Substitution, conditions: tuple[Condition, ...] | None = None) -> Piece:
        parts = tuple(
            (c, answer, tuple([substitute(t, binding) for t in terms])) for c, answer, terms in self.parts
        )
        conditions = substitute_all(self.conditions, binding) if conditions is None else conditions
        return Piece(apply(self.head, binding), apply(self.hole, binding), conditions, parts)

    def specialised(self, pairs: Sequence[Pair]) -> list[Piece]:
        return [self.substitute(binding, left) for binding, left in solve(pairs, self.conditions)]

    def extended(self, other: Piece) -> list[Piece]:
        other = other.substitute(renaming(other.variables))
        both = Piece(self.head, other.hole, self.conditions + other.conditions, self.parts + other.parts)
        return both.specialised([(other.head, self.hole)])

    def proof(self, values: Substitution, below: Proof, evaluate: Valuation) -> Proof:
        for chain, answer, terms in reversed(self.parts):
            given = {v: evaluate(substitute(t, values)) for v, t in zip(answer.variables, terms, strict=True)}
            below = plugged(answer.proof(given, evaluate), below, len(chain.links))
        return below


def _recursive_premises(instances: Sequence[Instance]) -> list[tuple[Instance, int]]:
    """Those that do not plainly descend come first: every cycle of interest can start at one."""
    layer = components((i.head.symbol, formula.symbol) for i in instances for formula in i.body)
    found = [
        (instance, through)
        for instance in instances
        for through, formula in enumerate(instance.body)
        if layer[formula.symbol] == layer[instance.head.symbol] and not instance.general
    ]
    return sorted(found, key=lambda pair: _is_structural(*pair))


def _is_structural(instance: Instance, through: int) -> bool:
    """The premise's source is a variable inside the conclusion's, as in most rules of a calculus."""
    if not is_transition(instance.head) or not is_transition(instance.body[through]):
        return False
    outer, inner = instance.head.args[SOURCE], instance.body[through].args[SOURCE]
    return isinstance(outer, App) and inner in outer.variables


def _solved(chain: Chain, search: Search, budget: Budget) -> Iterator[Piece]:
    derive = search.through if len(chain.links) == 1 else search.derivations
    seen = set()

    def answers(share: Budget) -> Iterator[Answer]:
        for depth in range(1, _SIDE_DEPTH + 1) if chain.body else (1,):
            for answer in derive(chain, as_goal(chain.head), depth, share):
                if (answer.formula, answer.conditions) not in seen:
                    seen.add((answer.formula, answer.conditions))
                    yield answer

    ration = max(budget.left // 2, _LEAST_SHARE)
    for answer in budget.ration(ration, lambda share: islice(answers(share), _PIECES_PER_CHAIN)):
        head, hole = answer.formula.args
        assert isinstance(head, App) and isinstance(hole, App)
        piece = Piece(head, hole, answer.conditions, ((chain, answer, answer.variables),))
        yield piece.substitute(renaming(answer.variables))


def loops(instances: Sequence[Instance], search: Search, longest: int, budget: Budget) -> Iterator[Piece]:
    """Pieces whose head and hole are of one relation, shortest first.

    Side premises are solved rule by rule.
    """
    steps = []
    for premise in _recursive_premises(instances):
        for piece in _solved(Chain.of(*premise), search, budget):
            steps.append(piece)
            if piece.head.symbol == piece.hole.symbol:
                yield piece
    index = Index((piece.head, piece) for piece in steps)
    seen = set()
    waiting = deque(steps)
    while waiting:
        piece = waiting.popleft()
        both = tuple_of((piece.head, piece.hole))
        names = numbering(variables_of((both, *piece.conditions)))
        if (key := (apply(both, names), substitute_all(piece.conditions, names))) in seen:
            continue
        seen.add(key)
        closes = piece.head.symbol == piece.hole.symbol
        if closes and len(piece.parts) > 1:
            yield piece
        is_worthwhile = not closes or not _is_structural(*piece.parts[0][0].links[0][:2])
        if is_worthwhile and len(piece.parts) < longest + _DETOUR * (not closes):
            for step in index.candidates(piece.hole):
                budget.spend(2 + len(piece.parts))
                waiting.extend(piece.extended(step))


def returning_loops(
    instances: Sequence[Instance], search: Search, longest: int, budget: Budget
) -> Iterator[Piece]:
    """Loops that come back to their source. That is settled first, and then guides the side premises.

    This finds `rec X.(a.0 | X)`, where solving the substitution blindly would not.
    """
    premises = _recursive_premises(instances)
    simplest_first = sorted(premises, key=lambda premise: len(premise[0].body))
    index = Index((premise[0].head, premise) for premise in simplest_first)
    waiting = deque(Chain.of(*premise) for premise in premises if not _is_structural(*premise))
    while waiting:
        chain = waiting.popleft()
        if chain.body and chain.hole.symbol == chain.conclusion.symbol and is_transition(chain.hole):
            for closed in chain.specialised((chain.hole.args[SOURCE], chain.conclusion.args[SOURCE])):
                if closed.hole is not closed.conclusion:
                    yield from _solved(closed, search, budget)
        for premise in (
            index.candidates(chain.hole) if len(chain.links) < min(longest, _LONGEST_CHAIN) else ()
        ):
            budget.spend(3)
            waiting.extend(chain.extended(*premise))
