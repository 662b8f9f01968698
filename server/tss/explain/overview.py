"""Verdicts at a glance. What is checked comes first, and the rest is worded as fact and not as fault."""

from collections.abc import Iterator, Sequence

from tss.analysis.verdicts import Verdict
from tss.core.properties import PROPERTIES
from tss.explain.blocks import Block, Heading, Items, Paragraph, code, listing, sentence
from tss.explain.meanings import glossary, meaning
from tss.explain.notation import Notation
from tss.explain.pages import MARKS, of_relation
from tss.explain.reasons import reason
from tss.syntax.unit import Unit

NOT_CHECKED = "Not checked, and shown only for comparison"
_ANSWERS = {"holds": "yes", "fails": "no", "unknown": "unknown"}
_MOST_IN_FULL = 8


def headline(verdict: Verdict, unit: Unit) -> str:
    """Only a property that is checked gets a mark, or is said to fail."""
    subject = f"{verdict.prop.name}{of_relation(verdict.relation.name, unit)}"
    standing = f", {'in' if verdict.in_format else 'out of'} format" if verdict.prop in PROPERTIES else ""
    if verdict.checked:
        return f"{MARKS[verdict.outcome]} {subject}: {verdict.outcome}{standing}"
    return f"{subject}: {_ANSWERS[verdict.outcome]}{standing if verdict.outcome == 'holds' else ''}"


def overview(unit: Unit, checked: Sequence[Verdict], others: Sequence[Verdict]) -> list[Block]:
    """Only the first few of many checked verdicts get a reason."""
    blocks = list(_with_reasons(unit, checked[:_MOST_IN_FULL]))
    if rest := checked[_MOST_IN_FULL:]:
        blocks.append(Items([headline(verdict, unit) for verdict in rest]))
    return [*blocks, *glossary(blocks), *for_comparison(others)]


def for_comparison(unchecked: Sequence[Verdict]) -> list[Block]:
    return [Heading(NOT_CHECKED), Items(list(_questions(unchecked)))] if unchecked else []


def _with_reasons(unit: Unit, verdicts: Sequence[Verdict]) -> Iterator[Block]:
    explained = set()
    for verdict in verdicts:
        yield Heading(headline(verdict, unit))
        if verdict.prop not in explained:
            explained.add(verdict.prop)
            yield Paragraph(f"It asks for {meaning(verdict.prop)}.")
        yield Paragraph(sentence(reason(verdict, Notation(unit.printer))))


def _questions(verdicts: Sequence[Verdict]) -> Iterator[str]:
    """Puts each property as a question, and answers it for all the relations at once."""
    relations = {verdict.relation.name for verdict in verdicts}
    for prop in (prop for prop in PROPERTIES if any(verdict.prop is prop for verdict in verdicts)):
        groups: dict[str, list[str]] = {}
        for verdict in verdicts:
            if verdict.prop is prop:
                groups.setdefault(_ANSWERS[verdict.outcome], []).append(code(verdict.relation.name))
        answers = [
            answer if len(names) == len(relations) else f"{answer} for {listing(names)}"
            for answer, names in groups.items()
        ]
        yield f"{prop.name}: {meaning(prop)}? {sentence('; '.join(answers))}"
