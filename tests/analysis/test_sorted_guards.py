"""Pairs of files that differ in one sort, equation or bound, on which finite branching turns."""

import pytest

from tests.support import diagnostics, fixes, rejected_proofs, valid, wording
from tss.analysis.verdicts import Analysis
from tss.core.properties import FINITE_BRANCHING

PRELUDE = """\
set Name = {coin, ...}
param a, b in Name
param i, j in nat
param m, n in int
var P, Q in Proc
var G in Guarded
var v in Bit
var z in Never
var A in Names
var s in Store
var E in Ctx
var x
const c
sort Bit ::= off | on
sort Never ::= again(z)
sort Proc ::= nil | K | a.P [right 30] | P + Q [left 10] | twice(P)
sort Guarded ::= nil | a.P | G1 + G2
sort Ctx ::= □ | E + P
sort Names = finset(Name)
sort Store = map(Name, Bit)
"""
SUM = "rule Act: a.P --> P\nrule Sum:\n  P --> P'\n  ---\n  P + Q --> P' + Q\n"
UNFOLD = "rule Con:\n  body(K) --> P'\n  ---\n  K --> P'\n"


def branching(rules):
    analysis = Analysis(valid(PRELUDE + rules + "\n"))
    verdict = analysis.verdict("default", FINITE_BRANCHING)
    assert not rejected_proofs(analysis)
    return analysis, verdict


@pytest.mark.parametrize(
    ("finite", "infinite"),
    [
        (
            "define k(a) = off\nrule R: c --> a where k(a) = on",
            "define k(coin) = off\ndefine k(a) = on\nrule R: c --> a where k(a) = on",
        ),
        ("rule R: A --> A' where A = A' ∪ A''", "rule R: A --> A' where A = A' ∩ A''"),
        ("rule R: (A, A'') --> A' where A = A' ∖ A''", "rule R: A --> A' where A = A'' ∖ A'"),
        (
            "sort Heap = map(Name, nat)\nvar h in Heap\nrule R: h[a ↦ 0] --> h where h(a) = 1",
            "sort Heap = map(Name, nat)\nvar h in Heap\nrule R: h[a ↦ 0] --> h",
        ),
        (
            "define k(P + Q) = off\nrule R: c --> G where k(a.G) = off",
            "define k(P + Q) = off\ndefine k(P) = on\nrule R: c --> G where k(G) = on",
        ),
        ("rule R: c --> v", "rule R: c --> G"),
        ("rule R: c --> (z, P)", "rule R: c --> (v, P)"),
        ("judgement x --> v\nrule R: c --> x", "judgement x --> G\nrule R: c --> x"),
        ("rule R: i --> j where j < i", "rule R: n --> m where m < n"),
        ("rule R: n --> m where n = 2 * m", "rule R: n --> m where n = m * m'"),
        ("rule R: n --> m where n = m div 2", "rule R: n --> m where n = m mod 2"),
        ("rule R: n --> m where m = n' mod n", "rule R: n --> m where m = n mod n' or m = n'"),
        ("rule R: A --> a where a ∈ A", "rule R: A --> a where a ∉ A"),
        ("rule R: A --> A' where A' ⊆ A", "rule R: A --> A' where A ⊆ A'"),
        ("rule R: s --> a where s(a) = v", "rule R: s --> s[a ↦ v]"),
        ("rule R: s[a ↦ v] --> v", "rule R: s(a) --> s"),
        ("rule R: E[P] --> (E, P)", "rule R: P --> E[P]"),
        ("define k(x) = (x, x)\nrule R: k(x) --> x", "define k(x) = c\nrule R: k(x) --> x"),
        (
            "define k(c) = off\ndefine k(x) = on\nrule R: c --> i where k(c) = on",
            "define k(c) = off\ndefine k(x) = on\nrule R: c --> x where k(x) = on",
        ),
        (
            "define k(x) = k(x)\nrule R: c --> i where k(c) != c",
            "define k(x) = k(x)\nrule R: c --> i where k(c) != c or i > 0",
        ),
        (
            f"define body(K) = coin.K + nil\n{SUM}{UNFOLD}",
            f"define body(K) = K + nil\nrule Stop: K --> nil\n{SUM}{UNFOLD}",
        ),
    ],
)
def test_one_change_turns_the_verdict(finite, infinite):
    assert branching(finite)[1].outcome == "holds"
    assert branching(infinite)[1].outcome == "fails"


def test_a_call_that_is_cut_short_decides_nothing():
    rules = "define k(x) = k((x, c))\nrule R: c --> i where k(c) = c"
    assert branching(rules)[1].outcome == "unknown"


def test_a_guarded_sort_stratifies_any_definitions():
    rules = f"{SUM}{UNFOLD}rule Right:\n  Q --> Q'\n  ---\n  P + Q --> Q'"
    assert branching(f"function body(P) in Guarded\n{rules}")[1].in_format
    assert branching(f"function body(P) in Proc\n{rules}")[1].outcome == "unknown"


def test_an_argument_names_variables_by_their_sorts():
    rules = """
judgement ⟨P, s⟩ --> ⟨P', s'⟩
rule A: ⟨a.P, s⟩ --> ⟨P, s⟩
rule B:
  ⟨P, s⟩ --> ⟨P', s'⟩, ⟨P', s'⟩ --> ⟨Q, s''⟩
  ---
  ⟨twice(P), s⟩ --> ⟨Q, s''⟩"""
    _, argument = wording(*branching(rules))
    assert "In `⟨P, s⟩ --> ⟨P', s'⟩`" in argument


@pytest.mark.parametrize(
    ("rule", "message", "label"),
    [
        ("twice(P) --> k(Q)", "nothing determines `Q` in the target", "occurs neither"),
        ("k(P) --> P", "nothing determines the target `P`", "only inside a call"),
    ],
)
def test_a_call_is_blamed_on_its_arguments(rule, message, label):
    found = diagnostics(f"{PRELUDE}define k(P) = nil + P\nrule R: {rule}\n")
    (diagnostic,) = (d for d in found if d.code == "source-dependence")
    assert diagnostic.message == message
    assert label in diagnostic.label


def test_fixes_keep_to_sorts():
    offered = fixes(f"{PRELUDE}judgement P --> P'\nrule R: a.P + G --> G'\n", "source-dependence")
    assert "Replace `G'` with `G`" in offered
    assert "Replace `G'` with `P`" not in offered
    for text, _ in offered.values():
        valid(text)


def test_an_integer_is_bounded_on_its_open_side():
    ((text, _),) = fixes(f"{PRELUDE}rule R: n --> m where m < n\n", "infinite-s-type").values()
    assert not diagnostics(text)


def test_a_variable_of_an_empty_sort_is_named():
    (hint,) = diagnostics(f"{PRELUDE}rule R: c --> z\n")
    assert "`z` ranges over `Never`, which has no term" in hint.message
