"""For each method that reads more into rules: a file that it decides, and a near miss that it must not."""

import pytest

from tests.near_misses import provers_of
from tests.support import found_by, rules, valid
from tss.analysis.methods import Methods
from tss.core.properties import IMAGE_FINITE
from tss.refute.open_variables import OpenVariables
from tss.refute.suspects import Suspects

SUM = ["pair(m, x) --m--> x", "x --m--> y / pair(x, z) --m--> g(y)", "relation e"]
UNFOLD = "link(x, y), y --m--> z / x --m--> z"
FACTS = [f"link(h^{{{n}}}(d), pair(a, h^{{{n + 1}}}(d)))" for n in range(12)]
GUARDED = ["ok(pair(m, x))", "ok(y), y --m--> z / f(x) --m--> z where y = fun(x)"]
SPLIT = ["(c, x) -->_r x", "(x, y) -->_r z / (pair(x', x), y) -->_r pair(x', z)", "pair(d, c) --> c"]
CONTEXT = "(x, y') -->_r z, (y, x') -->_r y', y --> z' / z --> g(z')"
REACH = ["x --> x", "x -->_r y, y --> z / x --> z", "(i, j) -->_r (i', j') where i' + 3 = i, j' = j + 1"]

PAIRS = {
    "definitions as facts": (
        [*SUM, UNFOLD, *FACTS],
        [*SUM, UNFOLD, *FACTS, "link(c, pair(c, c))", "c --a--> c"],
    ),
    "a predicate as a sort": (
        [*SUM, "z --m--> y / g(z) --m--> h(y)", *GUARDED, "ok(x) / ok(g(x))", "f(x) --a--> c"],
        [*SUM, "z --m--> y / g(z) --m--> h(y)", *GUARDED, "ok(g(x))", "f(x) --a--> c"],
    ),
    "a list that is split": (
        [*SPLIT, f"{CONTEXT} where (x, x') != (c, c)"],
        [*SPLIT, f"{CONTEXT} where (x, x') != (d, d)"],
    ),
    "a loop that a number stops": (
        ["c --> 0", "c --> i / c --> j where j = i + 1, i != 50"],
        ["c --> 0", "c --> i / c --> j where j = i + 2, i != 51"],
    ),
    "a loop that the source stops": (
        ["f(k) --> 0", "f(k) --> i / f(k) --> j where j = i + 1, i != k"],
        ["f(k) --> 1", "f(k) --> i / f(k) --> j where j = i + 1, i != k"],
    ),
    "a loop that a term stops": (
        ["c --> c", "c --> x / c --> g(x) where x != g^{5}(c)"],
        ["c --> c", "c --> x / c --> g(x) where x != g^{5}(d)"],
    ),
    "a finite complement": (
        ["ok(i) where i > 7", "not ok(i) / c --> i"],
        ["ok(i) where i = 2 * j", "not ok(i) / c --> i"],
    ),
    "a complement that the source bounds": (
        ["link(i, j) where i > 2 * j + 3", "not link(i, j) / f(j) --> i"],
        ["link(i, j) where i < 2 * j + 3", "not link(i, j) / f(j) --> i"],
    ),
    "a conserved sum": (
        [*REACH, "(i, j) -->_r (i', j') where i' = i + 3, j' + 1 = j"],
        [*REACH, "(i, j) -->_r (i', j') where i' = i + 4, j' + 1 = j"],
    ),
    "the least label": (
        ["c --i-->_r c", "x --i-->_r y, { x --j-/->_r for j where j < i } / f(x) --i--> c"],
        [
            "c --i-->_r c where i = 2 * k",
            "x --i-->_r y, { x --j-/->_r for j where j + 1 = i } / f(x) --i--> c",
        ],
    ),
}


@pytest.mark.parametrize(("finite", "infinite"), PAIRS.values(), ids=PAIRS)
def test_only_the_finite_one_is_proved(finite, infinite):
    assert provers_of(finite)
    assert not provers_of(infinite)


def test_a_suspect_rule_is_derived_however_many_come_before_it():
    crowd = [f"x --m-->_r y, y --m-->_r z / h^{{{n}}}(x) --m--> x" for n in range(1, 200)]
    close = "x --m-->_r y, y --m-->_r z, z --m-->_r z' / f(x) --a--> m"
    specification = valid(rules("relation r", *crowd, "c --m-->_r c", close)).specification

    def finds(method):
        refuter, relation = Methods(specification).refuter, specification.relations["default"]
        return any(found_by(method, refuter, relation, lambda: [IMAGE_FINITE], steps=200))

    assert finds(Suspects(depths=range(2, 3), width=6))
    assert not finds(OpenVariables(depths=range(2, 3), width=6))
