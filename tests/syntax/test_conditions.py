"""Side conditions, and the equations of functions."""

import pytest

from tests.support import PRELUDE, diagnostics, valid
from tests.syntax.calculi import LAMBDA, printed, rule_in, shape
from tss.core.builtins import TRUE
from tss.core.conditions import Computed, Definition, Equation, as_written
from tss.core.functions import AbstractCondition, AbstractFunction, Builtin
from tss.core.terms import App
from tss.syntax.rule_parser import parse_term
from tss.syntax.term_parser import term_as_written

OPEN = LAMBDA + "function any(_)\n"


def described(condition):
    if isinstance(condition, Computed):
        return " | ".join(map(described, condition.alternatives))
    if isinstance(condition, Equation):
        return f"{shape(condition.left)} {'=' if condition.positive else '!='} {shape(condition.right)}"
    return shape(condition.call) if hasattr(condition, "positive") else type(condition).__name__


CONDITIONS = [
    ("n = 2 * m - 1", "Linear", "Linear"),
    ("n = -1", "Linear", "Linear"),
    ("e = n + m", "Equation", "e = _+_<n, m>"),
    ("e != -1", "Equation", "e != -1"),
    ("e = any(n)", "Definition", "Definition"),
    ("not fine(e)", "Test", "fine<e>"),
    ("fine(size(e))", "Computed", "fine<size<e>>"),
    ("v = guess(e)", "Computed", "v = guess<e>"),
    ("any(e) != any(v)", "Computed", "any<e> != any<v>"),
    ("n = m * m' - (n' - 1)", "Computed", "n = MINUS<TIMES<m, m'>, MINUS<n', 1>>"),
    ("n = -m div 2 mod (n' * 3)", "Computed", "n = MOD<DIV<MINUS<m>, 2>, TIMES<n', 3>>"),
    ("size(e) + s(x) = n", "Computed", "PLUS<size<e>, LOOK_UP<s, x>> = n"),
    ("e = size(e) + 1", "Computed", "e = _+_<size<e>, 1>"),
    ("size(e) != -1", "Computed", "size<e> != -1"),
    ("v < size(e)", "Computed", "LESS<v, size<e>>"),
    ("n = 1 or n >= m + 1 or e = f x", "Computed", "n = 1 | AT_LEAST<n, PLUS<m, 1>> | e = __<f, x>"),
    (
        "x ∈ A ∪ B or x ∉ dom(s) or A ⊆ B",
        "Computed",
        "IN<x, UNION<A, B>> | NOT_IN<x, DOMAIN<s>> | SUBSET<A, B>",
    ),
    ("f e in Val", "Computed", "in<__<f, e>>"),
    ("s = {}", "Equation", "s = empty"),
]


@pytest.mark.parametrize(("text", "kind", "expected"), CONDITIONS)
@pytest.mark.parametrize("form", ["e --> e where {}", "{} / e --> e", "e --> v, {}, v done / e --> e"])
def test_a_condition_is_of_the_simplest_kind_and_prints_back(form, text, kind, expected):
    unit, rule = rule_in(OPEN, form.format(text))
    (condition,) = as_written(rule.conditions)
    assert (type(condition).__name__, described(condition)) == (kind, expected)
    assert unit.printer.condition(condition) == text


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("x in A, x notin A, subset(A, B)", "x ∈ A, x ∉ A, A ⊆ B"),
        ("not x ∈ A, not x ∉ A, not A ⊆ B", "x ∉ A, x ∈ A, A ∖ B != {}"),
        ("0 < n < 3 or n = 7", "0 < n or n = 7, n < 3 or n = 7"),
        ("n = 1 or\n  n = 2\n  or n = 3", "n = 1 or n = 2 or n = 3"),
    ],
)
def test_other_spellings(typed, meant):
    assert printed(*rule_in(OPEN, f"e --> e where {typed}")) == f"e --> e where {meant}"


def test_the_files_own_or_wins_where_it_leaves_a_condition():
    prelude = PRELUDE + 'op "_ or _" left 1\n'
    found = rule_in(prelude, "x --> y where x = c or d, x = c or y = d, i < 1 or i > 2")[1].conditions
    assert list(map(described, found)) == ["x = _or_<c, d>", "x = c | y = d", "LESS<i, 1> | GREATER<i, 2>"]


def test_abstract_functions_and_conditions_have_their_symbols():
    unit, rule = rule_in(OPEN, "e --> guess(e) where e = any(n), fine(e)")
    definition, test = as_written(rule.conditions)
    assert (type(definition.call.symbol), test.call.symbol) == (AbstractFunction, AbstractCondition("fine"))
    guess = unit.scope.functions["guess"]
    assert [sort.name for sort in (*guess.argument_sorts, guess.result_sort)] == ["Exp", "Val"]


def test_what_the_solver_leaves_is_printed_as_a_condition():
    unit = valid(OPEN)
    n, m, x, names = term_as_written("(n, m, x, A)", unit.scope).args
    left = [Definition(n, App(Builtin.TIMES, (m, m))), Definition(TRUE, App(Builtin.IN, (x, names)))]
    assert unit.printer.conditions(tuple(left)) == "n = m * m, x ∈ A"


def test_an_equation_of_terms_is_never_printed_as_arithmetic():
    unit = valid(OPEN)
    equation = Equation(*term_as_written("(size(e), n + 1)", unit.scope).args)
    (again,) = rule_in(OPEN, f"e --> e where {unit.printer.condition(equation)}")[1].conditions
    assert "_+_<n, 1>" in described(again)


FUNCTIONS = """\
param n, m in nat
var l in List
sort List ::= nil | n :: l [right 30] | ⟨n, m⟩
function "_ ++ _" right 20, "| _ |", twice(_), "_ == _" 5
define l1 == l2 = same(l1, l2)
define nil ++ l = l
define n :: l ++ l' = n :: (l ++ l')
define |nil| = 0
define |_ :: l| = n where n = m + 1, m = |l|
define twice(l) =
  l ++ l
define first(⟨n, m⟩) = n
define same(l, l) = 1
define same(_, _) = 0
define start = 1 :: nil
"""


@pytest.mark.parametrize(
    ("call", "value"),
    [
        ("|twice(start ++ 2 :: nil)|", "4"),
        ("first(⟨3, 4⟩)", "3"),
        ("nil == nil", "1"),
        ("same(nil, nil)", "1"),
        ("same(nil, start)", "0"),
    ],
)
def test_equations_define_functions(call, value):
    unit = valid(FUNCTIONS)
    assert unit.printer.term(parse_term(call, unit.scope)) == value
    signature = unit.specification.signature
    assert not signature.abstract_functions
    assert "_ ++ _" in signature.defined_functions.keys() - signature.operators.keys()


NEVER = [
    'set Bool = {tt}\nparam t in Bool\nop "_ >= _" 1\nrule A: i >= j --> t where «t = (i >= j)»',
    "rule A: c --> i where j > 0, «2 * i = 7»",
    "rule A: c --> i where i > 3, «i < 2», j = 1",
    "rule A:\n  «c = d»\n  ---\n  c --> c",
    "define one(x) = 1\nrule A: c --> c where «one(c) = 2»",
    "define one(i) = 1 where «i < 0»",
]


@pytest.mark.parametrize("marked", NEVER)
def test_a_condition_that_is_never_true(marked):
    text = PRELUDE + marked
    (found,) = [d for d in diagnostics(text.replace("«", "").replace("»", "")) if d.code == "never-true"]
    assert (found.severity.name, found.location.span) == ("WARNING", (text.index("«"), text.index("»") - 1))


@pytest.mark.parametrize(
    "text", ["rule A: c --> i where i < 0 or i > 1", "define one(c) = w\nrule A: c --> c where one(c) = 1"]
)
def test_no_warning_where_the_condition_may_be_true(text):
    assert "never-true" not in {d.code for d in diagnostics(PRELUDE + text)}
