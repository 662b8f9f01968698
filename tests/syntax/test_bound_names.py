"""Bound names are printed as they were typed where that captures nothing, and printed terms read back."""

import json
import random

import pytest

import tss
from tests.support import run, valid
from tests.syntax.binding_calculi import BETA, LAMBDA, PI
from tss.core.terms import Var
from tss.explain.typed_terms import closed_term, typed_term
from tss.syntax.term_parser import term_with_calls

TWO = "define two = λmain.λVar(0).main (main Var(0))\n"


@pytest.mark.parametrize(
    ("text", "source", "target"),
    [
        (LAMBDA + BETA, "(λx.x) (λy.y)", "λy.y"),
        (LAMBDA + BETA, "(λx.λy.x) y", "λy1.y"),
        (LAMBDA + BETA, "(λx.λy.λy1.x) y", "λy2.λy1.y"),
        (LAMBDA + BETA, "(λx.λy'.x y') (λy.y)", "λy'.(λy.y) y'"),
        (LAMBDA + BETA, "(λx.λmain.x) main", "λx1.main"),
        (LAMBDA + BETA, "λx.(λy.y) x", "λx.x"),
        (LAMBDA + BETA, "λx.λx.(λy.y) x", "λx.λx.x"),
        (LAMBDA + BETA, "(λx.x (λx1.x1 x1)) (λx2.x2)", "(λx2.x2) (λx1.x1 x1)"),
        (LAMBDA + BETA, "let x = 1 in let y = 1 in x y", "let y = 1 in 1 y"),
        (LAMBDA + BETA, "(λx.rec x1 y := x y within x1) x1", "rec x2 y := x1 y within x2"),
        (LAMBDA + TWO + "rule Two: 2 e --> two e", "2 (λy.y)", "(λx.λy.x (x y)) (λy.y)"),
        (PI, "a?c.c!c.0", "λc.c!c.0"),
        (PI, "a?c.c!c.0 | 0", "λc.c!c.0 | 0"),
        (PI, "a?c.c!c.0 | c!c.0", "λc1.c1!c1.0 | c!c.0"),
    ],
    ids=lambda each: ascii(each)[:30],
)
def test_a_step_keeps_the_names_that_were_typed(text, source, target):
    (transition,) = tss.loads(text).step(source).transitions
    assert transition.target == target
    assert transition.text.startswith(f"{source} --")


def test_run_and_lts_keep_them_too(tmp_path):
    path, term = tmp_path / "lambda.tss", "(λx.λy5.x) y (λy3.y3)"
    path.write_text(LAMBDA + BETA, encoding="utf-8")
    assert tss.load(path).run("(λx.λy.x) y y1").term == "y"
    assert tss.load(path).run(term, trace=True).trace[1] == "(λy5.y) (λy3.y3) --> y  # Beta"
    graph = json.loads(run("lts", path, term, "--format", "json").stdout)
    assert graph["states"] == [term, "(λy5.y) (λy3.y3)", "y"]


def test_without_a_typed_term_names_neither_hide_nor_resemble_others():
    unit = valid(LAMBDA)
    assert unit.printer.term(closed_term(unit, "(λy.λy.λy.y) 1")) == "(λx.λy.λx1.x1) 1"
    assert unit.printer.term(closed_term(unit, "(λx.x) x")) == "(λy.y) x"


def test_a_bound_name_is_not_spelt_like_something_else():
    unit = valid(LAMBDA + 'const x1\nop "x2 _" 5')
    assert unit.printer.term(closed_term(unit, "λx.λx.λx.x")) == "λx.λy.λx3.x3"


def test_a_variable_inside_an_abstraction_is_not_captured():
    unit = valid(LAMBDA)
    term = closed_term(unit, "λy.y 1")
    opened = term.with_children((term.args[0], term.args[1].with_children((term.args[1].args[0], Var("x")))))
    assert unit.printer.term(opened) == "λy.y x"


def test_a_piece_of_an_abstraction_can_be_shown():
    unit = valid(LAMBDA)
    assert unit.printer.term(closed_term(unit, "λx.λy.x y").args[1]) == "λx.y x"


def test_binders_in_rules_are_printed_as_written():
    unit = valid(LAMBDA + "rule R: λx.λx.e (λy.e) --> mu(y, (λx.e)[e y/x])")
    assert unit.printer.formula(unit.rules["R"].conclusion) == "λx.λx.e (λy.e) --> mu(y, (λx.e)[e y/x])"


LAMBDA_FORMS = ["({t}) ({t})", "λ {x}.({t})", "let {x} = ({t}) in ({t})", "mu({x}, {t})", "({t})[{t}/{x}]"]
LAMBDA_FORMS += ["rec {x} {x} := ({t}) within ({t})"]
PI_FORMS = ["{x}!{x}.({t})", "{x}!{x}", "{x}?{x}.({t})", "(ν {x})({t})", "μX.({t})", "(_ {t}) | (_ {t})"]
CALCULI = [
    (LAMBDA + BETA, LAMBDA_FORMS, ["{x}", "1"], ["x", "y", "y1", "x'", "main", "Var(0)"]),
    (PI, PI_FORMS, ["0", "X", "X1", "{x}!{x}"], ["a", "b", "b1"]),
]


def random_text(rng, forms, leaves, names, depth):
    text = rng.choice(forms if depth and rng.random() < 0.85 else leaves)
    while "{x}" in text:
        text = text.replace("{x}", rng.choice(names), 1)
    while "{t}" in text:
        text = text.replace("{t}", random_text(rng, forms, leaves, names, depth - 1), 1)
    return text


@pytest.mark.parametrize(("text", "forms", "leaves", "names"), CALCULI, ids=["lambda", "pi"])
def test_printed_terms_read_back_whatever_was_typed(text, forms, leaves, names):
    unit, rng = valid(text), random.Random(12)
    other = unit
    for _ in range(150):
        typed = random_text(rng, forms, leaves, names, depth=4)
        term, own = typed_term(unit, typed, "term", 1, ())
        for printer in (unit.printer, own.printer, other.printer):
            assert closed_term(unit, printer.term(term)) is term, typed
        if "/" not in typed:
            assert own.printer.term(term) == unit.printer.term(own.typed[0])
        written = term_with_calls(typed, unit.scope)
        assert term_with_calls(unit.printer.term(written), unit.scope) is written, typed
        other = own
