"""Renames a declared name, with its decorated forms, or one token of a mixfix operator."""

import re
from collections.abc import Callable, Sequence

from tss.core.formulas import DEFAULT
from tss.core.sorts import NAT
from tss.diagnostics.edits import Edit, apply_edits
from tss.ide.symbols import Mention, declaration_of, mention_at, mentions_in, mentions_of
from tss.syntax.declarations import Kind
from tss.syntax.names import NAME, normal
from tss.syntax.patterns import pattern_parts
from tss.syntax.problems import Span
from tss.syntax.unit import Location, Unit


class Refusal(Exception):
    """Says why the rename cannot be made."""


def renamable(unit: Unit, offset: int) -> tuple[Mention, Location]:
    """Gives the mention at the offset, and the part of it that a new name replaces: `x` in `x1'`."""
    mention = mention_at(unit, offset)
    if mention is None:
        raise Refusal("there is no name here")
    if mention.symbol.name in (NAT.name, DEFAULT) or declaration_of(unit, mention.symbol) is None:
        raise Refusal(f"`{mention.symbol.name}` is built in or undeclared")
    if mention.symbol.kind is Kind.MIXFIX and mention.location.text in "()":
        raise Refusal("a parenthesis cannot be renamed")
    return mention, _stem(mention)


def _stem(mention: Mention) -> Location:
    file, (start, end) = mention.location
    if mention.variable is None:
        return mention.location
    return Location(file, Span(start, end - (len(mention.variable.name) - len(mention.symbol.name))))


def rename(
    units: Sequence[Unit], offset: int, new: str, reread: Callable[[Unit, dict[str, str]], Unit]
) -> list[Edit]:
    """The cursor is in the first unit; the others share the declaration.

    `reread` reads one with new texts.
    """
    mention, stem = renamable(units[0], offset)
    is_token = mention.symbol.kind is Kind.MIXFIX
    decoration = mention.location.text[len(stem.text) :]
    new = new.strip().removesuffix(decoration) or new
    if is_token and len(pattern_parts(new)) != 1:
        raise Refusal(f"`{new}` is not one token")
    if not is_token and not re.fullmatch(NAME, new):
        raise Refusal(f"`{new}` is not a name")
    if any(unit.errors for unit in units):
        raise Refusal("mend the errors first: uses in an invalid declaration would be missed")
    # A file that is open under two names may have two texts, and each gets edits of its own.
    edits: dict[tuple[str, str], dict[Span, Edit]] = {}
    for unit in units:
        for other in mentions_of(unit, mention.symbol):
            if other.part == mention.part:
                file, span = location = _stem(other)
                text = _padded(new, location) if is_token else new
                edits.setdefault((file.key, file.text), {})[span] = Edit(location, text)
    for unit in units:
        texts = {f.key: apply_edits(f.text, edits.get((f.key, f.text), {}).values()) for f in unit.files}
        renamed = reread(unit, texts)
        if renamed.errors or _structure(renamed) != _structure(unit):
            why = renamed.errors[0].problem.message if renamed.errors else "it would clash with another name"
            raise Refusal(f"`{normal(new)}` cannot be used: {why}")
    return [change for in_file in edits.values() for change in in_file.values()]


def _padded(token: str, location: Location) -> str:
    """A token that stood tight against its neighbours must not fuse with them."""
    text, (start, end) = location.file.text, location.span

    def gap(neighbour: str, own: str) -> str:
        is_word = bool(re.match(r"[\w']", neighbour))
        is_tight = neighbour.strip() and neighbour not in '()"“”'
        return " " if is_tight and is_word == bool(re.match(r"\w", own)) else ""

    return gap(text[start - 1 : start], token[0]) + token + gap(text[end : end + 1], token[-1])


def _structure(unit: Unit) -> list[tuple[int, int]]:
    """Numbers the symbols and variables that are mentioned, so that units compare whatever their names."""
    symbols: dict[object, int] = {}
    return [
        (symbols.setdefault(m.symbol, len(symbols)), symbols.setdefault(m.variable, len(symbols)))
        for file in unit.files
        for placed in file.placed()
        for m in mentions_in(unit, placed)
    ]
