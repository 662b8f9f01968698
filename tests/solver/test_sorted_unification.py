"""Unification under sorts has exactly the well-sorted common instances."""

import random
from itertools import product

import pytest

from tests.core.grammars import NAMES, SIDE, random_grammar, small_terms
from tss.core.budget import OutOfSteps
from tss.core.conditions import substitute_all
from tss.core.members import smallest_members
from tss.core.signature import is_of_sort, some_member
from tss.core.sorts import INT, NAT, TERM
from tss.core.substitution import substitute
from tss.core.terms import App, Var, numeral, power, variables_of
from tss.solver.solve import solve


def random_pattern(chance, variables, exponent, depth):
    if depth == 0 or chance.random() < 0.4:
        return chance.choice([*variables, *variables, App("c"), numeral(0)])
    first, second = (random_pattern(chance, variables, exponent, depth - 1) for _ in range(2))
    return chance.choice([App("g", (first,)), App("f", (first, second)), power("g", exponent, first)])


@pytest.mark.parametrize("first", range(0, 400, 50))
def test_solutions_are_the_well_sorted_common_instances(first):
    decided = 0
    for seed in range(first, first + 50):
        chance = random.Random(seed)
        grammar = random_grammar(chance, collections=False)
        x, y = (
            Var(name, grammar.sort(chance.choice([*NAMES, *NAMES, SIDE, NAT, INT, TERM]))) for name in "xy"
        )
        i = Var("i", NAT)
        left, right = random_pattern(chance, [x], i, 1), random_pattern(chance, [y], i, 2)
        try:
            solutions = solve([(left, right)])
        except OutOfSteps:
            continue
        decided += 1
        values = [[t for t in small_terms() if is_of_sort(t, v.sort)][:25] for v in (x, y)]
        for row in product(*values, map(numeral, range(3))):
            chosen = dict(zip((x, y, i), row, strict=True))
            if substitute(left, chosen) is substitute(right, chosen):
                assert any(solve([(b.get(v, v), t) for v, t in chosen.items()], c) for b, c in solutions), (
                    seed
                )
        for binding, conditions in solutions:
            assert_well_sorted_instances([x, y], left, right, binding, conditions)
    assert decided > 40


def assert_well_sorted_instances(variables, left, right, binding, conditions):
    terms = [substitute(term, binding) for term in (left, right, *variables)]
    free = variables_of((*terms, *conditions))
    for row in product(*(smallest_members(v.sort, 3) for v in free[:4])):
        chosen = {v: some_member(v.sort) for v in free if v.sort.size} | dict(zip(free, row, strict=False))
        if len(chosen) == len(free) and solve((), substitute_all(conditions, chosen)):
            one, other, *values = (substitute(term, chosen) for term in terms)
            assert one is other and all(is_of_sort(t, v.sort) for t, v in zip(values, variables, strict=True))
