"""Each method on a case that needs it, and on a near miss where it would be wrong."""

import pytest

from tests.support import example, marks, rules, valid
from tss.analysis.implications import COVERS, IMPLICATIONS
from tss.analysis.methods import Methods
from tss.analysis.schedule import Decision
from tss.analysis.verdicts import Analysis
from tss.core.properties import BY_NAME, PROPERTIES
from tss.evidence.grounds import Contradiction
from tss.explain.blocks import as_text, plain

WHILE = (
    "op while(_)",
    "(c, i) --> j where j = 2 * i",
    "(while(x), 7) --> 7",
    "(x, i) --> j, (while(x), j) --> k / (while(x), i) --> k where i != 7",
)
BRANCHING = {
    "counting up to a bound": (
        "+",
        "pair(i, j) --> i",
        "pair(k, j) --> x / pair(i, j) --> g(x) where k = i + 1, i < j",
    ),
    "counting up to a numeral": ("+", "f(i) --> i", "f(j) --> x / f(i) --> x where j = i + 1, i < 10"),
    "counting up past a numeral": ("-", "f(i) --> i", "f(j) --> x / f(i) --> x where j = i + 1, i > 10"),
    "counting up and starting again": (
        "-",
        "f(i) --> i",
        "f(j) --> x / f(i) --> x where j = i + 1, i < 2",
        "f(0) --> x / f(2) --> g(x)",
    ),
    "counting up for ever": ("-", "f(i) --> i", "f(j) --> x / f(i) --> x where j = i + 1"),
    "a source that grows downward": ("-", "f(x) --> x", "f(h(x)) --> y / f(x) --> y"),
    "growth both ways": ("-", "f(x) --> c", "f(pair(x, c)) --> y / f(x) --> pair(y, x)"),
    "a pump in a number": ("-", "c --> 0", "c --> i / c --> j where j = i + 1"),
    "a pump that doubles": ("-", "c --> 1", "c --> i / c --> j where j = 2 * i"),
    "doubling zero": ("+", "c --> 0", "c --> i / c --> j where j = 2 * i"),
    "a pump that a bound stops": ("+", "c --> 0", "c --> i / c --> j where j = i + 1, j < 50"),
    "a pump that one value stops": ("?", "c --> 0", "c --> i / c --> j where j = i + 1, i != 10"),
    "a pump that a term stops": ("?", "c --> c", "c --> x / c --> g(x) where x != g^{5}(c)"),
    "a pump that negation stops": (
        "?",
        "g^{5}(c) --> d",
        "c --> c",
        "c --> x, x -/-> / c --> g(x)",
        "c --> g(c)",
    ),
    "a pump in the label": ("-", "c --c--> c", "c --x--> c / c --pair(x, x)--> c"),
    "a label that trails the target": ("-", "c --c--> g(c)", "c --x--> y / c --y--> g(y)"),
    "a pump under another rule": (
        "-",
        "relation r",
        "c -->_r c",
        "c -->_r x / c -->_r h(g(x))",
        "c -->_r x / d --> f(x)",
    ),
    "a deterministic loop": ("+", *WHILE),
    "a loop with a choice": ("-", *WHILE, "(while(x), i) --> j where j > i"),
    "an idle loop over fresh members": ("-", "f(m) --> m", "f(n) --> x / f(m) --> x"),
    "an idle loop over a finite set": (
        "+",
        "f(s) --> s",
        "f(p) --> x / f(q) --> x",
        "f(q) --> x / f(p) --> x",
    ),
    "a true negative premise": ("-", "d -/-> / c --> x"),
    "a negative premise with exceptions": ("-", "d --0--> d", "d --i-/-> / c --i--> c"),
    "a negative premise that is always false": ("+", "d --i--> d where i < 1", "d --0-/-> / c --i--> c"),
    "a rule that denies itself": ("+", "c -/-> / c --> x"),
    "an undefined premise": ("?", "predicate ok(_)", "not ok(d) / ok(d)", "not ok(d) / c --> x"),
    "an undefined conjunction is not false": (
        "?",
        "predicate u(_), v(_)",
        "not u(d) / u(d)",
        "u(d), not u(d) / v(d)",
        "not v(d) / c --> x",
    ),
    "a negative set over an empty set": (
        "-",
        "set E = {}",
        "param e in E",
        "c --> c",
        "{ c -/-> for e } / d --> i",
    ),
    "and what it blocks": (
        "+",
        "set E = {}",
        "param e in E",
        "c --> c",
        "{ c -/-> for e } / a --> a",
        "a -/-> / d --> i",
    ),
    "a finite premise set": (
        "-",
        "c --0--> c",
        "c --1--> c",
        "{ c --j--> c for j where j < 2 } / d --a--> x",
    ),
    "one that is not met": ("+", "c --0--> c", "{ c --j--> c for j where j < i } / d --a--> i"),
    "subscripts that must differ": ("+", "c --a--> c", "c --a--> y_{i} / d --a--> y_{j} where i = j"),
    "an abstract function": ("+", "function e(_)", "f(x) --> y where y = e(x)"),
    "its inverse": ("?", "function e(_)", "f(y) --> x where y = e(x)"),
    "a power that was too dear to pump": (
        "?",
        "condition ok(_)",
        "c --> c",
        "c --> g^{i+1}(x) / c --> g^{j+1}(x)",
        "c --> x where ok(x)",
    ),
    "a long literal power": ("+", "g^{1000}(c) --> c", "g^{i}(c) --> x / d --> pair(i, x) where i > 0"),
}


@pytest.mark.parametrize("case", BRANCHING.values(), ids=BRANCHING)
def test_finite_branching(case):
    expected, *lines = case
    valid(rules(*lines))
    assert marks(rules(*lines))[0] == expected


def test_the_diagram_is_the_papers():
    chains = ["i vii vi", "i xii iv", "iii x iv", "iii ix v", "ii viii vi", "ii xi v"]
    edges = {pair for chain in chains for pair in (tuple(chain.split()[:2]), tuple(chain.split()[1:]))}
    assert {(upper.numeral, lower.numeral) for upper, lower in COVERS} == edges
    conjunctions = {frozenset(p.numeral for p in ps) for ps, goal in IMPLICATIONS if goal is PROPERTIES[0]}
    assert conjunctions == {frozenset(pair.split()) for pair in ("xii vi", "vii iv", "xii vii")}


def test_both_verdicts_are_an_error_and_not_a_choice(monkeypatch):
    specification = valid(example("paper/free-target")).specification
    methods = Methods(specification)
    monkeypatch.setattr(methods.format, "is_met", lambda symbol, prop: prop is BY_NAME["tails-finite"])
    with pytest.raises(Contradiction):
        Decision(methods, specification.relations["default"]).grounds(PROPERTIES[0])


def test_running_out_of_steps_is_unknown(monkeypatch):
    monkeypatch.setattr("tss.analysis.schedule._SEARCH_STEPS", 0)
    monkeypatch.setattr("tss.analysis.schedule._STEPS_PER_RULE", 0)
    assert marks(example("calculi/replication"))[0] == "?"


@pytest.mark.parametrize(
    ("name", "piece"),
    [
        (
            "paper/microchocs",
            "`x1 --z-->_send(c) y1` fixes `c`, `z` and `y1`, then `x0 --z-->_recv(c) y0` fixes `y0`",
        ),
        ("calculi/guarded-constants", "‖x.y‖ = 0"),
        ("calculi/ccs", "it follows from finite-branching"),
        ("calculi/replication", "each further trip round `Bang` and `ParR`"),
        ("traps/idle-loop", "hands its result on unchanged"),
        ("traps/finite-lookahead", "the target of a step is smaller than the source"),
        ("traps/abstract-relation", "in `Rename`, nothing bounds `b`"),
        ("traps/unguarded-pump", "c --a--> g(c)   [Pump]"),
    ],
)
def test_reasons_can_be_checked_by_eye(name, piece):
    analysis = Analysis(valid(example(name)))
    assert piece in "\n".join(plain(v.reason) + as_text(analysis.argument(v)) for v in analysis.checked)


def test_an_unknown_blames_the_loop_and_not_an_axiom():
    text = rules(
        "relation r",
        "condition ok(_)",
        "x --> g(x) where ok(x)",
        "x -->_r x",
        "x --> y, y -->_r z / x -->_r z",
    )
    (verdict,) = (v for v in Analysis(valid(text)).checked if v.relation.name == "r")
    assert "the loop through `R4`" in plain(verdict.reason)


@pytest.mark.parametrize(
    "premises", ["{ pair(j, k) --> y_{j} for j, k }", "{ pair(j, s) --> y_{j} for j, s }"]
)
def test_a_subscripted_variable_follows_no_other_bound_parameter(premises):
    shared = ("pair(j, k) --> k", "pair(j, s) --> s", f"{premises} / c --> c")
    assert marks(rules(*shared, "c -/-> / d --> x"))[0] != "+"
    assert marks(rules(*shared, "c -/-> / d --> d", "d -/-> / a --> x"))[0] != "-"
