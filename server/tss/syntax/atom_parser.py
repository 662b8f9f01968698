"""Terms that hold no mixfix operator at their root: names, numerals, calls, powers, groups and tuples."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeVar

from tss.core.signature import nth_member
from tss.core.sorts import NAT, ConstantSet, is_numeric
from tss.core.terms import App, Member, Term, Var, iterate, numeral, power, tuple_of
from tss.core.wildcards import wildcard
from tss.syntax import name_errors
from tss.syntax.cursor import Cursor, Parsed
from tss.syntax.declarations import Kind
from tss.syntax.fitting import is_map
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
_TERM_KINDS = (Kind.VARIABLE, Kind.PARAMETER, *_CONSTANT_KINDS, Kind.OPERATOR, Kind.SET, Kind.FUNCTION)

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
        self.groups: Attempts[int, Parsed] = {}
        self._lists: Attempts[int, list[Parsed]] = {}
        self.wildcards: dict[int, Var] = {}
        self.argument_spans: dict[Term, list[Span]] = {}
        """In a file with binders, these say where the arguments of each term were last read."""

    @abstractmethod
    def term(self, stops: frozenset[str] = ...) -> Parsed: ...

    @abstractmethod
    def opens_term(self, at: int) -> bool: ...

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
        self.groups.clear()
        self._lists.clear()

    def go_back_to(self, position: int) -> None:
        """Gives up a reading, with all that it found out about the tokens from that position on."""
        self.at, offset = position, self.tokens[position].start
        self.forget_attempts()
        while self.uses and next(reversed(self.uses)) >= offset:
            self.uses.popitem()

    def names_a_term(self, name: str) -> bool:
        entry = self.lookup(name)
        if entry is not None and entry.kind is Kind.FUNCTION:
            return name not in self.scope.tokens
        return entry is not None and entry.kind in _TERM_KINDS

    def opens_call(self, at: int) -> bool:
        """Tells whether a parenthesis touches the word at that position."""
        return self.tokens[at + 1].text == "(" and self.tokens[at + 1].start == self.tokens[at].end

    def opens_negative_numeral(self, at: int | None = None) -> bool:
        at = self.at if at is None else at
        sign = self.tokens[at]
        if sign.text not in self.scope.minus_signs:
            return False
        return self.tokens[at + 1].kind == NUMBER and self.tokens[at + 1].start == sign.end

    def is_wildcard(self, at: int) -> bool:
        """A `_` that touches a name after it is more likely a relation's suffix that came off its arrow."""
        token = self.tokens[at]
        if token.text != HOLE:
            return False
        following = self.tokens[at + 1]
        return following.start > token.end or following.kind not in (WORD, NUMBER)

    def built(self, term: Term, span: Span, args: list[Parsed]) -> Parsed:
        """Gives a term that was made of those arguments, unless it is too deep."""
        depth = 1 + max([arg.depth for arg in args], default=-1)
        if depth > MAX_DEPTH or term.depth > MAX_DEPTH + MAX_EXPONENT + 1:
            raise LimitExceeded(TOO_DEEP, span)
        if self.scope.has_binders and len(args) == len(term.children):
            self.argument_spans[term] = [arg.span for arg in args]
        return Parsed(term, span, depth)

    def atom(self) -> Parsed:
        token = self.tokens[self.at]
        if token.kind == WORD and token.text != "where":
            return self._named(token)
        if token.kind == NUMBER:
            return Parsed(numeral(self.number()), token.span)
        if token.text != "(" and self.opens_negative_numeral():
            self.at += 1
            return Parsed(numeral(-self.number()), Span(token.start, self.previous_end))
        if self.is_wildcard(self.at):
            variable = self.wildcards.setdefault(token.start, wildcard(len(self.wildcards)))
            return Parsed(variable, self.take().span)
        if token.kind != SYMBOL or token.text != "(":
            raise self.unexpected(A_TERM)
        return self.attempt(self.groups, self.at, self._group)

    def _group(self) -> Parsed:
        start = self.next.start
        items = self._list(may_be_marked=True)
        span = Span(start, self.previous_end)
        if len(items) == 1:
            return items[0]._replace(span=span)
        return self.built(tuple_of(item.term for item in items), span, items)

    def number(self) -> int:
        token = self.take()
        if len(token.text) > MAX_DIGITS:
            raise LimitExceeded(f"a numeral may have up to {MAX_DIGITS} digits", token.span)
        return int(token.text)

    def arguments(self) -> list[Parsed]:
        """Only a file with sorts has readings that are tried over the same arguments again and again."""
        return self.attempt(self._lists, self.at, self._list) if self.scope.is_calculus else self._list()

    def _is_mark(self) -> bool:
        """A group or tuple may be marked, as in `(_ x | y)`, so that no pattern takes it.

        A file with sorts and no such pattern has the variable `_` there, wherever that can be meant.
        """
        if self.next.text != HOLE or not self.opens_term(self.at + 1):
            return False
        scope = self.scope
        may_be_variable = scope.juxtaposition is not None or self.ahead(1).text in scope.continuing
        return not (may_be_variable and scope.is_calculus and not scope.needs_marked_groups)

    def _list(self, *, may_be_marked: bool = False) -> list[Parsed]:
        self.expect("(")
        if may_be_marked and self._is_mark():
            self.at += 1
        items = [self.term()]
        while self.accept(","):
            items.append(self.term())
        self.expect(")", "`,` or `)`")
        return items

    def applied(self, token: Token, entry: NameInfo) -> list[Parsed]:
        """Reads the arguments after a name that was just taken."""
        self.note(token, entry.kind, entry.name)
        has_arguments = self.next.text == "(" and (entry.arity or not self.scope.is_calculus)
        args = self.arguments() if has_arguments else []
        if len(args) != entry.arity:
            takes = "1 argument" if entry.arity == 1 else f"{entry.arity} arguments"
            message = f"`{token.text}` takes {takes}, but is given {len(args) or 'none'}"
            is_power = entry.arity == 1 and self.text.startswith("^", token.end)
            advice = f"an exponent stands in braces, as in `{token.text}^{{i}}(x)`" if is_power else ""
            raise invalid("wrong-arity", message, Span(token.start, self.previous_end), help=advice)
        return args

    def _named(self, token: Token) -> Parsed:
        entry = self.looked_up.get(token.text) or self.lookup(token.text)
        if entry is None or entry.kind not in _TERM_KINDS:
            raise name_errors.not_a_term(self, entry, is_nested=self.nesting > 1)
        self.at += 1
        following = self.tokens[self.at]
        if following.kind == EXPONENT:
            return self._power(token, entry)
        if entry.kind is Kind.SET:
            return self._member(token, entry)
        if entry.kind is Kind.OPERATOR or entry.function:
            args = self.applied(token, entry)
            term = App(entry.function or token.text, tuple([arg.term for arg in args]))
            return self.built(term, Span(token.start, self.previous_end), args)
        if following.text == "(" and following.start == token.end and not self._may_be_applied(entry):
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

    def _may_be_applied(self, entry: NameInfo) -> bool:
        scope = self.scope
        may_be_map = entry.kind is Kind.VARIABLE and is_map(Var(entry.name, entry.sort)) is not False
        return "(" in scope.tokens or scope.juxtaposes or (scope.has_collections and may_be_map)

    def _member(self, token: Token, entry: NameInfo) -> Parsed:
        sort = entry.sort
        self.note(token, Kind.SET, entry.name)
        if sort.is_finite or is_numeric(sort) or not self.accept("(") or self.next.kind != NUMBER:
            message = f"`{token.text}` is a set; expected a parameter that ranges over it, or a member"
            if sort.size:
                message += f" such as `{nth_member(sort, 0).name}`"
            raise invalid("syntax", message, token.span)
        number = self.number()
        self.expect(")")
        return Parsed(nth_member(sort, number), Span(token.start, self.previous_end))

    def parameter(self, expected: str, *, natural: bool = False, numeric: bool = False) -> Var:
        token = self.next
        entry = self.lookup(token.text) if token.kind == WORD else None
        if token.kind == WORD and entry is None:
            use = Undeclared(token.text, Role.NAT_PARAMETER if natural or numeric else Role.PARAMETER)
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
        variable = Var(token.text, entry.sort, subscript=self.parameter("a parameter"))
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
