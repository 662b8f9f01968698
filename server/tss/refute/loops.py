"""Looks for loops: pieces of derivation whose head and hole are of one relation, and so may be repeatable.

Nothing here is trusted. It only chooses which pieces to build.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from tss.core.budget import Budget
from tss.core.conditions import standardised
from tss.core.formulas import SOURCE, is_transition
from tss.core.substitution import renaming
from tss.core.terms import App, tuple_of
from tss.engine.derive import as_goal
from tss.engine.search import Search
from tss.evidence.answers import Answer
from tss.evidence.instances import Instance
from tss.evidence.pieces import Chain, Piece, SolvedChain
from tss.refute.pieces import chain_of, specialised_chains, stacked_chains, stacked_pieces
from tss.solver.graphs import components
from tss.solver.index import Index

_SIDE_DEPTH = 4
_PIECES_PER_CHAIN = 12
_DETOUR = 4
"""How many more rules a piece may have while its hole is of another relation."""
_LEAST_SHARE = 100
_STEPS_PER_STACKING = 2


class _Recursion(NamedTuple):
    """A premise that can lead back to its rule's relation."""

    instance: Instance
    through: int

    @property
    def is_structural(self) -> bool:
        """The premise's source is a variable inside the conclusion's, as in most rules of a calculus."""
        head, premise = self.instance.head, self.instance.body[self.through]
        if not is_transition(head) or not is_transition(premise):
            return False
        return isinstance(head.args[SOURCE], App) and premise.args[SOURCE] in head.args[SOURCE].variables


def shortest_loops(
    instances: Sequence[Instance], search: Search, longest: int, budget: Budget
) -> Iterator[Piece]:
    """Solves the side premises of each rule alone, and then stacks the pieces, shortest first."""
    singles = []
    for recursion in _recursions(instances):
        for piece in _solved(chain_of(*recursion), search, budget):
            singles.append(piece)
            if piece.head.symbol == piece.hole.symbol:
                yield piece
    index = Index((piece.head, piece) for piece in singles)
    seen = set()
    waiting = deque(singles)
    while waiting:
        piece = waiting.popleft()
        if (key := standardised(tuple_of((piece.head, piece.hole)), piece.conditions)) in seen:
            continue
        seen.add(key)
        is_loop = piece.head.symbol == piece.hole.symbol
        if is_loop and len(piece.parts) > 1:
            yield piece
        first = piece.links[0]
        if is_loop and _Recursion(first.instance, first.through).is_structural:
            continue
        if len(piece.parts) < (longest if is_loop else longest + _DETOUR):
            for single in index.candidates(piece.hole):
                budget.spend(_STEPS_PER_STACKING + len(piece.parts))
                waiting.extend(stacked_pieces(piece, single))


def returning_loops(
    instances: Sequence[Instance], search: Search, longest: int, budget: Budget
) -> Iterator[Piece]:
    """Stacks rules until they come back to their source, and only then solves the side premises.

    This finds `rec X.(a.0 | X)`, where solving the substitution blindly would not.
    """
    recursions = _recursions(instances)
    simplest_first = sorted(recursions, key=lambda recursion: len(recursion.instance.body))
    index = Index((recursion.instance.head, recursion) for recursion in simplest_first)
    waiting = deque(chain_of(*recursion) for recursion in recursions if not recursion.is_structural)
    while waiting:
        chain = waiting.popleft()
        if chain.body and chain.hole.symbol == chain.conclusion.symbol and is_transition(chain.hole):
            for closed in specialised_chains(chain, (chain.hole.args[SOURCE], chain.conclusion.args[SOURCE])):
                if closed.hole is not closed.conclusion:
                    yield from _solved(closed, search, budget)
        if len(chain.links) < longest:
            for recursion in index.candidates(chain.hole):
                budget.spend(_STEPS_PER_STACKING + 1)
                waiting.extend(stacked_chains(chain, chain_of(*recursion)))


def _recursions(instances: Sequence[Instance]) -> list[_Recursion]:
    """Those that do not plainly descend come first: every cycle of interest can start at one."""
    layer = components((i.head.symbol, formula.symbol) for i in instances for formula in i.body)
    found = [
        _Recursion(instance, through)
        for instance in instances
        for through, formula in enumerate(instance.body)
        if layer[formula.symbol] == layer[instance.head.symbol] and not instance.general
    ]
    return sorted(found, key=lambda recursion: recursion.is_structural)


def _solved(chain: Chain, search: Search, budget: Budget) -> Iterator[Piece]:
    """Gives a piece for each of a few ways to derive the chain's side premises."""
    derive = search.through if len(chain.links) == 1 else search.derivations
    deepest = _SIDE_DEPTH if chain.body else 1
    seen = set()

    def answers(share: Budget) -> Iterator[Answer]:
        for depth in range(1, deepest + 1):
            for answer in derive(chain, as_goal(chain.head), depth, share):
                if (answer.formula, answer.conditions) not in seen:
                    seen.add((answer.formula, answer.conditions))
                    yield answer

    steps = max(budget.left // 2, _LEAST_SHARE)
    for answer in budget.ration(steps, lambda share: islice(answers(share), _PIECES_PER_CHAIN)):
        head, hole = answer.formula.args
        assert isinstance(head, App) and isinstance(hole, App)
        piece = Piece(head, hole, answer.conditions, (SolvedChain(chain, answer, answer.variables),))
        yield piece.substitute(renaming(answer.variables))
