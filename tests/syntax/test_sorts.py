"""Productions, and the terms that they let a file write."""

import random

import pytest

from tests.support import read, valid
from tests.syntax.calculi import CCS, LAMBDA, rule_in, shape
from tss.core.collections import EMPTY
from tss.core.members import smallest_members
from tss.core.signature import is_of_sort
from tss.core.sorts import INT, NAT
from tss.core.terms import App, numeral
from tss.syntax.problems import Invalid
from tss.syntax.rule_parser import parse_term
from tss.syntax.term_parser import term_as_written

TERMS = [
    ("f g x + y", "_+_<__<__<f, g>, x>, y>"),
    ("f (g x)", "__<f, __<g, x>>"),
    ("(λx:Int → Int.x y) 1", "__<λ_:_._<x, _→_<Int, Int>, __<x, y>>, 1>"),
    ("f λx':T.x'", "__<f, λ_:_._<x', T, x'>>"),
    ("λ_:T.e", "λ_:_._<_, T, e>"),
    ("rec f x := f x", "rec__:=_<f, x, __<f, x>>"),
    ("let x = f y in x", "let_=_in_<x, __<f, y>, x>"),
    ("f () (-1) + -2", "_+_<__<__<f, ()>, -1>, -2>"),
    ("pair(e, _ e)", "pair<e, __<_, e>>"),
    ("f (_ e)", "__<f, __<_, e>>"),
    ("s(x) y", "__<LOOK_UP<s, x>, y>"),
    ("s (x y)", "__<s, __<x, y>>"),
    ("s[x ↦ 1][y ↦ size(e)](x)", "LOOK_UP<UPDATE<UPDATE<s, x, 1>, y, size<e>>, x>"),
    ("(□ + e)[e']", "FILL<_+_<□, e>, e'>"),
    ("f E[e]", "__<f, FILL<E, e>>"),
    ("{x ↦ 1, y ↦ {}}", "MAP_OF<x, 1, y, empty>"),
    ("A ∪ B ∩ {x, y} ∪ dom(s)", "UNION<UNION<A, INTERSECTION<B, SET_OF<x, y>>>, DOMAIN<s>>"),
    ("(A ∪ B) ∖ A ∖ B", "DIFFERENCE<DIFFERENCE<UNION<A, B>, A>, B>"),
    ("f A ∪ B", "__<f, UNION<A, B>>"),
    ("e1 + e2 ++ e ++ e", "_++_<_+_<e1, e2>, _++_<e, e>>"),
]


@pytest.fixture(scope="module")
def unit():
    return valid(LAMBDA)


@pytest.mark.parametrize(("text", "expected"), TERMS)
def test_a_term_is_grouped_and_printed_back(unit, text, expected):
    term = term_as_written(text, unit.scope)
    assert shape(term) == expected
    assert unit.printer.term(term) == text


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("{x |-> 1}", "{x ↦ 1}"),
        ("([.] + e)[e]", "(□ + e)[e]"),
        ("diff(union(A, B), inter(A, B))", "(A ∪ B) ∖ (A ∩ B)"),
        ("s[x ↦ 1, y ↦ 2]", "s[x ↦ 1][y ↦ 2]"),
        ("s(x, y)", "s((x, y))"),
        ("λ x:T.e", "λx:T.e"),
        ("f(x)", "f x"),
    ],
)
def test_other_spellings(unit, typed, meant):
    assert term_as_written(typed, unit.scope) is term_as_written(meant, unit.scope)


def test_a_typed_term_has_its_closed_calls_evaluated(unit):
    assert unit.printer.term(parse_term("({g ↦ 1, f ↦ size(f g), g ↦ 3}, {g, f, g})", unit.scope)) == (
        "({f ↦ 2, g ↦ 3}, {f, g})"
    )
    for text, words in (("free(1)", "undefined"), ("guess(1)", "abstract")):
        with pytest.raises(Invalid, match=words):
            parse_term(text, unit.scope)


def test_random_terms_read_back(unit):
    rng, sorts = random.Random(0), unit.scope.grammar.sorts

    def grown(sort, depth):
        rows = (
            [(symbol, row) for (symbol, _), own in sort.alternatives.applied.items() for row in own]
            if sort in sorts.values()
            else []
        )
        if not depth or not rows:
            return (
                numeral(-3)
                if is_of_sort(numeral(-3), sort) and rng.random() < 0.3
                else rng.choice(smallest_members(sort, 6))
            )
        symbol, row = rng.choice(rows)
        return App(symbol, tuple(grown(each, rng.randrange(depth)) for each in row))

    for _ in range(300):
        term = grown(rng.choice(list(sorts.values())), 5)
        assert parse_term(unit.printer.term(term), unit.scope) is term


MEMBERSHIP = [
    ("sort S ::= 0 | succ 0 [level 1]", ["0", "succ 0"], ["1", "succ 1", "succ succ 0"]),
    ("set A = {p, q}\nsort S ::=\n  | p\n  | nat", ["p", "7"], ["q"]),
    ("var x\nconst c\nsort S ::= box(x) | (S, S) | (S)", ["box(c)", "(box(1), box(c))"], ["c", "(c, c)"]),
    ('sort S ::= "int" | "nat" | list(S)\nsort N ::= int', ["list(int)", "nat"], ["1", "-1"]),
    ("sort S ::= int", ["-1", "0"], []),
    ("param n in ℤ\nsort S ::= n", ["-1"], []),
    ("sort S ::= [] | nat :: S [right 1] | [| S |]", ["1 :: 2 :: []", "[| [] |]"], ["[] :: []"]),
    ("const nil\nsort S ::= f(nil, nat)", ["f(nil, 1)"], ["f(1, 1)"]),
    (CCS + "sort S ::= tau.P", ["tau.0"], ["coin.0"]),
    ("sort S ::= stop | S □ S [left 1] | □ S [level 2]", ["stop □ □ stop"], []),
    (LAMBDA + "sort S ::= □ e | v □", ["□ 1", "1 □"], ["1 1", "f □"]),
    ("set K = {k}\nsort M = map(K, nat)\nsort S ::= {} | one(M)", ["{}", "one({k ↦ 1})"], ["{k ↦ 1}"]),
    ("sort S ::= if nat\n    then nat fi", ["if 1 then 2 fi"], []),
]


@pytest.mark.parametrize(("text", "inside", "outside"), MEMBERSHIP)
def test_what_a_sort_holds(text, inside, outside):
    scope = valid(text).scope
    found = [each for each in inside + outside if is_of_sort(parse_term(each, scope), scope.sort_named("S"))]
    assert found == inside


def test_a_constant_beside_a_known_operator_is_an_argument():
    assert shape(parse_term("tau.0", valid(CCS + "sort S ::= tau.P").scope)) == "_._<tau, 0>"


def test_a_variable_over_a_set_is_a_parameter():
    scope = valid("var i in nat\nvar z in int").scope
    assert [(v.sort, v.is_parameter) for v in parse_term("(i, z')", scope).args] == [(NAT, True), (INT, True)]


def test_attributes_are_given_once_in_any_place():
    text = 'op "_ + _"\nsort A ::= 0 | A + A\nsort B ::= B + B [level 3, right]\nsort C ::= C + A [right 3]'
    assert shape(parse_term("0 + 0 + 0", valid(text).scope)) == "_+_<0, _+_<0, 0>>"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a.~a.tau.0", "_._<a, _._<~_<a>, _._<tau, 0>>>"),
        ("P + a.Q", "_+_<P, _._<a, Q>>"),
        ("(a.a.0) | P + tau.tau.0", "_+_<_|_<_._<a, _._<a, 0>>, P>, _._<tau, _._<tau, 0>>>"),
    ],
)
def test_ill_sorted_readings_are_dropped(text, expected):
    assert shape(parse_term(text, valid(CCS).scope)) == expected


def test_sorts_tell_an_operator_in_a_hole_from_juxtaposition():
    unit = valid("var e in E\nsort Op ::= + | *\nsort E ::= nat | e1 e2 [left 2] | e1 Op e2 [left 1] | (νe)e")
    term = parse_term("1 2 3 + 4 (νe) 5", unit.scope)
    assert shape(term.args[0]) == "__<__<1, 2>, 3>"
    assert (term.name, unit.printer.term(term)) == ("_ _ _", "1 2 3 + 4 (νe)5")


TWO_WAYS = "sort A ::= 0 | A * nat\nsort B ::= 0 | nat * B\nsort W ::= wrap(B)\njudgement A --> W\n"


def test_the_place_of_a_term_chooses_among_its_readings():
    unit, rule = rule_in(TWO_WAYS, "0 * 0 * 0 --> wrap(0 * 0 * 0)")
    assert shape(rule.conclusion) == "default<_*_<_*_<0, 0>, 0>, ·, wrap<_*_<0, _*_<0, 0>>>>"
    assert shape(parse_term("0 * 0 * 0", unit.scope, unit.scope.sort_named("B"))) == "_*_<0, _*_<0, 0>>"
    with pytest.raises(Invalid, match=r"`\(0 \* 0\) \* 0` or as `0 \* \(0 \* 0\)`"):
        parse_term("0 * 0 * 0", unit.scope)


@pytest.mark.parametrize("count", [40, 2_000])
def test_very_many_readings_are_an_error_and_no_hang(count):
    text = f"sort S ::= 0 | S + S\nrule R: {' + '.join('0' * count)} --> 0"
    assert [error.problem.code for error in read(text).errors] == ["ambiguous-term"]


def test_a_prefix_minus_leaves_the_long_one_for_numerals():
    unit = valid("sort S ::= int | -S [level 1]")
    assert shape(parse_term("-1", unit.scope)) == "-_<1>"
    assert parse_term(unit.printer.term(numeral(-1)), unit.scope) is numeral(-1)


def test_the_files_own_brackets_win_where_they_fit():
    text = LAMBDA + 'sort Index ::= e1[e2] [level 90]\nfunction "_ [ _ / _ ]" 90\n'
    scope = valid(text).scope
    found = [shape(term_as_written(each, scope)) for each in ("e[1]", "E[1]", "s[x ↦ 1]", "e[v/x]")]
    assert found == ["_[_]<e, 1>", "FILL<E, 1>", "UPDATE<s, x, 1>", "_[_/_]<e, v, x>"]
    assert parse_term("{}", scope) is EMPTY


@pytest.mark.parametrize(
    ("production", "term"),
    [
        ("e1<e2>.e3 [right 5]", "c<0>.0"),
        ('case e1 "|" inr e2 [level 5]', "case c | inr c"),
        ("e := ? [level 5]", "c := ?"),
        ("e1-e2 [left 5]", "c-c"),
    ],
)
def test_an_operator_is_spaced_as_its_production(production, term):
    unit = valid(f"var e in Exp\nsort Exp ::= c | 0 | {production}")
    assert unit.printer.term(parse_term(term, unit.scope)) == term


@pytest.mark.parametrize("shape", ["e =e1⇒ e2", "e = e1 ⇒ e2"])
def test_a_label_is_spaced_as_in_its_judgement(shape):
    unit = valid(f"var e in Exp\nsort Exp ::= c\njudgement weak: {shape}\nrule R: {shape}")
    assert unit.printer.formula(unit.rules["R"].conclusion) == shape


@pytest.mark.parametrize(
    ("entries", "codes"),
    [
        ("q ↦ c, q ↦ p", []),
        ("q ↦ c, k ↦ p", []),
        ("q ↦ p, q ↦ c", ["ill-sorted"]),
        ("q ↦ c, p ↦ p", ["ill-sorted"]),
    ],
)
def test_only_the_last_entry_for_a_key_must_fit(entries, codes):
    declarations = "set Side = {p, q}\nparam k in Side\nconst c\nvar x\nvar s in Store\n"
    unit = read(f"{declarations}sort Store = map(Side, Side)\njudgement x --> s\nrule R: c --> {{{entries}}}")
    assert [error.problem.code for error in unit.errors] == codes
