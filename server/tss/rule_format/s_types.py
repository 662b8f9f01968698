"""S-types as the paper writes them, for showing to people."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from tss.core.conditions import Condition, Equation, substitute_all
from tss.core.formulas import BLANK
from tss.core.rules import Premise, Rule
from tss.core.substitution import apply, renaming
from tss.core.symbols import Placeholder
from tss.core.terms import App, Term, Var
from tss.rule_format.dyadic import dyadic_target
from tss.rule_format.inhabitation import Untyped, has_endless_names, infinite_s_types, untyped
from tss.rule_format.system import System
from tss.solver.clauses import cases_of
from tss.solver.premise_sets import inhabitation_guard
from tss.solver.solve import entails, solve

_MAX_SHOWN = 4

Pins = dict[Var, Term]


class Entry(NamedTuple):
    """ψ at one premise source. Each target comes with its premise, which may be a set."""

    source: App
    targets: tuple[tuple[App, Premise], ...]


class SType(NamedTuple):
    source: App
    entries: tuple[Entry, ...]
    instances: tuple[Condition, ...]
    """If not empty, only the instances that meet these have this S-type."""
    further: tuple[Rule, ...]
    """Rules that add to η in a way that depends on parameters. ψ is empty at what they add."""


class Typing(NamedTuple):
    types: list[SType]
    untyped: Untyped | None
    """Why some or all instances have no S-type."""
    partly_live: tuple[int, ...]
    """Premises that are live in some instances only, in a way that `instances` does not spell out."""
    multiplying: tuple[Var, ...]
    """The parameters that make each S-type infinitely inhabited."""


def typing_of(system: System, rule: Rule) -> Typing:
    """For a rule with instances."""
    cases = cases_of(rule)
    reasons = [untyped(system, rule, case) for case in cases]
    for place, premise in system.premises(rule):
        if premise.bound and has_endless_names(system, premise):
            reasons = [
                r or (Untyped(place, True) if place in c.inhabited else None)
                for r, c in zip(reasons, cases, strict=True)
            ]
    reason = next(filter(None, reasons), None)
    if all(reasons):
        return Typing([], reason, (), ())
    typed = [case for case, why in zip(cases, reasons, strict=True) if why is None]
    guards = [
        tuple(
            c for c in case.conditions if c not in rule.conditions and set(c.variables) <= set(rule.variables)
        )
        for case in typed
    ]
    liveness = {place: _live_instances(system, rule, p) for place, p in system.premises(rule) if not p.bound}
    types = [
        _s_type(system, rule, pins, guard)
        for guard in (guards if reason else [()])
        for pins in _combined(rule, [found for found in liveness.values() if found is not None])
    ]
    partly = tuple(place for place, found in liveness.items() if found is None)
    multiplying = tuple(violation.variable for violation in infinite_s_types(system, rule))
    return Typing(
        types[:_MAX_SHOWN],
        reason,
        partly + (() if len(types) <= _MAX_SHOWN else tuple(liveness)),
        multiplying,
    )


def _live_instances(system: System, rule: Rule, premise: Premise) -> list[Pins] | None:
    """The values that make the premise live, `[{}]` if all do; None if they are not just a list."""
    source, conditions = system.source(premise.formula), rule.conditions + premise.conditions
    parameters = [v for v in source.variables if v.is_parameter]
    if not parameters:
        return [{}] if system.is_live(source, conditions) else []
    found: list[Pins] = []
    listable = True
    for _, values, left, _ in system.meetings(source, conditions):
        pins = {v: values[v] for v in parameters if values[v].closed}
        images = [values[v] for v in parameters if v not in pins]
        own = substitute_all(conditions, values)
        restricted = any(not entails(own, c) for c in left if set(c.variables) & set(images))
        if restricted or len(set(images)) < len(images):
            listable = False
        elif not pins:
            return [{}]
        elif pins not in found:
            found.append(pins)
    return found if listable else None


def _combined(rule: Rule, options: list[list[Pins]]) -> Iterator[Pins]:
    for choice in islice(product(*options), 256):
        for binding, _ in solve([pair for pins in choice for pair in pins.items()], rule.conditions)[:1]:
            yield {v: binding[v] for pins in choice for v in pins}


def _s_type(system: System, rule: Rule, pins: Pins, guard: tuple[Condition, ...]) -> SType:
    source = apply(system.source(rule.conclusion), pins)
    support, further = _support(system, source, rule, (*substitute_all(rule.conditions, pins), *guard))
    psi: dict[App, dict[App, Premise]] = {v: {} for v in support}
    for _, premise in system.premises(rule):
        conditions = substitute_all(premise.conditions, pins)
        if premise.bound and not solve((), (*substitute_all(rule.conditions, pins), *guard, *conditions)):
            continue
        formula = apply(premise.formula, pins)
        shown = Premise(formula, True, premise.bound, conditions)
        psi.setdefault(system.source(formula), {}).setdefault(dyadic_target(formula, system.prop), shown)
    entries = tuple(Entry(v, tuple(targets.items())) for v, targets in psi.items())
    pinned = [c for v, value in pins.items() if not entails(rule.conditions, c := Equation(v, value))]
    return SType(source, entries, (*guard, *pinned), further)


def _own_support(system: System, rule: Rule, names: Pins) -> Iterator[App]:
    for _, premise in system.premises(rule):
        live = _live_instances(system, rule, premise)
        for pins in [{}] if live is None else live:
            if all(names.get(v, value) is value for v, value in pins.items()):
                yield apply(system.source(premise.formula), pins | names)


def _shared_support(
    system: System, other: Rule, names: Pins, conditions: tuple[Condition, ...]
) -> list[App] | None:
    """What another rule adds to η, if that is the same list in every instance."""
    unnamed = renaming(v for v in other.variables if v.is_parameter and v not in names)
    required = Premise(
        BLANK, True, tuple(unnamed.values()), substitute_all(other.conditions, {**names, **unnamed})
    )
    if inhabitation_guard(required, conditions) != []:
        return None
    for _, premise in system.premises(other):
        live = _live_instances(system, other, premise)
        if live is None or premise.bound:
            return None
        for pins in live:
            is_open = any(v in unnamed and v not in pins for v in system.source(premise.formula).variables)
            if is_open or any(v in names and not names[v].closed for v in pins):
                return None
    return list(_own_support(system, other, names))


def _overlaps(system: System, source: App, conditions: tuple[Condition, ...], other: Rule) -> bool:
    """Whether some instance of another rule has the source, with the same variables."""
    theirs = system.source(other.conclusion)
    rigid = {
        v: App(Placeholder(v.name)) for v in (*source.variables, *theirs.variables) if not v.is_parameter
    }
    apart = renaming(other.variables)
    pair = (apply(source, rigid), apply(theirs, {**apart, **rigid}))
    return bool(solve([pair], conditions + substitute_all(other.conditions, apart)))


def _support(
    system: System, source: App, rule: Rule, conditions: tuple[Condition, ...]
) -> tuple[list[App], tuple[Rule, ...]]:
    """η in the order of the file and in the rule's own parameters; and the rules that it leaves out."""
    found: list[App] = []
    further = []
    sharing = dict(system.sharing(source))
    for other in system.rules_with_source(source):
        if other is rule:
            found += _own_support(system, rule, sharing.get(rule, {}))
        elif any(_own_support(system, other, {})) and _overlaps(system, source, conditions, other):
            shared = _shared_support(system, other, sharing[other], conditions) if other in sharing else None
            found += shared or ()
            further += [other] * (shared is None)
    return found, tuple(further)
