"""For each step of the proof of determinism, a file that needs it and a near miss that has two targets."""

import pytest

from tests.support import rejected_proofs, rules, valid
from tests.syntax.binding_calculi import BETA, LAMBDA
from tss.analysis.verdicts import Analysis
from tss.core.properties import DETERMINISTIC

DECLARATIONS = (
    "relation r, other",
    "var v in Val\nsort Val ::= c | g(v)",
    "var e in Exp\nsort Exp ::= v | d | f(e) | pair(e1, e2)",
    "var E in Ctx\nsort Ctx ::= □ | pair(E, e) | pair(v, E)",
)
R_IS_A_FUNCTION = "c -->_r c; d -->_r d"
EVEN_AND_ODD = (
    "predicate even(_), odd(_); even(c); odd(x) / even(f(x)); even(x) / odd(f(x)); "
    "even(x) / x --> c; odd(x) / x --> d"
)
DOUBLE = "function twice(_)\ndefine twice(c) = c\ndefine twice(g(x)) = g(g(twice(x)))"


def outcome(text):
    analysis = Analysis(valid(rules(*DECLARATIONS, *text.split("; "))))
    verdict = analysis.verdict("default", DETERMINISTIC)
    assert not rejected_proofs(analysis)
    return verdict.outcome


NEAR_MISSES = {
    "sources apart by sort": ("f(v) --> c; f(g(d)) --> d", "g(d)", "g(c)"),
    "labels apart": ("c --a--> c; c --b--> d", "--b", "--m"),
    "same target": ("pair(x, c) --> x; pair(c, x) --> x", "pair(c, x)", "pair(d, x)"),
    "equal numbers": ("i --> j where j = i + i; i --> j where j = 2 * i", "2 * i", "3 * i"),
    "conditions apart": ("i --> c where i < 2; i --> d where i > 1", "i < 2", "i <= 2"),
    "integers": ("param w in int; w --> c where w = 0; w --> d where w > 0", "w > 0", "w > -1"),
    "first match": (
        "function t(_)\ndefine t(c) = c\ndefine t(x) = d; x --> c where t(x) = d; c --> d",
        "t(c) = c",
        "t(d) = c",
    ),
    "equal calls": (
        "i --> k where j = i + i, k = j * j; i --> k where j = 2 * i, k = j * j",
        "2 * i",
        "3 * i",
    ),
    "recursive function": (f"{DOUBLE}; x --> c where twice(x) = c; g(x) --> d", "g(x) --> d", "c --> d"),
    "premises agree": (f"{R_IS_A_FUNCTION}; x -->_r y / f(x) --> y", "d -->_r d", "c -->_r d"),
    "premises clash": (
        f"{R_IS_A_FUNCTION}; x -->_r c / f(x) --> c; x -->_r d / f(x) --> d",
        "d -->_r d",
        "c -->_r d",
    ),
    "inputs differ": (f"{R_IS_A_FUNCTION}; x -->_r y / f(x) --> y", "f(x)", "f(z)"),
    "denied": ("c --a-->_r c; x --a-->_r y / f(x) --> c; x --a-/->_r / f(x) --> d", "--a-/", "--b-/"),
    "denied by a set": (
        "c --1-->_r c; x --i-->_r y / f(x) --> c; { x --j-/->_r for j where j >= 0 } / f(x) --> d",
        "j >= 0",
        "j >= 2",
    ),
    "values do not step": (
        "d --> c; x --> y / g(x) --> g(y); x --> y / f(x) --> y; f(v) --> d",
        "d --> c",
        "c --> d",
    ),
    "two premises exclude each other": (EVEN_AND_ODD, "even(c)", "even(c); odd(f(f(c)))"),
    "agrees with an axiom": (
        "v --> v; x --> y / g(x) --> g(y); d --> c",
        "g(x) --> g(y)",
        "g(x) --> f(y)",
    ),
    "unique decomposition": ("E[f(v)] --> E[v]", "E[f(v)] --> E[v]", "E[f(v)] --> E[v]; E[c] --> E[d]"),
    "members of a premise set": (
        "c --0-->_r c; d --0-->_r d; "
        "{ x --j-->_r c for j where j <= i } / pair(x, i) --> c; pair(d, i) --> d",
        "j <= i",
        "j < i",
    ),
}


@pytest.mark.parametrize(("text", "old", "new"), NEAR_MISSES.values(), ids=NEAR_MISSES)
def test_a_small_change_gives_two_targets(text, old, new):
    assert (outcome(text), outcome(text.replace(old, new))) == ("holds", "fails")


@pytest.mark.parametrize(
    "seeming_axiom",
    [
        "{ c --j-->_other c for j where j * j > 4 } / pair(0, 0) --pair(c, d)-->_r c",
        "c -->_other c; { y_{j} -/->_other for j where y_{j} = c } / pair(0, 0) --pair(c, d)-->_r c",
        "pair(i, j) --pair(y_{i}, y_{j})-->_r c",
    ],
)
def test_a_premise_need_not_agree_with_what_only_a_clause_proves(seeming_axiom):
    """The first rule does not give this transition, so the second does, and `c` steps to `c` and to `d`."""
    others = (
        "pair(0, 0) --pair(c, d)-/->_r / pair(0, 0) --pair(c, d)-->_r d; "
        "pair(0, 0) --pair(c, d)-->_r x / c --> x; c --> c"
    )
    assert outcome(f"{seeming_axiom}; {others}") != "holds"


def test_two_targets_are_found_under_several_binders():
    verdict = Analysis(valid(f"{LAMBDA}{BETA}\ncheck deterministic\n")).checked[0]
    assert verdict.outcome == "fails"


@pytest.mark.parametrize(
    ("names", "outcome"),
    [("rule Stay: x --> x", "holds"), ("rule Stay: x --> x where x != main\nrule Main: main --> 0", "fails")],
)
def test_a_binder_is_opened_at_one_name_only_if_the_rules_mention_none(names, outcome):
    under = "rule Under:\n  e --> e'\n  ---\n  λx.e --> λx.e'"
    verdict = Analysis(valid(f"{LAMBDA}{under}\n{names}\ncheck deterministic\n")).checked[0]
    assert verdict.outcome == outcome


def test_two_rules_that_open_nested_binders_are_derived_together():
    rules = """
rule Inner:
  e1 --> e1'
  ---
  let x = e1 in e2 --> let x = e1' in e2
rule Let: let x = n in e --> e[n/x]
rule Assoc: let y = (let x = e1 in e2) in e3 --> let x = e1 in let y = e2 in e3 where x ∉ fn(e3)
check deterministic
"""
    assert Analysis(valid(LAMBDA + rules)).checked[0].outcome == "fails"
