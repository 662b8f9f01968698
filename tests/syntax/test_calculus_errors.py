"""Invalid sorts, judgements and equations. In each case `«…»` marks where the one error must be."""

import random

import pytest

from tests.support import read, sweep, valid
from tests.syntax.calculi import CCS, LAMBDA, LAMBDA_RULES
from tss.diagnostics.invalid import syntax_diagnostics
from tss.syntax.problems import MAX_PIECES, MAX_PRODUCTIONS, MAX_SORTS

DECLARATIONS = [
    ("sor«t»", "syntax", "a name and productions"),
    ("sort S «=» a | b", "syntax", "expected `::=`"),
    ("sort S «::=»", "syntax", "expected a production"),
    ("sort S ::= a «|»", "syntax", "expected a production"),
    ("sort S ::= e * e «[left 1]»\n  e / e", "syntax", "expected `|`"),
    ("sort S ::= a\n«b»", "syntax", "continues the line above"),
    ("sort S ::= a\n«defne» k(e) = e", "syntax", "did you mean `define`"),
    ("sort S ::= a\n  «var» w", "syntax", "indented deeper"),
    ("sort S ::= e * e «[left high]»", "syntax", "`[left 10]`"),
    ("sort S ::= μx.e [level 1, binds «y» in e]", "syntax", "not a hole"),
    ("sort S ::= «w1 * w2 [left 1]»", "syntax", "attributes are for an operator"),
    ("sort S ::= «e + e» [right 50]", "duplicate-name", "already declared"),
    ("sort S ::= «pair»(e)", "duplicate-name", "already declared"),
    ("sort S ::= «e ++ e»", "duplicate-name", "as a function"),
    ("sort S ::= «pair(pair(e, e), e)»", "syntax", "do not nest"),
    ("sort S ::= e * «_»", "syntax", "write a variable"),
    ("sort S ::= «e, x : T»", "syntax", "a comma"),
    ("sort S ::= «e --> e»", "syntax", "fixed meaning"),
    ("sort S ::= a | «...»", "syntax", "left open"),
    ('sort S ::= e «"»* e', "syntax", "closing quote"),
    ('sort S ::= «"_ * _"»', "syntax", "a token between the quotes"),
    (f"sort S ::= {'e ! ' * (MAX_PIECES // 2)}«e»", "limit-exceeded", "holes and tokens"),
    ("sort «Val» ::= n", "duplicate-name", "already declared"),
    ("sort S «= map(Id, finset(Id))»", "syntax", "names of sorts"),
    ("sort S = finset(«Idd»)", "undeclared-name", "did you mean `Id`"),
    ("sort S = map(Id, «Ctx»)", "syntax", "inside a map"),
    ("sort S ::= □ | S + e | «e + e»", "syntax", "can give none"),
    ("sort S ::= □ | S + e | «S + S»", "syntax", "can give several"),
    ("var w in «Expp»", "undeclared-name", "did you mean `Exp`"),
    ("param w in «Exp»", "syntax", "write `var`"),
    ("function k(«w»)", "undeclared-name", "`w`"),
    ("judgemen«t»", "syntax", "a formula"),
    ("judgement «e ↝ e'»", "syntax", "needs a name"),
    ("judgement r«:»", "syntax", "expected a notation"),
    ("judgement «big-step»: e ↝ v", "syntax", "cannot hold `-`"),
    ("judgement r: «e v»", "syntax", "tokens between them"),
    ("judgement r: «e, s ↝ e', s'»", "syntax", "4 parts"),
    ("judgement r: e ↝«_» v", "syntax", "cannot be a judgement's token"),
    ("judgement r: e ↝ v «[left 1]»", "syntax", "no attributes"),
    ("judgement e -->_«r»(e, s)", "syntax", "indices"),
    ("judgement r: e -->_«q» v", "syntax", "not both"),
    ("judgement v «-->» v'", "duplicate-name", "different judgement"),
    ("defin«e»", "syntax", "an equation"),
    ("define k(e) = «v»", "syntax", "no condition gives it a value"),
    ("define k(e) = «v» where v = 1 or v = 2", "syntax", "no condition gives it a value"),
    ("define k(n) = «m» where n = m + 1", "syntax", "no condition gives it a value"),
    ("define k(n) = n «*» 2", "syntax", "terms hold no arithmetic"),
    ("define «k(size(e))» = e", "syntax", "cannot hold a call"),
    ("define «pair(e, v)» = e", "syntax", "is an operator"),
    ("define «e * e» = e\nsort S ::= e * e", "syntax", "is an operator"),
    ("define «guess(e)» = 1", "syntax", "only an abstract function"),
    ("define «size(e, v)» = 1", "wrong-arity", "takes 1 argument"),
    ("define k(«w») = 1\nrule R: k(1) done", "undeclared-name", "`w`"),
    ("define k(«k»(e)) = e", "undeclared-name", "`k`"),
    ("define k(e«)»", "syntax", "expected `=`"),
]
RULES = [
    ("rule R: ⟨e, s⟩ ⇓ «f x»", "ill-sorted", "`f x` is of sort `Exp`, but `Val` is wanted"),
    ("rule R: «e + pair(T, e)» --> e", "ill-sorted", "`T` is of sort `Type`, but `Exp` is wanted there"),
    ("rule R: «{x}» ⊢ e : T", "ill-sorted", "`Env` is wanted"),
    ("var w\nrule R: Γ ⊢ «w : w»", "ill-sorted", "no value of `w`"),
    ("rule R: «e»[x ↦ v] --> e", "ill-sorted", "not a map"),
    ("rule R: «e»[v] --> e", "ill-sorted", "not a context"),
    ("rule R: {x ↦ «□»} ⊢ e : T", "syntax", "inside a map"),
    ("rule R: e «--x-->» e", "label-mismatch", "its judgement"),
    ("rule R: Γ ⊢ e «-->» T", "syntax", "expected `:`"),
    ("rule R: «Exp» --> e", "syntax", "is a sort"),
    ("rule R: rec «λx:T.e» y := e --> e", "syntax", "parentheses"),
    ("rule R:\n  not ⟨e, s⟩ ⇓ «v»\n  ---\n  e done", "syntax", "write `_`"),
    ("rule R: «not e done»", "syntax", "one positive formula"),
    ("rule R:\n  size(e) < «w»\n  ---\n  e done", "undeclared-name", "`w`"),
    ("rule R: e done where n = size(e) * «T»", "syntax", "arithmetic takes only"),
    ("rule R: e done where n = size(m «-» 1)", "syntax", "found `-`"),
    ("rule R: e done where e ∉ «Val»", "syntax", "the only test"),
    ("rule R: e done where A = «A ∪ B ∖ A»", "ambiguous-term", "`(A ∪ B) ∖ A`"),
    ("rule R: e done where A = «dom(s, s)»", "wrong-arity", "takes 1 argument"),
    (f"rule R: e done where «{' or '.join(['0 < n < 9'] * 7)}»", "limit-exceeded", "cases"),
    ("judgement other: v done\nrule R: «1 done»", "ambiguous-term", "fits both"),
    ("judgement sum: e + e'\nrule R: «1 + 2 + 3»", "ambiguous-term", "more than one way"),
    (
        "sort S ::= not S | e\njudgement r: S ok\nrule R:\n  «not e ok»\n  ---\n  e done",
        "ambiguous-term",
        "`not`",
    ),
]


def the_error(prelude, marked):
    text = f"{prelude}{marked}\n"
    unit = read(text.replace("«", "").replace("»", ""))
    (found,) = syntax_diagnostics(unit)
    assert found.location.span == (text.index("«"), text.index("»") - 1), found.message
    return unit, found


@pytest.mark.parametrize(("marked", "code", "words"), DECLARATIONS, ids=lambda each: ascii(each)[:30])
def test_an_invalid_declaration_has_one_error_and_leaves_nothing_decided(marked, code, words):
    unit, found = the_error(LAMBDA + LAMBDA_RULES, marked)
    assert (found.code, words in found.message) == (code, True), found.message
    assert {
        relation.symbol for relation in unit.specification.relations.values()
    } <= unit.specification.incomplete


@pytest.mark.parametrize(("marked", "code", "words"), RULES, ids=lambda each: ascii(each)[:30])
def test_an_invalid_rule_has_one_error(marked, code, words):
    _, found = the_error(LAMBDA, marked)
    assert (found.code, words in found.message) == (code, True), found.message


@pytest.mark.parametrize(
    ("marked", "code"),
    [
        ("rule R: «a.P + Q» --a--> P", "ambiguous-term"),
        ("rule R: «P.a.0» --a--> P", "ill-sorted"),
        ("rule R: P --a--> P where a «∈» P", "syntax"),
    ],
)
def test_errors_among_readings(marked, code):
    assert the_error(CCS, marked)[1].code == code


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("sort Exp ::=", "sort Exp ="),
        ("[left 70]", "[left 70"),
        ("[right 20]", "[right 20, binds x in e]"),
        ("var e in Exp", "var e in Expr"),
        ("var e in Exp", "var e : Exp"),
        ("param x, y in Id", "param x y in Id"),
        ("judgement typing:", "judgement"),
        ("e done\n", "e done _\n"),
        ("map(Id, Type)", "map(Id)"),
        ("right 20\n", "rigth 20\n"),
        ("define size(e) = 1", "define size(e) = "),
    ],
)
def test_one_slip_causes_no_flood(old, new):
    assert len(read((LAMBDA + LAMBDA_RULES).replace(old, new, 1)).errors) == 1


def test_an_invalid_rule_may_belong_to_any_judgement_with_a_notation():
    unit = read(LAMBDA + "rule R: Γ ⊢ w : T → T")
    assert unit.specification.relations["typing"].symbol in unit.specification.incomplete


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"sort S{n} ::= 0\n" for n in range(MAX_SORTS + 1)),
        "sort S ::= " + " | ".join(map(str, range(MAX_PRODUCTIONS + 1))),
        "sort S ::= 0 | S S [left 1]\nrule R: " + "0 " * 5_000 + "--> 0",
        "sort S ::= 0 | S + S [left 1]\njudgement r: S + S\nrule R: " + "0 + " * 900 + "0",
        "sort S = finset(S)\nrule R: " + "{" * 5_000 + "}" * 5_000 + " --> 0",
    ],
    ids=["sorts", "productions", "juxtaposition", "shared tokens", "literals"],
)
def test_limits(text):
    assert [error.problem.code for error in read(text).errors] == ["limit-exceeded"]


def test_deep_terms_within_the_limit():
    deep = "pair(1, " * 990 + "_" + ")" * 990
    unit = valid(f"{LAMBDA}define k(e) = {deep.replace('_', 'size(e)')}\nrule R: ⟨{deep}, s⟩ ⇓ {deep}")
    assert unit.printer.formula(unit.rules["R"].conclusion).count("pair") == 2 * 990


@sweep("seed", range(10), quick=range(2))
def test_mangled_text_is_read_without_a_fault(seed):
    rng, whole = random.Random(seed), LAMBDA + LAMBDA_RULES + CCS.replace("judgement", "judgement r:")
    for _ in range(25):
        text = whole
        for _ in range(rng.randrange(1, 6)):
            at, other = rng.randrange(len(text)), rng.randrange(len(text))
            text = text[:at] + text[other : other + rng.choice([0, 1, 1, 4])] + text[at + rng.randrange(4) :]
        unit = read(text)
        assert all(
            0 <= d.location.span.start <= d.location.span.end <= len(text) for d in syntax_diagnostics(unit)
        )
        for rule in unit.specification.rules:
            unit.printer.formula(rule.conclusion), unit.printer.conditions(rule.conditions)
