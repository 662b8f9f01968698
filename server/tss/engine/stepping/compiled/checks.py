"""Decides a condition whose variables all have values, or takes from it the values that it forces."""

from collections.abc import Sequence

from tss.core.conditions import Equation, Linear, Test
from tss.core.functions import OfSort, is_arithmetic
from tss.core.grammar import alternatives_of, argument_sorts
from tss.core.sorts import NAT, TERM, Sort, is_numeric
from tss.core.terms import App, Term, Var, numeral
from tss.engine.stepping.compiled.building import Calls, builder
from tss.engine.stepping.compiled.known import Builder, Check, Known, Values
from tss.engine.stepping.compiled.patterns import matcher
from tss.engine.stepping.compiled.result_sorts import has_values_of_sort
from tss.engine.stepping.compiled.sort_tests import sort_test


def truth(alternative: Equation | Test, known: Known, calls: Calls) -> Check:
    if isinstance(alternative, Equation):
        return _equation(alternative, known, calls)
    call = alternative.call
    if isinstance(call.symbol, OfSort):
        return fitting(call.args[0], call.symbol.sort, known, calls)
    # Only an abstract test is ever negated, and that has no value either way.
    value = builder(call, known, calls)
    return lambda values: value(values) is not None


def _equation(equation: Equation, known: Known, calls: Calls) -> Check:
    first, second = builder(equation.left, known, calls), builder(equation.right, known, calls)
    needs_numbers, positive = any(map(is_arithmetic, equation.terms)), equation.positive

    def holds(values: Values) -> bool:
        if (left := first(values)) is None or (right := second(values)) is None:
            return False
        if needs_numbers and not (is_numeric(left.sort) and is_numeric(right.sort)):
            return False
        return (left is right) == positive

    return holds


def fitting(term: Term, sort: Sort, known: Known, calls: Calls) -> Check:
    """Where just one production can apply, only the arguments that may not fit it are looked at."""
    return all_of(_fitting(term, sort, known, calls))


def _fitting(term: Term, sort: Sort, known: Known, calls: Calls) -> list[Check]:
    if term.plain and known.implies(term, sort):
        return []
    if (
        isinstance(term, Var)
        and term in known.definitions
        and has_values_of_sort(known.definitions[term], sort)
    ):
        return []
    if isinstance(term, App) and term.plain and len(rows := argument_sorts(alternatives_of(sort), term)) == 1:
        pairs = zip(term.args, rows[0], strict=True)
        return [check for arg, inner in pairs for check in _fitting(arg, inner, known, calls)]
    build, fits = builder(term, known, calls), sort_test(sort)
    return [lambda values: (value := build(values)) is not None and fits(value)]


def assigning(pattern: Term, term: Term, known: Known, calls: Calls) -> Check:
    """Matches the value of a term against a plain pattern, whose variables are added to `known`."""
    build = builder(term, known, calls)
    if isinstance(pattern, Var) and not known.has(pattern) and has_values_of_sort(term, pattern.sort):
        known.sorts[pattern], known.definitions[pattern] = pattern.sort, term
        return _taking(pattern, build)
    matches = matcher(pattern, known.sort_of(term), known)
    return lambda values: (value := build(values)) is not None and matches(value, values)


def opening(call: App, whole: Term, known: Known, calls: Calls) -> Check:
    """This is `assigning` for a binder whose names are known."""
    sort = known.found_at.get(whole, known.sorts[whole]) if isinstance(whole, Var) else TERM
    build, matches = builder(whole, known, calls), matcher(call, sort, known)
    return lambda values: (value := build(values)) is not None and matches(value, values)


def _taking(variable: Var, build: Builder) -> Check:
    def is_defined(values: Values) -> bool:
        value = values[variable] = build(values)
        return value is not None

    return is_defined


def comparing(constraint: Linear) -> Check:
    def holds(values: Values) -> bool:
        total = constraint.constant
        for variable, coefficient in constraint.terms:
            total += coefficient * values[variable].number
        return total <= 0 if constraint.sign == "<=" else (total == 0) == (constraint.sign == "=")

    return holds


def solving_for(unknown: Var, equation: Linear, known: Known) -> Check:
    """Gives the one unknown of a linear equation its value, and adds it to `known`."""
    others = [(variable, k) for variable, k in equation.terms if variable is not unknown]
    divisor = equation.coefficient(unknown)
    known.sorts[unknown] = unknown.sort

    def is_solved(values: Values) -> bool:
        total = equation.constant
        for variable, coefficient in others:
            total += coefficient * values[variable].number
        value, remainder = divmod(-total, divisor)
        if remainder or (value < 0 and unknown.sort is NAT):
            return False
        values[unknown] = numeral(value)
        return True

    return is_solved


def always(values: Values) -> bool:
    return True


def all_of(checks: Sequence[Check]) -> Check:
    if len(checks) < 2:
        return checks[0] if checks else always

    def holds(values: Values) -> bool:
        for check in checks:  # noqa: SIM110 - `all` would recurse through C
            if not check(values):
                return False
        return True

    return holds


def any_of(checks: Sequence[Check]) -> Check:
    def holds(values: Values) -> bool:
        for check in checks:  # noqa: SIM110 - `any` would recurse through C
            if check(values):
                return True
        return False

    return checks[0] if len(checks) == 1 else holds
