"""Negative numerals and numbered members in productions."""

import pytest

from tests.support import read, valid
from tss.core.signature import is_of_sort
from tss.ide.formatting import formatted
from tss.syntax.reader import Reader
from tss.syntax.term_parser import term_as_written


def holds(unit, text):
    return is_of_sort(term_as_written(text, unit.scope), unit.scope.grammar.sort("S"))


@pytest.mark.parametrize("header", ["set Chan\n", "set Chan\nparam i in int\n"])
@pytest.mark.parametrize(
    ("productions", "inside", "outside", "patterns"),
    [
        ("-1 | 0 | 1", "-1", "-2", []),
        ("−1 | 0 | 1", "-1", "-2", []),
        ("f(-1)", "f(-1)", "f(1)", []),
        ("(0, -1)", "(0, -1)", "(0, 1)", []),
        ("succ -1", "succ -1", "succ 1", ["succ _"]),
        ("⟨-1⟩", "⟨-1⟩", "⟨1⟩", ["⟨ _ ⟩"]),
        ("Chan(3)", "Chan(3)", "Chan(2)", []),
        ("f(Chan(3), -1)", "f(Chan(3), -1)", "f(Chan(2), -1)", []),
        ("0 | Chan(3).S", "Chan(3).0", "Chan(2).0", ["_ . _"]),
        ("0 | S-1", "0 - 1", "0 - 0", ["_ - _"]),
        ("-1 | f(T)\nsort T ::= 0 | -T", "-1", "-0", ["- _"]),
    ],
)
def test_a_literal_is_one_constant(header, productions, inside, outside, patterns):
    text = f"{header}sort S ::= {productions}\n"
    for unit in (valid(text), valid(formatted(Reader("main.tss"), text))):
        assert list(unit.scope.mixfix) == patterns
        assert holds(unit, inside)
        assert not holds(unit, outside)


@pytest.mark.parametrize("productions", ["Chan(3) | νa.S [binds a in S]", "νa.T [binds a in T]"])
def test_a_numbered_name_cannot_stand_alone_where_names_are_bound(productions):
    unit = read(f"set Chan\nparam a in Chan\nsort S ::= {productions}\nsort T ::= f(Chan(3))\n")
    (error,) = unit.errors
    assert "takes `Chan(3)` and not every other name" in error.problem.message
