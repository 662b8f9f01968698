"""Proves claims about rules with binders, in two halves: by shapes, and by free names.

Example. Under β-reduction a term has finitely many reducts once all names are identified, and they have no
free name that it lacks. So it has finitely many.

Why it is sound. `erasure` bounds the shapes, and `free_names` the names that can fill them.
"""

from typing import NamedTuple

from tss.core.budget import uncharged
from tss.core.formulas import Relation
from tss.core.properties import Property, origin_variables
from tss.engine.theory import Theory
from tss.evidence.dependencies import ProvedClaim
from tss.evidence.in_format import Question
from tss.evidence.verdicts import Blocked, ByDependencies, ByShapesAndNames
from tss.prove.abstraction import Precision, abstract
from tss.prove.erasure import Erasure
from tss.prove.free_names import NameFlow, new_names
from tss.prove.provers import Provers
from tss.prove.refining import refined


class Erased(NamedTuple):
    erasure: Erasure
    theory: Theory

    @staticmethod
    def of(theory: Theory) -> "Erased":
        erasure = Erasure(theory.specification.signature.grammar)
        with uncharged():
            return Erased(
                erasure, Theory(erasure.specification(theory.specification, refined(theory).program.clauses))
            )


class NominalProvers:
    def __init__(self, erased: Erased, flow: NameFlow, effort: int) -> None:
        self._erasure, self._flow = erased.erasure, flow
        self._erased = Provers(erased.theory, effort)

    def shapes(self, relation: Relation, prop: Property, precision: Precision) -> ByDependencies | Blocked:
        """Proves the property of the erased rules."""
        return self._erased.prove(self._erasure.relation(relation), prop, precision)

    def prove(self, relation: Relation, prop: Property, precision: Precision) -> ByShapesAndNames | Blocked:
        formula = relation.general()
        if (tables := self._flow.tables(relation.symbol)) is None:
            return Blocked(trail=(), ran_out=("free names",))
        destination = [formula.args[part] for part in prop.destination]
        if rule := new_names(formula, origin_variables(formula, prop), destination, tables):
            return Blocked(trail=(), inventing=rule)
        shapes = self.shapes(relation, prop, precision)
        return ByShapesAndNames(shapes, tables) if isinstance(shapes, ByDependencies) else shapes

    def answer(self, question: Question, precision: Precision) -> ProvedClaim | None:
        """Gives the half by shapes, if both halves are proved."""
        formula, known, wanted, _ = question
        tables = self._flow.tables(formula.symbol)
        if tables is None or new_names(formula, known, [wanted], tables):
            return None
        erased, names = self._erasure.formula(formula)
        if names[wanted] not in erased.variables:
            return None
        claim, _ = abstract(erased, [names[v] for v in known], names[wanted], (), precision)
        return self._erased.at(precision).prove(claim)
