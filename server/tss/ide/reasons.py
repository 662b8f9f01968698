"""The reason for a verdict: one line, and the whole argument."""

from tss.format.report import Format
from tss.ide import witness_prose
from tss.ide.format_prose import FormatProse
from tss.ide.notation import Notation
from tss.ide.proof_prose import ProofProse, blockage
from tss.ide.prose import Block, Items, listing
from tss.logic.properties import Property
from tss.logic.rules import Relation
from tss.verdict.refuter import Witness
from tss.verdict.verdicts import Blocked, ByDependencies, Grounds, Implied, InFormat


def reason(grounds: Grounds, relation: Relation, prop: Property, format_: Format, notation: Notation) -> str:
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
        return blockage(grounds, notation)
    return "an invalid declaration might belong to this relation, or to one that it depends on"


def argument(grounds: Grounds, relation: Relation, prop: Property, format_: Format, notation: Notation) -> list[Block]:
    """What the one line leaves out."""
    if isinstance(grounds, InFormat):
        prose, rules = FormatProse(format_, notation), format_.system(prop).rules.of(relation.symbol)
        orders = [f"In {notation.rule_name(rule)}, {order}." for rule in rules if (order := prose.foreign_order(rule, prop))]
        return [Items(orders)] if orders else []
    if isinstance(grounds, ByDependencies):
        return list(ProofProse(grounds, notation).details())
    return witness_prose.details(grounds, notation) if isinstance(grounds, Witness) else []
