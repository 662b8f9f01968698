"""Replays a loop whose steps grow from trip to trip, as where each trip doubles a number.

On each trip all the numbers have moved along one line, by some offset. The invariant after k trips says that
the loop's head is derivable at an offset of at least k.
"""

from tss.coq.proofs import goal as goals
from tss.coq.proofs.arithmetic import plus, times
from tss.coq.proofs.counting import by_counting, followed, give
from tss.coq.proofs.open_loops import Repeated
from tss.coq.proofs.replay import Replay
from tss.coq.statement.logic import Atom, Compare, bound_variable, conjunction, under
from tss.core.sorts import NAT
from tss.core.terms import Term, Var, numeral
from tss.evidence.proofs import LEFT_OUT, Proof


def replay_scaled(outer: Replay, node: Repeated) -> None:
    search, growth = outer.search, node.pump.growth
    in_hole, in_head = followed(growth.scaled)
    own = {
        v: bound_variable(v.name, search.bench.theory.vocabulary.number)
        for v in growth.step
        if v in node.values
    }
    loop = node.pump.loop.substitute({**node.values, **own})
    trips, offset, reached = bound_variable("trips", NAT), bound_variable("offset", NAT), own[in_head]

    def moved(number: Var, by: Term) -> Term:
        return plus(outer.term(node.values[number]), times(growth.step[number], by))

    atoms: list[Atom] = [
        Compare(trips, "<=", offset),
        Compare(reached, "=", moved(in_head, offset), is_signed=True),
        outer.within(outer.goal, {reached: reached}).fact(loop.head),
    ]
    invariant = conjunction(atoms, [offset, reached])

    def go_round(goal: goals.Goal, count: Var, distance: Term) -> None:
        by = followed(goal.number(distance, NAT, like="offset"))
        values = {w: followed(goal.number(moved(v, by), w.sort, like=v.name)) for v, w in own.items()}
        search.identify(goal)
        trip, hole = outer.within(goal, values), Proof(LEFT_OUT, loop.hole, {}, ())
        trip.done.add(hole)
        trip.prove(loop.proof({}, hole))
        give(search, goal, under(invariant, {trips: count}), [by, values[reached]])

    def number_reached(goal: goals.Goal, proof: str, count: Var) -> Term:
        return goal.unpack(goal.have(goal.atom_now(under(invariant, {trips: count})), goals.Proof(proof)))[
            reached
        ]

    outer.prove(node.premises[0])
    name, first, later = by_counting(outer.goal, trips, outer.goal.atom_now(invariant))
    go_round(first.goal, first.trips, numeral(0))
    before = number_reached(later.goal, later.hypothesis, later.before)
    go_round(later.goal, later.trips, plus(before, times(-1, outer.term(node.values[in_hole]))))
    count = followed(outer.goal.number(outer.term(node.repeats), NAT, like="trips"))
    outer.values[node.far_ends[in_head]] = number_reached(outer.goal, f"({name} {count.name})", count)
