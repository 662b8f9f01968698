"""Finds clauses that can take part in no proof.

Example. If the only rule for `c` is `c --> x / c --> f(x)`, its premise waits for its own conclusion.

Why it is sound. The live clauses are a least fixed point: a clause is live once each of its premises unifies
with the head of a live clause. By induction on proofs, every clause that some proof uses is live.
"""

from collections.abc import Iterable
from typing import NamedTuple

from tss.core.budget import OutOfSteps
from tss.core.cancellation import checkpoint
from tss.core.conditions import Condition, standardised, without_denials
from tss.core.rules import Rule, per_rule
from tss.core.terms import App
from tss.evidence.junk import UnprovablePremise
from tss.solver.clauses import Clause
from tss.solver.index import Index
from tss.solver.solve import solve


class _Need(NamedTuple):
    """A premise with its clause's side conditions. Its variables are numbered, so equal needs are one."""

    formula: App
    conditions: tuple[Condition, ...]


def unprovable_premises(clauses: Iterable[Clause]) -> dict[Clause, UnprovablePremise]:
    """Gives the clauses that are not live, each with a premise that no live clause can prove."""
    unmet = {clause: dict(_needs(clause.rule, clause)) for clause in clauses}
    waiting: dict[_Need, list[Clause]] = {}
    for clause, needs in unmet.items():
        for need in needs:
            waiting.setdefault(need, []).append(clause)
    index = Index((need.formula, need) for need in waiting)
    indexed = len(waiting)
    live = [clause for clause, needs in unmet.items() if not needs]
    for clause in live:
        checkpoint()
        # Once most needs are met, an index of the rest is quicker.
        if len(waiting) * 2 < indexed:
            index, indexed = Index((need.formula, need) for need in waiting), len(waiting)
        for need in index.candidates(clause.head):
            if need in waiting and _may_prove(clause, need):
                for user in waiting.pop(need):
                    del unmet[user][need]
                    if not unmet[user]:
                        live.append(user)
    return {clause: UnprovablePremise(next(iter(needs.values()))) for clause, needs in unmet.items() if needs}


@per_rule
def _needs(rule: Rule, clause: Clause) -> tuple[tuple[_Need, int], ...]:
    """Gives the need of each premise, with its place."""
    conditions = without_denials(clause.conditions)
    return tuple([(_Need(*standardised(p.formula, conditions)), p.place) for p in clause.body])


def _may_prove(clause: Clause, need: _Need) -> bool:
    try:
        return bool(solve([(need.formula, clause.head)], need.conditions + clause.conditions))
    except OutOfSteps:
        return True
