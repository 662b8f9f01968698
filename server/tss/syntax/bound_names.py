"""Gives names to what a term binds, so that it can be printed and read back."""

from collections.abc import Collection, Iterator, Sequence
from itertools import count

from tss.core.binders import Binder
from tss.core.sorts import ConstantSet, Sort
from tss.core.terms import App, BoundName, Member, Term, Var, binder_among
from tss.syntax.declarations import Kind
from tss.syntax.name_hints import Guide, NameHints
from tss.syntax.names import undecorated
from tss.syntax.scope import Scope


def with_bound_names(term: Term, scope: Scope, hints: NameHints) -> Term:
    """Gives the term as it is written: each binder is a plain operator, with a name in its binding position.

    The result is only for showing. A name captures nothing, and is the hinted one wherever that allows.
    """
    if not scope.has_binders:
        return term
    return _Namer(term, scope, hints).named(term, (), hints.guide_for(term))


class _Namer:
    def __init__(self, whole: Term, scope: Scope, hints: NameHints) -> None:
        self._scope, self._hints, self._whole = scope, hints, whole
        self._free: dict[Term, frozenset[str | int]] = {}
        self._unbound: dict[tuple[Sort, int], Term] = {}

    def named(self, term: Term, outer: Sequence[Term], guide: Guide | None) -> Term:
        """`outer` has the names that are bound round the term, by de Bruijn index."""
        if type(term) is BoundName:
            is_bound = term.binder is None and term.number < len(outer)
            return outer[term.number] if is_bound else self._name_for_loose(term, outer)
        if not isinstance(term, App) or not term.args:
            return term.with_children(tuple([self.named(child, outer, None) for child in term.children]))
        names: dict[int, Term] = {}
        if binder := binder_among(term.args):
            guide = self._hints.guide_for_abstraction(term, guide)
            names = self._names_for(term, binder, outer, guide)
        args = []
        for place, inner in enumerate(guide.inside(term) if guide else [None] * len(term.args)):
            bound = [names[each.place] for each in binder.bound_at(place)] if binder else []
            args.append(
                names.get(place) or self.named(term.args[place], [*bound, *outer] if bound else outer, inner)
            )
        return App(term.name if isinstance(term.symbol, Binder) else term.symbol, tuple(args))

    def _names_for(
        self, term: App, binder: Binder, outer: Sequence[Term], guide: Guide | None
    ) -> dict[int, Term]:
        names: dict[int, Term] = {}
        for place, sort, scope in binder.binds:
            # A later name hides an earlier one, so those that are chosen already count as bound round it.
            captured = {name.name for name in self._unbound.values()}
            for n in scope:
                round_it = [*(names.get(each.place) for each in binder.bound_at(n)), *outer]
                for free in self._free_in(term.args[n]):
                    if isinstance(free, str):
                        captured.add(free)
                    elif free < len(round_it) and (name := round_it[free]):
                        captured.add(name.name)
            hinted = self._hints.name_for(term, place, guide)
            if hinted and hinted.is_typed and hinted.name not in captured:
                names[place] = Member(sort, hinted.name)
                continue
            wanted = hinted.name if hinted else self._scope.calculus.bound_parameters[binder][place]
            taken = {*captured, *self._free_in(self._whole), *(n.name for n in (*outer, *names.values()))}
            if hinted and hinted.is_typed:
                taken |= self._hints.typed_names
            names[place] = self._new_name(sort, wanted, taken, is_typed=bool(hinted and hinted.is_typed))
        return names

    def _name_for_loose(self, use: BoundName, outer: Sequence[Term]) -> Term:
        """A message may show a piece of a term without the binders round it."""
        key = (use.sort, use.number - len(outer))
        if key not in self._unbound:
            assert isinstance(use.sort, ConstantSet)
            taken = {*self._free_in(self._whole), *(name.name for name in (*outer, *self._unbound.values()))}
            self._unbound[key] = self._new_name(use.sort, "", taken, is_typed=False)
        return self._unbound[key]

    def _new_name(self, sort: ConstantSet, wanted: str, taken: Collection[object], *, is_typed: bool) -> Term:
        names = self._spellings(sort, wanted, is_typed=is_typed)
        return Member(sort, next(n for n in names if n not in taken and self._is_parameter(n, sort)))

    def _spellings(self, sort: ConstantSet, wanted: str, *, is_typed: bool) -> Iterator[str]:
        """A name that the user typed is numbered, so that it can still be recognised."""
        declared = [name for name in self._scope.names if self._is_parameter(name, sort)]
        yield wanted
        if not is_typed:
            yield from declared
        stems = [undecorated(wanted)] if self._is_parameter(undecorated(wanted), sort) else []
        for number in count(1):
            for stem in stems or declared[:1]:
                # Only primes can follow a name that is declared with one.
                yield stem + ("'" * number if undecorated(stem) != stem else str(number))

    def _is_parameter(self, name: str, sort: ConstantSet) -> bool:
        scope = self._scope
        entry = scope.lookup(name) if name else None
        is_token = name in scope.tokens or name in scope.notations.tokens
        return entry is not None and entry.kind is Kind.PARAMETER and entry.sort is sort and not is_token

    def _free_in(self, term: Term) -> frozenset[str | int]:
        """Gives the names of its members and variables, and the de Bruijn indices that reach out of it."""
        if type(term) is BoundName:
            return frozenset(() if term.binder else (term.number,))
        if isinstance(term, Member | Var):
            return frozenset((term.name,))
        if term not in self._free:
            binder, found = binder_among(term.children), set[str | int]()
            for place, child in enumerate(term.children):
                bound = len(binder.bound_at(place)) if binder else 0
                inner = self._free_in(child)
                found.update(
                    f if isinstance(f, str) else f - bound for f in inner if isinstance(f, str) or f >= bound
                )
            self._free[term] = frozenset(found)
        return self._free[term]
