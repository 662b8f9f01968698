"""The size-change principle of Lee, Jones and Ben-Amram, with idle loops.

By Ramsey's theorem an infinite chain ends in segments that all have one idempotent graph. If that graph
has a strict arc from a position to itself, a natural number falls for ever. If instead it is made of idle
calls and bounds every part of the state, the chain meets only finitely many states at the segments' ends,
so it repeats a state. Success thus means: no infinite chain, but for those that end in idle calls and
repeat a state.
"""

from collections import Counter, deque
from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import Linear
from tss.core.sorts import NAT
from tss.core.terms import App, Term, Var, tuple_of
from tss.core.traversal import Path, at
from tss.solver.sizes import Norm, Size, descent, never_negative, size_of
from tss.solver.termination.calls import BySizeChange, Call, Node, cyclic_groups

_PATHS = 16
_STEPS = 10_000
_NOTHING = tuple_of(())
# Any constant is sound. This one is above every bound that a file can state.
_CEILING = Size({}, 10**700)


class _Position(NamedTuple):
    path: Path | None
    """None for the ceiling."""
    norm: Norm
    less: Path | None = None
    """For a number that counts up to a bound: the gap from this one to `path`, or 0 if it is negative."""


class _Graph(NamedTuple):
    """For each position of the start, bit masks of the positions at the end that are no larger, and
    smaller.
    """

    arcs: tuple[tuple[int, int], ...]
    idle: bool

    def then(self, other: "_Graph") -> "_Graph":
        arcs = []
        for weak, strict in self.arcs:
            reached = smaller = 0
            while weak:
                bit = weak & -weak
                weak ^= bit
                onward, onward_strict = other.arcs[bit.bit_length() - 1]
                reached |= onward
                smaller |= onward if strict & bit else onward_strict
            arcs.append((reached, smaller))
        return _Graph(tuple(arcs), self.idle and other.idle)


def unsettled_loop(group: list[Call]) -> list[Call] | BySizeChange:
    """A loop in the component that neither descends nor idles, or else the measure."""
    budget = Budget(_STEPS + 20 * len(group))
    positions = {node: _positions(node.pattern) for node in dict.fromkeys(call.caller for call in group)}
    graphs: dict[Call, _Graph] = {}
    idled = counts_up = False
    waiting = [group]
    try:
        while waiting:
            calls = waiting.pop()
            # Loops through the busiest node first; the others then lie in the graph without it.
            start = Counter(n for call in calls for n in (call.caller, call.callee)).most_common(1)[0][0]
            leaving: dict[Node, list[Call]] = {}
            for call in calls:
                leaving.setdefault(call.caller, []).append(call)
            seen: set[tuple[Node, _Graph]] = set()
            paths: deque[tuple[Node, _Graph | None, tuple[Call, ...]]] = deque([(start, None, ())])
            while paths:
                node, so_far, path = paths.popleft()
                for call in leaving[node]:
                    budget.spend()
                    if call not in graphs:
                        graphs[call] = _graph(call, positions[call.caller], positions[call.callee])
                    graph = so_far.then(graphs[call]) if so_far else graphs[call]
                    if (call.callee, graph) in seen:
                        continue
                    seen.add((call.callee, graph))
                    paths.append((call.callee, graph, (*path, call)))
                    if call.callee is not start or graph.then(graph) != graph:
                        continue
                    if falling := _falling(graph, positions[start]):
                        counts_up |= all(position.less is not None for position in falling)
                    elif graph.idle and _bounds_state(graph, start.pattern, positions[start]):
                        idled = True
                    else:
                        return [*path, call]
            waiting += cyclic_groups(call for call in calls if start not in (call.caller, call.callee))
    except OutOfSteps:
        return group
    return BySizeChange(idled, counts_up)


def _positions(pattern: App) -> list[_Position]:
    parts: list[tuple[Path, Term]] = [((), pattern)]
    for path, term in parts:
        if isinstance(term, App) and len(parts) < _PATHS:
            parts += [((*path, n), arg) for n, arg in enumerate(term.args[:_PATHS]) if arg is not _NOTHING]
    numbers = [path for path, term in parts if isinstance(term, Var | App) and term.sort is NAT][:4]
    gaps = [_Position(a, Norm.WEIGHT, b) for a, b in permutations(numbers, 2)]
    gaps += [_Position(None, Norm.WEIGHT, number) for number in numbers]
    return [_Position(path, norm) for norm in Norm for path, _ in parts] + gaps


def _value(state: App, position: _Position) -> Size:
    size = _CEILING if position.path is None else size_of(at(state, position.path), position.norm)
    return size if position.less is None else size.minus(size_of(at(state, position.less), position.norm))


def _graph(call: Call, starts: list[_Position], ends: list[_Position]) -> _Graph:
    afters = [_value(call.after, end) for end in ends]
    arcs = []
    for start in starts:
        before, facts = _value(call.before, start), call.facts[start.norm]
        weak = strict = 0
        for number, (end, after) in enumerate(zip(ends, afters, strict=True)):
            if end.norm is start.norm and (end.less is None) == (start.less is None):
                smaller = _descent(before, after, facts, is_gap=start.less is not None)
                weak |= (smaller is not None) << number
                strict |= bool(smaller) << number
        arcs.append((weak, strict))
    return _Graph(tuple(arcs), call.idle)


def _descent(before: Size, after: Size, facts: Sequence[Linear], *, is_gap: bool) -> bool | None:
    smaller = descent(before, after, facts)
    if smaller and is_gap:
        return never_negative(Size(before.coefficients, before.constant - 1), facts)
    return smaller


def _falling(graph: _Graph, positions: list[_Position]) -> list[_Position]:
    return [positions[number] for number, (_, strict) in enumerate(graph.arcs) if strict >> number & 1]


def _bounds_state(graph: _Graph, pattern: App, positions: list[_Position]) -> bool:
    """In an idempotent graph, an arc into a position passes through one that never grows."""
    reached = 0
    for weak, _ in graph.arcs:
        reached |= weak
    bounded = {
        p.path
        for n, p in enumerate(positions)
        if reached >> n & 1 and p.norm is Norm.WEIGHT and p.less is None
    }

    def covered(term: Term, path: Path) -> bool:
        if term.closed or path in bounded:
            return True
        if isinstance(term, App):
            places = enumerate(term.args)
            return all([covered(arg, (*path, n)) for n, arg in places])  # noqa: C419 - see threads.py
        return isinstance(term, Var) and term.is_parameter and term.sort.is_finite

    return covered(pattern, ())
