"""The bounded-nondeterminism format: every variable of a rule can be traced to its source.

The variables of a premise's source must come from the rule's source. Those of the rule's target must come
from its source or its premises.

Example. In `x --a--> y / f(x) --a--> g(y, z)`, nothing gives `z`, so `f(c)` may step to `g(y, t)` for any
`t`.

Why it is sound. A variable that does not occur where it should is excused only if what does occur determines
it. Parameters are left to `support` and `inhabitation`.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from tss.core.conditions import Condition
from tss.core.rules import Rule
from tss.core.symbols import Symbol
from tss.core.terms import App, Var
from tss.rule_format.determination import determined, shown_by_premises
from tss.rule_format.dyadic import dyadic_target
from tss.rule_format.system import System
from tss.rule_format.violations import SourceDependence
from tss.solver.clauses import Case, cases_of
from tss.solver.solve import solve


class _Need(NamedTuple):
    """The variables of a term must be determined by the given ones, where these conditions hold too."""

    place: int | None
    term: App
    given: Collection[Var]
    conditions: tuple[Condition, ...] = ()


def source_dependence(
    system: System, rule: Rule, trusted: Collection[Symbol] = ()
) -> Iterator[SourceDependence]:
    """Gives each guilty variable once, where it is first needed."""
    reported = set()
    for case in cases_of(rule):
        for place, term, given, conditions in _needs(system, rule, case):
            wanted = [v for v in term.variables if not v.is_parameter and v not in reported]
            known = determined(system, rule, case, given, wanted, conditions, trusted)
            for variable in (culprit for v in wanted if v not in known for culprit in _culprits(v, known)):
                if variable not in reported:
                    reported.add(variable)
                    yield SourceDependence(rule, place, variable)


def _culprits(variable: Var, known: Collection[Var]) -> list[Var]:
    """A call is undetermined because its arguments are, and it is they that the author wrote."""
    arguments = variable.stands_for.variables if variable.stands_for else ()
    open_ = [v for v in arguments if v not in known and not v.sort.is_finite]
    return [culprit for v in open_ for culprit in _culprits(v, known)] or [variable]


def _needs(system: System, rule: Rule, case: Case) -> Iterator[_Need]:
    source = system.source(rule.conclusion).variables
    for place, premise in system.premises(rule):
        if not premise.conditions or solve((), case.conditions + premise.conditions):
            yield _Need(place, system.source(premise.formula), source, premise.conditions)
    yield _Need(None, dyadic_target(rule.conclusion, system.prop), shown_by_premises(system, rule, case))
