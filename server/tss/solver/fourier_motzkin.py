"""Derives contradictions from linear inequalities by adding them up. It asks no solver."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from math import gcd
from typing import NamedTuple

from tss.core.budget import charge
from tss.core.conditions import Linear
from tss.core.sorts import INT
from tss.core.terms import Var, variables_of

_MAX_COMBINED_ROWS = 60
"""A parameter is not eliminated if that would make more rows than this."""
_MAX_IN_CHEAPEST_ORDER = 400

_PAIRS_PER_STEP = 16
"""This many pairs of rows cost one step."""
_COEFFICIENTS_PER_STEP = 32


class _Row(NamedTuple):
    """The sum of the terms and the constant is at most 0."""

    terms: dict[Var, int]
    constant: int


def divide_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)


def plainly_unsatisfiable(constraints: Sequence[Linear], *, cheapest_first: bool = False) -> bool:
    """Tells whether Fourier–Motzkin elimination, with rounding, quickly derives a contradiction.

    With `cheapest_first` it chooses its order as it goes, which pays where there are many variables.
    """
    variables = variables_of(constraints)
    rows = [_Row(dict(row.terms), row.constant) for c in constraints for row in c.inequalities()]
    rows += [_Row({v: -1}, 0) for v in variables if v.sort is not INT]
    waiting = list(variables)
    while waiting:
        variable = min(waiting, key=partial(_rows_gained, rows)) if cheapest_first else waiting[0]
        waiting.remove(variable)
        upper_bounds = [row for row in rows if row.terms.get(variable, 0) > 0]
        lower_bounds = [row for row in rows if row.terms.get(variable, 0) < 0]
        pairs = len(upper_bounds) * len(lower_bounds)
        if pairs > (_MAX_IN_CHEAPEST_ORDER if cheapest_first else _MAX_COMBINED_ROWS):
            continue
        charge(pairs // _PAIRS_PER_STEP)
        rows = [row for row in rows if variable not in row.terms]
        for upper, lower in product(upper_bounds, lower_bounds):
            row = _combined(upper, lower, variable)
            if row not in rows:
                rows.append(row)
    charge(len(rows) * len(variables) // _COEFFICIENTS_PER_STEP)
    return any(not row.terms and row.constant > 0 for row in rows)


def _rows_gained(rows: Sequence[_Row], variable: Var) -> int:
    are_upper = [row.terms[variable] > 0 for row in rows if variable in row.terms]
    return are_upper.count(True) * are_upper.count(False) - len(are_upper)


def _combined(upper: _Row, lower: _Row, variable: Var) -> _Row:
    """Adds multiples of two bounds so that the variable cancels. Among integers the constant rounds up."""
    p, q = -lower.terms[variable], upper.terms[variable]
    sums = {v: p * upper.terms.get(v, 0) + q * lower.terms.get(v, 0) for v in upper.terms | lower.terms}
    divisor = gcd(*sums.values()) or 1
    constant = divide_up(p * upper.constant + q * lower.constant, divisor)
    return _Row({v: k // divisor for v, k in sums.items() if k}, constant)
