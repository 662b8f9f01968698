"""What can stand at the root of an application.

A name or a pattern that the file declares, such as `f` or `_ + _`, is a plain string. Every other kind of
symbol is a class here, so that it can never be taken for one of the file's, however that is spelt.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, Self, TypeAlias

from tss.core.interning import Interned

if TYPE_CHECKING:
    from tss.core.sorts import Sort
    from tss.core.terms import Term


class SpecialSymbol:
    """Two of one class and name are one object."""

    __slots__ = ("__weakref__", "name")
    name: str
    mark: ClassVar[str] = ""
    """This goes before the name in `repr`, by which the canonical order of clauses compares symbols."""

    def __new__(cls, name: str) -> Self:
        symbol = object.__new__(cls)
        symbol.name = name
        kind: type = cls
        known = _symbols.add((kind, name), symbol)
        assert isinstance(known, cls)
        return known

    def __repr__(self) -> str:
        return self.mark + self.name


class RelationSymbol(SpecialSymbol):
    """The root of a transition, or of its dyadic source."""

    mark = "→"


class PredicateSymbol(SpecialSymbol):
    mark = "?"


class ChoiceSymbol(SpecialSymbol):
    """A function that picks one member of a premise set."""

    mark = "ε"


class HelperSymbol(SpecialSymbol):
    """A predicate that a method adds to the file's, to speak of a function or of contexts by induction."""

    mark = "!"


class Placeholder(SpecialSymbol):
    """Something that tss puts where a term could stand, such as the label of an unlabelled step."""


class CollectionSymbol(SpecialSymbol):
    """The root of a finite map or set. `collections` says what its arguments are."""

    mark = "{}"


class FunctionSymbol:
    """The root of a call. Calls stand only in conditions: `lowering` takes them out of formulas."""

    name: str

    def __repr__(self) -> str:
        return self.name


class OpaqueSymbol:
    """The root of a term that stands for a value which is not known yet. Each is equal only to itself."""

    name = "#"

    @property
    def sort(self) -> Sort:
        """Every value that it stands for is of this sort."""
        raise NotImplementedError

    def value(self, args: tuple[Term, ...]) -> Term:
        """Gives the term that an application to these arguments stands for."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return self.name


Symbol: TypeAlias = str | SpecialSymbol | FunctionSymbol | OpaqueSymbol

TUPLE = "()"
"""Tuples are an operator that every file has, at every arity."""

_symbols: Interned[SpecialSymbol] = Interned()
