"""The condition that binders add to the format: it must not matter which name a rule opens a binder at.

    λx.e x --> e                         `x` gets out
    λx.e x --> e  where x ∉ fn(e)        in format

This reading is our own, and not the paper's. No verdict rests on it.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

from tss.core.binders import binder_calls_in, with_binders_shown
from tss.core.conditions import Condition, is_abstract
from tss.core.formulas import indices_of, is_transition
from tss.core.grammar import may_hold_members
from tss.core.properties import Property
from tss.core.rules import Rule, resting_on
from tss.core.specification import Specification
from tss.core.symbols import Symbol
from tss.core.terms import App, Term, Var, variables_of
from tss.prove.escapes import carriers
from tss.prove.free_names import NameFlow
from tss.rule_format.violations import Escape


class BoundNames:
    def __init__(self, specification: Specification, flow: NameFlow) -> None:
        self._specification, self._flow = specification, flow

    def escapes(self, rule: Rule, prop: Property) -> Iterator[Escape]:
        judged = set()
        for place, terms, is_matched in _places(rule, prop):
            for binder, call in binder_calls_in(terms):
                for each in binder.binds:
                    name = call.args[each.place]
                    if not isinstance(name, Var) or name in judged:
                        continue
                    judged.add(name)
                    opened = call.with_children((name, *(call.args[n] for n in each.scope)))
                    if is_matched and self._meets_something_abstract(rule, opened):
                        yield Escape(rule, place, name, carriers=None)
                    elif (found := carriers(rule, name, prop, self._flow)) is not None:
                        yield Escape(rule, place, name, found)

    def _meets_something_abstract(self, rule: Rule, opened: App) -> bool:
        reached = {*with_binders_shown(opened).variables}
        # A call that is passed one of them hands it on.
        for variable in rule.variables:
            if variable.stands_for and not reached.isdisjoint(
                with_binders_shown(variable.stands_for).variables
            ):
                reached.add(variable)
        premises = [
            p
            for p in rule.premises
            if p.formula.symbol in self._abstract or any(map(is_abstract, p.conditions))
        ]
        return not reached.isdisjoint(variables_of((*filter(is_abstract, rule.conditions), *premises)))

    @cached_property
    def _abstract(self) -> frozenset[Symbol]:
        """These rest on an abstract function or condition that may tell names apart."""
        rules = self._specification.rules
        sets = self._specification.signature.grammar.name_sets

        def sees_names(condition: Condition) -> bool:
            passed = (v for v in condition.variables if not v.stands_for)
            return is_abstract(condition) and any(
                may_hold_members(v.sort, names) for v in passed for names in sets
            )

        return resting_on((r.conclusion.symbol for r in rules if any(map(sees_names, r.conditions))), rules)


def _places(rule: Rule, prop: Property) -> Iterator[tuple[int | None, Sequence[Term], bool]]:
    """Gives the terms of each formula, with whether they are matched. Those that are come first."""
    yield None, [*indices_of(rule.conclusion), *(rule.conclusion.args[part] for part in prop.origin)], True
    positive = [(place, p.formula) for place, p in enumerate(rule.premises) if p.positive and not p.bound]
    for place, formula in positive:
        if is_transition(formula):
            yield place, [formula.args[part] for part in prop.destination], True
    yield None, [rule.conclusion], False
    yield from ((place, [formula], False) for place, formula in positive)
