"""The reason for a verdict: one line, and the whole argument."""

from collections.abc import Iterator

from tss.analysis.methods import Methods
from tss.core.formulas import Relation
from tss.core.properties import Property
from tss.evidence.grounds import Blocked, ByDependencies, Grounds, Implied, InFormat
from tss.explain import witnesses as witness_prose
from tss.explain.blocks import Block, Items, Paragraph, listing
from tss.explain.dependencies import ProofProse, blockage
from tss.explain.notation import Notation
from tss.explain.rule_format import FormatProse
from tss.refute.replay import Witness
from tss.rule_format.determination import foreign_steps
from tss.rule_format.theorem import Format


def reason(
    grounds: Grounds,
    relation: Relation,
    prop: Property,
    format_: Format,
    notation: Notation,
    *,
    for_paper: bool = False,
) -> str:
    if isinstance(grounds, InFormat):
        measure = FormatProse(format_, notation).measure(relation, prop)
        return f"by the rule-format theorem for {prop.transformation}, stratified by {measure}"
    if isinstance(grounds, ByDependencies):
        return ProofProse(grounds, notation).summary()
    if isinstance(grounds, Implied):
        return f"it follows from {listing(stronger.name for stronger in grounds.by)}"
    if isinstance(grounds, Witness):
        return f"{witness_prose.claim(grounds, prop, notation)}: {witness_prose.family(grounds, notation)}"
    if isinstance(grounds, Blocked):
        return blockage(grounds, notation, names_flag=not for_paper)
    return "an invalid declaration might belong to this relation, or to one that it depends on"


def argument(
    grounds: Grounds, relation: Relation, prop: Property, methods: Methods, notation: Notation
) -> list[Block]:
    """What the one line leaves out."""
    if isinstance(grounds, InFormat):
        return list(_foreign_premises(relation, prop, methods, notation))
    if isinstance(grounds, ByDependencies):
        return list(ProofProse(grounds, notation).details())
    return witness_prose.details(grounds, notation) if isinstance(grounds, Witness) else []


def _foreign_premises(
    relation: Relation, prop: Property, methods: Methods, notation: Notation
) -> Iterator[Block]:
    system, prose = methods.format.system(prop), FormatProse(methods.format, notation)
    steps = {
        rule: found for rule in system.rules.of(relation.symbol) if (found := foreign_steps(system, rule))
    }
    if steps:
        yield Items([f"In {notation.rule_name(rule)}, {prose.foreign_order(rule, prop)}." for rule in steps])
    for lemma in methods.lemmas(question for found in steps.values() for question in found):
        proof = ProofProse(lemma, notation)
        yield Paragraph(f"These premises do so by the claims below: {proof.summary()}.")
        yield from proof.details()
