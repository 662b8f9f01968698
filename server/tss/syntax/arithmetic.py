"""Conditions on numbers: which conditions those are, how they are parsed, and what they become."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple, TypeAlias

from tss.core.conditions import Equation, Linear, Test
from tss.core.functions import Builtin, is_call
from tss.core.sorts import INT, is_numeric
from tss.core.terms import App, Member, Term, Var, numeral
from tss.syntax.declarations import Kind
from tss.syntax.lexer import END, EXPONENT, LINE_END, NUMBER, SIGN, SIGNS, WORD, Token
from tss.syntax.lexical import CONDITION_WORDS
from tss.syntax.problems import MAX_DEPTH, TOO_DEEP, Invalid, LimitExceeded, Span, invalid
from tss.syntax.term_parser import TermParser

_ORDERS = {"<": Builtin.LESS, "<=": Builtin.AT_MOST, ">": Builtin.GREATER, ">=": Builtin.AT_LEAST}
_COMPARISONS = ("=", "!=", *_ORDERS)
_ADDING = {"+": Builtin.PLUS, "-": Builtin.MINUS}
_DIVIDING = {"div": Builtin.DIV, "mod": Builtin.MOD}
_AFTER_AN_OPERAND = frozenset((*SIGNS, *CONDITION_WORDS))
_MAX_PRODUCT_BITS = 2_000
_LOOK_AHEAD = 200
_MOST_GROUPS_BEFORE_A_CALL = 8


class _Chain(NamedTuple):
    """Operations from left to right. A sum may be far longer than a term may be deep."""

    first: _Expression
    rest: list[tuple[Builtin, _Expression]]
    span: Span


class _Negated(NamedTuple):
    operand: _Expression


_Expression: TypeAlias = Term | _Chain | _Negated


class _Sum(NamedTuple):
    terms: list[tuple[Var, int]]
    """Each parameter comes with its coefficient."""
    constant: int

    def plus(self, other: _Sum) -> _Sum:
        return _Sum(self.terms + other.terms, self.constant + other.constant)

    def times(self, factor: int) -> _Sum:
        return _Sum([(variable, k * factor) for variable, k in self.terms], self.constant * factor)


class Comparison(NamedTuple):
    left: _Expression
    sign: str
    right: _Expression

    def linear(self) -> Linear | None:
        """Gives None if there is a call, a variable, a division or a product of unknowns."""
        left, sign, right = _as_sum(self.left), self.sign, _as_sum(self.right)
        if left is None or right is None:
            return None
        low, high = (right, left) if sign in (">", ">=") else (left, right)
        terms, constant = low.plus(high.times(-1))
        if sign in ("=", "!="):
            normal = Linear.of(terms, constant, "=" if sign == "=" else "!=")
        else:
            normal = Linear.of(terms, constant + 1 if sign in ("<", ">") else constant, "<=")
        written_left, written_right = ((*side.terms, (None, side.constant)) for side in (left, right))
        return replace(normal, written=(written_left, sign, written_right))

    def on_terms(self) -> Equation | Test:
        left, right = _as_term(self.left), _as_term(self.right)
        if self.sign in _ORDERS:
            return Test(App(_ORDERS[self.sign], (left, right)))
        return Equation(left, right, positive=self.sign == "=")


def sign_of(token: Token) -> str | None:
    return SIGNS.get(token.text)


def is_plain_arithmetic(parser: TermParser, *, or_ends: bool) -> bool:
    """Tells whether the next condition has nothing but numerals, numeric parameters and arithmetic's signs.

    An undeclared name beside `<` is taken for a parameter, so that the error is about the name.
    """
    depth, has_undeclared, has_order = 0, False, False
    for number in range(parser.at, len(parser.tokens)):
        token = parser.tokens[number]
        if token.kind in (END, LINE_END) or (not depth and token.text in (",", "}")):
            break
        depth += token.parentheses_opened
        if token.kind == WORD:
            entry = parser.lookup(token.text)
            if entry is None and token.text == "or" and or_ends:
                break
            if entry is None and _divides(parser, token):
                continue
            if entry is None and token.text not in parser.scope.tokens and not parser.opens_call(number):
                has_undeclared = True
            elif entry is None or entry.kind is not Kind.PARAMETER or not is_numeric(entry.sort):
                return False
        elif token.kind != NUMBER and token.text not in ("(", ")") and not sign_of(token):
            return False
        has_order = has_order or (token.kind == SIGN and sign_of(token) in _ORDERS)
    return has_order or not has_undeclared


def may_be_arithmetic(parser: TermParser) -> bool:
    """This is false only if the rest of the line has no operator of arithmetic and no order sign."""
    for number in range(parser.at, parser.at + _LOOK_AHEAD):
        token = parser.tokens[number]
        if token.kind in (END, LINE_END):
            return False
        if sign_of(token) not in (None, "=", "!=") or token.text in _DIVIDING:
            return True
    return True


def _divides(parser: TermParser, token: Token) -> bool:
    """A file that was written before `div` was built in may have an operator of that name."""
    return token.text in _DIVIDING and (parser.scope.is_calculus or token.text not in parser.scope.tokens)


class ArithmeticParser:
    def __init__(self, parser: TermParser, *, is_plain: bool) -> None:
        """Plain arithmetic has no calls, so no operator of the file's can bear on it."""
        self._parser, self._is_plain = parser, is_plain
        self._has_operator = False
        self._has_variable = False

    def comparisons(self) -> list[Comparison]:
        """`0 < i <= n` is two. There are none if the condition turns out to compare terms."""
        parser, found = self._parser, []
        left = self._sum(depth=0)
        while (sign := sign_of(parser.next) or "") in _COMPARISONS:
            parser.at += 1
            right = self._sum(depth=0)
            found.append(Comparison(left, sign, right))
            left = right
        if not found:
            raise parser.unexpected("a comparison")
        are_orders = [each.sign in _ORDERS for each in found]
        if self._has_variable:
            return found if all(are_orders) else []
        return found if self._is_plain or self._has_operator or any(are_orders) else []

    def _sum(self, depth: int) -> _Expression:
        parser, start = self._parser, self._parser.next.start
        first, rest = self._product(depth), []
        while operation := _ADDING.get(sign_of(parser.next) or ""):
            parser.at += 1
            rest.append((operation, self._product(depth)))
        return self._chain(first, rest, start)

    def _product(self, depth: int) -> _Expression:
        parser, start = self._parser, self._parser.next.start
        first, rest = self._factor(depth), []
        while parser.next.text == "*" or _divides(parser, parser.next):
            rest.append((_DIVIDING.get(parser.take().text, Builtin.TIMES), self._factor(depth)))
        return self._chain(first, rest, start)

    def _chain(self, first: _Expression, rest: list[tuple[Builtin, _Expression]], start: int) -> _Expression:
        if not rest:
            return first
        self._has_operator = True
        return _Chain(first, rest, Span(start, self._parser.previous_end))

    def _factor(self, depth: int) -> _Expression:
        parser, token = self._parser, self._parser.next
        if depth > MAX_DEPTH:
            raise LimitExceeded(TOO_DEEP, token.span)
        if parser.opens_negative_numeral():
            parser.at += 1
            return numeral(-parser.number())
        if sign_of(token) == "-":
            parser.at += 1
            self._has_operator = True
            return _Negated(self._factor(depth + 1))
        if token.text == "(" and depth < _MOST_GROUPS_BEFORE_A_CALL and (call := self._call_after_a_group()):
            return call
        if parser.accept("("):
            value = self._sum(depth + 1)
            parser.expect(")")
            return value
        if not self._is_plain:
            return self._operand()
        if token.kind == NUMBER:
            return numeral(parser.number())
        return parser.parameter("a numeral or a `nat` parameter", numeric=True)

    def _call_after_a_group(self) -> Term | None:
        """Finds a call that begins with a parenthesis, such as `(a ++ b) @ c` for a mixfix `@`."""
        parser, start = self._parser, self._parser.at
        if not self._is_plain and parser.scope.is_calculus:
            try:
                if is_call(term := parser.term(_AFTER_AN_OPERAND).term):
                    return term
            except LimitExceeded:
                raise
            except Invalid:
                pass
            parser.go_back_to(start)
        return None

    def _operand(self) -> Term:
        parser = self._parser
        is_power = parser.ahead(1).kind == EXPONENT
        term, span, _ = parser.term(_AFTER_AN_OPERAND)
        if is_call(term) or (is_numeric(term.sort) and not is_power):
            return term
        if isinstance(term, Var) and parser.scope.is_calculus and parser.fitting.fits(term, INT):
            self._has_variable = True
            return term
        raise invalid("syntax", "arithmetic takes only numerals, numeric parameters and calls", span)


def _as_sum(expression: _Expression) -> _Sum | None:
    if isinstance(expression, _Negated):
        inner = _as_sum(expression.operand)
        return inner and inner.times(-1)
    if isinstance(expression, Member):
        return _Sum([], expression.number)
    if not isinstance(expression, _Chain):
        return _Sum([(expression, 1)], 0) if isinstance(expression, Var) and expression.is_parameter else None
    value = _as_sum(expression.first)
    for operation, operand in expression.rest:
        other = _as_sum(operand)
        if value is None or other is None or operation in _DIVIDING.values():
            return None
        if operation is Builtin.TIMES:
            value = _linear_product(value, other, expression.span)
        else:
            value = value.plus(other.times(1 if operation is Builtin.PLUS else -1))
    return value


def _linear_product(left: _Sum, right: _Sum, span: Span) -> _Sum | None:
    if left.terms and right.terms:
        return None
    value = left.times(right.constant) if left.terms else right.times(left.constant)
    if any(k.bit_length() > _MAX_PRODUCT_BITS for k in (value.constant, *(k for _, k in value.terms))):
        raise LimitExceeded("a product may have up to 600 digits", span)
    return value


def _as_term(expression: _Expression) -> Term:
    if isinstance(expression, _Negated):
        return App(Builtin.MINUS, (_as_term(expression.operand),))
    if not isinstance(expression, _Chain):
        return expression
    term = _as_term(expression.first)
    for operation, operand in expression.rest:
        term = App(operation, (term, _as_term(operand)))
        if term.depth > MAX_DEPTH + 1:
            raise LimitExceeded(TOO_DEEP, expression.span)
    return term
