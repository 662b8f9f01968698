"""The conditions of the paper's theorem, together. A relation that meets them has the property.

Example. `a.x --a--> x` and `x --l--> y / x + z --l--> y` are in format for finite branching: each variable
comes from the source or from a premise's target, and the premise's source is smaller than the rule's.

Why it is sound, for templates too. This is the paper's own induction. Fix an origin. It matches each source
in finitely many ways. Source dependence and finite support leave finitely many premise sources, all of lower
order, so each has finitely many destinations. An instance without an S-type then proves nothing. In the
others, source and premises determine every variable and parameter of the target. A foreign premise counts
only for what the oracle has proved outright.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from typing import TypeAlias

from tss.core.budget import OutOfSteps
from tss.core.cancellation import checkpoint
from tss.core.properties import PROPERTIES, Property
from tss.core.rules import Rule, per_rule
from tss.core.symbols import Symbol
from tss.evidence.dependencies import ProvedClaim
from tss.evidence.in_format import InFormat, Question, Stratification
from tss.rule_format.dependence import source_dependence
from tss.rule_format.determination import foreign_steps
from tss.rule_format.dyadic import dyadic_source, dyadic_target
from tss.rule_format.inhabitation import infinite_s_types
from tss.rule_format.stratification import Unstratified, stratify
from tss.rule_format.support import infinite_support
from tss.rule_format.system import Oracle, Rules, System
from tss.rule_format.uniformity import non_uniform_sources, non_uniform_targets
from tss.rule_format.violations import Escape, Violation

Escapes: TypeAlias = Callable[[Rule, Property], Iterable[Escape]]


class Format:
    """`evidence` serves verdicts. All else serves diagnostics and hovers, and asks the other oracle."""

    def __init__(self, rules: Rules, *, for_verdicts: Oracle, for_display: Oracle, escapes: Escapes) -> None:
        self._escapes = escapes
        self._rules, self._oracle = rules, for_verdicts
        self._systems = {prop: System(self._rules, prop, for_display) for prop in PROPERTIES}
        self._stratifications: dict[tuple[tuple[Symbol, ...], Property], Stratification | Unstratified] = {}
        self._evidence: dict[tuple[Symbol, Property], InFormat | None] = {}

    def evidence(self, symbol: Symbol, prop: Property) -> InFormat | None:
        """Gives None if the relation is out of format, or if deciding that runs out of steps."""
        if (symbol, prop) not in self._evidence:
            self._evidence[symbol, prop] = self._decide(symbol, prop, self._oracle)
        return self._evidence[symbol, prop]

    def system(self, prop: Property) -> System:
        return self._systems[prop]

    def stratification(self, symbol: Symbol, prop: Property) -> Stratification | Unstratified:
        peers = self._rules.peers(symbol)
        if (peers, prop) not in self._stratifications:
            self._stratifications[peers, prop] = stratify(self.system(prop), peers)
        return self._stratifications[peers, prop]

    def is_met(self, symbol: Symbol, prop: Property) -> bool:
        if (symbol, prop) in self._evidence:
            return self._evidence[symbol, prop] is not None
        return self._decide(symbol, prop, self.system(prop).oracle) is not None

    def violations(self, symbol: Symbol, prop: Property) -> list[Violation]:
        """Gives as many as are found within the steps allowed."""
        found: list[Violation] = []
        if self.is_met(symbol, prop):
            return found
        with suppress(OutOfSteps):
            if isinstance(stratification := self.stratification(symbol, prop), Unstratified):
                found += stratification.violations
            # A loop among peers is one cause: do not also blame each for what the others leave undetermined.
            trusted = self._rules.peers(symbol) if found else ()
            for violation in _rule_violations(self.system(prop), symbol, trusted, self._escapes):
                found.append(violation)
        return found

    def _decide(self, symbol: Symbol, prop: Property, oracle: Oracle) -> InFormat | None:
        answers: dict[Question, ProvedClaim] = {}

        def recording(question: Question, *, thorough: bool) -> ProvedClaim | None:
            if proved := oracle(question, thorough=thorough):
                answers[question] = proved
            return proved

        system = System(self._rules, prop, recording)
        try:
            rules = self._rules.of(symbol)
            if any(_rule_violations(system, symbol, trusted=(), escapes=self._escapes)):
                return None
            stratification = self.stratification(symbol, prop)
        except OutOfSteps:
            return None
        if isinstance(stratification, Unstratified):
            return None
        order = {rule: steps for rule in rules if (steps := foreign_steps(system, rule))}
        return InFormat(rules, stratification, answers, foreign_order=order)


def _rule_violations(
    system: System, symbol: Symbol, trusted: Collection[Symbol], escapes: Escapes
) -> Iterator[Violation]:
    """Gives the violations of every condition but stratification."""
    for rule in system.rules.of(symbol):
        yield from escapes(rule, system.prop)
        if _is_plainly_fine(rule, system.prop):
            continue
        checkpoint()
        yield from _undetermined(system, rule, trusted)
    yield from non_uniform_sources(system, symbol)
    yield from non_uniform_targets(system, symbol)


def _undetermined(system: System, rule: Rule, trusted: Collection[Symbol]) -> Iterator[Violation]:
    """A parameter is blamed for leaving a call undetermined only if it is blamed for nothing else."""
    inside_calls = []
    for violation in source_dependence(system, rule, trusted):
        if violation.variable.is_parameter:
            inside_calls.append(violation)
        else:
            yield violation
    kinds = (infinite_support(system, rule, trusted), infinite_s_types(system, rule, trusted))
    for other in (violation for kind in kinds for violation in kind):
        inside_calls = [violation for violation in inside_calls if violation.variable is not other.variable]
        yield other
    yield from inside_calls


@per_rule
def _is_plainly_fine(rule: Rule, prop: Property) -> bool:
    """All that must be determined simply occurs where it should, whatever the other rules are."""
    own = [p.formula for p in rule.premises if p.positive and p.formula.symbol == rule.conclusion.symbol]
    known = set(dyadic_source(rule.conclusion, prop).variables)
    if not rule.is_simple or not all(known.issuperset(dyadic_source(f, prop).variables) for f in own):
        return False
    known.update(v for formula in own for v in dyadic_target(formula, prop).variables)
    return known.issuperset(dyadic_target(rule.conclusion, prop).variables)
