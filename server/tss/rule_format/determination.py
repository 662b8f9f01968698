"""What is determined in a rule, by side conditions and by foreign premises."""

from collections.abc import Collection, Iterable

from tss.core.conditions import Condition
from tss.core.rules import Rule
from tss.core.signature import finitely_sorted
from tss.core.symbols import Symbol
from tss.core.terms import App, Var, variables_of
from tss.rule_format.dyadic import dyadic_target
from tss.rule_format.system import Question, System
from tss.solver.clauses import Case, cases_of
from tss.solver.determined import spread


def determined(
    system: System,
    rule: Rule,
    case: Case,
    given: Iterable[Var],
    wanted: Collection[Var],
    extra: tuple[Condition, ...] = (),
    trusted: Collection[Symbol] = (),
    log: list[Question] | None = None,
) -> set[Var]:
    """All that `given` determines, or enough of it to cover `wanted`.

    Premises of `trusted` relations are taken to have the property without asking the oracle. `log` gets
    what each foreign premise determines, in order.
    """
    known = {*given, *finitely_sorted(wanted)}
    if known.issuperset(wanted):
        return known
    conditions = case.conditions + extra
    foreign = [lit.formula for lit in case.body if lit.formula.symbol != rule.conclusion.symbol]
    known |= finitely_sorted((*variables_of(foreign), *variables_of(conditions)))
    # The oracle's thorough methods are slow where they fail, so they come last.
    for thorough in (False, True):
        while True:
            spread(conditions, known)
            if known.issuperset(wanted):
                return known
            before = len(known)
            for formula in foreign:
                if formula.symbol in trusted and known.issuperset(system.source(formula).variables):
                    known.update(dyadic_target(formula, system.prop).variables)
            offers = [_offer(system, formula, known, conditions, thorough) for formula in foreign]
            best = max(offers, key=len, default=[])
            known.update(question.wanted for question in best)
            if log is not None:
                log += best
            if len(known) == before:
                break
    return known


def _offer(
    system: System, formula: App, known: set[Var], conditions: tuple[Condition, ...], thorough: bool
) -> list[Question]:
    given = tuple(v for v in formula.variables if v in known)
    questions = (Question(formula, given, v, conditions) for v in formula.variables if v not in known)
    return [question for question in questions if system.rules.oracle(question, thorough)]


def shown_by_premises(system: System, rule: Rule, case: Case) -> list[Var]:
    """What occurs in the rule's dyadic source or its own dyadic premises. Subscripts do not."""
    found = list(system.source(rule.conclusion).variables)
    for literal in case.body:
        if literal.formula.symbol == rule.conclusion.symbol:
            found += system.source(literal.formula).variables
            found += dyadic_target(literal.formula, system.prop).variables
    return found


def foreign_steps(system: System, rule: Rule) -> list[Question]:
    """The order in which foreign premises fix the variables that the rule's own parts leave open."""
    log: list[Question] = []
    if all(premise.formula.symbol == rule.conclusion.symbol for premise in rule.premises):
        return log
    source = system.source(rule.conclusion).variables
    for case in cases_of(rule)[:1]:
        wanted = variables_of(system.source(p.formula) for _, p in system.premises(rule))
        known = determined(system, rule, case, source, wanted, log=log)
        target = dyadic_target(rule.conclusion, system.prop).variables
        determined(system, rule, case, (*known, *shown_by_premises(system, rule, case)), target, log=log)
    return log
