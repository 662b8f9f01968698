"""The built-in functions on closed terms. `core.builtins` does all but the most common ones."""

import operator
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from tss.core.budget import LARGE, charge_symbols
from tss.core.builtins import TRUE, builtin_value
from tss.core.collections import EMPTY, FINITE_SET, MAP, with_entry
from tss.core.functions import Builtin
from tss.core.sorts import INT, NAT
from tss.core.terms import numeral
from tss.engine.stepping.compiled.known import Args, Closed

Operation: TypeAlias = Callable[[Args], Closed]
"""Gives the value of a call with these arguments, or None if it is undefined."""

_NUMBERS = (NAT, INT)
_ARITHMETIC = {Builtin.PLUS: operator.add, Builtin.MINUS: operator.sub, Builtin.TIMES: operator.mul}
_ORDERS = {
    Builtin.LESS: operator.lt,
    Builtin.AT_MOST: operator.le,
    Builtin.GREATER: operator.gt,
    Builtin.AT_LEAST: operator.ge,
}


def operation(function: Builtin, arity: int) -> Operation:
    if function in _ARITHMETIC and arity == 2:
        return _arithmetic(_ARITHMETIC[function])
    if function in _ORDERS:
        return _order(_ORDERS[function])
    return _ON_COLLECTIONS.get(function) or partial(builtin_value, function)


def _arithmetic(calculate: Callable[[int, int], int]) -> Operation:
    def value(args: Args) -> Closed:
        left, right = args
        if left.sort in _NUMBERS and right.sort in _NUMBERS:
            return numeral(calculate(left.number, right.number))
        return None

    return value


def _order(compare: Callable[[int, int], bool]) -> Operation:
    def value(args: Args) -> Closed:
        left, right = args
        are_numbers = left.sort in _NUMBERS and right.sort in _NUMBERS
        return TRUE if are_numbers and compare(left.number, right.number) else None

    return value


def _look_up(args: Args) -> Closed:
    collection, key = args
    if collection.symbol is not MAP:
        return None
    keys = collection.args[::2]
    return collection.args[2 * keys.index(key) + 1] if key in keys else None


def _update(args: Args) -> Closed:
    collection, key, value = args
    if collection.symbol is not MAP and collection is not EMPTY:
        return None
    if len(collection.args) > LARGE:
        charge_symbols(len(collection.args))
    return with_entry(collection, key, value)


def _membership(*, wanted: bool) -> Operation:
    def value(args: Args) -> Closed:
        element, collection = args
        is_a_set = collection.symbol is FINITE_SET or collection is EMPTY
        return TRUE if is_a_set and (element in collection.args) == wanted else None

    return value


_ON_COLLECTIONS: dict[Builtin, Operation] = {
    Builtin.LOOK_UP: _look_up,
    Builtin.UPDATE: _update,
    Builtin.IN: _membership(wanted=True),
    Builtin.NOT_IN: _membership(wanted=False),
}
