"""Takes the text of a judgement apart: into its parts, the tokens between them, and what it declares."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from tss.core.formulas import DEFAULT
from tss.syntax import lexical
from tss.syntax.declarations import Word
from tss.syntax.names import NAME
from tss.syntax.patterns import HOLE
from tss.syntax.problems import Invalid, Span, invalid
from tss.syntax.vocabulary import Item

Part: TypeAlias = list[Item]
"""One hole, or a group such as `⟨c, s⟩`."""

ARROWS = (*lexical.POSITIVE_ARROWS, lexical.SHORT_ARROW)
LABEL_OPENERS = (lexical.LABEL_OPENER, lexical.SHORT_LABEL_OPENER)
_MOST_PARTS = 3
_JOINERS = (",", ";", "/", "|")
_WIDE_OPENING, _WIDE_CLOSING = "⟨⟪⟦⦃〈‹«⌈⌊⦇", "⟩⟫⟧⦄〉›»⌉⌋⦈"
_MIRRORED = str.maketrans("([{<" + _WIDE_OPENING, ")]}>" + _WIDE_CLOSING)
_BRACKET_OR_OTHER = re.compile(f"[{_WIDE_CLOSING}]+|[{_WIDE_OPENING}]+|[^{_WIDE_OPENING}{_WIDE_CLOSING}]+")


class Shape(NamedTuple):
    name: Word
    """Where `default` is not named, this has the span of the arrow."""
    layout: list[Item | Part]
    """These are the tokens and the parts, in order. The suffix of an arrow is one token, such as `_send`."""
    index_parts: int
    """This many parts stand before `⊢`."""
    suffix_indices: list[Item]
    is_arrow: bool
    """It is written as any transition is, and so has no notation of its own."""

    @property
    def parts(self) -> list[Part]:
        return [each for each in self.layout if isinstance(each, list)]

    @property
    def has_tight_label(self) -> bool:
        """Tells whether there is a label, and it touches the tokens on both sides."""
        places = [n for n, each in enumerate(self.layout) if isinstance(each, list)][self.index_parts :]
        if len(places) != 3:
            return False
        around = self.layout[places[1] - 1 : places[1] + 2]
        before, label, after = (each if isinstance(each, list) else [each] for each in around)
        return before[-1].span.end == label[0].span.start and label[-1].span.end == after[0].span.start


def shape_of(name: Word | None, items: Sequence[Item]) -> Shape:
    items = [piece for item in items for piece in _with_brackets_apart(item)]
    span = Span(items[0].span.start, items[-1].span.end)
    written = items
    items, suffix, suffix_indices = _without_suffix(items)
    layout = _round_arrows(items) or _round_brackets(items)
    if _has_adjacent_parts(layout):
        layout = [[item] if item.is_hole else item for item in items]
    tokens = [each for each in layout if isinstance(each, Item)]
    _check_tokens(tokens)
    if not tokens or len(tokens) == len(layout) or _has_adjacent_parts(layout):
        message = "expected declared variables with tokens between them, as in `judgement big: e ⇓ v`"
        raise invalid("syntax", message, span)
    turnstile = next((n for n, each in enumerate(layout) if _is_among(each, lexical.TURNSTILES)), 0)
    index_parts = sum(isinstance(each, list) for each in layout[:turnstile])
    if (parts := len(layout) - len(tokens) - index_parts) > _MOST_PARTS:
        message = f"a judgement has at most a source, a label and a target, but this has {parts} parts"
        grouped = _with_groups(written, _groups_for(layout[turnstile + 1 :] if index_parts else layout))
        advice = f"group them as in `{grouped}`, here and in the rules, or put fixed ones before `⊢`"
        raise invalid("syntax", message, span, help=advice)
    is_arrow = _is_arrow(layout) and (name is None or suffix is not None)
    if suffix and ((name and name.text != suffix.text) or (suffix_indices and not is_arrow)):
        message = "a judgement has its name and its index either after the arrow or before it, but not both"
        raise invalid("syntax", message, suffix.span)
    if suffix:
        arrow = next(
            n
            for n, each in enumerate(layout)
            if isinstance(each, Item) and each.span.end == suffix.span.start - 1
        )
        layout.insert(arrow + 1, Item(f"_{suffix.text}", suffix.span))
    return Shape(
        name or suffix or _default(tokens, parts, span), layout, index_parts, suffix_indices, is_arrow
    )


def _groups_for(layout: list[Item | Part]) -> list[Span]:
    """Suggests which parts belong together: those on one side of the arrow, or else of the main token."""
    places = [n for n, each in enumerate(layout) if isinstance(each, list)]
    between = [n for n in range(places[0], places[-1]) if n not in places]
    arrows = [n for n in between if _is_among(layout[n], (*ARROWS, *LABEL_OPENERS))]
    cuts = arrows or [n for n in between if not _is_among(layout[n], _JOINERS)]
    if not 0 < len(cuts) < _MOST_PARTS:
        cuts = [(cuts or between)[len(cuts or between) // 2]]
    sides = [
        [each for each in layout[a + 1 : b] if isinstance(each, list)]
        for a, b in pairwise([-1, *cuts, len(layout)])
    ]
    return [Span(side[0][0].span.start, side[-1][-1].span.end) for side in sides if len(side) > 1]


def _with_groups(items: Sequence[Item], groups: Sequence[Span]) -> str:
    starts, ends = {group.start for group in groups}, {group.end for group in groups}
    text = ""
    for n, item in enumerate(items):
        text += " " if n and not _touch(items[n - 1], item) else ""
        text += "⟨" if item.span.start in starts else ""
        text += f'"{item.text}"' if item.is_quoted else item.text
        text += "⟩" if item.span.end in ends else ""
    return text


def _default(tokens: list[Item], parts: int, span: Span) -> Word:
    arrow = next((token for token in tokens if re.search(lexical.ARROW_HEAD, token.text)), None)
    if arrow and parts > 1:
        return Word(DEFAULT, arrow.span)
    message = "a judgement with a notation of its own needs a name, as in `judgement big: e ⇓ v`"
    raise invalid("syntax", message, span, help="each of its parts is a declared variable, sort or set")


def _with_brackets_apart(item: Item) -> Iterator[Item]:
    """Parts the run in `⟨c, s⟩⇓⟨c', s'⟩`, which has no spaces."""
    text, start = item.text, item.span.start
    if item.is_quoted or (text[0] not in _WIDE_CLOSING and text[-1] not in _WIDE_OPENING):
        yield item
        return
    for found in _BRACKET_OR_OTHER.finditer(text):
        yield Item(found[0], Span(*found.span()).shifted(start))


def _without_suffix(items: list[Item]) -> tuple[list[Item], Word | None, list[Item]]:
    """Takes the `_send(c)` off an arrow. Gives the other items, the name and the indices."""
    for n, (arrow, mark, name) in enumerate(zip(items, items[1:], items[2:], strict=False)):
        touches = _touch(arrow, mark) and _touch(mark, name)
        if arrow.text in ARROWS and mark.text == HOLE and touches and re.fullmatch(NAME, name.text):
            rest, inside = items[n + 3 :], []
            if rest and rest[0].text == "(" and _touch(name, rest[0]):
                end = _closer(rest, 0) or 0
                inside, rest = rest[1:end], rest[end + 1 :]
                is_listed = len(inside) % 2 and all(comma.text == "," for comma in inside[1::2])
                if not is_listed or not all(index.is_hole for index in inside[::2]) or not rest:
                    message = f"expected the indices of `{name.text}`, each a parameter, and a target"
                    raise invalid(
                        "syntax", message, name.span, help="put a space before a tuple that is the target"
                    )
            return [*items[: n + 1], *rest], Word(name.text, name.span), inside[::2]
    return items, None, []


def _round_arrows(items: list[Item]) -> list[Item | Part] | None:
    """Between the pieces of an arrow, whatever begins and ends with a token is a group."""
    if not any(item.text in ARROWS for item in items):
        return None
    layout: list[Item | Part] = [[]]
    for item in items:
        if _is_among(item, (*ARROWS, *LABEL_OPENERS, *lexical.TURNSTILES)):
            layout += [item, []]
        elif isinstance(layout[-1], list):
            layout[-1].append(item)
    parts = [each for each in layout if isinstance(each, list) and each]
    return [each for each in layout if each] if all(map(_is_one_part, parts)) else None


def _is_one_part(items: Part) -> bool:
    if len(items) == 1:
        return items[0].is_hole
    is_several = _closer(items, 0) not in (None, len(items) - 1)
    return not (items[0].is_hole or items[-1].is_hole or is_several) and any(item.is_hole for item in items)


def _round_brackets(items: list[Item]) -> list[Item | Part]:
    """Where a part may begin, a token whose mirror image follows opens a group, as `f(` does."""
    layout: list[Item | Part] = []
    at = 0
    while at < len(items):
        item, end = items[at], None
        if item.is_hole:
            end = at
        elif not layout or isinstance(layout[-1], Item):
            is_applied = item.text[0].isalpha() and at + 1 < len(items) and items[at + 1].text == "("
            end = _closer(items, at + 1 if is_applied and _touch(item, items[at + 1]) else at)
            if (at, end) == (0, len(items) - 1):
                end = None
        layout.append(item if end is None else items[at : end + 1])
        at = (at if end is None else end) + 1
    return layout


def _closer(items: Sequence[Item], at: int) -> int | None:
    opening = items[at].text
    closing, depth = opening[::-1].translate(_MIRRORED), 0
    if opening[0].isalnum() or opening == ",":
        return None
    for n in range(at + 1, len(items)):
        if items[n].text == closing and not depth:
            return n
        depth += (items[n].text == opening) - (items[n].text == closing)
    return None


def _check_tokens(tokens: list[Item]) -> None:
    for token in tokens:
        text = token.text
        if text == HOLE:
            advice = "for a part, write a variable; `_` follows only `-->`, with the relation's name"
            raise _no_token(token, advice)
        if text in ("where", *lexical.NEGATIVE_ARROWS) or text[0] in "0123456789" or not text.isprintable():
            raise _no_token(token, "")


def _no_token(token: Item, advice: str) -> Invalid:
    shown = token.text if token.text.isprintable() else "this"
    return invalid("syntax", f"`{shown}` cannot be a judgement's token", token.span, help=advice)


def _is_arrow(layout: list[Item | Part]) -> bool:
    match layout:
        case [list(), arrow, list()]:
            return _is_among(arrow, ARROWS)
        case [list(), opener, list(), arrow, list()]:
            return _is_among(opener, LABEL_OPENERS) and _is_among(arrow, ARROWS)
        case _:
            return False


def _is_among(each: Item | Part, spellings: Sequence[str]) -> bool:
    return isinstance(each, Item) and each.text in spellings


def _has_adjacent_parts(layout: list[Item | Part]) -> bool:
    return any(isinstance(a, list) and isinstance(b, list) for a, b in pairwise(layout))


def _touch(first: Item, second: Item) -> bool:
    return first.span.end == second.span.start
