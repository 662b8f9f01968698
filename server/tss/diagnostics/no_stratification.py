"""Premises that may lead from a source back to it, or on for ever."""

from dataclasses import replace

from tss.diagnostics.model import Diagnostic, ManualEntry, Related, Severity
from tss.diagnostics.sites import RuleSite
from tss.explain.blocks import plain
from tss.explain.notation import Notation
from tss.explain.rule_format import FormatProse
from tss.rule_format.system import System
from tss.rule_format.violations import NoStratification
from tss.syntax.unit import Unit

ENTRY = ManualEntry(
    code="no-stratification",
    finds='A chain "source, then live premise source" that has no end, or for which no measure '
    "was found. The "
    "message says which.",
    matters="This is unguarded recursion: each trip round the loop can add a transition.",
    example="var x\nconst c\nop g(_)\nrule Stop: c --> c\nrule Pump:\n  c --> x\n  ---\n  c --> g(x)",
    fix="Guard the recursion, so that premises speak of smaller terms. "
    "A fix is offered only where a wrong name seems to close the loop.",
)


def describe(violation: NoStratification, system: System, site: RuleSite, prose: FormatProse) -> Diagnostic:
    origin = system.prop.origin
    related = [Related(site.parts(None, origin), "the loop starts from this source")]
    related += [
        Related(RuleSite(site.unit, rule).parts(place, origin), f"it goes on through `{rule.name}`")
        for rule, place in dict.fromkeys(violation.loop[1:])
        if (rule, place) != violation.loop[0]
    ]
    message, location = plain(prose.loop(violation, system.prop)), site.parts(violation.place, origin)
    label = (
        "is not below the source in any order" if violation.chain else "was not shown to be below the source"
    )
    return Diagnostic(
        code=ENTRY.code,
        severity=Severity.WARNING,
        message=message,
        location=location,
        rule=violation.rule.name,
        label=label,
        related=tuple(related),
    )


def as_harmless(diagnostic: Diagnostic, violation: NoStratification, unit: Unit) -> Diagnostic:
    """The format does not see all that can cut a loop, such as a guard. So its chain may never be taken."""
    rules = plain(Notation(unit.printer).rule_names(rule for rule, _ in violation.loop))
    message = f"the format has no stratification for the loop through {rules}, but the loop does no harm"
    return replace(diagnostic, message=message, label="the format does not put this below the source")
