"""Proves claims that some variables of a formula leave another finitely many values.

Every claim in a proof has a plan for each clause that can conclude it, and the calls in those plans have no
infinite chain, but for idle loops.

Example. The claim is that in `x --> y`, each `x` has finitely many `y`. The rule `x --> y / f(x) --> g(y)` is
one case. Its premise fixes `y` by the same claim, and that call descends from `f(x)` to `x`.

Why it is sound. Call a claim, with values for its known variables, *bad* if the wanted variable has
infinitely many values. It has finitely many cases, so one is bad. Along that case's plan, the first step to
give infinitely many values is a call that is bad for some values, in a provable instance of the clause. So
from a bad call there is an infinite chain of calls.

A call is *idle* if it hands its wanted value on unchanged. Take all the calls that a bad one reaches through
idle calls. If none of them makes a bad call that is not idle, each makes finitely many idle ones. Were they
finitely many in all, induction on proofs would put every value inside one of finitely many terms. So they are
infinitely many, and König's lemma gives a chain that never repeats a state. Hence the chain can be chosen
either to take infinitely many calls that are not idle, or never to repeat; termination excludes both.

Unfolding replaces a case by its resolvents on one premise, which have the same provable instances.
"""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

from tss.core.budget import Budget, OutOfSteps
from tss.core.substitution import apply
from tss.core.symbols import Placeholder
from tss.core.terms import App, variables_of
from tss.evidence.dependencies import (
    ByClaim,
    ByLemma,
    CaseSplit,
    Claim,
    Obstacle,
    Plan,
    ProvedClaim,
    Recursion,
)
from tss.prove.abstraction import known_columns
from tss.prove.cases import OpenCase, OpenSplit, PlannedCall, cases_for
from tss.prove.plans import Planner, Risk, Stuck
from tss.prove.refining import Reading
from tss.solver.sizes import Change, Norm, change_in, facts_by_norm
from tss.solver.termination.calls import Call, Node
from tss.solver.termination.measures import Termination
from tss.solver.termination.search import terminate

_MOST_UNFOLDINGS = 2
_STEPS_PER_LOOP = 250
_MOST_CALLS_COMPARED = 50


class _Task(NamedTuple):
    claim: Claim
    case: OpenCase


class _CallSite(NamedTuple):
    task: _Task
    planned: PlannedCall
    """The call is made by the task's case, or by one of its resolvents."""


class Prover:
    """What it has proved or found blocked is part of its search: later claims build on that."""

    def __init__(self, reading: Reading, planner: Planner, steps: int) -> None:
        """Each claim that is asked for may take that many steps."""
        self._reading, self._planner, self._steps = reading, planner, steps
        self._thorough = planner.precision.thorough
        self._proved: dict[Claim, ProvedClaim] = {}
        self._blocked: dict[Claim, Obstacle] = {}
        self._abandoned: set[Claim] = set()
        self._nodes: dict[Claim, Node] = {}

    def prove(self, claim: Claim) -> ProvedClaim | None:
        if not self.has_tried(claim):
            try:
                self._search(claim, Budget(self._steps))
            except OutOfSteps:
                self._abandoned.add(claim)
        return self._proved.get(claim)

    def has_tried(self, claim: Claim) -> bool:
        return claim in self._proved or claim in self._blocked or claim in self._abandoned

    def trail(self, claim: Claim) -> tuple[Obstacle, ...]:
        """Follows a claim that was not proved down to the step that failed. It is empty if steps ran out."""
        trail: dict[Claim, Obstacle] = {}
        while claim in self._blocked and claim not in trail:
            obstacle = trail[claim] = self._blocked[claim]
            if obstacle.call is None or obstacle.loop:
                break
            claim = obstacle.call.claim
        return tuple(trail.values())

    def _search(self, root: Claim, budget: Budget) -> None:
        """Assumes each new claim, and plans its callers again if it is blocked or lies on a bad loop."""
        splits: dict[Claim, OpenSplit] = {}
        callers: dict[Claim, dict[_Task, None]] = {}
        waiting: deque[_Task] = deque()

        def assume(claim: Claim) -> None:
            if claim not in splits and claim not in self._proved and not self._prove_by_lemma(claim):
                splits[claim] = cases_for(claim, self._node(claim).pattern, self._reading.program, budget)
                waiting.extend(_Task(claim, case) for case in splits[claim].cases)

        assume(root)
        while root not in self._proved:
            while waiting and root not in self._blocked:
                task = waiting.popleft()
                if task.claim in self._blocked:
                    continue
                if obstacle := self._plan(task.case, budget):
                    self._blocked[task.claim] = obstacle
                    waiting.extendleft(callers.pop(task.claim, ()))
                    continue
                for planned in task.case.calls():
                    callers.setdefault(planned.call.claim, {})[task] = None
                    assume(planned.call.claim)
            if root in self._blocked:
                return
            claims, sites = self._reachable(root, splits)
            budget.spend(len(sites))
            found = terminate(sites, use_weights=self._thorough)
            if isinstance(found, Termination):
                self._conclude({claim: splits[claim].frozen() for claim in claims}, found, sites)
                return
            for loop in found.loops:
                budget.spend(_STEPS_PER_LOOP)
                waiting.append(self._ban(loop, sites))

    def _prove_by_lemma(self, claim: Claim) -> bool:
        for step in self._planner.by_lemmas(claim.formula, claim.known):
            if claim.wanted in step.gives and isinstance(step.means, ByLemma):
                self._record(claim, step.means)
                return True
        return False

    def _conclude(
        self, cases: dict[Claim, CaseSplit], termination: Termination, sites: dict[Call, _CallSite]
    ) -> None:
        called = (call.claim for split in cases.values() for call in split.calls())
        premises = (p for site in sites.values() for p in site.planned.case.clause.body if self._thorough)
        symbols = dict.fromkeys(premise.formula.symbol for premise in premises)
        recursion = Recursion(
            cases,
            nodes={claim: self._node(claim) for claim in cases},
            termination=termination,
            size_bounds=tuple(map(self._planner.finders.size_bounds.induction, symbols)),
            earlier={claim: self._proved[claim] for claim in called if claim not in cases},
        )
        for claim in cases:
            self._record(claim, recursion)

    def _record(self, claim: Claim, argument: ByLemma | Recursion) -> None:
        self._proved[claim] = ProvedClaim(
            claim, argument, self._reading.dropped, self._planner.precision.name, self._reading.refinements
        )

    def _node(self, claim: Claim) -> Node:
        if claim not in self._nodes:
            self._nodes[claim] = Node(App(Placeholder(f"claim{len(self._nodes)}"), known_columns(claim)))
        return self._nodes[claim]

    def _plan(self, case: OpenCase, budget: Budget) -> Obstacle | None:
        """Gives the case a plan or else an unfolding, or says what stands in the way."""
        budget.spend(1 + len(case.clause.body))
        found = self._plan_for(case)
        case.plan = case.unfolded = None
        if isinstance(found, Plan):
            case.plan = found
            return None
        if self._thorough and case.unfoldings < _MOST_UNFOLDINGS:
            for premise in case.clause.body:
                split = case.resolvents(premise, self._reading.program, budget)
                if split is not None and not any(self._plan(resolvent, budget) for resolvent in split.cases):
                    case.unfolded = premise
                    return None
        call = found.refused
        loop = case.banned.get((call.premise.formula, call.claim), ()) if call else ()
        return Obstacle(case.clause, found.variable, call, loop)

    def _plan_for(self, case: OpenCase, without: ByClaim | None = None) -> Plan | Stuck:
        def risk(call: ByClaim) -> Risk | None:
            claim = call.claim
            if claim in self._blocked or (call.premise.formula, claim) in case.banned or call == without:
                return None
            if claim in self._proved:
                return Risk.PROVED
            known = [term for name, term in call.values.items() if name in claim.known]
            is_on_known_parts = known and set(variables_of(known)) <= set(case.state.variables)
            return Risk.ON_KNOWN_PARTS if is_on_known_parts else Risk.ANY

        return self._planner.plan(case.clause, case.state.variables, case.wanted, risk)

    def _reachable(
        self, root: Claim, splits: dict[Claim, OpenSplit]
    ) -> tuple[list[Claim], dict[Call, _CallSite]]:
        """Gives the claims not yet proved that the root's plans lead to, and the calls between them."""
        claims, seen = [root], {root}
        sites: dict[Call, _CallSite] = {}
        for claim in claims:
            for case in splits[claim].cases:
                for planned in case.calls():
                    callee = planned.call.claim
                    if callee in self._proved:
                        continue
                    sites[self._call(claim, planned)] = _CallSite(_Task(claim, case), planned)
                    if callee not in seen:
                        seen.add(callee)
                        claims.append(callee)
        return claims, sites

    def _call(self, caller: Claim, planned: PlannedCall) -> Call:
        case, step, call = planned
        clause, callee = case.clause, self._node(call.claim)
        size_bounds = self._planner.finders.size_bounds
        facts = facts_by_norm(clause.conditions, size_bounds.norms if self._thorough else Norm)
        if self._thorough:
            premises = [literal.formula for literal in clause.body]
            for norm in facts:
                facts[norm] += size_bounds.facts(premises, norm)
        return Call(
            self._node(caller),
            callee,
            before=case.state,
            after=apply(callee.pattern, call.values),
            facts=facts,
            rule=clause.rule,
            place=call.premise.place,
            idle=step.gives == (case.wanted,),
        )

    def _ban(self, loop: list[Call], sites: dict[Call, _CallSite]) -> _Task:
        """Refuses one call of the loop: if possible one that its case can do without, and that may grow."""

        def usefulness(call: Call) -> tuple[bool, Change]:
            certain = change_in(Norm.SYMBOLS, call.before, call.after, call.facts[Norm.SYMBOLS])
            planned = sites[call].planned
            return isinstance(self._plan_for(planned.case, without=planned.call), Stuck), certain

        task, (case, _, banned) = sites[min(loop[:_MOST_CALLS_COMPARED], key=usefulness)]
        rules = dict.fromkeys(call.rule for call in loop if call.rule)
        case.banned[banned.premise.formula, banned.claim] = tuple(rules)
        return task
