"""The names that productions and judgements are read against, and so which of their words are holes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from tss.core.grammar import SortName
from tss.core.sorts import INT, TERM, ConstantSet
from tss.core.terms import Member
from tss.syntax.declarations import Declaration, Declared, Kind
from tss.syntax.names import begins_with_greek, stems
from tss.syntax.pieces import Piece
from tss.syntax.problems import Problem, Span
from tss.syntax.uses import Use

INTEGERS = (INT.name, "ℤ")
_VARIABLES = (Kind.VARIABLE, Kind.PARAMETER)


class Site(NamedTuple):
    declaration: Declaration
    declared: Declared


class Clash(NamedTuple):
    """An error that only shows when declarations are put together."""

    declaration: Declaration
    problem: Problem
    other: Site | None = None


class Item(NamedTuple):
    """A hole or a token, in a production or a judgement."""

    text: str
    span: Span
    sort: SortName | None = None
    """A hole takes terms of this sort. A token has None."""
    is_quoted: bool = False

    @property
    def is_hole(self) -> bool:
        return self.sort is not None


def name_of(sort: SortName) -> str:
    return sort if isinstance(sort, str) else sort.name


class Vocabulary:
    """It has the names that a keyword declares, and none that a production does."""

    def __init__(self, sites: Mapping[str, Site], sets: Mapping[str, ConstantSet]) -> None:
        self.sites, self._sets = dict(sites), sets
        self.has_integers = False
        """`int` has been looked up, and was the built-in one, or a production has a negative numeral."""

    def kind(self, name: str) -> Kind | None:
        site = self.sites.get(name)
        return site.declared.meaning.kind if site else None

    def sort(self, name: str) -> SortName | None:
        """Looks a name up where only a sort or a set can stand."""
        if name in self._sets:
            return self._sets[name]
        if self.kind(name) is Kind.SORT:
            return name
        if name in INTEGERS:
            self.has_integers = True
            return INT
        return None

    def member(self, name: str) -> Member | None:
        if self.kind(name) is not Kind.MEMBER:
            return None
        return Member(self._sets[self.sites[name].declared.meaning.sets[0]], name)

    def hole(self, name: str, span: Span) -> tuple[SortName, Use] | None:
        """Gives the sort of a variable or a parameter, or the sort or set that has this name."""
        if not name[0].isalnum():
            return None
        kind = self.kind(name)
        if kind in (None, Kind.SET, Kind.SORT) and (sort := self.sort(name)):
            return sort, Use(span, kind or Kind.SET, name_of(sort))
        for stem in [name] if kind else stems(name):
            if self.kind(stem) in _VARIABLES:
                sets = self.sites[stem].declared.meaning.sets
                sort = (self.sort(sets[0]) if sets else None) or TERM
                is_variable = isinstance(sort, str) or sort is TERM
                return sort, Use(span, Kind.VARIABLE if is_variable else Kind.PARAMETER, stem)
        return None

    def items(self, pieces: Iterable[Piece], uses: list[Use]) -> Iterator[Item]:
        """Adds the names of the holes to `uses`."""
        for text, span, is_quoted, _ in (part for piece in pieces for part in self._split(piece)):
            found = None if is_quoted else self.hole(text, span)
            if found:
                uses.append(found[1])
            yield Item(text, span, found[0] if found else None, is_quoted)

    def _split(self, piece: Piece) -> list[Piece]:
        """Parts `λx` into `λ` and `x`."""
        text, (start, end) = piece.text, piece.span
        if piece.is_quoted or not begins_with_greek(text) or self._knows(piece, text):
            return [piece]
        if not self._knows(piece, text[1:]):
            return [piece]
        return [Piece(text[0], Span(start, start + 1)), Piece(text[1:], Span(start + 1, end))]

    def _knows(self, piece: Piece, name: str) -> bool:
        return name in self.sites or self.hole(name, piece.span) is not None
