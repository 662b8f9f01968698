"""Rules and explanations as LaTeX, with the mathpartir package."""

import re
from collections.abc import Iterable, Sequence

from tss.export.latex_characters import in_text
from tss.export.latex_printer import LatexPrinter
from tss.ide.prose import Block, Heading, Inference, Items, Paragraph, Tree, pieces
from tss.logic.rules import Rule

_TRANSFORMATION = re.compile(r"\bD(\d)(?: \$\\pi\$(\d))?")
_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=2.5cm]{geometry}
\usepackage{amsmath,amssymb,mathpartir}
"""


def inference(rule: Rule, printer: LatexPrinter) -> Inference:
    premises = [printer.premise(premise) for premise in rule.premises]
    return with_ranges(
        Inference(rule.name, premises, printer.formula(rule.conclusion), printer.conditions(rule.conditions)),
        rule,
        printer,
    )


def with_ranges(block: Inference, rule: Rule, printer: LatexPrinter) -> Inference:
    side = filter(None, (printer.ranges(rule.variables), block.conditions))
    return block._replace(conditions=r",\ ".join(side))


def mathpar(rules: Sequence[Inference]) -> str:
    return (
        "\\begin{mathpar}\n" + "\n\\and\n".join(map(_inferrule, rules)) + "\n\\end{mathpar}" if rules else ""
    )


def _inferrule(rule: Inference) -> str:
    # Braces keep a `[` at the start of a premise from being read as an option of `\\`.
    premises = r" \\ ".join(f"{{{premise}}}" for premise in rule.premises) or " "
    side = rf", right={{\normalfont\footnotesize$\,{rule.conditions}$}}" if rule.conditions else ""
    return f"\\inferrule*[lab={{{in_text(rule.name)}}}{side}]\n  {{{premises}}}\n  {{{rule.conclusion}}}"


def _tree(tree: Tree, indent: str = "") -> str:
    if not tree.rule:
        return f"{indent}{{{tree.conclusion}}}"
    above = " \\\\\n".join(_tree(premise, indent + "  ") for premise in tree.premises)
    premises = f"\n{above}" if above else " "
    return (
        f"{indent}\\inferrule*[right={{{in_text(tree.rule)}}}]{{{premises}}}\n{indent}  {{{tree.conclusion}}}"
    )


def _prose(text: str) -> str:
    def words(piece: str) -> str:
        return _TRANSFORMATION.sub(_transformation, in_text(piece).replace("CITATION", r"\cite{AFGI}"))

    return "".join(f"${piece.strip()}$" if is_code else words(piece) for piece, is_code in pieces(text))


def _transformation(found: re.Match[str]) -> str:
    projection = rf"^{{\pi_{found[2]}}}" if found[2] else ""
    return rf"$\mathcal{{D}}_{found[1]}{projection}$"


def as_latex(blocks: Iterable[Block]) -> str:
    out: list[str] = []
    rules: list[Inference] = []
    for block in blocks:
        if isinstance(block, Inference):
            rules.append(block)
            continue
        out.append(mathpar(rules))
        rules = []
        if isinstance(block, Heading):
            out.append(rf"\subsection*{{\boldmath {_prose(block.text)}}}")
        elif isinstance(block, Paragraph):
            out.append(rf"\noindent {_prose(block.text)}\smallskip")
        elif isinstance(block, Items) and block.items:
            items = "".join(f"\\item[$\\bullet$] {_prose(item)}\n" for item in block.items)
            out.append(f"\\begin{{itemize}}\\raggedright\\itemsep0pt\n{items}\\end{{itemize}}")
        elif isinstance(block, Tree):
            out.append(f"\\begin{{mathpar}}\\small\n{_tree(block)}\n\\end{{mathpar}}")
    return "\n\n".join(filter(None, (*out, mathpar(rules))))


def document(body: str, printer: LatexPrinter, *, standalone: bool) -> str:
    macros = "".join(f"{line}\n" for line in printer.definitions())
    if not standalone:
        return (
            "% Needs amsmath, amssymb and mathpartir. Define a macro earlier to "
            f"change how it is set.\n{macros}\n{body}\n"
        )
    return f"{_PREAMBLE}{macros}\\begin{{document}}\n\\sloppy\n\n{body or 'No rules.'}\n\n\\end{{document}}\n"
