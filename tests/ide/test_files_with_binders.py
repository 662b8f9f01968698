"""The editor's features on binders, free names and substitution. `$0` marks the cursor."""

import random
import re

import pytest

from tests.ide.test_sorted_files import meaning, renamed, tidy, use_features_at
from tests.support import ROOT, at_cursor, read, sweep, valid
from tests.syntax.binding_calculi import BETA, LAMBDA, PI
from tss.analysis.verdicts import Analysis
from tss.explain.blocks import as_markdown
from tss.ide import completion, hints, hover, signature_help
from tss.ide.binders import binding_positions
from tss.syntax.problems import Span
from tss.syntax.reader import Reader

FOLDER = ROOT / "tests" / "analysis" / "with-binders"
FILES = {"lambda": LAMBDA + BETA, "pi": PI} | {
    name: (FOLDER / f"{name}.tss").read_text(encoding="utf-8")
    for name in ("contexts", "own-functions", "references", "system-f")
}
DIVIDING = LAMBDA.replace("x | n", "x | n | e1 / e2 [left 15]")
each_file = pytest.mark.parametrize("name", FILES)
sweep_files = sweep("name", FILES, quick=["lambda", "pi"])


def hovered(text):
    unit, offset = at_cursor(text)
    return as_markdown(hover.hover(Analysis(unit), hover.subject_at(unit, offset)))


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ("rule R: $0λx.e --> x", "`λx.e` binds `x` in `e`."),
        ("rule R: $0mu(x, e) --> x", "`mu(x, e)` binds `x` in `e`."),
        ("rule R: rec x y $0:= e within e --> x", "binds `x` in `e1` and `e2`, and `y` in `e1`."),
        ("rule R: λ$0y.e --> x", "Here `y` is in a binding position. `λx.e` binds"),
        ("rule R: e --> e$0[y/x]", "avoiding capture"),
        ("rule R: e --> e[y$0/x]", "avoiding capture"),
        ("rule R: e --> e[y/x$0]", "avoiding capture"),
        ("rule R: e --> x where x $0♯ e", "not free"),
        ("rule R: e --> x where x ∈ $0fn(e)", "names that are free"),
        ("define f(e) = $0fv(e)", "names that are free"),
        ("sort S ::= nu(x, e) [$0binds x in e]", "is bound in the holes"),
    ],
)
def test_hover(line, wanted):
    assert wanted in hovered(LAMBDA + line)


def test_neither_a_use_is_a_binding_position_nor_an_update_a_substitution():
    assert "binding position" not in hovered(LAMBDA + "rule R: λx.$0x --> x")
    stores = "var s in Store\nsort Store = map(Var, Exp)\n"
    assert "capture" not in hovered(LAMBDA + stores + "rule R: e --> s$0[x ↦ e[x/x]](x)")


@pytest.mark.parametrize(
    ("calculus", "marked"),
    [
        (LAMBDA, "rule R: λ«x».x y --> let «y» = x in y"),
        (LAMBDA, "rule R: rec «x» «y» := x within y --> rec _ «y» := x within y"),
        (LAMBDA, "rule R: mu(«x», mu(«main», x)) y --> λ_.x"),
        (LAMBDA, "define f(λ«x».e) = λ«x».x"),
        (LAMBDA, "sort S ::= nu(e, «x») [binds x in e] | λ«y».e"),
        (PI, "rule R: a?«b».b!a.P --a--> λ«c».(ν«b»)b!c"),
    ],
)
def test_binding_positions(calculus, marked):
    unit = valid(calculus + re.sub("[«»]", "", marked))
    declaration = unit.file.declarations[-1]
    text = declaration.text
    for start, end in sorted(binding_positions(unit, declaration), reverse=True):
        text = f"{text[:start]}«{text[start:end]}»{text[end:]}"
    assert text == marked


@pytest.mark.parametrize(
    ("typed", "wanted"),
    [
        ("sort S ::= x ! e [bi$0", ["binds"]),
        ("sort S ::= x ! e [level 3, bi$0", ["binds"]),
        ("sort S ::= x ! e [binds x in e, le$0", ["left", "level"]),
        ("sort S ::= y | νx1.e1 ! e2 [binds $0", ["x1"]),
        ("sort S ::= νx.e [binds x $0", ["in"]),
        ("sort S ::= e | νx.e1 ! e2 [level 3, binds x in $0", ["e1", "e2"]),
        ("rule R: e --> x where x ∉ fn$0", ["fn"]),
        ("rule R: e --> x where x fre$0", ["fresh"]),
        ("rule R: e --> subs$0", ["subst", "subset"]),
    ],
)
def test_completion(typed, wanted):
    labels = [item.label for item in completion.complete(*at_cursor(LAMBDA + typed)).items]
    assert sorted(labels) == sorted(wanted)


def test_a_file_without_binders_is_not_offered_their_notation():
    assert not completion.complete(*at_cursor("var x\nrule R: x --> fn$0")).items


def test_signature_help_for_free_names():
    heading, _ = signature_help.enclosing_call(*at_cursor(LAMBDA + "rule R: e --> x where x ∉ fn($0"))
    assert heading.label == "fn(t)"


@pytest.mark.parametrize(
    ("piece", "new", "results"),
    [
        ("binds $0x in e]", "z", ["param z, y", "λz.e [level 10, binds z in e]", "(λz.e) e' --> e[e'/z]"]),
        ("binds x in $0e2", "t", ["binds x in t1 t2, binds y in t1]", "t[t'/x]"]),
        ("| $0λx", "fun", ["| fun x.e [", "(fun x.e) e'"]),
    ],
)
def test_rename(piece, new, results):
    text = renamed(*at_cursor(FILES["lambda"].replace(piece.replace("$0", ""), piece, 1)), new)
    assert [result for result in results if result not in text] == []


@pytest.mark.parametrize(
    ("calculus", "messy", "wanted"),
    [
        (LAMBDA, "rule R: λx . e-->( e e ) [ e / x ] [y/x]", "rule R: λx.e --> (e e)[e/x][y/x]"),
        (LAMBDA, "rule R: e --> x where x♯e,y∉fv ( e )", "rule R: e --> x where x ♯ e, y ∉ fv(e)"),
        (LAMBDA, "define f( λx.e )=λx.e[ 1 / x ]", "define f(λx.e) = λx.e[1/x]"),
        (LAMBDA, "sort S ::= x ! e [ level 3,binds  x   in  e ]", "sort S ::= x ! e [level 3, binds x in e]"),
        (DIVIDING, "rule R: e/e --> e[e/e / x]", "rule R: e / e --> e[e / e/x]"),
        (PI, "rule R: ( νa ) μX . P--a-->λb . P", "rule R: (νa)μX.P --a--> λb.P"),
    ],
)
def test_formatting(calculus, messy, wanted):
    assert tidy(calculus + messy) == tidy(calculus) + wanted + "\n"


@sweep_files
def test_formatting_keeps_the_specification_however_it_is_spaced(name):
    text, rng = FILES[name], random.Random(0)
    for _ in range(40):
        at = rng.choice([found.start() for found in re.finditer(r"(?<=\S)(?:[^\w\n']|(?<=\W)\w)", text)])
        respaced = text[:at] + rng.choice(["", " ", " \t"]) + text[at:].removeprefix(" ")
        text = text if read(respaced).errors else respaced
    result = tidy(text)
    assert meaning(valid(result)) == meaning(valid(text))
    assert tidy(result) == result


@sweep_files
def test_every_feature_answers_at_every_offset(name):
    unit = valid(FILES[name])
    for offset in range(len(unit.file.text) + 1):
        use_features_at(unit, offset)
    assert list(hints.s_type_hints(Analysis(unit), Span(0, len(unit.file.text))))


@sweep_files
def test_every_feature_answers_on_half_typed_text(name):
    text, reader = FILES[name], Reader("file")
    for cut in range(0, len(text), 13):
        unit = reader.read(text[:cut] + text[text.index("\n", cut) :])
        use_features_at(unit, cut)
        for declaration in unit.file.declarations:
            assert all(span.end <= len(declaration.text) for span in binding_positions(unit, declaration))
