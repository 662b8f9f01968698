"""Puts calls back into a family's transition, for showing it.

    P --a--> Q  where a = γ(send, read)        becomes        P --γ(send, read)--> Q

The line then stands for the instances in which its calls are defined and fit the judgement, as a rule does.
So a call goes in only if its variable's sort says no more than that.
"""

from collections.abc import Sequence

from tss.core.binders import Binder
from tss.core.conditions import Condition, Definition, substitute_all
from tss.core.functions import AbstractFunction, is_arithmetic
from tss.core.grammar import alternatives_of, argument_sorts
from tss.core.sorts import TERM, Sort
from tss.core.subsorts import is_subsort
from tss.core.substitution import apply
from tss.core.terms import App, Term, Var


def with_calls_in_place(
    formula: App, conditions: Sequence[Condition], sorts: Sequence[Sort]
) -> tuple[App, tuple[Condition, ...], dict[Var, Term]]:
    """`sorts` are those of the judgement. It also gives the call that each variable has made way for."""
    calls: dict[Var, Term] = {}
    for number, definition in enumerate(conditions):
        if isinstance(definition, Definition) and isinstance(variable := definition.result, Var):
            others = [*conditions[:number], *conditions[number + 1 :]]
            if _may_go_in(variable, definition.call, formula, others, sorts):
                step = {variable: definition.call}
                formula, left, calls = with_calls_in_place(
                    apply(formula, step), substitute_all(others, step), sorts
                )
                return formula, left, {variable: apply(definition.call, calls), **calls}
    return formula, tuple(conditions), calls


def _may_go_in(
    variable: Var, call: App, formula: App, others: Sequence[Condition], sorts: Sequence[Sort]
) -> bool:
    """A term holds no arithmetic. A variable that other conditions speak of is clearer than its call."""
    if variable not in formula.variables or variable in call.variables or is_arithmetic(call):
        return False
    if any(variable in condition.variables for condition in others):
        return False
    function = call.symbol
    if isinstance(function, AbstractFunction) and is_subsort(function.result_sort, variable.sort):
        return True
    if isinstance(function, Binder) and variable.sort.name == function.name:
        return True
    return variable.sort is TERM or any(
        _is_implied(variable, *pair) for pair in zip(formula.args, sorts, strict=True)
    )


def _is_implied(variable: Var, term: Term, sort: Sort) -> bool:
    """This is true only if the variable's value is of its sort whenever the term is of this one."""
    if term is variable:
        return is_subsort(sort, variable.sort)
    if not isinstance(term, App) or variable not in term.variables:
        return False
    operator = App(term.name, term.args) if isinstance(term.symbol, Binder) else term
    rows = argument_sorts(alternatives_of(sort), operator)
    return bool(rows) and all(
        any(_is_implied(variable, *pair) for pair in zip(term.args, row, strict=True)) for row in rows
    )
