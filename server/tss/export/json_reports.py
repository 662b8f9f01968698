"""Results as JSON, for scripts and for the editors' own views."""

import json
from collections.abc import Sequence
from typing import Any

from tss.analysis.verdicts import Analysis, Verdict
from tss.core.budget import OutOfSteps
from tss.core.properties import FINITE_BRANCHING
from tss.diagnostics.model import Diagnostic
from tss.evidence.proofs import LEFT_OUT
from tss.explain import witnesses
from tss.explain.blocks import Tree, as_text, drawn, plain
from tss.explain.notation import Notation
from tss.explain.reasons import argument, reason
from tss.explain.rule_format import FormatProse
from tss.explain.steps import Steps
from tss.syntax.unit import Location

Json = dict[str, Any]

DEEPEST_SENT = 100
"""How many levels of a proof an editor is sent as a tree. The protocol's encoder recurses through C."""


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


def verdict_json(analysis: Analysis, verdict: Verdict, deepest: float = DEEPEST_SENT) -> Json:
    witness, notation = verdict.witness, Notation(analysis.unit.printer)
    return {
        "relation": verdict.relation.name,
        "property": verdict.prop.name,
        "checked": verdict.checked,
        "in_format": verdict.in_format,
        "verdict": verdict.outcome,
        "reason": plain(reason(verdict, Notation(analysis.unit.printer))),
        "argument": as_text(argument(verdict, notation)),
        "witness": witness
        and {
            "origin": witnesses.origin(witness, verdict.prop, notation),
            "family": plain(witnesses.family(witness, notation)),
            "transitions": witnesses.transitions(witness, notation),
            "proofs": [tree_json(notation.tree(proof), deepest) for proof in witness.proofs],
        },
    }


def fokkink_vu_json(analysis: Analysis, verdicts: Sequence[Verdict]) -> list[Json]:
    """For the relations whose finite branching is among the verdicts."""
    rows = []
    for relation in (verdict.relation for verdict in verdicts if verdict.prop is FINITE_BRANCHING):
        try:
            met, why = FormatProse(analysis).fokkink_vu(relation)
        except OutOfSteps:
            met, why = False, "deciding it takes more steps than are allowed"
        if relation.symbol in analysis.unit.specification.undecidable:
            met, why = False, "an invalid declaration might belong to this relation"
        rows.append({"relation": relation.name, "met": met, "reason": plain(why)})
    return rows


def tree_json(tree: Tree, deepest: float = DEEPEST_SENT) -> Json:
    """What lies above the deepest level is left out, and its rule is shown as an ellipsis."""
    if deepest <= 1 and tree.premises:
        return {"rule": LEFT_OUT.name, "conclusion": tree.conclusion, "premises": []}
    return {
        "rule": tree.rule,
        "conclusion": tree.conclusion,
        "premises": [tree_json(above, deepest - 1) for above in tree.premises],
    }


def dumps(value: object) -> str:
    """As `json.dumps`, which on Python 3.12 cannot go as deep as a proof may."""
    try:
        return json.dumps(value)
    except RecursionError:
        pieces: list[str] = []
        _write(value, pieces)
        return "".join(pieces)


def _write(value: object, pieces: list[str]) -> None:
    if isinstance(value, dict):
        opening, closing = "{", "}"
        entries = [(f"{json.dumps(key)}: ", item) for key, item in value.items()]
    elif isinstance(value, list):
        opening, closing = "[", "]"
        entries = [("", item) for item in value]
    else:
        pieces.append(json.dumps(value))
        return
    pieces.append(opening)
    for n, (key, item) in enumerate(entries):
        pieces.append(f", {key}" if n else key)
        _write(item, pieces)
    pieces.append(closing)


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
