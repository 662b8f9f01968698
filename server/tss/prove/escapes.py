"""Finds the bound names that a rule may let out.

Example. `λx.e x --> e` takes `λy.y y` to each name `x`, since `e` may use `x`. With `x ∉ fn(e)` it cannot.

No verdict rests on this module. It says which rule to blame, and which freshness conditions would mend it.
Each rule is judged as if its own relation's premises let out no name, so that one slip is blamed once.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tss.core.binders import with_binders_shown
from tss.core.budget import OutOfSteps
from tss.core.conditions import as_written
from tss.core.formulas import indices_of
from tss.core.properties import Property
from tss.core.rules import Rule
from tss.core.sorts import ConstantSet
from tss.core.substitution import apply
from tss.core.symbols import Symbol
from tss.core.terms import App, Var, tuple_of, variables_of
from tss.evidence.nominal import Table
from tss.prove.free_names import NameFlow, Split, by_shapes, provable
from tss.prove.helpers import Helpers
from tss.prove.worlds import NameWorlds, Worlds, any_of
from tss.solver.clauses import cases_of
from tss.solver.narrowing import narrowed


class Leak(NamedTuple):
    """The worlds of one case in which the name gets out, and those in which each variable holds it."""

    worlds: Worlds
    held_by: Mapping[Var, Worlds]
    possible: Worlds
    """In these, the case has an instance at the name at all."""


def carriers(rule: Rule, name: Var, prop: Property, flow: NameFlow) -> tuple[Var, ...] | None:
    """Gives None if the name cannot get out, and otherwise what it must be fresh for, if that helps."""
    assert isinstance(name.sort, ConstantSet)
    if (found := flow.tables(rule.conclusion.symbol)) is None:
        raise OutOfSteps
    leaks = list(_leaks(rule, name, prop, found.tables[name.sort], flow.helpers))
    if not any(leak.worlds for leak in leaks):
        return None

    def are_enough(variables: list[Var]) -> bool:
        return not any(leak.worlds & ~any_of(leak.held_by[v] for v in variables) for leak in leaks)

    kept = [v for v in rule.variables if v is not name and not v.stands_for]
    if not are_enough(kept):
        return ()
    # What the destination shows is likeliest to be meant, so the others are let go first.
    shown = with_binders_shown(rule.conclusion)
    in_destination = variables_of(shown.args[part] for part in prop.destination)
    for variable in sorted(kept, key=lambda v: v in in_destination):
        if are_enough(fewer := [v for v in kept if v is not variable]):
            kept = fewer
    can_still_fire = any(leak.possible & ~any_of(leak.held_by[v] for v in kept) for leak in leaks)
    return tuple(kept) if can_still_fire else ()


def _chosen_freely(rule: Rule, prop: Property) -> set[Var]:
    """Gives the variables that only the destination has. They are to blame for any name that they hold."""
    origin = (*indices_of(rule.conclusion), *(rule.conclusion.args[part] for part in prop.origin))
    tied = [*variables_of((*origin, *rule.premises, *as_written(rule.conditions)))]
    for variable in tied:
        tied += variable.stands_for.variables if variable.stands_for else ()
    return {v for v in rule.variables if v not in tied and not v.stands_for}


def _leaks(
    rule: Rule, name: Var, prop: Property, tables: Mapping[Symbol, Table], helpers: Helpers
) -> Iterator[Leak]:
    assert isinstance(name.sort, ConstantSet)
    for case in cases_of(rule):
        written = (tuple_of(rule.variables), rule.conclusion, *(premise.formula for premise in case.body))
        for binding, conditions in narrowed(case.conditions):
            for split in by_shapes(Split(tuple([apply(each, binding) for each in written]), conditions)):
                values, head, *premises = split.formulas
                premises += helpers.premises_for(split.conditions)
                if not all(premise.symbol in tables for premise in premises):
                    continue
                worlds = NameWorlds.of(name.sort, split.formulas, split.conditions)
                held_by = dict(zip(rule.variables, map(worlds.free, values.args), strict=True))
                assumed = any_of(_is_new(p, prop, worlds) for p in premises if p.symbol == head.symbol)
                chosen = any_of(held_by[v] for v in _chosen_freely(rule, prop) if v is not name)
                possible = held_by[name] & provable(premises, worlds, tables)
                yield Leak(possible & _is_new(head, prop, worlds) & ~assumed & ~chosen, held_by, possible)


def _is_new(formula: App, prop: Property, worlds: NameWorlds) -> Worlds:
    origin = (*indices_of(formula), *(formula.args[part] for part in prop.origin))
    in_destination = any_of(worlds.free(formula.args[part]) for part in prop.destination)
    return in_destination & ~any_of(map(worlds.free, origin))
