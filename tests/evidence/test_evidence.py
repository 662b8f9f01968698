"""A verdict's evidence is whole, frozen, and all that its wording needs."""

import dataclasses
import enum

import pytest

from tests.support import EXAMPLE_FILES, analysis_of, read, rules, sweep_examples, valid, wording
from tss.analysis.oracle import ProvingOracle
from tss.analysis.verdicts import Analysis
from tss.core.formulas import SOURCE
from tss.core.functions import DefinedFunction
from tss.core.properties import BY_NAME, Property
from tss.core.rules import Rule
from tss.core.sorts import AllTerms, ConstantSet, GrammarSort
from tss.core.symbols import SpecialSymbol
from tss.core.terms import App, Pow, Var
from tss.engine.search import Search
from tss.evidence.denials import DenialHolds
from tss.evidence.dependencies import ByLemma, Recursion
from tss.evidence.in_format import InFormat
from tss.evidence.junk import DroppedClause, UnprovablePremise
from tss.evidence.pumps import AfterTrips, Pump
from tss.evidence.verdicts import Blocked, ByDependencies, Implied, outcome_of
from tss.evidence.witnesses import Witness
from tss.export.json_reports import verdict_json
from tss.export.latex.document import proofs_latex
from tss.prove.dependencies import Prover
from tss.prove.induction import LemmaFinder
from tss.solver import smt
from tss.solver.termination.calls import cyclic_groups
from tss.solver.termination.measures import BySize, BySizeChange, ByWeights, SizeChangeGraph

_ATOMS = (str, int, type(None), enum.Enum, Var, Pow, SpecialSymbol, ConstantSet, AllTerms, Rule, Property)
# These are fixed once the file has been read, and are known by their identity.
_ATOMS += (DefinedFunction, GrammarSort)


def analysed_examples():
    analyses = [analysis_of(path) for path in EXAMPLE_FILES]
    return [(analysis, verdict) for analysis in analyses for verdict in analysis.everything]


def parts_of(evidence):
    """Every object that the evidence holds. It fails at one that is not plain, frozen data."""
    waiting, seen = [evidence], {}
    while waiting:
        part = waiting.pop()
        if id(part) in seen or isinstance(part, _ATOMS):
            continue
        seen[id(part)] = part
        if isinstance(part, App):
            waiting += [] if part.plain else [part.symbol, *part.args]
        elif isinstance(part, tuple | frozenset):
            waiting += part
        elif type(part) is dict:
            waiting += [*part, *part.values()]
        else:
            assert dataclasses.is_dataclass(part) and part.__dataclass_params__.frozen, type(part)
            waiting += [getattr(part, field.name) for field in dataclasses.fields(part)]
    return list(seen.values())


def found_in(text, kind, prop="finite-branching"):
    evidence = Analysis(valid(text)).verdict("default", BY_NAME[prop]).evidence
    return [part for part in parts_of(evidence) if isinstance(part, kind)]


def test_evidence_is_frozen_data_of_every_kind():
    kinds = {type(part) for _, verdict in analysed_examples() for part in parts_of(verdict.evidence)}
    assert kinds >= {InFormat, ByDependencies, Implied, Witness, Blocked, BySize, BySizeChange, ByWeights}
    assert kinds >= {ByLemma, DroppedClause, Pump, AfterTrips, SizeChangeGraph}


@sweep_examples("calculi/lambda", "calculi/replication", "paper/microchocs", "traps/finite-lookahead")
def test_wording_asks_no_prover_again(path, monkeypatch):
    # A shared analysis would remember what another test has asked.
    analysis = Analysis(read(path.read_text(encoding="utf-8"), path))
    verdicts = analysis.everything
    for owner, name in ((Prover, "prove"), (LemmaFinder, "lemmas"), (Search, "sample"), (smt, "_ask")):
        monkeypatch.delattr(owner, name)
    for verdict in verdicts:
        assert all(wording(analysis, verdict)[:1])
        assert verdict_json(analysis, verdict)["verdict"] == verdict.outcome
    monkeypatch.undo()
    for owner, name in ((Prover, "prove"), (LemmaFinder, "lemmas"), (ProvingOracle, "_answer")):
        monkeypatch.delattr(owner, name)
    assert proofs_latex(analysis) or not analysis.checked


def test_every_call_of_a_proof_leads_to_an_argument_and_every_cycle_to_a_measure():
    parts = (part for _, verdict in analysed_examples() for part in parts_of(verdict.evidence))
    recursions = {part for part in parts if isinstance(part, Recursion)}
    assert recursions
    for recursion in recursions:
        called = [call.claim for split in recursion.cases.values() for call in split.calls()]
        assert set(called) <= {*recursion.cases, *recursion.earlier}
        left = list(recursion.termination.calls)
        assert len(left) == sum(claim in recursion.cases for claim in called)
        for descent in recursion.termination.descents:
            assert list(descent.component) in cyclic_groups(left)
            left = [call for call in left if call not in descent.settled]
        assert cyclic_groups(left) == []


@pytest.mark.parametrize("other", [None, "holds", object()])
def test_nothing_else_counts_as_holding(other):
    with pytest.raises(AssertionError):
        outcome_of(other)


def test_a_proof_says_which_clauses_it_leaves_out_and_why():
    lines = ("predicate ok(_)", "ok(c)", "ok(d) / c --> x", "not ok(c) / d --> x", "c --> c")
    unprovable, denied = sorted(
        found_in(rules(*lines), DroppedClause), key=lambda each: each.clause.rule.name
    )
    assert (unprovable.clause.rule.name, unprovable.why) == ("R2", UnprovablePremise(place=0))
    assert (denied.clause.rule.name, denied.why.why.answer.inference.rule.name) == ("R3", "R1")


def test_a_witness_says_why_its_negative_premise_is_true():
    (holds,) = found_in(rules("x --> y / f(x) --> y", "f(c) -/-> / d --> i"), DenialHolds)
    (attempt,) = holds.attempts
    ((clause, dead_end),) = attempt.branches
    assert (clause.rule.name, dead_end.formula.args[SOURCE], dead_end.branches) == ("R0", App("c"), ())


def test_the_format_keeps_the_proof_of_each_foreign_premise_that_it_used():
    lines = ("predicate link(_, _)", "link(x, f(x))", "link(x, y) / g(x) --> y")
    (in_format,) = found_in(rules(*lines), InFormat)
    ((question, proved),) = in_format.answers.items()
    assert (question.known, question.wanted) == ((Var("x"),), Var("y"))
    assert [case.clause.rule.name for case in proved.argument.cases[proved.claim].cases] == ["R1"]
