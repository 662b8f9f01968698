"""The first step of parsing: one declaration, by the grammar alone, whatever the rest of the file says."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from lark import Token, Tree, UnexpectedInput

from tss.core.properties import BY_NAME
from tss.syntax import grammar_errors, typos
from tss.syntax.grammar import declaration_parser
from tss.syntax.lexical import ELLIPSES
from tss.syntax.names import normal
from tss.syntax.patterns import HOLE, Mixfix, pattern_fault, pattern_parts
from tss.syntax.problems import (
    MAX_DIGITS,
    Invalid,
    LimitExceeded,
    Problem,
    Span,
    change_to,
    invalid,
)
from tss.syntax.spelling import nearest
from tss.syntax.tree import SyntaxTree


class Kind(Enum):
    SET = "set"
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


class Word(NamedTuple):
    text: str
    span: Span


class Meaning(NamedTuple):
    """What a name is declared as. Two declarations conflict when these differ."""

    kind: Kind
    arity: int = 0
    sets: tuple[str, ...] = ()
    """The set of a member or parameter, or the indices of a family."""
    members: frozenset[str] = frozenset()
    finite: bool = False
    mixfix: Mixfix | None = None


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
    """The sets of a `param` or `relation`, the relations of a `check`, or the path of an `import`."""
    properties: tuple[Word, ...] = ()
    premise_lines: tuple[Span, ...] = ()
    bar: Span | None = None
    conclusion_lines: tuple[Span, ...] = ()

    @cached_property
    def tree(self) -> SyntaxTree:
        return SyntaxTree(self.text)

    @property
    def subject(self) -> Declared:
        """Gives the name of a rule or a set, which is the first thing that it declares."""
        return self.declares[0]

    @property
    def adds_to_scope(self) -> bool:
        return self.keyword not in ("rule", "check", "import", "")


def parse_declaration(text: str) -> Declaration:
    try:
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
            return _rule(text, words, branches)
        case "check":
            properties = tuple(map(_property, _words(branches[0])))
            return Declaration(text, keyword, mentions=tuple(words), properties=properties)
        case "import":
            span = words[0].span
            return Declaration(text, keyword, mentions=(Word(text[span.start + 1 : span.end - 1], span),))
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


def _rule(text: str, words: list[Word], branches: list[Tree[Token]]) -> Declaration:
    runs = [
        tuple(Span(t.start_pos or 0, t.end_pos or 0) for t in branch.children if isinstance(t, Token))
        for branch in branches
    ]
    bar = words[1].span if len(words) > 1 else None
    premises = runs[0] if len(runs) > 1 else ()
    declares = (_declare(words[0], Meaning(Kind.RULE)),)
    return Declaration(
        text, "rule", declares=declares, premise_lines=premises, bar=bar, conclusion_lines=runs[-1]
    )


def _property(word: Word) -> Word:
    if word.text in BY_NAME:
        return word
    guess = nearest(word.text, BY_NAME) or next((p for p in BY_NAME if word.text.lower() in p), None)
    if guess is None:
        listing = f"the properties are {', '.join(BY_NAME)}"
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
