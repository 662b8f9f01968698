"""Loops, how their variables change from trip to trip, and what a pump requires of its trips.

A loop is written as a rule whose first premise is the hole. `hidden` stands for the result of another pump.
"""

from dataclasses import replace
from itertools import product

import pytest

from tests.support import rules, valid
from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import Denial, Equation, arithmetic_in, substitute_all
from tss.core.formulas import TARGET
from tss.core.sorts import NAT
from tss.core.substitution import apply
from tss.core.symbols import OpaqueSymbol
from tss.core.terms import App, Var, numeral, power, variables_of
from tss.core.traversal import rewrite
from tss.engine.theory import Theory
from tss.evidence.instances import Instance
from tss.evidence.pieces import Piece, SolvedChain
from tss.evidence.pumps import Growth
from tss.refute.growth import growths
from tss.refute.loops import _recursions
from tss.refute.pieces import chain_of, specialised_pieces, stacked_chains, stacked_pieces
from tss.refute.pumps import pump
from tss.solver.solve import solve

_OPAQUE = OpaqueSymbol()


def theory_of(*lines):
    return Theory(valid(rules("op hidden(_, _)", "predicate ok(_)", *lines)).specification)


def instance_of(line):
    (instance,) = theory_of(line).instances
    return instance


def _hide(term):
    return App(_OPAQUE, term.args) if isinstance(term, App) and term.symbol == "hidden" else None


def loop_of(line):
    instance = instance_of(line)
    return Piece(rewrite(instance.head, _hide), rewrite(instance.body[0], _hide), instance.conditions, ())


def ways_of(line):
    return list(growths(loop_of(line), Budget(10_000)))


def described(growth):
    changes = [f"{v.name} up to {context}" for v, context in growth.up.items()]
    changes += [f"{v.name} down from {context}" for v, context in growth.down.items()]
    changes += [f"{v.name} {step:+}" for v, step in growth.step.items()]
    return ", ".join(sorted(changes) + ["scaled"] * bool(growth.scaled))


def numbers(*names):
    return [Var(name, NAT) for name in names]


def test_a_rule_in_a_chain_shares_no_variable_with_another_use_of_it():
    head, side, tested, unused = map(Var, "wxyz")
    body, conditions = (App("p"), App("p", (side,))), (Equation(tested, App("c"), False),)
    instance = Instance(None, App("p", (head,)), body, conditions, (0, 1), {unused: unused})
    (link,) = chain_of(instance, 0).links
    assert all(link.values.get(v, v) is not v for v in (head, side, tested, unused))


def test_a_chain_keeps_the_side_premises_and_conditions_of_all_its_rules():
    outer = instance_of("f(x) --> y, ok(c) / g(x) --> y where x != c")
    inner = instance_of("h(x) --> y, ok(d) / f(x) --> y where y != d")
    (chain,) = stacked_chains(*(chain_of(rule, rule.places.index(0)) for rule in (outer, inner)))
    assert [formula.args for formula in chain.body] == [(App("c"),), (App("d"),)]
    assert [condition.right for condition in chain.conditions] == [App("c"), App("d")]


def test_a_longer_loop_keeps_the_conditions_of_both_its_halves():
    outer, inner = (
        loop_of("f(x) --> y / g(x) --> y where x != c"),
        loop_of("h(x) --> y / f(x) --> y where y != d"),
    )
    (loop,) = stacked_pieces(outer, inner)
    assert [condition.right for condition in loop.conditions] == [App("c"), App("d")]


def test_a_longer_loop_keeps_the_proofs_of_both_its_halves_from_the_head_on():
    outer, inner = (
        replace(loop_of(line), parts=(SolvedChain(line, None, ()),))
        for line in ("f(x) --> y / g(x) --> y", "h(x) --> y / f(x) --> y")
    )
    (loop,) = stacked_pieces(outer, inner)
    assert loop.parts == (*outer.parts, *inner.parts)


def test_the_variables_of_a_loop_include_those_of_its_conditions_and_side_proofs():
    x, y = Var("x"), Var("y")
    loop = Piece(App("p"), App("p"), (Equation(x, App("c"), False),), (SolvedChain(None, None, (y,)),))
    assert set(loop.variables) == {x, y}


def test_a_specialised_loop_keeps_what_unification_requires_of_exponents():
    loop = loop_of("c --> g^{j+1}(c) / c --> g^{i}(c)")
    (special,) = specialised_pieces(loop, [(loop.head, loop.hole)])
    for row in product(range(3), repeat=len(special.variables)):
        values = dict(zip(special.variables, map(numeral, row), strict=True))
        meets = bool(solve((), substitute_all(special.conditions, values)))
        assert meets == (apply(special.head, values) is apply(special.hole, values))


def test_no_loop_goes_through_a_rule_with_an_endless_premise_set():
    instances = theory_of("{ x --j--> y for j } / f(x) --0--> y").instances
    assert instances and _recursions(instances) == []


REPEATABLE = {
    "c --> x / c --> f(x)": ["x up to f(x)"],
    "f(x) --> c / x --> c": ["x down from f(x)"],
    "c --> x / c --> pair(g^{i}(x), c)": ["x up to pair(g^{i}(x), c)"],
    "c --> g^{i}(c) / c --> g^{i+2}(c)": ["i +2"],
    "c --> g^{i+1}(c) / c --> g^{i}(c)": ["i -1"],
    "c --> i / c --> j where i < j": ["i +1, j +1"],
    "c --> i / c --> j where j = i + 2": ["i +2, j +2"],
    "k --> i / k --> j where j = 2 * i, 0 < i": ["i +1, j +2, scaled"],
    "i --> x / j --> f(x) where i <= j, j <= i": ["x up to f(x)"],
}

UNREPEATABLE = {
    "nothing changes": "x --> y / x --> y",
    "a term grows up and stays": "x --> x / x --> f(x)",
    "a term grows down and stays": "x --> f(x) / x --> x",
    "a term grows both ways": "x --> f(x) / f(x) --> x",
    "a term grows in two contexts": "x --> x / f(x) --> g(x)",
    "a term grows down round one that grows up": "pair(x, y) --> y / x --> f(y)",
    "a term grows and stays under a power": "g^{i}(x) --> x / g^{i+1}(x) --> pair(x, x)",
    "the head does not hold the hole": "c --> x / c --> f(y)",
    "the hole does not hold the head": "c --> f(y) / c --> x",
    "a number would grow up into a term": "c --> i / c --> f(i)",
    "a number would grow down into a term": "c --> f(i) / c --> i",
    "the hole has a numeral": "c --> 0 / c --> i",
    "the head has a numeral": "c --> i / c --> 5",
    "actions are not numbers": "c --> m / c --> n",
    "the operators differ": "c --> f(x) / c --> g(f(x))",
    "the tuples differ in length": "c --> (x, y) / c --> (f(x), y, c)",
    "the change is inside the result of a pump": "c --> hidden(i, x) / c --> hidden(i, f(x))",
    "only the result of a pump holds the term": "c --> x / c --> pair(g^{i}(c), hidden(i, x))",
    "only such a result holds it, as another grows": "y --> x / f(y) --> pair(c, hidden(i, x))",
    "an exponent takes two steps": "g^{i}(c) --> g^{i}(c) / g^{i+1}(c) --> g^{i+2}(c)",
    "the powers have different arguments": "c --> g^{i}(c) / c --> g^{i+1}(d)",
    "a number doubles and stays": "i --> i / i --> j where j = 2 * i, 0 < i",
    "a number moves and stays": "i --> i / i --> j where j = i + 1",
    "a number grows by half": "c --> i / c --> j where 2 * j = 3 * i, 0 < i",
    "a number doubles as another counts": "i --> k / j --> k1 where j = 2 * i, 0 < i, k1 = k + 1",
    "a number doubles as a term grows up": "x --> i / f(x) --> j where j = 2 * i, 0 < i",
    "a number doubles as a term grows down": "f(x) --> i / x --> j where j = 2 * i, 0 < i",
    "a number doubles as an exponent moves": "g^{k}(c) --> i / g^{k+1}(c) --> j where j = 2 * i, 0 < i",
}


@pytest.mark.parametrize(("line", "expected"), REPEATABLE.items(), ids=REPEATABLE)
def test_how_a_loop_changes_its_variables(line, expected):
    assert [described(growth) for _, growth in ways_of(line)] == expected


@pytest.mark.parametrize("line", UNREPEATABLE.values(), ids=UNREPEATABLE)
def test_a_loop_is_not_repeated_unless_each_head_is_the_next_hole(line):
    assert [described(growth) for _, growth in ways_of(line)] == []


def test_a_loop_that_puts_a_term_under_a_power_is_repeated_only_for_a_known_exponent():
    ways = ways_of("x --> y / g^{i}(x) --> f(y)")
    assert ways and all(apply(loop.hole, growth.up) is loop.head for loop, growth in ways)


CONVEX = {
    "i < j": lambda i, j, k: j == i + 1,
    "j = i + 1, i != 3": lambda i, j, k: j == i + 1 and i > 3,
    "i = j + 1, i != 3": lambda i, j, k: i == j + 1 and i < 3,
    "j = i + 1, k != 3": lambda i, j, k: j == i + 1 and k != 3,
    "j = i + 1, j != i": lambda i, j, k: j == i + 1,
    "j = i + 1, j != i + 3": lambda i, j, k: j == i + 1,
}


@pytest.mark.parametrize(("conditions", "allows"), CONVEX.items(), ids=CONVEX)
def test_a_moving_number_keeps_its_step_and_stays_on_one_side_of_a_forbidden_value(conditions, allows):
    ((loop, _),) = ways_of(f"c --> i / c --> j where {conditions}")
    for row in product(range(7), repeat=3):
        values = dict(zip(numbers("i", "j", "k"), row, strict=True))
        assert all(c.holds(values) for c in arithmetic_in(loop.conditions)) == allows(*row), row


TRIPS = [
    ("c --> i / c --> j where j = i + 1, i < 5", "i = 0", 5, True),
    ("c --> i / c --> j where j = i + 1, i < 5", "i = 0", 6, False),
    ("c --> i, not ok(i) / c --> j where j = i + 1", "i = 0", 8, True),
    ("c --> i, not ok(i) / c --> j where j = i + 1", "i = 0", 9, False),
    ("c --> i, not ok(i) / c --> j where j = i + 1", "i = 9", 20, True),
    ("c --> i, { not ok(k) for k where k < i } / c --> j where j = i + 1", "i = 0", 9, True),
    ("c --> i, { not ok(k) for k where k < i } / c --> j where j = i + 1", "i = 0", 10, False),
    ("c --> i, not ok(i) / c --> j where j = 2 * i, 0 < i", "i = 1", 4, False),
    ("c --> i, not ok(i) / c --> j where j = 2 * i, 0 < i", "i = 9", 4, True),
    ("c --> x / c --> f(x) where x != d", "x = c", 3, True),
    ("c --> x / c --> f(x) where x != d", "x = d", 3, False),
    ("c --> x / c --> f(x) where x != f(f(c))", "x = c", 3, False),
    ("f(x) --> c / x --> c where x != f(f(c))", "x = c", 3, False),
    ("c --> x / c --> pair(x, y) where x != pair(c, d)", "x = c, y = c", 3, True),
    ("i --> x / j --> pair(x, i) where j = i + 1, x != pair(pair(c, 0), 1)", "x = c, i = 0", 3, False),
]


@pytest.mark.parametrize(("line", "start", "trips", "is_allowed"), TRIPS)
def test_a_pump_requires_the_conditions_of_its_loop_on_every_trip(line, start, trips, is_allowed):
    ((loop, growth),) = ways_of(line)
    repeated = pump(loop, growth)
    denials = [c for c in repeated.conditions if isinstance(c, Denial)]
    assert set(variables_of(denials)) <= {*loop.variables, repeated.repeats}
    pairs = [
        (Var(name, NAT), numeral(int(value))) if value.isdigit() else (Var(name), App(value))
        for name, value in (equation.split(" = ") for equation in start.split(", "))
    ]
    negation = theory_of("ok(8)").negation
    solutions = solve([*pairs, (repeated.repeats, numeral(trips - 1))], repeated.conditions)
    assert is_allowed == any(all(map(negation.certainly_true, left)) for _, left in solutions)


@pytest.mark.parametrize(
    ("line", "is_pumped"),
    [
        ("x --> i / x --> j", True),
        ("c --> i / i --> j", False),
        ("c --> i / c --> g^{j}(c)", False),
    ],
)
def test_a_number_that_doubles_must_be_all_that_moves_in_the_head_and_no_exponent(line, is_pumped):
    i, j = numbers("i", "j")
    assert bool(pump(loop_of(line), Growth(step={i: 1, j: 2}, scaled=(i, j)))) == is_pumped


def test_repeating_a_unary_operator_gives_a_power():
    ((loop, growth),) = ways_of("c --> x / c --> f(x)")
    repeated = pump(loop, growth)
    assert repeated.head.args[TARGET] is App("f", (power("f", repeated.repeats, Var("x")),))


def test_trips_are_written_out_only_if_they_are_few_and_their_numbers_are_known():
    i, j = numbers("i", "j")
    counting, doubling = Growth(step={i: 1}), Growth(step={i: 1, j: 2}, scaled=(i, j))
    assert counting.trips({i: numeral(0)}, numeral(300))[-1] == {i: numeral(300)}
    assert counting.trips({i: j}, numeral(0)) == [{i: j}]
    for growth, repeats in ((counting, numeral(301)), (counting, j), (doubling, numeral(1))):
        with pytest.raises(OutOfSteps):
            growth.trips({i: numeral(1), j: j}, repeats)


def test_a_number_that_doubles_starts_each_trip_where_the_last_ended():
    i, j = numbers("i", "j")
    trips = Growth(step={i: 1, j: 2}, scaled=(i, j)).trips({i: numeral(1), j: numeral(2)}, numeral(3))
    assert trips == [{i: numeral(n), j: numeral(2 * n)} for n in (1, 2, 4, 8)]
