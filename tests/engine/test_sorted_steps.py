"""`step` and `lts` with sorts, functions, integers, maps, sets and contexts."""

import pytest

from tests.engine.calculi import BROADCAST, TYPED, listed, with_numbers
from tests.support import calculus, valid
from tss.core.formulas import SOURCE
from tss.core.signature import is_of_sort
from tss.engine.stepping.lts import Unlistable, explore
from tss.engine.stepping.stepper import STEPS, Stepper
from tss.explain.exploring import why_unlistable
from tss.explain.typed_terms import closed_term, request

FINITE_BROADCAST = BROADCAST.replace("{up, down, ...}", "{up, down}")

WHOLE = {
    "calls in a label and a source": (
        calculus("ccs"),
        "(VM | Student) \\ coin",
        ["--tau--> (~tea.VM | tea.0) \\ coin"],
    ),
    "an undefined call": (calculus("imp"), "⟨acc := count, {}⟩", []),
    "an update": (calculus("imp"), "⟨count := 2 - 5, {acc ↦ 1}⟩", ["--> ⟨skip, {acc ↦ 1, count ↦ -3}⟩"]),
    "a subsort": (calculus("typed-arithmetic"), "pred succ true", []),
    "a context": (calculus("contexts"), "(1 + 2) + (3 + 4)", ["--> 3 + (3 + 4)"]),
    "the elements of a set": (
        calculus("csp"),
        "run({up, down, up})",
        ["--down--> run({down, up})", "--up--> run({down, up})"],
    ),
    "a finite sort": (
        "var b in Bit\nsort Bit ::= off | on\nconst c\nrule R: c --> (b, b)\n",
        "c",
        ["--> (off, off)", "--> (on, on)"],
    ),
    "a range of integers": (with_numbers("n --> m where n - 3 < m, m < n"), "0", ["--> -2", "--> -1"]),
    "a negative solution": (with_numbers("n --> m where n = m + 5"), "2", ["--> -3"]),
    "factors": (with_numbers("n --> i where n = i * j"), "6", ["--> 1", "--> 2", "--> 3", "--> 6"]),
    "a range with a call": (with_numbers("c --> half(i) where i < 4"), "c", ["--> 0", "--> 1"]),
    "a call that needs itself": (with_numbers("c --> spin(c)", "c --> d"), "c", ["--> d"]),
    "the other side of an or": (with_numbers("x --> d where forever(0) = c or x = c"), "c", ["--> d"]),
    "a call whose rule fails anyway": (with_numbers("d --> x / c --> forever(0)"), "c", []),
    "a number that exists": (with_numbers("c --> d where half(i) = 3"), "c", ["--> d"]),
    **{
        f"{name}, over {kind} events": (text, term, ["--ok--> stop"] if holds else [])
        for kind, text in (("infinitely many", BROADCAST), ("two", FINITE_BROADCAST))
        for name, term, holds in (
            ("a set that is met", "all({up, down}, up.stop + down.stop)", True),
            ("a set that is not met", "all({up, down}, up.stop)", False),
            ("a smaller set", "all({up}, up.stop)", True),
            ("an empty set", "all({}, stop)", True),
            ("a negative set that is met", "none({up}, down.stop)", True),
            ("a negative set that is not met", "none({up, down}, down.stop)", False),
            ("a set of calls that is met", "echo({up, down}, ~up.stop + ~down.stop)", True),
            ("a set of calls that is not met", "echo({up, down}, ~up.stop + down.stop)", False),
            ("a negative set of calls that is met", "deaf({up}, up.stop)", True),
            ("a negative set of calls that is not met", "deaf({up}, down.stop)", False),
            ("a set with an undefined call", "deaf({up, down}, stop)", False),
        )
    },
}


@pytest.mark.parametrize(("text", "term", "expected"), WHOLE.values(), ids=WHOLE)
def test_complete_lists(text, term, expected):
    assert listed(text, term, "default") == (expected, "")


@pytest.mark.parametrize(("text", "term", "expected"), WHOLE.values(), ids=WHOLE)
def test_resolution_agrees_with_running_forward(text, term, expected):
    unit = valid(text)
    source, stepper = closed_term(unit, term), Stepper(unit.specification.rules, written_out=200)
    for relation in unit.specification.relations.values():
        if is_of_sort(source, relation.sorts[SOURCE]):
            (first,) = stepper.moves([relation], source)
            second = stepper.resolved(relation, source, None, STEPS)
            assert {move.formula for move in first.found} == {move.formula for move in second.found}
            assert not second.cuts and not any(move.conditions for move in second.found)


def test_a_family_says_the_sorts_of_its_variables():
    assert listed(calculus("finite-sort"), "start", "words") == (["-->_words w  for w in Word"], "")
    assert listed(calculus("finite-sort"), "start", "none") == ([], "")
    assert listed(calculus("integers"), "0", "below") == (["-->_below m  for m in int where m < 0"], "")


def test_a_family_keeps_a_call_that_it_cannot_evaluate():
    ((line,), shortfall) = listed(with_numbers("c --> total(i)"), "c")
    assert "total(" in line and " in nat" in line and not shortfall


def test_a_general_proof_must_cover_the_whole_sort():
    text = with_numbers("c --i--> c", "{ c --n--> c for n } / d --yes--> d")
    assert listed(text, "d")[0] == []


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("c --> forever(0)", "the evaluation of `forever` reached its limit of 20,000 calls, which --effort"),
        ("c --> start(c)", "the evaluation of `start` reached its limit of 20,000 calls in `forever`"),
        ("c --> yes where forever(0) != c", "`forever`"),
        ("c --> yes where i < 3, forever(i) != c", "`forever`"),
        ("forever(0) --> x / c --> x", "`forever`"),
        ("c --> swell(c)", "the evaluation of `swell` reached the fixed limit"),
    ],
)
def test_an_evaluation_that_is_given_up_cuts_the_list_short(rule, words):
    lines, shortfall = listed(with_numbers(rule, "c --> d"), "c")
    assert lines == ["--> d"] and words in shortfall


def test_an_evaluation_that_is_given_up_does_not_make_a_negative_premise_true():
    lines, shortfall = listed(with_numbers("d --> forever(0)", "d -/-> / c --> c"), "c")
    assert all(line.endswith("where d -/->") for line in lines) and "`forever`" in shortfall


@pytest.mark.parametrize("rule", ["c --> total(21000)", "c --> f(total(21000)) where i > 0"])
def test_effort_raises_the_limit_of_an_evaluation(rule):
    assert "`total`" in listed(with_numbers(rule), "c")[1]
    (line,), shortfall = listed(with_numbers(rule), "c", effort=2)
    assert "220510500" in line and not shortfall


def test_an_index_is_given_and_changed_by_premises():
    term = "let w = u + 1 in w"
    assert listed(TYPED, term, "typing", index="{u ↦ Int}") == ([f"{{u ↦ Int}} ⊢ {term} : Int"], "")
    assert listed(TYPED, term, "typing", index="{u ↦ Bool}") == ([], "")


def test_an_index_that_is_not_given_is_open():
    assert listed(TYPED, "true", "typing") == (["G ⊢ true : Bool  for G in Env"], "")


def explored(text, term, *relations, index=None):
    unit = valid(text)
    start, given, chosen, unit = request(unit, term, relations, index, effort=1)
    try:
        return explore(unit.specification, chosen, start, 100, lambda done, found: None, index=given)
    except Unlistable as error:
        return why_unlistable(unit, error)


@pytest.mark.parametrize(
    ("name", "term", "states"),
    [
        ("ccs", "(VM | Student) \\ coin \\ tea", 3),
        ("same-map", "{}", 9),
        ("typed-arithmetic", "iszero pred 0", 4),
    ],
)
def test_states(name, term, states):
    system = explored(calculus(name), term)
    assert (len(system.states), system.is_complete) == (states, True)


def test_the_index_is_carried_along():
    assert len(explored(TYPED, "u + w", "small", index="{u ↦ 1, w ↦ 2}").states) == 4


@pytest.mark.parametrize(
    ("text", "term", "words"),
    [
        (with_numbers("n --> m where m < n"), "0", "is infinitely branching"),
        (with_numbers("c --> total(i)"), "c", "may be infinitely branching"),
        (with_numbers("c --> forever(0)"), "c", "the evaluation of `forever`"),
    ],
)
def test_a_state_that_cannot_be_listed(text, term, words):
    assert words in explored(text, term)
