"""Calls, and the measures that they descend in."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from tss.core.conditions import Linear
from tss.core.rules import Rule
from tss.core.sorts import Sort
from tss.core.symbols import Symbol
from tss.core.terms import App
from tss.solver.graphs import components
from tss.solver.sizes import Norm


@dataclass(frozen=True, eq=False)
class Node:
    """Closed instances of the pattern are the states of the chain. Its arguments are its *columns*."""

    pattern: App


@dataclass(frozen=True, eq=False)
class Call:
    """Each closed instance of `before` that meets the facts may be followed by that instance of `after`."""

    caller: Node
    callee: Node
    before: App
    after: App
    facts: Mapping[Norm, Sequence[Linear]]
    rule: Rule | None = None
    place: int = 0
    idle: bool = False
    """May be repeated for ever without descending, provided that only finitely many states are reached."""


@dataclass(frozen=True)
class BySize:
    """The size of one column, or with None of all."""

    column: int | None
    norm: Norm


@dataclass(frozen=True)
class BySizeChange:
    """Each loop shrinks some part, or with `idle` at least reaches only finitely many states."""

    idle: bool
    counts_up: bool
    """In some loop, what shrinks is the distance from a number to its bound."""


@dataclass(frozen=True)
class ByWeights:
    """A linear measure: for each operator and arity, a constant and then the weights of its arguments."""

    operators: Mapping[tuple[Symbol, int], tuple[int, ...]]
    sets: Mapping[Sort, int] = field(default_factory=dict)
    numerals: int = 0
    """How often a numeral's value counts."""


Measure: TypeAlias = BySize | BySizeChange | ByWeights


@dataclass(frozen=True, eq=False)
class Descent:
    """No call that was left in the component raises the measure, and these lower it."""

    measure: Measure
    calls: tuple[Call, ...]


def cyclic_groups(calls: Iterable[Call]) -> list[list[Call]]:
    """The calls that lie on a cycle, by component, in the order given."""
    calls = list(calls)
    component = components((call.caller, call.callee) for call in calls)
    groups: dict[int, list[Call]] = {}
    for call in calls:
        if component[call.caller] == component[call.callee]:
            groups.setdefault(component[call.caller], []).append(call)
    return list(groups.values())
