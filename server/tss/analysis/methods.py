"""The rule format, the provers and the refuter of one specification, each set up when it is first needed.

A prover or refuter builds on what it has found, so its answers can depend on what it was asked before. Those
that decide verdicts are therefore asked by `schedule` alone, in a fixed order. Diagnostics and hovers come in
any order, and have provers of their own.
"""

from functools import cached_property

from tss.analysis.oracle import ProvingOracle
from tss.core.rules import Rule
from tss.core.specification import Specification
from tss.engine.theory import Theory
from tss.evidence.in_format import Question
from tss.evidence.junk import EndlessPremiseSet, Junk
from tss.prove.finders import LemmaFinders
from tss.prove.provers import Provers
from tss.refute.refuter import Refuter
from tss.rule_format.theorem import Format
from tss.solver.clauses import Clause


class Methods:
    def __init__(self, specification: Specification, effort: int = 1) -> None:
        """`effort` multiplies the steps that the searches for proofs and witnesses may take."""
        self.specification, self.effort = specification, effort
        for_verdicts = ProvingOracle(lambda: self._premise_provers)
        self._for_display = ProvingOracle(lambda: self._display_provers, earlier=for_verdicts)
        self.format = Format(specification, for_verdicts=for_verdicts, for_display=self._for_display)

    @cached_property
    def theory(self) -> Theory:
        return Theory(self.specification)

    @cached_property
    def refuter(self) -> Refuter:
        return Refuter(self.theory)

    @cached_property
    def provers(self) -> Provers:
        return Provers(self.theory, self._finders, self.effort)

    @cached_property
    def _premise_provers(self) -> Provers:
        """The format asks in the order of the file, which must not reach the provers of whole properties."""
        return Provers(self.theory, self._finders, self.effort)

    @cached_property
    def _display_provers(self) -> Provers:
        return Provers(self.theory, LemmaFinders.of(self.theory.program), self.effort)

    @cached_property
    def _finders(self) -> LemmaFinders:
        return LemmaFinders.of(self.theory.program)

    def junk(self, rule: Rule) -> Junk | None:
        """Says why the rule proves nothing, if that is known. No verdict rests on this."""
        if (junk := self.theory.junk(rule)) or rule.is_simple:
            return junk
        found = [self._unmet_premise_set(clause) for clause in self.theory.live_clauses(rule)]
        return None if None in found else found[0]

    def _unmet_premise_set(self, clause: Clause) -> EndlessPremiseSet | None:
        for formula, place, endless in clause.body:
            if endless:
                outer = tuple(v for v in formula.variables if v not in endless)
                if self._for_display(Question(formula, outer, endless[0], conditions=()), thorough=True):
                    return EndlessPremiseSet(place)
        return None
