"""What `step` lists for a term, and what it says of a term that it cannot run."""

import pytest

from tests.support import example, rules, valid
from tss.core.conditions import Equation
from tss.explain.steps import steps_of
from tss.explain.typed_terms import CannotRun

CASES = {
    "a family": (
        example("unsorted/value-passing"),
        "input(Chan(0), 0)",
        ["--got(Chan(0), n)--> apply(0, n)  for n in nat"],
    ),
    "an idle loop": (example("traps/idle-loop"), "1.0 + 2.0", ["--1--> 0", "--2--> 0"]),
    "a negative premise set": (example("unsorted/priority"), "theta(1.0 + 2.0)", ["--2--> theta(0)"]),
    "a finite range": (example("traps/bounded-index"), "below(2)", ["-->_down 0", "-->_down 1"]),
    "an infinite range": (
        example("traps/bounded-index"),
        "above(2)",
        ["-->_up i  for i in nat where i >= 3"],
    ),
    "an abstract test": (
        example("unsorted/acp"),
        "encap(Block(0), Act(1).0)",
        ["--Act(1)--> encap(Block(0), 0)  where not blocks(Block(0), Act(1))"],
    ),
    "an undefined step": (rules("d -/-> / c --> c", "c -/-> / d --> d"), "c", ["--> c  # undefined"]),
    "a loop that negation settles": (rules("d -/-> / c --> c", "c -/->, a --> x / d --> d"), "c", ["--> c"]),
    "a positive loop is false": (rules("d -/-> / c --> c", "d --> x / d --> x"), "c", ["--> c"]),
    "a family with a gap": (
        rules("d --3--> d", "d --i-/-> / c --i--> c"),
        "c",
        ["--i--> c  for i in nat where i != 3"],
    ),
    "a member of a family is not repeated": (rules("c --> 1", "c --> i"), "c", ["--> i  for i in nat"]),
    "counting down": (rules("f(0) --> c", "f(j) --> x / f(i) --> x where j < i"), "f(40)", ["--> c"]),
    "a premise set that the term fixes": (
        rules("c --i--> c where i < 7", "{ c --j--> c for j where j < i } / f(i) --a--> c"),
        "f(7)",
        ["--a--> c"],
    ),
    "nothing": (example("unsorted/ccs"), "coin.0 \\ coin", []),
}


@pytest.mark.parametrize(("text", "term", "expected"), CASES.values(), ids=CASES)
def test_complete_lists(text, term, expected):
    source, steps, shortfall = steps_of(valid(text), term)
    assert ([step.line.removeprefix(f"{source} ") for step in steps], shortfall) == (expected, "")


@pytest.mark.parametrize(
    ("text", "term"),
    [
        (example("traps/unguarded-pump"), "c"),
        (rules("f(i) --> i", "f(j) --> x / f(i) --> x where j = i + 1"), "f(0)"),
        (
            rules(
                "c --i--> c where i < 1",
                "c --i--> c where i > 0",
                "{ c --j--> c for j } / d --a--> d",
                "d --b--> d",
            ),
            "d",
        ),
    ],
)
def test_a_list_that_may_be_incomplete_says_so(text, term):
    _, steps, shortfall = steps_of(valid(text), term, limit=5)
    assert 1 <= len(steps) <= 5
    assert shortfall.startswith("there may be more")


def test_a_search_that_was_cut_short_does_not_make_a_negative_premise_true():
    text = rules("f(100000) --> c", "f(j) --> x / f(i) --> x where j = i + 1", "f(0) -/-> / c --> c")
    _, steps, shortfall = steps_of(valid(text), "c")
    assert all(step.constraints == "where f(0) -/->" for step in steps) and (steps or shortfall)


@pytest.mark.parametrize(("term", "words"), [("x + 0", "`x` is a variable"), ("0 +", "column 3")])
def test_bad_terms(term, words):
    with pytest.raises(CannotRun, match=words):
        steps_of(valid(example("unsorted/ccs")), term)


def test_a_family_is_chosen_by_its_name():
    with pytest.raises(CannotRun, match="write `send`"):
        steps_of(valid(example("paper/microchocs")), "0", ["send(Chan(0))"])


@pytest.mark.parametrize(
    ("conditions", "printed"),
    [
        ("x = i + j, x != 1 + 1", "(i, j) != (1, 1)"),
        ("x = i * j + k, x != 1 * 1 + k", "(i, j) != (1, 1)"),
        ("x = pair(y, z), (y != z) != (c != c)", "(x != y) != c != c"),
    ],
)
def test_a_condition_on_terms_is_printed_so_that_it_reads_back(conditions, printed):
    operators = 'op "_ + _" left 10, "_ * _" left 20, "_ != _" 5'
    (step,) = steps_of(valid(rules(operators, f"c --> x where {conditions}")), "c").steps
    assert step.constraints.endswith(f"where {printed}")
    (condition,) = valid(rules(operators, f"c --> c where {printed}")).specification.rules[0].conditions
    assert isinstance(condition, Equation)


@pytest.mark.parametrize(
    ("conditions", "targets"),
    [
        ("i = j + 1", ["3"]),
        ("i = 2 * j", ["2"]),
        ("i = 3 * j", []),
        ("i = j + 5", []),
        ("j = k + 1, k = i + 1", ["6"]),
        ("j != 5, j = i + 1", []),
        ("j + k = i, j = k", ["2"]),
    ],
)
def test_arithmetic_is_worked_out_in_any_order(conditions, targets):
    _, steps, shortfall = steps_of(valid(rules(f"f(i) --> j where {conditions}")), "f(4)")
    assert ([step.target for step in steps], shortfall) == (targets, "")
