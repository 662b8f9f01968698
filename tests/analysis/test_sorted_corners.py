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
