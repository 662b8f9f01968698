"""What a term that is given to a command may hold, and why one is refused."""

import re

import pytest

from tests.engine.calculi import TYPED, listed, with_numbers
from tests.support import calculus
from tss.explain.typed_terms import CannotRun

CCS = calculus("ccs")


def test_a_parameter_stands_for_a_member_and_is_printed_as_typed():
    assert listed(CCS, "a.0 | ~a.0") == (["--a--> 0 | ~a.0", "--~a--> a.0 | 0", "--tau--> 0 | 0"], "")
    assert listed(CCS, "a.0 | ~a.0", label="~a") == (["--~a--> a.0 | 0"], "")


@pytest.mark.parametrize("other", ["a'", "a1", "coin", "Name(0)", "Name(1)"])
def test_it_differs_from_every_other_member(other):
    assert listed(CCS, f"a.0 | ~{other}.0", label="tau") == ([], "")


def test_it_differs_from_a_member_that_the_file_mentions():
    assert listed(with_numbers("Name(0) --> c", "Name(1) --> c", "a --> f(a)"), "a") == (["--> f(a)"], "")


def test_a_family_does_not_take_its_name():
    assert listed(with_numbers("x --> a"), "f(a)") == (["--> a1  for a1 in Name"], "")


def test_calls_are_evaluated():
    assert listed(CCS, "co(co(a)).body(VM)") == (["--a--> coin.~tea.VM"], "")
    assert listed(calculus("imp"), "⟨x := 1, {x ↦ 2}[acc ↦ 3]⟩")[0] == ["--> ⟨skip, {acc ↦ 3, x ↦ 1}⟩"]


@pytest.mark.parametrize(
    ("text", "term", "options", "words"),
    [
        (CCS, "0.0", {}, "ill-sorted: `0.0` is not of sort `Proc`, because `0` is not of sort `Act`"),
        (CCS, "coin", {}, "ill-sorted: `coin` is not of sort `Proc`"),
        (CCS, "P", {}, "`P` is a variable"),
        (CCS, "K", {}, "`Const` has no member without a name; use one, such as `VM`"),
        (CCS, "co(tau).0", {}, "`co(tau)` is undefined"),
        (CCS, "0", {"index": "0"}, "an index is given, but `default` has none"),
        (calculus("ccs-guarded"), "body(K)", {}, "`body(K)` depends on an abstract function"),
        (with_numbers("c --> c"), "i", {}, "`nat` has no member without a name"),
        (with_numbers("c --> c"), "n", {}, "`int` has no member without a name"),
        (with_numbers("c --> c"), "spin(c)", {}, "`spin(c)` is undefined"),
        (with_numbers("c --> c"), "forever(0)", {}, "the evaluation of `forever` reached its limit"),
        (
            TYPED,
            "1",
            {"index": "{u ↦ true}"},
            "the index is ill-sorted: `{u ↦ true}` is not of sort `Env` or",
        ),
    ],
)
def test_refusals(text, term, options, words):
    with pytest.raises(CannotRun, match=re.escape(words)):
        listed(text, term, **options)


def test_a_term_needs_to_fit_only_one_of_the_relations_asked_for():
    text = calculus("typed-arithmetic") + "judgement dual: T ↔ T'\nrule Dual: Bool ↔ Nat\n"
    assert listed(text, "Bool") == (["↔ Nat"], "")
    with pytest.raises(CannotRun, match="`Bool` is not of sort `Term`"):
        listed(text, "Bool", "big")


def test_an_index_narrows_a_family_over_a_set():
    text = "set Chan\nparam k in Chan\nconst c\nrelation send(Chan)\nrule R: c -->_send(k) k\n"
    assert listed(text, "c", index="k") == (["-->_send(k) k"], "")


def test_a_term_with_a_parameter_keeps_the_parentheses_that_it_needs():
    text = with_numbers("x --> x") + 'op "_ ! _ . _" right 20, "_ ! _" right 20, "_ . _" right 10\n'
    assert listed(text, "(a ! c) . d") == (["--> (a!c).d"], "")
