"""Completion. It goes by the text before the cursor, which seldom parses."""

import re
from collections.abc import Iterable, Iterator
from itertools import count, islice
from typing import NamedTuple

from tss.core.formulas import DEFAULT
from tss.core.properties import PROPERTIES
from tss.core.sorts import NAT
from tss.diagnostics.edits import indentation
from tss.explain.blocks import listing
from tss.explain.notation import PART_NAMES
from tss.ide.signature_help import heading
from tss.syntax.declarations import Kind
from tss.syntax.names import NAME, normal
from tss.syntax.patterns import HOLE
from tss.syntax.problems import Span
from tss.syntax.scope import Entry
from tss.syntax.split import KEYWORDS
from tss.syntax.text import line_start
from tss.syntax.unit import Unit

MOST_ITEMS = 100
_WORD_BEFORE = re.compile(rf"{NAME}$")
_PROPERTY_BEFORE = re.compile(r"[\w-]*$")
# The `_` of `y_{i}` opens the subscript.
_WORD = re.compile(rf"{NAME}(?<!_(?=\{{))")
_PROPERTY = re.compile(r"[\w-]+")
_OPENING = re.compile(r"\(|\^\{")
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
    """The whole word at the cursor, with any part that lies after it."""
    items: list[Item]
    """The best comes first. More than `MOST_ITEMS` are never listed: the client is then told to ask again."""


def complete(unit: Unit, offset: int) -> Completions:
    text = unit.file.text
    line = text[max(line_start(text, offset), offset - 500) : offset]
    placed = unit.file.at(offset)
    before = text[placed.start : offset] if placed else ""
    keyword = before.split(None, 1)[0] if before.strip() else ""
    is_property = keyword == "check" and not re.search(r"\sof\s", before)
    found = (_PROPERTY_BEFORE if is_property else _WORD_BEFORE).search(line[-80:])
    typed = found[0] if found else ""
    lead = line[: len(line) - len(typed)]
    items: Iterator[Item] = iter(())
    if "#" in line or line.count('"') % 2:
        pass
    elif not lead.strip() and (placed is None or len(lead) <= len(indentation(text, placed.start))):
        items = _declarations()
    elif keyword == "check":
        items = _properties(before) if is_property else _relations(unit, default=True)
    elif (keyword == "relation" and before.count("(") > before.count(")")) or (
        keyword == "param" and re.search(r"\s(in|∈)\s", before)
    ):
        items = (Item(name, Kind.SET.value) for name in unit.scope.sorts)
    elif keyword == "op" and re.search(r'["”]\s+$', lead):
        items = (Item(side, "keyword") for side in ("left", "right"))
    elif keyword == "rule" and lead.endswith(("^{", "_{")):
        parameters = (entry for entry in unit.scope.names.values() if entry.kind is Kind.PARAMETER)
        items = (
            Item(p.name, p.kind.value, _detail(p)) for p in parameters if lead[-2] == "_" or p.sorts[0] == NAT
        )
    elif keyword == "rule" and ":" in before:
        items = (
            _relations(unit, default=False)
            if re.search(r"[>→⟶↛]_$", lead)
            else _names(unit, before, normal(typed))
        )
    start = offset - len(typed)
    word = (_PROPERTY if is_property else _WORD).match(text, start)
    end = max(word.end(), offset) if word else offset
    fitting = _fitting(items, normal(typed))
    has_arguments = _OPENING.match(text, end)
    if has_arguments or end > offset:
        fitting = [
            _within_text(item, keeps_call=not has_arguments) for item in fitting if item.kind != "snippet"
        ]
    return Completions(Span(start, end), fitting)


def _fitting(items: Iterable[Item], typed: str) -> list[Item]:
    """A word that is complete comes first, so that taking the first item never makes it another word."""
    folded = typed.casefold()

    def rank(item: Item) -> tuple[bool, bool]:
        return item.label != typed, not item.label.casefold().startswith(folded)

    return sorted(islice((item for item in items if folded in item.label.casefold()), MOST_ITEMS), key=rank)


def _within_text(item: Item, *, keeps_call: bool) -> Item:
    """In place of a word that is already written, an item must not repeat what follows that word."""
    return item if keeps_call and item.kind != Kind.MIXFIX.value else item._replace(snippet=None)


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
    for name, entry in unit.scope.relations.items():
        if name != DEFAULT or default:
            yield Item(
                name, Kind.RELATION.value, heading(entry).label, None if default else _call_snippet(entry)
            )


def _names(unit: Unit, before: str, typed: str) -> Iterator[Item]:
    """The rule's own variables first."""
    scope = unit.scope
    in_conditions = re.search(r"\bwhere\b[^}]*$", before) is not None
    for name in dict.fromkeys(map(normal, re.findall(NAME, before.partition(":")[2]))):
        if name not in scope.names and (entry := scope.lookup(name)):
            yield Item(name, entry.kind.value, _detail(entry))
    hidden = (Kind.PREDICATE,) if in_conditions else (Kind.FUNCTION, Kind.CONDITION)
    # The list may be cut short, and must then still hold the name that has been typed.
    for entry in sorted(scope.names.values(), key=lambda entry: entry.name != typed):
        if entry.kind not in hidden and not (
            entry.kind is Kind.SET and (entry.sorts[0].is_finite or entry.name == "nat")
        ):
            yield Item(entry.name, entry.kind.value, _detail(entry), _call_snippet(entry))
    for mixfix in scope.mixfix.values():
        if mixfix.parts[0][0].isalpha():
            holes = count(1)
            snippet = " ".join(f"${next(holes)}" if part == HOLE else _escaped(part) for part in mixfix.parts)
            yield Item(mixfix.parts[0], Kind.MIXFIX.value, mixfix.symbol, snippet)
    # A later token of an operator, such as `fi`, is offered only once it is complete.
    if typed in scope.tokens and typed not in scope.starting:
        yield Item(typed, Kind.MIXFIX.value, scope.tokens[typed][0].symbol)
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
