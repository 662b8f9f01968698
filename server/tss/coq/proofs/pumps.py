"""Replays a loop that a derivation goes round any number of times, by induction on that number.

The invariant after k trips says: whatever the variables that grow downward are on the last trip, there are
values for the far ends of all the growing variables, with which the loop's head is derivable, and they weigh
at least k. Numbers and powers are not among those, as k says exactly what they are.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from tss.coq.proofs.arithmetic import plus, times
from tss.coq.proofs.counting import First, Later, by_counting, followed, give
from tss.coq.proofs.goal import Goal
from tss.coq.proofs.norms import WEIGHT
from tss.coq.proofs.open_loops import Repeated
from tss.coq.proofs.replay import Replay
from tss.coq.proofs.scaling import replay_scaled
from tss.coq.statement.logic import (
    Atom,
    Compare,
    Fact,
    Forall,
    Unsupported,
    bound_variable,
    conjunction,
    under,
)
from tss.core.sorts import NAT, Sort
from tss.core.substitution import substitute
from tss.core.symbols import Symbol
from tss.core.terms import App, Term, Var, numeral, power, variables_of
from tss.evidence.proofs import LEFT_OUT, Proof


def replay_repeated(replay: Replay, node: Proof) -> None:
    assert isinstance(node, Repeated)
    if node.pump.growth.scaled:
        replay_scaled(replay, node)
    else:
        _Induction(replay, node).prove()


class _Stating(Replay):
    """Translates a formula for the invariant, where a power of what is bound becomes a guard."""

    def __init__(self, outer: Replay, bound: Iterable[Var], far: Mapping[Term, Var]) -> None:
        super().__init__(outer.search, outer.goal, outer.values | {v: v for v in bound} | dict(far))
        self._far = set(far.values())
        self.guards: dict[Var, Fact] = {}

    def power(self, symbol: Symbol, exponent: Term, base: Term) -> Term:
        if not any(v.copy for v in variables_of((exponent, base))):
            return super().power(symbol, exponent, base)
        if not self._far.isdisjoint(base.variables):
            raise Unsupported("its derivation uses the result of a loop inside another")
        predicate = self.search.powers.predicate(symbol)
        known = (v for v, guard in self.guards.items() if guard == predicate(exponent, base, v))
        result = next(known, None) or bound_variable("power")
        self.guards[result] = predicate(exponent, base, result)
        return result


class _Grown(NamedTuple):
    """A variable of the loop that is put into a context on each trip, and is no power."""

    variable: Var
    sort: Sort
    start: Term
    """This is its value at the end from which it grows."""
    context: Term
    far_end: Term


class _Induction:
    """The loop is restated in the invariant's own variables, and in terms that stay the same on all trips."""

    def __init__(self, replay: Replay, node: Repeated) -> None:
        self._outer, self._node, self._search = replay, node, replay.search
        growth, self._theory = node.pump.growth, replay.search.bench.theory
        self._trips = bound_variable("trips", NAT)
        self._numbers: dict[Var, tuple[Term, int]] = {}
        """Each has a start and a step."""
        self._far = {term: bound_variable(v.name) for v, term in node.far_ends.items()}
        own = {v: self._on_any_trip(v, term) for v, term in node.values.items()}
        self._loop = node.pump.loop.substitute(own)
        grown = [
            (v, _Grown(term, v.sort, node.values[v], substitute(growth.contexts[v], own), node.far_ends[v]))
            for v, term in own.items()
            if v in node.far_ends and isinstance(term, Var)
        ]
        self._up = [each for v, each in grown if v in growth.up]
        self._down = [each for v, each in grown if v in growth.down]
        self._powers: dict[Var, Fact] = {}
        self._invariant = self._stated()

    def _on_any_trip(self, variable: Var, value: Term) -> Term:
        node, growth = self._node, self._node.pump.growth
        if variable in growth.step:
            return self._number(variable.name, value, growth.step[variable])
        if variable in node.far_ends:
            return bound_variable(variable.name)
        if isinstance(context := growth.contexts.get(variable), App):
            start, step = (numeral(0), 1) if variable in growth.up else (node.repeats, -1)
            return power(context.symbol, self._number("count", start, step), value)
        return value

    def _number(self, like: str, start: Term, step: int) -> Var:
        same = (v for v, progression in self._numbers.items() if progression == (start, step))
        number = next(same, None) or bound_variable(like, self._theory.vocabulary.number)
        self._numbers[number] = start, step
        return number

    def _on_trip(self, replay: Replay, number: Var, trips: Term) -> Term:
        start, step = self._numbers[number]
        return plus(replay.term(start), times(step, replay.goal.now(trips)))

    def _stated(self) -> Forall:
        trips, sorts = self._trips, self._theory.membership
        bound = [*self._numbers, *(each.variable for each in self._down)]
        inside = _Stating(self._outer, bound, self._far)
        inside.values |= {each.variable: self._far[each.far_end] for each in self._up}
        atoms: list[Atom] = [inside.fact(self._loop.head)]
        for each in (*self._up, *self._down):
            far, near = (
                self._far[each.far_end],
                inside.term(each.start if each in self._up else each.variable),
            )
            atoms += [*sorts(far, each.sort), Compare(plus(trips, WEIGHT(near)), "<=", WEIGHT(far))]
        self._powers = inside.guards
        guards: tuple[Atom, ...] = (
            Compare(trips, "<=", self._outer.term(self._node.repeats), is_signed=True),
            *(Compare(v, "=", self._on_trip(inside, v, trips), is_signed=True) for v in self._numbers),
            *(atom for each in self._down for atom in sorts(each.variable, each.sort)),
            *self._powers.values(),
        )
        return Forall((*bound, *self._powers), guards, conjunction(dict.fromkeys(atoms), self._far.values()))

    def prove(self) -> None:
        outer, goal = self._outer, self._outer.goal
        name, first, later = by_counting(goal, self._trips, self._invariant)
        self._first_trip(first)
        self._later_trip(later)
        trips = followed(goal.number(outer.term(self._node.repeats), NAT, like="trips"))
        goal.say(f"specialize ({name} {trips.name}).")
        del goal.hypotheses[name]
        far, _ = self._use(outer, name, trips, {each.variable: outer.term(each.start) for each in self._down})
        outer.values |= far

    def _use(
        self, replay: Replay, name: str, trips: Term, last: Mapping[Var, Term]
    ) -> tuple[dict[Term, Term], dict[Var, Term]]:
        """Takes the invariant for that many trips apart. It gives the far ends and that trip's values."""
        goal, values = replay.goal, dict(last)
        for v in self._numbers:
            values[v] = followed(goal.number(self._on_trip(replay, v, trips), v.sort, like=v.name))
        self._search.identify(goal)
        for v, guard in self._powers.items():
            exponent, base = (goal.now(substitute(term, values)) for term in guard.args[:2])
            values[v] = replay.power(followed(self._search.powers.symbol_of(guard.predicate)), exponent, base)
        statement = goal.atom_now(under(self._invariant, {self._trips: trips}))
        assert isinstance(statement, Forall) and statement.conclusion is not None
        values = {v: goal.now(term) for v, term in values.items()}
        proof = followed(self._search.deriver(goal).instance(name, statement, values))
        found = goal.unpack(goal.have(under(statement.conclusion, values), proof))
        far = {term: found[own] for term, own in self._far.items()}
        return far, values | {each.variable: far[each.far_end] for each in self._up}

    def _start(self, goal: Goal, trips: Var) -> tuple[Replay, Atom]:
        statement = under(self._invariant, {self._trips: trips})
        assert isinstance(statement, Forall) and statement.conclusion is not None
        values, _ = goal.introduce(statement)
        self._search.identify(goal)
        return self._outer.within(goal, values), under(statement.conclusion, values)

    def _first_trip(self, first: First) -> None:
        replay, target = self._start(first.goal, first.trips)
        replay.values |= {each.far_end: replay.term(each.variable) for each in self._down}
        replay.prove(self._node.premises[0])
        replay.values |= {each.variable: replay.term(each.start) for each in self._up}
        self._go_round(replay, target)

    def _later_trip(self, later: Later) -> None:
        replay, target = self._start(later.goal, later.trips)
        last = {each.variable: replay.term(each.context) for each in self._down}
        far, values = self._use(replay, later.hypothesis, later.before, last)
        replay.values |= far
        before = replay.within(later.goal, values)
        replay.values |= {each.variable: before.term(each.context) for each in self._up}
        self._go_round(replay, target)

    def _go_round(self, replay: Replay, target: Atom) -> None:
        """The hole must be a hypothesis."""
        hole = Proof(LEFT_OUT, self._loop.hole, {}, ())
        replay.done.add(hole)
        replay.prove(self._loop.proof({}, hole))
        reached: dict[Term, Term] = {each.far_end: each.variable for each in self._up}
        give(self._search, replay.goal, target, [replay.term(reached.get(end, end)) for end in self._far])
