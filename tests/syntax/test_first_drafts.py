"""Slips that first drafts make, and what is said about them."""

import re

import pytest

from tests.support import fixes, read, valid
from tests.syntax.binding_calculi import LAMBDA


@pytest.mark.parametrize("declaration", ['op "~ _" {}40', 'function "_ ++ _" right {}20'])
def test_a_level_may_follow_the_word_level(declaration):
    assert valid(declaration.format("level ")).scope.mixfix == valid(declaration.format("")).scope.mixfix


@pytest.mark.parametrize(
    ("prelude", "premises"),
    [
        ("var e\n", "e1 --> e2, e2 --> e3"),
        ("var e\n", "e1 --> e2,   e2 --> e3,   e3 != e1"),
        (LAMBDA, "e1 --> e2 e3,    e2 e3 --> e"),
        (LAMBDA + "judgement big: e ⇓ e'\n", "e1 ⇓ λx.e,  e2 ⇓ e3,  e[e3/x] ⇓ e"),
    ],
    ids=["one space", "a condition", "juxtaposition", "a notation"],
)
def test_premises_with_only_spaces_between_them_get_commas(prelude, premises):
    text = f"{prelude}rule R:\n  {premises}\n  ---\n  e1 --> e3\n"
    ((mended, _),) = fixes(text.replace(premises, premises.replace(",", "")), "syntax").values()
    assert mended == text


@pytest.mark.parametrize(
    ("written", "grouped"),
    [
        ("e / h --> e' / h'", "⟨e / h⟩ --> ⟨e' / h'⟩"),
        ("e, h --a-->_r e', h'", "⟨e, h⟩ --a-->_r ⟨e', h'⟩"),
        ("e, h, a ⇓ e'", "⟨e, h, a⟩ ⇓ e'"),
        ("a ⊢ e ; h ⇓ e' ; h'", "a ⊢ ⟨e ; h⟩ ⇓ ⟨e' ; h'⟩"),
        ("e @ h ==> e' @ h'", "⟨e @ h⟩ ==> ⟨e' @ h'⟩"),
    ],
)
def test_a_judgement_of_many_parts_is_shown_a_grouping_that_works(written, grouped):
    prelude = "var e, h, a\njudgement r: "
    (error,) = read(prelude + written).errors
    assert re.findall("`(.*?)`", error.problem.help)[0] == grouped
    assert valid(f"{prelude}{grouped}\nrule R: {grouped}").rules["R"].conclusion.name == "r"
