"""What can be called: functions that the file defines, abstract ones, and the built-in ones.

A call is an application of one of these. `evaluation` gives it its meaning.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypeGuard

from tss.core.binders import Binder
from tss.core.reachability import reachable_from
from tss.core.sorts import TERM, ConstantSet, Sort
from tss.core.symbols import FunctionSymbol, Placeholder, Symbol
from tss.core.terms import App, Term, Var, variables_of
from tss.core.traversal import subterms

if TYPE_CHECKING:
    from tss.core.conditions import Computed


class Builtin(FunctionSymbol, Enum):
    """A call of one of these is undefined, or as a test false, if an argument is of the wrong kind."""

    PLUS = "+"
    MINUS = "-"
    """With one argument, it negates."""
    TIMES = "*"
    DIV = "div"
    MOD = "mod"

    MAP_OF = "↦"
    """Its arguments are keys and values in turn. Of two entries for one key, the later counts."""
    LOOK_UP = "look-up"
    UPDATE = "update"
    """Its arguments are a map, a key and a value."""
    DOMAIN = "dom"
    SET_OF = "{}"
    UNION = "∪"
    INTERSECTION = "∩"
    DIFFERENCE = "∖"

    FILL = "fill"
    """`E[e]`. It is undefined unless the first argument has exactly one hole."""

    # These are tests. They stand only at the root of a `Test`.
    LESS = "<"
    AT_MOST = "<="
    GREATER = ">"
    AT_LEAST = ">="
    IN = "∈"
    NOT_IN = "∉"
    SUBSET = "⊆"

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return self.name

    __str__ = __repr__


ARITHMETIC = frozenset({Builtin.PLUS, Builtin.MINUS, Builtin.TIMES, Builtin.DIV, Builtin.MOD})
ORDERS = frozenset({Builtin.LESS, Builtin.AT_MOST, Builtin.GREATER, Builtin.AT_LEAST})
TESTS = ORDERS | {Builtin.IN, Builtin.NOT_IN, Builtin.SUBSET}

HOLE_SYMBOL = Placeholder("□")
CONTEXT_HOLE = App(HOLE_SYMBOL)
"""The hole of an evaluation context."""


@dataclass(frozen=True, repr=False)
class OfSort(FunctionSymbol):
    """The test that its one argument is of the sort."""

    sort: Sort
    name: str = "in"

    def __repr__(self) -> str:
        return f"in {self.sort.name}"


@dataclass(frozen=True, repr=False)
class FreeNames(FunctionSymbol):
    """`fn(t)`, the finite set of those members of the sets that are free in a term."""

    sets: tuple[ConstantSet, ...]
    name: str = "fn"


@dataclass(frozen=True, repr=False)
class Substitute(FunctionSymbol):
    """`t[u/x]`, with its arguments in that order. It is undefined unless `x` is in one of the sets."""

    sets: tuple[ConstantSet, ...]
    name: str = "substitute"


@dataclass(frozen=True, repr=False)
class Uninterpreted(FunctionSymbol):
    """A function that a method brings in, only to say that some values leave another no choice."""

    name: str


@dataclass(frozen=True, repr=False)
class AbstractFunction(FunctionSymbol):
    """A partial function about which nothing is known but its sorts. It is undefined outside them."""

    name: str
    argument_sorts: tuple[Sort, ...]
    result_sort: Sort = TERM


class DefiningEquation(NamedTuple):
    """`define f(patterns) = result where conditions`. The patterns hold no power, and only binders' calls."""

    patterns: tuple[Term, ...]
    result: Term
    conditions: tuple[Computed, ...] = ()
    """They must be in the order that `in_order_of_evaluation` gives."""


class DefinedFunction(FunctionSymbol):
    """It is made before its equations, since they may call it, and is given them once.

    A change to any equation that it can reach makes another function, so results may be remembered by
    identity.
    """

    def __init__(self, name: str, arity: int) -> None:
        self.name, self.arity = name, arity
        self._equations: tuple[DefiningEquation, ...] | None = None

    def define(self, equations: Iterable[DefiningEquation]) -> None:
        assert self._equations is None
        self._equations = tuple(equations)

    @property
    def equations(self) -> tuple[DefiningEquation, ...]:
        assert self._equations is not None
        return self._equations

    @cached_property
    def opened_names(self) -> tuple[tuple[Var, ...], ...]:
        """For each equation, these are the parameters at which its patterns open binders."""
        return tuple(_binding_parameters(equation.patterns) for equation in self.equations)

    @cached_property
    def _called(self) -> list[Symbol]:
        atoms = [
            atom for e in self.equations for condition in e.conditions for atom in condition.alternatives
        ]
        terms = [*(e.result for e in self.equations), *(term for atom in atoms for term in atom.terms)]
        return [call.symbol for term in terms for call in calls_in(term)]

    @cached_property
    def reaches(self) -> frozenset[Symbol]:
        """These are the functions that its equations call, directly or not."""
        return frozenset(
            reachable_from(self._called, lambda f: f._called if type(f) is DefinedFunction else ())
        )

    @property
    def is_recursive(self) -> bool:
        return self in self.reaches

    @cached_property
    def is_abstract(self) -> bool:
        """Its value may depend on an abstract function or condition."""
        return any(isinstance(symbol, AbstractFunction | AbstractCondition) for symbol in self.reaches)


@dataclass(frozen=True, repr=False)
class AbstractCondition(FunctionSymbol):
    name: str


def is_call(term: Term) -> TypeGuard[App]:
    return isinstance(term, App) and isinstance(term.symbol, FunctionSymbol)


def calls_in(term: Term) -> Iterator[App]:
    """Gives the calls in a term, outer ones first."""
    return (part for part in subterms(term, lambda t: () if t.plain else t.children) if is_call(part))


def is_arithmetic(term: Term) -> bool:
    return isinstance(term, App) and term.symbol in ARITHMETIC


def _binding_parameters(patterns: Iterable[Term]) -> tuple[Var, ...]:
    calls = [(call, call.symbol) for pattern in patterns for call in calls_in(pattern)]
    return variables_of(
        call.args[n] for call, binder in calls if isinstance(binder, Binder) for n in binder.marks
    )
