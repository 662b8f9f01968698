"""Hover on a term shows how it is grouped, and its sort."""

import pytest

from tests.support import at_cursor, calculus, each_example, read
from tss.analysis.verdicts import Analysis
from tss.explain.blocks import as_text
from tss.ide.hover import hover, subject_at
from tss.ide.term_hover import term_at

PLAIN = 'var x, y\nop "_ + _" left 10\nop "_ . _" right 30\n'


@pytest.mark.parametrize(
    ("start", "line", "shown"),
    [
        (PLAIN, "rule R: x.y.x $0+ y --> x", "`x.y.x + y` is read as `(x.(y.x)) + y`."),
        ("ccs", "rule R: a$0.P + Q --a--> P", "`a.P` is of sort `Proc`."),
        ("ccs", "rule R: a.$0P + Q --a--> P", "is read as `(a.P) + Q`, and is of sort `Proc`."),
        ("ccs", "rule R: P --$0~a--> P", "`~a` is of sort `Act`."),
        ("ccs", "rule R: P$0.a --a--> P", "`P.a` is of no sort."),
        ("lambda", "rule R: λx$0.e e e --> e", "is read as `λx.((e e) e)`, and is of sort `Exp`."),
        ("imp", "define f(a $0+ a1 * a2) = a", "is read as `f(a + (a1 * a2))`."),
        ("typed-arithmetic", "define f($0succ nv) = 0", "`succ nv` is of sort `Num`."),
    ],
)
def test_hover_on_a_term(start, line, shown):
    unit, offset = at_cursor((start if start is PLAIN else calculus(start)) + line)
    text = as_text(hover(Analysis(unit), subject_at(unit, offset)))
    assert shown.replace("`", "") in " ".join(text.replace("`", "").split())


@each_example
def test_no_term_of_a_valid_formula_is_said_to_have_no_sort(path):
    unit = read(path.read_text(encoding="utf-8"), path)
    for declaration, written in unit.written.items():
        for span in written.conclusion.parts:
            assert "no sort" not in as_text(term_at(declaration, span.start, unit.scope))
