"""Two rules, or two instances of one, that give one origin different targets."""

from collections.abc import Iterator

from tss.core.formulas import TARGET
from tss.diagnostics.model import Diagnostic, ManualEntry, Related, Severity
from tss.diagnostics.sites import RuleSite
from tss.evidence.determinism import TwoTargets
from tss.explain.notation import Notation
from tss.syntax.unit import Unit

ENTRY = ManualEntry(
    code="overlapping-rules",
    finds="The rules at which the two derivations against `check deterministic` part.",
    matters="One origin has two targets, so the order of evaluation is left open.",
    example="const c, d\nrule Stay: c --> c\nrule Go: c --> d\ncheck deterministic",
    fix="Narrow one rule with a sort, such as that of values, or with a premise or a side condition.",
)


def describe(found: TwoTargets, unit: Unit) -> Iterator[Diagnostic]:
    notation, (first, second) = Notation(unit.printer), found.parting
    for mine, theirs in (
        [(first, second)] if first.rule is second.rule else [(first, second), (second, first)]
    ):
        step, other_step = notation.conclusion(mine), notation.conclusion(theirs)
        site, other = RuleSite(unit, mine.rule), theirs.rule
        is_alone = mine.rule is other
        yield Diagnostic(
            code=ENTRY.code,
            severity=Severity.ERROR,
            message=f"`{mine.rule.name}` "
            + ("has a choice of targets" if is_alone else f"overlaps with `{other.name}`"),
            location=site.parts(None, [TARGET]) if is_alone else site.formula(None),
            rule=mine.rule.name,
            label=f"gives `{step}`" + (f" and `{other_step}`" if is_alone else ""),
            related=()
            if is_alone
            else (Related(RuleSite(unit, other).formula(None), f"gives `{other_step}`"),),
            notes=(f"deterministic fails: {step}, and also {other_step}",),
        )
