"""When a premise set has a member, infinitely many, or a few that can be listed."""

from unittest.mock import patch

import pytest

from tests.solver.test_premise_sets import assignments, meets, members
from tests.support import rules, valid
from tss.core.substitution import apply
from tss.core.terms import numeral
from tss.solver.premise_sets import endless_parameters, inhabitation_guard, instantiation, values_of

DECLARATIONS = ("set Empty = {}", "param e in Empty", "condition ok(_)", "function fun(_)")


def rule_with(members_, context="", formula="c --> c"):
    text = f"{{ {formula} for {members_} }} / c --> c {context}"
    return valid(rules(*DECLARATIONS, text)).specification.rules[0]


def premise_for(members_):
    return rule_with(members_).premises[0]


def test_a_chosen_member_has_the_variables_of_its_subscript():
    (premise,) = rule_with("j", formula="y_{j} --> z_{i}").premises
    source, _, target = apply(premise.formula, instantiation(premise, {premise.bound[0]: numeral(3)})).args
    assert (str(source), str(target)) == ("y_{3}", "z_{i}")


INHABITED = {
    "bounds that cross": ("j where j < 2, j > 3", ""),
    "a lower bound": ("j where i < j", ""),
    "a lower and an upper bound": ("j where i < j, j < 3", ""),
    "two upper bounds": ("j where j < i, j < k", ""),
    "an upper bound on a multiple": ("j where 2 * j <= i", ""),
    "a lower bound on a multiple": ("j where 2 * j >= i, j <= 1", ""),
    "a test of another parameter": ("j where j < i, ok(i)", ""),
    "one number left out": ("j where j != i", ""),
    "a number left out that is fixed by an equation": ("j where j = i + 1, j != 3", ""),
    "a number left out that the bounds exclude": ("j where j < i, j != i", ""),
    "a number left out that the rule excludes": ("j where j < 1, j != i", "where i > 1"),
    "a member named on the right": ("s where s = s1, s != p", ""),
    "a member named on the left": ("s where s1 = s, s != p", ""),
    "a member equal to itself": ("s where s = s, s != p", ""),
    "one of two members left out": ("s where s != s1", ""),
    "perhaps both members left out": ("s where s != s1, s != p", ""),
    "members left out beside another condition": ("s where s != s1, s != p, i > 0", ""),
    "a member left out that the rule fixes": ("s where s != s1, s != s2", "where s1 != q"),
    "two of infinitely many members left out": ("m where m != n, m != n1", ""),
}


@pytest.mark.parametrize(("members_", "context"), INHABITED.values(), ids=INHABITED)
def test_the_guard_holds_just_where_the_set_has_a_member(members_, context):
    rule = rule_with(members_, context)
    (premise,) = rule.premises
    guard = inhabitation_guard(premise, rule.conditions)
    for values in assignments(rule.variables, 4):
        if meets(rule.conditions, values):
            assert meets(guard, values) == bool(members(premise, values, 6)), values


PERHAPS_EMPTY = {
    "each member has a variable that can exclude it": "j where y_{j} != j",
    "the parameter has no value": "e",
    "a function may be undefined": "j where x = fun(i)",
    "a power may not be a number": "j where j = g^{i}(x)",
}


@pytest.mark.parametrize("members_", PERHAPS_EMPTY.values(), ids=PERHAPS_EMPTY)
def test_no_guard_promises_a_member(members_):
    assert inhabitation_guard(premise_for(members_), ()) is None


@pytest.mark.parametrize(
    ("members_", "fixed", "endless"),
    [
        ("j where j > i", "", "j"),
        ("j where j < i", "", ""),
        ("m where m != n", "", "m"),
        ("j, k where j <= k", "", "jk"),
        ("j, k where j <= k", "j", "k"),
        ("j, k where j <= k", "k", ""),
        ("j where y_{j} != j", "", ""),
    ],
)
def test_which_parameters_take_infinitely_many_values(members_, fixed, endless):
    premise = premise_for(members_)
    held = [j for j in premise.bound if j.name in fixed]
    assert "".join(j.name for j in endless_parameters(premise, held)) == endless


def listed(members_):
    premise = premise_for(members_)
    rows = values_of(premise.bound, premise.conditions)
    return rows and sorted(" ".join(map(str, row)) for row in rows)


@pytest.mark.parametrize(
    ("members_", "rows"),
    [
        ("j, s where j < 2", ["0 p", "0 q", "1 p", "1 q"]),
        ("j, e", []),
        ("m", None),
        ("j where j < 2, ok(j)", None),
    ],
)
def test_members_are_listed_only_if_all_are_known(members_, rows):
    assert listed(members_) == rows


def test_a_set_with_too_many_members_is_not_listed_in_part():
    with patch("tss.solver.premise_sets._MAX_MEMBERS", 3):
        assert listed("j where j < 5") is None
