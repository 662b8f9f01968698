"""Coq accepts the checked verdicts of the examples and of the textbook calculi."""

import pytest

from tests.coq.support import certified, is_a_fault, needs_coq, text_for
from tests.coq.survey import RANDOM, analysis_named
from tests.support import EXAMPLES, ROOT, analysis_of, example, rules, sweep, sweep_examples
from tss.coq.document import Document
from tss.coq.proofs.shelf import words_in
from tss.coq.verify import verify

ONCE_ENDLESS = ["sorted:117", "sorted:155"]
"""In one, two results of a call clash in the middle of a plan. The other has a power of a power in a set."""
FILES = [
    *sorted(EXAMPLES.rglob("*.tss")),
    *sorted((ROOT / "tests" / "analysis" / "calculi").glob("*.tss")),
    *sorted((ROOT / "tests" / "analysis" / "sorted").glob("*.tss")),
]
FILES = [path for path in FILES if path.stem != "ill-sorted"]


@needs_coq
@sweep_examples("paper/microchocs", "calculi/ccs", "calculi/replication", "calculi/lambda", among=FILES)
def test_each_decided_verdict_is_certified_unless_the_file_has_binders(path):
    analysis = analysis_of(path)
    document = Document(analysis)
    assert {"Admitted", "admit", "Axiom", "Parameter"}.isdisjoint(words_in(document.text()))
    for result in verify(document):
        if analysis.unit.specification.signature.grammar.binders:
            assert "binders" in result.obstacle
        else:
            assert result.is_certified == (result.entry.verdict.outcome != "unknown"), result.summary


@needs_coq
@sweep(
    "name",
    [*(f"{kind}:{seed}" for kind in RANDOM for seed in range(1, 5)), *ONCE_ENDLESS],
    quick=["reductions:1"],
)
def test_no_script_for_a_random_specification_is_rejected(name):
    analysis = analysis_named(name)
    document = Document(analysis, everything=True)
    rules_for = analysis.unit.specification.rules_for
    document.entries = [entry for entry in document.entries if rules_for[entry.verdict.relation.symbol]]
    results = verify(document)
    assert [result.summary for result in results if is_a_fault(result)] == []
    assert any(result.is_certified for result in results)


KINDS = {
    "a measure that leaves out a constant": rules(
        "relation cat",
        "var v, w",
        "(c, x) -->_cat x",
        "(x, y) -->_cat z / (pair(v, x), y) -->_cat pair(v, z)",
        "pair(d, c) --> c",
        "(x, y) -->_cat z, x --> v, (v, y) -->_cat w / z --> w where y != c",
        "check finite-branching of default",
    ),
    "a predicate that guards a recursion": rules(
        "function body(_)",
        "predicate guarded(_)",
        "guarded(f(x))",
        "guarded(x) / guarded(g(x))",
        "f(x) --a--> x",
        "x --m--> y / g(x) --m--> y",
        "guarded(x), x --m--> y / s --m--> y where x = body(s)",
    ),
    "a negative premise set with a call": rules(
        "define other(a) = b", "{ d --other(m)-/-> for m where m = a } / c --b--> c"
    ),
    "a finite sort of maps": rules("sort Memory = map(Side, Side)", "var M in Memory", "c --> M"),
    "a label from the source of a loop": rules(
        "f(x) --x--> c",
        "pair(x, g(x)) --y--> z / g(x) --y--> z",
        "x --y--> z / pair(x, x') --y--> pair(z, x')",
        "x' --y--> z / pair(x, x') --y--> pair(x, z)",
        "check initials-finite",
    ),
    "a difference of sets": rules(
        "sort Acts = finset(Act)", "var A, B in Acts", "pair(A, B) --> A ∖ B", "check deterministic"
    ),
    "an empty premise set": rules(
        "set Nothing = {}", "param e in Nothing", "{ d --e--> c for e } / c --i--> c"
    ),
    "a loop that doubles": rules("c --> 1", "c --> i / c --> j where j = 2 * i"),
    "a loop that triples an integer": rules(
        "param u, v in int", "c --> 2", "c --> u / c --> v where v = 3 * u - 1"
    ),
    "a power among integers": rules("param u in int", "c --> c", "c --> x / c --> g(x)"),
    "a remainder": rules("i --> c where i mod 2 = 1", "check finite-folding"),
    "a large number": rules("c --a--> 100000000000000000000", "i --a--> j where j < i + 100000"),
}


@needs_coq
@sweep("kind", list(KINDS), quick=["a large number"])
def test_kinds_of_argument(kind):
    assert len(certified(KINDS[kind])) == 1


@pytest.mark.parametrize(("name", "is_used"), [("calculi/ccs", False), ("calculi/value-passing", True)])
def test_the_excluded_middle_is_declared_only_where_it_is_used(name, is_used):
    assert ("Require Classical_Prop" in text_for(example(name))) == is_used


def test_an_internal_error_costs_one_theorem_only(monkeypatch, caplog):
    monkeypatch.setattr("tss.coq.proofs.theorems.two_targets", lambda *args: 1 / 0)
    text = text_for(rules("c --> c", "c --> d", "check finite-branching, deterministic"))
    assert "Theorem default_finite_branching" in text
    assert "Not certified: deterministic of default, because tss met an internal error" in text
    assert "ZeroDivisionError" in caplog.text
