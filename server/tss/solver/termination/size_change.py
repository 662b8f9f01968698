"""The size-change principle of Lee, Jones and Ben-Amram, with idle loops.

Each call gets a graph that says which parts of the state after it are no larger, or smaller, than which
parts before it. The graphs are composed along every loop.

Example. `(f(x), y) → (y, x)` shrinks neither column. Twice in a row, it shrinks both.

Why it is sound. By Ramsey's theorem an infinite chain ends in segments that all have one idempotent graph.
If that graph has a strict arc from a position to itself, a natural number falls for ever. If instead it is
made of idle calls and bounds every part of the state, the chain meets only finitely many states at the
segments' ends, so it repeats a state. Success thus means: no infinite chain, but for those that end in idle
calls and repeat a state.
"""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import Linear
from tss.core.signature import is_of_sort
from tss.core.sorts import NAT
from tss.core.terms import EMPTY_TUPLE, App, Term
from tss.core.traversal import Path, at
from tss.solver.sizes import Change, Norm, Size, change, never_negative, size_of
from tss.solver.termination.calls import Call, Node, cyclic_groups
from tss.solver.termination.measures import Arcs, BySizeChange, Descent, Position, SizeChangeGraph

_MOST_PARTS = 16
_MOST_NUMBERS = 4
_STEPS = 10_000
_STEPS_PER_CALL = 20
# Any constant is sound. This one is above every bound that a file can state.
_CEILING = Size({}, 10**700)


class UnsettledLoop(NamedTuple):
    """A loop that neither descends nor idles, or the whole component if the search ran out of steps."""

    calls: list[Call]


class _Walk(NamedTuple):
    calls: tuple[Call, ...]
    graph: SizeChangeGraph


def by_size_change(component: list[Call]) -> Descent | UnsettledLoop:
    budget = Budget(_STEPS + _STEPS_PER_CALL * len(component))
    graphs = _Graphs(component)
    has_idle_loop = counts_up = False
    try:
        for calls, graph in _idempotent_loops(component, graphs, budget):
            start = calls[0].caller
            positions = graphs.positions[start]
            if falling := _falling(graph, positions):
                counts_up |= all(position.less is not None for position in falling)
            elif graph.idle and _bounds_state(graph, start.pattern, positions):
                has_idle_loop = True
            else:
                return UnsettledLoop(list(calls))
    except OutOfSteps:
        return UnsettledLoop(component)
    measure = BySizeChange(graphs.positions, graphs.made, has_idle_loop, counts_up)
    return Descent(measure, component=tuple(component), settled=tuple(component))


class _Graphs:
    """Each call's graph is made when a walk first takes the call, since a bad loop often shows early."""

    def __init__(self, component: list[Call]) -> None:
        nodes = dict.fromkeys(call.caller for call in component)
        self.positions = {node: _positions(node.pattern) for node in nodes}
        self.made: dict[Call, SizeChangeGraph] = {}

    def of(self, call: Call) -> SizeChangeGraph:
        if call not in self.made:
            self.made[call] = _graph(call, self.positions[call.caller], self.positions[call.callee])
        return self.made[call]


def _idempotent_loops(component: list[Call], graphs: _Graphs, budget: Budget) -> Iterator[_Walk]:
    """Loops through the busiest node come first. The others lie in the graph without that node."""
    waiting = [component]
    while waiting:
        calls = waiting.pop()
        ((start, _),) = Counter(node for call in calls for node in (call.caller, call.callee)).most_common(1)
        for walk in _walks_from(start, calls, graphs, budget):
            if walk.calls[-1].callee is start and walk.graph.then(walk.graph) == walk.graph:
                yield walk
        waiting += cyclic_groups(call for call in calls if start not in (call.caller, call.callee))


def _walks_from(start: Node, calls: list[Call], graphs: _Graphs, budget: Budget) -> Iterator[_Walk]:
    """Gives a shortest walk for each node that can be reached, and each graph that it is reached with."""
    leaving: dict[Node, list[Call]] = {}
    for call in calls:
        leaving.setdefault(call.caller, []).append(call)
    seen: set[tuple[Node, SizeChangeGraph]] = set()
    waiting: deque[_Walk | None] = deque([None])
    while waiting:
        so_far = waiting.popleft()
        for call in leaving[so_far.calls[-1].callee if so_far else start]:
            budget.spend()
            graph = so_far.graph.then(graphs.of(call)) if so_far else graphs.of(call)
            if (call.callee, graph) not in seen:
                seen.add((call.callee, graph))
                waiting.append(walk := _Walk((*so_far.calls, call) if so_far else (call,), graph))
                yield walk


def _positions(pattern: App) -> tuple[Position, ...]:
    parts: list[tuple[Path, Term]] = [((), pattern)]
    for path, term in parts:
        if isinstance(term, App) and len(parts) < _MOST_PARTS:
            args = enumerate(term.args[:_MOST_PARTS])
            parts += [((*path, n), arg) for n, arg in args if arg is not EMPTY_TUPLE]
    numbers = [path for path, term in parts if is_of_sort(term, NAT)][:_MOST_NUMBERS]
    return (
        *(Position(path, norm) for norm in Norm for path, _ in parts),
        *(Position(bound, Norm.WEIGHT, less=number) for bound, number in permutations(numbers, 2)),
        *(Position(None, Norm.WEIGHT, less=number) for number in numbers),
    )


def _value(state: App, position: Position) -> Size:
    size = _CEILING if position.path is None else size_of(at(state, position.path), position.norm)
    return size if position.less is None else size.minus(size_of(at(state, position.less), position.norm))


def _graph(call: Call, starts: Sequence[Position], ends: Sequence[Position]) -> SizeChangeGraph:
    afters = [_value(call.after, end) for end in ends]
    arcs = []
    for start in starts:
        before, facts = _value(call.before, start), call.facts[start.norm]
        compare = change if start.less is None else _change_in_gap
        no_larger = smaller = 0
        for number, (end, after) in enumerate(zip(ends, afters, strict=True)):
            if end.norm is start.norm and (end.less is None) == (start.less is None):
                certain = compare(before, after, facts)
                if certain is not Change.UNKNOWN:
                    no_larger |= 1 << number
                if certain is Change.SMALLER:
                    smaller |= 1 << number
        arcs.append(Arcs(no_larger, smaller))
    return SizeChangeGraph(tuple(arcs), call.idle)


def _change_in_gap(before: Size, after: Size, facts: Sequence[Linear]) -> Change:
    """A gap counts as 0 where it is negative, so it shrinks only if it was positive."""
    certain = change(before, after, facts)
    if certain is Change.SMALLER and not never_negative(before.plus(-1), facts):
        return Change.NO_LARGER
    return certain


def _falling(graph: SizeChangeGraph, positions: Sequence[Position]) -> list[Position]:
    return [positions[number] for number, arcs in enumerate(graph.arcs) if arcs.smaller & (1 << number)]


def _bounds_state(graph: SizeChangeGraph, pattern: App, positions: Sequence[Position]) -> bool:
    """In an idempotent graph, an arc into a position passes through one that never grows."""
    reached = 0
    for arcs in graph.arcs:
        reached |= arcs.no_larger
    bounded = {
        position.path
        for number, position in enumerate(positions)
        if reached & (1 << number) and position.norm is Norm.WEIGHT and position.less is None
    }

    def covered(term: Term, path: Path) -> bool:
        if term.closed or path in bounded:
            return True
        if isinstance(term, App):
            places = enumerate(term.args)
            return all([covered(arg, (*path, n)) for n, arg in places])  # noqa: C419 - see threads.py
        return term.sort.is_finite

    return covered(pattern, ())
