"""Sorts: the sets of closed terms that variables range over. `signature` answers questions about them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from math import inf
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from tss.core.interning import Interned
from tss.core.symbols import Symbol

if TYPE_CHECKING:
    from tss.core.grammar import Grammar
    from tss.core.terms import Member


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


class Integers:
    """The sort of a parameter over `int`, which includes `nat`. `INT` is its one instance."""

    name = "int"
    size = inf
    is_finite = False

    def __repr__(self) -> str:
        return self.name


ParameterSort: TypeAlias = ConstantSet | Integers


class Alternatives(NamedTuple):
    """All the ways to be of a sort, with the sorts that it includes written out."""

    is_everything: bool = False
    sets: tuple[ParameterSort, ...] = ()
    members: tuple[Member, ...] = ()
    applied: Mapping[tuple[Symbol, int], tuple[tuple[Sort, ...], ...]] = MappingProxyType({})
    """For each operator and arity, the sorts that its arguments may have."""
    maps: tuple[tuple[Sort, Sort], ...] = ()
    """Each is the sort of the keys and that of the values."""
    finite_sets: tuple[Sort, ...] = ()


class GrammarSort:
    """The least set of closed terms that some productions give, or what several such sets have in common.

    `grammar` makes them. What is derived from the productions is worked out when it is first needed.
    """

    def __init__(self, name: str, grammar: Grammar, parts: frozenset[Sort] = frozenset()) -> None:
        """`parts` are the sorts that this is the meet of. A declared sort has none."""
        self.name, self.grammar, self.parts = name, grammar, parts

    @cached_property
    def alternatives(self) -> Alternatives:
        return self.grammar.alternatives(self)

    @cached_property
    def size(self) -> float:
        """This may be too large, but is 0 for an empty sort, and finite for a finite one without binders."""
        return self.grammar.size(self)

    @property
    def is_finite(self) -> bool:
        return self.size < inf

    def __repr__(self) -> str:
        return self.name


Sort: TypeAlias = AllTerms | ConstantSet | Integers | GrammarSort

_sets: Interned[ConstantSet] = Interned()

TERM = AllTerms()
NAT = ConstantSet("nat")
INT = Integers()


def is_numeric(sort: Sort) -> bool:
    return sort is NAT or sort is INT
