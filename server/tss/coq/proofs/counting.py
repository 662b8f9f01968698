"""Sets up an induction on a number of trips."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from tss.coq.proofs.arithmetic import plus
from tss.coq.proofs.goal import Goal, Proof
from tss.coq.proofs.norms import WEIGHT
from tss.coq.proofs.search import Search
from tss.coq.statement.logic import (
    Atom,
    Compare,
    Either,
    Forall,
    Unsupported,
    bound_variable,
    conjunction,
    under,
)
from tss.core.sorts import NAT, Sort
from tss.core.terms import Term, Var, numeral

_Found = TypeVar("_Found")


class First(NamedTuple):
    goal: Goal
    trips: Var


class Later(NamedTuple):
    goal: Goal
    trips: Var
    before: Var
    hypothesis: str
    """This is the claim for one trip fewer. The goal's model does not have it."""


def by_counting(goal: Goal, trips: Var, claim: Atom) -> tuple[str, First, Later]:
    """Adds the claim, for all numbers, to the goal. It gives its name, and the two cases that are left."""
    proof, zero, more = goal.branch(), goal.branch(), goal.branch()
    printer = goal.printer.binding([trips], beside=goal.variables())
    proof.say(f"apply (count_up (fun {printer.name(trips)} => {printer.atom(claim)})).", zero, more)
    first = First(zero, zero.variable("trips", NAT))
    zero.say(f"intros {first.trips.name} {zero.assume(Compare(first.trips, '=', numeral(0)))}.")
    later = Later(more, more.variable("trips", NAT), more.variable("trips", NAT), more.name())
    successor = more.assume(Compare(later.trips, "=", plus(later.before, numeral(1))))
    more.say(f"intros {later.before.name} {later.trips.name} {successor} {later.hypothesis}.")
    name = goal.have_by(Forall((trips,), (), claim), proof)
    goal.spent.add(name)
    return name, first, later


def give(search: Search, goal: Goal, target: Atom, witnesses: Sequence[Term]) -> None:
    """Closes a goal which says that some terms exist."""
    target = goal.atom_now(target)
    assert isinstance(target, Either)
    ((bound, atoms),) = target.alternatives
    values = dict(zip(bound, map(goal.now, witnesses), strict=True))
    goal.say(*(f"exists {goal.printer.value(term, v.sort)}." for v, term in values.items()))
    goal.exact(followed(search.deriver(goal).proof(under(conjunction(atoms), values))))


def heavy_member(
    search: Search, goal: Goal, sort: Sort, start: Term, longer: Callable[[Goal, Term], Term], repeats: Term
) -> Term:
    """Names a member of the sort that is as heavy as `start` becomes when it is made longer that often."""
    trips, member = bound_variable("trips", NAT), bound_variable("member")
    is_heavy = Compare(plus(trips, WEIGHT(start)), "<=", WEIGHT(member))
    claim = conjunction([*search.bench.theory.membership(member, sort), is_heavy], [member])
    name, first, later = by_counting(goal, trips, claim)
    give(search, first.goal, under(claim, {trips: first.trips}), [start])
    known = later.goal.have(under(claim, {trips: later.before}), Proof(later.hypothesis))
    shorter = later.goal.unpack(known)[member]
    give(search, later.goal, under(claim, {trips: later.trips}), [longer(later.goal, shorter)])
    count = followed(goal.number(repeats, NAT, like="trips"))
    return goal.unpack(goal.have(under(claim, {trips: count}), Proof(f"({name} {count.name})")))[member]


def followed(found: _Found | None) -> _Found:
    if found is None:
        raise Unsupported("the loop in its derivation was not followed")
    return found
