"""The size of a term as a linear expression in the sizes of its variables."""

from collections.abc import Iterable, Sequence
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from tss.core.conditions import Condition, Linear, arithmetic_in
from tss.core.terms import Member, Pow, Term, Var
from tss.solver.arithmetic import plainly_unsatisfiable


class Norm(Enum):
    SYMBOLS = "symbols"
    """Every symbol counts 1."""
    WEIGHT = "weight"
    """The numeral n and the member `Chan(n)` count n + 1, so only finitely many terms have any one size."""


class Size(NamedTuple):
    """A variable stands for its value's size less 1, and a parameter for its number: both are naturals."""

    coefficients: dict[Var, int]
    constant: int

    def minus(self, other: "Size", offset: int = 0) -> "Size":
        difference = dict(self.coefficients)
        for variable, count in other.coefficients.items():
            difference[variable] = difference.get(variable, 0) - count
        return Size(difference, self.constant - other.constant - offset)

    def at_most_zero(self) -> Linear:
        return Linear.of(self.coefficients.items(), self.constant, "<=")


@lru_cache(maxsize=4096)
def size_of(term: Term, norm: Norm) -> Size:
    return _size(term, norm, {})


def _size(term: Term, norm: Norm, known: dict[Term, Size]) -> Size:
    """Keeps its own record of shared subterms, as a recursion through `lru_cache` passes through C."""
    if isinstance(term, Var):
        is_counted = not term.is_parameter or (norm is Norm.WEIGHT and not term.sort.is_finite)
        return Size({term: 1} if is_counted else {}, 1)
    if isinstance(term, Pow):
        return _size(term.arg, norm, known).minus(Size({term.exponent: -1}, 0))
    if term.closed and norm is Norm.SYMBOLS:
        return Size({}, term.size)
    if term not in known:
        coefficients: dict[Var, int] = {}
        constant = 1 + (term.number if isinstance(term, Member) and norm is Norm.WEIGHT else 0)
        for arg in term.args:
            inner = _size(arg, norm, known)
            constant += inner.constant
            for variable, count in inner.coefficients.items():
                coefficients[variable] = coefficients.get(variable, 0) + count
        known[term] = Size(coefficients, constant)
    return known[term]


def facts_in(conditions: Iterable[Condition]) -> list[Linear]:
    """The arithmetic side conditions as inequalities; `n != 0` says that n is at least 1."""
    facts: list[Linear] = []
    for c in arithmetic_in(conditions):
        if c.sign == "!=" and len(c.terms) == 1 and not c.constant:
            facts.append(Linear(((c.terms[0][0], -1),), 1, "<="))
        facts += c.inequalities()
    return facts


def never_negative(size: Size, facts: Sequence[Linear]) -> bool:
    """True only if that is certain wherever the facts hold."""
    negative = [v for v, count in size.coefficients.items() if count < 0]
    if not negative and size.constant >= 0:
        return True
    if not facts or not all(any(f.coefficient(v) > 0 for f in facts) for v in negative):
        return False
    below_zero = Linear.of(size.coefficients.items(), size.constant + 1, "<=")
    return plainly_unsatisfiable([*facts, below_zero])


def descent(before: Size, after: Size, facts: Sequence[Linear]) -> bool | None:
    """True if `after` is smaller, False if it is no larger, None if neither is certain."""
    if never_negative(before.minus(after, 1), facts):
        return True
    return False if never_negative(before.minus(after), facts) else None
