"""Shows that labels are made of material from the source, however much the terms grow on the way.

A *slot* is an argument position where some rule's source holds a variable of its label, like the left of
`l.x`. The *material* of a term is the set of its subterms that are set members or stand in a slot. Two claims
are proved together by induction on proofs, keeping the largest set of them that every clause preserves:

- a part has no material but that of the index, the source (or also the label) and the rules;
- a part is one of the rules' patterns for it, filled with such material.

Material is finite, so the first determines the part's parameters, and the second the whole part.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from tss.core.budget import Budget
from tss.core.formulas import LABEL, SOURCE, TARGET, is_transition
from tss.core.signature import finitely_sorted
from tss.core.symbols import Symbol
from tss.core.terms import App, Pow, Term, Var, variables_of
from tss.core.traversal import subterms
from tss.prove.induction import Flow, Induction
from tss.solver.clauses import Clause

_Slot = tuple[Symbol, int]


class Material(NamedTuple):
    part: int
    whole: bool
    """The second claim, and not the first."""
    inputs: int = LABEL
    """The material comes from the arguments before this one."""

    def flow(self, formula: App) -> Flow:
        term = formula.args[self.part]
        given = term.variables if self.whole else tuple(v for v in _placed_variables(term) if v.is_parameter)
        return given, variables_of(formula.args[: self.inputs])


_CLAIMS = (
    *(Material(part, whole) for whole in (False, True) for part in (LABEL, TARGET)),
    Material(TARGET, whole=False, inputs=TARGET),
)


class Provenance(Induction[Material]):
    def candidates(self, clauses: list[Clause]) -> list[Material]:
        return list(_CLAIMS) if is_transition(clauses[0].head) else []

    def kept(
        self, clause: Clause, assumed: Mapping[Symbol, list[Material]], budget: Budget
    ) -> list[Material]:
        return [claim for claim in assumed[clause.head.symbol] if self._keeps(clause, claim, assumed)]

    def _keeps(self, clause: Clause, claim: Material, assumed: Mapping[Symbol, list[Material]]) -> bool:
        clean: set[Term] = set(finitely_sorted(clause.variables))
        material: set[Term] = set(clean)
        patterned: set[Term] = set()

        def learn(term: Term) -> None:
            clean.update(_placed_variables(term))
            material.update(self._material(term))

        def is_clean(term: Term) -> bool:
            if any(isinstance(t, Pow) and (t.symbol, 0) in self._slots for t in subterms(term)):
                return False
            is_known = all(t.closed or t in material for t in self._material(term))
            return is_known and clean.issuperset(_placed_variables(term))

        for term in clause.head.args[: claim.inputs]:
            learn(term)
        waiting = [(formula, used) for formula, *_ in clause.body for used in assumed[formula.symbol]]
        while ready := [(f, used) for f, used in waiting if all(map(is_clean, f.args[: used.inputs]))]:
            waiting = [pair for pair in waiting if pair not in ready]
            for formula, used in ready:
                if used.whole:
                    patterned.add(formula.args[used.part])
                else:
                    learn(formula.args[used.part])
        term = clause.head.args[claim.part]
        return (term in patterned or material.issuperset(term.variables)) if claim.whole else is_clean(term)

    def _material(self, term: Term) -> Iterator[Term]:
        """Subterms that are material in every instance."""
        for part in subterms(term):
            if isinstance(part, App):
                yield from (arg for n, arg in enumerate(part.args) if (part.symbol, n) in self._slots)
            elif isinstance(part, Var) and part.is_parameter:
                yield part

    @cached_property
    def _slots(self) -> set[_Slot]:
        heads = [clause.head for clause in self.program.clauses if is_transition(clause.head)]
        return {
            (part.symbol, n)
            for head in heads
            for part in subterms(head.args[SOURCE])
            if isinstance(part, App)
            for n, arg in enumerate(part.args)
            if isinstance(arg, Var) and not arg.is_parameter and arg in head.args[LABEL].variables
        }


def _placed_variables(term: Term) -> list[Var]:
    """Exponents apart: the number i is not in `g^{i}(x)`."""
    return [part for part in subterms(term) if isinstance(part, Var)]
