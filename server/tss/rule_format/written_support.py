"""The support η of a source, written out as a list for showing to people.

η(s) holds the live premise sources of all the rules whose source is s. For a template, which those are may
depend on its parameters.

    f(0) --> c        f(i) --> x / g(c) --> x

The premise is live only for `i = 0`, so η(g(c)) = {f(0)}. No verdict rests on this module: `support` decides
whether η is finite without writing it out.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from tss.core.conditions import Condition, substitute_all
from tss.core.formulas import BLANK
from tss.core.rules import Premise, Rule
from tss.core.substitution import apply, renaming
from tss.core.symbols import Placeholder
from tss.core.terms import App, Term, Var
from tss.rule_format.system import System
from tss.solver.premise_sets import is_inhabited
from tss.solver.solve import entails, solve

Values: TypeAlias = dict[Var, Term]
"""Values for some parameters of a rule. They stand for all instances that agree with them."""


class Support(NamedTuple):
    """η at one source, in the order of the file and in the parameters of the rule that it is shown with."""

    sources: list[App]
    further: tuple[Rule, ...]
    """What these rules add depends on parameters, and is left out."""


class WrittenSupports:
    """Writes out supports. It works out only once when each premise is live, and no budget pays for that."""

    def __init__(self, system: System) -> None:
        self.system = system
        self._live: dict[tuple[Rule, Premise], list[Values] | None] = {}

    def live_instances(self, rule: Rule, premise: Premise) -> list[Values] | None:
        """Lists the instances in which the premise is live, or gives None if no list describes them.

        The list is `[{}]` if the premise is always live, and empty if it never is.
        """
        if (rule, premise) not in self._live:
            self._live[rule, premise] = _live_instances(self.system, rule, premise)
        return self._live[rule, premise]

    def support(self, rule: Rule, source: App, conditions: tuple[Condition, ...]) -> Support:
        """`source` is an instance of the rule's source, whose parameters meet the conditions."""
        sources: list[App] = []
        further = []
        sharing = dict(self.system.sharing(source))
        for other in self.system.rules_with_source(source):
            if other is rule:
                sources += self._live_sources(rule, sharing.get(rule, {}))
            elif any(self._live_sources(other, {})) and _overlaps(self.system, source, conditions, other):
                if other in sharing and self._adds_one_list(other, sharing[other], conditions):
                    sources += self._live_sources(other, sharing[other])
                else:
                    further.append(other)
        return Support(sources, tuple(further))

    def _live_sources(self, rule: Rule, given: Values) -> Iterator[App]:
        """Gives the live premise sources of those instances of the rule that have the given values."""
        for _, premise in self.system.premises(rule):
            live = self.live_instances(rule, premise)
            for values in [{}] if live is None else live:
                if all(given.get(v, value) is value for v, value in values.items()):
                    yield apply(self.system.source(premise.formula), values | given)

    def _adds_one_list(self, other: Rule, given: Values, conditions: tuple[Condition, ...]) -> bool:
        """Tells whether another rule adds the same sources to η wherever the conditions hold."""
        free = renaming(v for v in other.variables if v.is_parameter and v not in given)
        # The rule has an instance with the given values just when this set has a member.
        instances = Premise(
            BLANK, bound=tuple(free.values()), conditions=substitute_all(other.conditions, {**given, **free})
        )
        if not is_inhabited(instances, conditions):
            return False
        for _, premise in self.system.premises(other):
            live = self.live_instances(other, premise)
            if live is None or premise.bound:
                return False
            source = self.system.source(premise.formula)
            for values in live:
                is_open = any(v in free and v not in values for v in source.variables)
                if is_open or any(v in given and not given[v].closed for v in values):
                    return False
        return True


def _live_instances(system: System, rule: Rule, premise: Premise) -> list[Values] | None:
    source, conditions = system.source(premise.formula), rule.conditions + premise.conditions
    parameters = [v for v in source.variables if v.is_parameter]
    if not parameters:
        return [{}] if system.is_live(source, conditions) else []
    found: list[Values] = []
    is_listable = True
    for _, values, left, _ in system.source_matches(source, conditions):
        fixed = {v: values[v] for v in parameters if values[v].closed}
        images = [values[v] for v in parameters if v not in fixed]
        own = substitute_all(conditions, values)
        is_restricted = any(not entails(own, c) for c in left if set(c.variables) & set(images))
        # Values alone cannot say that open parameters must meet a condition, or must equal each other.
        if is_restricted or len(set(images)) < len(images):
            is_listable = False
        elif not fixed:
            return [{}]
        elif fixed not in found:
            found.append(fixed)
    return found if is_listable else None


def _overlaps(system: System, source: App, conditions: tuple[Condition, ...], other: Rule) -> bool:
    """Tells whether some instance of another rule has the source, with the same variables."""
    theirs = system.source(other.conclusion)
    rigid = {
        v: App(Placeholder(v.name)) for v in (*source.variables, *theirs.variables) if not v.is_parameter
    }
    apart = renaming(other.variables)
    pair = (apply(source, rigid), apply(theirs, {**apart, **rigid}))
    return bool(solve([pair], conditions + substitute_all(other.conditions, apart)))
