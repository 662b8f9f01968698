"""The rules of a calculus, under the boxed forms of their judgements."""

from collections.abc import Iterator

from tss.core.conditions import as_written
from tss.core.formulas import DEFAULT
from tss.core.rules import Rule
from tss.explain.blocks import DrawnRule
from tss.export.latex.blocks import as_latex, with_conditions
from tss.export.latex.built_ins import Fixed
from tss.export.latex.grammar import hole, production
from tss.export.latex.printer import LatexPrinter
from tss.syntax.declarations import Declaration
from tss.syntax.unit import Unit


def rules_by_judgement(unit: Unit, printer: LatexPrinter) -> Iterator[str]:
    """Rules that have no judgement come first, so that they do not seem to be under another's box."""
    scope, specification = unit.scope, unit.specification
    others = [rule for rule in specification.rules if rule.conclusion.symbol not in scope.judgements]
    yield as_latex([drawn_rule(rule, unit, printer) for rule in others], printer)
    # A judgement may be declared twice, in the same way.
    declarations = {w.judgement.symbol: d for d, w in scope.calculus.judgements.items()}
    for symbol, declaration in declarations.items():
        box = _box(declaration, printer)
        drawn = [drawn_rule(rule, unit, printer) for rule in specification.rules_for.get(symbol, ())]
        # With no blank line between them, the box stays on the page of its rules.
        yield f"\\medskip\\noindent{box}\n{as_latex(drawn, printer)}".rstrip()


def _box(declaration: Declaration, printer: LatexPrinter) -> str:
    calculus = printer.scope.calculus
    written, groups = calculus.judgements[declaration], iter(calculus.productions[declaration])
    judgement, shape = written.judgement, written.shape
    parts = [production(next(groups), printer) if len(p) > 1 else hole(p[0], printer) for p in shape.parts]
    name = "" if judgement.name == DEFAULT else printer.call(judgement.name, ())
    if not judgement.is_arrow:
        form = printer.macros.fixed(Fixed.FORM, printer.judgements.filled(judgement, parts))
        return rf"${form}\quad({name})$" if name else f"${form}$"
    indices = ", ".join(hole(index, printer) for index in shape.suffix_indices)
    label = parts[1] if judgement.is_labelled else ""
    arrow = printer.judgements.arrow(label, f"{name}({indices})" if indices else name)
    return f"${printer.macros.fixed(Fixed.FORM, f'{parts[0]} {arrow} {parts[-1]}')}$"


def drawn_rule(rule: Rule, unit: Unit, printer: LatexPrinter) -> DrawnRule:
    """Keeps each condition where it was written, unless those after `where` are too wide for the side.

    The ranges of parameters are left to the grammar.
    """
    placed, written = unit.source_of(rule)
    bar = placed.declaration.bar
    above = [
        (at.span.start, printer.premise(p)) for at, p in zip(written.premises, rule.premises, strict=True)
    ]
    beside = []
    for span, condition in zip(written.conditions, as_written(rule.conditions), strict=True):
        if bar and span.start < bar.start:
            above.append((span.start, printer.condition(condition)))
        else:
            beside.append(condition)
    premises = [shown for _, shown in sorted(above)]
    drawn = DrawnRule(rule.name, premises, printer.formula(rule.conclusion), conditions="")
    return with_conditions(drawn, rule, tuple(beside), printer)
