"""The reason for a verdict, in one line. It is read off the evidence, as the whole argument is."""

from dataclasses import replace
from typing import assert_never

from tss.analysis.verdicts import Verdict
from tss.evidence.determinism import ByOverlaps, OpenOverlap, TwoTargets
from tss.evidence.in_format import InFormat
from tss.evidence.verdicts import Blocked, ByDependencies, ByNewNames, ByShapesAndNames, Implied, Incomplete
from tss.evidence.witnesses import Witness
from tss.explain import dependencies, determinism, witnesses
from tss.explain.blocks import listing
from tss.explain.measures import stratified_by
from tss.explain.notation import Notation
from tss.explain.obstacles import blockage


def reason(verdict: Verdict, notation: Notation, *, for_paper: bool = False) -> str:
    """Gives the line with its code marked. A paper is not told of command-line flags."""
    prop = verdict.prop
    match verdict.evidence:
        case InFormat(stratification=stratification):
            measure = stratified_by(stratification, verdict.relation, prop, notation)
            return f"by the rule-format theorem for {prop.transformation}, stratified by {measure}"
        case ByDependencies(claims):
            return dependencies.summary(claims, notation)
        case ByShapesAndNames(shapes):
            summary = dependencies.summary(
                shapes.claims, notation, "the origin and the premises fix its shape"
            )
            return f"the destination has no new names, and {summary}"
        case ByNewNames(witness):
            shown = reason(replace(verdict, evidence=witness), notation)
            return f"{shown}; they are finitely many up to the choice of new names"
        case Implied(by):
            return f"it follows from {listing(stronger.name for stronger in by)}"
        case Witness() as witness:
            return f"{witnesses.claim(witness, prop, notation)}: {witnesses.family(witness, notation)}"
        case Blocked() as blocked:
            return blockage(blocked, notation, names_flag=not for_paper)
        case ByOverlaps() as proof:
            return determinism.summary(proof, notation)
        case TwoTargets() as found:
            return determinism.claim(found, notation)
        case OpenOverlap() as blocked:
            return determinism.blockage(blocked, notation, names_flag=not for_paper)
        case Incomplete():
            return "an invalid declaration might belong to this relation, or to one that it depends on"
        case other:
            assert_never(other)
