"""Results as JSON, for scripts and for the editors' own views."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from tss.analysis.implications import COVERS
from tss.analysis.verdicts import Analysis, Verdict
from tss.core.budget import OutOfSteps
from tss.core.properties import FINITE_BRANCHING, PROPERTIES
from tss.diagnostics.model import Diagnostic
from tss.evidence.proofs import LEFT_OUT
from tss.explain import witnesses
from tss.explain.arguments import argument
from tss.explain.blocks import Tree, as_text, code, drawn, listing, plain
from tss.explain.meanings import meaning, words_in
from tss.explain.notation import Notation
from tss.explain.overview import headline, overview
from tss.explain.pages import explain_verdict
from tss.explain.reasons import reason
from tss.explain.rule_format import FormatProse
from tss.syntax.text import Unreadable
from tss.syntax.unit import Location

if TYPE_CHECKING:
    # `tss check` would otherwise load the whole stepper.
    from tss.explain.steps import Steps

Json = dict[str, Any]

DEEPEST_SENT = 100
"""An editor is sent this many levels of a proof as a tree, as the protocol's encoder recurses through C."""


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
    notation = Notation(analysis.unit.printer)
    return {
        "relation": verdict.relation.name,
        "property": verdict.prop.name,
        "checked": verdict.checked,
        "in_format": verdict.in_format,
        "verdict": verdict.outcome,
        "reason": plain(reason(verdict, notation)),
        "argument": as_text(argument(analysis, verdict)),
        "witness": _witness_json(verdict, notation, deepest),
    }


def _witness_json(verdict: Verdict, notation: Notation, deepest: float) -> Json | None:
    proofs, witness = verdict.counterexamples, verdict.witness
    if not proofs:
        return None
    transitions = [notation.conclusion(proof) for proof in proofs]
    return {
        "origin": notation.parts([proofs[0].conclusion.args[part] for part in verdict.prop.origin]),
        "family": plain(witnesses.family(witness, notation) if witness else listing(map(code, transitions))),
        "transitions": transitions,
        "proofs": [tree_json(notation.tree(proof), deepest) for proof in proofs],
    }


def all_verdicts_json(analysis: Analysis) -> Json:
    """Gives the twelve verdicts of each relation, any others that are checked, and the lattice's edges."""
    verdicts = analysis.everything
    blocks = overview(
        analysis.unit, [v for v in verdicts if v.checked], [v for v in verdicts if not v.checked]
    )
    for verdict in (verdict for verdict in verdicts if verdict.prop not in PROPERTIES):
        blocks += explain_verdict(analysis, verdict)
    return {
        "verdicts": [_explained_json(analysis, verdict) for verdict in verdicts],
        "implications": [[upper.name, lower.name] for upper, lower in COVERS],
        "table": as_text(blocks) or "The file has no transition rules.",
    }


def _explained_json(analysis: Analysis, verdict: Verdict) -> Json:
    """Adds what an editor shows beside a verdict."""
    found, title = verdict_json(analysis, verdict), plain(headline(verdict, analysis.unit))
    return found | {
        "numeral": verdict.prop.numeral,
        "headline": title,
        "meaning": meaning(verdict.prop),
        "words": words_in("\n".join((title, found["reason"], found["argument"]))),
    }


def file_json(
    path: str, analysis: Analysis, diagnostics: Sequence[Diagnostic], verdicts: Sequence[Verdict]
) -> Json:
    """Gives what `tss check` reports of one file. Its proofs are whole, so it needs `deep_json`."""
    return {
        "path": path,
        "diagnostics": [diagnostic_json(diagnostic) for diagnostic in diagnostics],
        "verdicts": [verdict_json(analysis, verdict, deepest=math.inf) for verdict in verdicts],
        "fokkink_vu": fokkink_vu_json(analysis, verdicts),
    }


def unreadable_file_json(path: str, fault: Unreadable, message: str) -> Json:
    start = {"line": 1, "column": 1}
    diagnostic = {
        "code": fault.code,
        "severity": "error",
        "message": message,
        "rule": None,
        "start": start,
        "end": start,
    }
    return {"path": path, "diagnostics": [diagnostic], "verdicts": [], "fokkink_vu": []}


def fokkink_vu_json(analysis: Analysis, verdicts: Sequence[Verdict]) -> list[Json]:
    """Gives a row for each relation whose finite branching is among the verdicts."""
    rows = []
    for relation in (verdict.relation for verdict in verdicts if verdict.prop is FINITE_BRANCHING):
        try:
            met, why = FormatProse(analysis).fokkink_vu(relation)
        except OutOfSteps:
            met, why = False, "deciding it takes more steps than are allowed"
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
