"""Tries sizes, then size-change graphs, then weights, on each component.

Sound because an infinite chain ends inside one component, and there it can take only finitely many calls
that lower a measure which none raises. Those calls are removed and the rest is looked at again, which
makes the measures lexicographic.
"""

from collections.abc import Iterable
from typing import NamedTuple

from tss.core.cancellation import checkpoint
from tss.core.terms import App, Term
from tss.solver.sizes import Norm, descent, size_of
from tss.solver.termination.calls import BySize, BySizeChange, Call, Descent, cyclic_groups
from tss.solver.termination.size_change import unsettled_loop
from tss.solver.termination.weights import find_weights


class Outcome(NamedTuple):
    descents: list[Descent]
    loops: list[list[Call]]
    """For each component that was not settled, calls that may be to blame. Empty means success."""


def terminate(calls: Iterable[Call], *, use_weights: bool) -> Outcome:
    outcome = Outcome([], [])
    waiting = cyclic_groups(calls)
    while waiting:
        checkpoint()
        group = waiting.pop()
        found = _by_size(group)
        if found is None:
            loop = unsettled_loop(group)
            if isinstance(loop, BySizeChange):
                found = Descent(loop, tuple(group))
            elif not use_weights or (found := find_weights(group)) is None:
                outcome.loops.append(loop)
                continue
        outcome.descents.append(found)
        settled = set(found.calls)
        waiting += cyclic_groups(call for call in group if call not in settled)
    return outcome


def _by_size(group: list[Call]) -> Descent | None:
    columns = min(len(call.before.args) for call in group)
    for norm in Norm:
        for column in (*range(columns), None):
            strict = []
            for call in group:
                before, after = _part(call.before, column), _part(call.after, column)
                if before is after:
                    continue
                smaller = descent(size_of(before, norm), size_of(after, norm), call.facts[norm])
                if smaller is None:
                    break
                if smaller:
                    strict.append(call)
            else:
                if strict:
                    return Descent(BySize(column, norm), tuple(strict))
    return None


def _part(state: App, column: int | None) -> Term:
    return state if column is None else state.args[column]
