"""Linear arithmetic over the natural numbers and the integers. z3 settles what is not plain."""

from collections.abc import Collection, Iterable, Sequence
from typing import Literal

from tss.core.budget import Budget, OutOfSteps, charge
from tss.core.conditions import Linear
from tss.core.sorts import INT
from tss.core.terms import Var
from tss.solver import smt
from tss.solver.fourier_motzkin import divide_up, plainly_unsatisfiable

_SPARE_GUESSES = 24
"""Guessing a solution may take this many tries, and one more for each constraint."""
_PAIRS_PER_STEP = 16
"""This many pairs of constraints cost one step."""


def model(constraints: Sequence[Linear]) -> dict[Var, int] | None:
    """Gives a solution, small where that is easy, or None if there is none. It may run out of steps."""
    values = {v: 0 for constraint in constraints for v in constraint.variables}
    charge(len(constraints) ** 2 // _PAIRS_PER_STEP)
    if _guess(constraints, values):
        return values
    if plainly_unsatisfiable(constraints):
        return None
    return _model_by_z3(constraints, values)


def _model_by_z3(constraints: Sequence[Linear], variables: Iterable[Var]) -> dict[Var, int] | None:
    names = {v: f"n{number}" for number, v in enumerate(variables)}
    script = [
        f"(declare-const {name} Int)" + ("" if v.sort is INT else f"(assert (>= {name} 0))")
        for v, name in names.items()
    ]
    for c in constraints:
        constant = smt.integer(c.constant)
        products = [f"(* {smt.integer(k)} {names[v]})" for v, k in c.terms]
        comparison = "distinct" if c.sign == "!=" else c.sign
        script.append(f"(assert ({comparison} {smt.total([constant, *products])} 0))")
    found = smt.solve("".join(script))
    return None if found is None else {v: found.get(name, 0) for v, name in names.items()}


def _guess(constraints: Sequence[Linear], values: dict[Var, int]) -> bool:
    """Moves one value at a time to meet a broken constraint. Tells whether that led to a solution."""
    for attempt in range(_SPARE_GUESSES + len(constraints)):
        broken = next((c for c in constraints if not c.holds(values)), None)
        if broken is None:
            return True
        excess = broken.value(values)
        helpful = [(v, k) for v, k in broken.terms if k * excess <= 0]
        is_raised = bool(helpful)
        helpful = helpful or [(v, k) for v, k in broken.terms if v.sort is INT]
        if not helpful:
            return False
        # The parameters take turns, so that one bad choice is not made for ever.
        variable, coefficient = helpful[attempt // 2 % len(helpful)]
        distance = max(1, divide_up(abs(excess), abs(coefficient)))
        values[variable] += distance if is_raised else -distance
    return False


def may_hold(constraints: Sequence[Linear]) -> bool:
    """This is false only if there certainly is no solution."""
    try:
        return model(constraints) is not None
    except OutOfSteps:
        return True


def entails(constraints: Sequence[Linear], goal: Linear) -> bool:
    """This is true only if every solution certainly meets the goal."""
    opposite = goal.negated()
    if opposite.sign == "!=":
        return all(not may_hold([*constraints, side.negated()]) for side in goal.inequalities())
    return not may_hold([*constraints, opposite])


def ray(
    constraints: Iterable[Linear], fixed: Collection[Var], growing: Var, sign: int = 1
) -> dict[Var, int] | None:
    """Finds a direction in which any solution can be moved for ever, raising `growing` and keeping `fixed`.

    With the sign -1 it lowers `growing` instead. Constraints `!=` are left out: one that holds at the start
    fails at most once on the way.

    If `growing` is itself among `fixed`, no constraint sees it. A direction that raises it is then always
    given, and moving along that one need not keep the constraints true.
    """
    cone = [
        Linear(tuple((v, k) for v, k in c.terms if v not in fixed), 0, c.sign)
        for c in constraints
        if c.sign != "!="
    ]
    at_least_one = Linear(((growing, -sign),), 1, "<=")
    return model([*cone, at_least_one])


def directions(variable: Var) -> tuple[int, ...]:
    """Gives the signs in which a number can go on for ever."""
    return (1, -1) if variable.sort is INT else (1,)


def bounded(constraints: Sequence[Linear], known: Collection[Var]) -> list[Var]:
    """Gives the other parameters that have finitely many values once the known ones are fixed.

    A polyhedron is unbounded in a coordinate only along a ray, so it is enough that there is none.
    """
    variables = dict.fromkeys(v for c in constraints for v in c.variables if v not in known)
    return [variable for variable in variables if is_bounded(constraints, known, variable)]


def is_bounded(constraints: Sequence[Linear], known: Collection[Var], variable: Var) -> bool:
    """This is true only if the variable certainly has finitely many values once the known ones are fixed."""
    try:
        return all(ray(constraints, known, variable, sign) is None for sign in directions(variable))
    except OutOfSteps:
        return False


def solutions(
    constraints: Sequence[Linear], variables: Sequence[Var], limit: int, budget: Budget
) -> list[tuple[int, ...]] | None:
    """Lists the values of `variables` in all solutions, in order. Gives None if there are over `limit`."""
    found: list[tuple[int, ...]] = []
    # Each solution splits its box into those below and above it, coordinate by coordinate.
    boxes: list[dict[tuple[Var, Literal["lower", "upper"]], Linear]] = [{}]
    while boxes:
        budget.spend()
        box = boxes.pop()
        values = model([*box.values(), *constraints])
        if values is None:
            continue
        point = tuple(values.get(v, 0) for v in variables)
        found.append(point)
        if len(found) > limit:
            return None
        for variable, value in zip(variables, point, strict=True):
            at_most = Linear(((variable, 1),), -value, "<=")
            at_least = at_most.flipped()
            boxes.append(box | {(variable, "lower"): at_most.negated()})
            boxes.append(box | {(variable, "upper"): at_least.negated()})
            box = box | {(variable, "upper"): at_most, (variable, "lower"): at_least}
    return sorted(found)
