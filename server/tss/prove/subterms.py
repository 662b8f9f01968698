"""Shows that a label or target is always a subterm of the source, or of a closed term in the rules.

There are finitely many of those, and being one is transitive, so this covers sequences of steps through
process constants, where sizes go up as well as down.
"""

from collections.abc import Mapping
from typing import NamedTuple

from tss.core.budget import Budget
from tss.core.formulas import LABEL, SOURCE, TARGET, is_transition
from tss.core.symbols import Symbol
from tss.core.terms import App
from tss.core.traversal import subterms
from tss.prove.induction import Flow, Induction
from tss.solver.clauses import Clause


class Subterm(NamedTuple):
    part: int

    def flow(self, formula: App) -> Flow:
        return formula.args[self.part].variables, formula.args[SOURCE].variables


class Derivatives(Induction[Subterm]):
    def candidates(self, clauses: list[Clause]) -> list[Subterm]:
        return [Subterm(LABEL), Subterm(TARGET)] if is_transition(clauses[0].head) else []

    def kept(self, clause: Clause, assumed: Mapping[Symbol, list[Subterm]], budget: Budget) -> list[Subterm]:
        inside = set(subterms(clause.head.args[SOURCE]))
        waiting = [literal.formula for literal in clause.body if assumed[literal.formula.symbol]]
        while ready := [f for f in waiting if f.args[SOURCE].closed or f.args[SOURCE] in inside]:
            waiting = [formula for formula in waiting if formula not in ready]
            inside.update(
                t for f in ready for claim in assumed[f.symbol] for t in subterms(f.args[claim.part])
            )
        parts = ((claim, clause.head.args[claim.part]) for claim in assumed[clause.head.symbol])
        return [claim for claim, term in parts if term.closed or term in inside]
