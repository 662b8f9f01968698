"""The older format of Fokkink and Vu for finite branching, as the paper describes it.

A map η gives each source finitely many premise sources. The η-type of a rule is its source, with the finite
set of labels that its premises have at each of those. Only finitely many rules may share an η-type.

    x --a--> x' / x + y --a--> x'

This has the η-type ⟨x + y, {x ↦ {a}, y ↦ ∅}⟩, which is another one for each `a`.

The format shares source dependence and uniform sources with the paper's. A total stratification exists just
when a partial one does: terms that are no rule's source get order 0. The η-types differ from S-types: they
see only the labels of premises, liveness plays no part, and every parameter of a rule multiplies it.

The result is shown for comparison, and no verdict rests on it.
"""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from tss.core.budget import OutOfSteps
from tss.core.conditions import Condition
from tss.core.formulas import LABEL, Relation, is_transition
from tss.core.properties import FINITE_BRANCHING
from tss.core.rules import Premise, Rule
from tss.core.substitution import apply
from tss.core.terms import App, Term, Var
from tss.rule_format.determination import determined
from tss.rule_format.system import System
from tss.rule_format.theorem import Format
from tss.rule_format.violations import NonUniform, NoStratification, SourceDependence
from tss.solver.clauses import Case, cases_of
from tss.solver.premise_sets import endless_parameters


class Shortfall(Enum):
    """A condition of the format that can be missed."""

    OPEN_LABEL = "open label"
    SOURCE_DEPENDENCE = "source dependence"
    NON_UNIFORM = "non-uniform source"
    NO_STRATIFICATION = "no stratification"
    INFINITE_ETA_TYPE = "infinite η-type"


class Obstacle(NamedTuple):
    """A rule that misses a condition, with the variable to blame if there is one."""

    shortfall: Shortfall
    rule: Rule
    variable: Var | None = None


class EtaType(NamedTuple):
    """For each premise source in η, it has the rule's labels there, each with its premise."""

    source: App
    labels: dict[App, dict[Term, Premise]]


def obstacle(format_: Format, relation: Relation) -> Obstacle | None:
    """Gives the first reason why the relation does not meet the format, or None if it does."""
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
        match violation:
            case SourceDependence():
                yield Obstacle(Shortfall.SOURCE_DEPENDENCE, violation.rule, violation.variable)
            case NonUniform(place=None):
                yield Obstacle(Shortfall.NON_UNIFORM, violation.rule)
            case NoStratification():
                yield Obstacle(Shortfall.NO_STRATIFICATION, violation.rule)
            case _:
                # The other conditions are about S-types, which this format does not have.
                pass
    for rule in rules:
        yield from (Obstacle(Shortfall.INFINITE_ETA_TYPE, rule, v) for v in _multiplying(system, rule))
    if not format_.is_met(relation.symbol, FINITE_BRANCHING) and not violations:
        # The shared conditions were neither met nor missed, so checking them ran out of steps.
        raise OutOfSteps


def _is_supported(
    system: System, rule: Rule, case: Case, formula: App, conditions: tuple[Condition, ...] = ()
) -> bool:
    """A finite η can hold a premise's source only if the rule's source determines it."""
    wanted = [v for v in system.source(formula).variables if v.is_parameter]
    given = system.source(rule.conclusion).variables
    return determined(system, rule, case, given, wanted, conditions).issuperset(wanted)


def _has_type(system: System, rule: Rule, case: Case) -> bool:
    """Instances have no η-type if a source in η has premises with infinitely many labels."""
    for place, premise in system.premises(rule):
        formula = premise.formula
        if place in case.inhabited and _is_supported(system, rule, case, formula, premise.conditions):
            endless = endless_parameters(premise, fixed=system.source(formula).variables)
            if any(j in formula.args[LABEL].variables for j in endless):
                return False
    return True


def _multiplying(system: System, rule: Rule) -> Iterator[Var]:
    """Gives the parameters whose values make infinitely many instances with one η-type."""
    formulas = (rule.conclusion, *(p.formula for _, p in system.premises(rule)))
    occurring = {part for f in formulas for v in f.variables for part in (v, v.subscript)}
    wanted = [v for v in rule.variables if v.is_parameter and v in occurring]
    for case in cases_of(rule):
        given = list(system.source(rule.conclusion).variables)
        for formula in (literal.formula for literal in case.body):
            if formula.symbol == rule.conclusion.symbol and _is_supported(system, rule, case, formula):
                given += formula.args[LABEL].variables
        known = determined(system, rule, case, given, wanted)
        if not known.issuperset(wanted) and _has_type(system, rule, case):
            yield from (v for v in wanted if v not in known)


def eta_type(format_: Format, rule: Rule) -> EtaType | None:
    """Gives the rule's η-type for the largest finite η, or None if no instance has one."""
    system = format_.system(FINITE_BRANCHING)
    if not any(_has_type(system, rule, case) for case in cases_of(rule)):
        return None
    source = system.source(rule.conclusion)
    labels: dict[App, dict[Term, Premise]] = {}
    for other, names in system.sharing(source):
        for _, premise in system.premises(other):
            formula, conditions = premise.formula, premise.conditions
            if all(_is_supported(system, other, case, formula, conditions) for case in cases_of(other)):
                entry = labels.setdefault(apply(system.source(formula), names), {})
                if other is rule:
                    entry[formula.args[LABEL]] = premise
    return EtaType(source, labels)
