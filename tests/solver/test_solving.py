"""Unification and arithmetic, against brute force."""

import random
from itertools import product

import pytest

from tss.core.budget import Budget
from tss.core.conditions import Linear, substitute_all
from tss.core.rules import Premise
from tss.core.sorts import NAT
from tss.core.substitution import substitute
from tss.core.terms import App, Var, iterate, numeral, power, tuple_of
from tss.solver import arithmetic
from tss.solver.premise_sets import inhabitation_guard, values_of
from tss.solver.solve import solve

X, Y, I, J, K = Var("x"), Var("y"), Var("i", NAT), Var("j", NAT), Var("k", NAT)  # noqa: E741
C = App("c")
VALUES = [C, numeral(0), App("h", (C,)), *(iterate("g", n, C) for n in (1, 2, 3))]


def random_term(rng, depth=3):
    if not depth or rng.random() < 0.2:
        return rng.choice([X, X, Y, C, I])
    inner = random_term(rng, depth - 1)
    symbol = rng.choice("gggh")
    return power(symbol, rng.choice([I, J]), inner) if rng.random() < 0.5 else App(symbol, (inner,))


def random_constraints(rng, variables):
    return [
        Linear.of(
            [(v, rng.randint(-2, 2)) for v in variables],
            rng.randint(-4, 4),
            rng.choice(["<=", "<=", "=", "!="]),
        )
        for _ in range(rng.randint(1, 3))
    ]


@pytest.mark.parametrize("seed", range(60))
def test_unifiers_have_exactly_the_common_instances(seed):
    rng = random.Random(seed)
    left, right = random_term(rng), random_term(rng)
    solutions, variables = solve([(left, right)]), tuple_of((X, Y, I, J))
    for row in product(VALUES, VALUES[:4], *[list(map(numeral, range(3)))] * 2):
        values = dict(zip(variables.args, row, strict=True))
        covered = any(
            solve([(substitute(variables, binding), tuple_of(row))], left_over)
            for binding, left_over in solutions
        )
        assert covered == (substitute(left, values) is substitute(right, values))


@pytest.mark.parametrize("seed", range(150))
def test_models_and_bounds(seed):
    constraints = random_constraints(random.Random(seed), (I, J))
    points = [
        p for p in product(range(60), repeat=2) if all(c.holds({I: p[0], J: p[1]}) for c in constraints)
    ]
    model = arithmetic.model(constraints)
    assert (model is not None) == bool(points)
    assert model is None or all(c.holds(model) for c in constraints)
    if points and all(v in arithmetic.bounded(constraints, ()) for v in (I, J)):
        assert arithmetic.solutions(constraints, [I, J], 3_600, Budget(10**6)) == points
    elif points:
        assert max(map(max, points)) > 40


@pytest.mark.parametrize("seed", range(150))
def test_a_guard_implies_that_the_premise_set_has_a_member(seed):
    conditions = tuple(random_constraints(random.Random(seed), (I, K)))
    guard = inhabitation_guard(Premise(C, bound=(K,), conditions=conditions), context=())
    for i in range(8):
        members = [k for k in range(60) if all(c.holds({I: i, K: k}) for c in conditions)]
        assert members or guard is None or not all(c.holds({I: i}) for c in guard)
        listed = values_of([K], substitute_all(conditions, {I: numeral(i)}))
        assert len(members) > 20 if listed is None else listed == [(numeral(k),) for k in members]
