"""Side conditions."""

from dataclasses import replace
from typing import NamedTuple

from tss.core.conditions import Condition, Definition, Equation, Linear, Test
from tss.core.sorts import NAT
from tss.core.terms import App, Var
from tss.syntax.declarations import Kind
from tss.syntax.lexer import END, LINE_END, NUMBER, SIGN, SIGNS, WORD, Token
from tss.syntax.problems import MAX_DEPTH, TOO_DEEP, LimitExceeded, Span, invalid
from tss.syntax.term_parser import TermParser

_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
_EQUALS = frozenset(("=", "!=", "≠"))
_MAX_PRODUCT_BITS = 2_000


class _Sum(NamedTuple):
    terms: list[tuple[Var, int]]
    """Each parameter comes with its coefficient."""
    constant: int

    def plus(self, other: "_Sum") -> "_Sum":
        return _Sum(self.terms + other.terms, self.constant + other.constant)

    def times(self, factor: int) -> "_Sum":
        return _Sum([(variable, k * factor) for variable, k in self.terms], self.constant * factor)


def parse_conditions(parser: TermParser) -> list[tuple[Condition, Span]]:
    """Reads the conditions after a `where` that was just taken."""
    found = []
    while True:
        parser.skip_line_ends()
        start = parser.next.start
        conditions = _comparisons(parser) if _is_arithmetic(parser) else [_condition(parser)]
        found += [(condition, Span(start, parser.previous_end)) for condition in conditions]
        if not parser.accept(","):
            return found


def _sign(token: Token) -> str | None:
    return SIGNS.get(token.text)


def _is_arithmetic(parser: TermParser) -> bool:
    """An undeclared name beside `<` is taken for a parameter, so that the error is about the name."""
    depth, has_undeclared, has_order = 0, False, False
    for token in parser.tokens[parser.at :]:
        if token.kind in (END, LINE_END) or (not depth and token.text in (",", "}")):
            break
        depth += token.parentheses_opened
        if token.kind == WORD:
            entry = parser.lookup(token.text)
            if entry is None and token.text not in parser.scope.tokens:
                has_undeclared = True
            elif entry is None or entry.kind is not Kind.PARAMETER or entry.sort is not NAT:
                return False
        elif token.kind != NUMBER and token.text not in ("(", ")") and not _sign(token):
            return False
        has_order = has_order or (token.kind == SIGN and _sign(token) in ("<", "<=", ">", ">="))
    return has_order or not has_undeclared


def _comparisons(parser: TermParser) -> list[Condition]:
    """`0 < i <= n` is two conditions."""
    found: list[Condition] = []
    left = _sum(parser, depth=0)
    while (sign := _sign(parser.next)) in _COMPARISONS:
        parser.at += 1
        right = _sum(parser, depth=0)
        low, high = (right, left) if sign in (">", ">=") else (left, right)
        terms, constant = low.plus(high.times(-1))
        if sign in ("=", "!="):
            normal = Linear.of(terms, constant, "=" if sign == "=" else "!=")
        else:
            normal = Linear.of(terms, constant + 1 if sign in ("<", ">") else constant, "<=")
        written_left, written_right = ((*side.terms, (None, side.constant)) for side in (left, right))
        found.append(replace(normal, written=(written_left, sign or "", written_right)))
        left = right
    if not found:
        raise parser.unexpected("a comparison")
    return found


def _sum(parser: TermParser, depth: int) -> _Sum:
    value = _product(parser, depth)
    while (sign := _sign(parser.next)) in ("+", "-"):
        parser.at += 1
        value = value.plus(_product(parser, depth).times(1 if sign == "+" else -1))
    return value


def _product(parser: TermParser, depth: int) -> _Sum:
    start = parser.next.start
    value = _factor(parser, depth)
    while parser.accept("*"):
        other = _factor(parser, depth)
        span = Span(start, parser.previous_end)
        if value.terms and other.terms:
            raise invalid("syntax", "arithmetic is linear: one side of `*` must be a numeral", span)
        value = value.times(other.constant) if value.terms else other.times(value.constant)
        if any(k.bit_length() > _MAX_PRODUCT_BITS for k in (value.constant, *(k for _, k in value.terms))):
            raise LimitExceeded("a product may have up to 600 digits", span)
    return value


def _factor(parser: TermParser, depth: int) -> _Sum:
    token = parser.next
    if depth > MAX_DEPTH:
        raise LimitExceeded(TOO_DEEP, token.span)
    if token.kind == NUMBER:
        return _Sum([], parser.number())
    if _sign(token) == "-":
        parser.at += 1
        return _factor(parser, depth + 1).times(-1)
    if parser.accept("("):
        value = _sum(parser, depth + 1)
        parser.expect(")")
        return value
    return _Sum([(parser.parameter("a numeral or a `nat` parameter", natural=True), 1)], constant=0)


def abstract_call(parser: TermParser, kind: Kind) -> App | None:
    """Reads `f(t, …)` if the next name is declared as that kind."""
    entry = parser.lookup(parser.next.text) if parser.next.kind == WORD else None
    if entry is None or entry.kind is not kind:
        return None
    return App(entry.name, tuple(arg.term for arg in parser.applied(parser.take(), entry)))


def accept_not(parser: TermParser, kind: Kind) -> bool:
    """`not` is a keyword only before a name of that kind, or where it can be nothing else."""
    if parser.next.text != "not" or parser.ahead(1).kind != WORD:
        return False
    entry = parser.lookup(parser.ahead(1).text)
    is_free = parser.lookup("not") is None and "not" not in parser.scope.tokens
    return (is_free or (entry is not None and entry.kind is kind)) and parser.accept("not")


def _condition(parser: TermParser) -> Condition:
    negated = accept_not(parser, Kind.CONDITION)
    if call := abstract_call(parser, Kind.CONDITION):
        return Test(call, positive=not negated)
    entry = parser.lookup(parser.next.text)
    if entry is not None and entry.kind in (Kind.PREDICATE, Kind.FUNCTION):
        advice = {
            Kind.PREDICATE: "a predicate is a premise, and stands above the bar",
            Kind.FUNCTION: f"a function stands on the right, as in `x = {entry.name}(…)`",
        }
        raise invalid("syntax", advice[entry.kind], parser.next.span)
    left = parser.term(_EQUALS)
    if negated:
        raise invalid("syntax", "expected a declared condition after `not`", left.span)
    sign = _sign(parser.next)
    if sign not in ("=", "!="):
        _check_no_arithmetic(parser)
        raise parser.unexpected("`=` or `!=`")
    parser.at += 1
    if call := abstract_call(parser, Kind.FUNCTION):
        if sign != "=" or not isinstance(left.term, Var):
            message = f"expected a variable or parameter and `=` before `{call.name}`"
            raise invalid("syntax", message, Span(left.span.start, parser.previous_end))
        return Definition(left.term, call)
    right = parser.term()
    _check_no_arithmetic(parser)
    return Equation(left.term, right.term, positive=sign == "=")


def _check_no_arithmetic(parser: TermParser) -> None:
    if parser.next.kind == SIGN:
        message = (
            f"`{parser.next.text}` is arithmetic, so every name in this condition must be a `nat` parameter"
        )
        raise invalid("syntax", message, parser.next.span)
