"""Remembers how bound names were written, since terms do not.

Steps do not say where a binder came from, so it is guessed from the look of the term. A wrong guess costs
only a less familiar name.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from tss.core.binders import Binder
from tss.core.sorts import ConstantSet
from tss.core.symbols import Symbol
from tss.core.terms import App, BoundName, Term, binder_among
from tss.core.traversal import have_same_root
from tss.syntax.patterns import HOLE

_MOST_COMPARED = 60
"""An abstraction is compared with this many written ones, and in this many symbols with each."""


class Hint(NamedTuple):
    name: str
    is_typed: bool
    """It comes from a typed term, and not from the file."""


@dataclass(frozen=True, eq=False)
class _Written:
    """One occurrence of a subterm in what the user wrote."""

    term: Term
    """This is without bound names, and may use binders that lie outside it."""
    names: dict[int, str]
    children: list[_Written]
    is_typed: bool


class Guide(NamedTuple):
    """The written subterm that stands where a term does."""

    written: _Written
    is_firm: bool = True
    """All round it is unchanged, so a step has been taken inside it or at it."""

    def inside(self, term: App) -> Sequence[Guide | None]:
        if not have_same_root(term, self.written.term):
            return [None] * len(term.args)
        is_firm = self.is_firm and _changes(term, self.written) <= 1
        return [Guide(child, is_firm) for child in self.written.children]


class NameHints:
    def __init__(self, typed: Iterable[Term] = (), in_file: Iterable[Term] = ()) -> None:
        """The terms have their binders as calls. The first typed one is the source of the steps."""
        self._by_operator: dict[Symbol, list[_Written]] = {}
        self._identical: dict[Term, _Written] = {}
        self._by_use: dict[Term, Term] = {}
        """Each of these typed pieces uses the nearest name that is bound round it, and no other."""
        self._likeliest: dict[Term, _Written | None] = {}
        self.typed_names: set[str] = set()
        """These are bound somewhere in a typed term."""
        for term in in_file:
            self._read(term, [], is_typed=False)
        self._typed = [self._read(term, [], is_typed=True) for term in typed]

    def _read(self, term: Term, outer: list[Term], *, is_typed: bool) -> _Written:
        if term in outer and isinstance(term.sort, ConstantSet):
            return _Written(BoundName(term.sort, outer.index(term)), {}, [], is_typed)
        if not isinstance(term, App) or not isinstance(binder := term.symbol, Binder):
            children = [self._read(child, outer, is_typed=is_typed) for child in term.children]
            nameless = term.with_children(tuple([child.term for child in children]))
            return self._noted(_Written(nameless, {}, children, is_typed), outer)
        children = [
            _Written(binder.marks[n], {}, [], is_typed)
            if n in binder.marks
            else self._read(
                arg, [term.args[each.place] for each in binder.bound_at(n)] + outer, is_typed=is_typed
            )
            for n, arg in enumerate(term.args)
        ]
        names = {n: term.args[n].name for n in binder.marks if term.args[n].name[0] != HOLE}
        written = _Written(App(binder.name, tuple([c.term for c in children])), names, children, is_typed)
        # Of equals the last counts, as an argument tends to outlive the function before it.
        self._by_operator.setdefault(binder.name, []).append(written)
        self._identical[written.term] = written
        if is_typed:
            self.typed_names.update(names.values())
        return self._noted(written, outer)

    def _noted(self, written: _Written, outer: list[Term]) -> _Written:
        if written.is_typed and written.term.loose == 1:
            self._by_use[written.term] = outer[0]
        return written

    def guide_for(self, term: Term) -> Guide | None:
        written = next((each for each in self._typed if each.term is term), None)
        return Guide(written or self._typed[0]) if self._typed else None

    def guide_for_abstraction(self, term: App, guide: Guide | None) -> Guide | None:
        """Finds the written abstraction that this one most plainly came from."""
        here = guide.written if guide and have_same_root(term, guide.written.term) else None
        if here and here.term is term:
            return guide
        if guide and here and guide.is_firm and _changes(term, here) == 1:
            # A prefix that has been used up leaves what followed it.
            rest = next((c for c in here.children if c.names and _likeness(c.term, term).is_instance), None)
            return Guide(rest or here, is_firm=rest is None)
        found = self._identical.get(term) or self._most_like(term)
        if here and found and _likeness(here.term, term) >= _likeness(found.term, term):
            found = here
        return Guide(found, is_firm=False) if found else None

    def _most_like(self, term: App) -> _Written | None:
        if term not in self._likeliest:
            candidates = self._by_operator.get(term.symbol, [])[: -_MOST_COMPARED - 1 : -1]
            self._likeliest[term] = max(candidates, key=lambda c: _likeness(c.term, term), default=None)
        return self._likeliest[term]

    def name_for(self, term: App, place: int, guide: Guide | None) -> Hint | None:
        """A rule may move a body under another binder, as from `a?b.P` to `λb.P`, and the name goes along."""
        written = guide.written if guide else None
        if not written or not written.is_typed:
            binder = binder_among(term.args)
            assert binder is not None
            pieces = [term.args[n] for n in binder.other_places if binder.bound_at(n)]
            for piece in islice(pieces, _MOST_COMPARED if len(binder.binds) == 1 else 0):
                if (name := self._by_use.get(piece)) and name.sort is term.args[place].sort:
                    return Hint(name.name, is_typed=True)
                if not binder_among(piece.children):
                    pieces += [child for child in piece.children if child.loose == 1]
        return Hint(written.names[place], written.is_typed) if written and place in written.names else None


def _changes(term: App, written: _Written) -> int:
    return sum(arg is not child.term for arg, child in zip(term.args, written.children, strict=True))


class _Likeness(NamedTuple):
    is_instance: bool
    """Putting terms for the names that are bound outside the written piece gives the other."""
    shared: int
    """They have this many symbols in common, counted from the root."""


def _likeness(written: Term, term: Term) -> _Likeness:
    is_instance, shared, pairs = True, 0, [(written, term, 0)]
    for piece, part, depth in pairs:
        if type(piece) is BoundName and not piece.binder and piece.number >= depth:
            is_instance = is_instance and not 0 < part.loose <= depth
        elif have_same_root(piece, part) or piece is part:
            shared += 1
            binder = binder_among(piece.children)
            for n in range(len(piece.children) if len(pairs) < _MOST_COMPARED else 0):
                pairs.append(
                    (piece.children[n], part.children[n], depth + (len(binder.bound_at(n)) if binder else 0))
                )
        else:
            is_instance = False
    return _Likeness(is_instance, shared)
