import pytest

from tests.support import valid
from tss.core.budget import OutOfSteps
from tss.core.builtins import Undecided
from tss.core.evaluation import Evaluator
from tss.syntax.term_parser import term_as_written

FILE = """
set Key = {k1, k2, ...}
param k in Key
param m, n in int
var x, y
var E in Ctx
const c, d, yes, no
op f(_), g(_, _)
sort Ctx ::= □ | f(E) | g(E, x)
sort Store = map(Key, int)
sort Keys = finset(Key)
function unknown(_)

define pick(c) = no
define pick(x) = yes
define same(x, x) = yes
define same(x, y) = no
define only(c) = c
define first(x, y) = x
define stuck(c) = only(d)
define stuck(x) = yes
define guarded(x) = no where only(x) = c
define guarded(x) = yes
define spin(x) = spin(x)
define waits(x) = no where spin(x) = c
define waits(x) = yes
define grow(x) = grow(f(x))
define quotient(m, n) = m' where m' = m div n
define remainder(m, n) = m' where m' = m mod n
define late(n) = m where m = m' * 2, m' = n + 1
define fill(E, x) = E[x]
define look(x, k) = x(k)
"""
UNIT = valid(FILE)


def value(text):
    found = Evaluator().value(term_as_written(text, UNIT.scope))
    return found and UNIT.printer.term(found)


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("pick(c)", "no"),
        ("pick(d)", "yes"),
        ("pick(f(y))", "yes"),
        ("same(f(c), f(c))", "yes"),
        ("same(c, d)", "no"),
        ("same(x, x)", "yes"),
        ("guarded(d)", "yes"),
        ("quotient(-7, 2)", "-4"),
        ("remainder(-7, 2)", "1"),
        ("remainder(7, -2)", "-1"),
        ("late(2)", "6"),
        ("fill(g(f(□), c), d)", "g(f(d), c)"),
        ("{k2 ↦ 1, k1 ↦ 2, k2 ↦ 3}", "{k1 ↦ 2, k2 ↦ 3}"),
        ("dom({k2 ↦ 1}[k1 ↦ 2]) ∖ {k2}", "{k1}"),
        ("{k1} ∩ {k2}", "{}"),
    ],
)
def test_a_call_has_the_value_of_the_first_equation_that_applies(call, expected):
    assert value(call) == expected


@pytest.mark.parametrize(
    "call",
    [
        "only(d)",
        "first(c, only(d))",
        "stuck(c)",
        "spin(c)",
        "waits(c)",
        "quotient(1, 0)",
        "remainder(1, 0)",
        "look({k1 ↦ 1}, k2)",
        "look(c, k1)",
    ],
)
def test_a_call_is_undefined(call):
    assert value(call) is None


@pytest.mark.parametrize(
    "call", ["pick(y)", "same(x, y)", "unknown(c)", "look({k1 ↦ 1}, k)", "{k, k1}", "quotient(m, 2)"]
)
def test_nothing_is_said_where_instances_differ(call):
    with pytest.raises(Undecided):
        value(call)


def test_a_call_that_grows_for_ever_is_cut_short():
    with pytest.raises(OutOfSteps):
        value("grow(c)")
