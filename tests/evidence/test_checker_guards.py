"""Trees that are proofs, and trees that are nearly so: general proofs, subscripts and side conditions."""

import pytest

from tests.support import rules, valid
from tss.core.formulas import ANYTHING
from tss.core.sorts import NAT, TERM, ConstantSet
from tss.core.substitution import apply, fresh
from tss.core.symbols import OpaqueSymbol
from tss.core.terms import App, Var, numeral, power, tuple_of
from tss.evidence.checker import Checker, Rejected
from tss.evidence.proofs import Proof

C, D = App("c"), App("d")
ZERO, ONE, TWO = map(numeral, range(3))
J, K = fresh(Var("j", NAT)), fresh(Var("k", NAT))
"""Parameters that a general proof leaves open."""


def step(text, *premises, opened=(), **values):
    """An instance of the rule. `y_0` names `y_{0}`, `y_j` names `y_{j}`, and `y_all` stands for them all."""
    (rule,) = valid(rules("condition test(_)", text)).specification.rules
    written = (*rule.variables, *(v for premise in rule.premises for v in premise.bound))
    names = {v.name: v for v in written if v.subscript is None} | {"0": ZERO, "1": ONE, "all": ANYTHING}

    def key(name):
        name, _, subscript = name.partition("_")
        return Var(name, TERM, names[subscript]) if subscript else names[name]

    keyed = {key(name): value for name, value in values.items()}
    return Proof(rule, apply(rule.conclusion, keyed), keyed, premises, {0: opened} if opened else {})


def check(proof):
    if Checker([node.rule for node in proof.nodes()]).check(proof):
        raise Rejected("a negative premise is assumed")


def is_accepted(proof, complaint):
    """Any other complaint is a fault."""
    try:
        check(proof)
    except Rejected as rejection:
        if complaint not in str(rejection):
            raise
        return False
    return True


def any_step(label, target):
    return step("c --x--> y", x=label, y=target)


@pytest.mark.parametrize(
    ("condition", "is_proof"),
    [("i > 2", True), ("i != 0", True), ("i > 3", False), ("i < 1000", False), ("i != 7", False)],
)
def test_a_general_proof_may_assume_the_conditions_of_its_set_and_no_more(condition, is_proof):
    member = step(f"c --i--> c where {condition}", i=J)
    proof = step("{ c --j--> c for j where j > i } / g(i) --a--> c", member, opened=(J,), i=TWO)
    assert is_accepted(proof, "side condition") == is_proof


@pytest.mark.parametrize(("least", "is_proof"), [(3, True), (1, False)])
def test_a_shared_proof_must_do_for_each_set_that_uses_it(least, is_proof):
    member = step("c --i--> c where i > 2", i=J)
    first = step("{ c --j--> c for j where j > 2 } / d --a--> d", member, opened=(J,))
    second = step(f"{{ c --j--> c for j where j > {least} }} / d --b--> d", member, opened=(J,))
    proof = step("d --a--> d, d --b--> d / d --a--> c", first, second)
    assert is_accepted(proof, "side condition") == is_proof


NOT_OPEN = {
    "a numeral": (ZERO,),
    "a parameter of another set": (fresh(Var("s", ConstantSet("Side", ("p", "q"), is_finite=True))),),
    "a parameter that a rule may use": (Var("i", NAT),),
    "one parameter too many": (J, J),
}


@pytest.mark.parametrize("opened", NOT_OPEN.values(), ids=NOT_OPEN)
def test_a_general_proof_needs_a_new_parameter_of_the_right_set(opened):
    proof = step("{ c --j--> c for j } / d --a--> d", any_step(opened[0], C), opened=opened)
    assert not is_accepted(proof, "leave its parameters open")


def test_a_proof_for_equal_parameters_does_not_do_for_all_pairs():
    diagonal = step("i --i--> c", i=J)
    proof = step("{ j --k--> c for j, k } / d --a--> d", diagonal, opened=(J, J))
    assert not is_accepted(proof, "leave its parameters open")


@pytest.mark.parametrize(("inner", "is_proof"), [(K, True), (J, False)], ids=["new", "reused"])
def test_a_general_proof_within_another_needs_a_parameter_of_its_own(inner, is_proof):
    leaf = step("i --k--> c", i=J, k=inner)
    middle = step("{ i --j--> c for j } / c --i--> c", leaf, opened=(inner,), i=J)
    proof = step("{ c --j--> c for j } / d --a--> d", middle, opened=(J,))
    assert is_accepted(proof, "leave its parameters open") == is_proof


@pytest.mark.parametrize(
    ("target", "key", "is_proof"), [("y_{j}", "y_j", True), ("y_{j}", "y_all", False), ("y", "y", False)]
)
def test_only_a_variable_of_each_member_may_vary_with_the_member(target, key, is_proof):
    value = power("g", J, C)
    text = f"{{ c --j--> {target} for j }} / d --a--> d"
    proof = step(text, any_step(J, value), opened=(J,), **{key: value})
    assert is_accepted(proof, "not closed") == is_proof


def test_a_value_that_is_not_known_yet_is_refused():
    assert not is_accepted(any_step(C, App("g", (App(OpaqueSymbol()),))), "opaque")


def test_subscripted_variables_with_different_names_are_independent():
    text = "{ c --y_{j}--> z_{j} for j } / d --a--> d"
    check(step(text, any_step(J, D), opened=(J,), y_j=J, z_all=D))


@pytest.mark.parametrize(("k", "is_proof"), [(ONE, True), (ZERO, False)], ids=["different", "equal"])
def test_variables_may_differ_only_if_their_subscripts_do(k, is_proof):
    proof = step("c --y_{i}--> y_{k} / d --a--> d", any_step(C, D), i=ZERO, k=k, y_0=C, y_1=D)
    assert is_accepted(proof, "lacks a proof") == is_proof


def test_open_subscripts_may_coincide():
    text = "{ c --y_{j}--> y_{k} for j, k } / d --a--> d"
    assert not is_accepted(step(text, any_step(C, D), opened=(J, K), y_j=C, y_k=D), "may coincide")


def test_one_subscript_cannot_be_an_exception_to_a_value_for_all():
    proof = step("c --a--> y_{i} / d --a--> d", step("c --a--> c"), i=ZERO, y_0=C, y_all=D)
    assert not is_accepted(proof, "may coincide")


SIDE_CONDITIONS = {
    "a term equals itself": ("x = y", J, J, True),
    "two constants are not equal": ("x = y", C, D, False),
    "a parameter need not equal a numeral": ("x = y", J, ZERO, False),
    "two constants differ": ("x != y", C, D, True),
    "arguments differ": ("g(x) != g(y)", C, D, True),
    "tuples of two lengths differ": ("x != y", tuple_of((C, C)), tuple_of((C, C, C)), True),
    "a parameter differs from what is not in its set": ("x != y", J, C, True),
    "what is not in its set differs from a parameter": ("x != y", C, J, True),
    "a term does not differ from itself": ("g(x) != g(y)", C, C, False),
    "a parameter on the left may be the numeral": ("x != y", J, ZERO, False),
    "a parameter on the right may be the numeral": ("x != y", ZERO, J, False),
    "a power on the left may be its argument": ("x != y", power("g", J, C), C, False),
    "a power on the right may be its argument": ("x != y", C, power("g", J, C), False),
    "an abstract test may be false": ("test(pair(x, y))", C, C, False),
    "an abstract test may be true": ("not test(pair(x, y))", C, C, False),
}


@pytest.mark.parametrize(("condition", "x", "y", "is_proof"), SIDE_CONDITIONS.values(), ids=SIDE_CONDITIONS)
def test_a_side_condition_must_hold_whatever_is_left_open(condition, x, y, is_proof):
    member = step(f"c --i--> c where {condition}", i=J, x=x, y=y)
    proof = step("{ c --j--> c for j } / d --a--> d", member, opened=(J,))
    assert is_accepted(proof, "side condition") == is_proof
