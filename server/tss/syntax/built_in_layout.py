"""How the built-in functions, maps and sets are written, for any printer that wants to set them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from tss.core.collections import EMPTY, FINITE_SET, MAP
from tss.core.functions import CONTEXT_HOLE, TESTS, Builtin, FreeNames, OfSort, Substitute, is_arithmetic
from tss.core.terms import App, Member, Term, Var
from tss.core.traversal import rewrite
from tss.syntax.data_parser import NAMED_FUNCTIONS
from tss.syntax.lexical import CONTEXT_HOLES, FREE_NAMES, SLASH
from tss.syntax.scope import Scope

SPACE = " "
_NAMES = {function: name for name, function in NAMED_FUNCTIONS.items()}
_SUM, _PRODUCT, _FACTOR = range(3)


class Argument(NamedTuple):
    number: int
    is_operand: bool = False
    """It needs parentheses unless it is closed on both sides."""


Layout = Sequence[str | Argument]


def with_calls_shown(term: Term) -> Term:
    """Puts each call back where lowering left a variable for it."""
    if not any(variable.stands_for for variable in term.variables):
        return term
    return rewrite(term, _call_for)


def _call_for(part: Term) -> Term | None:
    if isinstance(part, Var):
        return part.stands_for and with_calls_shown(part.stands_for)
    return part if part.closed else None


def built_in_layout(term: App, scope: Scope) -> Layout | None:
    """Gives None if the term is written as the file's own operators and functions are."""
    symbol, count = term.symbol, len(term.args)
    if term is CONTEXT_HOLE:
        return [next((each for each in CONTEXT_HOLES if each not in scope.starting), CONTEXT_HOLES[0])]
    if term is EMPTY:
        return ["{", SPACE, "}"] if "{}" in scope.tokens else ["{}"]
    if symbol is MAP or symbol is Builtin.MAP_OF:
        return ["{", *_listed([_entry(n) for n in range(0, count, 2)]), "}"]
    if symbol is FINITE_SET or symbol is Builtin.SET_OF:
        return ["{", *_listed([[Argument(n)] for n in range(count)]), "}"]
    if isinstance(symbol, OfSort):
        return [Argument(0), SPACE, "in", SPACE, symbol.sort.name]
    if isinstance(symbol, FreeNames):
        unused = (name for name in FREE_NAMES if not scope.lookup(name) and name not in scope.tokens)
        return [next(unused, FREE_NAMES[0]), "(", Argument(0), ")"]
    operand = Argument(0, is_operand=True)
    if isinstance(symbol, Substitute):
        return [operand, "[", Argument(1), SLASH, Argument(2), "]"]
    if not isinstance(symbol, Builtin):
        return None
    if symbol is Builtin.LOOK_UP:
        return [operand, "(", Argument(1), ")"]
    if symbol is Builtin.UPDATE:
        return [operand, "[", *_entry(1), "]"]
    if symbol is Builtin.FILL:
        return [operand, "[", Argument(1), "]"]
    if symbol in _NAMES:
        return [_NAMES[symbol], "(", *_listed([[Argument(n)] for n in range(count)]), ")"]
    if symbol in TESTS:
        return [Argument(0), SPACE, symbol.value, SPACE, Argument(1)]
    if count == 1:
        is_numeral = isinstance(term.args[0], Member)
        return ["-", *_grouped(term, 0, _FACTOR + (1 if is_numeral and scope.has_integers else 0))]
    level = _level(term)
    return [*_grouped(term, 0, level), SPACE, symbol.value, SPACE, *_grouped(term, 1, level + 1)]


def _entry(first: int) -> Layout:
    return [Argument(first), SPACE, "↦", SPACE, Argument(first + 1)]


def _listed(items: Sequence[Layout]) -> Layout:
    return [piece for n, item in enumerate(items) for piece in (*((",", SPACE) if n else ()), *item)]


def _level(term: Term) -> int:
    if not is_arithmetic(term) or len(term.children) == 1:
        return _FACTOR
    return _SUM if isinstance(term, App) and term.symbol in (Builtin.PLUS, Builtin.MINUS) else _PRODUCT


def _grouped(term: App, number: int, least: int) -> Layout:
    return ["(", Argument(number), ")"] if _level(term.args[number]) < least else [Argument(number)]
