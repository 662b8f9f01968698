import re

import pytest

from tests.support import example, rules, valid, wording
from tss.analysis.verdicts import Analysis
from tss.explain.arguments import Arguer
from tss.explain.blocks import as_text

RENAMING = """
var P, Q, S
const null, shift, swap
op lift(_), nu(_), par(_, _), go(_)
predicate ren(_, _, _)
rule Shift:
  ren(shift, P, Q), ren(swap, Q, P')
  ---
  go(P) --> P'
rule Null: ren(S, null, null)
rule Nu:
  ren(lift(S), P, Q)
  ---
  ren(S, nu(P), nu(Q))
rule Par:
  ren(S, P, P'), ren(S, Q, Q')
  ---
  ren(S, par(P, Q), par(P', Q'))
"""


def document(text):
    analysis = Analysis(valid(text))
    arguer = Arguer(analysis)
    return as_text(block for verdict in analysis.checked for block in arguer.section(verdict))


def first_wording(text):
    analysis = Analysis(valid(text))
    return wording(analysis, analysis.checked[0])


def test_a_property_in_format_shows_its_stratification_and_s_types():
    argument = first_wording(example("paper/choice"))[1]
    assert "stratified by the size of the source" in argument
    assert "`⟨x + y, {x ↦ {(a, x')}, y ↦ ∅}⟩`" in argument
    assert "2017" in argument


def test_a_family_keeps_its_index():
    text = document(example("paper/microchocs"))
    assert "subst(a): (b, z) → b\n    where a != b" in text
    assert "`⟨(b, z), ∅⟩` in `subst(a)`" in text


def test_what_an_earlier_section_proved_is_cited():
    text = document(example("paper/microchocs"))
    assert "fixes `y1` (`subst` is image finite, as shown above)" in text
    assert re.findall(r"^Claim \d+", text, re.MULTILINE) == ["Claim 1"]


def test_an_argument_that_stands_alone_cites_nothing_outside_it():
    analysis = Analysis(valid(example("paper/microchocs")))
    argument = wording(analysis, analysis.checked[-1])[1]
    assert "above" not in argument
    assert argument.count("`SubstHit`") == 1


def test_a_claim_names_its_induction_and_shows_the_conclusions_of_cases_that_go_alike():
    text = document(example("paper/microchocs"))
    assert "values of `c`, `l` and `x'` for each `x`" in text
    assert "by induction on the size of `x`." in text
    assert (
        "`SendParL` (`x0 | x1 --z-->_send(c) y0 | x1`) and `SendSumL` (`x0 + x1 --z-->_send(c) y0`): "
        "`x0 --z-->_send(c) y0` fixes `c`, `z` and `y0` (induction hypothesis)."
    ) in text


def test_claims_that_differ_in_one_given_argument_are_one_claim():
    text = document(RENAMING)
    assert text.count("`Null`") == 1
    assert "of the form `shift`, `swap`" in text


def test_no_plain_measure_is_claimed_for_a_loop_that_does_not_shrink():
    argument = first_wording(example("traps/idle-loop"))[1]
    assert "induction on the size" not in argument
    assert "hands its result on unchanged" in argument


@pytest.mark.parametrize(
    "name", ["calculi/pi-late", "calculi/typed-arithmetic", "calculi/weak-steps", "traps/finite-lookahead"]
)
def test_claims_are_numbered_in_order_and_each_that_is_cited_is_stated(name):
    text = document(example(name))
    stated = [int(number) for number in re.findall(r"^Claim (\d+)\.", text, re.MULTILINE)]
    assert stated == list(range(1, len(stated) + 1))
    assert {int(number) for number in re.findall(r"claims? (\d+)", text)} <= set(stated)


@pytest.mark.parametrize(
    ("lines", "family"),
    [
        (["c --> c", "c --> x / c --> (x, d)"], ["`t₀ = ", "`tₙ₊₁ = (tₙ, d)`"]),
        (["c --> c", "c --> x / c --> g(x)"], ["`tₙ₊₁ = g(tₙ)`"]),
        (["c --> (c, d)", "c --> (x, y) / c --> ((x, y), g(y))"], ["(tₙ, uₙ)`", "`uₙ₊₁ = g(uₙ)`"]),
    ],
)
def test_a_pump_is_a_family_with_its_step(lines, family):
    text = "\n".join(first_wording(rules(*lines)))
    assert all(piece in text for piece in family), text


def test_a_finite_sort_is_given_as_the_reason_that_it_fixes_a_variable():
    text = "sort B ::= yes | no\nsort T ::= toss | is(B)\nvar b in B\nrule Toss: toss --> is(b)\n"
    assert "`b` ranges over the finite sort `B`" in first_wording(text)[1]
