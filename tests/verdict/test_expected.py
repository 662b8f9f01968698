"""The examples, and a set of textbook calculi, against their recorded answers."""

import tomllib
from pathlib import Path

import pytest

from tests.support import EXAMPLES, read
from tss.ide.analysis import Analysis
from tss.ide.diagnostics.collect import check_diagnostics
from tss.ide.explain import explain_rule
from tss.ide.prose import as_text
from tss.logic.properties import BY_NAME

CASES = [
    pytest.param(folder / f"{name}.tss", case, id=name)
    for folder in (EXAMPLES, Path(__file__).with_name("calculi"))
    for name, case in tomllib.loads((folder / "expected.toml").read_text(encoding="utf-8")).items()
]
MARKS = {"holds": "+", "fails": "-", "unknown": "?"}


@pytest.mark.parametrize(("path", "case"), CASES)
def test_answers(path, case):
    analysis = Analysis(read(path.read_text(encoding="utf-8"), path))
    assert not analysis.unit.errors
    for relation, truth in case["truth"].items():
        for verdict, mark in zip(analysis.twelve(relation), truth, strict=True):
            allowed = {mark, *"?" * (relation in case.get("open", []))}
            assert mark == "." or MARKS[verdict.outcome] in allowed, (relation, verdict.prop)
    assert analysis.methods.refuter.rejected == 0

    in_format = {f"{v.relation.name} {v.prop.name}": v.in_format for v in analysis.checked}
    assert all(in_format[key] for key in case.get("in", []))
    assert not any(in_format[key] for key in case.get("out", []))
    assert {diagnostic.code for diagnostic in check_diagnostics(analysis)} >= set(case.get("codes", []))

    for key, pieces in case.get("explain", {}).items():
        rule, prop = key.split()
        shown = as_text(explain_rule(analysis, analysis.unit.rules[rule], [BY_NAME[prop]]))
        assert all(piece in shown for piece in pieces), shown
