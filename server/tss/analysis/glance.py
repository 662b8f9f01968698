"""A quick look at a specification, for trying out a fix. No verdict rests on it.

It searches for no counterexample and uses only the cheapest provers, each within its own limit of steps.
"""

from tss.analysis.methods import Methods
from tss.core.budget import OutOfSteps
from tss.core.formulas import Relation
from tss.core.properties import DETERMINISTIC, PROPERTIES, Property
from tss.core.rules import Rule
from tss.core.specification import Specification
from tss.evidence.verdicts import outcome_of
from tss.prove.abstraction import QUICK
from tss.rule_format.violations import Violation


class Glance:
    def __init__(self, specification: Specification) -> None:
        self._specification, self._methods = specification, Methods(specification)

    def is_junk(self, rule: Rule) -> bool:
        try:
            is_decidable = rule.conclusion.symbol not in self._specification.undecidable
            return is_decidable and self._methods.junk(rule) is not None
        except OutOfSteps:
            return False

    def violations(self, relation: Relation, prop: Property) -> list[Violation]:
        return self._methods.format.violations(relation.symbol, prop) if prop in PROPERTIES else []

    def holds(self, relation: Relation, prop: Property) -> bool:
        """False says only that no proof was found."""
        methods = self._methods
        try:
            if prop is DETERMINISTIC:
                return outcome_of(methods.one_target.prove(relation)) == "holds"
            if methods.has_binders:
                return outcome_of(methods.nominal.prove(relation, prop, QUICK)) == "holds"
            if methods.format.is_met(relation.symbol, prop):
                return True
            return outcome_of(methods.provers.prove(relation, prop, QUICK)) == "holds"
        except OutOfSteps:
            return False
