"""Completion. It goes by the text before the cursor, which seldom parses."""

import re
from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

from tss.ide.edits import indentation
from tss.ide.notation import PART_NAMES
from tss.ide.prose import listing
from tss.ide.signature_help import heading
from tss.logic.properties import PROPERTIES
from tss.logic.rules import DEFAULT
from tss.logic.terms import NAT
from tss.syntax.declarations import Kind
from tss.syntax.names import NAME, normal
from tss.syntax.patterns import HOLE
from tss.syntax.problems import Span
from tss.syntax.signature import Entry
from tss.syntax.split import KEYWORDS
from tss.syntax.text import line_start
from tss.syntax.unit import Unit

MOST_ITEMS = 100
_WORD_BEFORE = re.compile(rf"{NAME}$")
_PROPERTY_BEFORE = re.compile(r"[\w-]*$")
_SNIPPETS = (
    ("rule (axiom)", "rule ${1:Name}: ${2:t} --${3:a}--> ${4:u}"),
    (
        "rule (with premises)",
        "rule ${1:Name}:\n  ${2:x} --${3:a}--> ${4:x'}\n  ---------------\n  ${5:t} --${3:a}--> ${6:u}",
    ),
)


class Item(NamedTuple):
    label: str
    kind: str
    detail: str = ""
    snippet: str | None = None


class Completions(NamedTuple):
    replaced: Span
    items: list[Item]
    """More than `MOST_ITEMS` are never listed: the client is then told to ask again."""


def complete(unit: Unit, offset: int) -> Completions:
    text = unit.file.text
    line = text[max(line_start(text, offset), offset - 500) : offset]
    placed = unit.file.at(offset)
    before = text[placed.start : offset] if placed else ""
    keyword = before.split(None, 1)[0] if before.strip() else ""
    found = (_PROPERTY_BEFORE if keyword == "check" else _WORD_BEFORE).search(line[-80:])
    typed = found[0] if found else ""
    lead = line[: len(line) - len(typed)]
    items: Iterator[Item] = iter(())
    if "#" in line or line.count('"') % 2:
        pass
    elif not lead.strip() and (placed is None or len(lead) <= len(indentation(text, placed.start))):
        items = _declarations()
    elif keyword == "check":
        items = _relations(unit, default=True) if re.search(r"\sof\s", before) else _properties(before)
    elif (keyword == "relation" and before.count("(") > before.count(")")) or (
        keyword == "param" and re.search(r"\s(in|∈)\s", before)
    ):
        items = (Item(name, Kind.SET.value) for name in unit.signature.sorts)
    elif keyword == "op" and re.search(r'["”]\s+$', lead):
        items = (Item(side, "keyword") for side in ("left", "right"))
    elif keyword == "rule" and lead.endswith(("^{", "_{")):
        parameters = (entry for entry in unit.signature.names.values() if entry.kind is Kind.PARAMETER)
        items = (
            Item(p.name, p.kind.value, _detail(p)) for p in parameters if lead[-2] == "_" or p.sorts[0] == NAT
        )
    elif keyword == "rule" and ":" in before:
        items = (
            _relations(unit, default=False)
            if re.search(r"[>→⟶↛]_$", lead)
            else _names(unit, before[: len(before) - len(typed)])
        )
    prefix = normal(typed).casefold()
    fitting = (item for item in items if prefix in item.label.casefold() or item.label.casefold() in prefix)
    return Completions(Span(offset - len(typed), offset), list(islice(fitting, MOST_ITEMS)))


def _declarations() -> Iterator[Item]:
    yield from (Item(keyword, "keyword") for keyword in KEYWORDS)
    yield from (Item(label, "snippet", "", snippet) for label, snippet in _SNIPPETS)


def _properties(before: str) -> Iterator[Item]:
    if re.search(r"check\s+[\w-]+\s+\w*$", before):
        yield Item("of", "keyword")
        return
    for prop in PROPERTIES:
        origin, destination = (
            listing(PART_NAMES[p] for p in sorted(parts)) for parts in (prop.origin, prop.destination)
        )
        yield Item(
            prop.name, "property", f"({prop.numeral}) for each {origin}, finitely many of {destination}"
        )


def _relations(unit: Unit, *, default: bool) -> Iterator[Item]:
    for name, entry in unit.signature.relations.items():
        if name != DEFAULT or default:
            yield Item(
                name, Kind.RELATION.value, heading(entry).label, None if default else _call_snippet(entry)
            )


def _names(unit: Unit, before: str) -> Iterator[Item]:
    """The rule's own variables first."""
    signature = unit.signature
    in_conditions = re.search(r"\bwhere\b[^}]*$", before) is not None
    for name in dict.fromkeys(map(normal, re.findall(NAME, before.partition(":")[2]))):
        if name not in signature.names and (entry := signature.lookup(name)):
            yield Item(name, entry.kind.value, _detail(entry))
    hidden = (Kind.PREDICATE,) if in_conditions else (Kind.FUNCTION, Kind.CONDITION)
    for entry in signature.names.values():
        if entry.kind not in hidden and not (
            entry.kind is Kind.SET and (entry.sorts[0].finite or entry.name == "nat")
        ):
            yield Item(entry.name, entry.kind.value, _detail(entry), _call_snippet(entry))
    for mixfix in signature.mixfix.values():
        if mixfix.parts[0][0].isalpha():
            holes = count(1)
            snippet = " ".join(f"${next(holes)}" if part == HOLE else _escaped(part) for part in mixfix.parts)
            yield Item(mixfix.parts[0], Kind.MIXFIX.value, mixfix.symbol, snippet)
    yield from (Item(word, "keyword") for word in ("where", "not", "for"))


def _detail(entry: Entry) -> str:
    if entry.kind in (Kind.PARAMETER, Kind.MEMBER):
        return f"{entry.kind.value} in {entry.sorts[0].name}"
    return f"{entry.kind.value} {heading(entry).label}" if entry.arity else entry.kind.value


def _escaped(text: str) -> str:
    return re.sub(r"[$}\\]", r"\\\g<0>", text)


def _call_snippet(entry: Entry) -> str | None:
    arity = 1 if entry.kind is Kind.SET else entry.arity
    return f"{entry.name}({', '.join(f'${n + 1}' for n in range(arity))})" if arity else None
