"""Graphs of calls, whose infinite chains are to be ruled out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from tss.core.conditions import Linear
from tss.core.rules import Rule
from tss.core.terms import App
from tss.solver.graphs import components
from tss.solver.sizes import AnyNorm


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
    facts: Mapping[AnyNorm, tuple[Linear, ...]]
    """Inequalities on the variables' sizes in each norm, and on the parameters' values."""
    rule: Rule | None = None
    place: int = 0
    """The number of the rule's premise that makes the call."""
    idle: bool = False
    """The call may be repeated for ever without descending, if only finitely many states are reached."""


def cyclic_groups(calls: Iterable[Call]) -> list[list[Call]]:
    """Gives the calls that lie on a cycle, by component, in the order given."""
    calls = list(calls)
    component = components((call.caller, call.callee) for call in calls)
    groups: dict[int, list[Call]] = {}
    for call in calls:
        if component[call.caller] == component[call.callee]:
            groups.setdefault(component[call.caller], []).append(call)
    return list(groups.values())
