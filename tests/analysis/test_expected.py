"""The examples, textbook calculi and corner cases, against their recorded answers."""

import tomllib
from pathlib import Path

import pytest

from tests.soundness.witnesses import failed_replays, misleading_reasons, unreached_by_step
from tests.support import EXAMPLES, UNSORTED, analysis_of, rejected_proofs, thorough
from tss.core.conditions import Computed
from tss.core.properties import BY_NAME, CHECKABLE, PROPERTIES
from tss.diagnostics.collect import check_diagnostics
from tss.diagnostics.invalid import syntax_diagnostics
from tss.engine.stepping.lts import explore
from tss.explain.blocks import as_text
from tss.explain.pages import explain_rule
from tss.explain.runs import run_of
from tss.explain.steps import steps_of
from tss.explain.typed_terms import CannotRun, closed_term

OUTCOMES = {"+": "holds", "-": "fails", "?": "unknown"}
# All the verdicts of one of these take more than a second, so only the checked ones are decided.
SLOW_TO_DECIDE = {
    "from-paper": {"imp-big", "sessions", "ski", "subtyping"},
    "with-binders": {"big-step", "higher-order-pi", "pcf", "pi-async", "pi-reduction", "system-f"},
}


def each_case_in(folder, slow=()):
    cases = tomllib.loads((folder / "expected.toml").read_text(encoding="utf-8"))
    params = [
        (thorough if name in slow else pytest.param)(folder / f"{name}.tss", case, id=name)
        for name, case in cases.items()
    ]
    return pytest.mark.parametrize(("path", "case"), params)


@each_case_in(EXAMPLES, slow={"calculi/ccs-guarded", "calculi/value-passing"})
def test_examples(path, case):
    compare(path, case)


@each_case_in(UNSORTED)
def test_unsorted_calculi(path, case):
    compare(path, case)


@each_case_in(Path(__file__).with_name("sorted"), slow={"ccs-unguarded"})
def test_sorted_files(path, case):
    compare(path, case)


@each_case_in(
    Path(__file__).with_name("calculi"), slow={"brzozowski", "ccs-rec", "lambda-debruijn", "ski-star"}
)
def test_textbook_calculi(path, case):
    compare(path, case)


@each_case_in(Path(__file__).with_name("corner-cases"))
def test_corner_cases(path, case):
    compare(path, case)


@each_case_in(Path(__file__).with_name("from-paper"))
def test_calculi_as_papers_write_them(path, case):
    compare_what_is_decided(path, case)


@each_case_in(
    Path(__file__).with_name("with-binders"), slow={"ccs-rec", "pcf", "pi-async", "pi-reduction", "system-f"}
)
def test_calculi_with_binders(path, case):
    compare_what_is_decided(path, case)


def compare_what_is_decided(path, case):
    """A verdict may be unknown, and never wrong."""
    analysis = analysis_of(path)
    assert not analysis.unit.errors, analysis.unit.errors[0].problem
    truths = {(name, "deterministic"): truth for name, truth in case.get("deterministic", {}).items()}
    for name, marks in case["truth"].items():
        scored = zip(PROPERTIES, marks, strict=True)
        truths |= {(name, prop.name): OUTCOMES[mark] for prop, mark in scored if mark != "."}
    is_slow = path.stem in SLOW_TO_DECIDE.get(path.parent.name, ())
    verdicts = analysis.checked if is_slow else analysis.everything
    found = {(v.relation.name, v.prop.name): v.outcome for v in verdicts}
    assert found.keys() & truths.keys()
    decided = {key: outcome for key, outcome in found.items() if key in truths and outcome != "unknown"}
    assert decided == {key: truths[key] for key in decided}
    assert rejected_proofs(analysis) == 0
    compare_steps(analysis.unit, case)
    compare_runs(analysis.unit, case)


def compare(path, case):
    analysis = analysis_of(path)
    if analysis.unit.errors:
        assert set(case) == {"codes"}, analysis.unit.errors[0].problem
        assert {diagnostic.code for diagnostic in syntax_diagnostics(analysis.unit)} == set(case["codes"])
        return
    if "truth" in case:
        compare_verdicts(analysis, case)
        compare_determinism(analysis, case)
    if case.keys() & {"in", "out", "codes", "explain"}:
        compare_format(analysis, case)
    compare_steps(analysis.unit, case)
    compare_runs(analysis.unit, case)


def compare_verdicts(analysis, case):
    expected, found = {}, {}
    for relation, truth in case["truth"].items():
        for verdict, mark in zip(analysis.twelve(relation), truth, strict=True):
            if mark != ".":
                key = f"{relation} {verdict.prop.name}"
                expected[key], found[key] = OUTCOMES[mark], verdict.outcome
    assert found == expected | dict.fromkeys(case.get("undecided", []), "unknown")

    assert rejected_proofs(analysis) == 0
    witnesses = [(v.relation, v.prop, v.witness) for v in analysis.everything if v.witness]
    replay = unreached_by_step if computes(analysis.unit) else failed_replays
    assert replay(analysis.unit, witnesses) == []
    assert misleading_reasons(analysis) == []


def computes(unit):
    """The enumerator cannot read a condition that has calls or tests a sort."""
    holders = [holder for rule in unit.specification.rules for holder in (rule, *rule.premises)]
    return any(isinstance(condition, Computed) for holder in holders for condition in holder.conditions)


def compare_determinism(analysis, case):
    expected = case.get("deterministic", {})
    assert {name: analysis.verdict(name, CHECKABLE["deterministic"]).outcome for name in expected} == expected


def compare_format(analysis, case):
    in_format = {f"{v.relation.name} {v.prop.name}": v.in_format for v in analysis.checked}
    assert all(in_format[key] for key in case.get("in", []))
    assert not any(in_format[key] for key in case.get("out", []))
    assert {diagnostic.code for diagnostic in check_diagnostics(analysis)} >= set(case.get("codes", []))

    for key, pieces in case.get("explain", {}).items():
        rule, prop = key.split()
        shown = as_text(explain_rule(analysis, analysis.unit.rules[rule], [BY_NAME[prop]]))
        assert all(piece in shown for piece in pieces), shown


def compare_steps(unit, case):
    for term, count in case.get("steps", []):
        _, steps, shortfall = steps_of(unit, term)
        assert (len(steps), shortfall) == (count, "")
    for term in case.get("refused", []):
        with pytest.raises(CannotRun):
            steps_of(unit, term)
    relations = list(unit.specification.relations.values())
    for term, count in case.get("states", []):
        system = explore(
            unit.specification, relations, closed_term(unit, term), 100, lambda done, found: None
        )
        assert (len(system.states), system.is_complete) == (count, True)


def compare_runs(unit, case):
    for term, end in case.get("runs", []):
        found = run_of(unit, term, None, None, 100_000, 1)
        assert not found.shortfall
        assert end[1:] in found.term if end.startswith("…") else found.term == end
