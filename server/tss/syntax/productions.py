"""Reads productions: the operator that each declares, and the terms that it gives its sort."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from tss.core.binders import Binder
from tss.core.collections import EMPTY
from tss.core.functions import HOLE_SYMBOL
from tss.core.grammar import Applied, Includes, Production, SortName
from tss.core.signature import nth_member
from tss.core.sorts import ConstantSet
from tss.core.symbols import TUPLE
from tss.core.terms import Member, numeral
from tss.syntax.binding import binder_of
from tss.syntax.declarations import Declared, Kind, Meaning, Word
from tss.syntax.lexical import CONTEXT_HOLES, ELLIPSES
from tss.syntax.literals import with_literals_joined
from tss.syntax.names import NAME
from tss.syntax.patterns import HOLE, Mixfix, pattern_fault
from tss.syntax.pieces import Attributes, WrittenBinds
from tss.syntax.problems import MAX_DIGITS, LimitExceeded, Span, invalid
from tss.syntax.uses import Use
from tss.syntax.vocabulary import Item, Vocabulary, name_of

_Pattern = tuple[str, ...]
_WORD = re.compile(NAME)
_LIST = re.compile(r"\( _( , _)* \)")
_LITERAL = re.compile(rf"-?[0-9]+|(?P<set>{NAME})\((?P<number>[0-9]+)\)")
_UNIT = ("(", ")")


class Draft(NamedTuple):
    """A production whose variables have been told from its other words."""

    items: tuple[Item, ...]
    span: Span
    attributes: Attributes | None = None
    attributes_span: Span | None = None
    binds: tuple[WrittenBinds, ...] = ()


class ReadProduction(NamedTuple):
    """A production as it is written and as it is meant. A judgement's group is one too."""

    items: tuple[Item, ...]
    """A constant that stands for an argument, such as the `□` of `□ + e`, counts as a hole."""
    span: Span
    """The attributes are left out."""
    production: Production
    declared: Declared | None = None
    """This is its constant or operator. A mixfix one has the attributes that this production gives."""
    attributes_span: Span | None = None
    binder: Binder | None = None
    """Only a production that says `binds` has it. `Grammar.binders` has that of any operator."""

    @property
    def holes(self) -> list[Item]:
        return [item for item in self.items if item.is_hole]


class ProductionReader:
    """One pattern is one operator, so each production is read in the light of all the others."""

    def __init__(self, vocabulary: Vocabulary, drafts: Sequence[Draft], *, has_collections: bool) -> None:
        self._vocabulary, self._has_collections = vocabulary, has_collections
        self.unnamed_sorts: dict[str, list[Production]] = {}
        """These are for groups, and for constants that stand as arguments."""
        meanings = {name: site.declared.meaning for name, site in vocabulary.sites.items()}
        self._constants = {name for name, m in meanings.items() if m.kind in (Kind.CONSTANT, Kind.MEMBER)}
        self._operators = {name for name, meaning in meanings.items() if meaning.kind is Kind.OPERATOR}
        self._patterns: dict[_Pattern, Attributes | None] = {
            meaning.mixfix.parts: attributes_of(meaning.mixfix)
            for meaning in meanings.values()
            if meaning.mixfix and not meaning.is_function
        }
        self._prefixes = {pattern[0] for pattern in self._patterns}
        self._prefixes |= {with_literals_joined(draft.items)[0].text for draft in drafts}
        for draft in drafts:
            pattern = _pattern(with_literals_joined(draft.items, self._prefixes))
            self._patterns[pattern] = self._patterns.get(pattern) or draft.attributes
            if len(pattern) == 1 and _is_word(pattern[0]):
                self._constants.add(pattern[0])
            elif _is_word(pattern[0]) and _is_list(pattern[1:]):
                self._operators.add(pattern[0])

    def read(self, draft: Draft, uses: list[Use]) -> ReadProduction:
        """Adds its constants and tokens to `uses`."""
        items = with_literals_joined(draft.items, self._prefixes)
        for item in items:
            if item.text == HOLE:
                raise invalid("syntax", "for a hole, write a variable or the name of a sort", item.span)
        if len(items) == 1 and not items[0].is_hole and (constant := self._constant(items[0], uses)):
            production, declared = constant
        else:
            items = self._with_constants_as_holes(items, uses)
            production, declared = self._compound(draft._replace(items=items), uses)
        if draft.attributes_span and not (declared and declared.meaning.arity):
            advice = 'a hole is a declared variable, and the token `|` is written `"|"`'
            message = "attributes are for an operator, and this production is none"
            raise invalid("syntax", message, Span(draft.span.start, draft.attributes_span.end), help=advice)
        return ReadProduction(items, draft.span, production, declared, draft.attributes_span)

    def with_binder(self, read: ReadProduction, draft: Draft, uses: list[Use]) -> ReadProduction:
        if not draft.binds or not read.declared:
            return read
        binder = binder_of(read.declared.name, read.items, draft.binds, self._vocabulary, uses)
        return read._replace(binder=binder)

    def sort_of(self, production: Production, items: Sequence[Item]) -> SortName:
        """Gives a sort that has just this production, under a name such as `⟨Com, Store⟩`."""
        if isinstance(production, Includes):
            return production.sort
        name = " ".join(item.text if item.sort is None else name_of(item.sort) for item in items)
        name = re.sub(r"(?<=[(\[{⟨<⟦]) | (?=[,)\]}⟩>⟧])|(?<=\w) (?=\()", "", name)
        while name in self._vocabulary.sites and self._vocabulary.kind(name) is Kind.SORT:
            name += " "
        while self.unnamed_sorts.setdefault(name, [production]) != [production]:
            name += " "
        return name

    def _constant(self, item: Item, uses: list[Use]) -> tuple[Production, Declared | None] | None:
        """Gives None for a symbol of the file's own, which is a pattern."""
        text, span = item.text, item.span
        if literal := _LITERAL.fullmatch(text):
            return self._literal(literal["set"], literal["number"] or text, span), None
        if member := self._vocabulary.member(text):
            uses.append(Use(span, Kind.MEMBER, text))
            return member, None
        if _is_word(text) and text != "where":
            uses.append(Use(span, Kind.CONSTANT, text))
            return Applied(text), Declared(text, span, Meaning(Kind.CONSTANT))
        if item.is_quoted:
            return None
        if text in ELLIPSES:
            advice = f'list every production in one place; as a token it is `"{text}"`'
            raise invalid("syntax", f"a sort cannot be left open with `{text}`", span, help=advice)
        if text in CONTEXT_HOLES:
            return Applied(HOLE_SYMBOL), None
        return (Applied(EMPTY.symbol), None) if text == "{}" and self._has_collections else None

    def _literal(self, set_name: str | None, number: str, span: Span) -> Member:
        if len(number.lstrip("-")) > MAX_DIGITS:
            raise LimitExceeded(f"a numeral may have up to {MAX_DIGITS} digits", span)
        if set_name:
            sort = self._vocabulary.sort(set_name)
            assert isinstance(sort, ConstantSet)
            member = nth_member(sort, int(number))
            assert isinstance(member, Member)
            return member
        self._vocabulary.has_integers |= number.startswith("-")
        return numeral(int(number))

    def _with_constants_as_holes(self, items: tuple[Item, ...], uses: list[Use]) -> tuple[Item, ...]:
        result = list(items)
        for place in self._places_of_arguments(items):
            item = items[place]
            constant = self._constant(item, uses)
            assert constant is not None
            shown = item._replace(text=CONTEXT_HOLES[0]) if item.text in CONTEXT_HOLES else item
            result[place] = item._replace(sort=self.sort_of(constant[0], [shown]))
        return tuple(result)

    def _places_of_arguments(self, items: tuple[Item, ...]) -> set[int]:
        """Finds the constants that are arguments and not tokens.

        A numeral always is, and so is `Chan(3)`. Another constant is where that makes the production a case
        of an operator that stands elsewhere, as `tau.P` is of `α.P`. So is a `□` with no hole beside it,
        unlike that of `P □ Q`.
        """
        bare = {n: item.text for n, item in enumerate(items) if not item.is_hole and not item.is_quoted}
        numerals = {n for n, text in bare.items() if _LITERAL.fullmatch(text)}
        boxes = {n for n, text in bare.items() if text in CONTEXT_HOLES}
        words = {n for n, text in bare.items() if text in self._constants}
        if not (numerals or boxes or words):
            return set()
        own = self._patterns.get(_pattern(items))
        for places in _choices(numerals, boxes, words):
            general = _pattern(items, places)
            if _is_list(general) or (_is_word(general[0]) and _is_list(general[1:])):
                return places
            if general in self._patterns and own in (None, self._patterns[general]):
                return places
        return numerals | {n for n in boxes if not any(item.is_hole for item in items[max(n - 1, 0) : n + 2])}

    def _compound(self, draft: Draft, uses: list[Use]) -> tuple[Production, Declared | None]:
        items, pattern = draft.items, _pattern(draft.items)
        sorts = tuple(item.sort for item in items if item.sort is not None)
        if pattern in ((HOLE,), ("(", HOLE, ")")):
            return Includes(sorts[0]), None
        if _is_list(pattern):
            return Applied(TUPLE, sorts), None
        name, name_span = items[0].text, items[0].span
        if _is_word(pattern[0]) and name != "where" and _is_list(pattern[1:]):
            uses.append(Use(name_span, Kind.OPERATOR, name))
            return Applied(name, sorts), Declared(name, name_span, Meaning(Kind.OPERATOR, len(sorts)))
        if pattern[0] in self._operators and pattern[1:2] == ("(",) and pattern[-1] == ")":
            message = f"each argument of `{name}` must be one hole: productions do not nest"
            raise invalid("syntax", message, draft.span, help="declare a sort for the inner term")
        if pattern != _UNIT and (fault := pattern_fault(pattern, may_juxtapose=True)):
            advice = "join the parts with another token, such as `;`" if fault.startswith("a comma") else ""
            raise invalid("syntax", fault, draft.span, help=advice)
        level, associativity = draft.attributes or (None, None)
        gaps = tuple(left.span.end < right.span.start for left, right in pairwise(items))
        mixfix = Mixfix(pattern, level, associativity, gaps=gaps)
        tokens = {n: item for n, item in enumerate(items) if not item.is_hole}
        uses += [Use(item.span, Kind.MIXFIX, mixfix.symbol, part=n) for n, item in tokens.items()]
        words = tuple(Word(item.text, item.span) for item in tokens.values())
        meaning = Meaning(Kind.MIXFIX, mixfix.arity, mixfix=mixfix)
        return Applied(mixfix.symbol, sorts), Declared(mixfix.symbol, draft.span, meaning, words)


def attributes_of(mixfix: Mixfix) -> Attributes | None:
    has_any = mixfix.level is not None or mixfix.associativity
    return Attributes(mixfix.level, mixfix.associativity) if has_any else None


def _choices(numerals: set[int], boxes: set[int], words: set[int]) -> Iterator[set[int]]:
    if words:
        yield numerals | boxes | words
        yield from (numerals | boxes | {place} for place in sorted(words))
    if boxes:
        yield numerals | boxes


def _pattern(items: Sequence[Item], more_holes: set[int] | None = None) -> _Pattern:
    return tuple(
        HOLE if item.is_hole or n in (more_holes or ()) else item.text for n, item in enumerate(items)
    )


def _is_list(pattern: _Pattern) -> bool:
    """Recognises `( _ , _ )`, with any number of holes."""
    return _LIST.fullmatch(" ".join(pattern)) is not None


def _is_word(text: str) -> bool:
    return _WORD.fullmatch(text) is not None
