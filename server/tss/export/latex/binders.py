"""What a file's productions bind, in the sentences that a paper puts under its grammar."""

from collections.abc import Iterator

from tss.explain.blocks import Paragraph, code, listing
from tss.export.latex.blocks import as_latex
from tss.export.latex.grammar import hole, production
from tss.export.latex.printer import LatexPrinter


def binding_conventions(printer: LatexPrinter) -> str:
    """Gives nothing for a file without binders."""
    clauses = "; ".join(dict.fromkeys(_clauses(printer)))
    text = f"Here {clauses}. Terms that differ only in their bound names are identified."
    return as_latex([Paragraph(text)], printer) if clauses else ""


def _clauses(printer: LatexPrinter) -> Iterator[str]:
    for read in (read for own in printer.scope.calculus.productions.values() for read in own):
        if read.binder:
            holes = [code(hole(item, printer)) for item in read.holes]
            bound = [
                f"{holes[place]} in {listing((holes[n] for n in scope), most=len(holes))}"
                for place, _, scope in read.binder.binds
            ]
            yield f"{code(production(read, printer))} binds {', and '.join(bound)}"
