"""The rule format, the provers and the refuter of one specification, each set up when it is first needed.

A prover or refuter builds on what it has found, so its answers can depend on what it was asked before. Those
that decide verdicts are therefore asked by `schedule` alone, in a fixed order. Diagnostics and hovers come in
any order, and have provers of their own.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from tss.analysis.bound_names import BoundNames
from tss.analysis.oracle import NominalOracle, ProvingOracle
from tss.core.budget import uncharged
from tss.core.conditions import is_abstract
from tss.core.formulas import Relation
from tss.core.properties import Property
from tss.core.rules import Rule
from tss.core.specification import Specification
from tss.engine.theory import Theory
from tss.evidence.in_format import Question
from tss.evidence.junk import EndlessPremiseSet, Junk
from tss.evidence.verdicts import ByDependencies, ByShapesAndNames
from tss.prove.abstraction import COARSE, DEEP, QUICK, SHALLOW
from tss.prove.free_names import NameFlow
from tss.prove.helpers import Helpers
from tss.prove.nominal import Erased, NominalProvers
from tss.prove.one_target import OneTarget
from tss.prove.provers import Provers, Refined
from tss.refute.refuter import Refuter
from tss.rule_format.system import Oracle, Rules
from tss.rule_format.theorem import Format
from tss.rule_format.violations import Escape
from tss.solver.clauses import Clause


class Methods:
    def __init__(self, specification: Specification, effort: int = 1, rules: Rules | None = None) -> None:
        """`effort` multiplies the steps that the searches for proofs and witnesses may take."""
        self.specification, self.effort = specification, effort
        self.has_binders = bool(specification.signature.grammar.binders)
        for_verdicts = ProvingOracle(lambda: self._premise_provers)
        self._for_display = ProvingOracle(lambda: self._display_provers, earlier=for_verdicts)
        oracles: tuple[Oracle, Oracle] = (for_verdicts, self._for_display)
        if self.has_binders:
            oracles = (
                NominalOracle(lambda: self._nominal_for_format),
                NominalOracle(lambda: self._nominal_for_display),
            )
        self.format = Format(
            rules or Rules(specification),
            for_verdicts=oracles[0],
            for_display=oracles[1],
            escapes=self._escapes,
        )

    @cached_property
    def theory(self) -> Theory:
        return Theory(self.specification)

    @cached_property
    def refuter(self) -> Refuter:
        return Refuter(self.theory)

    @cached_property
    def provers(self) -> Provers:
        return Provers(self.theory, self.effort, lambda: self._refined)

    @cached_property
    def one_target(self) -> OneTarget:
        return OneTarget(self.specification, self._flow, self.effort)

    @cached_property
    def nominal(self) -> NominalProvers:
        return NominalProvers(self._erased, self._flow, self.effort)

    @cached_property
    def _nominal_for_format(self) -> NominalProvers:
        return NominalProvers(self._erased, self._flow, self.effort)

    @cached_property
    def _nominal_for_display(self) -> NominalProvers:
        return NominalProvers(self._erased, self._flow, self.effort)

    @cached_property
    def _erased(self) -> Erased:
        return Erased.of(self.theory)

    @cached_property
    def _flow(self) -> NameFlow:
        grammar = self.specification.signature.grammar
        with uncharged():
            return NameFlow(Helpers(self.theory.program, grammar), grammar.name_sets)

    @cached_property
    def _bound_names(self) -> BoundNames:
        return BoundNames(self.specification, self._flow)

    def _escapes(self, rule: Rule, prop: Property) -> Iterable[Escape]:
        return self._bound_names.escapes(rule, prop) if self.has_binders else ()

    @cached_property
    def _premise_provers(self) -> Provers:
        """The format asks in the order of the file, which must not reach the provers of whole properties."""
        return Provers(self.theory, self.effort, lambda: self._refined)

    @cached_property
    def _display_provers(self) -> Provers:
        return Provers(self.theory, self.effort)

    @cached_property
    def _refined(self) -> Refined:
        return Refined.of(self.theory)

    @cached_property
    def without_abstract_rules(self) -> Provers | None:
        """A witness uses no abstract rule, so there is none against what these provers show."""
        concrete = tuple(
            [rule for rule in self.specification.rules if not any(map(is_abstract, rule.conditions))]
        )
        if len(concrete) == len(self.specification.rules):
            return None
        return Provers(Theory(replace(self.specification, rules=concrete)), self.effort)

    def holds_at_once(self, relation: Relation, prop: Property) -> bool:
        """Tries a quick proof for rules with binders. No verdict rests on this."""
        return isinstance(self._nominal_for_display.prove(relation, prop, QUICK), ByShapesAndNames)

    @cached_property
    def _export_provers(self) -> Provers:
        return Provers(self.theory, self.effort, lambda: self._refined)

    def by_dependencies(self, relation: Relation, prop: Property) -> Iterator[ByDependencies]:
        """Gives a proof at each precision that has one, the plainest first."""
        found = (self._export_provers.prove(relation, prop, each) for each in (COARSE, QUICK, SHALLOW, DEEP))
        return (each for each in found if isinstance(each, ByDependencies))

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
