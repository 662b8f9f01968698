"""Measures that calls descend in, with all that is needed to check them again."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from tss.core.conditions import Linear
from tss.core.sorts import Sort
from tss.core.symbols import Symbol
from tss.core.traversal import Path
from tss.solver.sizes import AnyNorm, Norm
from tss.solver.termination.calls import Call, Node


@dataclass(frozen=True)
class BySize:
    """The size of one column, or with None of the whole state."""

    column: int | None
    norm: AnyNorm


class Position(NamedTuple):
    """A natural number that is read off a state: the size of one part, or the gap between two numbers."""

    path: Path | None
    """None stands for a fixed number above every bound that a file can state."""
    norm: Norm
    less: Path | None = None
    """For a number that counts up to a bound: the gap from this one to `path`, or 0 if it is negative."""


class Arcs(NamedTuple):
    """Bit n is set if position n at the end of a call compares so with one position at its start."""

    no_larger: int
    smaller: int


class SizeChangeGraph(NamedTuple):
    arcs: tuple[Arcs, ...]
    """There is one entry for each position at the start."""
    idle: bool
    """Every call on the way is idle, as `Call` has it."""

    def then(self, other: "SizeChangeGraph") -> "SizeChangeGraph":
        """Gives the graph of one call followed by the other."""
        arcs = []
        for own in self.arcs:
            no_larger = smaller = 0
            # Each position in between is taken out of this mask in turn.
            waiting = own.no_larger
            while waiting:
                lowest_bit = waiting & -waiting
                waiting ^= lowest_bit
                onward = other.arcs[lowest_bit.bit_length() - 1]
                no_larger |= onward.no_larger
                smaller |= onward.no_larger if own.smaller & lowest_bit else onward.smaller
            arcs.append(Arcs(no_larger, smaller))
        return SizeChangeGraph(tuple(arcs), self.idle and other.idle)


@dataclass(frozen=True, eq=False)
class BySizeChange:
    """Each loop shrinks some position, or is idle and reaches only finitely many states."""

    positions: Mapping[Node, tuple[Position, ...]]
    graphs: Mapping[Call, SizeChangeGraph]
    has_idle_loop: bool
    counts_up: bool
    """In some loop, what shrinks is the distance from a number to its bound."""


class Weights(NamedTuple):
    """The weight of `f(t1, …)` is the constant, plus the weight of each argument times its factor."""

    constant: int
    factors: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class ByWeights:
    """A linear measure on closed terms."""

    operators: Mapping[tuple[Symbol, int], Weights]
    """These are found by symbol and arity."""
    sets: Mapping[Sort, int]
    """All members of such a set weigh this much."""
    numerals: int
    """A numeral weighs its value this many times more."""
    multiples: Mapping[Call, Mapping[Linear, int]]
    """How often each of a call's facts is used to show that the weight does not rise."""


@dataclass(frozen=True, eq=False)
class ByConservation:
    """Every call is idle and none raises the weight, so a chain meets only finitely many states."""

    weights: ByWeights


Measure: TypeAlias = BySize | BySizeChange | ByWeights | ByConservation


@dataclass(frozen=True, eq=False)
class Descent:
    """No call of the component raises the measure, and the `settled` ones lower it.

    A size-change measure settles a whole component, by its loops and not call by call.
    """

    measure: Measure
    component: tuple[Call, ...]
    settled: tuple[Call, ...]


@dataclass(frozen=True, eq=False)
class Termination:
    """Taking away the settled calls of each descent in turn leaves no cycle."""

    calls: tuple[Call, ...]
    descents: tuple[Descent, ...]
