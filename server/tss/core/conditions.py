"""Side conditions, and the negative premises that searches carry along like them.

| Kind | Example |
|---|---|
| `Linear` | `i < j + 2` |
| `Equation` | `x = f(y)`, `a != tau` |
| `Definition` | `c = sync(a, b)`: one call, of terms without calls |
| `Test` | `ok(x)`, `not ok(x)`, for an abstract condition |
| `Computed` | `f(x) != g(y)`, `n = i * j or a ∈ A`: whatever else has a call or an `or` |
| `Denial` | the premise `x --a-/->` |
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from tss.core.binders import Binder
from tss.core.functions import Builtin, DefinedFunction, FreeNames, OfSort, Substitute, calls_in
from tss.core.substitution import Substitution, apply, numbering, substitute
from tss.core.symbols import Symbol
from tss.core.terms import App, Member, Term, Var, variables_of

Sum: TypeAlias = tuple[tuple[Var | None, int], ...]
"""Each parameter comes with its coefficient. A number that is paired with None is a constant."""
Sign: TypeAlias = Literal["<=", "=", "!="]


@dataclass(frozen=True, slots=True)
class Linear:
    """`sum(coefficient * parameter) + constant`, compared with 0."""

    terms: tuple[tuple[Var, int], ...]
    constant: int
    sign: Sign
    written: tuple[Sum, str, Sum] | None = field(default=None, compare=False, repr=False)
    """The left side, the comparison and the right side are kept as the author had them, for printing."""

    @staticmethod
    def of(terms: Iterable[tuple[Term, int]], constant: int, sign: Sign) -> Linear:
        """Collects a sum of parameters and numerals, which may repeat."""
        coefficients: dict[Var, int] = {}
        for term, coefficient in terms:
            if isinstance(term, Member):
                constant += coefficient * term.number
            else:
                assert isinstance(term, Var)
                coefficients[term] = coefficients.get(term, 0) + coefficient
        return Linear(tuple([item for item in coefficients.items() if item[1]]), constant, sign)

    @property
    def variables(self) -> tuple[Var, ...]:
        return tuple([variable for variable, _ in self.terms])

    def substitute(self, substitution: Substitution) -> Linear:
        return Linear.of([(substitution.get(v, v), c) for v, c in self.terms], self.constant, self.sign)

    def coefficient(self, variable: Var) -> int:
        return next((c for v, c in self.terms if v is variable), 0)

    def value(self, values: Mapping[Var, int]) -> int:
        return self.constant + sum(c * values.get(v, 0) for v, c in self.terms)

    def holds(self, values: Mapping[Var, int]) -> bool:
        """A parameter that has no value counts as 0."""
        value = self.value(values)
        if self.sign == "<=":
            return value <= 0
        return value == 0 if self.sign == "=" else value != 0

    def flipped(self, offset: int = 0) -> Linear:
        """Gives the inequality `offset - expression <= 0`."""
        return Linear(tuple([(v, -c) for v, c in self.terms]), offset - self.constant, "<=")

    def inequalities(self) -> tuple[Linear, ...]:
        """Says the same with `<=` alone. That cannot be done for `!=`, which gives none."""
        if self.sign == "=":
            return Linear(self.terms, self.constant, "<="), self.flipped()
        return (self,) if self.sign == "<=" else ()

    def negated(self) -> Linear:
        if self.sign == "<=":
            return self.flipped(offset=1)
        return Linear(self.terms, self.constant, "!=" if self.sign == "=" else "=")


@dataclass(frozen=True, slots=True)
class Equation:
    """`left = right` on terms, or `left != right`."""

    left: Term
    right: Term
    positive: bool = True

    @property
    def variables(self) -> tuple[Var, ...]:
        return variables_of((self.left, self.right))

    @property
    def terms(self) -> tuple[Term, ...]:
        return self.left, self.right

    def substitute(self, substitution: Substitution) -> Equation:
        left, right = substitute(self.left, substitution), substitute(self.right, substitution)
        return Equation(left, right, self.positive)

    def negated(self) -> Equation:
        return Equation(self.left, self.right, positive=not self.positive)


@dataclass(frozen=True, slots=True)
class Definition:
    """`result = f(args)`. A built-in test is a function here, with the result `()` where it is true."""

    result: Term
    call: App
    is_exact: bool = True
    """Otherwise the terms have had their names erased, and the arguments only leave finitely many results."""

    @property
    def variables(self) -> tuple[Var, ...]:
        return variables_of((self.result, self.call))

    def substitute(self, substitution: Substitution) -> Definition:
        return Definition(
            substitute(self.result, substitution), apply(self.call, substitution), self.is_exact
        )


@dataclass(frozen=True, slots=True)
class Test:
    """An abstract test, or its negation. Inside `Computed` it may also be a built-in one, never negated."""

    call: App
    positive: bool = True

    @property
    def variables(self) -> tuple[Var, ...]:
        return self.call.variables

    @property
    def terms(self) -> tuple[Term, ...]:
        return (self.call,)

    def substitute(self, substitution: Substitution) -> Test:
        return Test(apply(self.call, substitution), self.positive)

    def negated(self) -> Test:
        return Test(self.call, positive=not self.positive)


@dataclass(frozen=True, slots=True)
class Computed:
    """One of the alternatives is true. Their terms may hold calls, and one with an undefined call is false.

    An equation with arithmetic at the root of either side is false, too, unless both sides are numbers.
    This is how the author wrote it; the solver takes it apart into the other kinds.
    """

    alternatives: tuple[Equation | Test, ...]
    is_implicit: bool = field(default=False, compare=False)
    """It comes from a call in a formula or from a judgement, and is not shown as part of the rule."""
    has_no_negatives: bool = False
    """The file does not use `int`, so a term that stands for a number is a natural one."""

    @property
    def variables(self) -> tuple[Var, ...]:
        return variables_of(self.alternatives)

    def substitute(self, substitution: Substitution) -> Computed:
        return self.with_alternatives([each.substitute(substitution) for each in self.alternatives])

    def with_alternatives(self, alternatives: Iterable[Equation | Test]) -> Computed:
        return Computed(tuple(alternatives), self.is_implicit, self.has_no_negatives)


@dataclass(frozen=True, slots=True)
class Denial:
    """No values of the `local` variables meet the conditions and make the formula possibly true.

    Without a formula, it says that none meet the conditions.
    """

    formula: App | None
    conditions: tuple[Condition, ...]
    local: tuple[Var, ...]

    @property
    def variables(self) -> tuple[Var, ...]:
        inner = (*(self.formula.variables if self.formula else ()), *variables_of(self.conditions))
        return tuple([v for v in dict.fromkeys(inner) if v not in self.local])

    def substitute(self, substitution: Substitution) -> Denial:
        # Local variables have names that no substitution brings in, so nothing is captured.
        outer = {v: substitution[v] for v in self.variables if v in substitution}
        formula = self.formula and apply(self.formula, outer)
        return Denial(formula, substitute_all(self.conditions, outer), self.local)


Condition: TypeAlias = Linear | Equation | Definition | Test | Computed | Denial
Cases: TypeAlias = list[list[Condition]]
"""One of these conjunctions holds."""
Negatable: TypeAlias = Linear | Equation | Test
"""The negation of each of these is a condition of the same kind."""

ALWAYS = Linear((), 0, "<=")
NEVER = Linear((), 1, "<=")


def substitute_all(conditions: Iterable[Condition], substitution: Substitution) -> tuple[Condition, ...]:
    return tuple([condition.substitute(substitution) for condition in conditions])


def standardised(formula: App, conditions: Iterable[Condition]) -> tuple[App, tuple[Condition, ...]]:
    """Numbers the variables, so that conditional formulas that differ only in names become equal."""
    conditions = tuple(conditions)
    names = numbering(variables_of((formula, *conditions)))
    return apply(formula, names), substitute_all(conditions, names)


def arithmetic_in(conditions: Iterable[Condition]) -> list[Linear]:
    return [condition for condition in conditions if isinstance(condition, Linear)]


def denials_in(conditions: Iterable[Condition]) -> list[Denial]:
    return [condition for condition in conditions if isinstance(condition, Denial)]


def without_denials(conditions: Iterable[Condition]) -> tuple[Condition, ...]:
    return tuple([condition for condition in conditions if not isinstance(condition, Denial)])


def has_calls(condition: Condition) -> bool:
    return isinstance(condition, Definition | Test | Computed)


def is_abstract(condition: Condition) -> bool:
    """Tells whether its truth may depend on what an abstract function or condition means."""
    match condition:
        case Definition(call=call) | Test(call=call):
            return _is_abstract_function(call.symbol)
        case Computed(alternatives):
            calls = (call for each in alternatives for term in each.terms for call in calls_in(term))
            return any(_is_abstract_function(call.symbol) for call in calls)
        case Linear() | Equation() | Denial():
            return False


def _is_abstract_function(symbol: Symbol) -> bool:
    if isinstance(symbol, DefinedFunction):
        return symbol.is_abstract
    return not isinstance(symbol, Builtin | OfSort | Binder | FreeNames | Substitute)


def as_written(conditions: Iterable[Condition]) -> tuple[Condition, ...]:
    """Leaves out the conditions of a rule or premise set that lowering added."""
    return tuple(
        c for c in conditions if not isinstance(c, Denial) and not (isinstance(c, Computed) and c.is_implicit)
    )


def terms_in(condition: Condition) -> list[Term]:
    """Gives the terms that the condition compares or passes on. Arithmetic has none."""
    match condition:
        case Equation(left, right):
            return [left, right]
        case Definition(result, call):
            return [result, *call.args]
        case Test(call):
            return list(call.args)
        case Denial(formula, conditions):
            return [*(formula.args if formula else ()), *(t for inner in conditions for t in terms_in(inner))]
        case Computed(alternatives):
            return [term for each in alternatives for term in terms_in(each)]
        case Linear():
            return []
