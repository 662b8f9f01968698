"""Which instances have an S-type, and whether finitely many share each."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from tss.core.rules import Premise, Rule
from tss.core.symbols import Symbol
from tss.rule_format.determination import determined, shown_by_premises
from tss.rule_format.dyadic import dyadic_target
from tss.rule_format.support import unpinned
from tss.rule_format.system import System
from tss.rule_format.violations import InfiniteSType
from tss.solver.clauses import Case, cases_of
from tss.solver.premise_sets import endless_parameters


class Untyped(NamedTuple):
    """Why instances have no S-type."""

    place: int
    endless: bool
    """One source has infinitely many premises. Otherwise a premise is not live."""


def untyped(system: System, rule: Rule, case: Case) -> Untyped | None:
    for place, premise in system.premises(rule):
        if premise.bound and place not in case.inhabited:
            continue
        source, conditions = system.source(premise.formula), case.conditions + premise.conditions
        if not system.is_live(source, conditions):
            return Untyped(place, endless=False)
        if not premise.bound:
            continue
        target = dyadic_target(premise.formula, system.prop)
        if any(j in target.variables for j in endless_parameters(premise, source.variables)):
            return Untyped(place, endless=True)
        spreading = [j for j in endless_parameters(premise) if j in source.variables]
        if len(unpinned(system, source, conditions, rule.variables, spreading)) < len(spreading):
            return Untyped(place, endless=False)
    return None


def has_endless_names(system: System, premise: Premise) -> bool:
    """Infinitely many premises of one source that differ only in a subscript. These need not be junk."""
    endless = endless_parameters(premise, system.source(premise.formula).variables)
    return any(v.subscript in endless for v in dyadic_target(premise.formula, system.prop).variables)


def infinite_s_types(system: System, rule: Rule, trusted: Collection[Symbol] = ()) -> Iterator[InfiniteSType]:
    wanted = [v for v in dyadic_target(rule.conclusion, system.prop).variables if v.is_parameter]
    for case in cases_of(rule) if wanted else ():
        known = determined(system, rule, case, shown_by_premises(system, rule, case), wanted, (), trusted)
        loose = [v for v in wanted if v not in known]
        if loose and untyped(system, rule, case) is None:
            wanted = [v for v in wanted if v not in loose]
            yield from (InfiniteSType(rule, None, parameter) for parameter in loose)
