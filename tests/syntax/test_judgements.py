"""Judgements, and the formulas that are written with them."""

import pytest

from tests.support import valid
from tests.syntax.calculi import CCS, LAMBDA, LAMBDA_RULES, printed, rule_in, shape
from tss.core.formulas import ANYTHING, TARGET
from tss.syntax.declarations import Kind

BASE = """\
set Chan = {ch}
param c in Chan
param n in nat
var e in Exp
var b in Bool
var T in Type
var G, D in Env
sort Exp ::= n | e1 + e2 [left 10]
sort Bool ::= yes | not b [level 20]
sort Type ::= Num
sort Env ::= none
"""

CASES = [
    ("e --> e'", "e --> 1", "default<e, ·, 1>", "Exp term Exp"),
    ("e -T-> b", "e --Num--> yes", "default<e, Num, yes>", "Exp Type Bool"),
    ("e --T-->_send(c) e'", "e --T-->_send(ch) e", "send<ch, e, T, e>", "Chan Exp Type Exp"),
    ("e -->_r (e1, G)", "e -->_r (e, G)", "r<e, ·, ()<e, G>>", "Exp term (Exp, Env)"),
    (
        "⟨e, G⟩-->⟨e', G'⟩",
        "⟨e, G⟩ --> ⟨1, G⟩",
        "default<⟨_,_⟩<e, G>, ·, ⟨_,_⟩<1, G>>",
        "⟨Exp, Env⟩ term ⟨Exp, Env⟩",
    ),
    ("conf(e, G) --> e", "conf(e, G) --> e", "default<conf<e, G>, ·, e>", "conf(Exp, Env) term Exp"),
    ("big: <e, G> => n", "<e, G> => 1", "big<<_,_><e, G>, ·, 1>", "<Exp, Env> term nat"),
    ("big: e, G ⇓ n", "e + e, G ⇓ 1", "big<_+_<e, e>, G, 1>", "Exp Env nat"),
    ("run: G =[ e ]=> G'", "G =[ 1 ]=> none", "run<G, 1, none>", "Env Exp Env"),
    ("hoare: {b} e {b'}", "{ yes } e { b }", "hoare<yes, e, b>", "Bool Exp Bool"),
    ("typing: G ⊢ e : T", "G ⊢ 1 : Num", "typing<G, 1, ·, Num>", "Env Exp term Type"),
    ("typing: G; D |- e : T", "G; none |- 1 : T", "typing<()<G, none>, 1, ·, T>", "(Env, Env) Exp term Type"),
    ("typing: ⊢ e : T", "⊢ 1 : T", "typing<1, ·, T>", "Exp term Type"),
    ("G ⊢ e --T--> e'", "G ⊢ e --T--> 1", "default<G, e, T, 1>", "Env Exp Type Exp"),
    ("G ⊢ e -->_r e'", "G ⊢ e -->_r 1", "r<G, e, ·, 1>", "Env Exp term Exp"),
    ("many: e -->* e'", "e -->* e", "many<e, ·, e>", "Exp term Exp"),
    ("step: e --> e'", "e --> e", "step<e, ·, e>", "Exp term Exp"),
    ("final: e done", "1 + 1 done", "final<_+_<1, 1>>", "Exp"),
    ("value: value e", "value 1", "value<1>", "Exp"),
    ("wf: G ⊢ T ok", "none ⊢ T ok", "wf<none, T>", "Env Type"),
]


@pytest.mark.parametrize(("judgement", "formula", "expected", "sorts"), CASES)
def test_a_formula_has_the_parts_of_its_judgement(judgement, formula, expected, sorts):
    unit, rule = rule_in(f"{BASE}judgement {judgement}\n", formula)
    assert shape(rule.conclusion) == expected
    assert " ".join(sort.name for sort in unit.scope.sorts_of(rule.conclusion)) == sorts
    assert printed(unit, rule) == formula


def test_a_token_that_an_operator_shares_is_placed_by_the_sorts():
    prelude = f"{BASE}judgement sum: e + n\n"
    unit, rule = rule_in(prelude, "e + 1 + 2")
    assert shape(rule.conclusion) == "sum<_+_<e, 1>, ·, 2>"
    assert printed(unit, rule) == "(e + 1) + 2"


def test_an_arrow_that_is_also_an_operator():
    prelude = f"{BASE}sort Fun ::= T1 → T2 [right 1]\njudgment e → e'\n"
    assert shape(rule_in(prelude, "e → 1")[1].conclusion) == "default<e, ·, 1>"


def test_judgements_with_one_notation_are_told_apart_by_sorts():
    prelude = f"{BASE}judgement num: ⟨e, G⟩ ⇓ n\njudgement bool: ⟨b, G⟩ ⇓ b'\n"
    prelude += "judgement e --> e'\njudgement test: b --> b'\n"
    _, rule = rule_in(prelude, "⟨e, G⟩ ⇓ n, e --> e', b --> b', b -/-> / ⟨not b, G⟩ ⇓ b")
    assert [each.formula.name for each in rule.premises] == ["num", "default", "test", "test"]
    assert rule.conclusion.name == "bool"


def test_a_named_judgement_keeps_its_arrow_apart_from_the_plain_one():
    _, rule = rule_in(f"{BASE}judgement head: e → e'\n", "e → e' / e --> e'")
    assert (rule.premises[0].formula.name, rule.conclusion.name) == ("head", "default")


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("not ⟨e, s⟩ ⇓ _", "not ⟨e, s⟩ ⇓ _"),
        ("⟨e, s⟩ -/->_big", "not ⟨e, s⟩ ⇓ _"),
        ("not Γ |- e : _", "not Γ ⊢ e : _"),
        ("not e --> _", "e -/->"),
    ],
)
def test_negative_premises(typed, shown):
    unit, rule = rule_in(LAMBDA, f"{typed} / e done")
    (premise,) = rule.premises
    assert (premise.positive, premise.formula.args[TARGET]) == (False, ANYTHING)
    assert unit.printer.premise(premise) == shown


def test_not_where_it_is_also_an_operator():
    prelude = f"{BASE}judgement big: b ⇓ b'\njudgement final: e done\njudgement true: b holds\n"
    unit, rule = rule_in(prelude, "not b ⇓ _, (not b) ⇓ _, not b ⇓ b', not e done, not true(b) / not b holds")
    assert [premise.positive for premise in rule.premises] == [False, True, True, False, False]
    assert (
        printed(unit, rule)
        == "not b ⇓ _, (not b) ⇓ _, (not b) ⇓ b', not final(e), not true(b) / (not b) holds"
    )


def test_each_wildcard_is_a_variable_of_its_own_with_the_sort_of_its_place():
    unit, rule = rule_in(CCS, "P --_--> _ / _._ --tau--> P")
    wildcards = [variable for variable in rule.variables if variable.name != "P"]
    assert sorted(variable.sort.name for variable in wildcards) == ["Act", "Act", "Proc", "Proc"]
    assert printed(unit, rule) == "P --_--> _ / _._ --tau--> P"


def test_a_wildcard_index_ranges_over_its_set():
    _, rule = rule_in("set Chan\nrelation send(Chan)\n", "0 -->_send(_) 0")
    assert rule.conclusion.args[0].sort.name == "Chan"


def test_only_the_instances_that_fit_count():
    unit, rule = rule_in(LAMBDA, "⟨e, s⟩ ⇓ e")
    assert [unit.printer.condition(condition) for condition in rule.conditions] == ["e in Val"]
    assert printed(unit, rule) == "⟨e, s⟩ ⇓ e"


def test_a_premise_set_in_a_notation():
    text = "{ ⟨n, s⟩ ⇓ size(n) for n where n < m } / m done"
    assert printed(*rule_in(LAMBDA, text)) == text


def test_the_places_of_a_rules_parts():
    unit = valid(LAMBDA + LAMBDA_RULES)
    placed, written = unit.source_of(unit.rules["T-Abs"])
    spans = (*written.premises[0].parts, *written.conditions, *written.conclusion.parts)
    assert [placed.locate(span).text for span in spans] == [
        *("e", ":", "T2", "x ∉ free(e ++ e)", "λx:T1.e", ":", "T1 → T2")
    ]
    assert not written.has_where


def test_names_and_tokens_are_recorded_in_every_declaration():
    unit = valid(LAMBDA + LAMBDA_RULES)

    def uses(beginning):
        placed = next(p for p in unit.file.placed() if p.declaration.text.startswith(beginning))
        return [(placed.locate(u.span).text, u.kind.name, u.name) for u in unit.uses_in(placed.declaration)]

    assert uses("var v") == [("Val", "SORT", "Val")]
    assert uses("sort Env") == [("Id", "SET", "Id"), ("Type", "SORT", "Type")]
    assert uses("function guess") == [("e", "VARIABLE", "e"), ("Val", "SORT", "Val")]
    assert uses("sort Val")[3:5] == [("λ", "MIXFIX", "λ _ : _ . _"), ("x", "PARAMETER", "x")]
    assert uses("judgement final") == [
        *(("final", "PREDICATE", "final"), ("e", "VARIABLE", "e"), ("done", "NOTATION", "final"))
    ]
    assert uses("define size(e)") == [("size", "FUNCTION", "size"), ("e", "VARIABLE", "e")]
    assert ("⊢", "NOTATION", "typing") in uses("rule T-Abs")
    assert [text for text, kind, _ in uses("rule E-Add") if kind == "MIXFIX"] == ["+"]
    declared = [d for each in unit.file.declarations for d in unit.declared_by(each)]
    assert {"Unit": Kind.CONSTANT, "big": Kind.RELATION, "free": Kind.FUNCTION}.items() <= {
        d.name: d.meaning.kind for d in declared
    }.items()
