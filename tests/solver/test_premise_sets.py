"""What is proved of premise sets and side conditions, against brute force on seeded random problems."""

import random
from itertools import product

import pytest

from tests.soundness.enumerator import MEANINGS, is_true, number, plain, set_members
from tests.support import rules, valid
from tss.core.conditions import Definition
from tss.solver.clauses import cases_of
from tss.solver.determined import spread
from tss.solver.premise_sets import endless_parameters, inhabitation_guard, values_of

CONDITIONS = [
    *("j < i", "j <= i", "j > i", "j >= 2", "j < 3", "j != i", "j != 0", "j != 1", "j = i + 1", "i = j + 2"),
    *("2 * j = i", "2 * j >= i", "3 * j <= i + 1", "2 * j != i", "k < j", "j < k", "k = j + 1", "j + k = i"),
    *(
        "k < 2",
        "k != j",
        "k = 2 * j",
        "g(j) != g(i)",
        "g(j) != g(j)",
        "g(j) = g(i)",
        "pair(j, k) != pair(k, j)",
    ),
    *("s != p", "s != q", "s != s1", "s = s1", "s = j", "s = x", "s != x", "g^{j}(c) != x", "g^{j}(c) = x"),
    *(
        "g^{j}(c) = g^{k}(g(c))",
        "g^{j}(x) != g^{k}(x)",
        "j = x",
        "j != x",
        "ok(j)",
        "not ok(i)",
        "k = fun(j)",
    ),
]
SMALL, LARGE = 9, 13


def random_rule(seed):
    rng = random.Random(seed)
    conditions = rng.sample(CONDITIONS, rng.choice([1, 2, 2, 3]))
    bound = [name for name in "jks" if any(name in words(condition) for condition in conditions)] or ["j"]
    listed = ", ".join(bound)
    premise = f"{{ c --> (c, {listed}) for {listed} where {', '.join(conditions)} }}"
    where = rng.choice(["", "", " where i > 1", " where s1 != p"])
    unit = valid(rules("condition ok(_)", "function fun(_)", f"{premise} / c --> c{where}"))
    return unit.specification.rules[0]


def words(text):
    return "".join(c if c.isalnum() else " " for c in text).split()


def assignments(variables, count):
    terms = [("c", None), ("g", None, ("c", None)), number(0), ("p", "Side")]
    rows = product(*(set_members(v.sort, range(count)) if v.is_parameter else terms for v in variables))
    return [dict(zip(variables, row, strict=True)) for row in rows]


def meets(conditions, values):
    return all(is_true(condition, values, MEANINGS[2]) for condition in conditions)


def members(premise, values, count):
    return [row for row in assignments(premise.bound, count) if meets(premise.conditions, values | row)]


@pytest.mark.parametrize("first", range(0, 600, 20))
def test_what_is_proved_of_a_premise_set(first):
    for seed in range(first, first + 20):
        rule = random_rule(seed)
        (premise,) = rule.premises
        guard, endless = inhabitation_guard(premise, rule.conditions), endless_parameters(premise)
        for values in (row for row in assignments(rule.variables, 4) if meets(rule.conditions, row)):
            some, more = members(premise, values, SMALL), members(premise, values, LARGE)
            assert more or guard is None or not meets(guard, values), seed
            for j in endless if some else ():
                assert {row[j] for row in some} < {row[j] for row in more}, seed
            assert any(covers(case, premise, values, more) for case in cases_of(rule)), seed
        if (listed := values_of(premise.bound, premise.conditions)) is not None:
            found = {tuple(row.values()) for row in members(premise, dict.fromkeys(rule.variables), LARGE)}
            assert {tuple(map(plain, row)) for row in listed} == found, seed


def covers(case, premise, values, rows):
    """Whether the instance meets the case's conditions, and has every premise that the case gives it."""
    if case.inhabited and not rows:
        return False
    real = {tuple(row.values()) for row in rows}
    conditions = [c for c in case.conditions if not (isinstance(c, Definition) and c.call.symbol != "fun")]
    if not meets([c for c in conditions if set(c.variables) <= set(values)], values):
        return False
    for literal in case.body:
        member = literal.formula.args[-1].args[1:]
        picked = [term for term in member if not term.closed and term not in values]
        about = [c for c in conditions if set(c.variables).intersection(picked)]
        choices = (values | choice for choice in assignments(picked, LARGE))
        if not any(meets(about, c) and tuple(c.get(t) or plain(t) for t in member) in real for c in choices):
            return False
    return True


@pytest.mark.parametrize("first", range(0, 300, 50))
def test_what_conditions_determine_has_few_values(first):
    for seed in range(first, first + 50):
        rule = random_rule(seed)
        (premise,) = rule.premises
        known = set(rule.variables)
        spread(premise.conditions, known)
        for values in assignments(rule.variables, 2):
            some, more = members(premise, values, SMALL), members(premise, values, LARGE)
            for j in known.intersection(premise.bound):
                assert {row[j] for row in some} == {row[j] for row in more}, seed
