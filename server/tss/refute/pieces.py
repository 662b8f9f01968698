"""Builds chains and pieces of derivation, by stacking and specialising.

Why it is sound. Both operations unify, and keep every condition, so each instance of the result is made of
instances of what it was built from.
"""

from collections.abc import Sequence

from tss.core.conditions import substitute_all
from tss.core.substitution import apply, renaming, substitute
from tss.core.terms import variables_of
from tss.evidence.instances import Instance
from tss.evidence.pieces import Chain, Link, Piece
from tss.solver.solve import solve
from tss.solver.unify import Pair


def chain_of(instance: Instance, through: int) -> Chain:
    """Gives a chain of one rule, renamed apart, in which the premise with that number is left open."""
    parts = (instance.head, *instance.body, *instance.values.values(), *instance.conditions)
    names = renaming(variables_of(parts))
    sides = [apply(formula, names) for formula in instance.body]
    hole, conditions = sides.pop(through), substitute_all(instance.conditions, names)
    return Chain(
        apply(instance.head, names), hole, tuple(sides), conditions, (Link(instance, through, names),)
    )


def specialised_chains(chain: Chain, equal: Pair) -> list[Chain]:
    found = []
    for binding, left in solve([equal], chain.conditions):
        links = tuple(
            link._replace(values={v: substitute(term, binding) for v, term in link.values.items()})
            for link in chain.links
        )
        conclusion, hole, *body = (apply(f, binding) for f in (chain.conclusion, chain.hole, *chain.body))
        found.append(Chain(conclusion, hole, tuple(body), left, links))
    return found


def stacked_chains(below: Chain, above: Chain) -> list[Chain]:
    """Gives the ways in which the second concludes the hole of the first. They must share no variable."""
    both = Chain(
        below.conclusion,
        above.hole,
        below.body + above.body,
        below.conditions + above.conditions,
        below.links + above.links,
    )
    return specialised_chains(both, (above.conclusion, below.hole))


def specialised_pieces(piece: Piece, equal: Sequence[Pair]) -> list[Piece]:
    return [piece.substitute(binding, left) for binding, left in solve(equal, piece.conditions)]


def stacked_pieces(below: Piece, above: Piece) -> list[Piece]:
    """Gives the ways in which a copy of the second concludes the hole of the first."""
    above = above.substitute(renaming(above.variables))
    both = Piece(below.head, above.hole, below.conditions + above.conditions, below.parts + above.parts)
    return specialised_pieces(both, [(above.head, below.hole)])
