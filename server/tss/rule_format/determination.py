"""What is determined in a rule, by side conditions and by foreign premises.

A variable is *determined* by others if it has finitely many values for each of their values.

Example. In `def(K, x), x --a--> y / K --a--> y`, the source `K` determines `x` if each `K` has finitely many
definitions. That is a question for the oracle.

Why it is sound. A variable is added only if its sort is finite, if a side condition determines it, or if the
oracle has proved that a premise of every instance does.

A name that the rule binds counts as determined, and so does what a determined binder is made of. Whether such
a name gets out is a condition of its own.
"""

from collections.abc import Collection, Iterable
from contextlib import suppress

from tss.core.binders import Binder, binder_calls_in, with_binders_shown
from tss.core.budget import OutOfSteps
from tss.core.conditions import Condition
from tss.core.rules import Rule, per_rule
from tss.core.signature import finitely_sorted
from tss.core.symbols import Symbol
from tss.core.terms import App, Var, tuple_of, variables_of
from tss.evidence.in_format import Question
from tss.rule_format.dyadic import dyadic_target
from tss.rule_format.system import System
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
    """Gives all that `given` determines with the case's and the `extra` conditions, or enough for `wanted`.

    Premises of `trusted` relations are taken to have the property without asking the oracle. `log` gets
    what each foreign premise determines, in order.
    """
    binders = written_binders(rule)
    known = {*given, *finitely_sorted(wanted)}
    known.update(v for binder, call in binders for place in binder.marks for v in call.args[place].variables)
    if known.issuperset(wanted):
        return known
    conditions = case.conditions + extra
    foreign = [p.formula for p in case.body if p.formula.symbol != rule.conclusion.symbol]
    known |= finitely_sorted(variables_of((*foreign, *conditions)))
    # The oracle's thorough methods are slow where they fail, so they come last.
    for thorough in (False, True):
        while True:
            spread(conditions, known)
            while binders and not known.issuperset(opened := with_binders_shown(tuple_of(known)).variables):
                known.update(opened)
                spread(conditions, known)
            if known.issuperset(wanted):
                return known
            before = len(known)
            for formula in foreign:
                if formula.symbol in trusted and known.issuperset(system.source(formula).variables):
                    known.update(dyadic_target(formula, system.prop).variables)
            offers = [_offer(system, formula, known, conditions, thorough=thorough) for formula in foreign]
            best = max(offers, key=len, default=[])
            known.update(question.wanted for question in best)
            if log is not None:
                log += best
            if len(known) == before:
                break
    return known


def _offer(
    system: System, formula: App, known: set[Var], conditions: tuple[Condition, ...], *, thorough: bool
) -> list[Question]:
    """Gives a question for each further variable that the premise determines."""
    given = tuple(v for v in formula.variables if v in known)
    questions = (Question(formula, given, v, conditions) for v in formula.variables if v not in known)
    return [question for question in questions if system.oracle(question, thorough=thorough)]


def shown_by_premises(system: System, rule: Rule, case: Case) -> list[Var]:
    """Gives what occurs in the rule's dyadic source or its own dyadic premises. Subscripts do not."""
    found = list(system.source(rule.conclusion).variables)
    for literal in case.body:
        if literal.formula.symbol == rule.conclusion.symbol:
            found += system.source(literal.formula).variables
            found += dyadic_target(literal.formula, system.prop).variables
    return found


def foreign_steps(system: System, rule: Rule) -> tuple[Question, ...]:
    """Gives the order in which foreign premises fix what a rule's own parts leave, in its first case."""
    if all(premise.formula.symbol == rule.conclusion.symbol for premise in rule.premises):
        return ()
    log: list[Question] = []
    case, source = cases_of(rule)[0], system.source(rule.conclusion).variables
    premise_sources = variables_of(system.source(p.formula) for _, p in system.premises(rule))
    target = dyadic_target(rule.conclusion, system.prop).variables
    with suppress(OutOfSteps):
        known = determined(system, rule, case, source, premise_sources, log=log)
        determined(system, rule, case, (*known, *shown_by_premises(system, rule, case)), target, log=log)
    return tuple(log)


@per_rule
def written_binders(rule: Rule) -> tuple[tuple[Binder, App], ...]:
    return tuple(binder_calls_in([rule.conclusion, *(p.formula for p in rule.premises if p.positive)]))
