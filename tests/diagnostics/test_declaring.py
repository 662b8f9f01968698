"""The fixes for undeclared names, and for slips of syntax."""

import random

import pytest

from tests.support import EXAMPLE_FILES, calculus, example, read
from tss.diagnostics.edits import apply_edits
from tss.diagnostics.invalid import syntax_diagnostics

PLAIN = "var x, y\nconst stop\nop f(_)\n"
CCS = calculus("ccs").split("define")[0]


def first_error(text, path="test.tss"):
    return min(syntax_diagnostics(read(text, path)), key=lambda found: found.location.span)


def titles(text):
    return [fix.title for fix in first_error(text).fixes()]


def mended(text):
    result = apply_edits(text, next(iter(first_error(text).fixes())).edits)
    assert not read(result).errors
    return result


def test_a_rule_in_an_empty_file_is_one_fix_from_valid():
    rule = "# Prefixing.\nrule Prefix: a.x --a--> x\n"
    assert first_error(rule).message == "`a`, `.` and `x` are not declared"
    assert mended(rule) == f'set Act\nparam a in Act\nvar x\nop "_ . _" right 30\n\n{rule}'
    assert "\n" not in mended(rule.replace("\n", "\r\n")).replace("\r\n", "")


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("rule A: c!x.y --x-->_send(c) y", ['op "_ ! _ . _" right 30', "relation send(Chan)"]),
        ("rule A: ⟨if x then y else z, s⟩ --> ⟨y, s⟩", ['op "⟨ _ , _ ⟩"', 'op "if _ then _ else _" 5']),
        ("rule A: g^{i}(x) --> j where j < i", ["param i, j in nat", "op g(_)"]),
        ("rule A:\n  done(x)\n  ---\n  x* --> nil", ["predicate done(_)", 'op "_ *" 50', "const nil"]),
        ("rule A: e1 + e2 ⇓ v", ["judgement big: e ⇓ v"]),
        ("define twice(x) = pair(x, x)", ["var x", "op pair(_, _)"]),
        ('op "_ + _" left 50\nrule A: x.y * y --> x', ['op "_ . _" right 60']),
        ("param a in Act\nrule A: tau --a--> tau", ["set Act"]),
        ("var P in Proc\njudgement P --> P'\nrule A: P + Q --> P", ["sort Proc ::= P + Q [left 10]"]),
        ("sort Exp ::= n | x | λx.e [level 5, binds x in e]", ["param x in Var", "var e in Exp"]),
        ("sort Proc ::= 0 | a.P [right 30] | P + Q [left 10]", ["param a in Act", "var P, Q in Proc"]),
        (CCS + "rule A: P ; R --β--> R", ["var P, Q, R in Proc", "var α, β in Act", "  | P ; R [right 22]"]),
        (CCS + "rule A: νa.P --tick--> bang(P)", ["  | νa.P [level 30, binds a in P]", "  | bang(P)"]),
    ],
)
def test_what_the_first_fix_declares(text, lines):
    assert set(lines) <= set(mended(text).splitlines())


def test_an_operator_is_offered_in_each_reading():
    assert titles('var x\nop "_ + _" left 10\nrule A: x.x --> x') == [
        "Declare `.` as an operator, grouping as `x.(y.z)` and `(x.y) + z`",
        "Declare `.` as an operator, grouping as `(x.y).z` and `(x.y) + z`",
        "Declare `.` as an operator, grouping as `x.(y.z)` and `x.(y + z)`",
    ]


@pytest.mark.parametrize(
    ("text", "title"),
    [
        (PLAIN + "rule A: f(x) --> sotp", "Change to `stop`"),
        (PLAIN + "rule A: f(x) --> step\nrule B: step --> stop", "Declare `step` as a constant"),
        (PLAIN + "rule A: f(x) --> w", "Change to `x`"),
        ("set Act\nparam a in Atc", "Change to `Act`"),
        ("param a in Act", "Declare the set `Act`"),
    ],
)
def test_a_near_spelling_is_first_only_where_it_is_likelier(text, title):
    assert titles(text)[0] == title


def test_a_typo_in_another_rule_is_not_declared():
    text = PLAIN + "rule A: g(x) --> x\nrule B: f(x) --> sotp"
    fixed = apply_edits(text, next(iter(first_error(text).fixes())).edits)
    assert [error.problem.undeclared.name for error in read(fixed).errors] == ["sotp"]


def meaning(unit):
    formulas = [(r.conclusion, [p.formula for p in r.premises]) for r in unit.specification.rules]
    uses = [use for written in unit.written.values() for use in written.uses if use.variable]
    return repr(formulas), [(use.kind, use.variable.sort.name) for use in uses]


@pytest.mark.parametrize("name", ["paper/microchocs", "calculi/ccs", "calculi/lambda", "calculi/pi-early"])
def test_a_dropped_declaration_is_restored(name):
    text = example(name)
    unit = read(text)
    for placed in unit.file.placed():
        if placed.declaration.keyword in ("set", "var", "param", "op", "relation"):
            start, end = placed.locate().span
            dropped = text[:start] + text[end:]
            # Without its declaration, a letter that is a whole production is a constant.
            if read(dropped).errors:
                assert meaning(read(mended(dropped))) == meaning(unit), placed.declaration.text


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("rule A:\n  x --> y\n  f(x) --> y", "rule A:\n  x --> y\n  ----------\n  f(x) --> y"),
        ("rule A: x --> y, f(x) --> y", "rule A:\n  x --> y\n  ----------\n  f(x) --> y"),
        (
            "rule A:\n  x != y\n  x --> y\n  where y != x",
            "rule A:\n  x != y\n  -------\n  x --> y\n  where y != x",
        ),
        ("rule A: f(x) --> x if x != stop", "rule A: f(x) --> x where x != stop"),
        ("rule A:\n  f(x) --> x\n  when x != stop", "rule A:\n  f(x) --> x\n  where x != stop"),
        ("op _ + _ left 10", 'op "_ + _" left 10'),
        ("op x + y left 10", 'op "_ + _" left 10'),
        ("op + left 10", 'op "_ + _" left 10'),
        ("const []", 'op "[]"'),
        ("const a, [], b", 'const a, b\nop "[]"'),
        ("rule Sum-L: x --> x\nrule Sum-L: f(x) --> x", "rule Sum-L: x --> x\nrule Sum-R: f(x) --> x"),
        ("rule A1: x --> x\nrule A1: f(x) --> x", "rule A1: x --> x\nrule A2: f(x) --> x"),
    ],
)
def test_slips_of_syntax(typed, meant):
    assert mended(PLAIN + typed) == PLAIN + meant


@pytest.mark.parametrize("seed", range(40))
def test_every_fix_of_a_damaged_file_changes_it(seed):
    chance = random.Random(seed)
    path = chance.choice(EXAMPLE_FILES)
    text = path.read_text(encoding="utf-8")
    for _ in range(4):
        at = chance.randrange(len(text))
        text = (
            text[:at]
            + chance.choice(["", " w ", "⊗", "(", " if ", "λq.", "["])
            + text[at + chance.randrange(9) :]
        )
    for found in syntax_diagnostics(read(text, path))[:3]:
        assert all(apply_edits(text, fix.edits) != text for fix in found.fixes())
