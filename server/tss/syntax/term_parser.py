"""The second step of parsing: mixfix terms, by precedence, against the file's operators.

`atom_parser` reads what stands between the operators.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from tss.core.terms import App
from tss.syntax.atom_parser import AtomParser, Attempts
from tss.syntax.cursor import Parsed, Use
from tss.syntax.declarations import Kind
from tss.syntax.lexer import NUMBER, WORD, Token
from tss.syntax.lexical import COMMENT
from tss.syntax.patterns import HOLE, Grouping, Mixfix, grouping
from tss.syntax.problems import (
    MAX_DEPTH,
    TOO_DEEP,
    Correction,
    Invalid,
    LimitExceeded,
    Span,
    invalid,
)
from tss.syntax.scope import Scope, Trie
from tss.syntax.tree import SyntaxTree

_NO_STOPS: frozenset[str] = frozenset()
_MOST_NESTED = MAX_DEPTH + 2
_MOST_EXPECTED = 4
"""An error lists no more than this many of the tokens that could have come next."""


class _Operator(NamedTuple):
    """A pattern from its first token to its last, with the terms in its inner holes."""

    mixfix: Mixfix
    inner: tuple[Parsed, ...]
    tokens: tuple[Token, ...]


class TermParser(AtomParser):
    def __init__(self, scope: Scope, tree: SyntaxTree) -> None:
        super().__init__(scope, tree)
        # Whether a pattern has taken a `(` or a name for its first token, and whether it must give
        # them back where the text after it does not fit. See `_outermost`.
        self._has_taken_rival = False
        self._gives_way = False
        self._operators: Attempts[tuple[int, int], _Operator] = {}

    def forget_attempts(self) -> None:
        super().forget_attempts()
        self._operators.clear()

    def term(self, stops: frozenset[str] = _NO_STOPS) -> Parsed:
        """Reads as far as it can, but not over an operator that begins with one of `stops`."""
        return self._nested(stops) if self.nesting else self._outermost(stops)

    def _outermost(self, stops: frozenset[str]) -> Parsed:
        """Patterns such as `( _ ) _` have the first claim on what could also be a group or a name.

        If that leaves no whole term, as in `x + (y + x)`, the text is read again, and they give way.
        """
        start, noted = self.at, len(self.uses)
        try:
            parsed = self._nested(stops)
            if not (self._has_taken_rival and self._is_left_over(stops)):
                return parsed
        except LimitExceeded:
            raise
        except Invalid:
            if not self._has_taken_rival:
                raise
        while len(self.uses) > noted:
            self.uses.popitem()
        self.at, self._gives_way = start, True
        self.forget_attempts()
        try:
            return self._nested(stops)
        finally:
            self._gives_way = False
            self.forget_attempts()

    def _nested(self, stops: frozenset[str]) -> Parsed:
        self.nesting += 1
        try:
            if self.nesting > _MOST_NESTED:
                raise LimitExceeded(TOO_DEEP, self.next.span)
            return self._sequence(stops)
        finally:
            self.nesting -= 1

    def _sequence(self, stops: frozenset[str]) -> Parsed:
        """An operator waits in `pending`, with its left operand, until one that binds looser follows."""
        continuing = self.scope.continuing
        pending: list[tuple[Parsed | None, _Operator]] = []
        operand = self._operand(pending, stops)
        while (trie := continuing.get(self.tokens[self.at].text)) and self.next.text not in stops:
            operator = self._operator(trie)
            while pending:
                left, earlier = pending[-1]
                side = grouping(earlier.mixfix, operator.mixfix)
                if side is None:
                    raise self._ambiguous(left, earlier, operand, operator)
                if side is Grouping.RIGHT:
                    break
                operand = self._build(*pending.pop(), operand)
            if operator.mixfix.open_right:
                pending.append((operand, operator))
                operand = self._operand(pending, stops)
            else:
                operand = self._build(operand, operator, None)
        while pending:
            operand = self._build(*pending.pop(), operand)
        return operand

    def _operand(self, pending: list[tuple[Parsed | None, _Operator]], stops: frozenset[str]) -> Parsed:
        """Reads prefix operators onto `pending`, and then a term that is closed on both sides."""
        while trie := self.scope.starting.get(self.tokens[self.at].text):
            start, has_rival = self.at, self._opens_atom()
            try:
                operator = self._operator(trie)
            except LimitExceeded:
                raise
            except Invalid:
                if not has_rival:
                    raise
                self.at = start
                break
            if has_rival:
                self._has_taken_rival = True
                if self._gives_way and not self._fits_after(operator.mixfix, stops):
                    self.at = start
                    break
            if not operator.mixfix.open_right:
                return self._build(None, operator, None)
            pending.append((None, operator))
        return self.atom()

    def _opens_atom(self) -> bool:
        token = self.next
        return token.text == "(" or (token.kind == WORD and self.names_a_term(token.text))

    def _fits_after(self, mixfix: Mixfix, stops: frozenset[str]) -> bool:
        """Whether the text goes on as it should after this pattern's last token."""
        return self._operand_follows() if mixfix.open_right else not self._is_stray_term(stops)

    def _operand_follows(self) -> bool:
        start = self.at
        try:
            while (trie := self.scope.starting.get(self.next.text)) and not self._opens_atom():
                if not self._operator(trie).mixfix.open_right:
                    return True
            return self._may_start_term()
        except LimitExceeded:
            raise
        except Invalid:
            return False
        finally:
            self.at = start

    def _is_left_over(self, stops: frozenset[str]) -> bool:
        """Whether the next token belongs in a term, although the outermost one has ended."""
        text = self.next.text
        is_stray_token = text in self.scope.tokens and text not in stops and text not in (",", ")", "}")
        return is_stray_token or self._is_stray_term(stops)

    def _is_stray_term(self, stops: frozenset[str]) -> bool:
        """Whether a second term begins where one has just ended."""
        text = self.next.text
        return text not in stops and text not in self.scope.continuing and self._may_start_term()

    def _operator(self, trie: Trie) -> _Operator:
        key = (self.at, id(trie))
        return self.attempt(self._operators, key, lambda: self._longest(trie, (), (self.take(),)))

    def _longest(self, node: Trie, inner: tuple[Parsed, ...], tokens: tuple[Token, ...]) -> _Operator:
        """Goes on with a pattern's next token, or else through a hole; failing both, the pattern ends."""
        start, hole = self.at, node.children.get(HOLE)
        errors: list[Invalid] = []
        for through_hole in (False, True):
            try:
                if through_hole and hole and hole.children:
                    return self._through_hole(hole, inner, tokens)
                if not through_hole and self.next.text != HOLE and self.next.text in node.children:
                    return self._longest(node.children[self.next.text], inner, (*tokens, self.take()))
            except LimitExceeded:
                raise
            except Invalid as error:
                errors.append(error)
                self.at = start
        if hole and hole.complete and (not node.complete or self._may_start_term()):
            return _Operator(hole.complete, inner, tokens)
        if node.complete:
            return _Operator(node.complete, inner, tokens)
        raise max(errors, key=lambda e: e.problem.span) if errors else self._missing(list(node.children))

    def _through_hole(self, hole: Trie, inner: tuple[Parsed, ...], tokens: tuple[Token, ...]) -> _Operator:
        filled = self.term(frozenset(hole.children))
        if self.next.text not in hole.children:
            raise self._missing(list(hole.children))
        return self._longest(hole.children[self.next.text], (*inner, filled), (*tokens, self.take()))

    def _missing(self, tokens: list[str]) -> Invalid:
        return self.unexpected(" or ".join(f"`{token}`" for token in tokens[:_MOST_EXPECTED]))

    def _may_start_term(self) -> bool:
        token = self.next
        if token.kind == NUMBER or token.text == "(" or token.text in self.scope.starting:
            return True
        if token.kind != WORD or token.text == "where":
            return False
        is_keyword = token.text in self.scope.tokens or (token.text == "for" and bool(self.bound))
        return not is_keyword or self.names_a_term(token.text)

    def _build(self, left: Parsed | None, operator: _Operator, right: Parsed | None) -> Parsed:
        symbol = operator.mixfix.symbol
        for token, part in zip(operator.tokens, operator.mixfix.token_places, strict=True):
            self.uses[token.start] = Use(Span(token.start, token.end), Kind.MIXFIX, symbol, part=part)
        args = [part for part in (left, *operator.inner, right) if part is not None]
        start = left.span.start if left else operator.tokens[0].start
        end = right.span.end if right else operator.tokens[-1].end
        return self.built(App(symbol, tuple([arg.term for arg in args])), Span(start, end), args)

    def _ambiguous(self, left: Parsed | None, first: _Operator, middle: Parsed, second: _Operator) -> Invalid:
        start = left.span.start if left else first.tokens[0].start
        end = second.tokens[-1].end
        if second.mixfix.open_right:
            end = self._operand([], _NO_STOPS).span.end
        span = Span(start, end)
        before, shared, after = (
            self.text[a:b] for a, b in ((start, middle.span.start), middle.span, (middle.span.end, end))
        )
        readings = (f"({before}{shared}){after}", f"{before}({shared}{after})")
        shown = [" ".join(re.sub(COMMENT, "", reading).split()) for reading in readings]
        corrections = [
            Correction(f"Read as `{s}`", span, reading) for s, reading in zip(shown, readings, strict=True)
        ]
        unlevelled = first.mixfix != second.mixfix and None in (first.mixfix.level, second.mixfix.level)
        advice = "give both operators a level" if unlevelled else "settle the tie with `left` or `right`"
        message = f"this can be read as `{shown[0]}` or as `{shown[1]}`"
        return invalid("ambiguous-term", message, span, *corrections, help=f"add parentheses, or {advice}")
