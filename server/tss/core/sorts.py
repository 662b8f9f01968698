"""Sorts: the sets of closed terms that variables range over. `signature` answers questions about them."""

from __future__ import annotations

from math import inf
from typing import TypeAlias

from tss.core.interning import Interned


class AllTerms:
    """The sort of a plain variable. `TERM` is its one instance."""

    name = "term"
    size = inf
    is_finite = False

    def __repr__(self) -> str:
        return self.name


class ConstantSet:
    """The sort of a parameter. Equal sets are one object.

    An infinite set has its named members, and then one without a name for each natural number.
    """

    __slots__ = ("__weakref__", "is_finite", "name", "named", "size")
    name: str
    named: tuple[str, ...]
    is_finite: bool
    size: float

    def __new__(cls, name: str, named: tuple[str, ...] = (), *, is_finite: bool = False) -> ConstantSet:
        self = object.__new__(cls)
        self.name, self.named, self.is_finite = name, named, is_finite
        self.size = len(named) if is_finite else inf
        return _sets.add((name, named, is_finite), self)

    def __repr__(self) -> str:
        return self.name


Sort: TypeAlias = AllTerms | ConstantSet

_sets: Interned[ConstantSet] = Interned()

TERM = AllTerms()
NAT = ConstantSet("nat")
