"""What `tss explain` prints and hover shows."""

from collections.abc import Iterator, Sequence

from tss.analysis.verdicts import Analysis, Verdict
from tss.core.budget import OutOfSteps
from tss.core.formulas import DEFAULT, Relation, is_transition
from tss.core.properties import FINITE_BRANCHING, PROPERTIES, Property
from tss.core.rules import Rule
from tss.evidence.in_format import InFormat
from tss.explain.arguments import Arguer, argument
from tss.explain.blocks import Block, Heading, Items, Paragraph, code, sentence
from tss.explain.meanings import meaning
from tss.explain.notation import Notation
from tss.explain.reasons import reason
from tss.explain.rule_format import FormatProse
from tss.syntax.unit import Unit

_MOST_RULES_BESIDE_A_PROOF = 6

MARKS = {"holds": "✓", "fails": "✗", "unknown": "?"}


def checked_properties(unit: Unit, relation: str) -> list[Property]:
    """Gives those of the paper's twelve that are checked, each of which has a dyadic form."""
    return list(dict.fromkeys(c.prop for c in unit.checks if c.relation == relation and c.prop in PROPERTIES))


def of_relation(name: str, unit: Unit) -> str:
    """Gives words such as " of `send`", or nothing where there is only the default relation."""
    return "" if list(unit.specification.relations) == [DEFAULT] else f" of {code(name)}"


def explain_rule(analysis: Analysis, rule: Rule, props: Sequence[Property] = ()) -> Iterator[Block]:
    name = rule.conclusion.name
    if not is_transition(rule.conclusion):
        yield Heading(f"Rule {code(rule.name)}")
        yield Paragraph(
            f"It defines the predicate {code(name)}. Only transitions have a dyadic form and an S-type."
        )
        return
    dyadic = [prop for prop in props if prop in PROPERTIES]
    for prop in dyadic or checked_properties(analysis.unit, name) or [FINITE_BRANCHING]:
        yield Heading(f"Rule {code(rule.name)}, for {prop.name}{of_relation(name, analysis.unit)}")
        try:
            yield from FormatProse(analysis).rule(rule, prop)
        except OutOfSteps:
            yield Paragraph("Working out its S-type takes more steps than are allowed.")


def explain_verdict(analysis: Analysis, verdict: Verdict) -> Iterator[Block]:
    yield from _verdict_and_reason(analysis, verdict)
    yield from argument(analysis, verdict)


def _verdict_and_reason(analysis: Analysis, verdict: Verdict) -> Iterator[Block]:
    subject = f"{verdict.prop.name}{of_relation(verdict.relation.name, analysis.unit)}"
    remark = f", {'in' if verdict.in_format else 'out of'} format" if verdict.prop in PROPERTIES else ""
    yield Heading(f"{MARKS[verdict.outcome]} {subject}: {verdict.outcome}{remark}")
    notation = Notation(analysis.unit.printer)
    yield Paragraph(f"It asks for {meaning(verdict.prop)}.")
    yield Paragraph(sentence(reason(verdict, notation)))


def explain_property(
    analysis: Analysis,
    relation: Relation,
    prop: Property,
    rules: Sequence[Rule],
    arguer: Arguer | None = None,
) -> Iterator[Block]:
    """Gives the verdict, its argument, and what that leaves unsaid of the given rules in the format.

    The arguer is that of a whole document. Without one, the page is about the given rules only.
    """
    verdict, prose = analysis.verdict(relation.name, prop), FormatProse(analysis)
    yield from _verdict_and_reason(analysis, verdict)
    if arguer or not isinstance(verdict.evidence, InFormat):
        yield from (arguer or Arguer(analysis)).argument(verdict)
    if prop not in PROPERTIES:
        return
    try:
        if not verdict.in_format:
            yield Paragraph(prose.stratification(relation, prop))
        if verdict.outcome == "holds" and not verdict.in_format and len(rules) > _MOST_RULES_BESIDE_A_PROOF:
            yield Paragraph(f"The proof needs no S-types. {code('--rule NAME')} shows that of a rule.")
            rules = ()
        for rule in () if arguer and verdict.in_format else rules:
            yield from explain_rule(analysis, rule, [prop])
        if prop is FINITE_BRANCHING:
            met, why = prose.fokkink_vu(relation)
            yield Heading(
                f"Fokkink–Vu format{of_relation(relation.name, analysis.unit)}: {'met' if met else 'not met'}"
            )
            yield Paragraph(sentence(why))
            if rules and not analysis.unit.scope.grammar.binders:
                yield Items([f"η-type of {code(rule.name)}: {prose.eta_type(rule)}" for rule in rules])
    except OutOfSteps:
        yield Paragraph("Working out the rest of the format takes more steps than are allowed.")
