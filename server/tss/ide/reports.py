"""Results as JSON, for scripts and for the editors' own views."""

from collections.abc import Sequence
from typing import Any

from tss.ide import witness_prose
from tss.ide.analysis import Analysis, Verdict
from tss.ide.diagnostics.model import Diagnostic
from tss.ide.prose import Tree, as_text, drawn, plain
from tss.ide.running import Steps
from tss.logic.budget import OutOfSteps
from tss.logic.properties import FINITE_BRANCHING
from tss.syntax.unit import Location

Json = dict[str, Any]


def range_json(location: Location) -> Json:
    """Lines and columns count from 1, in characters."""
    ends = (location.file.lines.position(offset) for offset in location.span)
    return {
        name: {"line": line + 1, "column": column + 1}
        for name, (line, column) in zip(("start", "end"), ends, strict=True)
    }


def diagnostic_json(diagnostic: Diagnostic) -> Json:
    return {
        "code": diagnostic.code,
        "severity": diagnostic.severity.name.lower(),
        "message": diagnostic.full_message,
        "rule": diagnostic.rule,
        **range_json(diagnostic.location),
    }


def verdict_json(analysis: Analysis, verdict: Verdict) -> Json:
    witness, notation = verdict.witness, analysis.notation
    return {
        "relation": verdict.relation.name,
        "property": verdict.prop.name,
        "checked": verdict.checked,
        "in_format": verdict.in_format,
        "verdict": verdict.outcome,
        "reason": plain(verdict.reason),
        "argument": as_text(analysis.argument(verdict)),
        "witness": witness
        and {
            "origin": witness_prose.origin(witness, verdict.prop, notation),
            "family": plain(witness_prose.family(witness, notation)),
            "transitions": witness_prose.transitions(witness, notation),
            "proofs": [tree_json(notation.tree(proof)) for proof in witness.proofs],
        },
    }


def fokkink_vu_json(analysis: Analysis, verdicts: Sequence[Verdict]) -> list[Json]:
    """For the relations whose finite branching is among the verdicts."""
    rows = []
    for relation in (verdict.relation for verdict in verdicts if verdict.prop is FINITE_BRANCHING):
        try:
            met, why = analysis.format_prose.fokkink_vu(relation)
        except OutOfSteps:
            met, why = False, "deciding it takes more steps than are allowed"
        if relation.symbol in analysis.unit.specification.undecidable:
            met, why = False, "an invalid declaration might belong to this relation"
        rows.append({"relation": relation.name, "met": met, "reason": plain(why)})
    return rows


def tree_json(tree: Tree) -> Json:
    return {
        "rule": tree.rule,
        "conclusion": tree.conclusion,
        "premises": [tree_json(above) for above in tree.premises],
    }


def steps_json(steps: Steps) -> Json:
    listed = [
        {
            "line": step.line,
            "relation": step.relation,
            "label": step.label,
            "target": step.target,
            "constraints": step.constraints,
            "undefined": step.is_undefined,
            "closed": step.can_continue,
            "proof": tree_json(step.proof),
            "drawing": drawn(step.proof),
        }
        for step in steps.steps
    ]
    return {"source": steps.source, "steps": listed, "shortfall": steps.shortfall}
