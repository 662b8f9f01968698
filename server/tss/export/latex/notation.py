"""What an argument needs set in LaTeX, beyond terms and formulas."""

from tss.core.properties import Property
from tss.core.rules import Rule
from tss.core.sorts import NAT, Sort
from tss.core.terms import Var
from tss.explain.blocks import DrawnRule
from tss.explain.notation import Notation
from tss.export.latex.blocks import CITATION, inferences
from tss.export.latex.printer import LatexPrinter


class PaperNotation(Notation):
    citation = CITATION

    def __init__(self, printer: LatexPrinter) -> None:
        super().__init__(printer)
        self._latex = printer

    def sort(self, sort: Sort) -> str:
        return self._latex.sort(sort)

    def subscripted(self, name: str, subscript: str) -> str:
        return f"{name}_{{{subscript}}}"

    def nth(self, name: str, sort: Sort) -> Var:
        return Var(name, sort, subscript=Var("n", NAT))

    def dyadic_rule(self, rule: Rule, prop: Property) -> DrawnRule:
        return next(inferences([rule], self._latex, dyadic=prop))
