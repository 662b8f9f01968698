from tests.near_misses import DECLARATIONS, each, provers_of, refutations_of
from tests.support import rules, valid
from tss.analysis.methods import Methods
from tss.core.properties import FINITE_BRANCHING
from tss.refute.loops import returning_loops
from tss.refute.pumps import Pumps

# With abstract parts, a property need only be false for some meaning of them.
FALSE = {
    "a label that a premise hands up from an unknown source": (
        "f(i) --i--> d",
        "f(i) --j--> d / c --j--> d where test(i)",
    ),
}

TRUE = {
    "a loop that is stopped by a condition on too many growing terms to pump": (
        "c --> (c, c, c, c)",
        "c --> (x, y, z, x1) / c --> (f(x), f(y), f(z), f(x1))"
        " where (x, y, z, x1) != (f(c), f(c), f(c), f(c))",
    ),
    "a loop of another relation, whose targets are not handed up": (
        "c -->_r c",
        "c -->_r x / c -->_r f(x)",
        "c -->_r x / c --> d",
    ),
    "two sets, of which one may be empty": (
        "link(i, j) where i < j + 10",
        "i -->_r k where i + k < 10",
        "{ link(i, j) for j }, { i -->_r k for k where i + k < 10 } / c --> i",
    ),
}


@each(FALSE)
def test_no_method_proves_what_is_false(lines):
    assert provers_of(lines) == []


@each(TRUE)
def test_no_search_refutes_what_is_true(lines):
    assert refutations_of(lines) == []


def test_a_loop_through_two_rules_is_proved_with_both():
    lines = ("f(c) --> c", "link(x, h(x))", "g(x) --> z, link(z, y) / f(x) --> y", "f(x) --> y / g(x) --> y")
    specification = valid(rules(*DECLARATIONS, *lines)).specification
    refuter, relation = Methods(specification).refuter, specification.relations["default"]
    found = Pumps(longest=2, width=6, loops=returning_loops).witnesses(
        refuter, relation, lambda: [FINITE_BRANCHING], 2_000
    )
    assert {rule.name for rule in next(found).pumped} == {"R6", "R7"}
    assert refuter.rejected == 0


def test_a_set_with_an_abstract_condition_is_empty_where_its_arithmetic_says_so():
    found = refutations_of(["{ d --> k for k where i + k < 4, test(k) } / c --> i"])
    assert found and None not in found
    assert all(int(witness.proofs[0].conclusion.args[-1].symbol) >= 4 for witness in found)


def test_each_trip_round_a_loop_proves_all_its_side_premises():
    found = refutations_of(["c --> c", "ok(c)", "ok(d)", "c --> x, ok(c), ok(d) / c --> f(x)"])
    assert found and None not in found
