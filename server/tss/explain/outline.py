"""Arranges the claims of a proof as a person would: each once, those that go alike together, lemmas first.

Nothing is searched for, and each change leaves a proof:

- A claim is dropped for a more general one that does not rest on it, which adds no loop.
- Claims are stated as one, or dropped for one that does rest on them, only if counting symbols shows that one
  part shrinks in all the recursive calls. Otherwise they stay apart, under the measure that the prover found.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from graphlib import TopologicalSorter
from typing import NamedTuple

from tss.core.cancellation import checkpoint
from tss.core.conditions import substitute_all
from tss.core.formulas import is_transition
from tss.core.substitution import apply, numbering
from tss.core.terms import App, Term, Var, tuple_of, variables_of
from tss.core.traversal import Path, argument_at
from tss.evidence.dependencies import (
    ByClaim,
    Case,
    Claim,
    Plan,
    ProvedClaim,
    Recursion,
    Step,
    with_all_called,
)
from tss.solver.clauses import Clause, Literal
from tss.solver.graphs import components
from tss.solver.sizes import Change, Norm, change_in
from tss.solver.unify import match

_MOST_CLAIMS_COMPARED = 400


@dataclass(frozen=True, eq=False)
class Statement:
    """Claims that are stated as one. They differ in what they want, or else in one known argument."""

    members: tuple[ProvedClaim, ...]
    varying: int | None = None
    """The number of that argument."""

    @property
    def cases(self) -> list[Case]:
        found = [case for member in self.members for case in cases_of(member)]
        return found if self.varying is None else [_as_written(case) or case for case in found]


class Part(NamedTuple):
    """Statements that are proved in one induction, or a single one that needs none."""

    statements: tuple[Statement, ...]
    is_recursive: bool
    shrinking: Path | None
    """This part of the formula has fewer symbols in each recursive call. With None, the evidence says why."""

    @property
    def lacks_plain_measure(self) -> bool:
        return self.is_recursive and self.shrinking is None


def cases_of(proved: ProvedClaim) -> tuple[Case, ...]:
    return proved.argument.cases[proved.claim].cases if isinstance(proved.argument, Recursion) else ()


def calls_in(cases: Iterable[Case]) -> Iterator[tuple[Case, ByClaim]]:
    """Gives each call with the case that makes it, which may be a resolvent."""
    for case in cases:
        if isinstance(case.argument, Plan):
            yield from ((case, s.means) for s in case.argument.steps if isinstance(s.means, ByClaim))
        else:
            yield from calls_in(case.argument.resolvents.cases)


def implies(general: Claim, special: Claim) -> bool:
    values = match(general.formula, special.formula)
    return (
        values is not None
        and special.known.issuperset(variables_of(values[v] for v in general.known))
        and special.wanted in values[general.wanted].variables
        and set(substitute_all(general.conditions, values)) <= set(special.conditions)
    )


class Outline:
    """The claims of one search that some roots need, but for those that are already established."""

    def __init__(self, roots: Sequence[ProvedClaim], is_established: Callable[[Claim], bool]) -> None:
        self._proved = {p.claim: p for p in with_all_called(roots) if not is_established(p.claim)}
        self._replaced: dict[Claim, Claim] = {}
        self._callees = {
            claim: list(dict.fromkeys(call.claim for _, call in calls_in(cases_of(proved))))
            for claim, proved in self._proved.items()
        }
        self.parts = self._arranged(roots, may_add_loops=True)
        if any(part.lacks_plain_measure for part in self.parts):
            self.parts = self._arranged(roots, may_add_loops=False)

    def _arranged(self, roots: Sequence[ProvedClaim], *, may_add_loops: bool) -> list[Part]:
        self._replaced.clear()
        if len(self._proved) <= _MOST_CLAIMS_COMPARED:
            self._prefer_general_claims(may_add_loops=may_add_loops)
        needed = [self._proved[claim] for claim in self._reached(root.claim for root in roots)]
        return self._in_parts(_merged(needed))

    def standing_for(self, claim: Claim) -> Claim:
        """Gives the claim that is cited in place of this one."""
        while claim in self._replaced:
            claim = self._replaced[claim]
        return claim

    def _reached(self, roots: Iterable[Claim]) -> dict[Claim, None]:
        found: dict[Claim, None] = {}
        waiting = list(roots)
        for claim in map(self.standing_for, waiting):
            if claim in self._proved and claim not in found:
                found[claim] = None
                waiting += self._callees[claim]
        return found

    def _prefer_general_claims(self, *, may_add_loops: bool) -> None:
        for special in reversed(self._proved):
            checkpoint()
            for general in self._proved:
                is_candidate = (
                    general != special and general not in self._replaced and implies(general, special)
                )
                if is_candidate and (may_add_loops or special not in self._reached([general])):
                    self._replaced[special] = general
                    break

    def _in_parts(self, statements: list[Statement]) -> list[Part]:
        """Takes merged statements apart again wherever no plain measure covers them."""
        while True:
            parts = [self._part(group) for group in self._groups(statements)]
            unmeasured = (p for p in parts if p.lacks_plain_measure)
            undone = [s for part in unmeasured for s in part.statements if len(s.members) > 1]
            if not undone:
                return parts
            statements = [s for s in statements if s not in undone]
            statements += [Statement((member,)) for s in undone for member in s.members]

    def _groups(self, statements: Sequence[Statement]) -> list[list[Statement]]:
        """Gives the statements that call each other, each group after those that it calls."""
        home = {member.claim: s for s in statements for member in s.members}
        called = ((s, self.standing_for(callee)) for own, s in home.items() for callee in self._callees[own])
        edges = [(s, s) for s in statements] + [(s, home[claim]) for s, claim in called if claim in home]
        component = components(edges)
        groups: dict[int, list[Statement]] = {}
        for statement in statements:
            groups.setdefault(component[statement], []).append(statement)
        order: TopologicalSorter[int] = TopologicalSorter()
        for caller, callee in edges:
            order.add(component[caller], *{component[callee]} - {component[caller]})
        return [groups[number] for number in order.static_order()]

    def _part(self, statements: Sequence[Statement]) -> Part:
        members = {member.claim: member for s in statements for member in s.members}
        calls = [
            (case.clause.head, call.premise.formula)
            for member in members.values()
            for case, call in calls_in(cases_of(member))
            if self.standing_for(call.claim) in members
        ]
        paths = (path for path in _known_paths(list(members)) if all(_shrinks(path, *c) for c in calls))
        return Part(tuple(statements), bool(calls), next(paths, None) if calls else None)


def _known_paths(claims: Sequence[Claim]) -> Iterator[Path]:
    """Gives the arguments, and then their parts, that all the claims know and that have one name in all."""
    first = claims[0].formula
    shapes = {(len(c.formula.args), is_transition(c.formula) or c.formula.symbol) for c in claims}
    if len(shapes) > 1:
        return
    inner = [(n, k) for n, arg in enumerate(first.args) if isinstance(arg, App) for k in range(len(arg.args))]
    for path in (*((n,) for n in range(len(first.args))), *inner):
        parts = ((claim, argument_at(claim.formula, path)) for claim in claims)
        if all(part is not None and claim.known.issuperset(part.variables) for claim, part in parts):
            yield path


def _shrinks(path: Path, conclusion: App, premise: App) -> bool:
    before, after = argument_at(conclusion, path), argument_at(premise, path)
    if before is None or after is None:
        return False
    return change_in(Norm.SYMBOLS, before, after, facts=()) is Change.SMALLER


def _merged(claims: Sequence[ProvedClaim]) -> list[Statement]:
    by_subject: dict[Hashable, list[ProvedClaim]] = {}
    for proved in claims:
        is_planned = isinstance(proved.argument, Recursion) and all(
            isinstance(case.argument, Plan) for case in cases_of(proved)
        )
        subject = proved.claim._replace(wanted=Var("_any")) if is_planned else proved
        by_subject.setdefault(subject, []).append(proved)
    statements = [Statement(tuple(members)) for members in by_subject.values() if len(members) > 1]
    single = [members[0] for members in by_subject.values() if len(members) == 1]
    for place in range(max((len(proved.claim.formula.args) for proved in single), default=0)):
        alike: dict[Hashable, list[ProvedClaim]] = {}
        for proved in single:
            alike.setdefault(_likeness(proved, place), []).append(proved)
        statements += [Statement(tuple(members), place) for members in alike.values() if len(members) > 1]
        single = [members[0] for members in alike.values() if len(members) == 1]
    statements += [Statement((proved,)) for proved in single]
    position = {proved: n for n, proved in enumerate(claims)}
    return sorted(statements, key=lambda statement: position[statement.members[0]])


def opened(claim: Claim, place: int, hole: Var) -> Claim:
    """Puts a known variable for one argument."""
    args = claim.formula.args
    formula = claim.formula.with_children((*args[:place], hole, *args[place + 1 :]))
    return claim._replace(formula=formula, known=claim.known.intersection(formula.variables) | {hole})


def _likeness(proved: ProvedClaim, place: int) -> Hashable:
    """Claims have the same one if they differ only in that argument, and use each rule's premises alike."""
    claim = proved.claim
    if place >= len(claim.formula.args) or claim.conditions or not cases_of(proved):
        return proved
    inside, rest = claim.formula.args[place].variables, opened(claim, place, Var("_hole"))
    if not claim.known.issuperset(inside) or not set(inside).isdisjoint(rest.formula.variables):
        return proved
    plans = []
    for written in map(_as_written, cases_of(proved)):
        if written is None or not isinstance(written.argument, Plan):
            return proved
        plans.append((written.clause.rule, tuple([step.gives for step in written.argument.steps])))
    names = numbering(rest.formula.variables)
    known = frozenset(names[v] for v in rest.known)
    return apply(rest.formula, names), known, names[claim.wanted], frozenset(plans)


def _as_written(case: Case) -> Case | None:
    """Gives the case in its rule's own variables, if it does nothing but call claims on plain premises."""
    clause, rule = case.clause, case.clause.rule
    if not isinstance(case.argument, Plan) or rule.conditions or any(p.bound for p in rule.premises):
        return None
    values = written_values(clause)
    if values is None:
        return None

    def own(variables: Iterable[Var]) -> tuple[Var, ...]:
        among = set(variables)
        return tuple([v for v, term in values.items() if not among.isdisjoint(term.variables)])

    body = {each: Literal(rule.premises[each.place].formula, each.place) for each in clause.body}
    steps = []
    for gives, needs, means in case.argument.steps:
        if not isinstance(means, ByClaim) or {values[v] for v in own(gives)} != set(gives):
            return None
        call = means._replace(premise=body[means.premise])
        steps.append(Step(own(gives), own(needs), call))
    return replace(
        case,
        clause=Clause(rule, rule.conclusion, tuple(body.values()), conditions=()),
        state=tuple_of(own(case.state.variables)),
        wanted=tuple_of(own(case.wanted.variables)),
        argument=Plan(tuple(steps)),
    )


def written_values(clause: Clause) -> Mapping[Var, Term] | None:
    """Gives what the variables of the clause's rule have become in it, if it is an instance of that rule."""
    rule = clause.rule
    written = tuple_of([rule.conclusion, *(rule.premises[literal.place].formula for literal in clause.body)])
    values = match(written, tuple_of([clause.head, *(literal.formula for literal in clause.body)]))
    return None if values is None else {v: values[v] for v in written.variables if v in values}
