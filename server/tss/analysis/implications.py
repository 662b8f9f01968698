"""The paper's Hasse diagram and its conjunctions, as implications between the twelve properties."""

from collections.abc import Iterator
from typing import NamedTuple

from tss.core.properties import PROPERTIES, Property


class Implication(NamedTuple):
    premises: tuple[Property, ...]
    conclusion: Property


def implies(stronger: Property, weaker: Property) -> bool:
    """Fixing more of a transition, or asking for less of it, keeps a set finite."""
    return set(stronger.origin) <= set(weaker.origin) and set(weaker.destination) <= set(stronger.destination)


def _implications() -> Iterator[Implication]:
    for conclusion in PROPERTIES:
        yield from (
            Implication((p,), conclusion)
            for p in PROPERTIES
            if p is not conclusion and implies(p, conclusion)
        )
    for derived in (p for p in PROPERTIES if len(p.destination) == 2):
        below = [p for p in PROPERTIES if p is not derived and implies(derived, p)]
        for first in (p for p in below if p.origin == derived.origin):
            # The first leaves finitely many values of one part; the second, of the other part for each.
            yield from (Implication((first, p), derived) for p in below if p.destination != first.destination)


IMPLICATIONS = tuple(_implications())

COVERS = tuple(
    (upper, lower)
    for upper in PROPERTIES
    for lower in PROPERTIES
    if upper is not lower
    and {p for p in PROPERTIES if implies(upper, p) and implies(p, lower)} == {upper, lower}
)
"""The edges of the Hasse diagram."""
