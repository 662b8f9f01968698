"""The second step of parsing: terms, by precedence, against the signature."""

from __future__ import annotations

import re
from typing import NamedTuple

from tss.core.signature import nth_member
from tss.core.sorts import NAT, TERM
from tss.core.terms import App, Member, Term, Var, iterate, numeral, power, tuple_of
from tss.syntax.cursor import Cursor, Parsed, Use
from tss.syntax.declarations import Kind
from tss.syntax.lexer import EXPONENT, NUMBER, SUBSCRIPT, SYMBOL, WORD, Token
from tss.syntax.names import undecorated
from tss.syntax.patterns import HOLE, Grouping, Mixfix, grouping
from tss.syntax.problems import (
    MAX_DEPTH,
    MAX_DIGITS,
    MAX_EXPONENT,
    Invalid,
    Mend,
    Span,
    Undeclared,
    invalid,
    undeclared,
)
from tss.syntax.scope import Entry, Scope, Trie, with_article

BOUND = -1
"""The `copy` of a parameter that a premise set binds."""

_NO_STOPS: frozenset[str] = frozenset()
_TERM_KINDS = (Kind.VARIABLE, Kind.PARAMETER, Kind.CONSTANT, Kind.MEMBER, Kind.OPERATOR, Kind.SET)


class _Operator(NamedTuple):
    """A pattern from its first token to its last, with the terms in its inner holes."""

    mixfix: Mixfix
    inner: tuple[Parsed, ...]
    tokens: tuple[Token, ...]


class TermParser(Cursor):
    def __init__(self, scope: Scope, text: str) -> None:
        super().__init__(scope, text)
        self.bound: dict[str, Var] = {}
        self._nesting = 0
        # Whether a pattern has taken a `(` or a name for its first token, and whether it must give
        # them back where the text after it does not fit. See `_outermost`.
        self._has_taken_rival = False
        self._gives_way = False
        self._operators: dict[tuple[int, int], tuple[_Operator, int] | Invalid] = {}
        self._groups: dict[int, tuple[Parsed, int] | Invalid] = {}
        # Alternatives are tried and dropped, so the last reading of each token is the one that counts.
        self._meanings: dict[int, Use] = {}

    def start(self, tokens: list[Token]) -> None:
        super().start(tokens)
        self.forget_attempts()

    def forget_attempts(self) -> None:
        self._operators.clear()
        self._groups.clear()

    def note(self, token: Token, kind: Kind, name: str, variable: Var | None = None) -> None:
        self._meanings[token.start] = Use(Span(token.start, token.end), kind, name, variable)

    def noted(self) -> tuple[Use, ...]:
        return tuple([self._meanings[start] for start in sorted(self._meanings)])

    def term(self, stops: frozenset[str] = _NO_STOPS) -> Parsed:
        """Reads as far as it can, but not over an operator that begins with one of `stops`."""
        return self._nested(stops) if self._nesting else self._outermost(stops)

    def _outermost(self, stops: frozenset[str]) -> Parsed:
        """Patterns such as `( _ ) _` have the first claim on what could also be a group or a name.

        If that leaves no whole term, as in `x + (y + x)`, the text is read again, and they give way.
        """
        start, noted = self.at, len(self._meanings)
        try:
            parsed = self._nested(stops)
            if not (self._has_taken_rival and self._is_left_over(stops)):
                return parsed
        except Invalid as error:
            if not self._has_taken_rival or error.problem.code == "limit-exceeded":
                raise
        while len(self._meanings) > noted:
            self._meanings.popitem()
        self.at, self._gives_way = start, True
        self.forget_attempts()
        try:
            return self._nested(stops)
        finally:
            self._gives_way = False
            self.forget_attempts()

    def _nested(self, stops: frozenset[str]) -> Parsed:
        self._nesting += 1
        try:
            if self._nesting > MAX_DEPTH + 2:
                raise self._too_deep(self.next.span)
            return self._sequence(stops)
        finally:
            self._nesting -= 1

    def _sequence(self, stops: frozenset[str]) -> Parsed:
        continuing = self.scope.continuing
        pending: list[tuple[Parsed | None, _Operator]] = []
        operand = self._operand(pending, stops)
        while (trie := continuing.get(self.tokens[self.at].text)) and self.next.text not in stops:
            operator = self._operator(trie)
            while pending:
                side = grouping(pending[-1][1].mixfix, operator.mixfix)
                if side is None:
                    raise self._ambiguous(*pending[-1], operand, operator)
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
            except Invalid as error:
                if not has_rival or error.problem.code == "limit-exceeded":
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
        return self._atom()

    def _opens_atom(self) -> bool:
        token = self.next
        return token.text == "(" or (token.kind == WORD and self._names_a_term(token.text))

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
        except Invalid as error:
            if error.problem.code == "limit-exceeded":
                raise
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
        if key not in self._operators:
            try:
                self._operators[key] = (self._longest(trie, (), (self.take(),)), self.at)
            except Invalid as error:
                self._operators[key] = error
        found = self._operators[key]
        if isinstance(found, Invalid):
            raise found.with_traceback(None)
        operator, self.at = found
        return operator

    def _longest(self, node: Trie, inner: tuple[Parsed, ...], tokens: tuple[Token, ...]) -> _Operator:
        start, hole = self.at, node.children.get(HOLE)
        errors: list[Invalid] = []
        for through_hole in (False, True):
            try:
                if (
                    not through_hole
                    and self.next.text != HOLE
                    and (child := node.children.get(self.next.text))
                ):
                    return self._longest(child, inner, (*tokens, self.take()))
                if through_hole and hole and hole.children:
                    filled = self.term(frozenset(hole.children))
                    if self.next.text not in hole.children:
                        raise self._missing(list(hole.children))
                    return self._longest(
                        hole.children[self.next.text], (*inner, filled), (*tokens, self.take())
                    )
            except Invalid as error:
                if error.problem.code == "limit-exceeded":
                    raise
                errors.append(error)
                self.at = start
        if hole and hole.complete and (not node.complete or self._may_start_term()):
            return _Operator(hole.complete, inner, tokens)
        if node.complete:
            return _Operator(node.complete, inner, tokens)
        raise max(errors, key=lambda e: e.problem.span) if errors else self._missing(list(node.children))

    def _missing(self, tokens: list[str]) -> Invalid:
        return self.unexpected(" or ".join(f"`{token}`" for token in tokens[:4]))

    def _names_a_term(self, name: str) -> bool:
        entry = self.lookup(name)
        return entry is not None and entry.kind in _TERM_KINDS

    def _may_start_term(self) -> bool:
        token = self.next
        if token.kind == NUMBER or token.text == "(" or token.text in self.scope.starting:
            return True
        if token.kind != WORD or token.text == "where":
            return False
        is_keyword = token.text in self.scope.tokens or (token.text == "for" and bool(self.bound))
        return not is_keyword or self._names_a_term(token.text)

    def _build(self, left: Parsed | None, operator: _Operator, right: Parsed | None) -> Parsed:
        symbol = operator.mixfix.symbol
        for token, part in zip(operator.tokens, operator.mixfix.token_places, strict=True):
            self._meanings[token.start] = Use(Span(token.start, token.end), Kind.MIXFIX, symbol, None, part)
        args = [part for part in (left, *operator.inner, right) if part is not None]
        start = left.span.start if left else operator.tokens[0].start
        end = right.span.end if right else operator.tokens[-1].end
        return self._deeper(App(symbol, tuple([arg.term for arg in args])), Span(start, end), args)

    def _deeper(self, term: Term, span: Span, args: list[Parsed]) -> Parsed:
        depth = 1 + max([arg.depth for arg in args], default=-1)
        if depth > MAX_DEPTH or term.depth > MAX_DEPTH + MAX_EXPONENT + 1:
            raise self._too_deep(span)
        return Parsed(term, span, depth)

    @staticmethod
    def _too_deep(span: Span) -> Invalid:
        return invalid("limit-exceeded", f"a term may be up to {MAX_DEPTH:,} deep", span)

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
        shown = [" ".join(re.sub(r"#[^\r\n]*", "", reading).split()) for reading in readings]
        mends = [Mend(f"Read as `{s}`", span, reading) for s, reading in zip(shown, readings, strict=True)]
        unlevelled = first.mixfix != second.mixfix and None in (first.mixfix.level, second.mixfix.level)
        advice = "give both operators a level" if unlevelled else "settle the tie with `left` or `right`"
        message = f"this can be read as `{shown[0]}` or as `{shown[1]}`"
        return invalid("ambiguous-term", message, span, *mends, help=f"add parentheses, or {advice}")

    def _atom(self) -> Parsed:
        token = self.tokens[self.at]
        if token.kind == WORD and token.text != "where":
            return self._named(token)
        if token.kind == NUMBER:
            return Parsed(numeral(self.number()), token.span)
        if token.kind != SYMBOL or token.text != "(":
            raise self.unexpected("a term")
        first = self.at
        if first not in self._groups:
            try:
                self._groups[first] = (self._group(), self.at)
            except Invalid as error:
                self._groups[first] = error
        found = self._groups[first]
        if isinstance(found, Invalid):
            raise found.with_traceback(None)
        group, self.at = found
        return group

    def _group(self) -> Parsed:
        start = self.next.start
        items = self.arguments(may_be_marked=True)
        span = Span(start, self.previous_end)
        if len(items) == 1:
            return items[0]._replace(span=span)
        return self._deeper(tuple_of(item.term for item in items), span, items)

    def number(self) -> int:
        token = self.take()
        if len(token.text) > MAX_DIGITS:
            raise invalid("limit-exceeded", f"a numeral may have up to {MAX_DIGITS} digits", token.span)
        return int(token.text)

    def arguments(self, *, may_be_marked: bool = False) -> list[Parsed]:
        """A group or tuple may be marked, as in `(_ x | y)`, so that no pattern takes it."""
        self.expect("(")
        if may_be_marked and self.next.text == HOLE and self.ahead(1).text not in (",", ")"):
            self.at += 1
        items = [self.term()]
        while self.accept(","):
            items.append(self.term())
        self.expect(")", "`,` or `)`")
        return items

    def applied(self, token: Token, entry: Entry) -> list[Parsed]:
        """The arguments after a name that was just read."""
        self.note(token, entry.kind, entry.name)
        args = self.arguments() if self.next.text == "(" else []
        if len(args) != entry.arity:
            takes = f"{entry.arity} argument{'s' * (entry.arity != 1)}"
            message = f"`{token.text}` takes {takes}, but is given {len(args) or 'none'}"
            is_power = entry.arity == 1 and self.text.startswith("^", token.end)
            advice = f"an exponent stands in braces, as in `{token.text}^{{i}}(x)`" * is_power
            raise invalid("wrong-arity", message, Span(token.start, self.previous_end), help=advice)
        return args

    def _named(self, token: Token) -> Parsed:
        entry = self.lookup(token.text)
        if entry is None or entry.kind not in _TERM_KINDS:
            raise self._not_a_term(token, entry)
        self.at += 1
        following = self.tokens[self.at]
        if following.kind == EXPONENT:
            return self._power(token, entry)
        if entry.kind is Kind.SET:
            return self._member(token, entry)
        if entry.kind is Kind.OPERATOR:
            args = self.applied(token, entry)
            term = App(token.text, tuple([arg.term for arg in args]))
            return self._deeper(term, Span(token.start, self.previous_end), args)
        if following.text == "(" and following.start == token.end and "(" not in self.scope.tokens:
            message = f"`{token.text}` is {with_article(entry.kind)}, and takes no arguments"
            raise invalid("wrong-arity", message, token.span)
        if following.kind == SUBSCRIPT:
            return self._subscripted(token, entry)
        if entry.kind in (Kind.CONSTANT, Kind.MEMBER):
            self.note(token, entry.kind, entry.name)
            return Parsed(Member(entry.sorts[0], token.text) if entry.sorts else App(token.text), token.span)
        variable = self.bound.get(token.text) or Var(token.text, entry.sorts[0] if entry.sorts else TERM)
        self.note(token, entry.kind, entry.name, variable)
        return Parsed(variable, token.span)

    def _not_a_term(self, token: Token, entry: Entry | None) -> Invalid:
        if entry is not None:
            place = "as a premise or conclusion" if entry.kind is Kind.PREDICATE else "after `where`"
            message = f"`{token.text}` is {with_article(entry.kind)}, not a term; it can only stand {place}"
            return invalid("syntax", message, token.span)
        if token.text in self.scope.tokens:
            return self.unexpected("a term")
        self.name_a_slip(token)
        return Invalid(undeclared("declared", self._use_of(token), token.span, self._guess(token.text)))

    def _guess(self, name: str) -> str | None:
        stem = undecorated(name)
        guess = self.scope.speller.nearest(name)
        if guess is None and stem != name and (guess := self.scope.speller.nearest(stem)):
            guess += name[len(stem) :]
            return guess if self.scope.lookup(guess) else None
        return guess

    def _use_of(self, token: Token) -> Undeclared:
        if self.ahead(1).kind == EXPONENT:
            return Undeclared(token.text, "applied", 1)
        if self.ahead(1).text != "(":
            return Undeclared(token.text, "atom")
        arity, depth = 1, 0
        for end in range(self.at + 1, len(self.tokens) - 1):
            later = self.tokens[end]
            depth += (later.text == "(") - (later.text == ")")
            arity += depth == 1 and later.text == ","
            if not depth:
                return Undeclared(token.text, self._role_of_call(self.tokens[end + 1]), arity)
        return Undeclared(token.text, "applied", arity)

    def _role_of_call(self, after: Token) -> str:
        """A call that is a whole formula or condition is not a term."""
        before = self.tokens[self.at - 1].text if self.at else ""
        in_conditions = any(token.text == "where" for token in self.tokens[: self.at])
        if self._nesting > 1 or after.text not in ("", ",", "}", "where", "for"):
            return "applied"
        if in_conditions and before == "=":
            return "function"
        if before in ("", ",", "not", "where", "{"):
            return "condition" if in_conditions else "predicate"
        return "applied"

    def _member(self, token: Token, entry: Entry) -> Parsed:
        sort = entry.sorts[0]
        self.note(token, Kind.SET, entry.name)
        if sort.is_finite or sort is NAT or not self.accept("(") or self.next.kind != NUMBER:
            example = (
                "0" if sort is NAT else next(iter(sort.named), "") if sort.is_finite else f"{sort.name}(0)"
            )
            message = f"`{token.text}` is a set; expected a parameter that ranges over it, or a member"
            raise invalid("syntax", message + (f" such as `{example}`" if example else ""), token.span)
        number = self.number()
        self.expect(")")
        return Parsed(nth_member(sort, number), Span(token.start, self.previous_end))

    def parameter(self, expected: str, *, natural: bool = False) -> Var:
        token = self.next
        entry = self.lookup(token.text) if token.kind == WORD else None
        if token.kind == WORD and entry is None:
            use = Undeclared(token.text, "exponent" if natural else "parameter")
            raise Invalid(undeclared("declared", use, token.span, self._guess(token.text)))
        if entry is None or entry.kind is not Kind.PARAMETER or (natural and entry.sorts[0] != NAT):
            raise self.unexpected(expected)
        variable = self.bound.get(token.text) or Var(token.text, entry.sorts[0])
        self.note(self.take(), Kind.PARAMETER, entry.name, variable)
        return variable

    def _subscripted(self, token: Token, entry: Entry) -> Parsed:
        if entry.kind is not Kind.VARIABLE:
            message = f"only a variable takes a subscript, and `{token.text}` is {with_article(entry.kind)}"
            raise invalid("syntax", message, token.span)
        self.at += 1
        if self.next.kind == NUMBER and self.ahead(1).text == "}":
            span, plain = Span(token.start, self.ahead(1).end), f"{token.text}_{self.next.text}"
            message = f"a subscript in braces is a parameter; for a numbered variable write `{plain}`"
            raise invalid("syntax", message, span, Mend(f"Change to `{plain}`", span, plain))
        variable = Var(token.text, TERM, self.parameter("a parameter"))
        self.expect("}")
        self.note(token, Kind.VARIABLE, entry.name, variable)
        return Parsed(variable, Span(token.start, self.previous_end))

    def _power(self, token: Token, entry: Entry) -> Parsed:
        if entry.kind is not Kind.OPERATOR or entry.arity != 1:
            raise invalid("wrong-arity", "only an operator of one argument takes an exponent", token.span)
        self.at += 1
        exponent: Term = numeral(0)
        if self.next.kind != NUMBER:
            exponent = self.parameter("a numeral or a `nat` parameter", natural=True)
        times = 0
        if isinstance(exponent, App) or self.accept("+"):
            literal = self.next
            if literal.kind != NUMBER:
                raise self.unexpected("a numeral")
            if (times := self.number()) > MAX_EXPONENT:
                raise invalid("limit-exceeded", f"an exponent may be up to {MAX_EXPONENT:,}", literal.span)
        self.expect("}")
        args = self.applied(token, entry)
        term = iterate(token.text, times, power(token.text, exponent, args[0].term))
        return self._deeper(term, Span(token.start, self.previous_end), args)
