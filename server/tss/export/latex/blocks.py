"""Rules and explanations as LaTeX, with the mathpartir package."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from tss.core.conditions import Condition, as_written
from tss.core.formulas import is_transition
from tss.core.properties import Property
from tss.core.rules import Rule
from tss.explain.blocks import Block, DrawnRule, Heading, Items, Paragraph, Tree, pieces
from tss.explain.notation import Notation
from tss.export.latex.characters import in_text
from tss.export.latex.printer import COMMA, LatexPrinter

CITATION = "CITATION"
"""This word in a paragraph becomes a citation of the paper."""

# The name of a transformation, such as `D1 π2`, once its π has been set.
_TRANSFORMATION = re.compile(r"\bD(?P<number>\d)(?: \$\\pi\$(?P<projection>\d))?")
_RUN_IN_HEADING = re.compile(r"^(?:Names|Shapes|Format|Claim \d+)\.")
_WIDEST_WITH_A_SIDE = 80
"""A conclusion and the conditions beside it may have this many characters."""
_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=2.5cm]{geometry}
\usepackage{amsmath,amssymb,mathpartir}
"""


def inferences(
    rules: Iterable[Rule], printer: LatexPrinter, *, dyadic: Property | None
) -> Iterator[DrawnRule]:
    """Gives the rules as they are written, or those for transitions in their dyadic form for a property."""
    for rule in rules:
        if dyadic and is_transition(rule.conclusion):
            block = Notation(printer).dyadic_rule(rule, dyadic)
        else:
            block = _plain_rule(rule, printer)
        if printer.scope.is_calculus:
            block = with_conditions(block, rule, as_written(rule.conditions), printer)
        yield _with_ranges(block, rule, printer)


def _plain_rule(rule: Rule, printer: LatexPrinter) -> DrawnRule:
    premises = [printer.premise(premise) for premise in rule.premises]
    return DrawnRule(
        rule.name, premises, printer.formula(rule.conclusion), printer.conditions(rule.conditions)
    )


def with_conditions(
    block: DrawnRule, rule: Rule, conditions: tuple[Condition, ...], printer: LatexPrinter
) -> DrawnRule:
    """Puts the conditions beside the rule, or if they are too wide among its premises, where lines break."""
    text = printer.plain
    if len(text.formula(rule.conclusion) + text.conditions(conditions)) <= _WIDEST_WITH_A_SIDE:
        return block._replace(conditions=printer.conditions(conditions))
    return block._replace(premises=[*block.premises, *map(printer.condition, conditions)], conditions="")


def _with_ranges(block: DrawnRule, rule: Rule, printer: LatexPrinter) -> DrawnRule:
    """Puts the ranges of the rule's parameters before its side conditions."""
    side = filter(None, (printer.ranges(rule.variables), block.conditions))
    return block._replace(conditions=COMMA.join(side))


def _mathpar(drawings: Iterable[str]) -> str:
    shown = "\n\\and\n".join(drawings)
    return f"\\begin{{mathpar}}\n{shown}\n\\end{{mathpar}}"


def _inferrule(rule: DrawnRule, printer: LatexPrinter) -> str:
    # Braces keep a `[` at the start of a premise from being read as an option of `\\`.
    premises = r" \\ ".join(f"{{{premise}}}" for premise in rule.premises) or " "
    side = rf", right={{\normalfont\footnotesize$\,{rule.conditions}$}}" if rule.conditions else ""
    name = printer.rule_name(rule.name)
    return f"\\inferrule*[lab={{{name}}}{side}]\n  {{{premises}}}\n  {{{rule.conclusion}}}"


def _tree(tree: Tree, printer: LatexPrinter, indent: str = "") -> str:
    if not tree.rule:
        return f"{indent}{{{tree.conclusion}}}"
    above = " \\\\\n".join([_tree(premise, printer, indent + "  ") for premise in tree.premises])
    premises = f"\n{above}" if above else " "
    name = printer.rule_name(tree.rule)
    return f"{indent}\\inferrule*[right={{{name}}}]{{{premises}}}\n{indent}  {{{tree.conclusion}}}"


def _prose(text: str) -> str:
    def words(piece: str) -> str:
        return _TRANSFORMATION.sub(_transformation, in_text(piece).replace(CITATION, r"\cite{AFGI}"))

    return "".join(f"${piece.strip()}$" if is_code else words(piece) for piece, is_code in pieces(text))


def _transformation(found: re.Match[str]) -> str:
    projection = rf"^{{\pi_{found['projection']}}}" if found["projection"] else ""
    return rf"$\mathcal{{D}}_{found['number']}{projection}$"


def as_latex(blocks: Iterable[Block], printer: LatexPrinter) -> str:
    """Rules that follow each other share one display, and so do derivations."""
    out: list[str] = []
    for kind, run in groupby(blocks, type):
        if kind is DrawnRule:
            rules = [block for block in run if isinstance(block, DrawnRule)]
            out.append(_mathpar(_inferrule(rule, printer) for rule in rules))
        elif kind is Tree:
            trees = (_tree(block, printer) for block in run if isinstance(block, Tree))
            out.append(f"{{\\small{_mathpar(trees)}}}")
        else:
            out += map(_text_block, run)
    return "\n\n".join(filter(None, out))


def _text_block(block: Block) -> str:
    if isinstance(block, Heading):
        return rf"\subsection*{{\boldmath {_prose(block.text)}}}"
    if isinstance(block, Paragraph):
        text = _RUN_IN_HEADING.sub(r"\\textbf{\g<0>}", _prose(block.text))
        return rf"\noindent {text}\smallskip"
    if isinstance(block, Items) and block.items:
        items = "".join(f"\\item[$\\bullet$] {_prose(item)}\n" for item in block.items)
        return f"\\begin{{itemize}}\\raggedright\\itemsep0pt\n{items}\\end{{itemize}}"
    return ""


def document(body: str, printer: LatexPrinter, *, standalone: bool) -> str:
    if not standalone:
        return (
            "% Needs amsmath, amssymb and mathpartir. Define a macro earlier to "
            f"change how it is set.\n{printer.macros.around(body)}\n"
        )
    macros = "".join(f"{line}\n" for line in printer.macros.definitions())
    return f"{_PREAMBLE}{macros}\\begin{{document}}\n\\sloppy\n\n{body or 'No rules.'}\n\n\\end{{document}}\n"
