"""`tss explain`."""

from collections.abc import Iterator

from tss.analysis.verdicts import Analysis
from tss.cli.inputs import read_one, rule_named, show_errors
from tss.cli.status import Status
from tss.cli.terminal import show
from tss.core.formulas import is_transition
from tss.core.properties import FINITE_BRANCHING, Property
from tss.core.rules import Rule
from tss.explain.arguments import Arguer
from tss.explain.blocks import Block, Paragraph
from tss.explain.meanings import glossary
from tss.explain.overview import for_comparison
from tss.explain.pages import checked_properties, explain_property, explain_rule


def explain(path: str, *, rule_name: str | None, prop: Property | None, effort: int) -> Status:
    given, unit = read_one(path)
    show_errors(given, unit)
    analysis = Analysis(unit, effort)
    blocks = list(
        _of_rule(analysis, rule_named(unit, rule_name), prop) if rule_name else _of_file(analysis, prop)
    )
    blocks += list(glossary(blocks))
    if not rule_name and prop is None:
        blocks += for_comparison([verdict for verdict in analysis.everything if not verdict.checked])
    show(blocks)
    return Status.ERROR if unit.errors else Status.OK


def _of_rule(analysis: Analysis, rule: Rule, prop: Property | None) -> Iterator[Block]:
    if not is_transition(rule.conclusion):
        yield from explain_rule(analysis, rule)
        return
    relation = analysis.unit.specification.relations[rule.conclusion.name]
    properties = [prop] if prop else checked_properties(analysis.unit, relation.name)
    for each in properties or [FINITE_BRANCHING]:
        yield from explain_property(analysis, relation, each, [rule])


def _of_file(analysis: Analysis, prop: Property | None) -> Iterator[Block]:
    specification, arguer = analysis.unit.specification, Arguer(analysis)
    if not specification.relations:
        yield Paragraph("The file has no transition rules.")
    for name, relation in specification.relations.items():
        checked = dict.fromkeys(check.prop for check in analysis.unit.checks if check.relation == name)
        for each in [prop] if prop else checked:
            yield from explain_property(
                analysis, relation, each, specification.rules_for[relation.symbol], arguer
            )
