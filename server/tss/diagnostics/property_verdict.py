"""A checked property that fails, or that could not be decided."""

from collections.abc import Iterator
from functools import partial

from tss.analysis.implications import implies
from tss.analysis.verdicts import Analysis, Verdict
from tss.core.properties import PROPERTIES, Property
from tss.core.rules import Rule
from tss.diagnostics.edits import Edit, Fix, edit, indentation, lines_after
from tss.diagnostics.model import Diagnostic, ManualEntry, Related, Severity
from tss.diagnostics.sites import RuleSite
from tss.evidence.verdicts import Blocked
from tss.explain import witnesses
from tss.explain.blocks import plain
from tss.explain.notation import Notation
from tss.explain.pages import of_relation
from tss.explain.reasons import reason
from tss.syntax.problems import Span
from tss.syntax.unit import Check, Location, Unit

ENTRIES = (
    ManualEntry(
        "property-fails",
        "A checked property with a witness against it: one origin and an infinite family of destinations.",
        "This is a proof that the property does not hold, not a shortfall of the format.",
        "param n in nat\nconst input\nrule In: input --n--> n\ncheck finite-branching",
        "Correction the rule that the witness uses, or check instead the strongest properties that hold.",
    ),
    ManualEntry(
        "property-unknown",
        "A checked property that was neither proved nor refuted. The message names the rule and the step.",
        "The answer may depend on an abstract side condition, or lie beyond the methods.",
        "param a, b in nat\ncondition related(_, _)\nrule Step: a --> b where related(a, b)",
        "Replace the abstract condition with a function or a definition, or argue that step by hand.",
    ),
)

_WELL_KNOWN = ("image-finite", "initials-finite")


def describe(analysis: Analysis, check: Check, verdict: Verdict, blamed: list[Diagnostic]) -> Diagnostic:
    """`blamed` are the violations of the format for this verdict."""
    unit, witness = analysis.unit, verdict.witness
    subject = plain(f"{verdict.prop.name}{of_relation(check.relation, unit)}")
    rule = _most_to_blame(unit, verdict, blamed)
    location = check.location or (RuleSite(unit, rule).name if rule else _fallback(unit))
    related = tuple(
        Related(d.location, d.message) for d in blamed if d.severity is Severity.ERROR or not witness
    )[:5]
    if rule and check.location and not related:
        related = (Related(RuleSite(unit, rule).name, "the rule most to blame"),)
    name = rule.name if rule else None
    if witness is None:
        message = f"{subject} is unknown: {plain(reason(verdict, Notation(analysis.unit.printer)))}"
        return Diagnostic("property-unknown", Severity.WARNING, message, location, name, "", related)
    notes = (witnesses.instances("the first three are", witness, Notation(analysis.unit.printer)),)
    format_, symbol = analysis.format, verdict.relation.symbol
    weaker = [p for p in PROPERTIES if implies(verdict.prop, p) and format_.is_met(symbol, p)]
    weaker = [p for p in weaker if p.name in _WELL_KNOWN] or _strongest(weaker)
    advice = (
        f"these rules are {weaker[0].adjective}; if that is enough, check `{weaker[0].name}`"
        if weaker
        else ""
    )
    message, fixes = (
        f"{subject} fails: {plain(reason(verdict, Notation(analysis.unit.printer)))}",
        partial(_fixes, analysis, check),
    )
    return Diagnostic(
        "property-fails", Severity.ERROR, message, location, name, "", related, notes, advice, fixes
    )


def _most_to_blame(unit: Unit, verdict: Verdict, blamed: list[Diagnostic]) -> Rule | None:
    grounds = verdict.evidence
    if isinstance(grounds, Blocked) and grounds.trail:
        return grounds.trail[-1].clause.rule
    worst = min(blamed, key=lambda d: d.severity, default=None)
    if worst and (worst.severity is Severity.ERROR or not verdict.witness):
        return unit.rules[worst.rule or ""]
    if verdict.witness:
        return (*verdict.witness.pumped, verdict.witness.proofs[0].rule)[0]
    return (
        next(iter(unit.specification.rules_for[verdict.relation.symbol]), None)
        if isinstance(grounds, Blocked)
        else None
    )


def _fallback(unit: Unit) -> Location:
    return (
        unit.errors[0].placed.locate(unit.errors[0].problem.span)
        if unit.errors
        else Location(unit.file, Span(0, 0))
    )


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


def replace_check(unit: Unit, relation: str, location: Location | None, props: list[Property]) -> Edit:
    """Checks these properties of the relation in place of the one at the location; all else stays checked."""
    line = location and unit.file.at(location.span.start)
    on_line = [c for c in unit.checks if (c.location and unit.file.at(c.location.span.start)) == line]
    wanted: dict[Property, list[str]] = {}
    for check in on_line:
        if (check.relation, check.location) != (relation, location):
            wanted.setdefault(check.prop, []).append(check.relation)
    elsewhere = {c.prop for c in unit.checks if c.relation == relation and c not in on_line}
    for prop in [p for p in props if p not in elsewhere] or props[:1]:
        wanted.setdefault(prop, []).append(relation)
    lines = [check_line(unit, prop, relations) for prop, relations in wanted.items()]
    if line is None:
        return lines_after(list(unit.file.placed())[-1], ["", *lines])
    return edit(unit.file, *line.locate().span, f"\n{indentation(unit.file.text, line.start)}".join(lines))


def check_line(unit: Unit, prop: Property, relations: list[str]) -> str:
    names = dict.fromkeys(relations)
    return f"check {prop.name}" + (
        "" if len(names) == len(unit.specification.relations) else f" of {', '.join(names)}"
    )
