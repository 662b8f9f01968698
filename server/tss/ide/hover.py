"""Hover on a name, a token, a rule, a judgement or a `check` line."""

from typing import NamedTuple

from tss.analysis.verdicts import Analysis
from tss.explain.blocks import Block, Paragraph, Verbatim
from tss.explain.meanings import glossary
from tss.explain.overview import overview
from tss.explain.pages import explain_rule
from tss.ide import built_ins
from tss.ide.binders import binding_positions, substitution_signs
from tss.ide.descriptions import bound_here, comment_above, describe
from tss.ide.spacing import tokens_of
from tss.ide.symbols import Mention, Symbol, mention_at
from tss.ide.term_hover import term_at
from tss.syntax.declarations import Kind
from tss.syntax.unit import Location, Placed, Unit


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
    offset: int = -1
    """This is where the cursor is in the declaration."""


def subject_at(unit: Unit, offset: int) -> Subject | None:
    subject = _subject_at(unit, offset)
    return subject and subject._replace(offset=offset - subject.placed.start)


def _subject_at(unit: Unit, offset: int) -> Subject | None:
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
    elif not mention and not judgement and declaration.keyword not in ("rule", "define"):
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
    blocks += term_at(subject.placed.declaration, subject.offset, unit.scope)
    if subject.relations:
        blocks += _verdicts(analysis, subject)
    written = unit.written.get(subject.placed.declaration)
    if written and not subject.relations:
        rule = unit.rules.get(written.rule.name)
        if mention is None or mention.symbol.kind is Kind.RULE:
            blocks += comment_above(subject.placed)
        if rule and rule.says_the_same_as(written.rule):
            explained = list(explain_rule(analysis, rule))
            blocks += [*explained, *glossary(explained)]
    return blocks


def _verdicts(analysis: Analysis, subject: Subject) -> list[Block]:
    """What the line under the cursor checks comes before what other lines do."""
    unit, line = analysis.unit, subject.placed.locate()
    here = {
        (relation, prop)
        for relation, prop, location in unit.checks
        if location and location.file is line.file and line.span.touches(location.span.start)
    }
    verdicts = [verdict for verdict in analysis.everything if verdict.relation.name in subject.relations]
    checked = sorted((v for v in verdicts if v.checked), key=lambda v: (v.relation.name, v.prop) not in here)
    return overview(unit, checked, [verdict for verdict in verdicts if not verdict.checked])
