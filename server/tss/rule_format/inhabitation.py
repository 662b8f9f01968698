"""Finite inhabitation: only finitely many instances of the rules may share an S-type.

An instance has an S-type if each of its premise sources is live, and has finitely many premise targets.
Instances with one S-type have the same source and premises, so they can differ only in their targets.

    c --i--> x / f(c) --i--> x             finitely inhabited: the premise shows i
    c --a--> x / f(c) --i--> x             infinitely inhabited: every i has the same S-type
    { c --j--> c for j } / d --i--> c      no S-type, so i does no harm

The check is sound because it errs only towards a violation. A parameter of the target passes if the source
and the premises certainly determine it, or if the instances certainly have no S-type. Those prove nothing in
the theorem's induction: a source that is not live has no transition, and a live one has finitely many.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from tss.core.rules import Premise, Rule
from tss.core.symbols import Symbol
from tss.rule_format.determination import determined, shown_by_premises
from tss.rule_format.dyadic import dyadic_target
from tss.rule_format.support import unpinned
from tss.rule_format.system import System
from tss.rule_format.violations import InfiniteSType
from tss.solver.clauses import Case, cases_of
from tss.solver.premise_sets import endless_parameters


class Untyped(NamedTuple):
    """The premise at this place is the reason why instances have no S-type."""

    place: int
    endless: bool
    """One source has infinitely many premises. Otherwise a premise is not live."""


def untyped(system: System, rule: Rule, case: Case) -> Untyped | None:
    """Gives a reason only if no instance in the case has an S-type."""
    for place, premise in system.premises(rule):
        if premise.bound and place not in case.inhabited:
            continue
        source, conditions = system.source(premise.formula), case.conditions + premise.conditions
        if not system.is_live(source, conditions):
            return Untyped(place, endless=False)
        if not premise.bound:
            continue
        target = dyadic_target(premise.formula, system.prop)
        if any(j in target.variables for j in endless_parameters(premise, source.variables)):
            return Untyped(place, endless=True)
        # The set has infinitely many sources. If only finitely many of them are live, some are not.
        in_source = [j for j in endless_parameters(premise) if j in source.variables]
        if len(unpinned(system, source, conditions, rule.variables, in_source)) < len(in_source):
            return Untyped(place, endless=False)
    return None


def has_endless_names(system: System, premise: Premise) -> bool:
    """Tells whether infinitely many premises of one source differ only in a subscript.

    The paper gives such a rule no S-type. It need not be junk, since all the `y_{j}` may have one value.
    """
    endless = endless_parameters(premise, system.source(premise.formula).variables)
    return any(v.subscript in endless for v in dyadic_target(premise.formula, system.prop).variables)


def infinite_s_types(system: System, rule: Rule, trusted: Collection[Symbol] = ()) -> Iterator[InfiniteSType]:
    """Reports each parameter of the target once. Premises of `trusted` relations are taken to be finite."""
    wanted = [v for v in dyadic_target(rule.conclusion, system.prop).variables if v.is_parameter]
    for case in cases_of(rule) if wanted else ():
        given = shown_by_premises(system, rule, case)
        known = determined(system, rule, case, given, wanted, trusted=trusted)
        loose = [v for v in wanted if v not in known]
        if loose and untyped(system, rule, case) is None:
            wanted = [v for v in wanted if v not in loose]
            yield from (InfiniteSType(rule, place=None, variable=parameter) for parameter in loose)
