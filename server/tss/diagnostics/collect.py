"""Runs the checks of a file, and gathers their diagnostics."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from tss.analysis.verdicts import Analysis, Verdict
from tss.core.budget import OutOfSteps
from tss.core.properties import PROPERTIES
from tss.core.rules import Rule
from tss.diagnostics import (
    escaping_name,
    junk_rule,
    never_true,
    no_stratification,
    non_uniform,
    overlapping_rules,
    property_verdict,
    source_dependence,
    unbounded_parameter,
)
from tss.diagnostics.edits import Fix
from tss.diagnostics.model import Diagnostic, Severity, in_first_file
from tss.diagnostics.repairs import complaints
from tss.diagnostics.repairs.choice import Complaint, Repairer
from tss.diagnostics.sites import RuleSite
from tss.evidence.determinism import TwoTargets
from tss.explain import witnesses
from tss.explain.blocks import plain
from tss.explain.notation import Notation
from tss.explain.pages import of_relation
from tss.explain.reasons import reason
from tss.explain.rule_format import FormatProse
from tss.rule_format.violations import Escape, NonUniform, NoStratification, SourceDependence, Violation


def check_diagnostics(analysis: Analysis) -> list[Diagnostic]:
    unit = analysis.unit
    verdicts, junk = analysis.checked, dict(_junk(analysis))
    repairer = Repairer(analysis, junk)
    findings = Findings(analysis, repairer, junk)
    for verdict in verdicts:
        findings.add(verdict)
    idle = [_mended(d, repairer, complaints.of_junk(rule, d, unit)) for rule, d in junk.items()]
    return in_first_file(unit, [*findings.diagnostics, *never_true.diagnostics(unit), *idle])


class Findings:
    """Gathers the diagnostics of checked verdicts, one verdict at a time.

    Repairs can be tried only once all the verdicts are known. Without a repairer, only safe fixes are
    offered.
    """

    def __init__(
        self, analysis: Analysis, repairer: Repairer | None = None, junk: Collection[Rule] = ()
    ) -> None:
        self._analysis, self._repairer, self._junk = analysis, repairer, junk
        self._checks = {(check.relation, check.prop): check for check in reversed(analysis.unit.checks)}
        self._by_cause: dict[Hashable, Diagnostic] = {}
        self._unmet: list[Diagnostic] = []

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return [*self._by_cause.values(), *self._unmet]

    def add(self, verdict: Verdict) -> None:
        analysis = self._analysis
        blamed = list(self._violations(verdict) if verdict.prop in PROPERTIES else self._overlaps(verdict))
        if verdict.outcome != "holds":
            check = self._checks[verdict.relation.name, verdict.prop]
            diagnostic = property_verdict.describe(analysis, check, verdict, blamed)
            complaint = complaints.of_verdict(verdict, diagnostic, blamed, analysis.unit)
            self._unmet.append(_mended(diagnostic, self._repairer, complaint))

    def _overlaps(self, verdict: Verdict) -> Iterator[Diagnostic]:
        unit = self._analysis.unit
        if isinstance(verdict.evidence, TwoTargets):
            for found in overlapping_rules.describe(verdict.evidence, unit):
                diagnostic = _mended(found, self._repairer, complaints.of_verdict(verdict, found, [], unit))
                self._by_cause[diagnostic.code, diagnostic.rule] = diagnostic
                yield diagnostic

    def _violations(self, verdict: Verdict) -> Iterator[Diagnostic]:
        analysis, unit, by_cause = self._analysis, self._analysis.unit, self._by_cause
        if verdict.in_format:
            return
        for violation in analysis.format.violations(verdict.relation.symbol, verdict.prop):
            if unit.errors and RuleSite(unit, violation.rule).may_be_cut_off:
                continue
            diagnostic = _judged(_described(analysis, violation, verdict), violation, verdict, analysis)
            if verdict.outcome == "holds" and violation.rule not in self._junk:
                diagnostic = replace(diagnostic, fixes=partial(_safe, diagnostic))
            elif not isinstance(violation, NonUniform):
                diagnostic = _mended(
                    diagnostic, self._repairer, complaints.of_violation(violation, diagnostic)
                )
            # Several properties may share a violation, which is shown once, at its most severe.
            cause = _cause(violation)
            by_cause[cause] = min(by_cause.get(cause, diagnostic), diagnostic, key=lambda d: d.severity)
            yield diagnostic


def _mended(diagnostic: Diagnostic, repairer: Repairer | None, complaint: Complaint) -> Diagnostic:
    return replace(
        diagnostic, fixes=partial(repairer.fixes, complaint) if repairer else partial(_safe, diagnostic)
    )


def _safe(diagnostic: Diagnostic) -> list[Fix]:
    """Where the property holds there is nothing to mend, so no fix may change the meaning."""
    return [fix for fix in diagnostic.fixes() if fix.safe]


def in_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    return sorted(diagnostics, key=lambda d: (d.location.span.start, d.severity))


def _cause(violation: Violation) -> Hashable:
    if isinstance(violation, NonUniform | NoStratification):
        return violation.code, violation.rule, violation.place
    return violation.code, violation.rule, violation.variable


def _described(analysis: Analysis, violation: Violation, verdict: Verdict) -> Diagnostic:
    system, site = analysis.format.system(verdict.prop), RuleSite(analysis.unit, violation.rule)
    if isinstance(violation, Escape):
        return escaping_name.describe(violation, system, site)
    if isinstance(violation, SourceDependence):
        return source_dependence.describe(violation, system, site)
    if isinstance(violation, NonUniform):
        return non_uniform.describe(violation, system, site)
    if isinstance(violation, NoStratification):
        return no_stratification.describe(violation, system, site, FormatProse(analysis))
    return unbounded_parameter.describe(violation, system, site)


def _judged(diagnostic: Diagnostic, violation: Violation, verdict: Verdict, analysis: Analysis) -> Diagnostic:
    """Sets the severity by the verdict, and says what the violation means for the property."""
    subject = plain(f"{verdict.prop.name}{of_relation(verdict.relation.name, analysis.unit)}")
    if verdict.outcome == "holds":
        note = f"{subject} holds all the same: {plain(reason(verdict, Notation(analysis.unit.printer)))}"
        if isinstance(violation, NoStratification) and violation.chain:
            diagnostic = no_stratification.as_harmless(diagnostic, violation, analysis.unit)
        return replace(diagnostic, severity=Severity.INFORMATION, notes=(note,))
    rules = (
        [rule for rule, _ in violation.loop] if isinstance(violation, NoStratification) else [violation.rule]
    )
    # Finitely many spellings never make a set infinite.
    is_harmless = isinstance(violation, NonUniform) and not any(v.subscript for v, _ in violation.renaming)
    if verdict.witness and not is_harmless and not verdict.witness.rules.isdisjoint(rules):
        note = witnesses.instances(f"{subject} fails:", verdict.witness, Notation(analysis.unit.printer))
        return replace(diagnostic, severity=Severity.ERROR, notes=(note,))
    return replace(diagnostic, notes=(f"this puts {subject} out of format",))


def _junk(analysis: Analysis) -> Iterator[tuple[Rule, Diagnostic]]:
    unit = analysis.unit
    try:
        for rule in unit.specification.rules:
            if rule.conclusion.symbol not in unit.specification.undecidable and (junk := analysis.junk(rule)):
                site = RuleSite(unit, rule)
                if site.placed.file is unit.file:
                    yield rule, junk_rule.describe(junk, site)
    except OutOfSteps:
        return
