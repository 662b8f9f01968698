"""The partial strict stratification S.

The least domain, exactly the instances of rule sources, is the best. S then exists just when "source, then
live premise source" has no infinite chain: the order of a source is the height of the chains from it.
Each kind of premise source is one node between the rules that have it and the rules that it meets, so a
variable premise costs one edge for each rule and not one for each pair.
"""

from collections.abc import Collection
from typing import NamedTuple

from tss.core.conditions import Condition, substitute_all
from tss.core.properties import Property
from tss.core.rules import Rule, per_rule
from tss.core.substitution import apply, numbering
from tss.core.symbols import Symbol
from tss.core.terms import App, variables_of
from tss.rule_format.dyadic import dyadic_source
from tss.rule_format.endless_chains import endless_chain
from tss.rule_format.system import System, transition_premises
from tss.rule_format.violations import NoStratification, Occurrence
from tss.solver.sizes import Norm, descent, facts_in, size_of
from tss.solver.solve import solve
from tss.solver.termination.calls import BySize, Call, Descent, Node
from tss.solver.termination.search import terminate


class Stratification(NamedTuple):
    descents: list[Descent]
    """Empty if no premise source leads back to its rule: the depth of the dependencies is then an S."""
    violations: list[NoStratification]


def stratify(system: System, symbols: Collection[Symbol]) -> Stratification:
    rules = [rule for symbol in symbols for rule in system.rules.of(symbol)]
    peers = set(symbols)
    pairs = [
        pair for rule in rules for pair in _dependency_pairs(rule, system.prop) if pair.after.symbol in peers
    ]
    if pairs and all(pair.shrinks for pair in pairs):
        return Stratification([Descent(BySize(None, Norm.SYMBOLS), ())], [])
    calls = _calls(system, pairs)
    outcome = terminate(calls, use_weights=False)
    violations = [_violation(system, loop) for loop in outcome.loops]
    if violations and not all(violation.chain for violation in violations):
        outcome = terminate(calls, use_weights=True)
        violations = [_violation(system, loop) for loop in outcome.loops]
    return Stratification(outcome.descents, violations)


class _Pair(NamedTuple):
    occurrence: Occurrence
    before: App
    after: App
    conditions: tuple[Condition, ...]
    shrinks: bool


@per_rule
def _dependency_pairs(rule: Rule, prop: Property) -> tuple[_Pair, ...]:
    pairs = []
    for place, premise in transition_premises(rule):
        for binding, left in solve((), rule.conditions + premise.conditions):
            before, after = (
                apply(dyadic_source(f, prop), binding) for f in (rule.conclusion, premise.formula)
            )
            pairs.append(_Pair(Occurrence(rule, place), before, after, left, _shrinks(before, after, left)))
    return tuple(pairs)


def _shrinks(before: App, after: App, conditions: tuple[Condition, ...]) -> bool:
    return descent(size_of(before, Norm.SYMBOLS), size_of(after, Norm.SYMBOLS), facts_in(conditions)) is True


def _calls(system: System, pairs: list[_Pair]) -> list[Call]:
    callers: dict[Rule, Node] = {o.rule: Node(system.source(o.rule.conclusion)) for o, *_ in pairs}
    hubs: dict[tuple[App, tuple[Condition, ...]], Node] = {}
    calls = []
    for (rule, place), before, after, conditions, _ in pairs:
        relevant = conditions if set(variables_of(conditions)) & set(after.variables) else ()
        names = numbering(variables_of((after, *relevant)))
        key = (apply(after, names), substitute_all(relevant, names))
        hub = hubs.setdefault(key, Node(key[0]))
        calls.append(
            Call(
                callers[rule], hub, before, after, dict.fromkeys(Norm, facts_in(conditions)), rule, place or 0
            )
        )
    for (source, conditions), hub in hubs.items():
        for rule, values, left, other in system.meetings(source, conditions):
            if rule in callers:
                calls.append(
                    Call(
                        hub, callers[rule], apply(source, values), other, dict.fromkeys(Norm, facts_in(left))
                    )
                )
    return calls


def _violation(system: System, loop: list[Call]) -> NoStratification:
    steps = [call for call in loop if call.rule is not None]
    # The step that most plainly fails to descend takes the blame.
    first = min(range(len(steps)), key=lambda n: _shrinks(steps[n].before, steps[n].after, ()))
    occurrences = tuple(
        Occurrence(call.rule, call.place) for call in steps[first:] + steps[:first] if call.rule
    )
    return NoStratification(*endless_chain(system, occurrences))
