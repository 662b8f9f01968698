"""The first step of parsing: one declaration, by the grammar alone, whatever the rest of the file says."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from lark import Token, Tree, UnexpectedInput

from tss.core.properties import CHECKABLE
from tss.syntax import grammar_errors, typos
from tss.syntax.grammar import declaration_parser
from tss.syntax.lexical import ELLIPSES
from tss.syntax.names import NAME, normal
from tss.syntax.overindented import check_nothing_overindented
from tss.syntax.patterns import HOLE, Mixfix, pattern_fault, pattern_parts
from tss.syntax.pieces import Piece, WrittenProduction, check_pieces, collection_in, pieces_in, productions_in
from tss.syntax.problems import (
    MAX_DIGITS,
    Invalid,
    LimitExceeded,
    Problem,
    Span,
    change_to,
    invalid,
)
from tss.syntax.rule_layout import RuleLayout, usual_layout
from tss.syntax.spelling import nearest
from tss.syntax.tree import SyntaxTree

_FUNCTION_NAME = re.compile(rf"({NAME})\s*[(=]")
_JUDGEMENT_NAME = re.compile(rf"({NAME})\s*:(?![:=>-])")
_MISSPELT_JUDGEMENT_NAME = re.compile(rf"({NAME}(?:-{NAME})+)\s*:\s")

_INTEGER_TEST = re.compile(r"(?:∈|in)\s*(?:int|ℤ)\b")


class Kind(Enum):
    SET = "set"
    SORT = "sort"
    MEMBER = "member"
    VARIABLE = "variable"
    PARAMETER = "parameter"
    CONSTANT = "constant"
    OPERATOR = "operator"
    MIXFIX = "mixfix operator"
    RELATION = "relation"
    PREDICATE = "predicate"
    FUNCTION = "function"
    CONDITION = "condition"
    RULE = "rule"
    NOTATION = "judgement's token"


class Word(NamedTuple):
    text: str
    span: Span


class Meaning(NamedTuple):
    """What a name is declared as. Two declarations conflict when these differ."""

    kind: Kind
    arity: int = 0
    sets: tuple[str, ...] = ()
    """The set or sort of a member or variable, the indices of a family, or a function's stated sorts.

    Those of a function are of its arguments and then of its result, with `_` for one that is not stated.
    """
    members: frozenset[str] = frozenset()
    """The named members of a set, or the texts of a sort's productions."""
    finite: bool = False
    mixfix: Mixfix | None = None
    is_function: bool = False
    """The mixfix pattern is that of a function."""


_RULE = Meaning(Kind.RULE)


class Declared(NamedTuple):
    name: str
    span: Span
    meaning: Meaning
    tokens: tuple[Word, ...] = ()
    """Where the tokens of a mixfix pattern stand."""


@dataclass(frozen=True, eq=False)
class Declaration:
    text: str
    """This runs from the first word to the last."""
    keyword: str = ""
    """This is empty if the grammar rejects the declaration."""
    problem: Problem | None = None
    declares: tuple[Declared, ...] = ()
    mentions: tuple[Word, ...] = ()
    """The sorts and sets that a declaration names, the relations of a `check`, or the path of an `import`.

    Those in productions and judgements are not among them: only a `Scope` can tell these from tokens.
    """
    properties: tuple[Word, ...] = ()
    premise_lines: tuple[Span, ...] = ()
    bar: Span | None = None
    conclusion_lines: tuple[Span, ...] = ()
    equation_lines: tuple[Span, ...] = ()
    productions: tuple[WrittenProduction, ...] = ()
    pieces: tuple[Piece, ...] = ()
    """These are what follows a judgement's name."""
    head: Word | None = None
    """This is the name of a judgement, or the word before the first `(` or `=` of a `define`."""

    @cached_property
    def tree(self) -> SyntaxTree:
        """This is kept for editor features. Reading makes its own, as thousands of them take much memory."""
        return SyntaxTree(self.text)

    @property
    def subject(self) -> Declared:
        """Gives the name of a rule or a set, which is the first thing that it declares."""
        return self.declares[0]

    @property
    def adds_to_scope(self) -> bool:
        return self.keyword not in ("rule", "check", "import", "") or self.may_test_for_integers

    @cached_property
    def may_test_for_integers(self) -> bool:
        """`t ∈ int` makes a file one that uses `int`, which must be known before the other rules are read."""
        return self.keyword in ("rule", "define") and bool(_INTEGER_TEST.search(self.text))


def parse_declaration(text: str) -> Declaration:
    try:
        if layout := usual_layout(text):
            return _rule(text, layout)
        grammar_errors.check_keyword(text)
        try:
            tree = declaration_parser().parse(text)
        except UnexpectedInput as error:
            raise grammar_errors.explain(SyntaxTree(text), error) from None
        return _read(text, tree)
    except Invalid as error:
        return Declaration(text, problem=error.problem)


def _word(token: Token) -> Word:
    start = token.start_pos or 0
    return Word(normal(str(token)), Span(start, start + len(token)))


def _words(tree: Tree[Token]) -> list[Word]:
    return [_word(child) for child in tree.children if isinstance(child, Token)]


def _branches(tree: Tree[Token]) -> list[Tree[Token]]:
    return [child for child in tree.children if isinstance(child, Tree)]


def _declare(word: Word, meaning: Meaning) -> Declared:
    if word.text == "where" and meaning.kind not in (Kind.RULE, Kind.RELATION):
        raise invalid("syntax", "`where` is reserved for side conditions", word.span)
    return Declared(word.text, word.span, meaning)


def _read(text: str, tree: Tree[Token]) -> Declaration:
    keyword, words, branches = str(tree.data), _words(tree), _branches(tree)
    mentions: list[Word] = []
    match keyword:
        case "rule":
            return _rule(text, _layout(words, branches))
        case "check":
            properties = tuple(map(_property, _words(branches[0])))
            return Declaration(text, keyword, mentions=tuple(words), properties=properties)
        case "import":
            span = words[0].span
            return Declaration(text, keyword, mentions=(Word(text[span.start + 1 : span.end - 1], span),))
        case "sort":
            return _sort(text, words[0], _lines(branches[0]))
        case "judgement" | "judgment":
            return _judgement(text, _lines(branches[0]))
        case "define":
            lines = _lines(branches[0])
            return Declaration(
                text, keyword, equation_lines=lines, head=_head(_FUNCTION_NAME, text, lines[0])
            )
        case "function":
            declares = [_function(text, branch, mentions) for branch in branches]
        case "var" if branches:
            mentions = _words(branches[0])
            declares = [_declare(word, Meaning(Kind.VARIABLE, sets=(mentions[0].text,))) for word in words]
        case "set":
            declares = _set(words[0], _words(branches[0]) if branches else None)
        case "var" | "const":
            kind = Kind.VARIABLE if keyword == "var" else Kind.CONSTANT
            declares = [_declare(word, Meaning(kind)) for word in words]
        case "param":
            mentions = [words.pop()]
            declares = [_declare(word, Meaning(Kind.PARAMETER, sets=(mentions[0].text,))) for word in words]
        case "relation":
            declares = []
            for name, *sets in map(_words, branches):
                mentions += sets
                declares.append(
                    _declare(name, Meaning(Kind.RELATION, len(sets), tuple(s.text for s in sets)))
                )
        case _:
            declares = [_mixfix(text, b) if b.data == "mixfix" else _applied(keyword, b) for b in branches]
    return Declaration(text, keyword, declares=tuple(declares), mentions=tuple(mentions))


def _lines(tree: Tree[Token]) -> tuple[Span, ...]:
    return tuple([Span(t.start_pos or 0, t.end_pos or 0) for t in tree.children if isinstance(t, Token)])


def _head(pattern: re.Pattern[str], text: str, line: Span) -> Word | None:
    found = pattern.match(text, *line)
    return Word(normal(found[1]), Span(*found.span(1))) if found else None


def _sort(text: str, name: Word, lines: tuple[Span, ...]) -> Declaration:
    if (collection := collection_in(text, lines)) is not None:
        mentions = tuple(Word(piece.text, piece.span) for piece in collection)
        meaning = Meaning(Kind.SORT, sets=tuple(word.text for word in mentions))
        return Declaration(text, "sort", declares=(_declare(name, meaning),), mentions=mentions)
    try:
        productions = tuple(productions_in(text, lines))
    except Invalid:
        check_nothing_overindented(SyntaxTree(text))
        raise
    texts = frozenset(" ".join(piece.text for piece in production.pieces) for production in productions)
    declares = (_declare(name, Meaning(Kind.SORT, members=texts)),)
    return Declaration(text, "sort", declares=declares, productions=productions)


def _judgement(text: str, lines: tuple[Span, ...]) -> Declaration:
    name = _head(_JUDGEMENT_NAME, text, lines[0])
    start = text.index(":", name.span.end) + 1 if name else lines[0].start
    pieces = tuple(pieces_in(text, [Span(start, lines[0].end), *lines[1:]]))
    if not pieces:
        message = "expected a notation after the name, as in `judgement big: e ⇓ v`"
        raise invalid("syntax", message, Span(start - 1, start))
    if stray := next((piece for piece in pieces if piece.is_attributes), None):
        message = "a judgement takes no attributes: its tokens bind looser than every operator"
        raise invalid("syntax", message, stray.span)
    if name is None and (found := _MISSPELT_JUDGEMENT_NAME.match(text, start)):
        span = Span(*found.span(1))
        raise invalid("syntax", "a name cannot hold `-`", span, change_to(found[1].replace("-", "_"), span))
    try:
        check_pieces(text, pieces)
    except Invalid:
        check_nothing_overindented(SyntaxTree(text))
        raise
    return Declaration(text, "judgement", pieces=pieces, head=name)


def _function(text: str, tree: Tree[Token], mentions: list[Word]) -> Declared:
    """Adds the variables and sorts that it names to `mentions`."""
    head, *within = _branches(tree)
    if head.data == "mixfix":
        declared, args = _mixfix(text, head), []
        declared = declared._replace(meaning=declared.meaning._replace(is_function=True))
    else:
        name, *args = _words(head)
        declared = _declare(name, Meaning(Kind.FUNCTION, len(args)))
    result = _words(within[0]) if within else []
    stated = [word for word in (*args, *result) if word.text != HOLE]
    mentions += stated
    arguments = [word.text for word in args] or [HOLE] * declared.meaning.arity
    sets = (*arguments, result[0].text if result else HOLE) if stated else ()
    return declared._replace(meaning=declared.meaning._replace(sets=sets))


def _layout(words: list[Word], branches: list[Tree[Token]]) -> RuleLayout:
    runs = [_lines(branch) for branch in branches]
    bar = words[1].span if len(words) > 1 else None
    return RuleLayout(words[0].span, runs[0] if len(runs) > 1 else (), bar, runs[-1])


def _rule(text: str, layout: RuleLayout) -> Declaration:
    name, premises, bar, conclusion = layout
    declares = (Declared(normal(text[name.start : name.end]), name, _RULE),)
    return Declaration(
        text, "rule", declares=declares, premise_lines=premises, bar=bar, conclusion_lines=conclusion
    )


def _property(word: Word) -> Word:
    if word.text in CHECKABLE:
        return word
    guess = nearest(word.text, CHECKABLE) or next((p for p in CHECKABLE if word.text.lower() in p), None)
    if guess is None:
        listing = f"the properties are {', '.join(CHECKABLE)}"
        raise invalid("undeclared-name", f"`{word.text}` is not a property", word.span, help=listing)
    message = f"`{word.text}` is not a property; did you mean `{guess}`?"
    raise invalid("undeclared-name", message, word.span, change_to(guess, word.span))


def _set(name: Word, listed: list[Word] | None) -> list[Declared]:
    named = [word for word in listed or () if word.text not in ELLIPSES]
    finite = listed is not None and len(named) == len(listed)
    meaning = Meaning(Kind.SET, members=frozenset(word.text for word in named), finite=finite)
    return [_declare(name, meaning), *(_declare(w, Meaning(Kind.MEMBER, sets=(name.text,))) for w in named)]


def _applied(keyword: str, tree: Tree[Token]) -> Declared:
    name, *holes = _words(tree)
    if keyword == "op":
        return _declare(name, Meaning(Kind.OPERATOR if holes else Kind.CONSTANT, len(holes)))
    return _declare(name, Meaning(Kind(keyword), len(holes)))


def _mixfix(text: str, tree: Tree[Token]) -> Declared:
    pattern, *levels = _words(tree)
    span, level = pattern.span, next(iter(levels), None)
    if level and len(level.text) > MAX_DIGITS:
        raise LimitExceeded(f"a level may have up to {MAX_DIGITS} digits", level.span)
    typos.check_bytes(text, span)
    pieces = pattern_parts(text[span.start + 1 : span.end - 1])
    parts = tuple(part for part, _, _ in pieces)
    if fault := pattern_fault(parts):
        raise invalid("syntax", fault, span)
    associativity = next((_words(branch)[0].text for branch in _branches(tree)), None)
    mixfix = Mixfix(parts, int(level.text) if level else None, associativity)
    tokens = tuple(Word(p, Span(a, b).shifted(span.start + 1)) for p, a, b in pieces if p != HOLE)
    return Declared(mixfix.symbol, span, Meaning(Kind.MIXFIX, mixfix.arity, mixfix=mixfix), tokens)
