"""Side conditions. One that has no call and no `or` is of the simplest kind that can say it."""

from __future__ import annotations

from itertools import product
from math import prod
from typing import TypeAlias

from tss.core.collections import EMPTY
from tss.core.conditions import Computed, Condition, Definition, Equation, Test
from tss.core.functions import AbstractCondition, AbstractFunction, Builtin, OfSort, calls_in
from tss.core.sorts import TERM
from tss.core.terms import App, Term, Var
from tss.syntax.arithmetic import (
    ArithmeticParser,
    Comparison,
    is_plain_arithmetic,
    may_be_arithmetic,
    sign_of,
)
from tss.syntax.cursor import Parsed
from tss.syntax.declarations import Kind
from tss.syntax.lexer import END, LINE_END, SIGN, WORD
from tss.syntax.lexical import FREE_NAMES, FRESH, MEMBERSHIP, NEEDS_A_BINDER, NON_MEMBERSHIP
from tss.syntax.name_errors import not_a_term
from tss.syntax.problems import MAX_CASES, Invalid, LimitExceeded, Span, furthest, invalid
from tss.syntax.term_parser import TermParser
from tss.syntax.vocabulary import INTEGERS

EQUALS = frozenset(("=", "!=", "≠"))
_SET_TESTS = (
    dict.fromkeys(MEMBERSHIP, Builtin.IN)
    | dict.fromkeys(NON_MEMBERSHIP, Builtin.NOT_IN)
    | {"⊆": Builtin.SUBSET}
)
_CONNECTIVES = frozenset(("or", FRESH, *_SET_TESTS))

_Atom: TypeAlias = Comparison | Equation | Test


def parse_conditions(parser: TermParser, *, computed: bool = False) -> list[tuple[Condition, Span]]:
    """Reads the conditions after a `where` that was just taken."""
    found = []
    while True:
        parser.skip_line_ends()
        found += parse_condition(parser, computed=computed)
        if not parser.accept(","):
            return found


def parse_condition(parser: TermParser, *, computed: bool = False) -> list[tuple[Condition, Span]]:
    """A chain of comparisons gives several. With `computed`, each is a `Computed` whatever it says."""
    start = parser.next.start
    alternatives = _alternatives(parser)
    span = Span(start, parser.previous_end)
    if parser.scope.has_binders:
        alternatives = [[_with_binders(atom, parser, span) for atom in atoms] for atoms in alternatives]
    if len(alternatives) == 1 and not computed:
        return [(_simplest(atom, parser), span) for atom in alternatives[0]]
    if len(alternatives) > 1 and prod(map(len, alternatives)) > MAX_CASES:
        raise LimitExceeded(f"chains of comparisons beside `or` may make up to {MAX_CASES} cases", span)
    on_terms = [[_on_terms(atom) for atom in atoms] for atoms in alternatives]
    return [(_computed(choice, parser), span) for choice in product(*on_terms)]


def _with_binders(atom: _Atom, parser: TermParser, span: Span) -> _Atom:
    if isinstance(atom, Comparison):
        return atom if atom.linear() else _with_binders(atom.on_terms(), parser, span)
    if isinstance(atom, Equation):
        return Equation(
            parser.with_binders(atom.left, span), parser.with_binders(atom.right, span), atom.positive
        )
    args = tuple([parser.with_binders(arg, span) for arg in atom.call.args])
    return Test(atom.call.with_children(args), atom.positive)


def _on_terms(atom: _Atom) -> Equation | Test:
    return atom.on_terms() if isinstance(atom, Comparison) else atom


def _computed(alternatives: tuple[Equation | Test, ...], parser: TermParser) -> Computed:
    return Computed(alternatives, has_no_negatives=not parser.scope.has_integers)


def _simplest(atom: _Atom, parser: TermParser) -> Condition:
    if isinstance(atom, Comparison):
        return atom.linear() or _computed((atom.on_terms(),), parser)
    calls = [call for term in atom.terms for call in calls_in(term)]
    match atom, calls:
        case _, []:
            return atom
        case Test(App(symbol=AbstractCondition())), [_]:
            return atom
        case Equation(Var() as result, App(symbol=AbstractFunction() as function) as call, True), [_]:
            if {function.result_sort, *function.argument_sorts} == {TERM}:
                return Definition(result, call)
        case _:
            pass
    return _computed((atom,), parser)


def _alternatives(parser: TermParser) -> list[list[_Atom]]:
    """The file's own `or` or `∈` has the first claim. It gives way if that leaves no condition."""
    start, own = parser.at, _CONNECTIVES.intersection(parser.scope.continuing)
    if "or" in parser.scope.tokens:
        own |= {"or"}
    if not own:
        return _ConditionParser(parser, own).alternatives()
    try:
        found = _ConditionParser(parser, frozenset()).alternatives()
        if not _is_at_the_end(parser):
            raise parser.unexpected("`,` or the end of the condition")
        return found
    except LimitExceeded:
        raise
    except Invalid as first:
        parser.go_back_to(start)
        try:
            return _ConditionParser(parser, own).alternatives()
        except Invalid as second:
            raise furthest(first, second) from None


def _is_at_the_end(parser: TermParser) -> bool:
    return parser.next.kind in (END, LINE_END) or parser.next.text in (",", "}", "where")


class _ConditionParser:
    def __init__(self, parser: TermParser, stops: frozenset[str]) -> None:
        self._parser, self._stops = parser, stops
        self._or_ends = "or" in stops or "or" not in parser.scope.tokens

    def alternatives(self) -> list[list[_Atom]]:
        found = [self._alternative()]
        while self._accept_or():
            found.append(self._alternative())
        return found

    def _accept_or(self) -> bool:
        parser = self._parser
        if (
            parser.next.kind == LINE_END
            and parser.ahead(1).text == "or"
            and not parser.opens_term(parser.at + 1)
        ):
            parser.at += 1
        if not parser.accept("or"):
            return False
        parser.skip_line_ends()
        return True

    def _alternative(self) -> list[_Atom]:
        parser, start = self._parser, self._parser.at
        if is_plain_arithmetic(parser, or_ends=self._or_ends):
            return [*ArithmeticParser(parser, is_plain=True).comparisons()]
        errors = []
        if may_be_arithmetic(parser):
            try:
                found = ArithmeticParser(parser, is_plain=False).comparisons()
                if found and (_is_at_the_end(parser) or (parser.next.text == "or" and self._or_ends)):
                    return [*found]
                if found:
                    errors.append(parser.unexpected("`,` or the end of the condition"))
            except LimitExceeded:
                raise
            except Invalid as error:
                errors.append(error)
            parser.go_back_to(start)
        try:
            return [self._on_terms()]
        except Invalid as error:
            raise furthest(error, *errors) from None

    def _on_terms(self) -> Equation | Test:
        parser = self._parser
        negated = accept_not(parser, Kind.CONDITION)
        if call := declared_call(parser, Kind.CONDITION):
            return Test(call, positive=not negated)
        if parser.next.text == "subset" and parser.is_built_in_call():
            return _set_test(
                Builtin.SUBSET, parser.built_in_call(Builtin.SUBSET).term.children, negated=negated
            )
        entry = parser.lookup(parser.next.text)
        if (
            entry is not None
            and entry.kind is Kind.PREDICATE
            and parser.next.text not in parser.scope.starting
        ):
            raise invalid("syntax", "a predicate is a premise, and stands above the bar", parser.next.span)
        left = parser.term(EQUALS | self._stops)
        if parser.next.text in _SET_TESTS:
            return self._membership(left.term, negated=negated)
        if parser.next.text == FRESH:
            return self._freshness(left, negated=negated)
        if negated:
            message = "expected a declared condition, `∈` or `⊆` after `not`"
            raise invalid("syntax", message, left.span, help="for terms that differ, write `!=`")
        sign = sign_of(parser.next)
        if sign not in ("=", "!="):
            check_no_arithmetic(parser)
            raise parser.unexpected("`=` or `!=`")
        parser.at += 1
        right = self._right_side(left.term)
        check_no_arithmetic(parser)
        return Equation(left.term, right, positive=sign == "=")

    def _right_side(self, left: Term) -> Term:
        parser = self._parser
        # Here a function has always come before a pattern that begins with its name.
        if parser.next.text in parser.scope.tokens and (call := declared_call(parser, Kind.FUNCTION)):
            return call
        return parser.term(self._stops, wanted=left.sort).term

    def _freshness(self, name: Parsed, *, negated: bool) -> Equation | Test:
        parser = self._parser
        sign = parser.take()
        if not parser.scope.has_binders:
            raise invalid(
                "syntax", f"`{FRESH}` needs a binder, and there is none", sign.span, help=NEEDS_A_BINDER
            )
        parser.check_is_name(name, f"`x {FRESH} t` says that `x` is not free in `t`")
        free = parser.free_names(parser.term(self._stops).term)
        return _set_test(Builtin.NOT_IN, (name.term, free), negated=negated)

    def _membership(self, left: Term, *, negated: bool) -> Equation | Test:
        parser = self._parser
        sign = parser.take()
        test, name = _SET_TESTS[sign.text], parser.next
        entry = parser.lookup(name.text)
        is_sort = entry.kind in (Kind.SET, Kind.SORT) if entry else name.text in INTEGERS
        sort = parser.scope.sort_named(name.text) if is_sort else None
        if sort is not None:
            if test is not (Builtin.NOT_IN if negated else Builtin.IN):
                message = f"`{name.text}` is a sort or a set, so the only test of it is `t ∈ {name.text}`"
                advice = "declare a sort for the other terms, or `define` a function that tells them apart"
                raise invalid("syntax", message, name.span, help=advice)
            parser.note(parser.take(), entry.kind if entry else Kind.SET, sort.name)
            return Test(App(OfSort(sort), (left,)))
        if not parser.scope.has_collections:
            if name.text in FREE_NAMES and entry is None:
                raise not_a_term(parser, entry, is_nested=True)
            message = f"`{sign.text}` needs a sort after it, or a declaration such as `sort S = finset(A)`"
            raise invalid("syntax", message, sign.span)
        return _set_test(test, (left, parser.term(self._stops).term), negated=negated)


def _set_test(test: Builtin, args: tuple[Term, ...], *, negated: bool) -> Equation | Test:
    if not negated:
        return Test(App(test, args))
    if test is Builtin.SUBSET:
        return Equation(App(Builtin.DIFFERENCE, args), EMPTY, positive=False)
    return Test(App(Builtin.NOT_IN if test is Builtin.IN else Builtin.IN, args))


def declared_call(parser: TermParser, kind: Kind) -> App | None:
    """Reads `f(t, …)` if the next name is declared as that kind."""
    entry = parser.lookup(parser.next.text) if parser.next.kind == WORD else None
    if entry is None or entry.kind is not kind:
        return None
    args = parser.applied(parser.take(), entry)
    return App(entry.function or entry.name, tuple([arg.term for arg in args]))


def accept_not(parser: TermParser, kind: Kind) -> bool:
    """`not` is a keyword only before a name of that kind, or where it can be nothing else."""
    if parser.next.text != "not":
        return False
    entry = parser.lookup(parser.ahead(1).text) if parser.ahead(1).kind == WORD else None
    is_free = parser.lookup("not") is None and "not" not in parser.scope.tokens
    return (is_free or (entry is not None and entry.kind is kind)) and parser.accept("not")


def check_no_arithmetic(parser: TermParser) -> None:
    token = parser.next
    if token.kind == SIGN or (token.text in ("div", "mod") and token.text not in parser.scope.tokens):
        numbers = "an `int` or `nat`" if parser.scope.has_integers else "a `nat`"
        message = f"`{token.text}` is arithmetic, so every name in this condition must be {numbers} parameter"
        advice = "a call may stand for a number; a comparison is a condition of its own, and has no value"
        raise invalid("syntax", message, token.span, help=advice if parser.scope.is_calculus else "")
