"""Two rules, or two instances of one, that give one origin different targets."""

from collections.abc import Iterator

from tss.core.formulas import TARGET
from tss.core.rules import Rule
from tss.diagnostics.model import Diagnostic, ManualEntry, Related, Severity
from tss.diagnostics.sites import RuleSite
from tss.evidence.determinism import TwoTargets
from tss.explain.notation import Notation
from tss.syntax.unit import Location, Unit

ENTRY = ManualEntry(
    code="overlapping-rules",
    finds="The rules at which the two derivations against `check deterministic` part.",
    matters="One origin has two targets, so the order of evaluation is left open.",
    example="const c, d\nrule Stay: c --> c\nrule Go: c --> d\ncheck deterministic",
    fix="Narrow one rule with a sort, such as that of values, or with a premise or a side condition. "
    "If a rule with binders overlaps with itself, it may capture a name for want of `x ∉ fn(e)`.",
)


def describe(found: TwoTargets, unit: Unit) -> Iterator[Diagnostic]:
    notation, (first, second) = Notation(unit.printer), found.parting
    if first.rule is second.rule:
        shown = " and ".join(f"`{notation.conclusion(proof)}`" for proof in (first, second))
        location = RuleSite(unit, first.rule).parts(None, [TARGET])
        yield _error(first.rule, f"has a choice of targets: it gives {shown}", location)
        return
    for mine, theirs in ((first, second), (second, first)):
        message = f"overlaps with `{theirs.rule.name}`: it gives `{notation.conclusion(mine)}`"
        other = Related(RuleSite(unit, theirs.rule).formula(None), "this gives another target")
        yield _error(mine.rule, message, RuleSite(unit, mine.rule).formula(None), other)


def _error(rule: Rule, message: str, location: Location, *related: Related) -> Diagnostic:
    return Diagnostic(
        code=ENTRY.code,
        severity=Severity.ERROR,
        message=f"`{rule.name}` {message}",
        location=location,
        rule=rule.name,
        related=related,
    )
