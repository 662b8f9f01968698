"""Runs rules that have premise sets or subscripts, whose clauses depend on the values of some parameters.

A *probe* is a clause that every instance of the rule meets: its single premises, and a few members of each
set that cannot be written out yet. Solving it finds the values that the shaping parameters can have, and
the rule is then written out for each. Where that is not possible, the probe's solutions bound what is missed.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, product
from typing import NamedTuple

from tss.core.conditions import Condition, Definition, Equation, Linear, substitute_all
from tss.core.numerals import greatest_number
from tss.core.rules import Premise, Rule
from tss.core.signature import any_of_empty_sort, named_members, nth_member
from tss.core.substitution import apply
from tss.core.terms import App, Term, Var, variables_of
from tss.engine.instances import Instance, coinciding_subscripts, instances_at, instances_of
from tss.solver.clauses import denials_of
from tss.solver.index import Index
from tss.solver.premise_sets import instantiation, possible_members

_SAMPLED_MEMBERS = 4


@dataclass(frozen=True, eq=False)
class Probe:
    rule: Rule
    head: App
    body: tuple[App, ...]
    conditions: tuple[Condition, ...]
    guards: Mapping[int, tuple[Condition, ...]]
    shaping: tuple[Var, ...]


class Written(NamedTuple):
    instances: list[Instance]
    is_exact: bool
    """They cover every instance of the rule that has the given values."""


class Clauses:
    """The clauses to try for a goal. Each is made when it is first needed."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.rules = rules
        self._index = Index((rule.conclusion, rule) for rule in rules)
        self._written: dict[tuple[object, ...], Written] = {}
        self._probes: dict[Rule, Probe] = {}

    def for_goal(self, goal: App) -> Iterator[Instance | Probe]:
        for rule in self._index.candidates(goal):
            if rule.is_simple:
                yield from self.written(rule, {}).instances
            elif not any_of_empty_sort(rule.variables):
                yield self._probe(rule)

    def written(self, rule: Rule, fixed: Mapping[Var, Term]) -> Written:
        key = (rule, *fixed.items())
        if key not in self._written:
            if rule.is_simple or len(fixed) == len(self._probe(rule).shaping):
                instances = list(instances_at(rule, fixed, guarded=True))
                self._written[key] = Written(instances, _can_be_written_out(rule, fixed))
            else:
                self._written[key] = Written(list(instances_of(rule)), is_exact=False)
        return self._written[key]

    def _probe(self, rule: Rule) -> Probe:
        if rule not in self._probes:
            self._probes[rule] = _probe(rule, beyond=greatest_number(self.rules) + 1)
        return self._probes[rule]


def _can_be_written_out(rule: Rule, fixed: Mapping[Var, Term]) -> bool:
    sets = [premise for premise in rule.premises if premise.bound]
    if any(v.subscript in p.bound for p in sets if not p.positive for v in p.variables):
        return False
    return all(possible_members(premise, fixed) is not None for premise in sets if premise.positive)


def _probe(rule: Rule, beyond: int) -> Probe:
    positive = [premise for premise in rule.premises if premise.positive]
    body = [premise.formula for premise in positive if not premise.bound]
    guards = {}
    shaping = list(coinciding_subscripts(rule))
    for premise in positive:
        if not premise.bound or possible_members(premise, {}) is not None:
            continue
        limits = variables_of(c for c in premise.conditions if _may_limit_members(c))
        shaping += [v for v in limits if v.subscript is None and v not in premise.bound]
        for values in _sample_members(premise, beyond):
            guards[len(body)] = substitute_all(premise.conditions, values)
            body.append(apply(premise.formula, values))
    conditions = rule.conditions + denials_of(rule)
    return Probe(rule, rule.conclusion, tuple(body), conditions, guards, tuple(dict.fromkeys(shaping)))


def _may_limit_members(condition: Condition) -> bool:
    if isinstance(condition, Linear):
        return condition.sign != "!="
    return isinstance(condition, Equation) and condition.positive


def _sample_members(premise: Premise, beyond: int) -> Iterator[dict[Var, Term]]:
    """If the member beyond every numeral has no proof, that often leaves the set few sizes."""
    if any(isinstance(condition, Definition) for condition in premise.conditions):
        return
    options = [
        named_members(j.sort)
        if j.sort.is_finite
        else [nth_member(j.sort, beyond), nth_member(j.sort, 0), *named_members(j.sort)]
        for j in premise.bound
        if j.is_parameter
    ]
    for row in islice(product(*options), _SAMPLED_MEMBERS):
        yield instantiation(premise, dict(zip(premise.bound, row, strict=True)))
