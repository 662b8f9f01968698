"""Tries sizes, then size-change graphs, then weights, on each component of a graph of calls.

Example. Given the calls `(f(x), y) → (x, g(y))` and `(x, g(y)) → (x, y)`, the first column never grows and
the first call shrinks it. That call is taken away, and what is left shrinks the second column.

Why it is sound. An infinite chain ends inside one component, and there it can take only finitely many calls
that lower a measure which none raises. So it is in the end a chain of the other calls, which are looked at
again. That makes the measures lexicographic.
"""

from collections.abc import Iterable
from typing import NamedTuple

from tss.core.cancellation import checkpoint
from tss.core.terms import App, Term
from tss.solver.sizes import Change, change_in
from tss.solver.termination.calls import Call, cyclic_groups
from tss.solver.termination.measures import BySize, Descent, Termination
from tss.solver.termination.size_change import UnsettledLoop, by_size_change
from tss.solver.termination.weights import by_conserved_weight, by_weights


class Unsettled(NamedTuple):
    """For each component that got no measure, the calls that may be to blame."""

    loops: list[list[Call]]


def terminate(calls: Iterable[Call], *, use_weights: bool) -> Termination | Unsettled:
    calls = tuple(calls)
    descents: list[Descent] = []
    loops = []
    waiting = cyclic_groups(calls)
    while waiting:
        checkpoint()
        component = waiting.pop()
        found = _by_size(component) or by_size_change(component)
        if isinstance(found, UnsettledLoop) and use_weights:
            found = by_weights(component) or by_conserved_weight(component) or found
        if isinstance(found, UnsettledLoop):
            loops.append(found.calls)
            continue
        descents.append(found)
        settled = set(found.settled)
        waiting += cyclic_groups(call for call in component if call not in settled)
    return Unsettled(loops) if loops else Termination(calls, tuple(descents))


def _by_size(component: list[Call]) -> Descent | None:
    columns = min(len(call.before.args) for call in component)
    for norm in component[0].facts:
        for column in (*range(columns), None):
            measure = BySize(column, norm)
            if lowering := _lowering(component, measure):
                return Descent(measure, tuple(component), lowering)
    return None


def _lowering(component: list[Call], measure: BySize) -> tuple[Call, ...]:
    """Gives the calls that lower the measure, or none if any call may raise it."""
    found = []
    for call in component:
        before, after = _column(call.before, measure.column), _column(call.after, measure.column)
        if before is after:
            continue
        certain = change_in(measure.norm, before, after, call.facts[measure.norm])
        if certain is Change.UNKNOWN:
            return ()
        if certain is Change.SMALLER:
            found.append(call)
    return tuple(found)


def _column(state: App, column: int | None) -> Term:
    return state if column is None else state.args[column]
