"""Corners of the sorted language in which random calculi once found a fault."""

import pytest

from tests.soundness.samples import analyse, marks

HEADER = """\
param i, j in nat
var x
var b in Bit
const c
op g(_)
sort Bit ::= off | on
define flip(off) = on
"""


def finite_branching(rules):
    return marks(analyse(HEADER + rules))["default", "finite-branching"]


@pytest.mark.parametrize(
    "premise", ["flip(on) --> off", "flip(on) -/->", "x --> off", "x -/->", "flip(x) --> flip(x)"]
)
def test_an_empty_premise_set_needs_no_call_defined_and_nothing_to_fit(premise):
    rule = f"rule R:\n  {{ {premise} for j where j < i }}\n  ---\n  off --> i1 where x = c"
    assert finite_branching(f"judgement b --> x\n{rule}") == "fails"


def test_a_premise_set_with_members_needs_its_calls_defined():
    rule = "rule R:\n  { flip(on) -/-> for j where j <= i }\n  ---\n  c --> i1"
    assert finite_branching(rule) != "fails"


def test_a_call_in_a_positive_premise_set_is_no_negative_premise_to_refute():
    rules = "rule A: c --> b\nrule R:\n  { c --> flip(j) for j }\n  ---\n  c --> off"
    assert finite_branching(rules) == "holds"


def test_a_power_in_sorts_that_wrap_each_other():
    sorts = "var e in Even\nvar o in Odd\nsort Even ::= c | g(o)\nsort Odd ::= g(e) | g(o)\n"
    assert finite_branching(f"{sorts}judgement x --> e\nrule R: c --> g^{{i}}(c)") == "fails"


def test_conditions_with_too_many_cases_leave_the_verdict_unknown():
    conditions = ", ".join(f"x{n} ∈ {{0, 1, 2, 3}}" for n in range(8))
    rule = f"sort Keys = finset(nat)\nrule R: c --> (x, x0) where {conditions}"
    assert finite_branching(rule) != "holds"


def test_a_premise_set_over_an_empty_set_needs_no_call_defined():
    rule = "rule R:\n  { flip(on) --> c for e }\n  ---\n  c --> i"
    assert finite_branching(f"set None = {{}}\nparam e in None\n{rule}") == "fails"


@pytest.mark.parametrize("condition", ["same(x) < 1", "x < 1", "same(x) = 2 - 3 * i"])
def test_only_a_file_that_uses_int_has_negative_numerals(condition):
    text = f"define same(x) = x\nrule R: c --> x where {condition}\n"
    assert finite_branching(text) == "holds"
    assert finite_branching(text + "param n in int") == "fails"
    assert finite_branching(text + "rule S: on --> c where c ∈ int") == "fails"
    assert finite_branching(text + "rule S: on --> c # where c ∈ int\nrule T: on --> on") == "holds"


@pytest.mark.parametrize(
    ("text", "has_integers"),
    [
        ('const int\nop "_ in _" left 5\nrule R: c --> c in int', False),
        ('judgement typed: x in "int"\nrule R: c in int', False),
        ('sort Type ::= "int" | bool\nrule R: c --> x where x ∈ ℤ', True),
        ("rule R: c --> c where 1in int", True),
        ("rule R: c --> -1 where c ∈ int", True),
        ("define number(x) = x where x ∈ int or x = c", True),
        ("rule R:\n  { c --> j for j where g(j) ∈ int }\n  ---\n  c --> c", True),
    ],
)
def test_it_is_the_test_for_integers_that_counts_and_not_its_spelling(text, has_integers):
    assert analyse(HEADER + text).unit.scope.has_integers == has_integers
