"""Cuts the text of a `sort` or a `judgement` into pieces, before it is known which of them are holes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from tss.syntax import lexical, typos
from tss.syntax.names import NAME, normal
from tss.syntax.patterns import HOLE, pattern_parts
from tss.syntax.problems import MAX_DIGITS, MAX_PIECES, LimitExceeded, Span, change_to, invalid
from tss.syntax.text import LINE_END, line_start

_SEPARATOR = "|"
_ATTRIBUTES = r"\[\s*(?:left|right|level|binds)\b[^\]]*\]"
_CONTEXT_HOLE = "|".join(map(re.escape, lexical.CONTEXT_HOLES))
_PIECE = re.compile(
    rf"(?P<quoted>{lexical.QUOTED})|(?P<attributes>{_ATTRIBUTES})|{NAME}|[0-9]+|{_CONTEXT_HOLE}"
    rf"|(?:(?!{_ATTRIBUTES}|{_CONTEXT_HOLE})[^\s\w(),\"“„])+|\S"
)
_ATTRIBUTE = re.compile(r"\s*(?:(?P<side>left|right)|level(?=\s+[0-9]))(?:\s+(?P<level>[0-9]+))?\s*")
_BINDS = re.compile(rf"\s*binds\s+(?P<name>{NAME})\s+in(?P<scope>(?:\s+{NAME})+)\s*")
_COLLECTION = re.compile(
    rf"=\s*(?:map\s*\(\s*({NAME})\s*,\s*({NAME})\s*\)|finset\s*\(\s*({NAME})\s*\))", re.DOTALL
)
_DEFINED_AS = re.compile("::=|⩴|∷=")
_MISTYPED_DEFINED_AS = re.compile(r":*=|:+|-+>|→")


class Piece(NamedTuple):
    """A word, a numeral, a run of symbols, or a bracket of attributes."""

    text: str
    span: Span
    is_quoted: bool = False
    is_attributes: bool = False

    def is_bare(self, text: str) -> bool:
        return self.text == text and not self.is_quoted


class Attributes(NamedTuple):
    level: int | None
    associativity: str | None


class WrittenBinds(NamedTuple):
    """`binds x in e1 e2`."""

    name: Piece
    scope: tuple[Piece, ...]


class WrittenProduction(NamedTuple):
    pieces: tuple[Piece, ...]
    attributes: Attributes | None = None
    attributes_span: Span | None = None
    binds: tuple[WrittenBinds, ...] = ()

    @property
    def span(self) -> Span:
        """The attributes are left out."""
        return span_of(self.pieces)


def span_of(pieces: Sequence[Piece]) -> Span:
    """Gives the stretch that the pieces cover, with the quotes round the first and the last."""
    first, last = pieces[0], pieces[-1]
    return Span(
        first.span.start - (1 if first.is_quoted else 0), last.span.end + (1 if last.is_quoted else 0)
    )


def pieces_in(text: str, lines: Iterable[Span]) -> Iterator[Piece]:
    for line in lines:
        typos.check_bytes(text, line)
        for found in _PIECE.finditer(text, *line):
            span = Span(*found.span())
            if found["quoted"]:
                yield from _quoted(text, span)
            elif found[0] in lexical.OPENING_QUOTES:
                raise invalid("syntax", "expected a closing quote on this line", span)
            else:
                yield Piece(normal(found[0]), span, is_attributes=bool(found["attributes"]))


def _quoted(text: str, span: Span) -> Iterator[Piece]:
    parts = pattern_parts(text[span.start + 1 : span.end - 1])
    if not parts or any(part == HOLE for part, _, _ in parts):
        advice = "quote only the tokens, and write a variable for each hole"
        raise invalid("syntax", "expected a token between the quotes", span, help=advice)
    for part, start, end in parts:
        yield Piece(part, Span(start, end).shifted(span.start + 1), is_quoted=True)


def collection_in(text: str, lines: Sequence[Span]) -> list[Piece] | None:
    """Gives the names in `= map(K, V)` or `= finset(S)`, or None if the sort lists productions."""
    start = lines[0].start
    if _DEFINED_AS.match(text, start):
        return None
    if found := _COLLECTION.fullmatch(text, start):
        return [Piece(normal(found[n]), Span(*found.span(n))) for n in (1, 2, 3) if found[n]]
    if re.match(r"=\s*(?:map|finset)\b", text[start:]):
        message = "expected `map(Keys, Values)` or `finset(Elements)`, with names of sorts or sets"
        advice = "declare an inner map or set as a sort of its own"
        raise invalid("syntax", message, Span(start, len(text)), help=advice)
    message = "expected `::=` and productions, `= map(Keys, Values)` or `= finset(Elements)`"
    if found := _MISTYPED_DEFINED_AS.match(text, start):
        raise invalid("syntax", message, Span(*found.span()), change_to("::=", Span(*found.span())))
    raise invalid("syntax", message, typos.word_at(text, start) or lines[0])


def productions_in(text: str, lines: Sequence[Span]) -> list[WrittenProduction]:
    """The first line begins with `::=`."""
    sign = _DEFINED_AS.match(text, lines[0].start)
    assert sign is not None
    groups: list[tuple[Span, list[Piece]]] = [(Span(*sign.span()), [])]
    for piece in pieces_in(text, [Span(sign.end(), lines[0].end), *lines[1:]]):
        if piece.is_bare(_SEPARATOR):
            groups.append((piece.span, []))
        else:
            groups[-1][1].append(piece)
    if len(groups) > 1 and not groups[0][1]:
        del groups[0]
    return [_production(text, before, pieces) for before, pieces in groups]


def _production(text: str, before: Span, pieces: list[Piece]) -> WrittenProduction:
    bracket = pieces.pop() if pieces and pieces[-1].is_attributes else None
    if not pieces:
        advice = 'as a token, `|` is written `"|"`' if text[before.start] == _SEPARATOR else ""
        message = f"expected a production after `{text[before.start : before.end]}`"
        raise invalid("syntax", message, before, help=advice)
    check_pieces(text, pieces)
    if stray := next((piece for piece in pieces if piece.is_attributes), None):
        message = "attributes end their production; expected `|` after them"
        raise invalid("syntax", message, stray.span)
    if bracket is None:
        return WrittenProduction(tuple(pieces))
    inside = re.compile("[^,]+|(?<=,)(?=,|$)").finditer(text, bracket.span.start + 1, bracket.span.end - 1)
    binds, others = [], []
    for found in inside:
        if re.match(r"\s*binds\b", found[0]):
            binds.append(_binds(text, Span(*found.span()), bracket.span))
        else:
            others.append(found[0])
    attributes = _attributes(others, bracket.span) if others else None
    return WrittenProduction(tuple(pieces), attributes, bracket.span, tuple(binds))


def _binds(text: str, span: Span, bracket: Span) -> WrittenBinds:
    found = _BINDS.fullmatch(text, *span)
    if found is None:
        advice = "each bound name has an attribute of its own, as in `[binds f in e1 e2, binds x in e1]`"
        raise invalid(
            "syntax", "expected `binds x in e`, with holes of this production", bracket, help=advice
        )
    name, *scope = pieces_in(text, [Span(*found.span("name")), Span(*found.span("scope"))])
    return WrittenBinds(name, tuple(scope))


def check_pieces(text: str, pieces: Sequence[Piece]) -> None:
    """Nearly any text is a production or a notation, so another declaration must not pass for more of it."""
    for previous, piece in pairwise(pieces):
        if LINE_END.search(text, previous.span.end, piece.span.start) and not piece.is_quoted:
            typos.check_foreign_comment(text, piece.span.start)
            typos.check_misspelt_declaration(text, piece.span.start)
            if (
                line_start(text, piece.span.start) == piece.span.start
                or piece.text.lower() in lexical.KEYWORDS
            ):
                message = f"{typos.quoted(piece.text)} continues the line above"
                advice = "begin another production with `|`, and line up a declaration with the one above"
                raise invalid("syntax", message, piece.span, help=advice)
    if len(pieces) > MAX_PIECES:
        message = f"a production or a judgement may have up to {MAX_PIECES} holes and tokens"
        raise LimitExceeded(message, pieces[MAX_PIECES].span)


def _attributes(texts: Sequence[str], span: Span) -> Attributes:
    found = [_ATTRIBUTE.fullmatch(each) for each in texts]
    levels, sides = ([each[name] for each in found if each and each[name]] for name in ("level", "side"))
    if None in found or len(levels) > 1 or len(sides) > 1:
        advice = "commas separate attributes, and spaces the scopes: `[level 10, binds x in e1 e2]`"
        message = "expected attributes such as `[left 10]`, `[right 10]` or `[level 10]`"
        raise invalid("syntax", message, span, help=advice)
    if levels and len(levels[0]) > MAX_DIGITS:
        raise LimitExceeded(f"a level may have up to {MAX_DIGITS} digits", span)
    return Attributes(int(levels[0]) if levels else None, sides[0] if sides else None)
