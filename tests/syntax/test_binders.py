"""How binders, free names and substitution are read. In a case, `«…»` marks where the one error must be."""

import pytest

from tests.support import fixes, read, valid
from tests.syntax.binding_calculi import BETA, LAMBDA, PI
from tests.syntax.test_calculus_errors import the_error
from tss.core.binders import Binder
from tss.core.conditions import terms_in
from tss.core.functions import Builtin, FreeNames, Substitute
from tss.core.terms import App, binder_among
from tss.core.traversal import subterms
from tss.explain.typed_terms import closed_term
from tss.syntax.built_in_layout import with_calls_shown
from tss.syntax.reader import Reader
from tss.syntax.rule_parser import parse_term

NO_BINDER = "set Var\nparam x in Var\nvar e in Exp\nsort Exp ::= x | λx.e [level 10]\njudgement e --> e'\n"
CONTEXTS = "var E in Ctx\nsort Ctx ::= □ | E e\n"
STORES = "var s in Store\nsort Store = map(Var, Exp)\n"
DIVISION = 'op "_ / _" left 15\n'


@pytest.mark.parametrize(
    ("first", "second", "are_equal"),
    [
        ("λx.x", "λy.y", True),
        ("λmain.main", "λy.y", True),
        ("λx.λy.x", "λx.λx.x", False),
        ("λ_.x", "λy.x", True),
        ("let x = x in x", "let y = x in y", True),
        ("let x = x in x", "let y = y in y", False),
        ("mu(x, x y)", "mu(x1, x1 y)", True),
        ("rec x y := x y within x y", "rec x1 x2 := x1 x2 within x1 y", True),
        ("rec x x := x within x", "rec x y := y within x", True),
        ("(λy.x y)[y/x]", "λx.y x", True),
        ("x x[y/x]", "x y", True),
        ("x[y/x][1/y]", "1", True),
        ("x[x[y/x]/x]", "y", True),
        ("fn(λx.x y) ∪ fv(main)", "{main, y}", True),
        ("{λx.x, λy.y}", "{λx.x}", True),
    ],
)
def test_terms_are_equal_up_to_bound_names(first, second, are_equal):
    unit = valid(LAMBDA)
    assert (closed_term(unit, first) is closed_term(unit, second)) == are_equal


def test_no_binder_is_left_as_an_operator():
    unit = valid(
        LAMBDA
        + """\
relation other
predicate ok(_)
condition fine(_)
function guess(_)
judgement big: ⟨e, x⟩ ⇓ e'
define size(λx.e) = n where n = size(e) + 1, e != λx.x
define size(e) = mu(main, e)

rule R:
  λx.e -/->, ok(λx.e), ⟨λx.e, y⟩ ⇓ λmain.main, { λy.e -->_other λy.y for y where λy.e != e }
  λx.e != e
  ---
  λx.e --> (λx.e)[λy.y/x] where fine(λx.e), e = guess(λx.x), n < size(λx.e) + 1 or x ♯ λy.e, λx.e ∈ Exp
"""
    )
    (rule,) = unit.specification.rules
    equations = unit.scope.functions["size"].equations
    conditions = [*rule.conditions, *(c for each in (*rule.premises, *equations) for c in each.conditions)]
    terms = [rule.conclusion, *(premise.formula for premise in rule.premises)]
    terms += [term for condition in conditions for term in terms_in(condition)]
    terms += [term for each in equations for term in (*each.patterns, each.result)]
    parts = [part for term in terms for part in subterms(with_calls_shown(term)) if isinstance(part, App)]
    assert sum(isinstance(part.symbol, Binder) for part in parts) > 15
    assert not [p for p in parts if p.symbol in unit.scope.grammar.binders and not binder_among(p.args)]


def test_an_equation_opens_a_binder():
    unit = valid(LAMBDA + "define swap(λx.λy.e) = λy.λx.e\ndefine body(λx.e) = e\ndefine kind(λ_._) = 1")
    assert parse_term("swap(λmain.λVar(0).main)", unit.scope) is closed_term(unit, "λx.λy.y")
    assert parse_term("body(λmain.2) kind(λmain.main)", unit.scope) is closed_term(unit, "2 1")


@pytest.mark.parametrize("written", ["x ♯ e", "x ∉ fn(e)", "x notin fv(e)", "not x ∈ fn(e)"])
def test_freshness_has_several_spellings(written):
    unit = valid(f"{LAMBDA}rule R: λx.e --> e where {written}")
    assert unit.printer.conditions(unit.rules["R"].conditions) == "x ∉ fn(e)"


@pytest.mark.parametrize(
    ("more", "text", "root"),
    [
        ("", "e[e1/x]", Substitute),
        (DIVISION, "e[e1 / e2/x]", Substitute),
        (DIVISION, "e[e1/x] / e2", "_ / _"),
        (DIVISION + CONTEXTS, "E[e1 / x]", Builtin.FILL),
        (DIVISION + CONTEXTS, "e[e1/x][e2/y]", Substitute),
        (DIVISION + CONTEXTS, "E[e][e2/y]", Substitute),
        (DIVISION + STORES, "s[x ↦ e / y]", Builtin.UPDATE),
        (CONTEXTS, "E[e[e1/x]]", Builtin.FILL),
        (CONTEXTS, "E[e1/x]", Substitute),
        (STORES, "s[x ↦ e[e1/x]]", Builtin.UPDATE),
        (STORES, "s[x ↦ e][e1/x]", Substitute),
        (STORES, "s[e1/x](y)", Builtin.LOOK_UP),
        ("", "e[e1/x](e2)", "_ _"),
        ("function f(_)\n", "f(e)(e2)", "_ _"),
        ('op "_ [ _ ]" 90\n', "e[e1]", "_ [ _ ]"),
        ('op "_ [ _ ]" 90\n', "e[e1/x]", Substitute),
        ('op "_ [ _ ]" 90\n' + DIVISION, "e[e1/x]", "_ [ _ ]"),
        ('op "_ [ _ / _ ]" 90\n', "e[e1/x]", "_ [ _ / _ ]"),
        ('op "[ _ ]"\n', "e [e1]", "_ _"),
        ('op "[ _ ]"\n', "e[[e1]/x]", Substitute),
        ("op fn(_)\n", "fn(e)", "fn"),
        ("op fn(_)\n", "fv(e)", FreeNames),
        ('op "fn _ => _" 5\n', "fn (x) => e", "fn _ => _"),
        ('op "fn _ => _" 5\n', "fn(e)", FreeNames),
        ('op "_ ♯ _" 5\n', "x ♯ e", "_ ♯ _"),
    ],
)
def test_notations_live_side_by_side(more, text, root):
    unit = valid(LAMBDA + more)
    term = parse_term(text, unit.scope)
    assert root in (term.symbol, type(term.symbol))
    assert parse_term(unit.printer.term(term), unit.scope) is term


ERRORS = [
    ("sort S ::= μx.e [binds «y» in e]", "not a hole"),
    ("sort S ::= μx.e [binds x in «e1»]", "not a hole"),
    ("sort S ::= μx.e «[binds x]»", "expected `binds x in e`"),
    ("sort S ::= μx y.e «[binds x, y in e]»", "expected `binds x in e`"),
    ("sort S ::= μx.e «[level 1 binds x in e]»", "expected attributes"),
    ("sort S ::= μx.e [binds x in e «e»]", "named twice"),
    ("sort S ::= f(x, e1, e2) [binds x in e1, binds «x» in e2]", "bound twice"),
    ("sort S ::= f(x, e, e) [binds x in «e»]", "several holes"),
    ("sort S ::= f(x, e) [binds x in «x»]", "binding position"),
    ("sort S ::= f(n, e) [binds «n» in e]", "ranges over numbers"),
    ("sort S ::= f(e1, e) [binds «e1» in e]", "the sort `Exp`"),
    ("sort S ::= f(Var, e) [binds «Var» in e]", "not a parameter"),
    ("set B = {tt}\nparam b in B\nsort S ::= f(b, e) [binds «b» in e]", "finite set `B`"),
    ("sort S ::= «(x, e) [binds x in e]»", "attributes are for an operator"),
    ("sort S ::= mu(«e1», e)", "in every production"),
    ("sort S ::= «mu(x)»", "declared differently"),
    ("judgement r: mu(«n», e) ⇓ e'", "in every production"),
    ("sort S ::= let x = e1 in e2 «[binds x in e1 e2]»", "binds differently"),
    ("var E in Ctx\nsort Ctx ::= □ | λx.«E»", "hole cannot stand"),
    ("sort M ::= main | n\nsort W ::= wrap(M)\nsort S ::= f(x, «W») [binds x in W]", "takes `main`"),
    ("var t\nrelation r\nrule R: λ«t».e -->_r e", "parameter or a member"),
    ("rule R: e --> λ«e1».e", "parameter or a member"),
    ("rule R: e --> e where e = mu(«1», e)", "parameter or a member"),
    ("function f(_)\nrule R: e --> λ«f(e)».e", "parameter or a member"),
    (CONTEXTS + "rule R: e --> (λx.«E»)[e]", "hole cannot stand"),
    ("define f(λ«main».e) = e", "new name"),
    ("define f(e) = λ«x».e", "not in the patterns"),
    ("define f({λ«main».main}) = 1", "new name"),
    ("function g(_)\ndefine f(λx.e) = «λx.g(e)»", "the abstract `g`"),
    ("condition c(_)\ndefine g(e) = e where c(e)\ndefine f(λx.e) = 1 where «g(e) = 1»", "`c` through `g`"),
    ("rule R: e --> e[x/«e1»]", "not a name"),
    ("rule R: e --> e[x/«n»]", "not a name"),
    ("rule R: e --> e[e/x«,» e/y]", "one name"),
    ("rule R: e --> e where «e» ♯ x", "not a name"),
    ("rule R: e --> e where x ∈ «fn(e, e)»", "takes 1 argument"),
    ("rule R: e --> «fn(e)»", "`Exp` is wanted"),
    ("rule R: λx.e --> e where x «#» e", "begins a comment"),
    ("rule R:\n  x «#» e\n  ---\n  λx.e --> e", "begins a comment"),
    ("define f(x, e) = e where x != main, x «#»e", "begins a comment"),
]


@pytest.mark.parametrize(("marked", "words"), ERRORS, ids=lambda each: ascii(each)[:40])
def test_a_slip_has_one_error_and_leaves_nothing_decided(marked, words):
    unit, found = the_error(LAMBDA + BETA, marked)
    assert words in found.message
    assert unit.specification.incomplete


@pytest.mark.parametrize("more", ["", STORES])
@pytest.mark.parametrize("rest", ["e where x ∉ fn(e)", "e where fv(e) = e", "e where x ♯ e", "e[e/x]"])
def test_notation_for_names_needs_a_binder(more, rest):
    (error,) = read(f"{NO_BINDER}{more}rule R: e --> {rest}").errors
    assert "binds x in e" in error.problem.help


def test_a_hash_is_mended_and_is_otherwise_a_comment():
    rule = LAMBDA + "rule R: λx.λy.e --> e where "
    mended, _ = fixes(rule + "x # e, y # e  # both", "syntax")["Change to `♯`"]
    assert mended == rule + "x ♯ e, y ♯ e  # both"
    unit = valid(rule + "y != x # e")
    assert unit.printer.conditions(unit.rules["R"].conditions) == "y != x"


def test_a_sort_may_list_a_name_beside_its_whole_set():
    unit = valid(LAMBDA + "sort M ::= main | x\nsort S ::= f(x, M) [binds x in M]")
    assert closed_term(unit, "f(main, main)") is closed_term(unit, "f(x, x)")


def test_the_holes_that_binds_names_are_uses():
    unit = valid(PI)
    declaration = unit.scope.sites["Abs"].declaration
    uses = [use for use in unit.uses_in(declaration) if use.span.start > declaration.text.index("binds")]
    assert [(declaration.text[slice(*use.span)], use.name) for use in uses] == [("a", "a"), ("P", "P")]


def test_an_imported_binder_binds(tmp_path):
    (tmp_path / "base.tss").write_text(LAMBDA, encoding="utf-8")
    unit = read('import "base.tss"\nsort Val ::= λy.e\n' + BETA, tmp_path / "main.tss")
    assert closed_term(unit, "λx.x") is closed_term(unit, "λy.y")


def test_rules_are_read_again_when_binds_changes():
    reader, text = Reader("test.tss"), LAMBDA + BETA
    for binds in ("binds x in e2", "binds x in e1 e2", "left", "binds x in e2"):
        changed = text.replace("binds x in e2", binds)
        assert reader.read(changed).rules["Let"].says_the_same_as(valid(changed).rules["Let"])
    assert not valid(text.replace("in e2]", "in e1]")).rules["Let"].says_the_same_as(valid(text).rules["Let"])
