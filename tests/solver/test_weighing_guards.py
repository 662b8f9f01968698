"""A linear measure counts only once plain arithmetic has confirmed it."""

from dataclasses import replace
from unittest.mock import patch

import pytest

from tests.solver.test_termination_guards import CYCLES, WEIGHED, calls_of
from tss.core.conditions import Linear
from tss.core.sorts import NAT, TERM, ConstantSet
from tss.solver import smt
from tss.solver.sizes import Norm
from tss.solver.termination.measures import ByWeights, Weights
from tss.solver.termination.weighing import descends
from tss.solver.termination.weights import by_weights

ACT = ConstantSet("Act", ("a", "b"))


def measure_of(constants=(), factors=(), sets=(), numerals=0):
    """Operators weigh what their arguments do, but for those that are given."""
    arities = {"state": 2, "pair": 2, "f": 1, "g": 1, "h": 1, "c": 0, "d": 0}
    constants, factors = dict(constants), dict(factors)
    operators = {
        (name, arity): Weights(constants.get(name, 0), factors.get(name, (1,) * arity))
        for name, arity in arities.items()
    }
    return ByWeights(operators, dict(sets), numerals, multiples={})


@pytest.mark.parametrize(
    ("text", "measure", "change"),
    [
        ("(f(x), y) --> (g(x), y)", measure_of({"f": 1}), "falls"),
        ("(f(x), y) --> (g(x), y)", measure_of({"f": 1, "g": 1}), "stays"),
        ("(f(x), y) --> (g(x), y)", measure_of({"g": 1}), "may rise"),
        ("(f(x), y) --> (g(x), y)", measure_of({"f": 9}, {"g": (2,)}), "may rise"),
        ("(f(x), c) --> (pair(x, x), c)", measure_of({"f": 1}, {"f": (2,)}), "falls"),
        ("(f(x), c) --> (g(y), c)", measure_of({"f": 1}, {"g": (0,)}), "falls"),
        ("(f(x), c) --> (g(y), c)", measure_of({"f": 1}), "may rise"),
        ("(x, c) --> (x, c)", measure_of(), "stays"),
        ("(g^{i}(c), c) --> (c, c)", measure_of({"g": 1}), "stays"),
        ("(f(c), c) --> (g^{i}(c), c)", measure_of({"f": 9, "g": 1}), "may rise"),
        ("(f(c), c) --> (g^{i}(c), c)", measure_of({"f": 1}), "falls"),
        ("(g^{i}(h(c)), c) --> (g^{i}(c), c)", measure_of({"h": 1}, {"g": (0,)}), "may rise"),
        ("(c, c) --> (g^{i}(d), c)", measure_of({"c": 1}, {"g": (0,)}), "may rise"),
        ("(2, c) --> (1, c)", measure_of(sets={NAT: 0}, numerals=1), "falls"),
        ("(2, c) --> (i, c)", measure_of(sets={NAT: 0}, numerals=1), "may rise"),
        ("(Act(2), c) --> (m, c)", measure_of(sets={ACT: 0}, numerals=1), "stays"),
        ("(c, c) --> (2, c)", measure_of({"c": 1}, sets={NAT: 2}), "may rise"),
        ("(i, c) --> (g^{i}(c), c)", measure_of({"g": 1}), "may rise"),
        ("(f(c), c) --> (x, c)", measure_of({"f": 1}, sets={TERM: 0}), "may rise"),
        ("(a, c) --> (c, c)", measure_of(), "may rise"),
        ("(c, c) --> (g(c), c)", measure_of({"g": -1}), "may rise"),
        ("(f(c), c) --> (g(c), c)", measure_of({"c": 1}, {"g": (-1,)}), "may rise"),
        ("(c, c) --> (0, c)", measure_of(sets={NAT: -1}), "may rise"),
        ("(0, c) --> (1, c)", measure_of(sets={NAT: 0}, numerals=-1), "may rise"),
    ],
)
def test_what_is_certain_of_a_weight(text, measure, change):
    calls = calls_of(text)
    certain = descends(measure, calls, settled=calls), descends(measure, calls, settled=())
    assert certain == {"falls": (True, True), "stays": (False, True), "may rise": (False, False)}[change]


def test_only_a_natural_multiple_of_a_fact_of_the_call_may_be_used():
    falling, rising, free = calls_of(
        *(f"(i, c) --> (j, c){where}" for where in (" where j < i", " where i < j", ""))
    )
    (less,), (more,) = falling.facts[Norm.WEIGHT], rising.facts[Norm.WEIGHT]

    def lowers(call, multiples, settled=True):
        measure = replace(measure_of(sets={NAT: 0}, numerals=1), multiples={call: multiples})
        return descends(measure, [call], [call] if settled else [])

    assert lowers(falling, {less: 1})
    assert not lowers(falling, {less: 0}) and not lowers(falling, {less: 2})
    assert not lowers(free, {less: 1})
    assert not descends(replace(measure_of(sets={NAT: 0}), multiples={rising: {more: -1}}), [rising], [])
    equal = Linear(more.terms, 0, "<=")
    assert not lowers(replace(rising, facts={Norm.WEIGHT: (equal,)}), {equal: -1}, settled=False)


@pytest.mark.parametrize("texts", WEIGHED.values(), ids=WEIGHED)
def test_a_measure_is_checked_without_z3(monkeypatch, texts):
    found = by_weights(calls_of(*texts))
    monkeypatch.delattr(smt, "_ask")
    assert descends(found.measure, found.component, found.settled)


class _Everything(dict):
    """A model in which every unknown has one value."""

    def get(self, name, default=None):
        return self["value"]


@pytest.mark.parametrize("value", [0, 1, 2])
@pytest.mark.parametrize("texts", CYCLES.values(), ids=CYCLES)
def test_a_solver_that_lies_settles_no_cycle(texts, value):
    with patch.object(smt, "solve", lambda script: _Everything(value=value)):
        assert by_weights(calls_of(*texts)) is None


def test_a_call_outside_the_component_is_not_settled():
    falling, rising = calls_of("(f(x), y) --> (x, y)", "(x, y) --> (f(x), y)")
    assert not descends(measure_of({"f": 1}), [falling], settled=[falling, rising])
