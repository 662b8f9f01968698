"""Shows that labels are made of material from the source, however much the terms grow on the way.

A *slot* is an argument position where some rule's source holds a variable of its label, like the left of
`l.x`. The *material* of a term is the set of its subterms that are set members or stand in a slot. Two claims
are proved together by induction on proofs, keeping the largest set of them that every clause preserves:

- a part has no material but that of the index, the source and the rules;
- a part is one of the rules' patterns for it, filled with such material.

Material is finite, so the first determines the part's parameters, and the second the whole part.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from tss.logic.budget import checkpoint
from tss.logic.clauses import Clause
from tss.logic.determined import finitely_sorted
from tss.logic.program import Program
from tss.logic.rules import LABEL, SOURCE, TARGET, is_transition
from tss.logic.terms import App, Pow, Term, Var, subterms

_Slot = tuple[str, int]


class Material(NamedTuple):
    part: int
    whole: bool
    """The second claim, and not the first."""

    def determines(self, formula: App) -> tuple[Var, ...]:
        term = formula.args[self.part]
        return term.variables if self.whole else tuple(v for v in _placed_variables(term) if v.sort)


_CLAIMS = (Material(LABEL, False), Material(TARGET, False), Material(LABEL, True), Material(TARGET, True))


class Provenance:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._claims: dict[str, list[Material]] = {}

    def materials(self, symbol: str) -> list[Material]:
        if symbol not in self._claims:
            self._settle([s for s in self._program.reachable(symbol) if s not in self._claims])
        return self._claims[symbol]

    def _settle(self, symbols: list[str]) -> None:
        clauses = {symbol: self._program.clauses_for.get(symbol, []) for symbol in symbols}
        claims = self._claims | {
            s: list(_CLAIMS) if c and is_transition(c[0].head) else [] for s, c in clauses.items()
        }
        changed = True
        while changed:
            changed = False
            for symbol in reversed(symbols):
                for clause in clauses[symbol] if claims[symbol] else ():
                    checkpoint()
                    kept = self._preserved(clause, claims)
                    changed |= kept != claims[symbol]
                    claims[symbol] = kept
        self._claims = claims

    def _preserved(self, clause: Clause, claims: dict[str, list[Material]]) -> list[Material]:
        head = clause.head
        clean: set[Term] = set(finitely_sorted(clause.variables))
        material: set[Term] = set(clean)
        patterned: set[Term] = set()

        def learn(term: Term) -> None:
            clean.update(_placed_variables(term))
            material.update(self._material(term))

        def is_clean(term: Term) -> bool:
            plain = not any(isinstance(t, Pow) and (t.symbol, 0) in self._slots for t in subterms(term))
            return (
                plain
                and clean.issuperset(_placed_variables(term))
                and all(t.closed or t in material for t in self._material(term))
            )

        for term in head.args[:LABEL]:
            learn(term)
        waiting = [literal.formula for literal in clause.body if claims[literal.formula.symbol]]
        while ready := [formula for formula in waiting if all(map(is_clean, formula.args[:LABEL]))]:
            waiting = [formula for formula in waiting if formula not in ready]
            for formula in ready:
                for part, whole in claims[formula.symbol]:
                    if whole:
                        patterned.add(formula.args[part])
                    else:
                        learn(formula.args[part])

        def holds(claim: Material) -> bool:
            term = head.args[claim.part]
            return (
                (term in patterned or material.issuperset(term.variables)) if claim.whole else is_clean(term)
            )

        return list(filter(holds, claims[head.symbol]))

    def _material(self, term: Term) -> Iterator[Term]:
        """Subterms that are material in every instance."""
        for part in subterms(term):
            if isinstance(part, App):
                yield from (arg for n, arg in enumerate(part.args) if (part.symbol, n) in self._slots)
            elif isinstance(part, Var) and part.sort:
                yield part

    @cached_property
    def _slots(self) -> set[_Slot]:
        heads = [clause.head for clause in self._program.clauses if is_transition(clause.head)]
        return {
            (part.symbol, n)
            for head in heads
            for part in subterms(head.args[SOURCE])
            if isinstance(part, App)
            for n, arg in enumerate(part.args)
            if isinstance(arg, Var) and not arg.sort and arg in head.args[LABEL].variables
        }


def _placed_variables(term: Term) -> list[Var]:
    """Exponents apart: the number i is not in `g^{i}(x)`."""
    return [part for part in subterms(term) if isinstance(part, Var)]
