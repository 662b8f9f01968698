"""Where each kind of diagnostic looks for the slip, and when it is satisfied."""

from collections.abc import Iterable, Sequence
from itertools import islice

from tss.analysis.verdicts import Verdict
from tss.core.rules import Rule
from tss.core.symbols import Symbol
from tss.diagnostics.model import Diagnostic, Severity
from tss.diagnostics.repairs.choice import Complaint
from tss.diagnostics.repairs.trial import Goal, Result
from tss.evidence.determinism import OpenOverlap, TwoTargets
from tss.rule_format.violations import (
    InfiniteSType,
    InfiniteSupport,
    NoStratification,
    SourceDependence,
    Undetermined,
)
from tss.syntax.unit import Unit

_UNDETERMINED = (SourceDependence.code, InfiniteSupport.code, InfiniteSType.code)
_MOST_FURTHER = 40


def of_violation(
    violation: SourceDependence | InfiniteSupport | InfiniteSType | NoStratification, diagnostic: Diagnostic
) -> Complaint:
    rules = [rule for rule, _ in violation.loop] if isinstance(violation, NoStratification) else []

    def is_gone(result: Result) -> bool:
        alike = [
            v for v in result.violations if (v.code, v.rule.name) == (violation.code, violation.rule.name)
        ]
        if isinstance(violation, NoStratification):
            return not alike
        return not any(
            isinstance(v, Undetermined) and v.variable.name == violation.variable.name for v in alike
        )

    return Complaint([violation.rule], is_gone, own=diagnostic.fixes, further=rules)


def of_junk(rule: Rule, diagnostic: Diagnostic, unit: Unit) -> Complaint:
    """The slip may lie in the rule that should prove the premise."""
    wanted = dict.fromkeys(premise.formula.symbol for premise in rule.premises)
    provers = _concluding(wanted, unit)
    return Complaint(
        [rule], lambda result: rule.name not in result.junk, further=provers, last_resort=diagnostic.fixes
    )


def of_verdict(
    verdict: Verdict, diagnostic: Diagnostic, blamed: Sequence[Diagnostic], unit: Unit
) -> Complaint:
    """A fix must have the property proved, or else clear a blamed rule: the file may have other slips."""
    goal, evidence = Goal(verdict.relation, verdict.prop), verdict.evidence
    gravest = min((d.severity for d in blamed), default=Severity.ERROR)
    culprits = [d for d in blamed if d.severity == gravest]
    violating = {d.rule for d in culprits if d.code in _UNDETERMINED}
    names = [d.rule for d in (diagnostic, *culprits) if d.rule]
    if isinstance(evidence, TwoTargets):
        names += [proof.rule.name for proof in evidence.parting]
    elif isinstance(evidence, OpenOverlap) and evidence.overlap:
        names += [evidence.overlap.first.name, evidence.overlap.second.name]
    rules = [unit.rules[name] for name in dict.fromkeys(names) if name in unit.rules]
    related = unit.specification.rules_for[verdict.relation.symbol]
    helpers = dict.fromkeys(premise.formula.symbol for rule in related for premise in rule.premises)
    further = _concluding([verdict.relation.symbol, *helpers], unit)

    def is_gone(result: Result) -> bool:
        at_fault = {violation.rule.name for violation in result.violations}
        return goal not in result.unproved or (bool(at_fault) and bool(violating - at_fault))

    return Complaint(rules, is_gone, further=further, last_resort=diagnostic.fixes, hides_slips=True)


def _concluding(symbols: Iterable[Symbol], unit: Unit) -> list[Rule]:
    rules_for = unit.specification.rules_for
    rules = (rule for symbol in dict.fromkeys(symbols) for rule in rules_for.get(symbol, ()))
    return list(islice(rules, _MOST_FURTHER))
