"""Finds lemmas that a label or target is always a subterm of the source, or of a closed term in the rules.

Example. With `a.x --a--> x` and `a.P --l--> y / P --l--> y`, sizes go up as well as down. Yet every target is
a subterm of the source or of `a.P`, and so it is after any number of steps.

Why it is sound. There are finitely many such terms for each source. Being one is transitive: if a premise's
source is one, so are all subterms of the parts that the lemmas speak of. A clause keeps a lemma if that part
of its head is closed, or is among the terms found so.
"""

from collections.abc import Iterator, Sequence

from tss.core.budget import Budget
from tss.core.formulas import LABEL, SOURCE, TARGET, is_transition
from tss.core.traversal import subterms
from tss.evidence.lemmas import Subterm
from tss.prove.induction import Assumed, LemmaFinder
from tss.solver.clauses import Clause


class Subterms(LemmaFinder[Subterm]):
    def guesses(self, clauses: Sequence[Clause]) -> list[Subterm]:
        return [Subterm(LABEL), Subterm(TARGET)] if is_transition(clauses[0].head) else []

    def kept(self, clause: Clause, assumed: Assumed[Subterm], budget: Budget) -> Iterator[Subterm]:
        inside = set(subterms(clause.head.args[SOURCE]))
        waiting = [literal.formula for literal in clause.body if assumed[literal.formula.symbol]]
        while ready := [f for f in waiting if f.args[SOURCE].closed or f.args[SOURCE] in inside]:
            waiting = [formula for formula in waiting if formula not in ready]
            for formula in ready:
                for lemma in assumed[formula.symbol]:
                    inside.update(subterms(formula.args[lemma.part]))
        for lemma in assumed[clause.head.symbol]:
            part = clause.head.args[lemma.part]
            if part.closed or part in inside:
                yield lemma
