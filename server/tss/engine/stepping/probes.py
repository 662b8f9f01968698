"""Probes, by which rules that have premise sets or subscripts are run.

The clauses of such a rule depend on the values of its *shaping* parameters, such as `i` in

    a --> i, { c --> j for j where j < i } / d --> i

A *probe* is a clause that every instance of the rule meets: its single premises, and a few members of each
set that cannot be written out yet. Solving it finds the values that the shaping parameters can have, and
the rule is then written out for each. Where that is not possible, the probe's solutions bound what is missed.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, product

from tss.core.conditions import Computed, Condition, Definition, Equation, Linear, is_abstract, substitute_all
from tss.core.rules import Premise, Rule
from tss.core.signature import named_members, nth_member, small_members
from tss.core.sorts import Sort
from tss.core.substitution import apply
from tss.core.terms import App, Term, Var, variables_of
from tss.engine.instances import coinciding_subscripts
from tss.solver.clauses import denials_of
from tss.solver.premise_sets import instantiation, possible_members

_SAMPLED_MEMBERS = 4


@dataclass(frozen=True, eq=False)
class Probe:
    """A clause that is solved to find values for `shaping`. It proves nothing itself."""

    rule: Rule
    head: App
    body: tuple[App, ...]
    conditions: tuple[Condition, ...]
    guards: Mapping[int, tuple[Condition, ...]]
    """A premise whose number is here is needed only if these conditions hold."""
    shaping: tuple[Var, ...]


def probe_of(rule: Rule, beyond: int) -> Probe:
    """`beyond` is greater than every number that the rules mention."""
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
    if isinstance(condition, Computed):
        return not is_abstract(condition)
    return isinstance(condition, Equation) and condition.positive


def _sample_members(premise: Premise, beyond: int) -> Iterator[dict[Var, Term]]:
    if any(isinstance(condition, Definition | Computed) for condition in premise.conditions):
        return
    options = [_sample_values(j.sort, beyond) for j in premise.bound]
    for row in islice(product(*options), _SAMPLED_MEMBERS):
        yield instantiation(premise, dict(zip(premise.bound, row, strict=True)))


def _sample_values(sort: Sort, beyond: int) -> Sequence[App]:
    if sort.is_finite:
        return small_members(sort, _SAMPLED_MEMBERS)
    # If the member beyond every numeral has no proof, that often leaves the set few sizes.
    return [nth_member(sort, beyond), nth_member(sort, 0), *named_members(sort)]
