"""Sizes, and the measures that show that every chain of calls ends."""

from dataclasses import replace

import pytest

from tests.solver.test_termination import call_of, instances, measured, node_with
from tests.support import rules, valid
from tss.core.conditions import Linear
from tss.core.sorts import TERM
from tss.solver.sizes import Change, Norm, change, facts_in, size_of
from tss.solver.termination.calls import Node
from tss.solver.termination.measures import Arcs, BySize, BySizeChange, SizeChangeGraph, Termination
from tss.solver.termination.search import terminate
from tss.solver.termination.size_change import UnsettledLoop, by_size_change
from tss.solver.termination.weights import by_weights


def rule_of(text):
    return valid(rules(text)).specification.rules[0]


def calls_of(*texts, idle=False):
    """Calls from one node to itself, whose columns have the sorts of the first source."""
    columns = rule_of(texts[0]).conclusion.args[0].args
    node = node_with(*(column.sort for column in columns))
    return [call_of(node, text, idle=idle) for text in texts]


@pytest.mark.parametrize(
    ("term", "norm", "coefficients", "constant"),
    [
        ("pair(x, g(x))", Norm.SYMBOLS, {"x": 2}, 4),
        ("pair(x, g(x))", Norm.WEIGHT, {"x": 2}, 4),
        ("(i, m, s)", Norm.SYMBOLS, {}, 4),
        ("(i, m, s)", Norm.WEIGHT, {"i": 1, "m": 1}, 4),
        ("pair(3, Act(2))", Norm.SYMBOLS, {}, 3),
        ("pair(3, Act(2))", Norm.WEIGHT, {}, 8),
        ("g^{i}(h(x))", Norm.SYMBOLS, {"i": 1, "x": 1}, 2),
    ],
)
def test_the_size_of_a_term(term, norm, coefficients, constant):
    size = size_of(rule_of(f"c --> {term}").conclusion.args[-1], norm)
    assert ({v.name: count for v, count in size.coefficients.items()}, size.constant) == (
        coefficients,
        constant,
    )


@pytest.mark.parametrize(
    ("text", "smaller"),
    [
        ("g(x) --> x", Change.SMALLER),
        ("g(x) --> h(x)", Change.NO_LARGER),
        ("x --> g(x)", Change.UNKNOWN),
        ("i --> 0 where i != 0", Change.SMALLER),
        ("i --> 0 where i != 1", Change.NO_LARGER),
        ("i --> 0 where i != j", Change.NO_LARGER),
        ("j --> 0 where i != j", Change.NO_LARGER),
        ("i --> 0 where i <= 0", Change.NO_LARGER),
        ("i --> j where j < i", Change.SMALLER),
        ("i --> j where j <= i", Change.NO_LARGER),
        ("i --> j where j <= i + 1", Change.UNKNOWN),
    ],
)
def test_whether_the_target_is_smaller_or_only_no_larger(text, smaller):
    rule = rule_of(text)
    before, _, after = (size_of(term, Norm.WEIGHT) for term in rule.conclusion.args)
    assert change(before, after, facts_in(rule.conditions)) is smaller


WIDE = ", ".join(["c"] * 14)
"""With these, a last column is too far along to be measured alone."""

ENDING = {
    "one column shrinks": ("(x, g(y)) --> (g(g(x)), y)", BySize(1, Norm.SYMBOLS)),
    "the whole shrinks": ("(g(x), y) --> (y, x)", BySize(None, Norm.SYMBOLS)),
    "columns shrink in turn": ("(g(x), y, z) --> (y, x, g(g(z)))", "size-change"),
    "a number nears its bound": (
        "(i, j) --> (k, j) where k = i + 1, i < j",
        "size-change, counting up",
    ),
}


@pytest.mark.parametrize(("text", "measure"), ENDING.values(), ids=ENDING)
def test_the_simplest_measure_is_found(text, measure):
    assert list(map(described, terminate(calls_of(text), use_weights=False).descents)) == [measure]


def described(descent):
    measure = descent.measure
    if not isinstance(measure, BySizeChange):
        return measure
    assert set(measure.graphs) == set(descent.component)
    traits = {"size-change": True, "counting up": measure.counts_up, "idle": measure.has_idle_loop}
    return ", ".join(trait for trait, has_it in traits.items() if has_it)


@pytest.mark.parametrize(("first", "second"), [(0, 0), (0, 1), (1, 0), (1, 1)])
def test_two_calls_in_a_row_shrink_what_either_shrinks_and_neither_grows(first, second):
    def graph(smaller):
        return SizeChangeGraph((Arcs(no_larger=1, smaller=smaller),), idle=False)

    assert graph(first).then(graph(second)) == graph(first | second)


IDLE = {
    "nothing changes": ("(x, y) --> (x, y)", True),
    "one part is copied": ("(x, y) --> (x, x)", True),
    "a far column stays in a finite set": (f"(x, y, {WIDE}, s) --> (x, x, {WIDE}, s1)", True),
    "a far column stays in an infinite set": (f"(x, y, {WIDE}, m) --> (x, x, {WIDE}, n)", False),
    "an inner part grows": ("(x, y, g(z)) --> (x, y, g(g(z)))", False),
    "a power grows": ("(g^{i}(c), x) --> (g^{j}(c), x) where j = i + 1", False),
    "a number grows": ("(x, i) --> (x, j) where j = i + 1", False),
    "a number and its bound grow": ("(i, j) --> (k, j1) where k = i + 1, j1 = j + 1, i < j", False),
}


@pytest.mark.parametrize(("text", "is_settled"), IDLE.values(), ids=IDLE)
def test_an_idle_loop_must_reach_only_finitely_many_states(text, is_settled):
    (call,) = calls_of(text, idle=True)
    node = Node(call.before)
    found = by_size_change([replace(call, caller=node, callee=node)])
    assert described(found) == "size-change, idle" if is_settled else isinstance(found, UnsettledLoop)


def between(caller, callee, text, *, idle=False):
    return replace(call_of(caller, text, idle=idle), callee=callee)


def test_a_bound_on_symbols_is_no_bound_on_numbers():
    here, there = node_with(TERM, TERM), node_with(TERM, TERM)
    loop = [
        between(here, there, "(i, c) --> (j, c)", idle=True),
        between(there, here, "(x, c) --> (x, c)", idle=True),
    ]
    assert by_size_change(loop).calls == loop


def test_a_loop_that_avoids_the_busiest_node_is_found():
    busy, quiet = node_with(TERM, TERM), node_with(TERM, TERM)
    ends = [(busy, busy), (busy, busy), (busy, quiet), (quiet, busy)]
    shrinking = [between(caller, callee, "(g(x), y) --> (x, y)") for caller, callee in ends]
    endless = call_of(quiet, "(x, y) --> (x, y)")
    assert by_size_change([*shrinking, endless]).calls == [endless]


def test_a_loop_is_reported_with_all_its_calls():
    nodes = [node_with(TERM, TERM) for _ in range(3)]
    loop = [between(nodes[n], nodes[(n + 1) % 3], "(x, y) --> (x, y)") for n in range(3)]
    assert by_size_change(loop).calls == loop


WEIGHED = {
    "one operator outweighs another": ("(f(x), y) --> (g(x), y)",),
    "an argument counts twice": ("(f(x), c) --> (pair(x, x), c)", "(pair(g(x), y), c) --> (pair(x, y), c)"),
    "one member outweighs another": ("(a, c) --> (b, c)",),
    "a numeral outweighs a smaller one": ("(2, c) --> (0, c)",),
    "numbers fall while members change": ("(i, m) --> (j, n) where j < i", "(m, i) --> (n, j) where j < i"),
}


@pytest.mark.parametrize("texts", WEIGHED.values(), ids=WEIGHED)
def test_weights_are_found_and_no_instance_raises_them(texts):
    calls = calls_of(*texts)
    found = by_weights(calls)
    assert found.settled
    for call in calls:
        for before, after in instances(call):
            assert measured(before, found.measure) - measured(after, found.measure) >= (call in found.settled)


def test_weights_are_tried_only_when_asked_for():
    calls = calls_of("(f(x), y) --> (g(x), y)")
    assert terminate(calls, use_weights=False).loops == [calls]
    assert isinstance(terminate(calls, use_weights=True), Termination)


# In each, an instance of the second call undoes an instance of the first.
CYCLES = {
    "the operator of a power may not ignore its argument": (
        "(g^{i}(h(c)), c) --> (g^{i}(c), c)",
        "(g(c), c) --> (g(h(c)), c)",
    ),
    "the operator of a power may not double its argument": (
        "(g(c), c) --> (h(d), c)",
        "(h(d), c) --> (g^{i}(c), c) where i <= 1",
    ),
    "an exponent counts": ("(g(c), c) --> (h(c), c)", "(h(c), c) --> (g^{i}(c), c)"),
    "a numeral weighs as a parameter with its value does": (
        "(i, c) --> (j, c) where j < i",
        "(0, c) --> (2, c)",
    ),
}


@pytest.mark.parametrize("texts", CYCLES.values(), ids=CYCLES)
def test_no_weights_settle_a_cycle(texts):
    assert terminate(calls_of(*texts), use_weights=True).loops


def test_a_smaller_term_need_not_weigh_less():
    shrink, grow = calls_of("(x, c) --> (y, c)", "(d, c) --> (g(d), c)")
    smaller = Linear(((shrink.after.args[0], 1), (shrink.before.args[0], -1)), 1, "<=")
    assert terminate([replace(shrink, facts=dict.fromkeys(Norm, (smaller,))), grow], use_weights=True).loops
