"""The reason for a verdict, in one line and as a whole argument. Both are read off its evidence."""

from collections.abc import Iterator
from dataclasses import replace
from typing import assert_never

from tss.analysis.verdicts import Verdict
from tss.evidence.dependencies import Claim, ProvedClaim
from tss.evidence.determinism import ByOverlaps, OpenOverlap, TwoTargets
from tss.evidence.in_format import InFormat
from tss.evidence.verdicts import Blocked, ByDependencies, ByNewNames, ByShapesAndNames, Implied, Incomplete
from tss.evidence.witnesses import Witness
from tss.explain import determinism, witnesses
from tss.explain.blocks import Block, Items, Paragraph, listing
from tss.explain.dependencies import DependencyProse
from tss.explain.measures import stratified_by
from tss.explain.nominal import by_shapes_and_names, shapes_argument
from tss.explain.notation import Notation
from tss.explain.obstacles import blockage
from tss.explain.rule_format import foreign_order


def reason(verdict: Verdict, notation: Notation, *, for_paper: bool = False) -> str:
    """Gives the line with its code marked. A paper is not told of command-line flags."""
    prop = verdict.prop
    match verdict.evidence:
        case InFormat(stratification=stratification):
            measure = stratified_by(stratification, verdict.relation, prop, notation)
            return f"by the rule-format theorem for {prop.transformation}, stratified by {measure}"
        case ByDependencies(claims):
            return DependencyProse(claims, notation).summary()
        case ByShapesAndNames(shapes):
            summary = DependencyProse(shapes.claims, notation).summary(
                "the origin and the premises fix its shape"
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


def argument(verdict: Verdict, notation: Notation) -> list[Block]:
    """Gives what the one line leaves out."""
    match verdict.evidence:
        case InFormat() as in_format:
            return list(_foreign_premises(in_format, notation))
        case ByDependencies(claims):
            return list(DependencyProse(claims, notation).details())
        case ByShapesAndNames() as proof:
            return list(by_shapes_and_names(proof, verdict.prop, notation))
        case ByNewNames(witness, shapes):
            return [*witnesses.details(witness, notation), *shapes_argument(shapes, notation)]
        case Witness() as witness:
            return witnesses.details(witness, notation)
        case ByOverlaps() as overlaps:
            return list(determinism.details(overlaps, notation))
        case TwoTargets() as found:
            return determinism.derivations(found, notation)
        case Implied() | Blocked() | Incomplete() | OpenOverlap():
            return []
        case other:
            assert_never(other)


def _foreign_premises(in_format: InFormat, notation: Notation) -> Iterator[Block]:
    orders = in_format.foreign_order
    if orders:
        yield Items([f"In {notation.rule_name(r)}, {foreign_order(orders[r], notation)}." for r in orders])
    by_search: dict[str, dict[Claim, ProvedClaim]] = {}
    for proved in (in_format.answers[question] for order in orders.values() for question in order):
        by_search.setdefault(proved.search, {})[proved.claim] = proved
    for claims in by_search.values():
        prose = DependencyProse(claims.values(), notation)
        yield Paragraph(f"These premises do so by the claims below: {prose.summary()}.")
        yield from prose.details()
