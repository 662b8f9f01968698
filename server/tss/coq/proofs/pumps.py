"""Replays a loop that a derivation goes round any number of times, by induction on that number.

The invariant after k trips says: whatever the variables that grow downward are on the last trip, there are
values for the far ends of all the growing variables, with which the loop's head is derivable, and they weigh
at least k.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

from tss.coq.proofs.arithmetic import plus, times
from tss.coq.proofs.goal import Goal
from tss.coq.proofs.norms import WEIGHT
from tss.coq.proofs.replay import Replay
from tss.coq.statement.logic import (
    Atom,
    Compare,
    Either,
    Forall,
    Unsupported,
    bound_variable,
    conjunction,
    type_of,
    under,
)
from tss.core.conditions import Condition
from tss.core.sorts import NAT, GrammarSort
from tss.core.substitution import substitute
from tss.core.terms import App, Term, Var, numeral
from tss.core.traversal import differences
from tss.evidence.answers import Answer, Child, Reused, Valuation
from tss.evidence.proofs import LEFT_OUT, Proof
from tss.evidence.pumps import Pump

_Found = TypeVar("_Found")


@dataclass(frozen=True, eq=False)
class Repeated(Proof):
    """Its one premise is what the first trip starts from. Its values are for the pump's variables."""

    pump: Pump = field(kw_only=True)
    repeats: Term = field(kw_only=True)
    far_ends: Mapping[Var, Term] = field(kw_only=True)


@dataclass(frozen=True, eq=False)
class _Unrolled:
    """A pump that leaves a `Repeated` in the tree, where the number of its trips is open."""

    pump: Pump
    head: App
    body: tuple[App, ...]
    conditions: tuple[Condition, ...]

    def proof(self, value: Valuation, premises: list[Proof]) -> Proof:
        pump, loop = self.pump, self.pump.loop
        if value(pump.repeats).closed:
            return pump.proof(value, premises)
        ends = (
            (dict(differences(loop.head, pump.head)), pump.growth.up),
            (dict(differences(loop.hole, pump.body[0])), pump.growth.down),
        )
        far_ends = {
            v: value(found.get(v) or pump.growth.at_far_end(v, pump.repeats))
            for found, grown in ends
            for v in grown
        }
        conclusion, values = value(pump.head), {v: value(v) for v in loop.variables}
        assert isinstance(conclusion, App)
        return Repeated(
            LEFT_OUT,
            conclusion,
            values,
            tuple(premises),
            pump=pump,
            repeats=value(pump.repeats),
            far_ends=far_ends,
        )


def with_open_pumps(answer: Answer, known: dict[Answer, Answer] | None = None) -> Answer:
    """Gives an answer whose `proof` takes open values."""
    known = {} if known is None else known
    if answer not in known:
        inference = answer.inference
        if isinstance(inference, Pump):
            inference = _Unrolled(inference, inference.head, inference.body, inference.conditions)
        elif isinstance(inference, Reused):
            inference = replace(inference, answer=with_open_pumps(inference.answer, known))
        children = tuple([Child(with_open_pumps(child, known), names) for child, names in answer.children])
        known[answer] = replace(answer, inference=inference, children=children)
    return known[answer]


def replay_repeated(replay: Replay, node: Proof) -> None:
    assert isinstance(node, Repeated)
    if node.pump.growth.scaled:
        raise Unsupported("the steps of its loop grow from trip to trip")
    _Induction(replay, node).prove()


class _Induction:
    def __init__(self, replay: Replay, node: Repeated) -> None:
        self._outer, self._node, self._search = replay, node, replay.search
        self._loop, self._growth, self._theory = node.pump.loop, node.pump.growth, replay.search.bench.theory
        self._trips = bound_variable("trips", NAT)
        vocabulary = self._theory.vocabulary
        self._numbers = {
            v: bound_variable(v.name, vocabulary.number) for v in self._growth.step if v in node.values
        }
        self._last = {v: bound_variable(v.name) for v in self._growth.down}
        """These are the values on the last trip of what grows downward."""
        self._far = {term: bound_variable(v.name) for v, term in node.far_ends.items()}

    def _on_trip(self, replay: Replay, number: Var, trips: Term) -> Term:
        return plus(replay.term(self._node.values[number]), times(self._growth.step[number], trips))

    def _sorts(self, variable: Var, term: Term) -> list[Atom]:
        return (
            [*self._theory.membership(term, variable.sort)] if isinstance(variable.sort, GrammarSort) else []
        )

    def _trip_values(self, replay: Replay, moving: Mapping[Var, Term]) -> dict[Term, Term]:
        return {v: moving[v] if v in moving else replay.term(term) for v, term in self._node.values.items()}

    def _invariant(self) -> Forall:
        node, trips = self._node, self._trips
        inside = self._outer.within(self._outer.goal, dict(self._far))
        guards: list[Atom] = [Compare(trips, "<=", self._outer.term(node.repeats), is_signed=True)]
        guards += [
            Compare(own, "=", self._on_trip(inside, v, trips), is_signed=True)
            for v, own in self._numbers.items()
        ]
        guards += [atom for v, own in self._last.items() for atom in self._sorts(v, own)]
        moving: dict[Var, Term] = {
            **self._numbers,
            **self._last,
            **{v: self._far[node.far_ends[v]] for v in self._growth.up},
        }
        atoms: list[Atom] = [
            inside.within(inside.goal, self._trip_values(inside, moving)).fact(self._loop.head)
        ]
        for v, far_end in node.far_ends.items():
            start = self._last.get(v) or inside.term(node.values[v])
            atoms += [
                *self._sorts(v, self._far[far_end]),
                Compare(plus(trips, WEIGHT(start)), "<=", WEIGHT(self._far[far_end])),
            ]
        bound = (*self._numbers.values(), *self._last.values())
        return Forall(bound, tuple(guards), conjunction(dict.fromkeys(atoms), self._far.values()))

    def prove(self) -> None:
        goal, node = self._outer.goal, self._node
        invariant = self._invariant()
        statement = Forall((self._trips,), (), invariant)
        proof, first, later = goal.branch(), goal.branch(), goal.branch()
        printer = goal.printer.binding([self._trips], beside=goal.variables())
        proof.say(
            f"apply (count_up (fun {printer.name(self._trips)} => {printer.atom(invariant)})).", first, later
        )
        self._first_trip(first, invariant)
        self._later_trip(later, invariant)
        name = goal.have_by(statement, proof)
        goal.spent.add(name)
        trips = _required(goal.number(self._outer.term(node.repeats), NAT, like="trips"))
        last = {v: self._outer.term(node.values[v]) for v in self._last}
        far = self._use(self._outer, f"{name} {trips.name}", invariant, trips, last)
        self._outer.values |= far
        _align(self._outer, node.conclusion)

    def _use(
        self, replay: Replay, name: str, invariant: Forall, trips: Term, last: Mapping[Var, Term]
    ) -> dict[Term, Term]:
        """Takes the invariant apart for that many trips, and gives the far ends."""
        goal, statement = replay.goal, replay.goal.atom_now(under(invariant, {self._trips: trips}))
        assert isinstance(statement, Forall) and statement.conclusion is not None
        values: dict[Var, Term] = {own: goal.now(last[v]) for v, own in self._last.items()}
        for v, own in self._numbers.items():
            values[own] = _required(goal.number(self._on_trip(replay, v, trips), own.sort, like=v.name))
        proof = _required(self._search.deriver(goal).instance(name, statement, values))
        far = goal.unpack(goal.have(under(statement.conclusion, values), proof))
        return {term: far[own] for term, own in self._far.items()}

    def _start(self, goal: Goal, invariant: Forall, trips: Var) -> tuple[dict[Var, Term], Atom]:
        statement = under(invariant, {self._trips: trips})
        assert isinstance(statement, Forall) and statement.conclusion is not None
        values, _ = goal.introduce(statement)
        moving = {v: values[own] for v, own in (self._numbers | self._last).items()}
        return moving, under(statement.conclusion, values)

    def _first_trip(self, goal: Goal, invariant: Forall) -> None:
        node, trips = self._node, goal.variable("trips", NAT)
        goal.say(f"intros {trips.name} {goal.assume(Compare(trips, '=', numeral(0)))}.")
        moving, target = self._start(goal, invariant, trips)
        replay = self._outer.within(goal, {node.far_ends[v]: moving[v] for v in self._last})
        replay.prove(node.premises[0])
        moving |= {v: replay.term(node.values[v]) for v in self._growth.up}
        self._go_round(replay, moving, target, {far_end: moving[v] for v, far_end in node.far_ends.items()})

    def _later_trip(self, goal: Goal, invariant: Forall) -> None:
        node, growth = self._node, self._growth
        before, trips = goal.variable("trips", NAT), goal.variable("trips", NAT)
        successor, hypothesis = goal.assume(Compare(trips, "=", plus(before, numeral(1)))), goal.name()
        goal.say(f"intros {before.name} {trips.name} {successor} {hypothesis}.")
        moving, target = self._start(goal, invariant, trips)
        replay = self._outer.within(goal, {})
        fixed = {
            v: term for v, term in node.values.items() if v not in growth.contexts and v not in self._numbers
        }
        now = replay.within(goal, moving)
        earlier = {v: now.term(substitute(context, fixed)) for v, context in growth.down.items()}
        replay.values |= (far := self._use(replay, hypothesis, invariant, before, earlier))
        earlier |= {v: far[node.far_ends[v]] for v in growth.up}
        for v in self._numbers:
            if any(v in context.variables for context in growth.up.values()):
                earlier[v] = _required(
                    goal.number(self._on_trip(replay, v, before), self._numbers[v].sort, like=v.name)
                )
        then = replay.within(
            goal, self._trip_values(replay, {**moving, **dict.fromkeys(growth.up, numeral(0)), **earlier})
        )
        moving |= {v: then.term(context) for v, context in growth.up.items()}
        self._go_round(replay, moving, target, far | {node.far_ends[v]: moving[v] for v in growth.up})

    def _go_round(
        self, replay: Replay, moving: Mapping[Var, Term], target: Atom, far: Mapping[Term, Term]
    ) -> None:
        """The hole must be a hypothesis, up to numbers that are equal."""
        goal, loop = replay.goal, self._loop
        trip = replay.within(goal, self._trip_values(replay, moving))
        _align(trip, loop.hole)
        hole = Proof(LEFT_OUT, loop.hole, {}, ())
        trip.done.add(hole)
        trip.prove(loop.proof({}, hole))
        target = goal.atom_now(target)
        assert isinstance(target, Either)
        ((bound, atoms),) = target.alternatives
        values = {own: goal.now(far[term]) for term, own in self._far.items()}
        goal.say(*(f"exists {goal.printer.term(values[own])}." for own in bound))
        goal.exact(_required(self._search.deriver(goal).proof(under(conjunction(atoms), values))))


def _align(replay: Replay, formula: App) -> None:
    """Makes a hypothesis into the formula, where they differ only in numbers that are equal."""
    goal, wanted = replay.goal, replay.fact(formula)
    for _, known in reversed(list(goal.facts())):
        if known.predicate is wanted.predicate:
            pairs = [
                pair for args in zip(known.args, wanted.args, strict=True) for pair in differences(*args)
            ]
            if all(type_of(a) is type_of(b) is NAT and goal.entails(Compare(a, "=", b)) for a, b in pairs):
                for left, right in pairs:
                    if goal.now(left) is not goal.now(right):
                        goal.equate(goal.now(left), goal.now(right))
                return


def _required(found: _Found | None) -> _Found:
    if found is None:
        raise Unsupported("the loop in its derivation was not followed")
    return found
