"""Relations, rules and specifications.

A formula is an application whose symbol names a relation or predicate. A transition's arguments are the
family's indices, then source, label and target.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from tss.core.conditions import Condition, variables_in
from tss.core.terms import App, Sort, Term, Var

DEFAULT = "default"
SOURCE, LABEL, TARGET = -3, -2, -1
"""Where a transition keeps its parts, counted from the end."""

BLANK = App("·")
"""The one label of an unlabelled relation."""

ANYTHING = Var("_")
"""The target of a negative premise."""

_TRANSITION, _PREDICATE = "→", "?"


def transition(relation: str, indices: tuple[Term, ...], source: Term, label: Term, target: Term) -> App:
    return App(_TRANSITION + relation, (*indices, source, label, target))


def predication(predicate: str, args: tuple[Term, ...]) -> App:
    return App(_PREDICATE + predicate, args)


def is_transition(formula: App) -> bool:
    return formula.symbol[0] == _TRANSITION


def subject_of(formula: App) -> Term:
    """What is usually known when the formula is asked for: a transition's source, or all of a predicate."""
    return formula.args[SOURCE] if is_transition(formula) else formula


def name_of(formula: App) -> str:
    """The relation or predicate."""
    return formula.symbol[1:]


@dataclass(frozen=True)
class Relation:
    name: str
    indices: tuple[Sort, ...] = ()
    labelled: bool = True

    @property
    def symbol(self) -> str:
        return _TRANSITION + self.name

    def general(self) -> App:
        """The formula of which every transition of the relation is an instance."""
        indices = tuple(Var(f"_index{n}", sort) for n, sort in enumerate(self.indices))
        label = Var("_label") if self.labelled else BLANK
        return transition(self.name, indices, Var("_source"), label, Var("_target"))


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
        return variable in self.bound or variable.subscript in self.bound

    @property
    def constrains_subscripted(self) -> bool:
        """Whether the conditions speak of a `y_{j}`, which an instance may choose anew for each `j`."""
        return any(v.subscript in self.bound for v in variables_in(self.conditions))

    @property
    def variables(self) -> tuple[Var, ...]:
        return tuple(dict.fromkeys((*self.formula.variables, *variables_in(self.conditions))))


@dataclass(frozen=True, eq=False)
class Rule:
    """A rule or template. Rules are compared by identity, so that caches can be keyed by them."""

    name: str
    premises: tuple[Premise, ...]
    conclusion: App
    conditions: tuple[Condition, ...] = ()
    memory: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)
    """See `per_rule`."""

    @cached_property
    def variables(self) -> tuple[Var, ...]:
        """The variables and parameters that an instance fixes, subscripts among them."""
        found = dict.fromkeys(self.conclusion.variables)
        for premise in self.premises:
            found.update(dict.fromkeys(v for v in premise.variables if not premise.is_local(v)))
        found.update(dict.fromkeys(variables_in(self.conditions)))
        found.update(dict.fromkeys([v.subscript for v in found if isinstance(v.subscript, Var)]))
        found.pop(ANYTHING, None)
        return tuple(found)

    @cached_property
    def is_simple(self) -> bool:
        """Has no set of positive premises and no subscript."""
        return not any(
            p.bound and (p.positive or any(v.subscript for v in p.variables)) for p in self.premises
        ) and not any(v.subscript for v in self.variables)

    def says_the_same_as(self, other: Rule) -> bool:
        mine = (self.premises, self.conclusion, self.conditions)
        return mine == (other.premises, other.conclusion, other.conditions)


_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def per_rule(
    function: Callable[Concatenate[Rule, _Arguments], _Result],
) -> Callable[Concatenate[Rule, _Arguments], _Result]:
    """Remembers results with the rule, so that after an edit only the edited rule is worked on again."""

    @wraps(function)
    def remembered(rule: Rule, /, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        key = (function, *args)
        if key not in rule.memory:
            rule.memory[key] = function(rule, *args, **kwargs)
        result: _Result = rule.memory[key]
        return result

    return remembered


@dataclass(frozen=True, eq=False)
class Specification:
    rules: tuple[Rule, ...]
    relations: Mapping[str, Relation]
    incomplete: frozenset[str] = frozenset()
    """Symbols of the relations and predicates that an invalid declaration might belong to."""

    @cached_property
    def rules_for(self) -> Mapping[str, list[Rule]]:
        """By the symbol of their conclusion."""
        table: dict[str, list[Rule]] = {relation.symbol: [] for relation in self.relations.values()}
        for rule in self.rules:
            table.setdefault(rule.conclusion.symbol, []).append(rule)
        return table

    @cached_property
    def undecidable(self) -> frozenset[str]:
        """`incomplete`, and whatever rests on it."""
        if not self.incomplete:
            return frozenset()
        users: dict[str, set[str]] = {}
        for rule in self.rules:
            for premise in rule.premises:
                users.setdefault(premise.formula.symbol, set()).add(rule.conclusion.symbol)
        found, waiting = set(self.incomplete), list(self.incomplete)
        while waiting:
            new = users.get(waiting.pop(), set()) - found
            found |= new
            waiting.extend(new)
        return frozenset(found)
