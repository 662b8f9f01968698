"""Suggests what a misspelt name may have been."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import cached_property

_FEW = 100
_LONGEST = 60
_SHORTEST = 3
"""Any two shorter names are one typo apart, or nearly."""
_LEAST_SIMILARITY = 0.65


class Speller:
    def __init__(self, names: Iterable[str]) -> None:
        self._names = [name for name in names if len(name) <= _LONGEST]

    @cached_property
    def _by_shortening(self) -> dict[str, list[str]]:
        """Two names are one typo apart just when dropping at most a letter from each makes them equal."""
        table: dict[str, list[str]] = {}
        for name in self._names:
            for key in _shortened(name):
                table.setdefault(key, []).append(name)
        return table

    def nearest(self, name: str) -> str | None:
        """Tries another letter case first, then one typo, and among few names also more typos."""
        if len(name) > _LONGEST:
            return None
        near = [
            other
            for key in _shortened(name)
            for other in self._by_shortening.get(key, ())[:_FEW]
            if other != name
        ]
        if recased := next((other for other in near if other.casefold() == name.casefold()), None):
            return recased
        if near and len(name) >= _SHORTEST:
            # Two swapped letters are the likeliest typo, and then a letter too many or too few.
            return max(near, key=lambda other: (sorted(other) == sorted(name), len(other) != len(name)))
        others = near or (self._names if len(self._names) <= _FEW else [])
        others = [other for other in others if other != name]
        return next(iter(get_close_matches(name, others, n=1, cutoff=_LEAST_SIMILARITY)), None)


def _shortened(name: str) -> list[str]:
    folded = name.casefold()
    return list(dict.fromkeys([folded, *(folded[:n] + folded[n + 1 :] for n in range(len(folded)))]))


def nearest(name: str, names: Iterable[str]) -> str | None:
    return Speller(names).nearest(name)
