"""A specification under one dyadic transformation: its sources, and which premises are live."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, Protocol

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
from tss.evidence.dependencies import ProvedClaim
from tss.evidence.in_format import Question
from tss.rule_format.dyadic import any_formula_from, dyadic_source
from tss.solver.clauses import cases_of
from tss.solver.graphs import components
from tss.solver.index import Index
from tss.solver.solve import solve
from tss.solver.unify import match


class Oracle(Protocol):
    def __call__(self, question: Question, *, thorough: bool) -> ProvedClaim | None:
        """Gives a proof that the answer is yes, if it finds one. Being `thorough` is slow where it fails."""


class Rules:
    """What the twelve transformations have in common."""

    def __init__(self, specification: Specification) -> None:
        self.specification = specification
        self._rules: dict[Symbol, tuple[Rule, ...]] = {}
        self._indexes: dict[Symbol, Index[Rule]] = {}

    def of(self, symbol: Symbol) -> tuple[Rule, ...]:
        """Gives a relation's rules, but for templates with no instance."""
        if symbol not in self._rules:
            self._rules[symbol] = tuple(filter(cases_of, self.specification.rules_for.get(symbol, ())))
        return self._rules[symbol]

    def concluding(self, formula: App) -> Sequence[Rule]:
        """Gives the rules whose conclusion unifies with the formula, and maybe others of its relation."""
        if formula.symbol not in self._indexes:
            self._indexes[formula.symbol] = Index((r.conclusion, r) for r in self.of(formula.symbol))
        return self._indexes[formula.symbol].candidates(formula)

    def peers(self, symbol: Symbol) -> tuple[Symbol, ...]:
        """Gives the relations that depend on each other with this one, itself included."""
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


class SourceMatch(NamedTuple):
    """A premise source unifies with the source of a rule."""

    rule: Rule
    values: dict[Var, Term]
    """These are for the variables of the premise source and its conditions."""
    conditions: tuple[Condition, ...]
    source: App
    """The common instance, as an instance of the rule's source."""


class System:
    """A premise is *foreign* if it is of another relation than its rule, or of a predicate."""

    def __init__(self, rules: Rules, prop: Property, oracle: Oracle) -> None:
        self.rules, self.prop, self.oracle = rules, prop, oracle
        self._live: dict[tuple[App, tuple[Condition, ...]], bool] = {}

    def source(self, formula: App) -> App:
        return dyadic_source(formula, self.prop)

    def premises(self, rule: Rule) -> list[tuple[int, Premise]]:
        """Gives the positive premises that are not foreign, with their places."""
        own = rule.conclusion.symbol
        return [
            (place, premise) for place, premise in transition_premises(rule) if premise.formula.symbol == own
        ]

    def rules_with_source(self, source: App) -> Sequence[Rule]:
        """Gives the rules whose dyadic source unifies with the given one, and maybe others."""
        return self.rules.concluding(any_formula_from(source, self.prop))

    def sharing(self, source: App) -> Iterator[tuple[Rule, dict[Var, Term]]]:
        """Gives the rules that have exactly this dyadic source, with values for their parameters."""
        for rule in self.rules_with_source(source):
            names = match(self.source(rule.conclusion), source)
            if names is not None and all(v.is_parameter or term is v for v, term in names.items()):
                yield rule, names

    def source_matches(self, source: App, conditions: Sequence[Condition]) -> Iterator[SourceMatch]:
        names = numbering(variables_of((source, *conditions)))
        query, required = apply(source, names), substitute_all(conditions, names)
        for rule in self.rules_with_source(query):
            checkpoint()
            other = self.source(rule.conclusion)
            for binding, left in solve([(other, query)], required + rule.conditions):
                values = {v: binding.get(name, name) for v, name in names.items()}
                yield SourceMatch(rule, values, conditions=left, source=apply(other, binding))

    def is_live(self, source: App, conditions: Sequence[Condition]) -> bool:
        """A premise source is *live* if some instance of it is an instance of a rule's source."""
        key = (source, tuple(conditions))
        if key not in self._live:
            self._live[key] = any(True for _ in self.source_matches(source, conditions))
        return self._live[key]


@per_rule
def transition_premises(rule: Rule) -> tuple[tuple[int, Premise], ...]:
    """Gives the positive premises that are transitions and that some instance has, with their places."""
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
