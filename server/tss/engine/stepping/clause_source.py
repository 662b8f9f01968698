"""Gives a search the clauses to try for a goal. Each is made when it is first needed."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from tss.core.budget import ChargedCache
from tss.core.numerals import greatest_number
from tss.core.rules import Rule
from tss.core.signature import any_of_empty_sort
from tss.core.terms import App, Term, Var
from tss.engine.instances import instances_at, instances_of
from tss.engine.stepping.probes import Probe, probe_of
from tss.evidence.instances import Instance
from tss.solver.index import Index
from tss.solver.premise_sets import possible_members

_Result = TypeVar("_Result")


class Written(NamedTuple):
    """The clauses of a rule for given values of its shaping parameters."""

    instances: list[Instance]
    is_exact: bool
    """They cover every instance of the rule that has those values."""


class _SearchCache(Generic[_Result]):
    """A search pays once for each result that it uses, whether or not an earlier search worked it out."""

    def __init__(self) -> None:
        self._known: ChargedCache[Hashable, _Result] = ChargedCache()
        self._paid_for: dict[Hashable, _Result] = {}

    def start_search(self) -> None:
        self._paid_for.clear()

    def get(self, key: Hashable, compute: Callable[[], _Result]) -> _Result:
        if key not in self._paid_for:
            self._paid_for[key] = self._known.get(key, compute)
        return self._paid_for[key]


class ClauseSource:
    """It serves one search after another. A search is for the transitions of one term in one relation."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.rules = rules
        self._index = Index((rule.conclusion, rule) for rule in rules)
        self._simple: _SearchCache[list[Instance]] = _SearchCache()
        self._probes: _SearchCache[Probe] = _SearchCache()
        self._written: _SearchCache[Written] = _SearchCache()

    def start_search(self) -> None:
        for cache in (self._simple, self._probes, self._written):
            cache.start_search()

    def forget(self) -> None:
        """Drops the clauses that were written out for particular values, of which a long run makes many."""
        self._written = _SearchCache()

    def for_goal(self, goal: App) -> Iterator[Instance | Probe]:
        for rule in self._index.candidates(goal):
            if rule.is_simple:
                yield from self.of_simple_rule(rule)
            elif not any_of_empty_sort(rule.variables):
                yield self._probe(rule)

    def of_simple_rule(self, rule: Rule) -> list[Instance]:
        """Gives the rule's one clause, or none if the rule has no instance."""
        return self._simple.get(rule, lambda: list(instances_at(rule, {})))

    def written(self, probe: Probe, fixed: Mapping[Var, Term]) -> Written:
        """`fixed` has values for all of the probe's shaping parameters, or for none."""
        return self._written.get((probe.rule, *fixed.items()), lambda: _write_out(probe, fixed))

    def _probe(self, rule: Rule) -> Probe:
        return self._probes.get(rule, lambda: probe_of(rule, beyond=greatest_number(self.rules) + 1))


def _write_out(probe: Probe, fixed: Mapping[Var, Term]) -> Written:
    if len(fixed) < len(probe.shaping):
        return Written(list(instances_of(probe.rule)), is_exact=False)
    instances = list(instances_at(probe.rule, fixed, guarded=True))
    return Written(instances, is_exact=_can_be_written_out(probe.rule, fixed))


def _can_be_written_out(rule: Rule, fixed: Mapping[Var, Term]) -> bool:
    sets = [premise for premise in rule.premises if premise.bound]
    if any(premise.has_local_subscript for premise in sets if not premise.positive):
        return False
    return all(possible_members(premise, fixed) is not None for premise in sets if premise.positive)
