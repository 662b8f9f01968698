"""Results as JSON, for scripts and for the editors' own views."""

from collections.abc import Sequence
from typing import Any

from tss.ide import witness_prose
from tss.ide.analysis import Analysis, Verdict
from tss.ide.diagnostics.model import Diagnostic
from tss.ide.prose import as_text, plain
from tss.logic.budget import OutOfSteps
from tss.logic.properties import FINITE_BRANCHING
from tss.semantics.proof import Proof
from tss.syntax.printer import Printer
from tss.syntax.unit import Location

Json = dict[str, Any]


def range_json(location: Location) -> Json:
    """Lines and columns count from 1, in characters."""
    ends = (location.file.lines.position(offset) for offset in location.span)
    return {name: {"line": line + 1, "column": column + 1} for name, (line, column) in zip(("start", "end"), ends, strict=True)}


def diagnostic_json(diagnostic: Diagnostic) -> Json:
    return {
        "code": diagnostic.code,
        "severity": diagnostic.severity.name.lower(),
        "message": diagnostic.full_message,
        "rule": diagnostic.rule,
        **range_json(diagnostic.location),
    }


def proof_json(proof: Proof, printer: Printer) -> Json:
    premises = [proof_json(premise, printer) for premise in proof.premises]
    return {"rule": proof.rule.name, "conclusion": printer.formula(proof.conclusion), "premises": premises}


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
            "proofs": [proof_json(proof, notation.printer) for proof in witness.proofs],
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
