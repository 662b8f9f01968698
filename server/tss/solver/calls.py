"""Works out what a condition `result = f(args)` says, as far as that is certain.

| The call | Becomes |
|---|---|
| one that has the same outcome in every instance | an equation, or nothing |
| a product, `div` or `mod` with a known operand | linear arithmetic |
| one on maps or sets whose elements can be listed | see `listed` |
| a binder, a substitution or `fn` | see `nominal` |
| `E[e]` with a known result | a choice of the ways to split it |

Each rewriting keeps exactly the solutions, and leaves fewer calls or less to decide about them.
"""

from collections.abc import Sequence
from math import isqrt

from tss.core.binders import Binder
from tss.core.budget import charge_symbols
from tss.core.builtins import Undecided, splits
from tss.core.conditions import Cases, Condition, Definition, Equation, Linear
from tss.core.evaluation import value_of_call
from tss.core.functions import ARITHMETIC, Builtin, DefinedFunction, FreeNames, Substitute
from tss.core.sorts import INT
from tss.core.substitution import fresh
from tss.core.terms import Member, Term, Var, numeral
from tss.solver.listed import on_collections
from tss.solver.nominal import on_names

_GREATEST_FACTORISED = 10**8


def worked_out(definition: Definition, context: Sequence[Condition]) -> Cases | None:
    """Gives None if the condition must stay as it is. The cases hold only together with the context."""
    result, call = definition.result, definition.call
    function = call.symbol
    if not definition.is_exact or not isinstance(
        function, Builtin | DefinedFunction | Binder | FreeNames | Substitute
    ):
        return None
    try:
        value = value_of_call(call)
    except Undecided:
        if isinstance(function, Builtin):
            return _of_a_builtin(result, function, call.args, context)
        return None if isinstance(function, DefinedFunction) else on_names(definition, context)
    return [] if value is None else [[Equation(result, value)]]


def _of_a_builtin(
    result: Term, function: Builtin, args: tuple[Term, ...], context: Sequence[Condition]
) -> Cases | None:
    if function in ARITHMETIC:
        return _of_numbers(result, function, *args)
    if function is Builtin.FILL and result.closed and result.plain:
        outer, filling = args
        return [[Equation(outer, c), Equation(filling, t)] for c, t in splits(result, outer.sort)]
    return on_collections(result, function, args, context)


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
