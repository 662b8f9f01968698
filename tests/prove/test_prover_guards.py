"""Finiteness dependencies, and the facts that are proved by induction on proofs."""

from unittest.mock import patch

import pytest

from tests.near_misses import DECLARATIONS, each, provers_of
from tests.support import rules, valid
from tss.core.conditions import Equation, Linear
from tss.core.formulas import BLANK, LABEL, TARGET, predication, transition
from tss.core.sorts import NAT
from tss.core.terms import EMPTY_TUPLE, App, Var, power, tuple_of
from tss.engine.theory import Theory
from tss.evidence.dependencies import Claim
from tss.evidence.lemmas import Function, Material, SizeBound, Subterm
from tss.prove.abstraction import Precision, abstract, known_columns
from tss.prove.determinism import Determinism, _equal
from tss.prove.provenance import Provenance
from tss.prove.size_bounds import SizeBounds
from tss.prove.subterms import Subterms
from tss.solver.sizes import Norm

# The left of `g` is a slot, and the default relation shows what stands there in any target of `c -->_r`.
SHOWS_THE_SLOT = ("g(x) --x-->_t d", "c -->_r y, y --z-->_t x / c --z--> d")

FALSE = {
    "a power of an operator that shows its argument as a label": ("c -->_r g^{i}(c)", *SHOWS_THE_SLOT),
    "a power of such an operator inside another": (
        "c -->_r h(g^{i}(c))",
        "x --z-->_t y / h(x) --z-->_t y",
        *SHOWS_THE_SLOT,
    ),
    "a loop that puts ever larger terms where labels come from": (
        "c -->_r c",
        "c -->_r x / c -->_r g(x)",
        *SHOWS_THE_SLOT,
    ),
    "an arbitrary target whose labels are shown": ("c -->_r x", *SHOWS_THE_SLOT),
    "a label taken from a premise with an arbitrary source": ("g(x) --x-->_t d", "y --z-->_t x / c --z--> d"),
    "an action taken from a premise with an arbitrary label": ("c --m-->_r m", "c --m-->_r n / c --n--> d"),
    "a target that holds no action but is arbitrarily large": ("c -->_r h^{i}(c)", "c -->_r y / c --> y"),
    "the argument of an arbitrarily large target": (
        "c -->_r h^{i}(c)",
        "h(x) -->_t x",
        "c -->_r y, y -->_t z / c --> z",
    ),
    "steps of one fixed pattern, each of which makes a new label": (
        "initials-finite",
        "g(x) --x-->_r g(h(x))",
        "g(x) --g(x)--> d",
        "x --z0-->_r y, y --g(z)--> d / x --g(z)--> d",
    ),
    "rules with one source and targets of many shapes, of which one grows": (
        *(f"c --> {target}" for target in ("c", "d", "g(c)", "h(c)")),
        "c --> x / c --> f(x)",
    ),
    "an endless premise set that is met": ("link(i, i)", "{ link(j, j) for j } / c --> x"),
    "a loop through a step that has one result": (
        "x -->_r f(x)",
        "c --> d",
        "c --> x, x -->_r y / c --> y",
    ),
    "a result that lies deep in a premise": ("x -->_r y", "x -->_r f(f(f(f(f(y))))) / f(x) --> y"),
}

# Each begins with a method that proves it.
PROVED = {
    "a target from a premise about a part of the source": (
        "quick dependencies",
        "g(x) --> x",
        "x --> y / f(x) --> pair(y, y)",
    ),
    "a number that a side condition bounds": ("quick dependencies", "f(i) --> j where j < i"),
    "an endless premise set that no source can meet": (
        "quick dependencies",
        "g(i) --i-->_r d",
        "{ x --j-->_r d for j } / f(x) --> z",
    ),
    "a premise that is finite only for the shape that it asks about": (
        "quick dependencies",
        "f(x) -->_r x",
        "g(x) -->_r y",
        "f(x) -->_r y / x --> y",
    ),
    "a premise that is finite only under the side condition of its rule": (
        "shallow dependencies",
        "c -->_r i",
        "c -->_r i / c --> i where i < 3",
    ),
    "a look-ahead from a smaller term": (
        "shallow dependencies",
        "f(x) -->_r x",
        "x -->_r y / g(x) -->_r g(y)",
        "x -->_r y, y --> z / x --> pair(z, z)",
        "d --> c",
        "d --> d",
    ),
    "a premise whose rule shows that the next premise descends": (
        "shallow dependencies",
        "link(f(x), x)",
        "link(g(x), y)",
        "ok(f(x))",
        "c --> c",
        "c --> d",
        "ok(x), link(x, y), y --> z / x --> pair(z, z)",
    ),
    "a loop that grows the source but has one result": (
        "shallow dependencies",
        "f(x) --> pair(x, x) where test(x)",
        "f(g(x)) --> y / f(x) --> h(y) where not test(x)",
    ),
    "steps through a constant that unfolds": (
        "Subterms",
        "f(x) --> x",
        "f(f(c)) --> y / c --> y",
        "x --> y, y --> z / x --> z",
        "ok(c)",
        "ok(x) / g(x) --> d",
    ),
    "a power of an operator that shows no label": ("Provenance", "c -->_r h^{i}(g(d))", *SHOWS_THE_SLOT),
    "labels of a source that grows around them": (
        "Provenance",
        "initials-finite",
        "g(x) --x--> h(g(x))",
        "f(m) --m--> h(f(m))",
        "x --z--> y / h(x) --z--> h(h(y))",
        "x --z0--> y, y --z--> y0 / x --z--> y0",
        "ok(c)",
        "ok(x) / pair(x, y) --d--> y",
    ),
}

ONE_TARGET = {
    "a premise with one target": ("c --> d", "x --> y / f(x) --> g(y)"),
    "opposite tests": ("f(x) --> c where test(x)", "f(x) --> d where not test(x)"),
    "a premise and its denial": ("ok(x) where test(x)", "ok(x) / f(x) --> c", "not ok(x) / f(x) --> d"),
    "a premise that is false where the sources overlap": ("ok(c)", "ok(x) / f(x) --> c", "f(d) --> d"),
    "a number that arithmetic fixes": ("f(i) --> g(j) where j = i + 1",),
}

SEVERAL_TARGETS = {
    "two relations that each have one target": (
        "c -->_r c",
        "c -->_t d",
        "x -->_r y / f(x) --> y",
        "x -->_t y / f(x) --> y",
    ),
    "targets that differ only in their operator": ("x --> f(x)", "x --> g(x)"),
    "targets that are tuples of two lengths": ("x --> (x, x)", "x --> (x, x, x)"),
}


def lemmas_of(induction, *lines):
    specification = valid(rules(*DECLARATIONS, *lines)).specification
    return induction(Theory(specification).program).lemmas(specification.relations["default"].symbol)


@each(FALSE)
def test_no_method_proves_what_is_false(lines):
    assert provers_of(lines) == []


@each(PROVED)
def test_a_method_proves_what_it_is_meant_for(lines):
    assert lines[0] in provers_of(lines[1:])


@each(ONE_TARGET)
def test_rules_that_agree_where_they_overlap_give_a_source_one_target(lines):
    assert Function((0,), 2) in lemmas_of(Determinism, *lines)


@each(SEVERAL_TARGETS)
def test_rules_that_disagree_are_not_called_deterministic(lines):
    assert Function((0,), 2) not in lemmas_of(Determinism, *lines)


def test_terms_are_certainly_equal_only_if_they_are_alike_but_for_equal_numbers():
    x, i, j, k = Var("x"), Var("i", NAT), Var("j", NAT), Var("k", NAT)
    successors = tuple(Linear.of([(v, 1), (k, -1)], -1, "=") for v in (i, j))
    assert _equal(tuple_of((x, i)), tuple_of((x, j)), successors)
    assert not _equal(tuple_of((x, i)), tuple_of((x, k)), successors)
    assert not _equal(App("f", (i,)), App("g", (j,)), successors)
    assert not _equal(power("g", i, x), power("g", k, x), successors)


def test_an_induction_that_runs_out_of_steps_claims_nothing():
    assert Subterm(TARGET) in lemmas_of(Subterms, "f(x) --> x")
    with patch.multiple("tss.prove.induction", _STEPS=0, _STEPS_PER_CLAUSE=0):
        assert lemmas_of(Subterms, "f(x) --> x") == ()


def test_a_target_is_bounded_by_the_source_that_holds_it():
    assert SizeBound((2,), ((0,),), -1, Norm.WEIGHT) in lemmas_of(SizeBounds, "f(x) --> x")


@pytest.mark.parametrize(
    "lines",
    [
        ("(x, y, z) --> z", "(x, y) --> f(y)"),
        ("pair(x, y) -->_r x", "x -->_r y / (x, z, z) --> y", "(x, y) --> x"),
    ],
)
def test_no_size_bound_is_about_a_place_that_some_source_lacks(lines):
    bounds = lemmas_of(SizeBounds, *lines)
    assert bounds
    assert not any((0, 2) in (bound.part, *bound.by) for bound in bounds)


def test_a_size_bound_says_nothing_of_a_formula_without_its_place():
    x = Var("x")
    bound = SizeBound((2,), ((0, 2),), 0, Norm.WEIGHT)
    assert bound.sides(transition("r", (), tuple_of((x, x)), BLANK, x)) is None


@pytest.mark.parametrize(("norm", "fixes_the_target"), [(Norm.WEIGHT, True), (Norm.SYMBOLS, False)])
def test_a_size_bound_fixes_a_part_only_if_finitely_many_terms_have_each_size(norm, fixes_the_target):
    x, y = Var("x"), Var("y")
    flow = SizeBound((2,), ((0,),), 0, norm).flow(transition("r", (), x, BLANK, y))
    assert flow == (((y,), (x,)) if fixes_the_target else ((), ()))


def test_a_label_made_of_the_source_fixes_its_parameters_but_not_its_exponents_or_variables():
    x, y, i, j = Var("x"), Var("y"), Var("i", NAT), Var("j", NAT)
    formula = transition("r", (), x, tuple_of((i, power("h", j, y))), x)
    assert Material(LABEL, whole=False, slots=frozenset()).flow(formula) == ((i,), (x,))


def test_a_power_leaves_a_target_made_of_the_source_unless_its_operator_shows_labels():
    claim, slot = Material(TARGET, whole=False, slots=frozenset({("g", 0)})), "g(x) --x-->_t d"
    assert claim in lemmas_of(Provenance, slot, "f(x) --> h^{i}(x)")
    assert claim not in lemmas_of(Provenance, slot, "f(x) --> g^{i}(x)")


def test_the_state_of_a_goal_is_what_is_known_of_each_part():
    x, y, z, i, c = Var("x"), Var("y"), Var("z"), Var("i", NAT), App("c")

    def state(formula):
        return known_columns(Claim(formula, frozenset((x, y, i)), z))

    whole, partly = App("f", (x,)), App("pair", (c, App("pair", (y, z))))
    assert state(transition("r", (), whole, BLANK, partly)) == (EMPTY_TUPLE, whole, EMPTY_TUPLE, y)
    assert state(transition("r", (i,), power("g", i, z), y, z)) == (tuple_of((i,)), i, y, EMPTY_TUPLE)
    assert state(predication("p", (x, y, z))) == (EMPTY_TUPLE, tuple_of((x, y)), EMPTY_TUPLE, EMPTY_TUPLE)


def test_a_goal_cut_short_wants_the_subterm_that_holds_the_wanted_variable():
    x, y = Var("x"), Var("y")
    inner = App("g", (y,))
    formula = predication("link", (x, App("f", (inner,))))
    goal, values = abstract(formula, [x], y, (), Precision("test", depth=1, closed_size=1, thorough=False))
    assert values[goal.wanted] is inner
    assert [values[name] for name in goal.known] == [x]


@pytest.mark.parametrize("thorough", [False, True])
def test_a_thorough_goal_keeps_the_simple_conditions_on_its_own_variables(thorough):
    x, y, z = Var("x"), Var("y"), Var("z")
    conditions = (Equation(x, y), Equation(x, z, False), Equation(x, y, False))
    goal, values = abstract(
        predication("link", (x, y)), [x], y, conditions, Precision("test", 1, 1, thorough)
    )
    assert [c.substitute(values) for c in goal.conditions] == [Equation(x, y, False)] * thorough
