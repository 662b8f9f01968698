"""A specification under one dyadic transformation: its sources, and which premises are live."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from tss.core.cancellation import checkpoint
from tss.core.conditions import Condition, substitute_all
from tss.core.formulas import is_transition
from tss.core.properties import Property
from tss.core.rules import Premise, Rule, per_rule
from tss.core.signature import any_of_empty_sort
from tss.core.specification import Specification
from tss.core.substitution import apply, numbering
from tss.core.symbols import Symbol
from tss.core.terms import App, Term, Var, variables_of
from tss.rule_format.dyadic import any_formula_from, dyadic_source
from tss.solver.clauses import cases_of
from tss.solver.graphs import components
from tss.solver.index import Index
from tss.solver.solve import solve
from tss.solver.unify import match


class Question(NamedTuple):
    """Whether a foreign premise determines a variable, given the known ones and the side conditions."""

    formula: App
    known: tuple[Var, ...]
    wanted: Var
    conditions: tuple[Condition, ...]


Oracle = Callable[[Question, bool], bool]
"""True only if that is proved. The second argument asks it to try hard."""


class Rules:
    """What the twelve transformations have in common."""

    def __init__(self, specification: Specification, oracle: Oracle) -> None:
        self.specification, self.oracle = specification, oracle
        self._rules: dict[Symbol, list[Rule]] = {}

    def of(self, symbol: Symbol) -> list[Rule]:
        """A relation's rules, but for templates with no instance."""
        if symbol not in self._rules:
            rules = self.specification.rules_for.get(symbol, ())
            self._rules[symbol] = [r for r in rules if cases_of(r)]
        return self._rules[symbol]

    def peers(self, symbol: Symbol) -> tuple[Symbol, ...]:
        """The relations that depend on each other with this one, itself included."""
        return self._groups.get(symbol, (symbol,))

    @cached_property
    def _groups(self) -> dict[Symbol, tuple[Symbol, ...]]:
        symbols = [relation.symbol for relation in self.specification.relations.values()]
        if len(symbols) == 1:
            return {}
        rules = (rule for symbol in symbols for rule in self.of(symbol))
        number = components(
            (r.conclusion.symbol, p.formula.symbol) for r in rules for p in r.premises if p.positive
        )
        groups: dict[int, list[Symbol]] = {}
        for symbol in symbols:
            if symbol in number:
                groups.setdefault(number[symbol], []).append(symbol)
        return {symbol: peers for peers in map(tuple, groups.values()) for symbol in peers}


class Meeting(NamedTuple):
    """A premise source unifies with the source of a rule."""

    rule: Rule
    values: dict[Var, Term]
    """For the variables of the premise source and its conditions."""
    conditions: tuple[Condition, ...]
    source: App
    """The common instance, as an instance of the rule's source."""


class System:
    def __init__(self, rules: Rules, prop: Property) -> None:
        self.rules, self.prop = rules, prop
        self._indexes: dict[Symbol, Index[Rule]] = {}
        self._live: dict[tuple[App, tuple[Condition, ...]], bool] = {}

    def source(self, formula: App) -> App:
        return dyadic_source(formula, self.prop)

    def premises(self, rule: Rule) -> list[tuple[int, Premise]]:
        """Those that are not foreign."""
        return [
            pair for pair in transition_premises(rule) if pair[1].formula.symbol == rule.conclusion.symbol
        ]

    def rules_with_source(self, source: App) -> Sequence[Rule]:
        """Those whose dyadic source unifies with the given one, and maybe others."""
        if source.symbol not in self._indexes:
            self._indexes[source.symbol] = Index((r.conclusion, r) for r in self.rules.of(source.symbol))
        return self._indexes[source.symbol].candidates(any_formula_from(source, self.prop))

    def sharing(self, source: App) -> Iterator[tuple[Rule, dict[Var, Term]]]:
        """The rules that have exactly this dyadic source, given these values for their parameters."""
        for rule in self.rules_with_source(source):
            names = match(self.source(rule.conclusion), source)
            if names is not None and all(v.is_parameter or term is v for v, term in names.items()):
                yield rule, names

    def meetings(self, source: App, conditions: Sequence[Condition]) -> Iterator[Meeting]:
        names = numbering(variables_of((source, *conditions)))
        query, required = apply(source, names), substitute_all(conditions, names)
        for rule in self.rules_with_source(query):
            checkpoint()
            other = self.source(rule.conclusion)
            for binding, left in solve([(other, query)], required + rule.conditions):
                yield Meeting(
                    rule,
                    {v: binding.get(name, name) for v, name in names.items()},
                    left,
                    apply(other, binding),
                )

    def is_live(self, source: App, conditions: Sequence[Condition]) -> bool:
        key = (source, tuple(conditions))
        if key not in self._live:
            self._live[key] = any(True for _ in self.meetings(source, conditions))
        return self._live[key]


@per_rule
def transition_premises(rule: Rule) -> tuple[tuple[int, Premise], ...]:
    """The positive ones that some instance has, with their places."""
    return tuple(
        (n, p)
        for n, p in enumerate(rule.premises)
        if p.positive and is_transition(p.formula) and _may_occur(p, rule)
    )


def _may_occur(premise: Premise, rule: Rule) -> bool:
    if not premise.bound:
        return True
    empty_set = any_of_empty_sort(premise.bound)
    return not empty_set and bool(solve((), rule.conditions + premise.conditions))
