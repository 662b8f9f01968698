"""Binding, opening and substituting in closed terms. The values are those that `core.names` defines.

It remembers the free names of each part, and so passes over the parts that do not have the name in question.
One step of a run leaves most parts of a term as they were, so it remembers results too.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from tss.core.binders import Binder
from tss.core.budget import charge_symbols
from tss.core.collections import set_of
from tss.core.functions import FreeNames, Substitute
from tss.core.names import KeysMerge, must_differ, rebuilt
from tss.core.sorts import is_numeric
from tss.core.symbols import CollectionSymbol, Symbol
from tss.core.terms import App, BoundName, Member

NameSet: TypeAlias = frozenset[Member]
_Closed: TypeAlias = Any
_Args: TypeAlias = tuple[_Closed, ...]

_NONE: NameSet = frozenset()
_new = App.__new__


class Names:
    """What it remembers is the state of one command's exploration, like the results of `Forward`."""

    def __init__(self) -> None:
        self._free: dict[_Closed, NameSet] = {}
        self._bound: dict[tuple[_Args, int], dict[_Closed, _Closed]] = {}
        self._opened: dict[tuple[_Args, int], dict[_Closed, _Closed]] = {}
        """For some names, and how many others are bound further in, this has the opened form of each part."""
        self._added: dict[Symbol, tuple[int, ...]] = {}
        """For each binder met so far, this says how many names it binds in each argument."""

    def forget(self) -> None:
        for table in (self._free, self._bound, self._opened):
            table.clear()

    def free(self, term: _Closed) -> NameSet:
        """Gives the free members of all sets but the numbers."""
        found = self._free.get(term)
        if found is None:
            found = frozenset((term,)) if type(term) is Member and not is_numeric(term.sort) else _NONE
            for arg in term.args:
                if type(arg) is BoundName:
                    if arg.binder:
                        self._meet(arg.binder)
                elif not (inner := self.free(arg)) <= found:
                    found = inner if found <= inner else found | inner
            self._free[term] = found
        return found

    def _meet(self, binder: Binder) -> None:
        if binder.name not in self._added:
            self._added[binder.name] = tuple([len(binder.bound_at(n)) for n in range(binder.arity)])

    def free_in(self, terms: Iterable[_Closed]) -> NameSet:
        return _NONE.union(*map(self.free, terms))

    def value(self, function: Binder | FreeNames | Substitute, args: _Args) -> _Closed:
        """Gives None if the call is undefined."""
        if isinstance(function, Binder):
            return self._abstraction(function, args)
        if isinstance(function, FreeNames):
            return set_of([name for name in self.free(args[0]) if name.sort in function.sets])
        term, value, name = args
        try:
            return self.replaced(term, {name: value}) if name.sort in function.sets else None
        except KeysMerge:
            return None

    def replaced(self, term: _Closed, values: Mapping[Member, _Closed]) -> _Closed:
        """Replaces free names, all at once. It raises what `rebuilt` does."""
        done: dict[_Closed, _Closed] = {**values}

        def replaced(part: _Closed) -> _Closed:
            if part not in done:
                if self.free(part).isdisjoint(values):
                    return part
                done[part] = _with_args(part, [replaced(arg) for arg in part.args])
            return done[part]

        result = replaced(term)
        charge_symbols(len(done))
        return result

    def _abstraction(self, binder: Binder, args: _Args) -> _Closed:
        parts = list(args)
        for place, mark in binder.marks.items():
            parts[place] = mark
        for place in binder.other_places:
            if names := tuple([args[each.place] for each in binder.bound_at(place)]):
                parts[place] = self._bind(args[place], names, 0)
                # The next step of a run is likely to open it again.
                self._opened.setdefault((names, 0), {})[parts[place]] = args[place]
        return _new(App, binder.name, tuple(parts))

    def _bind(self, term: _Closed, names: _Args, depth: int) -> _Closed:
        """Puts `depth + n` for the name at position `n`."""
        if self.free(term).isdisjoint(names):
            return term
        done, free, binders = self._bound.setdefault((names, depth), {}), self.free, self._added

        def bound(part: _Closed) -> _Closed:
            if (result := done.get(part)) is not None:
                return result
            if free(part).isdisjoint(names):
                return part
            if not part.args:
                result = BoundName(part.sort, depth + names.index(part))
            elif added := binders.get(part.symbol):
                pairs = zip(part.args, added, strict=True)
                result = _with_args(part, [self._bind(arg, names, depth + n) for arg, n in pairs])
            else:
                result = _with_args(part, [bound(arg) for arg in part.args])
            done[part] = result
            return result

        before = len(done)
        result = bound(term)
        charge_symbols(len(done) - before)
        return result

    def opened(self, binder: Binder, term: _Closed, names: Mapping[int, _Closed]) -> _Args | None:
        """Gives an abstraction's arguments at these names, or None if a name would capture something."""
        parts = list(term.args)
        for place, name in names.items():
            parts[place] = name
        if len(set(names.values())) < len(names) and any(names[a] is names[b] for a, b in must_differ(term)):
            return None
        for place in binder.other_places:
            if bound := tuple([names[each.place] for each in binder.bound_at(place)]):
                if not self.free(parts[place]).isdisjoint(bound):
                    return None
                parts[place] = self._open(parts[place], bound, 0)
        return tuple(parts)

    def _open(self, term: _Closed, names: _Args, depth: int) -> _Closed:
        """This undoes `_bind`. `free` must have seen the term, so that its binders are known."""
        if term.loose <= depth:
            return term
        done, binders = self._opened.setdefault((names, depth), {}), self._added

        def opened(part: _Closed) -> _Closed:
            if part.loose <= depth:
                return part
            if (result := done.get(part)) is not None:
                return result
            if not part.args:
                result = part if part.binder else names[part.number - depth]
            elif added := binders.get(part.symbol):
                pairs = zip(part.args, added, strict=True)
                result = _with_args(part, [self._open(arg, names, depth + n) for arg, n in pairs])
            else:
                result = _with_args(part, [opened(arg) for arg in part.args])
            done[part] = result
            return result

        before = len(done)
        result = opened(term)
        charge_symbols(len(done) - before)
        return result


def _with_args(term: _Closed, args: list[_Closed]) -> _Closed:
    if type(term.symbol) is CollectionSymbol:
        return rebuilt(term, tuple(args))
    return _new(App, term.symbol, tuple(args))
