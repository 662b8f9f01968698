"""Operators that bind names, and how terms that differ only in their bound names come to be one term.

A term keeps no bound name. An *abstraction* has a mark in each binding position, and a de Bruijn index for
each use:

    λx.λy.x y z        is        λ•.λ•.#1 #0 z

So α-equivalent terms are one object, and every method may compare and count terms as it does without binders.
A variable inside an abstraction stands for a whole term, and so captures nothing.

In a rule, `λx.e` means something else: the value of `e` may use `x`. It is therefore a call, of the function
that makes the abstraction from a name and a body. A `Binder` is that function, and `names` computes it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeGuard

from tss.core.sorts import ConstantSet
from tss.core.symbols import FunctionSymbol, Symbol
from tss.core.terms import App, BoundName, Term, Var, variables_of
from tss.core.traversal import rewrite


class Binds(NamedTuple):
    """`binds x in e1 e2`, by the numbers of the operator's arguments."""

    place: int
    names: ConstantSet
    scope: tuple[int, ...]


@dataclass(frozen=True, repr=False)
class Binder(FunctionSymbol):
    name: str
    """The operator, which is also the symbol of its abstractions."""
    arity: int
    binds: tuple[Binds, ...]
    """They are in the order of their places. Where two bind one name in one argument, the later counts."""

    @cached_property
    def marks(self) -> Mapping[int, BoundName]:
        """These are what an abstraction has in its binding positions."""
        return {each.place: BoundName(each.names, binder=self) for each in self.binds}

    @cached_property
    def other_places(self) -> tuple[int, ...]:
        return tuple(place for place in range(self.arity) if place not in self.marks)

    def bound_at(self, place: int) -> Sequence[Binds]:
        """Gives what is bound in one argument, by de Bruijn index."""
        return self._bound[place]

    @cached_property
    def _bound(self) -> list[list[Binds]]:
        return [[each for each in reversed(self.binds) if n in each.scope] for n in range(self.arity)]


def is_binder_call(term: Term | None) -> TypeGuard[App]:
    return isinstance(term, App) and type(term.symbol) is Binder


def with_binder_calls(term: Term, binders: Mapping[Symbol, Binder]) -> Term:
    """Takes a term as it is written, with operators for binders, and puts calls in their place."""

    def call(part: Term) -> Term | None:
        if isinstance(part, App) and part.symbol in binders:
            return App(binders[part.symbol], tuple([rewrite(arg, call) for arg in part.args]))
        return None

    return rewrite(term, call) if binders else term


def with_binders_shown(formula: App) -> App:
    """Puts back the binders that lowering took out, as operators like any other.

    The result is for reading a rule's shape. It is not up to α, so no verdict may rest on unifying it.
    """
    for variable in formula.variables:
        if variable.stands_for:
            return formula.with_children(tuple([rewrite(arg, _shown) for arg in formula.args]))
    return formula


def _shown(part: Term) -> Term | None:
    if isinstance(part, Var) and is_binder_call(call := part.stands_for):
        return App(call.name, tuple([rewrite(arg, _shown) for arg in call.args]))
    return None


def binder_calls_in(terms: Iterable[Term]) -> Iterator[tuple[Binder, App]]:
    """Gives the binders that are written in some lowered terms."""
    for call in filter(None, (variable.stands_for for variable in variables_of(terms))):
        if isinstance(call.symbol, Binder):
            yield call.symbol, call
        yield from binder_calls_in(call.args)
