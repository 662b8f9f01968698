"""Fixes are tried before they are offered, and the one that the author meant comes first."""

import pytest

from benchmarks.fixes import EXAMPLES, ROOT, attempts, within
from benchmarks.slips import is_restored
from tests.support import diagnostics, read, valid
from tss.diagnostics.edits import apply_edits
from tss.ide.actions import labelled, quick_fixes

CHOICE = """\
set Act = {coin, ...}
param a, b in Act
var x, y
const tau
op "_ . _" right 30
op "_ + _" left 10
rule Prefix: a.x --a--> x
rule Left:
  x --a--> x'
  ---
  x + y --a--> x'
"""


def with_rule(premises, conclusion):
    return f"{CHOICE}rule New:\n  {premises}\n  ---\n  {conclusion}\n"


def example(name):
    return (ROOT / "examples" / f"{name}.tss").read_text(encoding="utf-8")


def offers(text, code=None):
    return [fix for _, fix in quick_fixes(d for d in diagnostics(text) if code in (None, d.code))]


@pytest.mark.parametrize(
    ("premises", "conclusion", "title"),
    [
        ("x --a--> x'", "x + y --tau--> x' + y'", "Add the premise `y --a--> y'`"),
        ("y --a--> y'", "x + y --b--> y'", "Replace `b` with `a`"),
        ("y --a--> y", "x + y --a--> y'", "Replace `y` with `y'`, giving `y --a--> y'`"),
        ("y --a--> y'", "x + y --a--> x'", "Replace `x'` with `y'`"),
    ],
)
def test_the_intended_fix_is_first_and_alone_preferred(premises, conclusion, title):
    first, *rest = offers(
        with_rule(premises, conclusion), "source-dependence" if "b" not in conclusion else None
    )
    assert (labelled(first), first.preferred) == (title, True)
    assert not any(fix.preferred for fix in rest)


def test_a_junk_rule_is_repaired_before_it_is_removed():
    text = with_rule("x --a--> x', y --b--> y'", "x + y --a--> x' + y' where a != a")
    first, *_, last = offers(text, "junk-rule")
    assert apply_edits(text, first.edits) in (text.replace("a != a", c) for c in ("a != b", "b != a"))
    assert last.title == "Remove the rule `New`"


@pytest.mark.parametrize(
    "name", ["paper/free-label", "traps/empty-premise-set", "traps/unbounded-channel", "traps/bounded-index"]
)
def test_no_fix_makes_a_rule_junk(name):
    text = example(name)
    assert offers(text)
    for fix in offers(text):
        codes = {d.code for d in diagnostics(apply_edits(text, fix.edits))}
        assert codes.isdisjoint({"junk-rule", "never-true", "syntax"}), fix.title


def test_a_weaker_property_is_offered_only_where_no_slip_is_found():
    titles = [fix.title for fix in offers(with_rule("y --a--> y'", "x + y --a--> x'"), "property-fails")]
    assert titles[0].startswith("Replace `x'` with `y'`")
    assert not any(title.startswith("Check") for title in titles)
    (fix,) = offers("param n in nat\nconst input\nrule In: input --n--> n\n", "property-fails")
    assert fix.title.startswith("Check")


def test_one_of_two_slips_is_mended_although_the_property_still_fails():
    text = with_rule("y --a--> y'", "x + y --a--> x'") + "rule Other: tau --a--> tau\n"
    assert offers(text, "source-dependence")[0].title == "Replace `x'` with `y'`"


def test_a_lost_freshness_condition_is_put_back():
    original = example("calculi/lambda") + "rule Eta: λx.e x --> e where x ∉ fn(e)\n"
    text = original.replace(" where x ∉ fn(e)", "")
    assert is_restored(valid(original), read(apply_edits(text, offers(text, "source-dependence")[0].edits)))


def test_a_lost_sum_is_put_back():
    text = example("calculi/typed-lambda").replace(" where n = n1 + n2", "")
    assert offers(text, "infinite-s-type")[0].title == "Add the condition `n = n1 + n2`"


def test_only_a_fix_that_takes_transitions_away_says_that_it_changes_the_meaning():
    first, *rest = map(labelled, offers(with_rule("y --a--> y'", "x + y --b--> y'"), "infinite-s-type"))
    assert first == "Replace `b` with `a`"
    assert "Make the set finite: `set Act = {coin}` (changes the meaning)" in rest


def test_where_the_property_holds_no_fix_changes_the_meaning():
    text = "var x, y\nconst c\nop f(_)\nrule C: c --> c\nrule F: f(x) --> y where y = x\nrule G: f(y) --> y\n"
    assert {fix.safe for fix in offers(text)} == {True}


def test_a_harmless_loop_is_not_said_to_go_on_for_ever():
    (found,) = (d for d in diagnostics(example("traps/idle-loop")) if d.code == "no-stratification")
    assert found.message.endswith("but the loop does no harm")


def test_an_open_index_is_blamed_and_not_the_axiom_that_it_leads_to():
    text = CHOICE + "param j in nat\nop sum(_)\nfunction item(_, _)\n"
    text += "rule Sum:\n  y --a--> y'\n  ---\n  sum(x) --a--> y' where y = item(x, j)\n"
    (found,) = (d for d in diagnostics(text) if d.code == "property-unknown")
    assert found.rule == "Sum"
    assert "in `Sum`, nothing bounds `j`" in found.message


def test_a_share_of_the_planted_slips_is_undone():
    paths = [path for path in EXAMPLES if path.stem in ("acp", "kleene", "lambda")]
    found = [attempt for path in paths for attempt in attempts(path, share=0.2) if attempt.is_noticed]
    assert len(found) >= 15
    assert within(found, 1) >= 0.8 * len(found)
