"""Hover on a name, a rule, a relation or a `check` line."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from tss.analysis.verdicts import Analysis
from tss.core.formulas import DEFAULT
from tss.core.sorts import NAT
from tss.diagnostics.edits import line_end
from tss.explain.blocks import Block, Heading, Paragraph, Verbatim, code
from tss.explain.pages import explain_rule, explain_verdict, verdict_table
from tss.ide.symbols import Mention, declaration_of, mention_at
from tss.syntax.declarations import Kind
from tss.syntax.text import LINE_END, line_start
from tss.syntax.unit import Location, Placed, Unit

_MOST_RELATIONS = 8
_MOST_BLOCKS = 12
_BUILT_IN = {NAT.name: "The natural numbers 0, 1, 2, …", DEFAULT: "The relation of arrows without a suffix."}


class Subject(NamedTuple):
    """What lies under the cursor."""

    location: Location
    placed: Placed
    mention: Mention | None
    relations: list[str]
    """The verdicts of these are to be shown, which may take a while."""


def subject_at(unit: Unit, offset: int) -> Subject | None:
    placed = unit.file.at(offset)
    if placed is None or not placed.locate().span.touches(offset):
        return None
    mention, declaration = mention_at(unit, offset), placed.declaration
    # Just after a name in a rule, the cursor is on the rule, unless the rule ends there too.
    if (
        mention
        and declaration.keyword == "rule"
        and offset == mention.location.span.end < placed.locate().span.end
    ):
        mention = None
    relations: list[str] = []
    if mention and mention.symbol.kind is Kind.RELATION:
        relations = [mention.symbol.name]
    elif declaration.keyword == "check":
        relations = [word.text for word in declaration.mentions] or list(unit.specification.relations)
    elif not mention and declaration not in unit.written:
        return None
    relations = [name for name in relations if name in unit.specification.relations]
    return Subject(mention.location if mention else placed.locate(), placed, mention, relations)


def hover(analysis: Analysis, subject: Subject) -> list[Block]:
    unit, mention = analysis.unit, subject.mention
    blocks: list[Block] = []
    if mention and mention.symbol.kind is not Kind.RULE:
        blocks += _declaration(unit, mention)
    for relation in subject.relations[:_MOST_RELATIONS]:
        verdicts = analysis.twelve(relation)
        blocks += [
            Heading(f"All twelve properties of {code(relation)}"),
            verdict_table(analysis.unit, verdicts),
        ]
        for verdict in (v for v in verdicts if v.checked):
            blocks += islice(explain_verdict(analysis, verdict), _MOST_BLOCKS)
    written = unit.written.get(subject.placed.declaration)
    if written and not subject.relations:
        rule = unit.rules.get(written.rule.name)
        if mention is None or mention.symbol.kind is Kind.RULE:
            blocks += comment_above(subject.placed)
        if rule and rule.says_the_same_as(written.rule):
            blocks += explain_rule(analysis, rule)
    return blocks


def _declaration(unit: Unit, mention: Mention) -> Iterator[Block]:
    found = declaration_of(unit, mention.symbol)
    if found is None:
        if text := _BUILT_IN.get(mention.symbol.name):
            yield Paragraph(text)
        return
    yield Verbatim("\n".join(LINE_END.split(found.placed.declaration.text)))
    yield from comment_above(found.placed)


def comment_above(placed: Placed) -> Iterator[Block]:
    """Gives the comment lines that touch the declaration from above, or else the one that ends its line."""
    text = placed.file.text
    lines: list[str] = []
    start = line_start(text, placed.start)
    while start:
        end = start - 2 if text.endswith("\r\n", 0, start) else start - 1
        start = line_start(text, end)
        line = text[start:end].strip()
        if not line.startswith("#"):
            break
        lines.append(line)
    end = placed.locate().span.end
    lines = lines[::-1] or [text[end : line_end(text, end)].strip()]
    if comment := "\n".join(line.lstrip("#").strip() for line in lines).strip():
        yield Verbatim(comment, "text")
