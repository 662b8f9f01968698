"""The compiled engine gives exactly the values and the splits that the core defines."""

import random
from itertools import product

import pytest

from tests.engine.calculi import listed, with_numbers
from tests.support import calculus, valid
from tss.core.budget import Budget, OutOfSteps
from tss.core.builtins import Undecided, splits
from tss.core.evaluation import Evaluator
from tss.core.functions import CONTEXT_HOLE
from tss.core.members import smallest_members
from tss.core.sorts import TERM
from tss.core.terms import App, numeral
from tss.engine.stepping.compiled.contexts import Splitter, plugged
from tss.engine.stepping.compiled.functions import Functions
from tss.engine.stepping.forward import Forward
from tss.explain.typed_terms import closed_term

HEADER = """\
set Key = {k, l, ...}
param a in Key
param i, j in nat
param m, n in int
var x, y, z
var t in Tree
var v in Leaf
var s in Store
var A in Keys
sort Tree ::= v | node(t1, t2) | wrap(t)
sort Leaf ::= n | a | nil
sort Store = map(Key, Tree)
sort Keys = finset(Key)
const odd
"""
ARGUMENTS = [
    *("0", "1", "3", "-2", "k", "l", "nil", "odd", "wrap(1)", "wrap(odd)", "node(1, k)", "node(nil, nil)"),
    *(
        "node(wrap(2), 0)",
        "(1, 2)",
        "(1, 2, 3)",
        "{}",
        "{k}",
        "{k, l}",
        "{k ↦ 1}",
        "{k ↦ nil, l ↦ 2}",
        "{l ↦ odd}",
    ),
]
PATTERNS = {
    **{name: [name] for name in ("x", "y", "t", "v", "n", "i", "a", "s", "A")},
    **{"0": [], "nil": [], "k": [], "{}": [], "wrap(x)": ["x"], "wrap(v)": ["v"], "(x, n)": ["x", "n"]},
    **{"node(t1, t2)": ["t1", "t2"], "node(x, x)": ["x"], "node(n, y)": ["n", "y"]},
}


def random_equation(rng, name):
    patterns = rng.choices(list(PATTERNS), k=2)
    known = [variable for pattern in patterns for variable in PATTERNS[pattern]]

    def term(depth):
        if depth == 0 or rng.random() < 0.3:
            return rng.choice([*known, *known, "0", "2", "k", "nil"])
        forms = [
            "f({}, {})",
            "g({}, {})",
            "node({}, {})",
            "wrap({})",
            "union({}, {})",
            "dom({})",
            "{{{}, {}}}",
        ]
        forms += ["{{{} ↦ {}}}", *(["s({})", "s[{} ↦ {}]"] if "s" in known else [])]
        return rng.choice(forms).format(term(depth - 1), term(depth - 1))

    def number():
        return rng.choice(
            [*(v for v in known if v in "nimj"), "1", "2", f"{rng.choice('fg')}({term(0)}, {term(0)})"]
        )

    def total():
        return f"{number()} {rng.choice(['+', '-', '*', 'div', 'mod'])} {number()}"

    def test():
        if rng.random() < 0.4:
            return f"{total()} {rng.choice(['<', '<=', '>', '>=', '=', '!='])} {number()}"
        return f"{term(1)} {rng.choice(['=', '!=', '∈', '∉', '⊆'])} {term(1)}"

    conditions = []
    for _ in range(rng.choice([0, 0, 1, 2])):
        new = rng.choice(["m", "j", "z", "v1"])
        if rng.random() < 0.5 and new not in known:
            conditions.append(f"{new} = {total() if new in 'mj' else term(2)}")
            known.append(new)
        else:
            conditions.append(" or ".join(test() for _ in range(rng.choice([1, 2]))))
    where = f" where {', '.join(conditions)}" if conditions else ""
    return f"define {name}({', '.join(patterns)}) = {term(2)}{where}\n"


@pytest.mark.parametrize("seed", range(40))
def test_random_functions_have_the_values_that_the_core_defines(seed):
    rng = random.Random(seed)
    unit = valid(HEADER + "".join(random_equation(rng, name) for name in "fg" for _ in range(7)))
    arguments = [closed_term(unit, text) for text in ARGUMENTS]
    functions = Functions()
    for function in unit.specification.signature.defined_functions.values():
        for args in rng.sample(list(product(arguments, repeat=2)), 120):
            try:
                expected = Evaluator(most_calls=50).value(App(function, args))
            except OutOfSteps:
                continue
            assert functions.value_of_call(App(function, args)) is expected, (function, args)


def test_calls_may_nest_more_deeply_than_the_stack():
    total = valid(with_numbers()).specification.signature.defined_functions["total"]
    assert Functions().value_of_call(App(total, (numeral(19_000),))) is numeral(19_000 * 19_001 // 2)


def test_a_long_cycle_of_calls_is_undefined():
    text = with_numbers("c --> circle(0)") + "define circle(i) = circle(j) where j = (i + 1) mod 5000\n"
    assert listed(text, "c") == ([], "")


def test_a_call_that_was_given_up_is_not_taken_to_be_endless():
    total = valid(with_numbers()).specification.signature.defined_functions["total"]
    functions = Functions()
    with pytest.raises(Undecided):
        functions.value_of_call(App(total, (numeral(25_000),)))
    assert functions.value_of_call(App(total, (numeral(10_000),))) is numeral(50_005_000)


def test_derivations_may_be_deeper_than_the_stack():
    text = with_numbers("f(0) --> c", "f(j) --> x / f(i) --> x where i = j + 1")
    assert listed(text, "f(30000)", effort=4) == (["--> c"], "")


OVERLAPPING = """\
var e in Exp
var v in Val
var E in Ctx
var F in Inner
sort Exp ::= 0 | 1 | pair(e1, e2) | box(e)
sort Val ::= 0 | pair(v1, v2)
sort Ctx ::= □ | pair(E, e) | pair(v, E) | pair(e, F) | box(F)
sort Inner ::= box(E) | pair(E, v)
"""


@pytest.mark.parametrize("text", [calculus("contexts"), OVERLAPPING])
def test_splits_are_those_of_the_core(text):
    sorts = valid(text).specification.signature.grammar.sorts
    for contexts in (sorts["Ctx"], TERM):
        splitter = Splitter(contexts)
        for term in (*smallest_members(sorts["Exp"], 120), *smallest_members(sorts["Ctx"], 30)):
            found = [(plugged(place, CONTEXT_HOLE), filling) for place, filling in splitter.splits(term)]
            assert found == list(splits(term, contexts))


@pytest.mark.parametrize(
    ("name", "term", "count"),
    [
        ("contexts", "1 + 2 + 3", 1),
        ("csp", "run({up, down}) [| {up} |] up.stop", 2),
        ("ccs", "VM | Student", 3),
        ("imp", "⟨acc := 1 ; skip, {}⟩", 1),
        ("same-map", "{}", 4),
    ],
)
def test_the_usual_rules_need_no_search(name, term, count):
    unit = valid(calculus(name))
    relations = unit.specification.relations
    forward = Forward(unit.specification.rules, relations.values(), Functions())
    assert len(forward.transitions(relations["default"], ())(closed_term(unit, term), Budget(100))) == count


SOMETIMES_ILL_SORTED = """\
set Id = {u, w}
param x in Id
param n in int
param i in nat
var s in Store
sort Store = map(Id, nat)
judgement (n, s) --> (n', s')
define same(n) = n
define again(0) = 0
define again(n) = same(n)
"""


@pytest.mark.parametrize("value", ["n", "same(n)", "again(n)", "same(same(n))"])
@pytest.mark.parametrize(("number", "count"), [(1, 1), (-1, 0)])
def test_a_sort_that_the_equations_do_not_guarantee_is_checked(value, number, count):
    text = f"{SOMETIMES_ILL_SORTED}rule R: (n, s) --> (n, s[u ↦ {value}])\n"
    assert len(listed(text, f"({number}, {{}})")[0]) == count
