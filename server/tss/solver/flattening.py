"""Takes a condition with nested calls apart into equations, linear arithmetic and single calls.

    n = f(g(x)) + 1        gives        y = g(x),  m = f(y),  n = m + 1        for some y, and some integer m

Each new variable is the value of a call, so it has a value just when the call is defined, and only one.
"""

from collections.abc import Iterator, Sequence
from itertools import product

from tss.core.builtins import TRUE
from tss.core.conditions import Computed, Condition, Definition, Equation, Linear, Test
from tss.core.functions import AbstractFunction, Builtin, OfSort, is_arithmetic, is_call
from tss.core.lowering import result_sort
from tss.core.signature import is_of_sort
from tss.core.sorts import INT, NAT, Sort
from tss.core.substitution import fresh
from tss.core.terms import App, Term, Var, numeral
from tss.core.traversal import rewrite

_Sum = list[tuple[Term, int]]
"""Numerals and numeric parameters, each with its coefficient."""

_ORDERS = {
    Builtin.LESS: (1, 1),
    Builtin.AT_MOST: (1, 0),
    Builtin.GREATER: (-1, 1),
    Builtin.AT_LEAST: (-1, 0),
}
"""Each order says `sign * (left - right) + gap <= 0`, for this sign and gap."""


def flattened(condition: Computed) -> list[list[Condition]]:
    """Gives a conjunction for each alternative."""
    numbers = NAT if condition.has_no_negatives else INT
    return [_Flattener(numbers).conjunction(alternative) for alternative in condition.alternatives]


def flat_cases(conditions: Sequence[Condition], most: int) -> Iterator[tuple[Condition, ...]]:
    """Splits on each `or` as far as that makes no more than `most` cases, and flattens all the rest."""
    if not any(isinstance(condition, Computed) for condition in conditions):
        return iter([tuple(conditions)])
    options: list[Sequence[Sequence[Condition]]] = []
    for condition in conditions:
        if isinstance(condition, Computed) and len(condition.alternatives) <= most:
            most //= len(condition.alternatives)
            options.append(flattened(condition))
        else:
            options.append([[condition]])
    return (tuple(part for conjunction in choice for part in conjunction) for choice in product(*options))


class _Flattener:
    def __init__(self, numbers: Sort) -> None:
        """The numerals that are terms are of that sort. What arithmetic makes of them may be any integer."""
        self._numbers = numbers
        self._found: list[Condition] = []

    def conjunction(self, alternative: Equation | Test) -> list[Condition]:
        last = self._equation(alternative) if isinstance(alternative, Equation) else self._test(alternative)
        return [*self._found, last]

    def _equation(self, equation: Equation) -> Condition:
        left, right = equation.terms
        if is_arithmetic(left) or is_arithmetic(right):
            return Linear.of(self._difference(left, right), 0, "=" if equation.positive else "!=")
        if equation.positive and is_call(right):
            return self._definition(self._term(left), right)
        if equation.positive and is_call(left):
            return self._definition(self._term(right), left)
        return Equation(self._term(left), self._term(right), equation.positive)

    def _test(self, test: Test) -> Condition:
        symbol, args = test.call.symbol, test.call.args
        if isinstance(symbol, Builtin) and symbol in _ORDERS:
            sign, gap = _ORDERS[symbol]
            return Linear.of(_scaled(self._difference(*args), sign), gap, "<=")
        if isinstance(symbol, OfSort):
            return of_sort(self._term(args[0]), symbol.sort)
        if isinstance(symbol, Builtin):
            return self._definition(TRUE, test.call)
        return Test(self._of_plain_arguments(test.call), test.positive)

    def _definition(self, result: Term, call: App) -> Definition:
        call = self._of_plain_arguments(call)
        if isinstance(function := call.symbol, AbstractFunction):
            wanted = zip((*call.args, result), (*function.argument_sorts, function.result_sort), strict=True)
            self._found += [of_sort(term, sort) for term, sort in wanted if not is_of_sort(term, sort)]
        return Definition(result, call)

    def _of_plain_arguments(self, call: App) -> App:
        return call.with_children(tuple([self._term(arg) for arg in call.args]))

    def _term(self, term: Term) -> Term:
        return term if term.plain else rewrite(term, self._value)

    def _value(self, term: Term) -> Term | None:
        if is_arithmetic(term):
            return self._named(self._sum(term))
        if not is_call(term):
            return term if term.plain else None
        value = fresh(Var("_value", result_sort(term)))
        self._found.append(self._definition(value, term))
        return value

    def _difference(self, left: Term, right: Term) -> _Sum:
        return self._sum(left) + _scaled(self._sum(right), -1)

    def _sum(self, term: Term) -> _Sum:
        if is_of_sort(term, INT):
            return [(term, 1)]
        if not is_arithmetic(term):
            number = fresh(Var("_value", self._numbers))
            self._found.append(self._equation(Equation(number, term)))
            return [(number, 1)]
        assert isinstance(term, App)
        sums = [self._sum(arg) for arg in term.args]
        if term.symbol is Builtin.PLUS:
            return sums[0] + sums[1]
        if term.symbol is Builtin.MINUS:
            return (sums[0] if len(sums) == 2 else []) + _scaled(sums[-1], -1)
        factors = [_constant(each) for each in sums]
        for factor, other in zip(factors, reversed(sums), strict=True):
            if term.symbol is Builtin.TIMES and factor is not None:
                return _scaled(other, factor)
        result = _some_integer()
        self._found.append(Definition(result, App(term.symbol, tuple([self._named(each) for each in sums]))))
        return [(result, 1)]

    def _named(self, summands: _Sum) -> Term:
        """Gives a numeral or a parameter that equals the sum."""
        if (constant := _constant(summands)) is not None:
            return numeral(constant)
        if len(summands) == 1 and summands[0][1] == 1:
            return summands[0][0]
        total = _some_integer()
        self._found.append(Linear.of([*summands, (total, -1)], 0, "="))
        return total


def of_sort(term: Term, sort: Sort) -> Equation:
    return Equation(fresh(Var("_value", sort)), term)


def _some_integer() -> Var:
    return fresh(Var("_value", INT))


def _scaled(summands: _Sum, factor: int) -> _Sum:
    return [(term, factor * coefficient) for term, coefficient in summands]


def _constant(summands: _Sum) -> int | None:
    total = Linear.of(summands, 0, "=")
    return None if total.terms else total.constant
