"""A checked property that fails, or that could not be decided."""

from collections.abc import Iterator
from functools import partial

from tss.analysis.implications import implies
from tss.analysis.verdicts import Analysis, Verdict
from tss.core.formulas import LABEL
from tss.core.properties import PROPERTIES, Property
from tss.core.rules import Rule
from tss.diagnostics.check_lines import replace_check
from tss.diagnostics.edits import Fix
from tss.diagnostics.model import Diagnostic, ManualEntry, Related, Severity
from tss.diagnostics.sites import RuleSite
from tss.evidence.determinism import OpenOverlap, TwoTargets
from tss.evidence.verdicts import Blocked
from tss.explain import witnesses
from tss.explain.blocks import drawn, plain
from tss.explain.notation import Notation
from tss.explain.obstacles import to_blame
from tss.explain.pages import of_relation
from tss.explain.reasons import reason
from tss.syntax.problems import Span
from tss.syntax.unit import Check, Location, Unit

ENTRIES = (
    ManualEntry(
        code="property-fails",
        finds="A checked property with a witness against it: one origin and an infinite family of "
        "destinations.",
        matters="This is a proof that the property does not hold, not a shortfall of the format.",
        example="param n in nat\nconst input\nrule In: input --n--> n\ncheck finite-branching",
        fix="Mend the rule that the witness uses. Where no slip is found in it, a fix checks instead the "
        "strongest properties that hold.",
    ),
    ManualEntry(
        code="property-unknown",
        finds="A checked property that was neither proved nor refuted. The message names the rule "
        "and the step.",
        matters="The answer may depend on an abstract side condition, or lie beyond the methods.",
        example="param a, b in nat\ncondition related(_, _)\nrule Step: a --> b where related(a, b)",
        fix="Replace the abstract condition with a function or a definition, or argue that step by hand.",
    ),
)

_MOST_RELATED = 5
_WELL_KNOWN = ("image-finite", "initials-finite")


def describe(analysis: Analysis, check: Check, verdict: Verdict, blamed: list[Diagnostic]) -> Diagnostic:
    """`blamed` are the violations of the format for this verdict."""
    unit, witness, notation = analysis.unit, verdict.witness, Notation(analysis.unit.printer)
    subject = plain(f"{verdict.prop.name}{of_relation(check.relation, unit)}")
    why = plain(reason(verdict, notation))
    rule = _most_to_blame(unit, verdict, blamed)
    location = check.location or (RuleSite(unit, rule).name if rule else _fallback(unit))
    culprits = [d for d in blamed if d.severity is Severity.ERROR or not witness]
    related = tuple(Related(d.location, d.message) for d in culprits[:_MOST_RELATED])
    if rule and check.location and not related:
        related = (Related(RuleSite(unit, rule).name, "the rule most to blame"),)
    name = rule.name if rule else None
    if isinstance(verdict.evidence, TwoTargets):
        trees = (
            "\n  ".join(("by the derivation", *drawn(notation.tree(proof))))
            for proof in verdict.counterexamples
        )
        return Diagnostic(
            code="property-fails",
            severity=Severity.ERROR,
            message=f"{subject} fails: {why}",
            location=location,
            rule=name,
            related=related,
            notes=tuple(trees),
        )
    if witness is None:
        return Diagnostic(
            code="property-unknown",
            severity=Severity.WARNING,
            message=f"{subject} is unknown: {why}",
            location=location,
            rule=name,
            related=related,
        )
    return Diagnostic(
        code="property-fails",
        severity=Severity.ERROR,
        message=f"{subject} fails: {why}",
        location=location,
        rule=name,
        related=related,
        notes=(witnesses.instances("the first three are", witness, notation),),
        help=_advice(analysis, verdict),
        fixes=partial(_fixes, analysis, check),
    )


def _advice(analysis: Analysis, verdict: Verdict) -> str:
    """Suggests a weaker property that the format proves, and a well-known one if there is any."""
    weaker = [
        p for p in PROPERTIES if implies(verdict.prop, p) and analysis.is_in_format(verdict.relation, p)
    ]
    # Without labels, a property that only counts them says nothing.
    weaker = [p for p in weaker if verdict.relation.labelled or p.destination != (LABEL,)]
    best = next(iter([p for p in weaker if p.name in _WELL_KNOWN] or _strongest(weaker)), None)
    return f"these rules are {best.adjective}; if that is enough, check `{best.name}`" if best else ""


def _most_to_blame(unit: Unit, verdict: Verdict, blamed: list[Diagnostic]) -> Rule | None:
    evidence, witness = verdict.evidence, verdict.witness
    if isinstance(evidence, OpenOverlap):
        return evidence.overlap and unit.rules.get(evidence.overlap.first.name)
    if isinstance(evidence, Blocked) and evidence.inventing:
        return evidence.inventing
    if isinstance(evidence, Blocked) and evidence.trail:
        # The obstacle may lie in an erased copy of the rule.
        return unit.rules[to_blame(evidence).clause.rule.name]
    worst = min(blamed, key=lambda d: d.severity, default=None)
    if worst and (worst.severity is Severity.ERROR or not witness):
        return unit.rules[worst.rule or ""]
    if witness:
        return next(iter(witness.pumped), witness.proofs[0].rule)
    if isinstance(evidence, Blocked):
        return next(iter(unit.specification.rules_for[verdict.relation.symbol]), None)
    return None


def _fallback(unit: Unit) -> Location:
    if not unit.errors:
        return Location(unit.file, Span(0, 0))
    first = unit.errors[0]
    return first.placed.locate(first.problem.span)


def _strongest(props: list[Property]) -> list[Property]:
    return [p for p in props if not any(q is not p and implies(q, p) for q in props)]


def _fixes(analysis: Analysis, check: Check) -> Iterator[Fix]:
    holding = [v.prop for v in analysis.twelve(check.relation) if v.outcome == "holds"]
    better = _strongest([p for p in holding if implies(check.prop, p)]) or _strongest(holding)
    if better:
        names = ", ".join(f"`{prop.name}`" for prop in better)
        yield Fix(
            f"Check {names} instead", (replace_check(analysis.unit, check.relation, check.location, better),)
        )
