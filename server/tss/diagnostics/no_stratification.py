"""Premises that may lead from a source back to it, or on for ever."""

from tss.diagnostics.model import Diagnostic, ManualEntry, Related, Severity
from tss.diagnostics.sites import RuleSite
from tss.explain.blocks import plain
from tss.explain.rule_format import FormatProse
from tss.rule_format.system import System
from tss.rule_format.violations import NoStratification

ENTRY = ManualEntry(
    code="no-stratification",
    finds='A chain "source, then live premise source" that has no end, or for which no measure '
    "was found. The "
    "message says which.",
    matters="This is unguarded recursion: each trip round the loop can add a transition.",
    example="var x\nconst c\nop g(_)\nrule Stop: c --> c\nrule Pump:\n  c --> x\n  ---\n  c --> g(x)",
    fix="Guard the recursion, so that premises speak of smaller terms. There is no automatic fix.",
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
