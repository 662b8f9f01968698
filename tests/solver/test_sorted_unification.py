"""Unification under sorts has exactly the well-sorted common instances."""

import random
from itertools import product

import pytest

from tests.core.grammars import NAMES, SIDE, random_grammar, small_terms
from tss.core.conditions import substitute_all
from tss.core.grammar import Applied, Grammar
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
    for seed in range(first, first + 50):
        chance = random.Random(seed)
        grammar = random_grammar(chance, collections=False)
        x, y = (
            Var(name, grammar.sort(chance.choice([*NAMES, *NAMES, SIDE, NAT, INT, TERM]))) for name in "xy"
        )
        i = Var("i", NAT)
        left, right = random_pattern(chance, [x], i, 1), random_pattern(chance, [y], i, 2)
        solutions = solve([(left, right)])
        values = [[t for t in small_terms() if is_of_sort(t, v.sort)][:25] for v in (x, y)]
        for row in product(*values, map(numeral, range(4))):
            chosen = dict(zip((x, y, i), row, strict=True))
            if substitute(left, chosen) is substitute(right, chosen):
                assert any(solve([(b.get(v, v), t) for v, t in chosen.items()], c) for b, c in solutions), (
                    seed
                )
        for binding, conditions in solutions:
            assert_well_sorted_instances([x, y], left, right, binding, conditions)


def assert_well_sorted_instances(variables, left, right, binding, conditions):
    terms = [substitute(term, binding) for term in (left, right, *variables)]
    free = variables_of((*terms, *conditions))
    for row in product(*(smallest_members(v.sort, 3) for v in free[:4])):
        chosen = {v: some_member(v.sort) for v in free if v.sort.size} | dict(zip(free, row, strict=False))
        if len(chosen) == len(free) and solve((), substitute_all(conditions, chosen)):
            one, other, *values = (substitute(term, chosen) for term in terms)
            assert one is other and all(is_of_sort(t, v.sort) for t, v in zip(values, variables, strict=True))


def test_a_power_meets_sorts_that_take_turns():
    grammar = Grammar.of({"Even": [Applied("c"), Applied("g", ("Odd",))], "Odd": [Applied("g", ("Even",))]})
    i = Var("i", NAT)
    ((_, conditions),) = solve([(Var("x", grammar.sort("Odd")), power("g", i, App("c")))])
    assert [n for n in range(7) if solve([(i, numeral(n))], conditions)] == [1, 3, 5]
