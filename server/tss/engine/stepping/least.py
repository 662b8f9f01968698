"""Finds the least closed values that meet some conditions, by trying them in order.

Numbers go by their value, or by their distance from 0 where there is no least one. Other terms go by size.
"""

from collections.abc import Callable, Iterator, Sequence
from heapq import merge
from itertools import count, islice
from typing import TypeAlias

from tss.core.budget import Budget
from tss.core.conditions import Condition, Definition, Linear, arithmetic_in
from tss.core.members import smallest_members
from tss.core.sorts import ConstantSet, is_numeric
from tss.core.terms import Term, Var, numeral, variables_of
from tss.solver import arithmetic
from tss.solver.solve import compose, solve
from tss.solver.unify import Binding

Settle: TypeAlias = Callable[[tuple[Condition, ...]], tuple[Condition, ...] | None]
"""Drops the negative premises that are known to be true, or gives None if one is known to be false."""

_FEW, _MOST_TERMS_TRIED = 8, 64
_MOST_NUMBERS_TRIED = 2_000


def least_solutions(
    variables: Sequence[Var], conditions: tuple[Condition, ...], budget: Budget, settle: Settle
) -> Iterator[Binding]:
    """Gives values that certainly meet the conditions. Earlier variables count most. It may miss some."""
    if (unsettled := settle(conditions)) is None:
        return
    unknown = [*variables, *variables_of(unsettled)]
    if not unknown:
        yield from () if unsettled else ({},)
        return
    # The value of a call follows from its arguments, so it is guessed last.
    results = variables_of(c.result for c in unsettled if isinstance(c, Definition))
    variable = next((v for v in unknown if v not in results), unknown[0])
    for value in _values_in_order(variable, arithmetic_in(unsettled), budget):
        budget.spend(1 + len(unsettled))
        for binding, left in solve([(variable, value)], unsettled):
            others = variables_of(binding.get(v, v) for v in variables)
            yield from (compose(binding, more) for more in least_solutions(others, left, budget, settle))


def _values_in_order(variable: Var, constraints: list[Linear], budget: Budget) -> Iterator[Term]:
    if is_numeric(variable.sort):
        yield from map(numeral, islice(_numbers(variable, constraints, budget), _MOST_NUMBERS_TRIED))
        return
    if isinstance(variable.sort, ConstantSet) and not variable.sort.is_finite:
        # A long run may have used up many names.
        yield from smallest_members(variable.sort, _FEW)
        yield from smallest_members(variable.sort, _MOST_NUMBERS_TRIED)[_FEW:]
        return
    # Listing many members of a grammar's sort is dear, and the first few usually do.
    few = smallest_members(variable.sort, _FEW)
    yield from few
    yield from (term for term in smallest_members(variable.sort, _MOST_TERMS_TRIED) if term not in few)


def _numbers(variable: Var, constraints: list[Linear], budget: Budget) -> Iterator[int]:
    """Gives the values that the arithmetic allows."""
    if (values := arithmetic.model(constraints)) is None:
        return
    if -1 not in arithmetic.directions(variable) or arithmetic.ray(constraints, (), variable, -1) is None:
        least = values.get(variable, 0)
        for distance in (2**n for n in count()):
            if _some_value(variable, constraints, budget, at_most=least - distance) is None:
                yield from _onwards(variable, constraints, budget, start=least - distance, sign=1)
                return
    sides = [_onwards(variable, constraints, budget, start, sign) for start, sign in ((0, 1), (-1, -1))]
    yield from merge(*sides, key=abs)


def _onwards(
    variable: Var, constraints: list[Linear], budget: Budget, start: int, sign: int
) -> Iterator[int]:
    """Gives the allowed values from `start` on, going up or down. It finds each by halving the distance."""

    def some_distance(nearest: int, farthest: int | None) -> int | None:
        budget.spend()
        bounds = [Linear(((variable, -sign),), sign * start + nearest, "<=")]
        if farthest is not None:
            bounds.append(Linear(((variable, sign),), -sign * start - farthest, "<="))
        values = arithmetic.model([*bounds, *constraints])
        return None if values is None else sign * (values[variable] - start)

    nearest = 0
    while (best := some_distance(nearest, None)) is not None:
        while nearest < best:
            middle = (nearest + best) // 2
            closer = some_distance(nearest, middle)
            nearest, best = (middle + 1, best) if closer is None else (nearest, closer)
        yield start + sign * best
        nearest = best + 1


def _some_value(variable: Var, constraints: list[Linear], budget: Budget, at_most: int) -> int | None:
    budget.spend()
    values = arithmetic.model([Linear(((variable, 1),), -at_most, "<="), *constraints])
    return None if values is None else values[variable]
