"""Linear arithmetic over the natural numbers. Plain cases are settled here, and the rest by z3."""

from collections.abc import Collection, Iterable, Sequence
from math import gcd

from tss.core.budget import Budget, OutOfSteps, charge
from tss.core.conditions import Linear
from tss.core.terms import Var
from tss.solver import smt

_REPAIRS = 24
_ELIMINATION_ROWS = 60

_Row = tuple[dict[Var, int], int]
"""Coefficients and a constant whose sum is at most 0."""


def model(constraints: Sequence[Linear]) -> dict[Var, int] | None:
    """A solution, small where that is easy, or None if there is none. May run out of steps."""
    values = {v: 0 for constraint in constraints for v in constraint.variables}
    charge(len(constraints) ** 2 // 16)
    if _repair(constraints, values):
        return values
    if plainly_unsatisfiable(constraints):
        return None
    names = {v: f"n{number}" for number, v in enumerate(values)}
    script = [f"(declare-const {name} Int)(assert (>= {name} 0))" for name in names.values()]
    for c in constraints:
        total = smt.total(
            [smt.integer(c.constant), *(f"(* {smt.integer(k)} {names[v]})" for v, k in c.terms)]
        )
        script.append(f"(assert ({'distinct' if c.sign == '!=' else c.sign} {total} 0))")
    found = smt.solve("".join(script))
    return None if found is None else {v: found.get(name, 0) for v, name in names.items()}


def _repair(constraints: Sequence[Linear], values: dict[Var, int]) -> bool:
    """Raises one parameter at a time to mend a broken constraint, in the hope of a solution."""
    for attempt in range(_REPAIRS + len(constraints)):
        broken = next((c for c in constraints if not c.holds(values)), None)
        if broken is None:
            return True
        excess = broken.value(values)
        helpful = [(v, k) for v, k in broken.terms if k * excess <= 0]
        if not helpful:
            return False
        variable, coefficient = helpful[attempt // 2 % len(helpful)]
        values[variable] += max(1, -(-abs(excess) // abs(coefficient)))
    return False


def plainly_unsatisfiable(constraints: Sequence[Linear]) -> bool:
    """Whether Fourier–Motzkin elimination, with rounding, quickly derives a contradiction."""
    variables = dict.fromkeys(v for c in constraints for v in c.variables)
    rows: list[_Row] = [(dict(row.terms), row.constant) for c in constraints for row in c.inequalities()]
    rows += [({v: -1}, 0) for v in variables]
    for variable in variables:
        above = [row for row in rows if row[0].get(variable, 0) > 0]
        below = [row for row in rows if row[0].get(variable, 0) < 0]
        if len(above) * len(below) > _ELIMINATION_ROWS:
            continue
        charge(len(above) * len(below) // 16)
        rows = [row for row in rows if variable not in row[0]]
        for upper, a in above:
            for lower, b in below:
                p, q = -lower[variable], upper[variable]
                mixed = {v: k for v in upper | lower if (k := p * upper.get(v, 0) + q * lower.get(v, 0))}
                divisor = gcd(*mixed.values()) or 1
                row = ({v: k // divisor for v, k in mixed.items()}, -(-(p * a + q * b) // divisor))
                if row not in rows:
                    rows.append(row)
    charge(len(rows) * len(variables) // 32)
    return any(not terms and constant > 0 for terms, constant in rows)


def may_hold(constraints: Sequence[Linear]) -> bool:
    """False only if there certainly is no solution."""
    try:
        return model(constraints) is not None
    except OutOfSteps:
        return True


def entails(constraints: Sequence[Linear], goal: Linear) -> bool:
    """True only if every solution certainly meets the goal."""
    opposite = goal.negated()
    if opposite.sign == "!=":
        return all(not may_hold([*constraints, side.negated()]) for side in goal.inequalities())
    return not may_hold([*constraints, opposite])


def ray(constraints: Iterable[Linear], fixed: Collection[Var], growing: Var) -> dict[Var, int] | None:
    """A direction in which any solution can be moved for ever, raising `growing` and not `fixed`.

    Constraints `!=` are left out: one that holds at the start fails at most once on the way.
    """
    cone = [
        Linear(tuple((v, k) for v, k in c.terms if v not in fixed), 0, c.sign)
        for c in constraints
        if c.sign != "!="
    ]
    return model([*cone, Linear(((growing, -1),), 1, "<=")])


def bounded(constraints: Sequence[Linear], known: Collection[Var]) -> list[Var]:
    """The other parameters that have finitely many values once the known ones are fixed.

    A polyhedron is unbounded in a coordinate only along a ray, so it is enough that there is none.
    """
    variables = dict.fromkeys(v for c in constraints for v in c.variables if v not in known)
    return [variable for variable in variables if is_bounded(constraints, known, variable)]


def is_bounded(constraints: Sequence[Linear], known: Collection[Var], variable: Var) -> bool:
    try:
        return ray(constraints, known, variable) is None
    except OutOfSteps:
        return False


def solutions(
    constraints: Sequence[Linear], variables: Sequence[Var], limit: int, budget: Budget
) -> list[tuple[int, ...]] | None:
    """The values of `variables` in all solutions, in order; None if there are more than `limit`."""
    found: list[tuple[int, ...]] = []
    # Each solution splits its box into those below and above it, coordinate by coordinate.
    boxes: list[dict[tuple[Var, int], Linear]] = [{}]
    while boxes:
        budget.spend()
        box = boxes.pop()
        values = model([*box.values(), *constraints])
        if values is None:
            continue
        found.append(tuple(values.get(v, 0) for v in variables))
        if len(found) > limit:
            return None
        for variable, value in zip(variables, found[-1], strict=True):
            sides = {(variable, k): Linear(((variable, k),), -k * value, "<=") for k in (1, -1)}
            boxes += [box | {(variable, -k): side.negated()} for (_, k), side in sides.items()]
            box = box | sides
    return sorted(found)
