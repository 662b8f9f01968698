import pytest

from tests.soundness import generator
from tests.support import PRELUDE, diagnostics, fixes, read, rules, sweep, sweep_examples, valid
from tss.analysis.verdicts import Analysis
from tss.diagnostics.edits import apply_edits
from tss.ide.fix_all import fix_all
from tss.syntax.reader import Reader


def outcomes(text):
    return [(v.relation.name, v.prop, v.outcome) for v in Analysis(valid(text)).everything]


def apply_every_fix(text):
    """The result parses, the diagnostic is gone, line ends are kept, and a safe fix changes no verdict."""
    for diagnostic in diagnostics(text):
        for fix in diagnostic.fixes():
            fixed = apply_edits(text, fix.edits)
            valid(fixed)
            same = [(d.code, d.rule, d.message) for d in diagnostics(fixed)]
            assert (diagnostic.code, diagnostic.rule, diagnostic.message) not in same, fix.title
            assert fixed.count("\n") == fixed.count("\r\n") or "\r" not in text
            assert not fix.safe or outcomes(fixed) == outcomes(text), fix.title


@sweep_examples(
    "calculi/replication",
    "paper/free-label",
    "paper/infinite-s-type",
    "paper/non-uniform-targets",
    "traps/harmless-renaming",
    "unsorted/ccs",
)
def test_every_fix_in_the_examples(path):
    apply_every_fix(path.read_text(encoding="utf-8").replace("\n", "\r\n"))


@sweep("seed", range(60), quick=range(10))
def test_safe_fixes_in_random_specifications(seed):
    text = generator.specification(seed)
    for fix in (fix for diagnostic in diagnostics(text) for fix in diagnostic.fixes()):
        fixed = apply_edits(text, fix.edits)
        valid(fixed)
        assert not fix.safe or outcomes(fixed) == outcomes(text)
    assert outcomes(fix_all(Reader("file"), text)[0]) == outcomes(text)


@pytest.mark.parametrize(
    ("lines", "code", "result", "safe"),
    [
        (["pair(x, y) --a--> c", "pair(y, z) --a--> z"], "non-uniform-source", "pair(x, y) --a--> y", True),
        (
            ["f(x) --> c", "y --> x / f(y) --> g(x)"],
            "non-uniform-source",
            "x --> y\n  ---\n  f(x) --> g(y)",
            True,
        ),
        (["x --> y_{i} / f(x) --> y_{i}"], "non-uniform-target", "x --> y\n  ---\n  f(x) --> y\n", True),
        (["{ x --> y_{j} for j } / f(x) --> c"], "non-uniform-target", "{ x --> y for j }", False),
        (["f(x) --> y"], "source-dependence", "f(x) --> x", False),
        (
            ["c --a--> c", "f(x) --a--> g(y)"],
            "source-dependence",
            "R1:\n  x --a--> y\n  ----------------\n  f(x) --a--> g(y)",
            False,
        ),
        (["x --> x' / f(x) --> y'"], "source-dependence", "f(x) --> x'", False),
        (["f(i) --> j where j != 0"], "infinite-s-type", "where j != 0, j <= i", False),
        (["c --> m"], "infinite-s-type", "set Act = {a, b}", False),
        (["c --x--> c"], "property-fails", "check consequents-finite", False),
        (
            ["relation r", "c --> x", "c -->_r c", "check image-finite"],
            "property-fails",
            "check image-finite of r\n",
            False,
        ),
        (["c --> w'"], "undeclared-name", "var x, y, z\nvar w\n", False),
        (["c --> e"], "undeclared-name", "const c, d\nconst e\n", False),
        (["c --> e"], "undeclared-name", "param e in nat\n", False),
        (["c --> new(c, f(c))"], "undeclared-name", "op new(_, _)\n", False),
        (["done(x) / f(x) --> c"], "undeclared-name", "predicate done(_)\n", False),
        (["c --> piar(c, c)"], "undeclared-name", "c --> pair(c, c)", False),
        (['op "_ + _"', "c + c + d --> c"], "ambiguous-term", "(c + c) + d", False),
        (['op "_ + _"', "c + c + d --> c"], "ambiguous-term", "c + (c + d)", False),
    ],
)
def test_offered_fixes(lines, code, result, safe):
    (fixed,) = {pair for pair in fixes(rules(*lines), code).values() if result in pair[0]}
    assert fixed[1] is safe
    assert not read(fixed[0]).errors


def test_the_likeliest_variable_comes_first():
    assert next(iter(fixes(rules("x --> x' / f(x) --> y'"), "source-dependence"))) == "Replace `y'` with `x'`"


def test_where_no_renaming_can_work_it_says_so():
    (found,) = diagnostics(rules("c --> c", "x --> y, x --> z / f(x) --> pair(y, z)"))
    assert (list(found.fixes()), found.help[:11]) == ([], "no renaming")


def test_fix_all_mends_slips_and_then_what_they_hid():
    typed = "// first\nRule A f(x) —a—> x % why\n-- second\nrule B: f(y) --b–> y\n"
    fixed, count = fix_all(Reader("file"), PRELUDE + typed.replace(" % why", ""))
    assert (fixed, count) == (
        PRELUDE + "# first\nrule A: f(x) --a--> x\n# second\nrule B: f(x) --b--> x\n",
        7,
    )
    assert fix_all(Reader("file"), fixed) == (fixed, 0)


def test_fix_all_leaves_the_rest_alone():
    text = rules("c --> y", "f(x) --> i where 2 * i = 1", "d --> piar(c, c)")
    assert fix_all(Reader("file"), text) == (text, 0)


@pytest.mark.parametrize("comment", ["// why", "/* why */", "(* why *)"])
def test_half_a_rule_is_not_renamed(comment):
    text = rules("f(x) --> x", f"rule B:\n  f(y) --> z\n{comment}\n  ---\n  g(y) --> z")
    assert [found.code for found in diagnostics(text) if found.code != "property-unknown"] == ["syntax"]


WITH_WILDCARDS = "var e in Exp\nsort Exp ::= c | f(e1, e2)\njudgement e --> e'\n"


@pytest.mark.parametrize(
    "sources", [("f(_, e)", "f(e1, e)"), ("f(e1, e)", "f(_, e)"), ("f(_, e)", "f(e, _)")]
)
def test_a_wildcard_in_a_source_is_uniform_with_any_name(sources):
    assert diagnostics(WITH_WILDCARDS + "rule A: {} --> c\nrule B: {} --> e".format(*sources)) == []


def test_the_names_beside_a_wildcard_are_still_renamed():
    text = WITH_WILDCARDS + "rule A: f(e1, e2) --> c\nrule B: f(_, e) --> e"
    ((fixed, _),) = fixes(text, "non-uniform-source").values()
    assert fixed.endswith("f(_, e2) --> e2")
    assert diagnostics(fixed) == []
