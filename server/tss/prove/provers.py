"""A prover for each precision, and the claims that make up a property."""

from tss.core.formulas import Relation
from tss.core.properties import Property, origin_variables
from tss.core.terms import variables_of
from tss.engine.theory import Theory
from tss.evidence.verdicts import Blocked, ByDependencies
from tss.prove.abstraction import DEEP, QUICK, SHALLOW, Precision, abstract
from tss.prove.dependencies import Prover
from tss.prove.finders import LemmaFinders
from tss.prove.plans import Planner

_STEPS = 4_000
_STEPS_PER_RULE = 40


class Provers:
    def __init__(self, theory: Theory, finders: LemmaFinders, effort: int) -> None:
        steps = effort * (_STEPS + _STEPS_PER_RULE * len(theory.specification.rules))
        self._provers = {p: Prover(theory, Planner(p, finders), steps) for p in (QUICK, SHALLOW, DEEP)}

    def at(self, precision: Precision) -> Prover:
        return self._provers[precision]

    def prove(self, relation: Relation, prop: Property, precision: Precision) -> ByDependencies | Blocked:
        """A property is a claim for each part of the destination, in which the index and origin are known."""
        prover, formula = self.at(precision), relation.general()
        known, proved = origin_variables(formula, prop), []
        for wanted in variables_of(formula.args[part] for part in prop.destination):
            claim, _ = abstract(formula, known, wanted, (), precision)
            if (found := prover.prove(claim)) is None:
                trail = prover.trail(claim)
                return Blocked(trail, ran_out=() if trail else (precision.name,))
            proved.append(found)
        return ByDependencies(tuple(proved))
