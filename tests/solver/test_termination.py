"""Measures and side conditions against brute force, on seeded random problems."""

import random
from itertools import product

import pytest
import rustworkx

from tests.soundness.enumerator import MEANINGS, is_true, number, value
from tests.support import rules, sweep, valid
from tss.core.sorts import NAT, TERM
from tss.core.terms import App, Var, tuple_of
from tss.solver.sizes import Change, Norm, change, facts_in, size_of
from tss.solver.termination.calls import Call, Node
from tss.solver.termination.measures import BySize, ByWeights, Termination
from tss.solver.termination.search import terminate

TERMS = [
    "x",
    "x",
    "y",
    "c",
    "g(x)",
    "h(x)",
    "g(g(x))",
    "pair(x, y)",
    "pair(x, x)",
    "g(y)",
    "g^{i}(x)",
    "m",
    "a",
]
NUMBERS = ["i", "i", "j", "j", "0", "2"]
FACTS = [
    "j < i",
    "j <= i",
    "j = i + 1",
    "i = j + 1",
    "i < 3",
    "i != 0",
    "i != 1",
    "j != 2",
    "i != j",
    "i > 1",
]
C = ("c", None)
VALUES = {
    None: [C, ("g", None, C), ("h", None, C), number(2), ("Act(1)", "Act")],
    "nat": [number(n) for n in range(4)],
    "Act": [("a", "Act"), ("Act(1)", "Act")],
}


def call_of(node, text, *, idle=False):
    """From `before --> after where facts`, each side being a pair."""
    (rule,) = valid(rules(text)).specification.rules
    before, after = (App("state", rule.conclusion.args[part].args) for part in (0, 2))
    facts = dict.fromkeys(Norm, facts_in(rule.conditions))
    return Call(node, node, before, after, facts, rule, idle=idle)


def node_with(*sorts):
    return Node(App("state", tuple(Var(f"_{n}", sort) for n, sort in enumerate(sorts))))


def random_calls(rng):
    sorts = rng.choice([(TERM, TERM), (TERM, NAT), (NAT, NAT)])
    node = node_with(*sorts)

    def state():
        return f"({', '.join(rng.choice(NUMBERS if sort is NAT else TERMS) for sort in sorts)})"

    def where():
        facts = rng.sample(FACTS, rng.choice([0, 1, 2])) if NAT in sorts else []
        return f" where {', '.join(facts)}" if facts else ""

    return [
        call_of(node, f"{state()} --> {state()}{where()}", idle=rng.random() < 0.3)
        for _ in range(rng.choice([1, 2]))
    ]


def instances(call):
    variables = call.rule.variables
    for row in product(*(VALUES[v.sort.name if v.is_parameter else None] for v in variables)):
        values = dict(zip(variables, row, strict=True))
        if all(is_true(condition, values, MEANINGS[0]) for condition in call.rule.conditions):
            yield value(call.before, values), value(call.after, values)


def size(term, norm):
    own = int("".join(filter(str.isdigit, term[0])) or 0) if term[1] and norm is Norm.WEIGHT else 0
    return 1 + own + sum(size(arg, norm) for arg in term[2:])


def measured(state, measure):
    if isinstance(measure, BySize):
        return size(state if measure.column is None else state[2 + measure.column], measure.norm)
    weights = {sort.name: weight for sort, weight in measure.sets.items()}
    if state[1] in weights:
        return weights[state[1]] + (int(state[0]) * measure.numerals if state[1] == "nat" else 0)
    if state[1] == "nat":
        return int(state[0]) * measure.numerals
    constant, factors = measure.operators.get((state[0], len(state) - 2), (0, (0,) * (len(state) - 2)))
    assert constant >= 0 and all(factor >= 0 for factor in factors)
    return constant + sum(
        factor * measured(arg, measure) for factor, arg in zip(factors, state[2:], strict=True)
    )


@sweep("first", range(0, 400, 10), quick=range(0, 100, 10))
def test_what_terminates_has_no_cycle_and_its_measure_falls(first):
    for seed in range(first, first + 10):
        calls = random_calls(random.Random(seed))
        outcome = terminate(calls, use_weights=seed % 2 == 0)
        if not isinstance(outcome, Termination):
            continue
        for found in outcome.descents:
            if isinstance(found.measure, BySize | ByWeights):
                for call in found.component:
                    for before, after in instances(call):
                        fall = measured(before, found.measure) - measured(after, found.measure)
                        assert fall >= (call in found.settled), (seed, before, after)
        edges = [(*edge, call.idle) for call in calls for edge in instances(call)]
        assert not on_a_cycle(edges), seed


def on_a_cycle(edges):
    """The edges that lie on a cycle, and are not idle."""
    numbers = {state: n for n, state in enumerate({state for edge in edges for state in edge[:2]})}
    graph = rustworkx.PyDiGraph()
    graph.extend_from_edge_list([(numbers[a], numbers[b]) for a, b, _ in edges])
    component = {n: min(group) for group in rustworkx.strongly_connected_components(graph) for n in group}
    return [(a, b) for a, b, idle in edges if not idle and component[numbers[a]] == component[numbers[b]]]


@pytest.mark.parametrize("idle", [False, True])
@pytest.mark.parametrize(
    "texts",
    [
        ["(x, y) --> (g(x), y)"],
        ["(x, y) --> (y, g(x))"],
        ["(x, y) --> (x, z)"],
        ["(g(x), y) --> (x, g(g(y)))", "(x, g(y)) --> (g(g(x)), y)"],
        ["(x, y) --> (g^{i}(x), y)"],
        ["(g^{i}(h(x)), y) --> (g^{j}(h(x)), y) where j = i + 1"],
        ["(x, m) --> (x, n)"],
        ["(x, i) --> (x, j) where j = i + 1"],
        ["(x, i) --> (x, j) where j = i + 1, i != 3"],
        ["(i, j) --> (k, j) where k = i + 1"],
        ["(i, j) --> (k, j) where k = i + 1, i >= j"],
        ["(i, j) --> (k, j1) where k = i + 1, j1 = j + 1, i < j"],
        ["(i, j) --> (i, k) where k = j + 1, i <= j"],
    ],
)
def test_chains_that_never_repeat_are_not_settled(texts, idle):
    (rule, *_) = valid(rules(texts[0])).specification.rules
    node = node_with(*(arg.sort for arg in rule.conclusion.args[0].args))
    assert terminate([call_of(node, text, idle=idle) for text in texts], use_weights=True).loops


@pytest.mark.parametrize("norm", Norm)
@pytest.mark.parametrize("first", range(0, 300, 50))
def test_sizes_are_compared_soundly(first, norm):
    for seed in range(first, first + 50):
        (call, *_) = random_calls(random.Random(seed))
        sizes = (size_of(tuple_of(state.args), norm) for state in (call.before, call.after))
        certain = change(*sizes, call.facts[norm])
        if certain is not Change.UNKNOWN:
            least = 1 if certain is Change.SMALLER else 0
            assert all(size(a, norm) - size(b, norm) >= least for a, b in instances(call)), seed
