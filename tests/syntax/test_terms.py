from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import rules, valid
from tss.core.formulas import transition
from tss.core.signature import nth_member
from tss.core.sorts import NAT, TERM
from tss.core.terms import App, Var, iterate, numeral, power, tuple_of
from tss.syntax.problems import Invalid
from tss.syntax.rule_parser import parse_formula, parse_term

PLAIN = """
set Chan
var x, y
param i in nat
const c
op g(_), f(_, _)
op "_ + _" left 10, "_ - _" left 10, "_ ; _" right 10, "_ . _" right 30, "_ == _" 5, "_ & _"
op "~ _" 40, "λ _" 1, "_ *" 35, "_ \\ _" left 25, "< _ , _ >", "_ [| _ |> _" left 8, "⊥"
"""
ENTANGLED = """
const tau
op "_ ! _ . _" right 30, "_ ! _" 20, "! _" 40, "_ * _" left 15, "- _" 45, "| _ |", "_ | _" left 7
op "if _ then _" 3, "if _ then _ else _" 3, "tau . _" 30, "( new _ ) _" 30, "_ ( _ ) . _" right 30
"""
UNITS = [valid(PLAIN), valid(PLAIN + ENTANGLED)]


@cache
def terms(unit):
    i, scope = Var("i", NAT), unit.scope
    atoms = [
        Var("x"),
        Var("y1'"),
        Var("y", TERM, i),
        i,
        App("c"),
        numeral(0),
        nth_member(scope.sorts["Chan"], 2),
    ]
    atoms += [App("tau")] * ("tau" in scope.names)
    operators = [(symbol, op.arity) for symbol, op in scope.mixfix.items()] + [("g", 1), ("f", 2)]

    def grow(inner):
        applied = [
            st.tuples(*[inner] * arity).map(lambda args, s=symbol: App(s, args))
            for symbol, arity in operators
        ]
        powers = [inner.map(lambda t: power("g", i, t)), inner.map(lambda t: iterate("g", 9, t))]
        return st.one_of(*applied, *powers, st.tuples(inner, inner).map(tuple_of))

    return st.recursive(st.sampled_from(atoms), grow, max_leaves=7)


@pytest.mark.parametrize("unit", UNITS, ids=["plain", "entangled"])
@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(data=st.data())
def test_printed_terms_parse_back(unit, data):
    term = data.draw(terms(unit))
    assert parse_term(unit.printer.term(term), unit.scope) is term
    formula = transition("default", (), term, term, term)
    assert parse_formula(unit.printer.formula(formula), unit.scope) is formula


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("x + y + c", "(x + y) + c"),
        ("x ; y ; c", "x ; (y ; c)"),
        ("x + y . c*", "x + (y . (c*))"),
        ("x . λ y + c", "x . (λ (y + c))"),
        ("c!x+y.x", "c ! (x + y) . x"),
        ("if x then if y then c else x", "if x then (if y then c else x)"),
        ("x * * y", "(x*) * y"),
        ("| x | | y", "(| x |) | y"),
        ("tau.c!x.y", "tau . (c ! x . y)"),
        ("(new x) y + c", "((new x) y) + c"),
        ("g^{2}(x)", "g(g(x))"),
        ("g^{i}(g(x))", "g^{i+1}(x)"),
        ("x’ + x′", "x' + x'"),
    ],
)
def test_readings(written, meant):
    assert parse_term(written, UNITS[1].scope) is parse_term(meant, UNITS[1].scope)


@pytest.mark.parametrize(
    "text", ["x + y + c", "x + (y + c)", "x.λy", "(λy) + c", "(x.y)*", "<x + y, ~c>", "(x & y) & c"]
)
def test_fewest_parentheses(text):
    text = text.replace("λ", "λ ")
    assert UNITS[0].printer.term(parse_term(text, UNITS[0].scope)) == text


@pytest.mark.parametrize("text", ["x + y ; c", "x == y == c", "x & y + c"])
def test_ambiguity_shows_both_readings(text):
    with pytest.raises(Invalid) as raised:
        parse_term(text, UNITS[0].scope)
    first, one, middle, other, last = text.split()
    problem = raised.value.problem
    assert problem.code == "ambiguous-term"
    assert (
        f"`({first} {one} {middle}) {other} {last}` or as `{first} {one} ({middle} {other} {last})`"
        in problem.message
    )


def test_spellings_of_a_variable_differ():
    spellings = ["x", "x1", "x_1", "x₁", "x'", "x1''", "x_{i}"]
    assert len({parse_term(name, UNITS[0].scope) for name in spellings}) == len(spellings)


def test_a_superscript_digit_can_be_a_token():
    unit = valid(rules('op "_ ⁻¹" 30'))
    assert parse_term("c⁻¹", unit.scope).args == (parse_term("c", unit.scope),)
