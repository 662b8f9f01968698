"""S-types as the paper writes them, for showing to people.

The S-type of a rule is ⟨s, ψ⟩, where s is its source. For each premise source in the support η(s), ψ gives
the targets of the rule's premises from there. There is none if a premise source is outside η(s), or if ψ
would give an infinite set.

    x --a--> x' / x + y --a--> x'        y --a--> y' / x + y --a--> y'

Here η(x + y) = {x, y}, and the first rule has the S-type ⟨x + y, {x ↦ {(a, x')}, y ↦ ∅}⟩.

No verdict rests on this module. `inhabitation` decides what the theorem needs without writing S-types out.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from tss.core.conditions import Condition, Equation, substitute_all
from tss.core.rules import Premise, Rule
from tss.core.substitution import apply
from tss.core.terms import App
from tss.rule_format.dyadic import dyadic_target
from tss.rule_format.inhabitation import Untyped, has_endless_names, untyped
from tss.rule_format.system import System
from tss.rule_format.written_support import Values, WrittenSupports
from tss.solver.clauses import Case, cases_of
from tss.solver.solve import entails, solve

_MAX_SHOWN = 4
_MAX_COMBINATIONS = 256


class PremisesFrom(NamedTuple):
    """The value of ψ at one premise source. Each target comes with its premise, which may be a set."""

    source: App
    targets: tuple[tuple[App, Premise], ...]


class SType(NamedTuple):
    """The S-type of some instances of a rule, in the rule's own parameters."""

    source: App
    entries: tuple[PremisesFrom, ...]
    instances: tuple[Condition, ...]
    """If not empty, only the instances that meet these have this S-type."""
    further: tuple[Rule, ...]
    """These rules add to η in a way that depends on parameters. ψ is empty at what they add."""


class Typing(NamedTuple):
    """All that is shown about the S-types of one rule."""

    types: list[SType]
    untyped: Untyped | None
    """This is why some or all instances have no S-type."""
    partly_live: tuple[int, ...]
    """These premises are live in some instances only, in a way that `instances` does not spell out."""


def typing_of(system: System, rule: Rule) -> Typing:
    """The rule must have instances."""
    cases = cases_of(rule)
    reasons = [_why_untyped(system, rule, case) for case in cases]
    reason = next((why for why in reasons if why is not None), None)
    typed = [case for case, why in zip(cases, reasons, strict=True) if why is None]
    if not typed:
        return Typing(types=[], untyped=reason, partly_live=())
    guards = [()] if reason is None else [_guard_of(rule, case) for case in typed]
    supports = WrittenSupports(system)
    liveness = {place: supports.live_instances(rule, p) for place, p in system.premises(rule) if not p.bound}
    live = list(_combined(rule, [found for found in liveness.values() if found is not None]))
    types = [_s_type(supports, rule, values, guard) for guard in guards for values in live]
    partly_live = [place for place, found in liveness.items() if found is None]
    if len(types) > _MAX_SHOWN:
        partly_live += liveness
    return Typing(types[:_MAX_SHOWN], reason, tuple(partly_live))


def _why_untyped(system: System, rule: Rule, case: Case) -> Untyped | None:
    """This follows the paper to the letter, where `untyped` counts only what makes an instance junk."""
    if reason := untyped(system, rule, case):
        return reason
    for place, premise in system.premises(rule):
        if place in case.inhabited and has_endless_names(system, premise):
            return Untyped(place, endless=True)
    return None


def _guard_of(rule: Rule, case: Case) -> tuple[Condition, ...]:
    """Gives what the case requires of the rule's own variables, beyond what the rule does."""
    own = set(rule.variables)
    return tuple(c for c in case.conditions if c not in rule.conditions and own.issuperset(c.variables))


def _combined(rule: Rule, options: list[list[Values]]) -> Iterator[Values]:
    """Takes one option for each premise, in every way that agrees with itself and with the rule."""
    for choice in islice(product(*options), _MAX_COMBINATIONS):
        pairs = [pair for values in choice for pair in values.items()]
        if solutions := solve(pairs, rule.conditions):
            binding = solutions[0].binding
            yield {parameter: binding[parameter] for parameter, _ in pairs}


def _s_type(supports: WrittenSupports, rule: Rule, values: Values, guard: tuple[Condition, ...]) -> SType:
    system = supports.system
    source = apply(system.source(rule.conclusion), values)
    context = (*substitute_all(rule.conditions, values), *guard)
    support, further = supports.support(rule, source, context)
    psi: dict[App, dict[App, Premise]] = {premise_source: {} for premise_source in support}
    for _, premise in system.premises(rule):
        conditions = substitute_all(premise.conditions, values)
        if premise.bound and not solve((), (*context, *conditions)):
            continue
        formula = apply(premise.formula, values)
        shown = Premise(formula, bound=premise.bound, conditions=conditions)
        psi.setdefault(system.source(formula), {}).setdefault(dyadic_target(formula, system.prop), shown)
    entries = tuple(PremisesFrom(origin, tuple(targets.items())) for origin, targets in psi.items())
    equations = [Equation(parameter, value) for parameter, value in values.items()]
    needed = [equation for equation in equations if not entails(rule.conditions, equation)]
    return SType(source, entries, instances=(*guard, *needed), further=further)
