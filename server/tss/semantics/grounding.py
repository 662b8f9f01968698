"""Gives values to variables: all values where there are few, and one where any will do."""

from collections.abc import Iterable, Iterator, Sequence

from tss.logic import arithmetic
from tss.logic.conditions import Condition, Equation, Linear, arithmetic_in, variables_in
from tss.logic.solve import Solution, compose, solve
from tss.logic.terms import NAT, Term, Var, member, members, numeral

_FAR = 10**6


def finite_cases(
    variables: Iterable[Var], conditions: tuple[Condition, ...], most: int
) -> Iterator[Solution]:
    """Splits on the variables that have finitely many values, into no more than `most` cases."""
    variables = list(variables)
    constraints = arithmetic_in(conditions)
    bounded = arithmetic.bounded(constraints, ()) if any(v.sort == NAT for v in variables) else []
    for variable in variables:
        values: Sequence[Term] | None = None
        if variable in bounded:
            points = arithmetic.solutions(constraints, [variable], most)
            values = None if points is None else [numeral(n) for (n,) in points]
        elif variable.sort and variable.sort.finite and len(variable.sort.named) <= most:
            values = members(variable.sort)
        if values is not None:
            for binding, left in (s for value in values for s in solve([(variable, value)], conditions)):
                for more, rest in finite_cases(
                    (v for v in variables if v not in binding), left, most // len(values)
                ):
                    yield Solution(compose(binding, more), rest)
            return
    yield Solution({}, conditions)


def one_solution(conditions: Sequence[Condition]) -> dict[Var, Term] | None:
    """Closed values that certainly meet the conditions, if some are easily found."""
    if not all(isinstance(c, Linear | Equation) for c in conditions):
        return None
    variables = variables_in(conditions)
    numbers = arithmetic.model(arithmetic_in(conditions)) or {}
    for offset in (0, _FAR):
        values: dict[Var, Term] = {
            v: numeral(numbers[v])
            if v in numbers
            else member(v.sort or NAT, 0 if v.sort and v.sort.finite else offset + n)
            for n, v in enumerate(variables)
        }
        if solve(values.items(), conditions) == [Solution(values, ())]:
            return values
    return None
