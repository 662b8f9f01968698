"""The rule format, rules as clauses, what conditions determine, and how verdicts are put together."""

from unittest.mock import patch

import pytest

from tests.near_misses import DECLARATIONS, each, in_format_only_for, provers_of, refutations_of
from tests.support import read, rules, valid
from tss.analysis.methods import Methods
from tss.analysis.schedule import Contradiction, Decision
from tss.core.conditions import Denial
from tss.core.properties import BY_NAME, FINITE_BRANCHING
from tss.evidence.in_format import InFormat
from tss.evidence.junk import EndlessPremiseSet, NoInstance
from tss.evidence.verdicts import Blocked, ByDependencies, Incomplete, outcome_of
from tss.prove.abstraction import QUICK
from tss.rule_format.system import Rules
from tss.solver.clauses import cases_of, clauses_of, denial, denials_of
from tss.solver.determined import spread
from tss.solver.program import denies


def specification_of(*lines):
    return valid(rules(*DECLARATIONS, *lines)).specification


def last_rule(*lines):
    return specification_of(*lines).rules[-1]


FALSE = {
    "a premise set whose source comes from nowhere": (
        "f(x) --> x",
        "{ f(y) --> z for j where j < 2 } / c --> z",
    ),
    "a set of unprovable premises that may be empty": ("{ d --> d for j where j < i } / c --> k",),
    "an endless set of premises of another relation": ("c -->_r i", "{ c -->_r j for j } / c --> k"),
    "a negative premise about a term with no rule": ("d -/-> / c --> k",),
    "a set of negative premises about terms with no rule": ("{ f(j) -/-> for j } / c --> k",),
    "a premise source that only the first rule pins": ("f(0) --> d", "f(i) --> i", "f(j) --> y / c --> y"),
    "a premise source that only the last rule pins": ("f(i) --> i", "f(0) --> d", "f(j) --> y / c --> y"),
    "a premise source with one parameter bounded and one not": (
        "pair(i, k) --> k",
        "pair(j, k) --> y / c --> y where j < 2",
    ),
    "a set whose members move with a parameter": (
        "ok(i)",
        "{ ok(j) for j where i < j, j < i + 3 } / c --> i",
    ),
    "a set over numbers beside a parameter of another set": ("ok(i)", "{ ok(j) for j } / f(m) --> k"),
    "an endless set in which each member has its own variable": (
        "link(i, i)",
        "{ link(j, y_{j}) for j } / c --> k",
    ),
    "a set that leaves out the member on its upper bound": (
        "ok(0)",
        "{ ok(j) for j where j <= i, j != 1 } / f(i) --> k where i < 2, 0 < i",
    ),
    "two sets whose last members differ": (
        "link(i, i)",
        "{ link(j, y_{j}) for j where j < 2 }, { link(j, y_{j}) for j where j < 4 } / c --> k",
    ),
    "two variables with one subscript": ("f(y_{i}) --> z_{i}",),
    "one variable with two subscripts": ("f(y_{i}) --> y_{j}",),
    "a target that only differs from the source": ("f(x) --> y where y != x",),
}

IN_FORMAT = {
    "a target that a premise's source shows": ("f(0) --> d", "f(j) --> y / c --> j"),
    "a premise source that the other rule's condition bounds": (
        "f(i) --> i where i < 3",
        "f(j) --> y / c --> y",
    ),
    "a premise source that the other rule ties to a known parameter": (
        "pair(i, i) --> d",
        "pair(i, j) --> y / f(i) --> y",
    ),
    "a premise source that meets a function of a finite set": (
        "f(i) --> d where i = fun(s)",
        "f(j) --> y / c --> y",
    ),
    "an endless set of which one member alone is live": ("f(0) --> d", "{ f(j) --> d for j } / c --> m"),
    "a set whose condition fixes its source": ("{ y_{j} --> c for j where y_{j} = x } / f(x) --> x",),
    "a target that is a function of a finite set": ("c --> y where y = fun(s)",),
    "a target that a predicate takes from a finite set": ("link(x, x)", "link(s, y) / c --> y"),
    "a target that three predicates hand on": (
        "link(x, f(x))",
        "link(x, y), link(y, z), link(z, z') / g(x) --> z'",
    ),
    "a target that any member of a set fixes": (
        "link(i, i)",
        "{ link(j, y) for j where i < j } / f(i) --> y",
    ),
    "a target that one member of a finite set fixes": (
        "link(p, c)",
        "link(q, x)",
        "{ link(s, y) for s } / c --> y",
    ),
    "a premise beside a set": ("x --> y, { ok(j) for j where j < i } / f(x) --> y",),
    "a condition beside a set": ("{ ok(j) for j } / f(x) --> y where y = g(x)",),
}

OUT_OF_FORMAT = {
    "a premise source from nowhere, though the target needs none": (
        ("pair(y, c) --> z / f(x) --> x",),
        ["source-dependence"],
    ),
    "one variable from nowhere that is needed twice": (
        ("pair(y, c) --> z, pair(y, d) --> z / c --> c",),
        ["source-dependence"],
    ),
    "two spellings of a source": (("f(x) --> c", "f(y) --> d"), ["non-uniform-source"]),
    "two spellings of a premise's target": (
        ("x --> y / f(x) --> y", "x --> z / g(x) --> z"),
        ["non-uniform-target"],
    ),
    "relations that call each other for ever": (
        ("c -->_r d / c --> d", "c --> d / c -->_r d"),
        ["no-stratification"],
    ),
}


@each(FALSE)
def test_no_method_proves_what_is_false(lines):
    assert provers_of(lines) == []


@each(IN_FORMAT)
def test_rules_are_in_format(lines):
    specification = specification_of(*lines)
    assert Methods(specification).format.is_met(specification.relations["default"].symbol, FINITE_BRANCHING)


@pytest.mark.parametrize(("lines", "codes"), OUT_OF_FORMAT.values(), ids=OUT_OF_FORMAT)
def test_rules_are_out_of_format(lines, codes):
    specification = specification_of(*lines)
    symbol = specification.relations["default"].symbol
    assert [v.code for v in Methods(specification).format.violations(symbol, FINITE_BRANCHING)] == codes


def test_relations_depend_on_each_other_only_through_positive_premises():
    specification = specification_of(
        "c -->_r d, c -/->_t / c --> d", "c --> d / c -->_r d", "c --> d / c -->_t d"
    )
    default, r = (specification.relations[name].symbol for name in ("default", "r"))
    assert set(Rules(specification).peers(default)) == {default, r}


def test_equal_subscripts_name_one_variable():
    assert provers_of(("f(y_{i}) --> y_{j} where i = j",))


def test_a_set_of_negative_premises_fails_if_one_member_does():
    assert refutations_of(("ok(i) where i > 5000", "{ not ok(j) for j } / c --> k")) == []


def test_a_set_of_negative_premises_speaks_of_all_its_members():
    (absent,) = denials_of(last_rule("{ not link(i, j) for j } / c --> i"))
    assert [v.name for v in absent.variables] == ["i"]


def test_negative_premises_with_a_variable_each_are_not_made_to_share_one():
    assert denials_of(last_rule("{ not link(j, y_{j}) for j } / c --> c")) == ()


DENIALS = {
    "the same formula": ("not ok(x), ok(x) / c --> c", True),
    "another variable": ("not ok(x), ok(y) / c --> c", False),
    "any target": ("x -/->, x --> y / c --> c", True),
    "a member of the set": ("{ not ok(j) for j where j < 3 }, ok(i) / c --> c where i < 2", True),
    "perhaps no member of the set": ("{ not ok(j) for j where j < 3 }, ok(i) / c --> c where i < 4", False),
    "a set that may be empty": ("{ not ok(c) for j where j < i }, ok(c) / c --> c", False),
}


@pytest.mark.parametrize(("line", "expected"), DENIALS.values(), ids=DENIALS)
def test_what_a_negative_premise_denies(line, expected):
    rule = last_rule(line)
    negative, positive = rule.premises
    assert denies(denial(negative), positive.formula, rule.conditions) == expected


def test_saying_that_a_set_is_empty_denies_no_formula():
    assert not denies(Denial(None, (), ()), last_rule("ok(c)").conclusion, ())


def test_a_renamed_clause_shares_no_variable_with_the_original():
    (clause,) = clauses_of(last_rule("ok(y) / f(x) --> c where test(z)"))
    copy = clause.renamed()
    assert copy.head is not clause.head
    assert copy.body[0].formula is not clause.body[0].formula
    assert copy.conditions != clause.conditions


def test_a_clause_has_its_equations_solved():
    (clause,) = clauses_of(last_rule("c --> y where y = d"))
    assert clause.head.closed
    assert clause.conditions == ()


def test_a_single_premise_is_listed_once():
    (case,) = cases_of(last_rule("ok(x) / f(x) --> c"))
    assert len(case.body) == 1


def test_an_endless_set_keeps_just_the_local_variables_of_its_formula():
    (clause,) = clauses_of(last_rule("{ link(j, y_{j}) for j, k where k < j } / c --> c"))
    (literal,) = (literal for literal in clause.body if literal.endless)
    assert literal.endless == literal.formula.variables


def test_members_of_different_sets_share_no_variable():
    line = "{ link(j, y_{j}) for j where j < 2 }, { link(j, y_{j}) for j where j < 4 } / c --> c"
    (case,) = cases_of(last_rule(line))
    variables = [v for literal in case.body for v in literal.formula.variables]
    assert len(set(variables)) == len(variables) == 8


def test_a_relation_rests_on_the_premises_of_its_premises():
    specification = specification_of("ok(c)", "ok(x) / x -->_r x", "x -->_r y / x --> y", "c -->_t c")
    ok, r, default, _ = (rule.conclusion.symbol for rule in specification.rules)
    assert Methods(specification).theory.program.reachable(default) == [default, r, ok]


JUNK = {
    "a parameter of an empty set": (("set Empty = {}", "param e in Empty", "c --> e"), NoInstance()),
    "an endless set that is met": (("ok(i)", "{ ok(j) for j } / c --> c"), None),
    "an endless set that is met by a variable for each member": (
        ("link(i, i)", "{ link(j, y_{j}) for j } / c --> c"),
        None,
    ),
    "an endless set that no one value meets": (
        ("link(i, i)", "{ link(j, y) for j } / c --> c"),
        EndlessPremiseSet(0),
    ),
}


@pytest.mark.parametrize(("lines", "why"), JUNK.values(), ids=JUNK)
def test_which_rules_are_junk(lines, why):
    specification = specification_of(*lines)
    junk = Methods(specification).junk(specification.rules[-1])
    assert junk == why


DETERMINED_BY_X = {
    "y = f(x)": "xy",
    "f(x) = y": "xy",
    "y != x": "x",
    "pair(y, z) = pair(x, z)": "xy",
    "f(x) = g^{i}(y)": "ixy",
}


@pytest.mark.parametrize(("condition", "names"), DETERMINED_BY_X.items())
def test_what_an_equation_determines(condition, names):
    rule = last_rule(f"x --> c where {condition}")
    known = set(rule.conclusion.variables)
    spread(rule.conditions, known)
    assert {v.name for v in known} == set(names)


def test_a_bound_from_several_inequalities_rests_on_the_known_parameters():
    rule = last_rule("i --> c where 2 * j <= k + i, k <= j")
    (step,) = spread(rule.conditions, set(rule.conclusion.variables))
    assert ({v.name for v in step.gives}, [v.name for v in step.needs]) == ({"j", "k"}, ["i"])


def test_the_index_of_a_family_is_fixed():
    specification = specification_of("relation send(Act)", "c -->_send(m) m")
    found = Methods(specification).provers.prove(specification.relations["send"], FINITE_BRANCHING, QUICK)
    assert isinstance(found, ByDependencies)


def test_an_invalid_rule_leaves_its_relation_undecided():
    specification = read(rules("c --> d", "c --> undeclared(i)")).specification
    decision = Decision(Methods(specification), specification.relations["default"])
    assert isinstance(decision.evidence(FINITE_BRANCHING), Incomplete)


def evidence_if_the_format_proves_only(name, line, asked):
    """No other method proves anything, and the searches for witnesses are the real ones."""
    specification = specification_of(line)
    methods = Methods(specification)
    with (
        patch.object(methods.format, "evidence", in_format_only_for(name)),
        patch.object(methods.provers, "prove", return_value=Blocked(())),
    ):
        decision = Decision(methods, specification.relations["default"])
        return [decision.evidence(BY_NAME[each_name]) for each_name in asked]


def test_a_property_implies_the_weaker_ones_and_no_others():
    asked = ("image-finite", "finite-folding")
    weaker, other = evidence_if_the_format_proves_only("finite-branching", "c --a--> d", asked)
    assert list(weaker.by) == [FINITE_BRANCHING] and isinstance(weaker.by[FINITE_BRANCHING], InFormat)
    assert outcome_of(other) == "unknown"


def test_a_property_that_is_proved_and_refuted_is_an_internal_error():
    with pytest.raises(Contradiction):
        evidence_if_the_format_proves_only("image-finite", "c --a--> i", ["finite-branching"])
