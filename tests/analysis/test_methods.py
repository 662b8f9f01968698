"""Each method on a case that needs it, and on a near miss where it would be wrong."""

import pytest

from tests.near_misses import in_format_only_for
from tests.support import example, marks, rules, valid, wording
from tss.analysis.implications import COVERS, IMPLICATIONS
from tss.analysis.methods import Methods
from tss.analysis.schedule import Contradiction, Decision
from tss.analysis.verdicts import Analysis
from tss.core.properties import PROPERTIES
from tss.export.latex.document import proofs_latex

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
    "a pump that one value stops": ("+", "c --> 0", "c --> i / c --> j where j = i + 1, i != 10"),
    "a pump that a term stops": ("+", "c --> c", "c --> x / c --> g(x) where x != g^{5}(c)"),
    "a pump that negation stops": (
        "+",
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
    monkeypatch.setattr(methods.format, "evidence", in_format_only_for("tails-finite"))
    with pytest.raises(Contradiction):
        Decision(methods, specification.relations["default"]).evidence(PROPERTIES[0])


def test_running_out_of_steps_is_unknown(monkeypatch):
    monkeypatch.setattr("tss.analysis.schedule._SEARCH_STEPS", 0)
    monkeypatch.setattr("tss.analysis.schedule._STEPS_PER_RULE", 0)
    assert marks(example("unsorted/replication"))[0] == "?"


@pytest.mark.parametrize(
    ("name", "piece"),
    [
        (
            "paper/microchocs",
            "fixes `c`, `z` and `y1` (claim 1), then `x0 --z-->_recv(c) y0` fixes `y0`",
        ),
        ("unsorted/guarded-constants", "‖x.y‖ = 0"),
        ("unsorted/ccs", "it follows from finite-branching"),
        ("unsorted/replication", "each further trip round `Bang` and `ParR`"),
        ("traps/idle-loop", "hands its result on unchanged"),
        ("traps/finite-lookahead", "the target of a step is smaller than the source"),
        ("traps/abstract-relation", "in `Rename`, nothing bounds `b`"),
        ("traps/unguarded-pump", "c --a--> g(c)   [Pump]"),
    ],
)
def test_reasons_can_be_checked_by_eye(name, piece):
    analysis = Analysis(valid(example(name)))
    assert piece in "\n".join("".join(wording(analysis, v)) for v in analysis.checked)


def test_an_unknown_blames_the_loop_and_not_an_axiom():
    text = rules(
        "relation r",
        "condition ok(_)",
        "x --> g(x) where ok(x)",
        "x -->_r x",
        "x --> y, y -->_r z / x -->_r z",
    )
    analysis = Analysis(valid(text))
    assert "the loop through `R4`" in wording(analysis, analysis.verdict("r", PROPERTIES[0]))[0]


@pytest.mark.parametrize(
    "premises", ["{ pair(j, k) --> y_{j} for j, k }", "{ pair(j, s) --> y_{j} for j, s }"]
)
def test_a_subscripted_variable_follows_no_other_bound_parameter(premises):
    shared = ("pair(j, k) --> k", "pair(j, s) --> s", f"{premises} / c --> c")
    assert marks(rules(*shared, "c -/-> / d --> x"))[0] != "+"
    assert marks(rules(*shared, "c -/-> / d --> d", "d -/-> / a --> x"))[0] != "-"


def test_a_witness_whose_proof_doubles_at_each_level_is_replayed_and_shown():
    levels = [f"u{n}(0), u{n}(1) / u{n + 1}(x)" for n in range(24)]
    text = rules(
        f"predicate {', '.join(f'u{n}(_)' for n in range(25))}", "u0(x)", *levels, "u24(c) / c --> i"
    )
    analysis = Analysis(valid(text))
    (verdict,) = analysis.checked
    assert verdict.outcome == "fails" and "[…]" in wording(analysis, verdict)[1]


def test_effort_raises_the_limit_of_a_check(monkeypatch):
    monkeypatch.setattr("tss.analysis.schedule._SEARCH_STEPS", 1)
    monkeypatch.setattr("tss.analysis.schedule._STEPS_PER_RULE", 0)
    unit = valid(rules("c --> c", "c --> x / c --> g(x)"))
    analysis = Analysis(unit)
    (verdict,) = analysis.checked
    assert verdict.outcome == "unknown" and "--effort raises the limit" in wording(analysis, verdict)[0]
    assert "long loops" in verdict.evidence.ran_out
    assert "effort" not in proofs_latex(Analysis(unit))
    assert Analysis(unit, effort=1_000).checked[0].outcome == "fails"
