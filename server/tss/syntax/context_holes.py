"""Counts the holes that the terms of each sort have, since a context must have exactly one."""

from collections.abc import Mapping, Sequence

from tss.core.functions import HOLE_SYMBOL
from tss.core.grammar import Applied, FiniteSetsOf, Includes, MapsOf, Production, SortName

SEVERAL = 2


class HoleCounts:
    """A count is 0, 1 or `SEVERAL`. A sort has the set of those of its terms."""

    def __init__(self, productions: Mapping[str, Sequence[Production]]) -> None:
        self._counts: dict[str, set[int]] = {name: set() for name in productions}
        users: dict[SortName, list[tuple[str, Production]]] = {}
        waiting = [(name, production) for name, own in productions.items() for production in own]
        for name, production in waiting:
            for sort in dict.fromkeys(sorts_in(production)):
                users.setdefault(sort, []).append((name, production))
        while waiting:
            name, production = waiting.pop()
            if not (found := self.of_production(production)) <= self._counts[name]:
                self._counts[name] |= found
                waiting += users.get(name, ())

    def of_sort(self, sort: SortName) -> set[int]:
        return self._counts.get(sort, {0}) if isinstance(sort, str) else {0}

    def of_production(self, production: Production) -> set[int]:
        """A hole inside a map or a set is an error of its own, and is not counted."""
        if not isinstance(production, Applied | Includes):
            return {0}
        counts = {1} if production == Applied(HOLE_SYMBOL) else {0}
        for sort in sorts_in(production):
            counts = {min(a + b, SEVERAL) for a in counts for b in self.of_sort(sort)}
        return counts


def sorts_in(production: Production) -> tuple[SortName, ...]:
    match production:
        case Includes(sort) | FiniteSetsOf(sort):
            return (sort,)
        case Applied(_, args):
            return args
        case MapsOf(keys, values):
            return keys, values
        case _:
            return ()
