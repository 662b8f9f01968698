"""The older format of Fokkink and Vu for finite branching, as the paper describes it.

It shares source dependence and uniform sources with the paper's. A total stratification exists just when a
partial one does: terms that are no rule's source get order 0. The η-types differ: they see only the labels
of premises, liveness plays no part, and every parameter of a rule multiplies it.
"""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from tss.core.budget import OutOfSteps
from tss.core.formulas import LABEL, Relation, is_transition
from tss.core.properties import FINITE_BRANCHING
from tss.core.rules import Premise, Rule
from tss.core.substitution import apply
from tss.core.terms import App, Term, Var
from tss.rule_format.determination import determined
from tss.rule_format.system import System
from tss.rule_format.theorem import Format
from tss.solver.clauses import Case, cases_of
from tss.solver.premise_sets import endless_parameters


class Shortfall(Enum):
    OPEN_LABEL = "open label"
    SOURCE_DEPENDENCE = "source dependence"
    NON_UNIFORM = "non-uniform source"
    NO_STRATIFICATION = "no stratification"
    INFINITE_ETA_TYPE = "infinite η-type"


_SHARED = {
    "source-dependence": Shortfall.SOURCE_DEPENDENCE,
    "non-uniform-source": Shortfall.NON_UNIFORM,
    "no-stratification": Shortfall.NO_STRATIFICATION,
}


class Obstacle(NamedTuple):
    shortfall: Shortfall
    rule: Rule
    variable: Var | None = None


class EtaType(NamedTuple):
    source: App
    labels: dict[App, dict[Term, Premise]]


def obstacle(format_: Format, relation: Relation) -> Obstacle | None:
    """The first reason why the relation does not meet the format."""
    return next(_obstacles(format_, relation), None)


def _obstacles(format_: Format, relation: Relation) -> Iterator[Obstacle]:
    system = format_.system(FINITE_BRANCHING)
    rules = system.rules.of(relation.symbol)
    for rule in rules:
        formulas = filter(is_transition, (rule.conclusion, *(p.formula for p in rule.premises if p.positive)))
        in_labels = (v for formula in formulas for v in formula.args[LABEL].variables)
        yield from (Obstacle(Shortfall.OPEN_LABEL, rule, v) for v in in_labels if not v.is_parameter)
    violations = format_.violations(relation.symbol, FINITE_BRANCHING)
    for violation in violations:
        if shared := _SHARED.get(violation.code):
            yield Obstacle(shared, violation.rule, getattr(violation, "variable", None))
    for rule in rules:
        yield from (Obstacle(Shortfall.INFINITE_ETA_TYPE, rule, v) for v in _multiplying(system, rule))
    if not format_.is_met(relation.symbol, FINITE_BRANCHING) and not violations:
        raise OutOfSteps


def _supported(system: System, rule: Rule, case: Case, formula: App, premise: Premise | None = None) -> bool:
    """A finite η can hold the premise's source only if the rule's source determines it."""
    wanted = [v for v in system.source(formula).variables if v.is_parameter]
    given = system.source(rule.conclusion).variables
    return determined(system, rule, case, given, wanted, premise.conditions if premise else ()).issuperset(
        wanted
    )


def _has_type(system: System, rule: Rule, case: Case) -> bool:
    return not any(
        place in case.inhabited
        and _supported(system, rule, case, p.formula, p)
        and set(endless_parameters(p, system.source(p.formula).variables))
        & set(p.formula.args[LABEL].variables)
        for place, p in system.premises(rule)
    )


def _multiplying(system: System, rule: Rule) -> Iterator[Var]:
    formulas = (rule.conclusion, *(p.formula for _, p in system.premises(rule)))
    occurring = {part for f in formulas for v in f.variables for part in (v, v.subscript)}
    wanted = [v for v in rule.variables if v.is_parameter and v in occurring]
    for case in cases_of(rule):
        given = list(system.source(rule.conclusion).variables)
        for formula, *_ in case.body:
            if formula.symbol == rule.conclusion.symbol and _supported(system, rule, case, formula):
                given += formula.args[LABEL].variables
        known = determined(system, rule, case, given, wanted)
        if not known.issuperset(wanted) and _has_type(system, rule, case):
            yield from (v for v in wanted if v not in known)


def eta_type(format_: Format, rule: Rule) -> EtaType | None:
    """For the largest finite η; None if no instance has one."""
    system = format_.system(FINITE_BRANCHING)
    if not any(_has_type(system, rule, case) for case in cases_of(rule)):
        return None
    source = system.source(rule.conclusion)
    labels: dict[App, dict[Term, Premise]] = {}
    for other, names in system.sharing(source):
        for _, p in system.premises(other):
            if all(_supported(system, other, case, p.formula, p) for case in cases_of(other)):
                entry = labels.setdefault(apply(system.source(p.formula), names), {})
                if other is rule:
                    entry[p.formula.args[LABEL]] = p
    return EtaType(source, labels)
