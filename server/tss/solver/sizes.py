"""The size of a term as a linear expression in the sizes of its variables."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from tss.core.conditions import Condition, Definition, Equation, Linear, arithmetic_in
from tss.core.functions import CONTEXT_HOLE, Builtin
from tss.core.sorts import INT
from tss.core.terms import App, Member, Pow, Term, Var, variables_of
from tss.core.traversal import differences
from tss.solver.fourier_motzkin import plainly_unsatisfiable


class Norm(Enum):
    SYMBOLS = "symbols"
    """Every symbol counts 1."""
    WEIGHT = "weight"
    """n, -n and `Chan(n)` count n + 1, so only finitely many terms have any one size."""


@dataclass(frozen=True)
class Without:
    """A norm in which every symbol counts 1, but for one constant. A variable stands for its whole size."""

    constant: App


AnyNorm: TypeAlias = Norm | Without


class Size(NamedTuple):
    """A variable stands for its value's size less 1, and a parameter for its number: both are naturals."""

    coefficients: Mapping[Var, int]
    constant: int

    def minus(self, other: "Size") -> "Size":
        difference = dict(self.coefficients)
        for variable, count in other.coefficients.items():
            difference[variable] = difference.get(variable, 0) - count
        return Size(difference, self.constant - other.constant)

    def plus(self, number: int) -> "Size":
        return Size(self.coefficients, self.constant + number)

    def at_most_zero(self) -> Linear:
        return Linear.of(self.coefficients.items(), self.constant, "<=")


@lru_cache(maxsize=4096)
def size_of(term: Term, norm: AnyNorm) -> Size:
    return _size(term, norm, {})


def _size(term: Term, norm: AnyNorm, known: dict[Term, Size]) -> Size:
    """Keeps its own record of shared subterms, as a recursion through `lru_cache` passes through C."""
    if isinstance(term, Var):
        is_counted = not term.is_parameter or (norm is Norm.WEIGHT and not term.sort.is_finite)
        return Size({term: 1} if is_counted else {}, 0 if is_counted and isinstance(norm, Without) else 1)
    if isinstance(norm, Without) and term is norm.constant:
        return Size({}, 0)
    if isinstance(term, Pow):
        return _size(term.arg, norm, known).minus(Size({term.exponent: -1}, 0))
    if term.closed and norm is Norm.SYMBOLS:
        return Size({}, term.size)
    if term not in known:
        coefficients: dict[Var, int] = {}
        constant = 1 + (abs(term.number) if isinstance(term, Member) and norm is Norm.WEIGHT else 0)
        for arg in term.args:
            inner = _size(arg, norm, known)
            constant += inner.constant
            for variable, count in inner.coefficients.items():
                coefficients[variable] = coefficients.get(variable, 0) + count
        known[term] = Size(coefficients, constant)
    return known[term]


def facts_in(conditions: Iterable[Condition]) -> tuple[Linear, ...]:
    """Gives the arithmetic side conditions as inequalities; `n != 0` says that n is at least 1.

    The size of an integer is its value only where that is not negative. Other conditions on integers are left
    out.
    """
    constraints = arithmetic_in(conditions)
    integers = [v for v in variables_of(constraints) if v.sort is INT]
    signed = {v for v in integers if not plainly_unsatisfiable([*constraints, Linear(((v, 1),), 1, "<=")])}
    facts = [Linear(((v, -1),), 0, "<=") for v in integers if v not in signed]
    for c in (c for c in constraints if signed.isdisjoint(c.variables)):
        if c.sign == "!=" and len(c.terms) == 1 and not c.constant:
            facts.append(Linear(((c.variables[0], -1),), 1, "<="))
        facts += c.inequalities()
    return tuple(facts)


def facts_by_norm(
    conditions: Sequence[Condition], norms: Iterable[AnyNorm] = Norm
) -> dict[AnyNorm, tuple[Linear, ...]]:
    """Adds to the arithmetic that `E[e]` is as large as `E` and `e` together, less the hole."""
    facts = dict.fromkeys(norms, facts_in(conditions))
    for constant, variables in filter(None, map(not_all_one_constant, conditions)):
        if Without(constant) in facts:
            facts[Without(constant)] += (Linear.of([(v, -1) for v in variables], 1, "<="),)
    for result, call in ((c.result, c.call) for c in conditions if isinstance(c, Definition)):
        if call.symbol is Builtin.FILL:
            context = call.args[0]
            for norm in facts:
                # The call itself counts 1, and so does the hole.
                excess = size_of(result, norm).minus(size_of(call, norm)).plus(2).at_most_zero()
                facts[norm] += (excess, excess.flipped())
                if Equation(context, CONTEXT_HOLE, positive=False) in conditions:
                    facts[norm] += (size_of(context, norm).plus(-2).at_most_zero().flipped(),)
    return facts


def not_all_one_constant(condition: Condition) -> tuple[App, list[Var]] | None:
    """Recognises `(x, y) != (nil, nil)`, for a constant of the file's that is in no set."""
    if not isinstance(condition, Equation) or condition.positive:
        return None
    pairs = [(a, b) if isinstance(a, Var) else (b, a) for a, b in differences(*condition.terms)]
    variables = [v for v, _ in pairs if isinstance(v, Var) and not v.is_parameter]
    match list({other for _, other in pairs}):
        case [App(symbol=str(), args=()) as constant] if len(variables) == len(pairs):
            return None if isinstance(constant, Member) else (constant, variables)
        case _:
            return None


def never_negative(size: Size, facts: Sequence[Linear]) -> bool:
    """This is true only if it is certain wherever the facts hold."""
    negative = [v for v, count in size.coefficients.items() if count < 0]
    if not negative and size.constant >= 0:
        return True
    if not facts or not all(any(f.coefficient(v) > 0 for f in facts) for v in negative):
        return False
    return plainly_unsatisfiable([*facts, size.plus(1).at_most_zero()])


class Change(IntEnum):
    """What is certain of a size after a step, from the least that can be said to the most."""

    UNKNOWN = 0
    NO_LARGER = 1
    SMALLER = 2


def change(before: Size, after: Size, facts: Sequence[Linear]) -> Change:
    difference = before.minus(after)
    if never_negative(difference.plus(-1), facts):
        return Change.SMALLER
    return Change.NO_LARGER if never_negative(difference, facts) else Change.UNKNOWN


def change_in(norm: AnyNorm, before: Term, after: Term, facts: Sequence[Linear]) -> Change:
    return change(size_of(before, norm), size_of(after, norm), facts)
