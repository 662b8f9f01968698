"""Invalid input. In each case `«…»` marks where the one error must be."""

from textwrap import indent

import pytest

from tests.support import PRELUDE, fixes, marks, read, rules, thorough, valid
from tss.diagnostics.invalid import syntax_diagnostics

CASES = [
    ("rule «A» c --> c", "syntax", "expected `:`"),
    ("«Rule» A: c --> c", "syntax", "lower case"),
    ("«//» a note", "syntax", "begins with `#`"),
    ("«%» a note", "syntax", "begins with `#`"),
    ("«--» a note", "syntax", "begins with `#`"),
    ("rule A: c --> c\n«(*» a note *)", "syntax", "begins with `#`"),
    ("rule A: c --> c\n«{-» a note -}", "syntax", "begins with `#`"),
    ("rule A:\n  c --> c\n  «--»\n  d --> d", "syntax", "three or more `-`"),
    ("rule A:\n  c --> c\n  «–––––»\n  d --> d", "syntax", "three or more `-`"),
    ("rule A:\n  { c --j-/-> for «j»\n  where j > 1 }\n  ---\n  d --a--> d", "syntax", "on one line"),
    ("rule A: c --> i where i < «jj»", "undeclared-name", "`jj`"),
    ("rule A: c --> i where i < 2 «and» i > 0", "syntax", "expected `,`"),
    ('op "_ + _", "~ _"\nrule A: c --> («~c # why\n  + d»)', "ambiguous-term", "`(~c) + d`"),
    ("rule A: c --> c «//» a note", "syntax", "begins with `#`"),
    ("rule A: c --> c «--» a note", "syntax", "begins with `#`"),
    ("rule A: c «–>» c", "syntax", "word processor"),
    ("rule A: c «—»a—> c", "syntax", "word processor"),
    ("rule A: c --a«-–>» c", "syntax", "word processor"),
    ("rule A: c --> «\udce9»", "syntax", "0xE9 is not UTF-8"),
    ("rule A: c --> c\n«rul» B: d --> d", "syntax", "did you mean `rule`"),
    ("rule A: c --> c\n  «const» e", "syntax", "indented deeper"),
    ("rule A: c «-->»", "syntax", "expected a term"),
    ("rule A: f(c «-->» c", "syntax", "expected `,` or `)`"),
    ("rule A:\n  c --> c\n  «d» --> d", "syntax", "expected a bar"),
    ("rule A: «c -/->»", "syntax", "one positive formula"),
    ("rule A: c --> i «+» 1", "syntax", "no operator declares"),
    ("rule A: c --> x where x «<» 2", "syntax", "`nat` parameter"),
    ("rule A:\n  «{» c --j--> c }\n  ---\n  d --a--> d", "syntax", "expected `for`"),
    ('op «"_ _"»', "syntax", "side by side"),
    ("const «∅»", "syntax", "expected a name"),
    ("rule A: c --> «piar»(c, c)", "undeclared-name", "did you mean `pair`"),
    ("rule A: c --> «X»", "undeclared-name", "did you mean `x`"),
    ("rule A: c -->_«tua» c\nrelation tau", "undeclared-name", "did you mean `tau`"),
    ("check «finite-brancing»", "undeclared-name", "did you mean `finite-branching`"),
    ("check image-finite of «r»", "undeclared-name", "not a declared relation"),
    ("param e in «Actt»\nrule A: e --> e", "undeclared-name", "did you mean `Act`"),
    ('op "_ + _" «lefty» 10\nrule A: c + c --> c', "syntax", "`left`"),
    ("const «x»", "duplicate-name", "as a variable"),
    ("set More = {«a»}", "duplicate-name", "member of `Act`"),
    ("rule A: c --> c\nrule «A»: d --> d", "duplicate-name", "different rule"),
    ("rule A: «f(c, c)» --> c", "wrong-arity", "takes 1 argument"),
    ("relation r(Act)\nrule A: c -->_«r» c", "wrong-arity", "takes 1 argument"),
    ("relation r(Act)\nrule A: c -->_r(«0») c", "wrong-index", "indexed by `Act`"),
    ("rule A: c --a--> c\nrule B: d --a--> d\nrule C: a «-->» a", "label-mismatch", "no label here"),
    ('import «"missing.tss"»', "import-error", "no such file"),
    (f"rule A: c --> «{'9' * 101}»", "limit-exceeded", "100 digits"),
    ("rule A: c --> g^{«1001»}(c)", "limit-exceeded", "1,000"),
]


@pytest.mark.parametrize(("marked", "code", "words"), CASES, ids=[ascii(case[0][:30]) for case in CASES])
def test_one_located_error(marked, code, words):
    text = f"{PRELUDE}{marked}\nrelation other\nrule Fine: c -->_other c\n"
    unit = read(text.replace("«", "").replace("»", ""))
    (found,) = syntax_diagnostics(unit)
    assert (found.code, found.location.span) == (code, (text.index("«"), text.index("»") - 1))
    assert words in found.message
    assert "Fine" in unit.rules


@pytest.mark.parametrize(
    "deep",
    [
        lambda n: "g(" * n + "c" + ")" * n,
        thorough(lambda n: " + ".join("c" * (n + 1))),
        thorough(lambda n: "~" * n + "c"),
    ],
)
def test_depth_limit(deep):
    def text(n):
        return rules('op "_ + _" left 1, "~ _" 2', f"c --> {deep(n)}")

    assert marks(text(1_000)) == "+" * 12
    for past in (1_001, 100_000):
        assert [error.problem.code for error in read(text(past)).errors] == ["limit-exceeded"]


def test_what_is_harmless():
    unit = valid(
        rules("var x", "const x1", "rule A: x1 --> c", "rule A:  x1  -->  c  # again", "var rule, not")
    )
    assert [rule.conclusion.closed for rule in unit.specification.rules] == [True]


ABOVE = [
    "rule A: c --> c",
    "rule A:\n  c --> c",
    "rule A:\n  x --> y\n  ---\n  f(x) --> y\n",
    "rule A:\n  x --> y\n  ---\n  f(x) --> y\n  where x != c\n# Next.",
    "var w",
    'op "_ + _"',
    "check image-finite",
]
BELOW = [
    "rule B: d --> d",
    "rule B:\n  x --> y\n  ---\n  g(x) --> y",
    "check finite-branching",
    "const e",
    'op "_ -> _"',
    "set S = {e}",
]


@pytest.mark.parametrize("below", BELOW)
@pytest.mark.parametrize("above", ABOVE)
@pytest.mark.parametrize(("margin", "line_end"), [("", "\n"), ("\t", "\r\n")])
def test_a_declaration_indented_into_the_one_above(above, below, margin, line_end):
    def file(last):
        return indent(f"{PRELUDE}{above}\n{last}\n", margin).replace("\n", line_end)

    text = file(indent(below, "  "))
    (found,) = syntax_diagnostics(read(text))
    assert "indented deeper" in found.message
    assert found.location.span.start == text.rindex(below.splitlines()[0])
    assert list(fixes(text, "syntax").values()) == [(file(below), True)]
    valid(file(below))


def test_one_fix_lines_up_every_indented_declaration():
    lines = ["rule A: c --> c", "  rule B: c --> e", "    const e", "      check image-finite", "const c"]
    text = "\n".join([*lines, "rule C: e --> e"])
    assert len(read(text).errors) == 1
    ((mended, _),) = fixes(text, "syntax").values()
    assert mended.splitlines() == [line.strip() for line in text.splitlines()]


@pytest.mark.parametrize("line", ["op --> w", "check x then x --> w", "check w\n", "Var w"])
def test_a_keyword_used_as_a_name_is_not_blamed_on_indentation(line):
    text = f'var x, op\nop "check _ then _", "Var _"\nrule A:\n  {line}\n  ---\n  x --> x'
    assert [error.problem.message[:19] for error in read(text).errors] == ["`w` is not declared"]


def test_lining_up_is_not_safe_where_a_comma_may_be_missing():
    assert [safe for _, safe in fixes("var x\n  op", "syntax").values()] == [False]


BROKEN = {
    "a typo in a premise": ("rule B:\n  x -->_r w\n  ---\n  f(x) --> x", "r"),
    "a typo in an axiom": ("rule B: c -->_r w", "default"),
    "a foreign comment": ("// nothing", "default r"),
    "a misspelt property": ("check finite", "default r"),
    "a mangled arrow": ("rule B: c –> x", ""),
    "a detached suffix": ("rule B: c --> _r x", ""),
    "a broken operator": ("op k(", ""),
    "a rule that swallows an axiom": ("rule A: c -->_r x\nruleB:\n  x --> y\n  ---\n  f(x) --> y", ""),
    "the same, with the axiom on its own line": (
        "rule A:\n  c -->_r x\nB\n  x --> y\n  ---\n  f(x) --> y",
        "",
    ),
    "a rule after a block comment": ("/* any */ rule B: c --> x", ""),
    "a rule on a check line": ("check image-finite rule B: c → x", ""),
    "a comment that cuts a rule in two": ("rule B:\n  d --> x\n// why\n  ---\n  f(d) --> x", ""),
}


@pytest.mark.parametrize(("broken", "spared"), BROKEN.values(), ids=BROKEN)
def test_no_verdict_where_an_invalid_declaration_might_belong(broken, spared):
    text = rules("relation r, above", "c --> c", "c -->_r c", "c -/->_r / c -->_above c") + broken
    assert read(text).errors
    decided = {name for name in ("default", "r", "above") if marks(text, name) != "?" * 12}
    assert decided == set(spared.split()) | ({"above"} if "r" in spared.split() else set())
