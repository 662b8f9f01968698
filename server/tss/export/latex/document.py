"""A file's calculus, some of its rules, or the arguments for its checked properties, ready for a paper."""

from collections.abc import Sequence

from tss.analysis.verdicts import Analysis
from tss.core.properties import Property
from tss.core.rules import Rule
from tss.explain.arguments import Arguer
from tss.export.latex.binders import binding_conventions
from tss.export.latex.blocks import as_latex, document, inferences
from tss.export.latex.equations import functions
from tss.export.latex.grammar import grammar
from tss.export.latex.notation import PaperNotation
from tss.export.latex.printer import LatexPrinter
from tss.export.latex.rules import drawn_rule, rules_by_judgement
from tss.syntax.unit import Unit

_BIBLIOGRAPHY = r"""\begin{thebibliography}{1}
\bibitem{AFGI} L.~Aceto, I.~F\'abregas, \'A.~Garc\'ia-P\'erez and A.~Ing\'olfsd\'ottir.
A unified rule format for bounded nondeterminism in SOS with terms as labels.
\emph{Journal of Logical and Algebraic Methods in Programming} 92:64--86, 2017.
\end{thebibliography}"""
_CITATION_NOTE = (
    r"% \cite{AFGI} is Aceto et al., A unified rule format for bounded "
    r"nondeterminism in SOS with terms as labels, JLAMP 92:64--86, 2017."
)


def rules_latex(
    unit: Unit, rules: Sequence[Rule], dyadic: Property | None = None, *, standalone: bool = False
) -> str:
    printer = LatexPrinter(unit)
    if unit.scope.is_calculus and not dyadic:
        drawn = [drawn_rule(rule, unit, printer) for rule in rules]
    else:
        drawn = list(inferences(rules, printer, dyadic=dyadic))
    return document(as_latex(drawn, printer), printer, standalone=standalone)


def file_latex(unit: Unit, *, standalone: bool = False) -> str:
    """Gives all the rules, and for a calculus its grammar, functions and judgements too."""
    if not unit.scope.is_calculus:
        return rules_latex(unit, unit.specification.rules, standalone=standalone)
    printer = LatexPrinter(unit)
    # A blank line between two displays would leave an empty line of text there.
    definitions = "\n".join(
        filter(None, (grammar(printer), binding_conventions(printer), functions(unit, printer)))
    )
    displays = [definitions, *rules_by_judgement(unit, printer)]
    return document("\n\n".join(filter(None, displays)), printer, standalone=standalone)


def proofs_latex(analysis: Analysis, *, standalone: bool = False) -> str:
    printer = LatexPrinter(analysis.unit)
    writer = Arguer(analysis, PaperNotation(printer))
    body = as_latex((block for verdict in analysis.checked for block in writer.section(verdict)), printer)
    if r"\cite" in body:
        body = f"{body}\n\n{_BIBLIOGRAPHY if standalone else _CITATION_NOTE}"
    return document(body, printer, standalone=standalone)
