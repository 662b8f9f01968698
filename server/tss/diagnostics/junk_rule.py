"""A rule that proves nothing."""

import re
from collections.abc import Iterator
from functools import partial
from typing import assert_never

from tss.core.rules import Rule
from tss.core.sorts import GrammarSort
from tss.diagnostics.edits import Fix, edit, line_end
from tss.diagnostics.model import Diagnostic, ManualEntry, Related, Severity
from tss.diagnostics.sites import RuleSite
from tss.evidence.junk import (
    EndlessPremiseSet,
    FalseNegativePremise,
    Junk,
    NoInstance,
    SelfDenial,
    UnprovablePremise,
)
from tss.syntax.printer import variable_name
from tss.syntax.text import LINE_END, line_start

ENTRY = ManualEntry(
    code="junk-rule",
    finds="A rule none of whose instances can take part in a proof. Editors show it faded.",
    matters="It is often a sign of a typo or of a missing axiom. A rule that denies its own "
    "premise or conclusion "
    "can still leave transitions undefined, so removing it may make negative premises true.",
    example="param i in nat\nconst c\nrule Never: c --> i where 2 * i = 7",
    fix="Correct the name that keeps it from applying, or remove it. It is never removed automatically: "
    "a file that imports this one may give the rule a use.",
)

_BLANK_LINES = re.compile(rf"(?:{LINE_END.pattern})?(?:[ \t]*(?:{LINE_END.pattern}))?")


def describe(junk: Junk, site: RuleSite) -> Diagnostic:
    related: tuple[Related, ...] = ()
    premise = "one of its negative premises"
    if not isinstance(junk, NoInstance) and junk.place is not None:
        premise = f"`{site.unit.printer.premise(site.rule.premises[junk.place])}`"
        related = (Related(site.formula(junk.place), "this premise cannot be met"),)
    message = f"`{site.rule.name}` proves nothing: {_reason(junk, site.rule, premise)}"
    return Diagnostic(
        code=ENTRY.code,
        severity=Severity.HINT,
        message=message,
        location=site.placed.locate(),
        rule=site.rule.name,
        related=related,
        fixes=partial(_fixes, site),
    )


def _reason(junk: Junk, rule: Rule, premise: str) -> str:
    match junk:
        case NoInstance():
            if empty := next(
                (v for v in rule.variables if isinstance(v.sort, GrammarSort) and not v.sort.size), None
            ):
                return f"`{variable_name(empty)}` ranges over `{empty.sort.name}`, which has no term"
            return "no values of its parameters meet its side conditions"
        case UnprovablePremise():
            return f"no rule can prove {premise}"
        case SelfDenial() | FalseNegativePremise():
            return f"{premise} is never true when the rest of the rule applies"
        case EndlessPremiseSet():
            return f"{premise} asks for infinitely many transitions where there are finitely many"
        case _:
            assert_never(junk)


def _fixes(site: RuleSite) -> Iterator[Fix]:
    file, edits = site.placed.file, []
    for placed in file.placed():
        if placed.declaration.keyword == "rule" and placed.declaration.subject.name == site.rule.name:
            end = line_end(file.text, placed.locate().span.end)
            gap = _BLANK_LINES.match(file.text, end)
            edits.append(edit(file, line_start(file.text, placed.start), gap.end() if gap else end, ""))
    yield Fix(f"Remove the rule `{site.rule.name}`", tuple(edits))
