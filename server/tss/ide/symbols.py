"""What each name in a file refers to."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tss.core.cancellation import checkpoint
from tss.core.formulas import DEFAULT
from tss.core.terms import Var
from tss.ide.notations import judgement_named
from tss.syntax.declarations import Kind
from tss.syntax.problems import Span
from tss.syntax.unit import Location, Placed, SourceFile, Unit


class Symbol(NamedTuple):
    kind: Kind
    name: str
    """This is the name as declared, or the pattern of a mixfix operator."""


class Mention(NamedTuple):
    symbol: Symbol
    location: Location
    declares: bool = False
    part: int = 0
    """A mixfix token has this place in its pattern."""
    variable: Var | None = None


class Origin(NamedTuple):
    """Where a symbol is declared."""

    placed: Placed
    name: Span


def mentions_in(unit: Unit, placed: Placed) -> Iterator[Mention]:
    """No two of them have the same place."""
    declaration = placed.declaration
    declaring = {mention.location.span: mention for mention in _declaring_mentions(unit, placed)}
    yield from declaring.values()
    if declaration.keyword == "check":
        for word in declaration.mentions:
            yield Mention(Symbol(Kind.RELATION, word.text), placed.locate(word.span))
    for use in unit.uses_in(declaration):
        location = placed.locate(use.span)
        if location.span not in declaring:
            declares = use.kind is Kind.NOTATION and declaration.keyword == "judgement"
            yield Mention(Symbol(use.kind, use.name), location, declares, use.part, use.variable)


def _declaring_mentions(unit: Unit, placed: Placed) -> Iterator[Mention]:
    for name, span, meaning, tokens in unit.declared_by(placed.declaration):
        # A `var` over a set is a parameter.
        entry = unit.scope.names.get(name) if meaning.kind is Kind.VARIABLE else None
        symbol = Symbol(Kind.PARAMETER if entry and entry.kind is Kind.PARAMETER else meaning.kind, name)
        location = placed.locate(span)
        if meaning.mixfix:
            for token, part in zip(tokens, meaning.mixfix.token_places, strict=True):
                yield Mention(symbol, placed.locate(token.span), declares=True, part=part)
        elif symbol != (Kind.RELATION, DEFAULT) or location.text == DEFAULT:
            # A judgement may declare `default` by its arrow alone, which is no name.
            yield Mention(symbol, location, declares=True)


def mention_at(unit: Unit, offset: int) -> Mention | None:
    """Gives the one under the cursor, or else the one just before it."""
    placed = unit.file.at(offset)
    touching = [m for m in mentions_in(unit, placed) if m.location.span.touches(offset)] if placed else []
    return max(touching, key=lambda m: m.location.span.start, default=None)


def mentions_of(unit: Unit, symbol: Symbol, files: list[SourceFile] | None = None) -> Iterator[Mention]:
    for file in files or unit.files:
        for placed in file.placed():
            yield from (mention for mention in mentions_in(unit, placed) if mention.symbol == symbol)


def declarations_of(unit: Unit, symbol: Symbol) -> Iterator[Mention]:
    """A name may be declared in several files alike."""
    for placed in (p for file in unit.files for p in file.placed()):
        if any(declared.name == symbol.name for declared in unit.declared_by(placed.declaration)):
            yield from (m for m in mentions_in(unit, placed) if m.declares and m.symbol == symbol)


def references(units: Iterable[Unit], symbol: Symbol) -> list[Mention]:
    """If units hold one file with different texts, only the first of those texts is searched."""
    found: list[Mention] = []
    texts: dict[str, str] = {}
    for unit in units:
        files = [file for file in unit.files if texts.setdefault(file.key, file.text) == file.text]
        found += _with_notation(unit, symbol, files) if files else ()
    return list({(m.location.file.key, m.location.span): m for m in found}.values())


def _with_notation(unit: Unit, symbol: Symbol, files: list[SourceFile]) -> list[Mention]:
    """A judgement is referred to by its name and by its tokens alike."""
    symbols = [symbol]
    if found := judgement_named(unit.scope, symbol.name):
        both = [Symbol(found[1].declared.meaning.kind, symbol.name), Symbol(Kind.NOTATION, symbol.name)]
        symbols = both if symbol in both else symbols
    return [mention for each in symbols for mention in mentions_of(unit, each, files)]


def mentions_within(unit: Unit, region: Span) -> Iterator[Mention]:
    """They come in the order of the text."""
    for placed in unit.file.placed():
        if placed.start <= region.end and region.start <= placed.start + len(placed.declaration.text):
            checkpoint()
            yield from sorted(mentions_in(unit, placed), key=lambda mention: mention.location.span)


def declaration_of(unit: Unit, symbol: Symbol) -> Origin | None:
    if symbol.kind is Kind.RULE:
        rule = unit.rules.get(symbol.name)
        placed = unit.source_of(rule)[0] if rule else None
        return Origin(placed, placed.declaration.subject.span) if placed else None
    if symbol.kind is Kind.NOTATION:
        found = judgement_named(unit.scope, symbol.name)
        return Origin(unit.find(found[0]), found[1].declared.span) if found else None
    sites = unit.scope.relation_sites if symbol.kind is Kind.RELATION else unit.scope.sites
    site = sites.get(symbol.name)
    return Origin(unit.find(site.declaration), site.declared.span) if site else None


def imported_at(unit: Unit, offset: int) -> SourceFile | None:
    placed = unit.file.at(offset)
    if placed is None or placed.declaration.keyword != "import" or not placed.locate().span.touches(offset):
        return None
    return unit.imports.get((unit.file.key, placed.declaration.mentions[0].text))


def definition(unit: Unit, offset: int) -> Location | None:
    if file := imported_at(unit, offset):
        return Location(file, Span(0, 0))
    mention = mention_at(unit, offset)
    found = mention and declaration_of(unit, mention.symbol)
    return found.placed.locate(found.name) if found else None


def highlights(unit: Unit, offset: int) -> list[Mention]:
    """A variable is local to its rule, so inside one only that very variable is lit."""
    mention, placed = mention_at(unit, offset), unit.file.at(offset)
    if mention is None or placed is None:
        return []
    if mention.variable:
        return [other for other in mentions_in(unit, placed) if other.variable is mention.variable]
    return _with_notation(unit, mention.symbol, [unit.file])
