import pytest

from tests.support import diagnostics, example, rules, valid
from tss.analysis.verdicts import Analysis
from tss.core.properties import PROPERTIES
from tss.explain.blocks import as_text, plain
from tss.explain.notation import Notation
from tss.explain.pages import explain_rule
from tss.explain.rule_format import FormatProse

FORMAT_CODES = ("source-dependence", "non-uniform", "no-stratification", "infinite-")
CASES = {
    "a free label": ([("source-dependence", "y")], "f(x) --y--> x"),
    "look-ahead": (
        [("source-dependence", "y"), ("no-stratification", "y")],
        "c --> c",
        "x --> y, y --> z / f(x) --> z",
    ),
    "templates that meet": ([("non-uniform-source", "y")], "pair(i, x) --> x", "pair(0, y) --> y"),
    "templates that do not": ([], "pair(i, x) --> x where i > 0", "pair(0, y) --> y"),
    "a subscript alone": ([("non-uniform-source", "x_{i}")], "f(x_{i}) --> c"),
    "a subscript beside its parameter": ([], "pair(i, x_{i}) --> c"),
    "three subscripts": (
        [("non-uniform-source", "f((x_{i}, x_{j}, x_{k}))")],
        "f((x_{i}, x_{j}, x_{k})) --> c",
    ),
    "three beside their parameters": ([], "f((i, j, k, x_{i}, x_{j}, x_{k})) --> c"),
    "a function of a pinned parameter": (
        [],
        "function next(_)",
        "pair(0, x) --> c",
        "pair(j, k) --> y / d --> y where k = next(j)",
    ),
    "a predicate on a pinned parameter": (
        [],
        "predicate below(_, _)",
        "below(j, k) where k < j",
        "pair(0, x) --> c",
        "pair(j, k) --> y, below(j, k) / d --> y",
    ),
    "bound parameters in either order": (
        [],
        "c --0--> c",
        "{ x --j--> y for k, j where j = 2 * k, k <= i } / pair(x, i) --0--> y",
    ),
    "a set that arithmetic inhabits": ([], "{ c --> c for j, k where 2 * j = 3 * k, k > 0 } / d --> i"),
    "a set that a parameter inhabits": ([], "{ c --> c for j where 2 * j = i } / f(i) --> n where i = 2 * k"),
    "a repeated variable is no renaming": ([], "pair(x, x) --> c", "pair(x, y) --> c"),
    "the rarer spelling is blamed": ([("non-uniform-source", "y")], "f(y) --> c", "f(x) --> d", "f(x) --> a"),
    "targets across sources": (
        [("non-uniform-target", "z")],
        "c --> c",
        "x --> y / f(x) --> y",
        "x --> z / g(x) --> z",
    ),
    "the source's variables are spared": ([], "c --> c", "x --> y / f(x) --> y", "x --> x / g(x) --> x"),
    "arithmetic bounds a parameter": ([], "f(i) --> pair(j, k) where i = j + k"),
    "two bounds together": ([], "f(i) --> j where j <= k + i, 2 * k <= j"),
    "a lower bound does not": ([("infinite-s-type", "j")], "f(i) --> j where j > i"),
    "an erased parameter": ([], "f(x) --> x where i > j"),
    "an unpinned exponent": ([("infinite-support", "i")], "g(x) --> c", "g^{i}(c) --> y / d --> y"),
    "a variable does not pin": (
        [("infinite-support", "i")],
        "pair(x, x) --> c",
        "pair(x, i) --> y / f(x) --> y",
    ),
    "a set that may be empty": (
        [("source-dependence", "y")],
        "c --0--> c",
        "{ x --j--> y for j where j < i } / pair(i, x) --a--> y",
    ),
    "one that is not": (
        [],
        "c --0--> c",
        "{ x --j--> y for j where j < i } / pair(i, x) --a--> y where i > 0",
    ),
    "a set that shows its bound": ([], "c --0--> c", "{ x --j--> c for j where j < i } / f(x) --a--> i"),
    "a permuting descent": ([], "pair(c, y) --> c", "pair(y, x) --> z / pair(g(x), y) --> z"),
    "a lexicographic descent": (
        [],
        "pair(x, g(g(y))) --> z / pair(g(x), y) --> z",
        "pair(g(x), y) --> z / pair(g(x), h(y)) --> z",
    ),
    "a number that rises to a numeral": ([], "f(j) --> x / f(i) --> x where j = i + 1, j <= 3", "f(i) --> c"),
    "a falling number": ([], "f(0) --> c", "f(j) --> x / f(i) --> g(x) where j < i"),
    "a predicate that determines": (
        [],
        "predicate le(_, _)",
        "le(i, j) where i <= j",
        "le(i, j) / f(j) --> i",
    ),
    "one that does not": (
        [("infinite-s-type", "j")],
        "predicate le(_, _)",
        "le(i, j) where i <= j",
        "le(i, j) / f(i) --> j",
    ),
    "an index that the source lacks": (
        [("infinite-support", "n")],
        "relation r(Act)",
        "c -->_r(m) c",
        "x -->_r(n) y / f(x) -->_r(m) y",
    ),
}


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_violations_underline_the_culprit(case):
    expected, *lines = case
    text = rules(*lines)
    found = [(d.code, d.location.text) for d in diagnostics(text) if d.code.startswith(FORMAT_CODES)]
    assert sorted(found) == sorted(expected)
    assert all(verdict.in_format for verdict in Analysis(valid(text)).checked) == (not expected)


def test_the_twelve_dyadic_forms():
    analysis = Analysis(valid(rules("c --a--> d")))
    (rule,) = analysis.unit.specification.rules
    assert [Notation(analysis.unit.printer).dyadic_rule(rule, prop).conclusion for prop in PROPERTIES] == [
        *("c → (a, d)", "d ← (a, c)", "a ↑ (c, d)", "(c, a) → d", "(d, a) ← c", "(c, d) ↓ a"),
        *("c → a", "d ← a", "a ↑ c", "a ↑ d", "d ← c", "c → d"),
    ]


@pytest.mark.parametrize(
    ("name", "rule", "piece"),
    [
        ("paper/partial-stratification", "R", "S-type for the instances with `i = 1`"),
        ("paper/infinite-premises", "F", "No S-type: `l(1)` has infinitely many premises"),
        ("paper/infinite-s-type", "F", "infinitely inhabited: it does not determine `i`"),
        ("traps/occurs-check", "Bad", "`pair(x, g(x))` unifies with no rule's source"),
        ("traps/empty-template", "Never", "it has no instance"),
        ("traps/index-pump", "There", "r(p): c → x"),
    ],
)
def test_s_types_in_words(name, rule, piece):
    analysis = Analysis(valid(example(name)))
    assert piece in as_text(explain_rule(analysis, analysis.unit.rules[rule]))


@pytest.mark.parametrize(
    ("name", "is_met"),
    [(name, True) for name in ("choice", "infinite-premises")]
    + [
        (name, False)
        for name in ("infinite-support", "restricted-support", "premise-targets", "non-uniform-targets")
    ],
)
def test_fokkink_vu(name, is_met):
    analysis = Analysis(valid(example(f"paper/{name}")))
    assert FormatProse(analysis).fokkink_vu(analysis.unit.specification.relations["default"])[0] is is_met


def test_eta_types():
    analysis = Analysis(valid(example("paper/choice")))
    assert plain(FormatProse(analysis).eta_type(analysis.unit.rules["L"])) == "`⟨x + y, {x ↦ {a}, y ↦ ∅}⟩`"


@pytest.mark.parametrize(
    ("name", "code", "severity"),
    [
        ("paper/free-label", "source-dependence", "ERROR"),
        ("traps/abstract-relation", "infinite-s-type", "WARNING"),
        ("traps/abstract-relation", "property-unknown", "WARNING"),
        ("traps/idle-loop", "no-stratification", "INFORMATION"),
        ("traps/empty-template", "junk-rule", "HINT"),
    ],
)
def test_severities(name, code, severity):
    assert [d.severity.name for d in diagnostics(example(name)) if d.code == code] == [severity]


def test_a_violation_outside_the_witness_is_a_warning():
    text = rules("condition ok(_)", "c --> x", "d --> y where ok(y)")
    assert [(d.rule, d.severity.name) for d in diagnostics(text) if d.code == "source-dependence"] == [
        ("R1", "ERROR"),
        ("R2", "WARNING"),
    ]


def test_microchocs_is_clean():
    assert diagnostics(example("paper/microchocs")) == []


@pytest.mark.parametrize(
    ("other", "support", "has_more"),
    [
        ("h(k) --> y / f(k) --> y", "{g(i), h(i)}", False),
        ("h(i) --> y / f(k) --> y where i < 2", "{g(i)}", True),
        ("h(0) --> y / f(i) --> y where i > 2", "{g(i)}", True),
        ("h(0) --> y / f(0) --> y", "{g(i)}", True),
        ("h(0) --> y / f^{k}(0) --> y", "{g(i)}", True),
        ("h(0) --> y / f(c) --> y", "{g(i)}", False),
    ],
)
def test_support_says_when_other_rules_add_to_it(other, support, has_more):
    analysis = Analysis(valid(rules("g(i) --> y / f(i) --> y", "g(i) --> c", "h(i) --> c", other)))
    shown = as_text(FormatProse(analysis).rule(analysis.unit.rules["R0"], PROPERTIES[0]))
    assert (f"η(f(i)) = {support}" in shown, "instances of `R3`" in shown) == (True, has_more)
