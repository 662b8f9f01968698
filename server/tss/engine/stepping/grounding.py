"""Gives values to variables: all values where there are few, and one where any will do."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from math import prod

from tss.core.budget import Budget
from tss.core.conditions import (
    Condition,
    Definition,
    Denial,
    Equation,
    Linear,
    arithmetic_in,
    is_abstract,
    substitute_all,
)
from tss.core.signature import all_members, nth_member, some_member
from tss.core.sorts import is_numeric
from tss.core.substitution import apply, numbering
from tss.core.terms import App, Term, Var, numeral, variables_of
from tss.engine.stepping.least import Settle, least_solutions
from tss.solver import arithmetic
from tss.solver.graphs import components
from tss.solver.solve import Solution, compose, solve
from tss.solver.unify import Binding

_FAR = 10**6
"""Members from this number on are unlikely to be among those that a rule excludes."""
_MAX_CASES_OF_AN_ANSWER = 200
_MAX_CHOICES_TRIED = 200
_MOST_MEMBERS_TRIED = 1_000
"""A finite sort that is larger than this is treated like an infinite one when any value will do."""
_STEPS_FOR_GUESSING = 400

_CONDITIONS_SOLVED_PER_STEP = 2
_STEPS_PER_CONDITION_GROUPED = 2


def finite_cases(
    variables: Iterable[Var], conditions: tuple[Condition, ...], most: int, budget: Budget
) -> Iterator[Solution]:
    """Splits on the variables that have finitely many values, into no more than `most` cases."""
    variables = list(variables)
    for variable in variables:
        values = _few_values(variable, conditions, most, budget)
        if values is None:
            continue
        for value in values:
            budget.spend(1 + len(conditions) // _CONDITIONS_SOLVED_PER_STEP)
            for binding, left in solve([(variable, value)], conditions):
                others = variables_of(binding.get(v, v) for v in variables)
                for more, rest in finite_cases(others, left, most // len(values), budget):
                    yield Solution(compose(binding, more), rest)
        return
    yield Solution({}, conditions)


def _few_values(
    variable: Var, conditions: Sequence[Condition], most: int, budget: Budget
) -> Sequence[App] | None:
    """Lists values that include all that the variable can have. Gives None if they are over `most`."""
    sort = variable.sort
    if not is_numeric(sort):
        return all_members(sort) if sort.size <= most else None
    constraints = arithmetic_in(_linked_to([variable], arithmetic_in(conditions)))
    budget.spend(len(constraints))
    if not constraints or not arithmetic.is_bounded(constraints, known=(), variable=variable):
        return None
    points = arithmetic.solutions(constraints, [variable], most, budget)
    return None if points is None else [numeral(n) for (n,) in points]


def inputs_of_calls(variables: Sequence[Var], conditions: Sequence[Condition]) -> tuple[Var, ...]:
    """Gives the other variables of the undecided calls that are linked to these."""
    calls = [c for c in conditions if isinstance(c, Definition) and not is_abstract(c)]
    return tuple([v for v in variables_of(_linked_to(variables, calls)) if v not in variables])


def _linked_to(variables: Iterable[Var], conditions: Sequence[Condition]) -> list[Condition]:
    """Gives the conditions that some chain of shared variables links to the given variables."""
    wanted = set(variables)
    return [c for group in _groups(conditions) if wanted.intersection(variables_of(group)) for c in group]


def _groups(conditions: Sequence[Condition]) -> list[list[Condition]]:
    """Conditions that share variables go together. Closed ones are left out."""
    variables = {condition: own for condition in conditions if (own := condition.variables)}
    component = components(
        (a, b) for own in variables.values() for v in own for a, b in ((v, own[0]), (own[0], v))
    )
    groups: dict[int, list[Condition]] = {}
    for condition, own in variables.items():
        groups.setdefault(component[own[0]], []).append(condition)
    return list(groups.values())


def without_hidden(
    formula: App, conditions: tuple[Condition, ...], budget: Budget, settle: Settle
) -> Iterator[Solution]:
    """Gives cases with the same instances of the formula, and fewer variables that only the conditions have.

    Conditions that say nothing about the formula are met once and for all, where values for them are found.
    Otherwise they are at least said only once.
    """
    shown = set(formula.variables)
    if shown.issuperset(variables_of(conditions)):
        yield Solution({}, conditions)
        return
    is_tied = not shown.issuperset(variables_of(_linked_to(shown, conditions)))
    # Once the formula's variables have values, the hidden ones that were tied to them stand alone.
    split_on = formula.variables if is_tied else ()
    for binding, left in finite_cases(split_on, conditions, _MAX_CASES_OF_AN_ANSWER, budget):
        budget.spend(_STEPS_PER_CONDITION_GROUPED * len(left))
        remaining = set(apply(formula, binding).variables)
        met: set[Condition] = set()
        unmet: dict[tuple[Condition, ...], tuple[Var, ...]] = {}
        for group in _groups(left):
            hidden = variables_of(group)
            if remaining.intersection(hidden):
                continue
            shape = substitute_all(group, numbering(hidden))
            if shape in unmet:
                # An earlier group says the same of other variables, so this one can share its values.
                chosen: Binding | None = dict(zip(hidden, unmet[shape], strict=True))
            else:
                chosen = _satisfying_values(group, budget, settle)
            if chosen is None:
                unmet[shape] = hidden
            else:
                binding = compose(binding, chosen)
                met.update(group)
        yield Solution(binding, tuple(c for c in left if c not in met))


def _satisfying_values(conditions: Sequence[Condition], budget: Budget, settle: Settle) -> Binding | None:
    """This is `one_solution` for conditions that may include negative premises."""
    denials = [c for c in conditions if isinstance(c, Denial)]
    chosen = one_solution([c for c in conditions if not isinstance(c, Denial)], budget)
    if chosen is None:
        return None
    chosen = {v: some_member(v.sort) for v in variables_of(denials)} | chosen
    return chosen if settle(substitute_all(denials, chosen)) == () else None


def one_solution(conditions: Sequence[Condition], budget: Budget) -> dict[Var, Term] | None:
    """Finds closed values that certainly meet the conditions. None does not mean that there are none."""
    if any(isinstance(c, Denial) or is_abstract(c) for c in conditions):
        return None
    if not all(isinstance(c, Linear | Equation) for c in conditions):
        return _guessed(tuple(conditions), budget)
    variables = variables_of(conditions)
    finite = {v: int(v.sort.size) for v in variables if v.sort.size <= _MOST_MEMBERS_TRIED}
    numbers = arithmetic.model(arithmetic_in(conditions)) or {}
    for offset in (0, _FAR):
        values: dict[Var, Term] = {
            v: numeral(numbers[v]) if v in numbers else nth_member(v.sort, offset + n)
            for n, v in enumerate(variables)
            if v not in finite
        }
        budget.spend(1 + len(conditions) // _CONDITIONS_SOLVED_PER_STEP)
        for binding, left in solve(values.items(), conditions):
            # Variables get their values one after another, so a dead end is left early.
            cases = finite_cases([v for v in finite if v not in binding], left, prod(finite.values()), budget)
            for chosen, rest in islice(cases, _MAX_CHOICES_TRIED):
                if not rest:
                    return compose(binding, chosen)
    return None


def _guessed(conditions: tuple[Condition, ...], budget: Budget) -> Binding | None:
    """Conditions with calls can only be tried out. No guess helps with a closed one that is undecided."""
    if not all(condition.variables for condition in conditions):
        return None

    def first(share: Budget) -> Iterator[Binding]:
        return islice(least_solutions(variables_of(conditions), conditions, share, lambda left: left), 1)

    found = list(budget.ration(_STEPS_FOR_GUESSING, first))
    return found[0] if found else None
