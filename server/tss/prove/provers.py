"""A prover for each precision, and the claims that make up a property."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from tss.core.formulas import Relation
from tss.core.properties import Property, origin_variables
from tss.core.terms import variables_of
from tss.engine.theory import Theory
from tss.evidence.verdicts import Blocked, ByDependencies
from tss.prove.abstraction import Precision, abstract
from tss.prove.dependencies import Prover
from tss.prove.finders import LemmaFinders
from tss.prove.plans import Planner
from tss.prove.refining import Reading, refined

_STEPS = 4_000
_STEPS_PER_RULE = 40


class Refined(NamedTuple):
    """What the thorough provers work with. It depends on the rules alone, and may be shared."""

    reading: Reading
    finders: LemmaFinders

    @staticmethod
    def of(theory: Theory) -> "Refined":
        reading = refined(theory)
        return Refined(reading, LemmaFinders.of(reading.program))


class Provers:
    def __init__(self, theory: Theory, effort: int, thorough: Callable[[], Refined] | None = None) -> None:
        """`thorough` is called only if it is needed. Without it, these provers find their own lemmas."""
        self._theory, self._thorough = theory, thorough or cache(partial(Refined.of, theory))
        self._steps = effort * (_STEPS + _STEPS_PER_RULE * len(theory.specification.rules))
        self._provers: dict[Precision, Prover] = {}

    def at(self, precision: Precision) -> Prover:
        if precision not in self._provers:
            program = self._theory.program
            plain = Refined(Reading(program, self._theory.dropped), LemmaFinders.of(program))
            reading, finders = self._thorough() if precision.thorough else plain
            self._provers[precision] = Prover(
                reading, Planner(precision, finders, reading.program), self._steps
            )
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
