"""A fix that is marked safe leaves the transitions as they are."""

import pytest

import tss
from tests.support import diagnostics, rules
from tss import files
from tss.ide.fix_all import fix_all
from tss.syntax.reader import Reader


def fixed(text, path="test.tss"):
    return fix_all(Reader(files.key_of(path), files.load_import), text)[0]


def steps(text, term):
    return sorted((t.label, t.target) for t in tss.loads(text).step(term).transitions)


def safe_titles(text, path="test.tss"):
    return [fix.title for found in diagnostics(text, path) for fix in found.fixes() if fix.safe]


@pytest.mark.parametrize(
    "lines",
    [
        ["pair(y, y_{i}) --0--> y", "pair(x, x_{i}) --1--> x"],
        ["pair(y_{i}, y) --0--> y", "pair(x_{j}, x) --1--> x"],
        ["pair(x, y) --0--> x", "pair(y, y_{i}) --1--> y"],
        ["pair(x, y) --0--> x", "pair(y, z) --1--> z where x = y"],
        ["pair(x, y) --0--> x", "1 --0--> 2", "y --0--> x / pair(y, z) --1--> x"],
        ["const x0", "pair(x, y) --0--> x", "pair(x_{i}, y) --1--> y where x = 2, z = x"],
        ["pair(x, y) --0--> x", *["rule Twice: pair(y, z) --1--> y"] * 2, "pair(x, y) --2--> x"],
    ],
)
def test_a_renaming_keeps_the_transitions(lines):
    text = rules(*lines)
    mended = fixed(text)
    assert not [found for found in diagnostics(mended) if found.code == "non-uniform-source"]
    for term in ("pair(1, 2)", "pair(1, 1)"):
        assert steps(mended, term) == steps(text, term) != []


@pytest.mark.parametrize(
    "text",
    [
        # Two subscripts of one name are one variable in some instances only.
        rules("f(x_{i}) --> c where x_{j} != c, i = j"),
        rules("{ c --> y_{j} for j } / f(y_{i}) --> c"),
        # Without its subscript the rule would have instances.
        rules("set None = {}", "param e in None", "f(x) --> c", "f(x_{e}) --> d"),
        # The new name would be read as a token, or would begin a declaration.
        rules("var w", 'op "w + _" 9, "_ + _" left 1', "f(w) --> c", "f(x) --> x + c"),
        rules("var op", "f(op) --> c", "rule B:\nx --> c\n---\nf(x) --> c"),
        # Once the error is mended, `y1` may be a constant.
        rules("const y1,", "f(x) --> c", "f(y1) --> d"),
        'import "missing.tss"\n' + rules("f(x) --> c", "f(y1) --> d"),
    ],
)
def test_a_renaming_that_might_change_them_is_not_safe(text):
    assert safe_titles(text) == []
    assert fixed(text) == text


@pytest.mark.parametrize(("declared", "is_safe"), [("x", False), ("x, y", True)])
def test_an_imported_file_must_declare_the_new_name(tmp_path, declared, is_safe):
    (tmp_path / "base.tss").write_text(f"var {declared}\nop f(_)\nrule A: f(x) --0--> x\n")
    text = 'import "base.tss"\nvar y\nrule B: f(y) --1--> y\nrule C: f(y) --2--> y\n'
    (found,) = diagnostics(text, tmp_path / "main.tss")
    # The property holds, so a renaming is offered only if it is safe.
    assert [fix.safe for fix in found.fixes()] == ([True] if is_safe else [])


def test_a_rule_that_an_import_states_too_is_left_alone(tmp_path):
    shared = "var x, y\nop f(_)\nrule A: f(x) --0--> x\n"
    (tmp_path / "base.tss").write_text(shared)
    text = f'import "base.tss"\n{shared}rule B: f(y) --1--> y\nrule C: f(y) --2--> y\n'
    assert fixed(text, tmp_path / "main.tss") == text


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("f(i) —a—> j where j = i − 1", "f(i) --a--> j where j = i − 1"),
        ("f(i) —a—> j where j = i – 1", "f(i) --a--> j where j = i – 1"),
        ("f(i) —a—> c ⊖− d –– c", "f(i) --a--> c ⊖− d –– c"),
        ("{ c —j—> c for j where j < i − 1 }, d —a—> d", "{ c --j--> c for j where j < i − 1 }, d --a--> d"),
    ],
)
def test_only_arrows_are_retyped(typed, meant):
    def text(line):
        return rules('op "_ ⊖− _" left 1, "_ –– _" left 1', f"{line} / c --a--> c" if "{" in line else line)

    assert fixed(text(typed)) == text(meant)


@pytest.mark.parametrize(
    "lines",
    [
        ["f(i) --> c where i – 1 > 0"],
        ['op "% _" 9', "rule A:\n  x --> y\n% x --> z\n  ---\n  f(x) --> y"],
        ['op "%% _" 9', "rule A:\n  %% x --> oops\n  ---\n  f(x) --> x"],
        ["op Var(_)", "rule A:\nx --> y\n---\nVar(x) --> y"],
        ["rule f (x) --> x"],
    ],
)
def test_a_slip_with_two_readings_is_left_alone(lines):
    text = rules(*lines)
    assert fixed(text) == text
