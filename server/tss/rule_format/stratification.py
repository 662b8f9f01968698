"""The partial strict stratification S: an order on sources in which each live premise lies below its rule.

Example. `x --a--> y / f(x) --a--> y` is stratified by the size of the source. `c --a--> y / c --a--> g(y)` is
not, as `c` would lie below itself.

Why it is sound. The least domain, exactly the instances of rule sources, is the best. S then exists just when
"source, then live premise source" has no infinite chain: the order of a source is the height of the chains
from it. Each link of such a chain is an instance of the calls that `terminate` is given. Each kind of premise
source is one node between the rules that have it and the rules that it meets, so a variable premise costs one
edge for each rule and not one for each pair.
"""

from collections.abc import Collection
from typing import NamedTuple

from tss.core.budget import OutOfSteps
from tss.core.conditions import Condition, standardised
from tss.core.properties import Property
from tss.core.rules import Rule, per_rule
from tss.core.substitution import apply
from tss.core.symbols import Symbol
from tss.core.terms import App, variables_of
from tss.evidence.in_format import DependencyPair, ShrinkingSources, Stratification
from tss.rule_format.dyadic import dyadic_source
from tss.rule_format.endless_chains import endless_chain
from tss.rule_format.sorted_calls import calls_by_sorts
from tss.rule_format.system import System, transition_premises
from tss.rule_format.violations import NoStratification, Occurrence
from tss.solver.narrowing import narrowed
from tss.solver.sizes import Change, Norm, change_in, facts_by_norm
from tss.solver.termination.calls import Call, Node
from tss.solver.termination.measures import Termination
from tss.solver.termination.search import terminate


class Unstratified(NamedTuple):
    violations: list[NoStratification]


def stratify(system: System, symbols: Collection[Symbol]) -> Stratification | Unstratified:
    """The relations must be those that depend on each other."""
    peers = set(symbols)
    judged = [
        (pair, shrinks)
        for symbol in symbols
        for rule in system.rules.of(symbol)
        for pair, shrinks in _dependency_pairs(rule, system.prop)
        if pair.after.symbol in peers
    ]
    pairs = tuple(pair for pair, _ in judged)
    if pairs and all(shrinks for _, shrinks in judged):
        return ShrinkingSources(pairs)
    calls = _calls(system, pairs)
    found = _stratified_by(system, calls, use_weights=False)
    # Weights take z3, and cannot help where every loop is known to go on for ever.
    if isinstance(found, Unstratified) and not all(violation.chain for violation in found.violations):
        if system.rules.specification.signature.grammar.sorts and (by_sorts := _by_sorts(pairs)):
            return by_sorts
        return _stratified_by(system, calls, use_weights=True)
    return found


def _by_sorts(pairs: tuple[DependencyPair, ...]) -> Termination | None:
    try:
        found = terminate(calls_by_sorts(pairs), use_weights=False)
    except OutOfSteps:
        return None
    return found if isinstance(found, Termination) else None


def _stratified_by(system: System, calls: list[Call], *, use_weights: bool) -> Termination | Unstratified:
    found = terminate(calls, use_weights=use_weights)
    if isinstance(found, Termination):
        return found
    return Unstratified([_violation(system, loop) for loop in found.loops])


@per_rule
def _dependency_pairs(rule: Rule, prop: Property) -> tuple[tuple[DependencyPair, bool], ...]:
    """Gives each pair with whether its source plainly shrinks."""
    pairs = []
    for place, premise in transition_premises(rule):
        for binding, left in narrowed(rule.conditions + premise.conditions):
            before, after = (
                apply(dyadic_source(f, prop), binding) for f in (rule.conclusion, premise.formula)
            )
            pairs.append((DependencyPair(rule, place, before, after, left), _shrinks(before, after, left)))
    return tuple(pairs)


def _shrinks(before: App, after: App, conditions: tuple[Condition, ...]) -> bool:
    return change_in(Norm.SYMBOLS, before, after, facts_by_norm(conditions)[Norm.SYMBOLS]) is Change.SMALLER


def _calls(system: System, pairs: tuple[DependencyPair, ...]) -> list[Call]:
    of_rules = {pair.rule: Node(system.source(pair.rule.conclusion)) for pair in pairs}
    of_premises: dict[tuple[App, tuple[Condition, ...]], Node] = {}
    calls = []
    for rule, place, before, after, conditions in pairs:
        is_constrained = not set(after.variables).isdisjoint(variables_of(conditions))
        source, relevant = standardised(after, conditions if is_constrained else ())
        node = of_premises.setdefault((source, relevant), Node(source))
        calls.append(Call(of_rules[rule], node, before, after, facts_by_norm(conditions), rule, place))
    for (source, conditions), node in of_premises.items():
        for found in system.source_matches(source, conditions):
            if found.rule in of_rules:
                before = apply(source, found.values)
                calls.append(
                    Call(node, of_rules[found.rule], before, found.source, facts_by_norm(found.conditions))
                )
    return calls


def _violation(system: System, loop: list[Call]) -> NoStratification:
    steps = [call for call in loop if call.rule is not None]
    # The step that most plainly fails to descend takes the blame.
    first = min(range(len(steps)), key=lambda n: _shrinks(steps[n].before, steps[n].after, ()))
    occurrences = (Occurrence(call.rule, call.place) for call in steps[first:] + steps[:first] if call.rule)
    return NoStratification(*endless_chain(system, tuple(occurrences)))
