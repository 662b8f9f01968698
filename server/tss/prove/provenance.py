"""Finds lemmas that labels are made of material from the source, however much terms grow on the way.

A *slot* is an argument position where some rule's source holds a variable of its label, like the left of
`l.x`. The *material* of a term is the set of its subterms that are set members or stand in a slot. Two kinds
of lemma are proved together:

- a part has no material but that of the index, the source (or also the label) and the rules;
- a part is one of the rules' patterns for it, filled with such material.

Example. Replication, `x | !x --l--> y / !x --l--> y`, has no measure. But `x | !x` has no material that `!x`
lacks, so each label still comes from a prefix in the source.

Why it is sound. Call a term *clean* if it has only such material. The inputs of the head are clean, a premise
with clean inputs has clean parts by the induction hypothesis, and a clause keeps a lemma if its own part is
then clean. Material is finite, so the first kind determines a part's parameters, and the second all of it.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product

from tss.core.budget import Budget
from tss.core.formulas import LABEL, SOURCE, TARGET, is_transition
from tss.core.signature import finitely_sorted
from tss.core.symbols import Symbol
from tss.core.terms import App, Pow, Term, Var
from tss.core.traversal import subterms
from tss.evidence.lemmas import Material, placed_variables
from tss.prove.induction import Assumed, LemmaFinder
from tss.solver.clauses import Clause

_Slots = frozenset[tuple[Symbol, int]]


class Provenance(LemmaFinder[Material]):
    def guesses(self, clauses: Sequence[Clause]) -> Iterator[Material]:
        if is_transition(clauses[0].head):
            for whole, part in product((False, True), (LABEL, TARGET)):
                yield Material(part, whole, self._slots)
            yield Material(TARGET, whole=False, slots=self._slots, inputs_before=TARGET)

    def kept(self, clause: Clause, assumed: Assumed[Material], budget: Budget) -> list[Material]:
        return [lemma for lemma in assumed[clause.head.symbol] if _keeps(clause, lemma, assumed)]

    @cached_property
    def _slots(self) -> _Slots:
        heads = [clause.head for clause in self.program.clauses if is_transition(clause.head)]
        return frozenset(
            (part.symbol, n)
            for head in heads
            for part in subterms(head.args[SOURCE])
            if isinstance(part, App)
            for n, arg in enumerate(part.args)
            if isinstance(arg, Var) and not arg.is_parameter and arg in head.args[LABEL].variables
        )


class _Known:
    """What is known of the terms of one clause, given that some of them are clean."""

    def __init__(self, clause: Clause, slots: _Slots) -> None:
        self._slots = slots
        self._clean_variables = finitely_sorted(clause.variables)
        self.material: set[Term] = set(self._clean_variables)

    def add_clean(self, term: Term) -> None:
        self._clean_variables.update(placed_variables(term))
        self.material.update(self._material_of(term))

    def is_clean(self, term: Term) -> bool:
        # Each layer of such a power would be new material.
        if any(isinstance(t, Pow) and (t.symbol, 0) in self._slots for t in subterms(term)):
            return False
        is_known = all(t.closed or t in self.material for t in self._material_of(term))
        return is_known and self._clean_variables.issuperset(placed_variables(term))

    def _material_of(self, term: Term) -> Iterator[Term]:
        """Gives the subterms that are material in every instance."""
        for part in subterms(term):
            if isinstance(part, App):
                yield from (arg for n, arg in enumerate(part.args) if (part.symbol, n) in self._slots)
            elif isinstance(part, Var) and part.is_parameter:
                yield part


def _keeps(clause: Clause, lemma: Material, assumed: Assumed[Material]) -> bool:
    known = _Known(clause, lemma.slots)
    filled_patterns: set[Term] = set()
    for term in clause.head.args[: lemma.inputs_before]:
        known.add_clean(term)
    waiting = [(p.formula, used) for p in clause.body for used in assumed[p.formula.symbol]]
    while ready := [
        (f, used) for f, used in waiting if all(map(known.is_clean, f.args[: used.inputs_before]))
    ]:
        waiting = [pair for pair in waiting if pair not in ready]
        for formula, used in ready:
            if used.whole:
                filled_patterns.add(formula.args[used.part])
            else:
                known.add_clean(formula.args[used.part])
    part = clause.head.args[lemma.part]
    if lemma.whole:
        return part in filled_patterns or known.material.issuperset(part.variables)
    return known.is_clean(part)
