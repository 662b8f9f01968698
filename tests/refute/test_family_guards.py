"""Families and their replay: what is claimed of all members, and what the checker is shown of them."""

from dataclasses import replace

import pytest

from tests.support import rules, valid
from tss.core.budget import Budget
from tss.core.conditions import Denial, Equation
from tss.core.properties import BY_NAME, FINITE_BRANCHING
from tss.core.signature import nth_member
from tss.core.sorts import NAT, ConstantSet
from tss.core.substitution import apply
from tss.core.symbols import OpaqueSymbol
from tss.core.terms import App, Var, is_opaque, numeral, power
from tss.core.traversal import subterms
from tss.engine.derive import as_goal
from tss.engine.search import Search
from tss.engine.theory import Theory
from tss.evidence.checker import Rejected
from tss.evidence.opaque import evaluate, grows_with
from tss.evidence.pumps import AfterTrips, Growth
from tss.evidence.witnesses import Family
from tss.refute.families import without_opaque_terms
from tss.refute.refuter import Refuter
from tss.refute.replay import Replay


def family_of(line, start=0, step=1):
    """The instances of an axiom as its one parameter rises, whether or not they meet its conditions."""
    theory = Theory(valid(rules("relation send(Act)", line)).specification)
    (instance,) = theory.instances
    (answer,) = Search([instance], 6).stream(as_goal(instance.head), 1, Budget(100))
    (parameter,) = answer.variables
    return theory, Family(answer, {parameter: parameter}, {parameter: (start, step)})


def replayed(theory, family):
    return Replay(theory).witness(family, (), FINITE_BRANCHING)


@pytest.mark.parametrize(
    ("line", "name", "refutes"),
    [
        ("c --i--> d", "initials-finite", True),
        ("c --i--> d", "consequents-finite", False),
        ("c --i--> i", "image-finite", False),
        ("c -->_send(a) m", "finite-branching", True),
        ("c -->_send(m) m", "finite-branching", False),
    ],
)
def test_a_family_refutes_only_where_it_keeps_the_origin_and_varies_the_destination(line, name, refutes):
    _, family = family_of(line)
    assert family.refutes(BY_NAME[name], replayed=()) == refutes


@pytest.mark.parametrize(
    ("line", "start", "step", "is_certain"),
    [
        ("c --> i where i != 7", 7, 1, False),
        ("c --> i where i != 7", 8, 1, True),
        ("c --> i where i != 7", 0, 2, True),
        ("c --> i where i != 7", 1, 2, False),
        ("c --> m where m != a", 0, 1, True),
        ("c --> m where m != Act(20)", 0, 1, False),
        ("c --> m where m != Act(20)", 20, 1, False),
        ("c --> m where m != Act(20)", 21, 1, True),
    ],
)
def test_a_condition_is_certain_only_if_every_member_meets_it(line, start, step, is_certain):
    theory, family = family_of(line, start, step)
    assert (Refuter(theory)._families._meets_its_conditions(family) is not None) == is_certain


def test_a_family_may_start_after_a_member_that_no_rule_names():
    theory, family = family_of("c --> m where m != Act(1)", start=2)
    unaware = Refuter(Theory(valid(rules("c --> d")).specification))
    assert unaware._families._meets_its_conditions(family) is not None
    assert replayed(theory, family)


@pytest.mark.parametrize("condition", ["i != 1", "i < 50"])
def test_replay_rejects_a_member_that_breaks_a_condition(condition):
    with pytest.raises(Rejected):
        replayed(*family_of(f"c --> i where {condition}"))


def test_replay_rejects_a_proof_of_another_transition():
    theory, family = family_of("f(c) --> i")
    formula = family.answer.formula
    other = App(formula.symbol, tuple(App("d") if arg.size > 1 else arg for arg in formula.args))
    with pytest.raises(Rejected, match="another transition"):
        replayed(theory, replace(family, answer=replace(family.answer, formula=other)))


@pytest.mark.parametrize(
    ("renumber", "is_witness"),
    [(lambda n: n, True), (lambda n: max(n, 1), False), (lambda n: min(n, 3), False)],
    ids=["all differ", "the first members repeat", "the far members repeat"],
)
def test_the_replayed_members_of_a_witness_differ(renumber, is_witness):
    class Renumbered(Family):
        def rising_at(self, n):
            return super().rising_at(renumber(n))

    theory, family = family_of("c --> i")
    assert bool(replayed(theory, Renumbered(family.answer, family.values, family.rising))) == is_witness


def test_a_witness_whose_far_member_repeats_a_first_one_refutes_nothing():
    witness = replayed(*family_of("c --> i"))
    assert witness.refutes(FINITE_BRANCHING)
    assert not replace(witness, far_proofs={9: witness.proofs[0]}).refutes(FINITE_BRANCHING)


def test_a_term_grows_only_with_what_it_certainly_holds():
    i, j, c = Var("i", NAT), Var("j", NAT), App("c")
    growing = [
        i,
        App("f", (c, c, i)),
        power("g", i, c),
        power("g", j, i),
        App(OpaqueSymbol(), (i, c)),
        App(OpaqueSymbol(), (j, i)),
    ]
    others = [j, c, power("g", j, c), App(OpaqueSymbol(), (j, c, i))]
    assert [term for term in growing + others if grows_with(term, (i,))] == growing


def test_the_result_of_a_pump_is_written_out_only_once_it_is_closed():
    x, c = Var("x"), App("c")
    result = App(AfterTrips(Growth(up={x: App("pair", (x, c))}), (x,)), (numeral(1), x))
    assert evaluate(result) is result
    assert evaluate(apply(result, {x: App("d")})) is App("pair", (App("d"), c))


def test_a_condition_on_the_open_result_of_a_pump_is_required_of_every_term():
    c = App("c")
    result = App(AfterTrips(Growth(), (Var("x"),)), (Var("k", NAT), c))
    unequal = without_opaque_terms(Equation(result, c, positive=False))
    assert isinstance(unequal.left, Var) and not unequal.left.is_parameter
    denial = without_opaque_terms(Denial(App("ok", (result,)), (Equation(result, c),), ()))
    assert not any(map(is_opaque, subterms(denial.formula)))
    assert denial.conditions == (Equation(denial.formula.args[0], c),)


def test_a_finite_set_has_no_members_but_its_named_ones():
    side = ConstantSet("Side", ("p", "q"), is_finite=True)
    assert [nth_member(side, n).name for n in range(2)] == ["p", "q"]
