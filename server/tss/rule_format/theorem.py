"""The conditions of the paper's theorem, together.

Being in format is sound for templates by the paper's own induction. Fix an origin. It matches each source in
finitely many ways. Source dependence and finite support leave finitely many premise sources, all of lower
order, so each has finitely many destinations. An instance without an S-type then proves nothing. In the
others, source and premises determine every variable and parameter of the target. A foreign premise counts
only for what the oracle has proved outright.
"""

from collections.abc import Collection, Iterator

from tss.core.budget import OutOfSteps
from tss.core.cancellation import checkpoint
from tss.core.properties import Property
from tss.core.rules import Rule, per_rule
from tss.core.specification import Specification
from tss.core.symbols import Symbol
from tss.rule_format.dependence import source_dependence
from tss.rule_format.dyadic import dyadic_source, dyadic_target
from tss.rule_format.inhabitation import infinite_s_types
from tss.rule_format.stratification import Stratification, stratify
from tss.rule_format.support import infinite_support
from tss.rule_format.system import Oracle, Rules, System
from tss.rule_format.uniformity import non_uniform_sources, non_uniform_targets
from tss.rule_format.violations import Violation


class Format:
    def __init__(self, specification: Specification, oracle: Oracle) -> None:
        self._rules = Rules(specification, oracle)
        self._systems: dict[Property, System] = {}
        self._stratifications: dict[tuple[tuple[Symbol, ...], Property], Stratification] = {}
        self._met: dict[tuple[Symbol, Property], bool] = {}

    def system(self, prop: Property) -> System:
        return self._systems.setdefault(prop, System(self._rules, prop))

    def stratification(self, symbol: Symbol, prop: Property) -> Stratification:
        peers = self._rules.peers(symbol)
        if (peers, prop) not in self._stratifications:
            self._stratifications[peers, prop] = stratify(self.system(prop), peers)
        return self._stratifications[peers, prop]

    def is_met(self, symbol: Symbol, prop: Property) -> bool:
        """False also when deciding it runs out of steps."""
        if (symbol, prop) not in self._met:
            try:
                met = (
                    not any(self._local(symbol, prop, ()))
                    and not self.stratification(symbol, prop).violations
                )
            except OutOfSteps:
                met = False
            self._met[symbol, prop] = met
        return self._met[symbol, prop]

    def violations(self, symbol: Symbol, prop: Property) -> list[Violation]:
        """As many as are found within the steps allowed."""
        found: list[Violation] = []
        if self.is_met(symbol, prop):
            return found
        try:
            found += self.stratification(symbol, prop).violations
            # A loop among peers is one cause: do not also blame each for what the others leave undetermined.
            for violation in self._local(symbol, prop, self._rules.peers(symbol) if found else ()):
                found.append(violation)
        except OutOfSteps:
            pass
        return found

    def _local(self, symbol: Symbol, prop: Property, trusted: Collection[Symbol]) -> Iterator[Violation]:
        system = self.system(prop)
        for rule in self._rules.of(symbol):
            if _is_plainly_fine(rule, prop):
                continue
            checkpoint()
            yield from source_dependence(system, rule, trusted)
            yield from infinite_support(system, rule, trusted)
            yield from infinite_s_types(system, rule, trusted)
        yield from non_uniform_sources(system, symbol)
        yield from non_uniform_targets(system, symbol)


@per_rule
def _is_plainly_fine(rule: Rule, prop: Property) -> bool:
    """All that must be determined simply occurs where it should, whatever the other rules are."""
    own = [p.formula for p in rule.premises if p.positive and p.formula.symbol == rule.conclusion.symbol]
    known = set(dyadic_source(rule.conclusion, prop).variables)
    if not rule.is_simple or not all(known.issuperset(dyadic_source(f, prop).variables) for f in own):
        return False
    known.update(v for formula in own for v in dyadic_target(formula, prop).variables)
    return known.issuperset(dyadic_target(rule.conclusion, prop).variables)
