"""`tss run`, and `--index` for the three commands that take a term."""

import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from tests.engine.calculi import TYPED, with_numbers
from tests.support import calculus, example, path_of, rules
from tss.cli.main import main

FACTORIAL = "⟨acc := 1 ; while 1 <= count do (acc := acc * count ; count := count - 1), {count ↦ 20}⟩"
SUMMING = "⟨while 0 <= acc do acc := acc + 1, {acc ↦ 0}⟩"


def tss(command, text, term, *options):
    result = CliRunner().invoke(main, [command, *map(str, options), "--", "-", term], input=text)
    return result.exit_code, result.stdout, result.stderr


@pytest.mark.parametrize(
    ("name", "term", "last"),
    [
        ("imp", FACTORIAL, "⟨skip, {acc ↦ 2432902008176640000, count ↦ 0}⟩"),
        ("typed-arithmetic", "if iszero pred succ 0 then succ succ 0 else 0", "succ succ 0"),
        ("contexts", "(1 + 2) + (3 + 4) / 2", "6"),
        ("contexts", "-7 / 2", "-4"),
        ("contexts", "1 / 0 + (1 + 1)", "1 / 0 + (1 + 1)"),
    ],
)
def test_the_last_term_is_alone_on_standard_output(name, term, last):
    status, out, notes = tss("run", calculus(name), term)
    assert (status, out) == (0, f"{last}\n") and "chose" not in notes


def test_a_trace_has_each_step_with_its_rules():
    _, out, notes = tss("run", calculus("contexts"), "1 + 2 + 3", "--trace")
    assert out.splitlines() == ["1 + 2 + 3 --> 3 + 3  # Context, Add", "3 + 3 --> 6  # Context, Add", "6"]
    assert notes == "2 steps\n"


def test_a_choice_is_the_first_that_step_lists_and_is_noted():
    status, out, notes = tss("run", calculus("ccs"), "tau.(a.tea.0 + coin.VM)", "--max-steps", 2)
    assert (status, out) == (1, "tea.0\n") and "chose among transitions, first at step 2" in notes


@pytest.mark.parametrize(
    ("rule", "least"),
    [
        ("c --> i where i > 1000, i != 1001", "1002"),
        ("c --> n where n >= -700", "-700"),
        ("c --> n where n < -5", "-6"),
        ("c --> n", "0"),
        ("c --> (i, j) where i + j >= 7", "(0, 7)"),
        ("c --> a where a != coin", "tea"),
        ("c --> i where half(i) > 2", "6"),
        ("f(i) -/-> / c --> i", "1"),
    ],
)
def test_of_a_family_the_least_member_is_taken(rule, least):
    status, out, notes = tss("run", with_numbers(rule, "f(0) --> d"), "c")
    assert (status, out) == (0, f"{least}\n") and "chose" in notes


@pytest.mark.parametrize(("most", "status", "last"), [(0, 1, "3"), (2, 1, "1"), (3, 0, "0")])
def test_a_run_is_cut_short_only_if_a_transition_is_left(most, status, last):
    found = tss("run", rules("i --> j where i = j + 1"), "3", "--max-steps", most)
    assert found[:2] == (status, f"{last}\n") and ("--max-steps" in found[2]) == bool(status)


@pytest.mark.parametrize("most", [5, 6, 40, 41, 10**12])
def test_a_cycle_ends_where_following_it_would(most):
    text = rules("i --> j where i < 4, j = i + 1", "4 --> 2")
    status, out, notes = tss("run", text, "0", "--max-steps", most)
    assert (status, out) == (1, f"{2 + (most - 2) % 3}\n")
    assert most < 40 or "repeats itself every 3 steps" in notes


@pytest.mark.parametrize(
    ("text", "term", "words"),
    [
        (rules("x --> pair(x, x)"), "c", "keeps growing"),
        (rules("x --> f(x)"), "c", "fixed limit"),
        (with_numbers("n --> m where m = n * n"), "2", "fixed limit"),
        (with_numbers("c --> forever(0)"), "c", "the evaluation of `forever`"),
        (rules("condition ok(_)", "c --> d where ok(c)"), "c", "cannot be decided"),
    ],
    ids=["doubling", "deepening", "squaring", "a call", "abstract"],
)
def test_a_run_that_cannot_go_on_says_why(text, term, words):
    status, out, notes = tss("run", text, term)
    assert status == 1 and len(out.splitlines()) == 1 and words in notes


def test_a_transition_is_taken_even_if_there_are_infinitely_many():
    status, _, notes = tss("run", example("traps/unguarded-pump"), "c", "--max-steps", 3)
    assert status == 1 and "3 steps" in notes and "chose" in notes


def test_an_undefined_transition_is_not_taken():
    status, out, notes = tss("run", rules("d -/-> / c --> d", "c -/-> / d --> d"), "c")
    assert (status, out) == (0, "c\n") and "left out as undefined: 1" in notes


def test_which_relation_is_followed():
    assert tss("run", "const c, d\nrelation r\nrule R: c -->_r d\n", "c")[:2] == (0, "d\n")
    assert tss("run", calculus("typed-arithmetic"), "0", "--relation", "typing")[:2] == (0, "Nat\n")
    status, _, notes = tss("run", TYPED, "1")
    assert status == 2 and "--relation" in notes


def test_the_index_is_carried_along():
    index = ("--relation", "small", "--index", "{u ↦ 1, w ↦ 2}")
    assert tss("run", TYPED, "u + w + u", *index)[:2] == (0, "4\n")
    assert tss("step", TYPED, "u", *index)[:2] == (0, "{u ↦ 1, w ↦ 2} ⊢ u ↝ 1\n")
    assert json.loads(tss("lts", TYPED, "u + w", "--format", "json", *index)[1])["states"][-1] == "3"


@pytest.mark.parametrize(("command", "status"), [("run", 2), ("lts", 1)])
def test_a_missing_index_is_asked_for(command, status):
    found = tss(command, TYPED, "1 + 1", "--relation", "small")
    assert found[0] == status and "--index" in found[2]


@pytest.mark.parametrize("command", ["step", "lts", "run"])
def test_an_ill_sorted_term_is_refused(command):
    status, out, notes = tss(command, calculus("ccs"), "coin + tea")
    assert (status, out) == (2, "") and "ill-sorted: `coin + tea` is not of sort `Proc`" in notes


MEASURED = """\
import resource, sys, tss
assert tss.load(sys.argv[1]).run(sys.argv[2], max_steps=int(sys.argv[3])).steps == int(sys.argv[3])
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def test_memory_stays_level():
    """Each run has a process of its own, since the terms of other tests decide when dead ones are swept."""
    pytest.importorskip("resource")
    command = [sys.executable, "-c", MEASURED, path_of("imp"), SUMMING]
    short, long = (int(subprocess.check_output([*command, str(steps)])) for steps in (40_000, 160_000))
    assert long < 1.2 * short
