"""Finds clauses that can take part in no proof.

The live clauses are a least fixed point: a clause is live once each of its premises unifies with the head
of a live clause. By induction on proofs, every clause that some proof uses is live.
"""

from collections.abc import Iterable

from tss.core.budget import OutOfSteps
from tss.core.cancellation import checkpoint
from tss.core.conditions import Condition, Denial, substitute_all
from tss.core.rules import Rule, per_rule
from tss.core.substitution import apply, numbering
from tss.core.terms import App, variables_of
from tss.solver.clauses import Clause
from tss.solver.index import Index
from tss.solver.solve import solve

_Need = tuple[App, tuple[Condition, ...]]


def dead_premises(clauses: Iterable[Clause]) -> dict[Clause, int]:
    """The clauses that are not live, each with the place of a premise that no live clause can prove."""
    needs = {clause: dict(_needs(clause.rule, clause)) for clause in clauses}
    waiting: dict[_Need, list[Clause]] = {}
    for clause, unmet in needs.items():
        for need in unmet:
            waiting.setdefault(need, []).append(clause)
    index = Index((need[0], need) for need in waiting)
    indexed = len(waiting)
    live = [clause for clause, unmet in needs.items() if not unmet]
    for clause in live:
        checkpoint()
        if len(waiting) * 2 < indexed:
            index, indexed = Index((need[0], need) for need in waiting), len(waiting)
        for need in index.candidates(clause.head):
            if need in waiting and _may_prove(clause, need):
                for user in waiting.pop(need):
                    del needs[user][need]
                    if not needs[user]:
                        live.append(user)
    return {clause: next(iter(unmet.values())) for clause, unmet in needs.items() if unmet}


@per_rule
def _needs(rule: Rule, clause: Clause) -> tuple[tuple[_Need, int], ...]:
    return tuple([(_need(literal.formula, clause), literal.place) for literal in clause.body])


def _need(formula: App, clause: Clause) -> _Need:
    conditions = [c for c in clause.conditions if not isinstance(c, Denial)]
    names = numbering(variables_of((formula, *conditions)))
    return apply(formula, names), substitute_all(conditions, names)


def _may_prove(clause: Clause, need: _Need) -> bool:
    try:
        return bool(solve([(need[0], clause.head)], need[1] + clause.conditions))
    except OutOfSteps:
        return True
