"""What `tss explain` prints and hover shows."""

from collections.abc import Iterator, Sequence

from tss.analysis.verdicts import MARKS, Analysis, Verdict
from tss.core.budget import OutOfSteps
from tss.core.formulas import DEFAULT, Relation, is_transition
from tss.core.properties import FINITE_BRANCHING, Property
from tss.core.rules import Rule
from tss.explain.blocks import Block, Heading, Items, Paragraph, Table, code, sentence
from tss.syntax.unit import Unit


def checked_properties(unit: Unit, relation: str) -> list[Property]:
    return list(dict.fromkeys(check.prop for check in unit.checks if check.relation == relation))


def of_relation(name: str, unit: Unit) -> str:
    """ " of `send`", or nothing where there is only the default relation."""
    return "" if list(unit.specification.relations) == [DEFAULT] else f" of {code(name)}"


def explain_rule(analysis: Analysis, rule: Rule, props: Sequence[Property] = ()) -> Iterator[Block]:
    name = rule.conclusion.name
    if not is_transition(rule.conclusion):
        yield Heading(f"Rule {code(rule.name)}")
        yield Paragraph(
            f"It defines the predicate {code(name)}. Only transitions have a dyadic form and an S-type."
        )
        return
    for prop in props or checked_properties(analysis.unit, name) or [FINITE_BRANCHING]:
        yield Heading(f"Rule {code(rule.name)}, for {prop.name}{of_relation(name, analysis.unit)}")
        try:
            yield from analysis.format_prose.rule(rule, prop)
        except OutOfSteps:
            yield Paragraph("Working out its S-type takes more steps than are allowed.")


def explain_verdict(analysis: Analysis, verdict: Verdict) -> Iterator[Block]:
    subject = f"{verdict.prop.name}{of_relation(verdict.relation.name, analysis.unit)}"
    yield Heading(
        f"{MARKS[verdict.outcome]} {subject}: {verdict.outcome}, "
        f"{'in' if verdict.in_format else 'out of'} format"
    )
    yield Paragraph(sentence(verdict.reason))
    yield from analysis.argument(verdict)


def explain_property(
    analysis: Analysis, relation: Relation, prop: Property, rules: Sequence[Rule]
) -> Iterator[Block]:
    """The verdict, the stratification, and the given rules in dyadic form."""
    verdict = analysis.verdict(relation.name, prop)
    yield from explain_verdict(analysis, verdict)
    try:
        if not verdict.in_format:
            yield Paragraph(analysis.format_prose.stratification(relation, prop))
        for rule in rules:
            yield from explain_rule(analysis, rule, [prop])
        if prop is FINITE_BRANCHING:
            met, why = analysis.format_prose.fokkink_vu(relation)
            yield Heading(
                f"Fokkink–Vu format{of_relation(relation.name, analysis.unit)}: {'met' if met else 'not met'}"
            )
            yield Paragraph(sentence(why))
            yield Items(
                [f"η-type of {code(rule.name)}: {analysis.format_prose.eta_type(rule)}" for rule in rules]
            )
    except OutOfSteps:
        yield Paragraph("Working out the rest of the format takes more steps than are allowed.")


def verdict_table(verdicts: Sequence[Verdict], *, reasons: bool) -> Table:
    rows = [
        [
            f"{v.prop.name}{' (checked)' * v.checked}",
            f"{MARKS[v.outcome]} {v.outcome}",
            "in" if v.in_format else "out",
            v.reason,
        ]
        for v in verdicts
    ]
    return Table(
        [row if reasons else row[:-1] for row in (["Property", "Verdict", "Format", "Reason"], *rows)]
    )
