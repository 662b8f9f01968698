"""Works out what a condition `result = f(args)` says, as far as that is certain.

| The call | Becomes |
|---|---|
| one that has the same outcome in every instance | an equation, or nothing |
| a product, `div` or `mod` with a known operand | linear arithmetic |
| `a ∈ A` or `a ∉ A`, with `A` known | a choice of equations, or disequations |
| `E[e]` with a known result | a choice of the ways to split it |

Each rewriting keeps exactly the solutions, and leaves fewer calls.
"""

from itertools import combinations
from math import isqrt
from typing import TypeAlias

from tss.core.budget import charge_symbols
from tss.core.builtins import Undecided, splits
from tss.core.collections import elements_of, entries_of, set_of
from tss.core.conditions import Condition, Definition, Equation, Linear
from tss.core.evaluation import value_of_call
from tss.core.functions import ARITHMETIC, Builtin, DefinedFunction
from tss.core.sorts import INT
from tss.core.substitution import fresh
from tss.core.terms import Member, Term, Var, numeral

Cases: TypeAlias = list[list[Condition]]
"""One of these conjunctions holds."""

_MOST_SUBSETS_OF = 6
"""The subsets of a set of up to this many elements are written out."""
_GREATEST_FACTORISED = 10**8


def worked_out(definition: Definition) -> Cases | None:
    """Gives None if the condition must stay as it is."""
    result, call = definition.result, definition.call
    if not isinstance(call.symbol, Builtin | DefinedFunction):
        return None
    try:
        value = value_of_call(call)
    except Undecided:
        return _of_a_builtin(result, call.symbol, call.args) if isinstance(call.symbol, Builtin) else None
    return [] if value is None else [[Equation(result, value)]]


def _of_a_builtin(result: Term, function: Builtin, args: tuple[Term, ...]) -> Cases | None:
    if function in ARITHMETIC:
        return _of_numbers(result, function, *args)
    if (
        function in (Builtin.IN, Builtin.NOT_IN, Builtin.SUBSET)
        and (elements := elements_of(args[1])) is not None
    ):
        if function is Builtin.IN:
            return [[Equation(args[0], element)] for element in elements]
        if function is Builtin.NOT_IN:
            return [[Equation(args[0], element, positive=False) for element in elements]]
        if len(elements) <= _MOST_SUBSETS_OF:
            subsets = (some for size in range(len(elements) + 1) for some in combinations(elements, size))
            return [[Equation(args[0], set_of(subset))] for subset in subsets]
    if function is Builtin.LOOK_UP and (entries := entries_of(args[0])) is not None:
        return [[Equation(args[1], key), Equation(result, value)] for key, value in entries.items()]
    if function is Builtin.FILL and result.closed and result.plain:
        context, filling = args
        return [[Equation(context, c), Equation(filling, t)] for c, t in splits(result, context.sort)]
    return None


def _of_numbers(result: Term, function: Builtin, left: Term, right: Term) -> Cases | None:
    """All three are numerals or numeric parameters, as `flattening` leaves them."""
    if function is Builtin.TIMES:
        for factor, other in ((left, right), (right, left)):
            if isinstance(factor, Member):
                return [[Linear.of([(other, factor.number), (result, -1)], 0, "=")]]
        return _factorisations(result.number, left, right) if isinstance(result, Member) else None
    if not isinstance(right, Member):
        return None
    if (divisor := right.number) == 0:
        return []
    other = fresh(Var("_value", INT))
    quotient, remainder = (result, other) if function is Builtin.DIV else (other, result)
    # Rounding down gives the remainder the sign of the divisor.
    sign = 1 if divisor > 0 else -1
    return [
        [
            Linear.of([(quotient, divisor), (remainder, 1), (left, -1)], 0, "="),
            Linear.of([(remainder, -sign)], 0, "<="),
            Linear.of([(remainder, sign)], 1 - abs(divisor), "<="),
        ]
    ]


def _factorisations(product: int, left: Term, right: Term) -> Cases | None:
    if product == 0:
        is_not_zero = Linear.of([(left, 1)], 0, "!=")
        return [[Equation(left, numeral(0))], [is_not_zero, Equation(right, numeral(0))]]
    if abs(product) > _GREATEST_FACTORISED:
        return None
    root = isqrt(abs(product))
    charge_symbols(root)
    small = [n for n in range(1, root + 1) if product % n == 0]
    divisors = sorted({sign * d for n in small for d in (n, abs(product) // n) for sign in (1, -1)})
    return [[Equation(left, numeral(d)), Equation(right, numeral(product // d))] for d in divisors]
