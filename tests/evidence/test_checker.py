"""The checker must turn down every way of spoiling a proof."""

from dataclasses import replace

import pytest

from tests.support import rules, valid
from tss.core.sorts import NAT
from tss.core.terms import App, Var, numeral
from tss.engine.theory import Theory
from tss.evidence.checker import Rejected
from tss.evidence.proofs import Proof
from tss.refute.replay import Replay
from tss.syntax.rule_parser import parse_formula

UNIT = valid(
    rules(
        "c --i--> c where i < 2",
        "x --i--> y, d --i-/-> / f(x) --i--> y",
        "d --1--> d",
        "{ c --j--> c for j where j < i } / g(i) --a--> c",
        "{ c --j--> c for j } / h(c) --a--> c",
    )
)
C, X, Y, I = App("c"), Var("x"), Var("y"), Var("i", NAT)  # noqa: E741


def proof(rule, conclusion, values, *premises):
    return Proof(UNIT.rules[rule], parse_formula(conclusion, UNIT.scope), values, premises)


def axiom(n):
    return proof("R0", f"c --{n}--> c", {I: numeral(n)})


def lifted(n):
    return proof("R1", f"f(c) --{n}--> c", {X: C, Y: C, I: numeral(n)}, axiom(n))


def test_real_proofs_pass():
    for good in (lifted(0), proof("R3", "g(2) --a--> c", {I: numeral(2)}, axiom(0), axiom(1))):
        assert Replay(Theory(UNIT.specification)).check(good) is None


@pytest.mark.parametrize(
    ("bad", "complaint"),
    [
        (axiom(2), "side condition"),
        (lifted(1), "negative premise"),
        (replace(lifted(0), premises=()), "lacks a proof"),
        (replace(lifted(0), premises=(replace(axiom(1), conclusion=axiom(0).conclusion),)), "conclusion"),
        (replace(axiom(0), values={I: C}), "not of its variable's sort"),
        (replace(axiom(0), values={}), "no value"),
        (replace(axiom(0), rule=replace(UNIT.rules["R0"], conditions=())), "not in the specification"),
        (proof("R3", "g(2) --a--> c", {I: numeral(2)}, axiom(0)), "lacks a proof"),
        (proof("R4", "h(c) --a--> c", {}, axiom(0), axiom(1)), "general proof"),
    ],
)
def test_spoilt_proofs_fail(bad, complaint):
    with pytest.raises(Rejected, match=complaint):
        Replay(Theory(UNIT.specification)).check(bad)
