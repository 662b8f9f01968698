"""Rules and their premises."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, TypeVar, TypeVarTuple

from tss.core.budget import uncharged
from tss.core.conditions import Condition
from tss.core.formulas import ANYTHING
from tss.core.reachability import reachable_from
from tss.core.symbols import Symbol
from tss.core.terms import App, Var, variables_of


@dataclass(frozen=True, slots=True)
class Premise:
    """One premise, or with `bound` parameters one for each of their values that meets `conditions`.

    Bound parameters are distinct objects from the rule's own, even where they share a name.
    """

    formula: App
    positive: bool = True
    bound: tuple[Var, ...] = ()
    conditions: tuple[Condition, ...] = ()

    def is_local(self, variable: Var) -> bool:
        """Tells whether the variable is bound by the set, or has a bound parameter as its subscript."""
        return variable in self.bound or variable.subscript in self.bound

    @property
    def constrains_subscripted(self) -> bool:
        """The conditions speak of a `y_{j}`, which an instance may choose anew for each `j`."""
        return any(v.subscript in self.bound for v in variables_of(self.conditions))

    @property
    def has_local_subscript(self) -> bool:
        """The set has a `y_{j}`, so each of its members has a variable of its own."""
        return any(v.subscript in self.bound for v in self.variables)

    @property
    def variables(self) -> tuple[Var, ...]:
        return variables_of((self.formula, *self.conditions))


@dataclass(frozen=True, eq=False)
class Rule:
    """A rule or template. Rules are compared by identity, so that caches can be keyed by them."""

    name: str
    premises: tuple[Premise, ...]
    conclusion: App
    conditions: tuple[Condition, ...] = ()
    _remembered: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)
    """Only `per_rule` touches this. It is kept here so that it goes when the rule does."""

    @cached_property
    def variables(self) -> tuple[Var, ...]:
        """These are the variables and parameters that an instance fixes, subscripts among them."""
        found = dict.fromkeys(self.conclusion.variables)
        for premise in self.premises:
            found.update(dict.fromkeys(v for v in premise.variables if not premise.is_local(v)))
        found.update(dict.fromkeys(variables_of(self.conditions)))
        found.update(dict.fromkeys([v.subscript for v in found if isinstance(v.subscript, Var)]))
        found.pop(ANYTHING, None)
        return tuple(found)

    @cached_property
    def is_simple(self) -> bool:
        """The rule has no set of positive premises and no subscript."""
        sets = [premise for premise in self.premises if premise.bound]
        if any(premise.positive for premise in sets):
            return False
        return not any(variable.subscript for variable in variables_of((self, *sets)))

    def says_the_same_as(self, other: Rule) -> bool:
        mine = (self.premises, self.conclusion, self.conditions)
        return mine == (other.premises, other.conclusion, other.conditions)


def resting_on(symbols: Iterable[Symbol], rules: Iterable[Rule]) -> frozenset[Symbol]:
    """Gives these relations and predicates, and all whose rules use them, directly or not."""
    users: dict[Symbol, set[Symbol]] = {}
    for rule in rules:
        for premise in rule.premises:
            users.setdefault(premise.formula.symbol, set()).add(rule.conclusion.symbol)
    return frozenset(reachable_from(symbols, lambda symbol: users.get(symbol, ())))


_Arguments = TypeVarTuple("_Arguments")
_Result = TypeVar("_Result", bound=Hashable)


def per_rule(
    function: Callable[[Rule, *_Arguments], _Result],
) -> Callable[[Rule, *_Arguments], _Result]:
    """Remembers a function's results with the rule, so that an edit costs work only on the edited rule.

    The results outlive an analysis and are shared between threads, yet they cannot change an answer. They
    depend on the arguments alone, which are positional and all in the key. They must be immutable. No budget
    pays for them, so a hit costs what a miss does. If two threads race, both get the result that came first.
    """

    @wraps(function)
    def remembered(rule: Rule, *args: *_Arguments) -> _Result:
        key = (function, *args)
        if key not in rule._remembered:
            with uncharged():
                rule._remembered.setdefault(key, function(rule, *args))
        result: _Result = rule._remembered[key]
        return result

    return remembered
