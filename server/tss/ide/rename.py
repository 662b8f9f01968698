"""Renames a declared name, with its decorated forms, or one token of an operator or a judgement."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from tss.core.conditions import Condition, terms_in
from tss.core.formulas import DEFAULT
from tss.core.functions import Builtin
from tss.core.terms import App, Term
from tss.core.traversal import subterms
from tss.diagnostics.edits import Edit, apply_edits
from tss.ide.symbols import Mention, declaration_of, mention_at, mentions_in, mentions_of
from tss.syntax.declarations import Kind
from tss.syntax.names import NAME, RULE_NAME, normal
from tss.syntax.patterns import pattern_parts
from tss.syntax.problems import Span
from tss.syntax.unit import Location, Unit

_TOKENS = (Kind.MIXFIX, Kind.NOTATION)


class Refusal(Exception):
    """Says why the rename cannot be made."""


def renamable(unit: Unit, offset: int) -> tuple[Mention, Location]:
    """Gives the mention at the offset, and the part of it that a new name replaces: `x` in `x1'`."""
    mention = mention_at(unit, offset)
    if mention is None:
        raise Refusal("there is no name here")
    if mention.symbol == (Kind.RELATION, DEFAULT) or declaration_of(unit, mention.symbol) is None:
        raise Refusal(f"`{mention.symbol.name}` is built in or undeclared")
    if mention.symbol.kind in _TOKENS and mention.location.text in "()":
        raise Refusal("a parenthesis cannot be renamed")
    return mention, _stem(mention)


def _stem(mention: Mention) -> Location:
    file, (start, end) = mention.location
    if mention.symbol.kind not in (Kind.VARIABLE, Kind.PARAMETER):
        return mention.location
    return Location(file, Span(start, end - (len(normal(mention.location.text)) - len(mention.symbol.name))))


def rename(
    units: Sequence[Unit], offset: int, new: str, reread: Callable[[Unit, dict[str, str]], Unit]
) -> list[Edit]:
    """The cursor is in the first unit; the others share the declaration.

    `reread` reads one with new texts.
    """
    mention, stem = renamable(units[0], offset)
    is_token = mention.symbol.kind in _TOKENS
    decoration = mention.location.text[len(stem.text) :]
    new = new.strip().removesuffix(decoration) or new
    if is_token and len(pattern_parts(new)) != 1:
        raise Refusal(f"`{new}` is not one token")
    if not is_token and not re.fullmatch(RULE_NAME if mention.symbol.kind is Kind.RULE else NAME, new):
        raise Refusal(f"`{new}` is not a name")
    if any(unit.errors for unit in units):
        raise Refusal("mend the errors first: uses in an invalid declaration would be missed")
    # A file that is open under two names may have two texts, and each gets edits of its own.
    edits: dict[tuple[str, str], dict[Span, Edit]] = {}
    for unit in units:
        for other in mentions_of(unit, mention.symbol):
            if other.part == mention.part:
                file, span = location = _stem(other)
                text = _as_token(new, location, unit) if is_token else new
                edits.setdefault((file.key, file.text), {})[span] = Edit(location, text)
    for unit in units:
        texts = {f.key: apply_edits(f.text, edits.get((f.key, f.text), {}).values()) for f in unit.files}
        renamed = reread(unit, texts)
        if renamed.errors or (_structure(renamed), _shapes(renamed)) != (_structure(unit), _shapes(unit)):
            why = renamed.errors[0].problem.message if renamed.errors else "it would clash with another name"
            raise Refusal(f"`{normal(new)}` cannot be used: {why}")
    return [change for in_file in edits.values() for change in in_file.values()]


def _as_token(token: str, location: Location, unit: Unit) -> str:
    """In a production, `|` and the names of variables and sorts are tokens only between quotes."""
    placed = location.file.at(location.span.start)
    if placed and (token == "|" or unit.scope.lookup(normal(token))):
        pieces = (piece for production in placed.declaration.productions for piece in production.pieces)
        if any(not p.is_quoted and location.span.start in range(*placed.locate(p.span).span) for p in pieces):
            return f'"{token}"'
    return _padded(token, location)


def _shapes(unit: Unit) -> list[Counter[object]]:
    """Counts the built-in calls of each rule and equation, since `+` may be arithmetic's or the file's."""
    bodies: list[tuple[Sequence[Condition], Term]] = [
        (written.rule.conditions, written.rule.conclusion) for written in unit.written.values()
    ]
    bodies += [(each.equation.conditions, each.equation.result) for each in unit.scope.equations.values()]
    shapes = []
    for conditions, result in bodies:
        terms = [result, *(term for condition in conditions for term in terms_in(condition))]
        symbols = (part.symbol for term in terms for part in subterms(term) if isinstance(part, App))
        kinds: list[object] = [*map(type, conditions), *(s for s in symbols if isinstance(s, Builtin))]
        shapes.append(Counter(kinds))
    return shapes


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
