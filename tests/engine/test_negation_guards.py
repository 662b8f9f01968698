"""When a negative premise is certainly true or false, what the rules are taken to prove, and what is junk.

In each case the first rule is the one that is asked about.
"""

from unittest.mock import patch

import pytest

from tests.near_misses import DECLARATIONS, each
from tests.support import rules, valid
from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import Denial
from tss.engine.derive import concluded
from tss.engine.instances import coinciding_subscripts, instances_at
from tss.engine.search import Search
from tss.engine.theory import Theory
from tss.evidence.checker import Checker
from tss.evidence.junk import FalseNegativePremise, SelfDenial, UnprovablePremise
from tss.solver.clauses import clauses_of, denial


def read(*lines):
    specification = valid(rules(*DECLARATIONS, "set Empty = {}", "param e in Empty", *lines)).specification
    return Theory(specification), specification.rules[0]


def certainties(*lines):
    """What is certain of the first premise, wherever its rule's conditions hold."""
    theory, rule = read(*lines)
    asked = denial(rule.premises[0]), rule.conditions
    answers = {
        "true": theory.negation.certainly_true(*asked),
        "false": theory.negation.certainly_false(*asked),
    }
    return [name for name, is_certain in answers.items() if is_certain]


PEELING = ("ok(x) / ok(f(x))", "ok(c)")

TRUE = {
    "a large term is taken apart": ("not ok(f^{30}(d)) / c --> c", *PEELING),
    "a small term leads to a larger one": ("not ok(a) / c --> c", "ok(f^{6}(d)) / ok(a)", *PEELING),
    "two formulas rest only on each other": (
        "not link(c, d) / c --> c",
        "link(y, x) / link(x, y)",
        "link(c, c)",
    ),
    "two premises have no common solution": (
        "not ok(c) / c --> c",
        "link(x, c), link(x, d) / ok(c)",
        "link(c, c)",
        "link(d, d)",
    ),
    "an endless descent rests on a false negative premise": (
        "not ok(c) / c --> c",
        "ok(f(x)), not link(c, c) / ok(x)",
        "ok(f(d))",
        "link(c, c)",
    ),
    "the side condition makes an inner negative premise false": (
        "not ok(i) / c --> c where i > 5",
        "not link(k, k) / ok(k)",
        "link(j, j) where j > 3",
    ),
}


@each(TRUE)
def test_a_negative_premise_is_true_if_every_attempt_at_a_proof_dies(lines):
    assert certainties(*lines) == ["true"]


FALSE = {
    "a large term is taken apart": ("not ok(f^{6}(c)) / c --> c", *PEELING),
    "a small term leads to a larger one": ("not ok(a) / c --> c", "ok(f(c)) / ok(a)", *PEELING),
    "the side condition gives what the proof needs": ("not ok(i) / c --> c where i > 5", "ok(j) where j > 3"),
    "the proof chooses a number": ("not ok(c) / c --> c", "ok(c) where j > 3"),
    "the proof chooses a term": ("not ok(c) / c --> c", "ok(c) where x != c"),
    "a member of the set is named by an equation": (
        "{ not ok(j) for j where i = j } / c --> c where i > 5",
        "ok(k) where k > 3",
    ),
}


@each(FALSE)
def test_a_negative_premise_is_false_if_what_it_denies_has_a_proof(lines):
    assert certainties(*lines) == ["false"]


NEITHER = {
    "only some numbers have a proof": ("not ok(i) / c --> c", "ok(j) where j > 3"),
    "only some terms have a proof": ("not ok(x) / c --> c", "ok(y) where y != c"),
    "a formula rests on its own negation": ("not ok(c) / c --> c", "not ok(c) / ok(c)"),
}


@each(NEITHER)
def test_a_negative_premise_may_be_neither_certainly_true_nor_certainly_false(lines):
    assert certainties(*lines) == []


def test_that_a_set_is_empty_is_not_called_false_when_it_is():
    theory, rule = read("{ ok(j) for j where j < 2, j > 3 } / c --> c")
    (premise,) = rule.premises
    assert not theory.negation.certainly_false(Denial(None, premise.conditions, premise.bound))


def has_a_proof(goal, *lines):
    return "false" in certainties(f"not {goal} / c --> c", *lines)


PROVED = {
    "a set's conditions and the rule's together give what its members need": (
        "{ link(j, j) for j where j > i } / ok(5) where i > 10",
        "link(k, k) where k > 7",
    ),
    "a true negative premise stands beside an infinite set": (
        "{ link(j, j) for j }, not ok(d) / ok(5)",
        "link(x, x)",
    ),
    "a set is empty for this value": ("{ link(j, j) for j where j < i, j > 6 } / ok(i)",),
    "each member of an infinite set has its own variable": ("{ link(j, y_{j}) for j } / ok(5)", "link(x, x)"),
    "each member of a finite set has its own variable": (
        "{ link(j, y_{j}) for j where j < 2 } / ok(5)",
        "link(x, x)",
    ),
    "different subscripts allow different values": (
        "link(y_{i}, y_{k}), ok(y) / ok(5)",
        "link(c, d)",
        "ok(c)",
    ),
    "one of two subscripted variables is in an infinite set": (
        "{ link(j, y_{i}) for j }, ok(y_{k}) / ok(5)",
        "link(x, c)",
        "ok(d)",
    ),
}


@each(PROVED)
def test_a_rule_with_premise_sets_or_subscripts_is_used(lines):
    assert has_a_proof("ok(5)", *lines)


NOT_PROVED = {
    "two parameters of a set are proved only where they are equal": (
        "{ link(j, k) for j, k } / ok(5)",
        "link(i, i)",
    ),
    "a false negative premise stands beside an infinite set": (
        "{ link(j, j) for j }, not ok(d) / ok(5)",
        "link(x, x)",
        "ok(d)",
    ),
    "a parameter has no value": ("link(x, x) / ok(5)", "link(e, e)"),
    "two infinite sets need different values of one variable": (
        "{ link(y_{j}, c) for j }, { link(y_{k}, d) for k } / ok(5)",
        "link(c, c)",
        "link(d, d)",
    ),
    "a negative set denies the one member of a positive set": (
        "{ not link(y_{j}, c) for j }, { link(y_{k}, c) for k where k < 1 } / ok(5)",
        "link(c, c)",
    ),
    "equal subscripts need different values": ("link(y_{i}, y_{k}) / ok(5) where i = k", "link(c, d)"),
}


@each(NOT_PROVED)
def test_a_rule_with_premise_sets_or_subscripts_proves_no_more_than_it_says(lines):
    assert not has_a_proof("ok(5)", *lines)


def test_a_proof_replays_when_an_infinite_set_holds_a_variable_with_the_rules_subscript():
    theory, rule = read("{ link(j, y_{i}) for j } / ok(c)", "link(x, d)")
    (answer,) = Search(theory.instances, 6).sample(rule.conclusion, 2, Budget(300))
    assert Checker(theory.specification.rules).check(answer.proof({})) == []


def test_the_variable_of_one_set_may_not_vary_with_the_parameter_of_another():
    _, rule = read("{ link(j, y_{j}) for j }, { link(j, z_{j}) for j } / ok(c)")
    (instance,) = instances_at(rule, {})
    (parameter,) = instance.general[0].parameters
    (own,), (foreign,) = (general.subscripted for general in instance.general)
    assert concluded(instance, {own: parameter}, (), children=()) is not None
    assert concluded(instance, {foreign: parameter}, (), children=()) is None


@pytest.mark.parametrize(
    ("line", "subscripts"),
    [
        ("pair(y_{i}, y_{j}) --> y", "ij"),
        ("y_{i} --> z_{j}", ""),
        ("ok(y_{i}) / y_{i} --> y", ""),
        ("{ ok(y_{j}) for j where j < 2 } / y_{i} --> c", "i"),
    ],
)
def test_which_subscripts_decide_whether_two_variables_are_one(line, subscripts):
    _, rule = read(line)
    assert "".join(subscript.name for subscript in coinciding_subscripts(rule)) == subscripts


@pytest.mark.parametrize(
    ("line", "count"),
    [
        ("ok(i) where i > 3, i < 2", 0),
        ("{ ok(j) for j } / c --> c", 1),
        ("{ ok(j) for j where j < i } / c --> i", 2),
        ("{ not ok(j) for j where j < i } / c --> i", 1),
    ],
)
def test_a_rule_is_split_only_where_a_positive_set_may_be_empty(line, count):
    _, rule = read(line)
    assert len(list(instances_at(rule, {}))) == count


def test_the_target_of_a_negative_premise_gets_no_value():
    _, rule = read("x -/-> / f(x) --> c")
    (instance,) = instances_at(rule, {})
    assert tuple(instance.values) == rule.variables


@pytest.mark.parametrize(
    ("members", "guards"),
    [
        ("s where s != s1", {"c": "", "p": "p", "q": "q"}),
        ("s where test(s)", {"c": "", "p": "p", "q": "q"}),
        ("s where s != p", {"c": "", "q": ""}),
    ],
)
def test_a_step_needs_a_doubtful_member_of_a_set_only_under_its_own_condition(members, guards):
    _, rule = read(f"{{ ok(s) for {members} }}, ok(c) / c --> c")
    (instance,) = instances_at(rule, {}, guarded=True)
    (premise, _), found = rule.premises, {}
    for number, formula in enumerate(instance.body):
        (term,) = formula.args
        found[str(term)] = str(term) if number in instance.guards else ""
        own = tuple(c.substitute({premise.bound[0]: term}) for c in premise.conditions)
        assert instance.guards.get(number, own) == own
    assert found == guards
    assert not any(instance.guards for instance in instances_at(rule, {}))


LIVE = {
    "a premise is proved in two steps": ("ok(d) / c --> c", "ok(c) / ok(d)", "ok(c)"),
    "a premise shares a variable with the rule that proves it": ("ok(f(x)) / c --> x", "ok(x)"),
    "a side condition shares a parameter with the rule that proves a premise": (
        "ok(c) / c --> i where i > 3",
        "ok(c) where i < 2",
    ),
}


@each(LIVE)
def test_a_rule_that_takes_part_in_a_proof_is_not_junk(lines):
    theory, rule = read(*lines)
    assert theory.junk(rule) is None


def test_a_rule_is_not_junk_because_the_search_for_its_premise_gave_up():
    with patch("tss.engine.junk.solve", side_effect=OutOfSteps):
        theory, rule = read("ok(c) / c --> c", "ok(c)")
    assert theory.junk(rule) is None


JUNK = {
    "a premise rests on junk": (UnprovablePremise, 0, "ok(d) / c --> c", "ok(c) / ok(d)"),
    "a premise rests on a rule with one of two premises proved": (
        UnprovablePremise,
        0,
        "link(c, c) / c --> c",
        "ok(c), ok(d) / link(c, c)",
        "ok(c)",
    ),
    "side conditions exclude each other": (
        UnprovablePremise,
        0,
        "ok(i) / c --> i where i > 3",
        "ok(j) where j < 2",
    ),
    "a premise rests on a false negative premise": (
        UnprovablePremise,
        0,
        "ok(d) / c --> c",
        "not ok(c) / ok(d)",
        "ok(c)",
    ),
    "one premise has no proof and another is false": (
        UnprovablePremise,
        0,
        "ok(d), not ok(c) / c --> c",
        "ok(c)",
    ),
    "the second negative premise denies a positive one": (
        SelfDenial,
        2,
        "not ok(d), ok(x), not ok(x) / x --> c",
        "ok(c)",
    ),
    "the side condition puts a premise among those denied": (
        SelfDenial,
        1,
        "ok(i), { not ok(j) for j where j > 3 } / c --> i where i > 5",
        "ok(k) where test(k)",
    ),
    "a false negative premise follows one that is not examined": (
        FalseNegativePremise,
        None,
        "{ not ok(y_{j}) for j }, not ok(c) / c --> c",
        "ok(c)",
    ),
}


@pytest.mark.parametrize("case", JUNK.values(), ids=JUNK)
def test_junk_is_left_out_and_blamed_on_the_right_premise(case):
    why, place, *lines = case
    theory, rule = read(*lines)
    junk = theory.junk(rule)
    assert (type(junk), junk.place) == (why, place)
    assert junk in [dropped.why for dropped in theory.dropped if dropped.clause.rule is rule]
    assert all(clause.rule is not rule for clause in theory.program.clauses)


def test_a_set_whose_members_have_no_proof_leaves_only_the_instances_in_which_it_is_empty():
    theory, rule = read("{ ok(j) for j where j < i } / c --> i")
    assert len(clauses_of(rule)) == 2
    assert [clause.body for clause in theory.live_clauses(rule)] == [()]


def test_no_search_derives_by_a_rule_with_an_abstract_condition():
    theory, rule = read("c --> c", "c --> x where test(x)", "c --> x where x = fun(c)")
    assert [instance.rule for instance in theory.instances] == [rule]
