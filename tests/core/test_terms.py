"""The kinds of term, the walks over them, and what the signature says of sorts."""

import pytest

from tests.support import rules, valid, wording
from tss.analysis.verdicts import Analysis
from tss.core.formulas import TARGET, Relation, is_transition
from tss.core.signature import is_of_sort, may_be_of_sort, small_members, some_member
from tss.core.sorts import NAT, TERM, ConstantSet
from tss.core.symbols import ChoiceSymbol, PredicateSymbol, RelationSymbol
from tss.core.terms import App, Member, Pow, Var
from tss.core.traversal import differences, rewrite, subterms

ACT, SIDE = ConstantSet("Act", ("a", "b")), ConstantSet("Side", ("p", "q"), is_finite=True)


def term(text):
    (rule,) = valid(rules(f"c --> {text}")).specification.rules
    return rule.conclusion.args[TARGET]


def test_no_spelling_makes_a_symbol_of_another_kind():
    symbols = ["→r", "?r", "εr", "#", "r", RelationSymbol("r"), PredicateSymbol("r"), ChoiceSymbol("r")]
    terms = [App(symbol) for symbol in symbols]
    assert len(set(terms)) == len(symbols)
    assert list(filter(is_transition, terms)) == [App(RelationSymbol("r"))]
    assert all(each.plain for each in terms)


def test_a_function_whose_name_begins_with_epsilon_picks_no_member_of_a_premise_set():
    analysis = Analysis(valid(rules("function εf(_)", "c --> x / c --> x", "f(x) --> y where y = εf(x)")))
    assert "`y = εf(x)` fixes `y`" in wording(analysis, analysis.checked[0])[1]


@pytest.mark.parametrize(
    ("text", "sort", "number", "is_named"),
    [("7", NAT, 7, False), ("Act(3)", ACT, 3, False), ("b", ACT, 0, True)],
)
def test_a_member_knows_its_set_and_its_number(text, sort, number, is_named):
    member = term(text)
    assert (member.sort, member.number, member.is_named, member.name) == (sort, number, is_named, text)


def test_every_kind_of_term_is_rebuilt_from_its_children():
    parts = list(subterms(term("pair((x, i, 3), g^{i}(f(a)))")))
    assert {type(part) for part in parts} == {Var, App, Member, Pow}
    assert all(part.with_children(part.children) is part for part in parts)


def test_rewriting_keeps_a_power_in_normal_form():
    assert rewrite(term("g^{i}(x)"), {Var("x"): term("g(c)")}.get) is term("g^{i+1}(c)")


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [
        ("pair(x, g(c))", "pair(d, g(y))", [("x", "d"), ("c", "y")]),
        ("f(x)", "f(x)", []),
        ("(x, y)", "(x, y, z)", [("(x, y)", "(x, y, z)")]),
        ("g^{i}(x)", "g^{i}(y)", [("g^{i}(x)", "g^{i}(y)")]),
    ],
)
def test_where_two_terms_part(left, right, expected):
    assert list(differences(term(left), term(right))) == [(term(a), term(b)) for a, b in expected]


@pytest.mark.parametrize(
    ("text", "sort", "certainly", "possibly"),
    [
        ("i", NAT, True, True),
        ("3", NAT, True, True),
        ("f(i)", TERM, True, True),
        ("x", NAT, False, True),
        ("g^{i}(3)", NAT, False, True),
        ("m", NAT, False, False),
        ("f(x)", NAT, False, False),
        ("p", ACT, False, False),
    ],
)
def test_whether_a_term_is_of_a_sort(text, sort, certainly, possibly):
    assert (is_of_sort(term(text), sort), may_be_of_sort(term(text), sort)) == (certainly, possibly)


@pytest.mark.parametrize(
    ("sort", "names"), [(SIDE, "p q"), (ACT, "a b Act(0) Act(1)"), (NAT, "0 1"), (TERM, "0 1")]
)
def test_the_small_members_of_a_sort(sort, names):
    members = small_members(sort, unnamed=2)
    assert [member.name for member in members] == names.split()
    assert members[0] is some_member(sort) and all(is_of_sort(member, sort) for member in members)


def test_the_signature_has_what_the_file_declares():
    lines = (
        'op "_ + _" left 10',
        "relation send(Act)",
        "predicate ok(_)",
        "function fun(_, _)",
        "condition t(_)",
    )
    signature = valid(rules(*lines)).specification.signature
    assert signature.sets == {"nat": NAT, "Act": ACT, "Side": SIDE}
    assert signature.operators == {"c": 0, "d": 0, "f": 1, "g": 1, "h": 1, "pair": 2, "_ + _": 2}
    assert signature.relations == {"send": Relation("send", (ACT,))}
    assert (signature.predicates, signature.abstract_functions) == ({"ok": 1}, {"fun": 2})
    assert signature.abstract_conditions == {"t": 1}
