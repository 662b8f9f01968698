"""The bounded-nondeterminism format: every variable of a rule can be traced to its source."""

from collections.abc import Collection, Iterator

from tss.core.rules import Rule
from tss.core.symbols import Symbol
from tss.rule_format.determination import determined, shown_by_premises
from tss.rule_format.dyadic import dyadic_target
from tss.rule_format.system import System
from tss.rule_format.violations import SourceDependence
from tss.solver.clauses import cases_of
from tss.solver.solve import solve


def source_dependence(
    system: System, rule: Rule, trusted: Collection[Symbol] = ()
) -> Iterator[SourceDependence]:
    """Each guilty variable once, where it is first needed."""
    source = system.source(rule.conclusion).variables
    reported = set()
    for case in cases_of(rule):
        needs = [
            (place, system.source(p.formula), source, p.conditions)
            for place, p in system.premises(rule)
            if not p.conditions or solve((), case.conditions + p.conditions)
        ]
        target = (
            None,
            dyadic_target(rule.conclusion, system.prop),
            shown_by_premises(system, rule, case),
            (),
        )
        for place, term, given, extra in (*needs, target):
            wanted = [v for v in term.variables if not v.is_parameter and v not in reported]
            known = determined(system, rule, case, given, wanted, extra, trusted)
            for variable in wanted:
                if variable not in known:
                    reported.add(variable)
                    yield SourceDependence(rule, place, variable)
