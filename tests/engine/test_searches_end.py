"""Every search ends, lists what it found, and is called cut short only if it was."""

import re
from pathlib import Path

import pytest

from tests.support import rules, run, sweep, thorough, valid
from tss.core.cancellation import Cancelled, cancel_when
from tss.explain.blocks import drawn
from tss.explain.steps import steps_of

CORNER_CASES = Path(__file__).parents[1] / "analysis" / "corner-cases"
REACH = ("relation r", "x --z--> y / x -->_r y", "x --z--> y, y -->_r y' / x -->_r y'")
COUNTING_UP = "f(j) --> x / f(i) --> x where j = i + 1"
PRODUCT = ("(0, j) --> 0", "(k, j) --> i1 / (i, j) --> i2 where i = k + 1, i2 = i1 + j")
DOUBLING = ("f(c) --> c", "f(x) --> y / f(g(x)) --> pair(y, y)")
EIGHT = ("set E = {e1, e2, e3, e4, e5, e6, e7, e8}", "param e, u in E")
SIX_EXCEPTIONS = "{ d --e--> d for e where e != u, e != u1, e != u2, e != u3, e != u4, e != u5 } / c --0--> c"


def corner_case(name):
    return (CORNER_CASES / f"{name}.tss").read_text(encoding="utf-8")


WHOLE = {
    "a loop through a label of an infinite set": (rules(*REACH, "c --m--> c where m != a"), "c", 2),
    "a loop through an abstract test": (rules(*REACH, "condition ok(_)", "c --m--> c where ok(m)"), "c", 2),
    "a loop through an abstract function": (
        rules(*REACH, "function e(_)", "c --m--> c where m = e(n)"),
        "c",
        2,
    ),
    "a loop through an open denial": (rules(*REACH, "d --0--> d", "d --i-/-> / c --i--> c"), "c", 2),
    "a loop through an order": (
        rules("relation r", "c --> (i, j) where i < j", "c --> (i, j), c --> (j, k) / c --> (i, k)"),
        "c",
        1,
    ),
    "a sum of bounded labels": (
        rules(
            "relation r",
            "c --i--> c where i < 3",
            "c -->_r 0",
            "c --i--> c, c -->_r j / c -->_r k where k = i + j, k < 10",
        ),
        "c",
        13,
    ),
    "a long loop that a bound stops": (
        rules("c --> 0", "c --> i / c --> j where j = i + 1, j < 300"),
        "c",
        300,
    ),
    "a context that only its result fixes": (
        rules(
            "relation fill",
            "(c, x) -->_fill f(x)",
            "(d, x) -->_fill g(x)",
            "(z, x) -->_fill y / (h(z), x) -->_fill h(y)",
            "(a, x) --> (b, x)",
            "(z, x) -->_fill y, (x, z1) --> (x', z1), (z, x') -->_fill y' / (y, z1) --> (y', z1)",
        ),
        "(h(f(g(a))), 0)",
        1,
    ),
    "an endless premise that another would bound": (
        rules("predicate ok(_)", "c --> c", "c --> x / c --> g(x)", "ok(g(c))", "c --> x, ok(x) / d --> x"),
        "d",
        1,
    ),
    "an endless premise that a condition bounds": (
        rules("c --> 0", "c --> i / c --> j where j = i + 1", "c --> i / d --> i where i < 3"),
        "d",
        3,
    ),
    "an endless search for what is already proved": (
        rules("f(0) --> c", COUNTING_UP, "f(0) --> c / d --> d"),
        "d",
        1,
    ),
    "a denial of an endless list": (
        rules("c --> c", "c --> x / c --> g(x)", "c -/-> / d --> c", "d --> d"),
        "d",
        1,
    ),
    "denials nested deeply": (
        rules(
            "predicate odd(_)",
            "not odd(j) / odd(i) where i = j + 1",
            "odd(i) / f(i) --> x where x = (i, k), k < 1",
        ),
        "f(151)",
        1,
    ),
    "a premise set that another premise sizes": (
        rules("a --> 2", "c --> i where i < 5", "a --> i, { c --> j for j where j < i } / d --> i"),
        "d",
        1,
    ),
    "a premise set that its own members size": (
        rules("c --i--> c where i < 7", "{ c --j--> c for j where j < i } / d --i--> c"),
        "d",
        8,
    ),
    "an infinite premise set that is met": (rules("c --i--> c", "{ c --j--> c for j } / d --a--> c"), "d", 1),
    "one that is not": (rules("c --i--> c where i < 5", "{ c --j--> c for j } / d --a--> c"), "d", 0),
    "a premise set with an abstract test": (
        rules("condition ok(_)", "c --> p", "{ c --> s for s where ok(s) } / d --> d"),
        "d",
        1,
    ),
    "a premise set over an empty set": (
        rules("set E = {}", "param e in E", "{ c --> e for e where e != x } / f(x) --> d"),
        "f(c)",
        1,
    ),
    "many parameters, most of them needed": (
        rules(*EIGHT, "d --e--> d where e != e1, e != e3, e != e4, e != e7, e != e8", SIX_EXCEPTIONS),
        "c",
        1,
    ),
    "many parameters in a side condition": (
        rules(*EIGHT, "c --> c where u != e1, u1 != u, u2 != u1, u3 != u2, u4 != u3, u5 != u4"),
        "c",
        1,
    ),
    "a large premise set": (rules("c --> i", "{ c --> y_{j} for j where j < 200 } / d --> d"), "d", 1),
    "ranges in nested premises": (
        rules(
            "predicate u(_), v(_)",
            "u(i) / c --> i where i < 80",
            "v(pair(i, j)) / u(i) where j < 80",
            "v(pair(i, 79))",
        ),
        "c",
        80,
    ),
    "a denial of a huge result": (
        rules(*DOUBLING, "f(g^{17}(c)) -/-> / d --> c", "d --> i where i < 2"),
        "d",
        2,
    ),
    "one proof for premise sets of many sizes": (
        rules("c --> j", "{ c --> j for j where j < i } / d --> i where 500 < i < 9000"),
        "d",
        1,
    ),
    "and for few enough to list": (
        rules("c --> j", "{ c --> j for j where j < i } / d --> i where i < 150"),
        "d",
        150,
    ),
    "a deep derivation": (rules(*PRODUCT), "(3000, 6)", 1),
}


@pytest.mark.parametrize(("text", "term", "count"), WHOLE.values(), ids=WHOLE)
def test_a_finite_list_is_whole(text, term, count):
    _, steps, shortfall = steps_of(valid(text), term)
    assert (len(steps), shortfall) == (count, ""), [step.line for step in steps]


ENDLESS = {
    "counting up": (rules(COUNTING_UP, "f(0) --> d"), "f(0)"),
    "a tree of goals": (
        rules("f(g(x)) --> y / f(x) --> y", "f(h(x)) --> y / f(x) --> y", "f(c) --> d"),
        "f(c)",
    ),
    "counting up inside a deep term": (
        rules("g^{40}(f(0)) --> d", "g^{40}(f(j)) --> x / g^{40}(f(i)) --> x where j = i + 1"),
        "g^{40}(f(0))",
    ),
    "counting up beside a finite choice": (
        rules(*EIGHT, f"{COUNTING_UP}, u != e1, u != e2, u != e3, u1 != u2", "f(0) --> d"),
        "f(0)",
    ),
    "open terms that double": (rules("c --> d", "c --> f(y)", "c --> x / c --> pair(x, x)"), "c"),
    "a denial that is never settled": (rules(COUNTING_UP, "f(0) -/-> / c --> c", "c --> d"), "c"),
    "a chain of denials": (
        rules("predicate u(_)", "not u(j) / u(i) where j = i + 1", "not u(0) / c --> c", "c --> d"),
        "c",
    ),
    "a deep step beside an endless search": (
        rules("g(x) --> y / x --> y", "h(x) --> y / x --> y", "c --> d", "x --> y / f(x) --> y"),
        "f^{40}(c)",
    ),
}


@sweep("name", ENDLESS, quick=ENDLESS.keys() - {"counting up inside a deep term"})
def test_an_endless_search_lists_the_plain_step_and_names_its_limit(name):
    text, term = ENDLESS[name]
    source, steps, shortfall = steps_of(valid(text), term)
    assert f"{source} --> d" in [step.line for step in steps]
    assert "limit of steps, which --effort raises" in shortfall


def test_the_relation_that_was_cut_short_is_named():
    text = rules("relation r", "c --> c", "c -->_r c", "c -->_r x / c -->_r g(x)")
    assert steps_of(valid(text), "c").shortfall.startswith("there may be more transitions in `r`: ")


def test_what_is_found_but_not_listed_is_counted():
    unit = valid(rules("c --> c", "c --> x / c --> g(x)"))
    counts = []
    for limit in (2, 30):
        _, steps, shortfall = steps_of(unit, "c", limit=limit)
        more = re.search(r"; ([\d,]+) more were found, which --limit shows", shortfall)
        counts.append((len(steps), len(steps) + int(more[1].replace(",", ""))))
    assert [listed for listed, _ in counts] == [2, 30] and counts[0][1] == counts[1][1]


@pytest.mark.parametrize(
    ("lines", "term", "words"),
    [
        (["c --> d", "c --> x / c --> pair(x, x)"], "c", "a fixed limit"),
        (["f(pair(x, x)) --> y / f(x) --> y", "f(c) -/-> / c --> d"], "c", "a fixed limit"),
        (["c --> g^{i}(c) where 6000 < i < 6003"], "c", "a fixed limit"),
        (DOUBLING, "f(g^{20}(c))", "the limit on what is printed, which --effort raises"),
    ],
)
def test_a_limit_on_size_is_named(lines, term, words):
    assert words in steps_of(valid(rules(*lines)), term).shortfall


@pytest.mark.parametrize(
    ("lines", "status", "words"),
    [
        (["c --i--> d"], 1, "is infinitely branching"),
        (["c --k--> d where g^{i}(c) != g^{j}(c), i <= j, j <= i"], 1, "cannot be decided"),
        (["c --> g^{i}(c) where 6000 < i < 6003"], 1, "a fixed limit"),
        (["c --> i where i < 20000"], 1, "more transitions than the limit, which --effort raises"),
        ([*DOUBLING, "f(g^{20}(c)) --> y / c --> c"], 0, "1 state"),
        (["relation r", *DOUBLING, "f(g^{20}(c)) --> y / c --y-->_r c"], 1, "or a label is that large"),
        (["f(i) --> d where i > 20", "f(i) -/-> / c --> g(i) where i < 5000"], 0, "22 states"),
    ],
)
def test_lts_says_why_it_stops(lines, status, words):
    done = run("lts", "-", "c", stdin=rules(*lines))
    assert done.returncode == status and words in done.stderr


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ("c --> d", ["c --> d"]),
        ("c --> c", ["c --> d  # undefined", "c --> c"]),
        ("c --> d where ok(c)", ["c --> d  # undefined or true", "c --> d  where ok(c)"]),
        ("f(0) --> x / c --> x", ["c --> d  # undefined or true"]),
    ],
)
def test_a_step_is_called_undefined_only_if_nothing_else_can_prove_it(other, expected):
    text = rules("condition ok(_)", COUNTING_UP, "a -/-> / a --> a", "a -/-> / c --> d", other)
    assert [step.line for step in steps_of(valid(text), "c").steps] == expected


def test_a_proof_with_a_power_too_large_to_write_is_left_out():
    (step,) = steps_of(
        valid(rules("predicate u(_)", "u(x)", "u(g^{i}(c)) / c --> d where i > 6000")), "c"
    ).steps
    assert drawn(step.proof) == ["c --> d   […]"]


def test_a_proof_that_is_too_large_to_show_is_cut_down():
    text = rules("f(0) --> c", "f(j) --> x, f(k) --> y / f(i) --> x where i = j + 1, k = j")
    (step,) = steps_of(valid(text), "f(200)").steps
    lines = drawn(step.proof)
    assert len(lines) < 10_000 and any(line.endswith("[…]") for line in lines)


@pytest.mark.parametrize(("command", "number"), [("step", 17_000), thorough("lts", 35_000)])
def test_a_limit_is_reported_as_one_and_its_flag_raises_it(command, number):
    text = rules(*PRODUCT)
    short = run(command, "-", f"({number}, 6)", stdin=text)
    assert short.returncode == 1 and "--effort" in short.stdout + short.stderr
    assert "infinite" not in short.stdout + short.stderr
    whole = run(command, "-", f"({number}, 6)", "--effort", 2, stdin=text)
    assert whole.returncode == 0 and str(6 * number) in whole.stdout


@pytest.mark.parametrize(
    ("text", "term"),
    [
        *ENDLESS.values(),
        (corner_case("negation-with-abstract-parts"), "c"),
        (corner_case("many-parameters"), "c"),
        (corner_case("structural-congruence"), "1.0 + 2.0"),
    ],
    ids=[*ENDLESS, "abstract parts", "many parameters", "congruence"],
)
def test_a_cancelled_search_stops_at_once(text, term):
    unit, asked = valid(text), []

    def is_cancelled():
        asked.append(True)
        return len(asked) >= 50

    with pytest.raises(Cancelled), cancel_when(is_cancelled):
        steps_of(unit, term)
    assert len(asked) == 50
