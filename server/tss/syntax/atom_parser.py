"""Terms that hold no mixfix operator at their root: names, numerals, calls, powers, groups and tuples."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeVar

from tss.core.signature import nth_member
from tss.core.sorts import NAT, ConstantSet
from tss.core.terms import App, Member, Term, Var, iterate, numeral, power, tuple_of
from tss.syntax import name_errors
from tss.syntax.cursor import Cursor, Parsed
from tss.syntax.declarations import Kind
from tss.syntax.lexer import EXPONENT, NUMBER, SUBSCRIPT, SYMBOL, WORD, Token
from tss.syntax.patterns import HOLE
from tss.syntax.problems import (
    MAX_DEPTH,
    MAX_DIGITS,
    MAX_EXPONENT,
    TOO_DEEP,
    Invalid,
    LimitExceeded,
    Role,
    Span,
    Undeclared,
    change_to,
    invalid,
)
from tss.syntax.scope import NameInfo, Scope, with_article
from tss.syntax.token_errors import A_TERM
from tss.syntax.tree import SyntaxTree

BOUND = -1
"""This is the `copy` of a parameter that a premise set binds."""

_CONSTANT_KINDS = (Kind.CONSTANT, Kind.MEMBER)
_TERM_KINDS = (Kind.VARIABLE, Kind.PARAMETER, *_CONSTANT_KINDS, Kind.OPERATOR, Kind.SET)

_Key = TypeVar("_Key")
_Result = TypeVar("_Result")

Attempts = dict[_Key, tuple[_Result, int] | Invalid]
"""Each attempt gave a result and the position after it, or else an error."""


class AtomParser(Cursor, ABC):
    def __init__(self, scope: Scope, tree: SyntaxTree) -> None:
        super().__init__(scope, tree)
        self.bound: dict[str, Var] = {}
        self.nesting = 0
        """This many terms have been begun and not finished."""
        self._groups: Attempts[int, Parsed] = {}

    @abstractmethod
    def term(self) -> Parsed: ...

    def start(self, tokens: list[Token]) -> None:
        super().start(tokens)
        self.forget_attempts()

    def attempt(self, attempts: Attempts[_Key, _Result], key: _Key, parse: Callable[[], _Result]) -> _Result:
        """Parses only once for each key. Trying alternatives would otherwise take exponential time."""
        if key not in attempts:
            try:
                attempts[key] = (parse(), self.at)
            except Invalid as error:
                attempts[key] = error
        found = attempts[key]
        if isinstance(found, Invalid):
            raise found.with_traceback(None)
        result, self.at = found
        return result

    def forget_attempts(self) -> None:
        self._groups.clear()

    def names_a_term(self, name: str) -> bool:
        entry = self.lookup(name)
        return entry is not None and entry.kind in _TERM_KINDS

    def built(self, term: Term, span: Span, args: list[Parsed]) -> Parsed:
        """Gives a term that was made of those arguments, unless it is too deep."""
        depth = 1 + max([arg.depth for arg in args], default=-1)
        if depth > MAX_DEPTH or term.depth > MAX_DEPTH + MAX_EXPONENT + 1:
            raise LimitExceeded(TOO_DEEP, span)
        return Parsed(term, span, depth)

    def atom(self) -> Parsed:
        token = self.tokens[self.at]
        if token.kind == WORD and token.text != "where":
            return self._named(token)
        if token.kind == NUMBER:
            return Parsed(numeral(self.number()), token.span)
        if token.kind != SYMBOL or token.text != "(":
            raise self.unexpected(A_TERM)
        return self.attempt(self._groups, self.at, self._group)

    def _group(self) -> Parsed:
        start = self.next.start
        items = self.arguments(may_be_marked=True)
        span = Span(start, self.previous_end)
        if len(items) == 1:
            return items[0]._replace(span=span)
        return self.built(tuple_of(item.term for item in items), span, items)

    def number(self) -> int:
        token = self.take()
        if len(token.text) > MAX_DIGITS:
            raise LimitExceeded(f"a numeral may have up to {MAX_DIGITS} digits", token.span)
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

    def applied(self, token: Token, entry: NameInfo) -> list[Parsed]:
        """Reads the arguments after a name that was just taken."""
        self.note(token, entry.kind, entry.name)
        args = self.arguments() if self.next.text == "(" else []
        if len(args) != entry.arity:
            takes = "1 argument" if entry.arity == 1 else f"{entry.arity} arguments"
            message = f"`{token.text}` takes {takes}, but is given {len(args) or 'none'}"
            is_power = entry.arity == 1 and self.text.startswith("^", token.end)
            advice = f"an exponent stands in braces, as in `{token.text}^{{i}}(x)`" if is_power else ""
            raise invalid("wrong-arity", message, Span(token.start, self.previous_end), help=advice)
        return args

    def _named(self, token: Token) -> Parsed:
        entry = self.lookup(token.text)
        if entry is None or entry.kind not in _TERM_KINDS:
            raise name_errors.not_a_term(self, entry, is_nested=self.nesting > 1)
        self.at += 1
        following = self.tokens[self.at]
        if following.kind == EXPONENT:
            return self._power(token, entry)
        if entry.kind is Kind.SET:
            return self._member(token, entry)
        if entry.kind is Kind.OPERATOR:
            args = self.applied(token, entry)
            term = App(token.text, tuple([arg.term for arg in args]))
            return self.built(term, Span(token.start, self.previous_end), args)
        if following.text == "(" and following.start == token.end and "(" not in self.scope.tokens:
            message = f"`{token.text}` is {with_article(entry.kind)}, and takes no arguments"
            raise invalid("wrong-arity", message, token.span)
        if following.kind == SUBSCRIPT:
            return self._subscripted(token, entry)
        if entry.kind in _CONSTANT_KINDS:
            self.note(token, entry.kind, entry.name)
            constant = (
                Member(entry.sort, token.text) if isinstance(entry.sort, ConstantSet) else App(token.text)
            )
            return Parsed(constant, token.span)
        variable = self.bound.get(token.text) or Var(token.text, entry.sort)
        return Parsed(variable, self.note(token, entry.kind, entry.name, variable).span)

    def _member(self, token: Token, entry: NameInfo) -> Parsed:
        sort = entry.sort
        self.note(token, Kind.SET, entry.name)
        if sort.is_finite or sort is NAT or not self.accept("(") or self.next.kind != NUMBER:
            message = f"`{token.text}` is a set; expected a parameter that ranges over it, or a member"
            if sort.size:
                message += f" such as `{nth_member(sort, 0).name}`"
            raise invalid("syntax", message, token.span)
        number = self.number()
        self.expect(")")
        return Parsed(nth_member(sort, number), Span(token.start, self.previous_end))

    def parameter(self, expected: str, *, natural: bool = False) -> Var:
        token = self.next
        entry = self.lookup(token.text) if token.kind == WORD else None
        if token.kind == WORD and entry is None:
            use = Undeclared(token.text, Role.NAT_PARAMETER if natural else Role.PARAMETER)
            raise name_errors.not_declared(self, use)
        if entry is None or entry.kind is not Kind.PARAMETER or (natural and entry.sort is not NAT):
            raise self.unexpected(expected)
        variable = self.bound.get(token.text) or Var(token.text, entry.sort)
        self.note(self.take(), Kind.PARAMETER, entry.name, variable)
        return variable

    def _subscripted(self, token: Token, entry: NameInfo) -> Parsed:
        if entry.kind is not Kind.VARIABLE:
            message = f"only a variable takes a subscript, and `{token.text}` is {with_article(entry.kind)}"
            raise invalid("syntax", message, token.span)
        self.at += 1
        if self.next.kind == NUMBER and self.ahead(1).text == "}":
            span, plain = Span(token.start, self.ahead(1).end), f"{token.text}_{self.next.text}"
            message = f"a subscript in braces is a parameter; for a numbered variable write `{plain}`"
            raise invalid("syntax", message, span, change_to(plain, span))
        variable = Var(token.text, subscript=self.parameter("a parameter"))
        self.expect("}")
        self.note(token, Kind.VARIABLE, entry.name, variable)
        return Parsed(variable, Span(token.start, self.previous_end))

    def _power(self, token: Token, entry: NameInfo) -> Parsed:
        if entry.kind is not Kind.OPERATOR or entry.arity != 1:
            raise invalid("wrong-arity", "only an operator of one argument takes an exponent", token.span)
        self.at += 1
        exponent: Term = numeral(0)
        if self.next.kind != NUMBER:
            exponent = self.parameter("a numeral or a `nat` parameter", natural=True)
        times = 0
        if isinstance(exponent, Member) or self.accept("+"):
            literal = self.next
            if literal.kind != NUMBER:
                raise self.unexpected("a numeral")
            if (times := self.number()) > MAX_EXPONENT:
                raise LimitExceeded(f"an exponent may be up to {MAX_EXPONENT:,}", literal.span)
        self.expect("}")
        args = self.applied(token, entry)
        term = iterate(token.text, times, power(token.text, exponent, args[0].term))
        return self.built(term, Span(token.start, self.previous_end), args)
