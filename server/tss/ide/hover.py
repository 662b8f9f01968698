"""Hover on a name, a token, a rule, a judgement or a `check` line."""

from itertools import islice
from typing import NamedTuple

from tss.analysis.verdicts import Analysis
from tss.explain.blocks import Block, Heading, Paragraph, Verbatim, code
from tss.explain.pages import explain_rule, explain_verdict, verdict_table
from tss.ide import built_ins
from tss.ide.binders import binding_positions, substitution_signs
from tss.ide.descriptions import bound_here, comment_above, describe
from tss.ide.spacing import tokens_of
from tss.ide.symbols import Mention, Symbol, mention_at
from tss.syntax.declarations import Kind
from tss.syntax.unit import Location, Placed, Unit

_MOST_RELATIONS = 8
_MOST_BLOCKS = 12


class Subject(NamedTuple):
    """What lies under the cursor."""

    location: Location
    placed: Placed
    mention: Mention | None
    relations: list[str]
    """The verdicts of these are to be shown, which may take a while."""
    built_in: built_ins.BuiltIn | None = None
    judgement: str | None = None
    """The cursor is on a `judgement` line, or on an arrow that has one."""


def subject_at(unit: Unit, offset: int) -> Subject | None:
    placed = unit.file.at(offset)
    if placed is None or not placed.locate().span.touches(offset):
        return None
    mention, declaration = mention_at(unit, offset), placed.declaration
    is_inside = mention is not None and offset < mention.location.span.end
    if not is_inside and (built_in := _built_in_at(unit, placed, offset)):
        return built_in
    # Just after a name in a rule, the cursor is on the rule, unless the rule ends there too.
    if declaration.keyword == "rule" and not is_inside and offset < placed.locate().span.end:
        mention = None
    judgement = None if mention else _judgement_at(unit, placed, offset)
    relations: list[str] = []
    if mention and mention.symbol.kind is Kind.RELATION:
        relations = [mention.symbol.name]
    elif declaration.keyword == "check":
        relations = [word.text for word in declaration.mentions] or list(unit.specification.relations)
    elif not mention and not judgement and declaration not in unit.written:
        return None
    relations = [name for name in relations if name in unit.specification.relations]
    return Subject(
        mention.location if mention else placed.locate(), placed, mention, relations, None, judgement
    )


def _built_in_at(unit: Unit, placed: Placed, offset: int) -> Subject | None:
    declaration, scope = placed.declaration, unit.scope
    if not scope.is_calculus:
        return None
    for token in tokens_of(declaration, unit):
        location = placed.locate(token.span)
        if location.span.start <= offset < location.span.end:
            is_substitution = scope.has_binders and token in substitution_signs(unit, declaration)
            found = built_ins.SUBSTITUTION if is_substitution else built_ins.spelt(token, declaration, scope)
            return Subject(location, placed, None, [], found) if found else None
    return None


def _judgement_at(unit: Unit, placed: Placed, offset: int) -> str | None:
    if declared := unit.scope.calculus.judgements.get(placed.declaration):
        return declared.judgement.name
    if written := unit.written.get(placed.declaration):
        formulas = (*(premise.formula for premise in written.rule.premises), written.rule.conclusion)
        for formula, place in zip(formulas, (*written.premises, written.conclusion), strict=True):
            is_on_arrow = place.arrow and place.arrow.touches(offset - placed.start)
            if is_on_arrow and formula.symbol in unit.scope.judgements:
                return formula.name
    return None


def hover(analysis: Analysis, subject: Subject) -> list[Block]:
    unit, mention = analysis.unit, subject.mention
    if built_in := subject.built_in:
        return [Verbatim(built_in.usage), Paragraph(built_in.meaning)]
    blocks: list[Block] = []
    if subject.judgement:
        blocks += describe(unit, Symbol(Kind.NOTATION, subject.judgement))
    if mention and mention.symbol.kind is not Kind.RULE:
        blocks += describe(unit, mention.symbol)
        span = mention.location.span.shifted(-subject.placed.start)
        if binder := binding_positions(unit, subject.placed.declaration).get(span):
            blocks += bound_here(unit, binder, mention.location.text)
    for relation in subject.relations[:_MOST_RELATIONS]:
        verdicts = analysis.twelve(relation)
        blocks += [
            Heading(f"All twelve properties of {code(relation)}"),
            verdict_table(analysis.unit, verdicts),
        ]
        for verdict in (v for v in analysis.everything if v.checked and v.relation.name == relation):
            blocks += islice(explain_verdict(analysis, verdict), _MOST_BLOCKS)
    written = unit.written.get(subject.placed.declaration)
    if written and not subject.relations:
        rule = unit.rules.get(written.rule.name)
        if mention is None or mention.symbol.kind is Kind.RULE:
            blocks += comment_above(subject.placed)
        if rule and rule.says_the_same_as(written.rule):
            blocks += explain_rule(analysis, rule)
    return blocks
