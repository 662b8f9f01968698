"""Turns a suspicious loop of premises into an infinite chain of sources, which rules out every S.

A stratification S gives each live premise source a lower ordinal than its rule's source. Ordinals cannot
descend for ever, so there is no S if sources lead to live premise sources without end.

    f(g(x)) --> y / f(x) --> y

Here `f(x)` leads to `f(g(x))`, which is an instance of `f(x)`, and so on to `f(g(g(x)))`. No verdict rests
on this: a chain only lets a diagnostic say that no S exists, instead of that none was found.
"""

from itertools import pairwise
from typing import NamedTuple

from tss.core.conditions import Condition, arithmetic_in, has_calls, is_abstract, substitute_all
from tss.core.substitution import apply, renaming, substitute
from tss.core.terms import App, Term, Var, numeral, variables_of
from tss.rule_format.system import System
from tss.rule_format.violations import Occurrence
from tss.solver import arithmetic
from tss.solver.solve import solve
from tss.solver.unify import match

_LONGEST_LOOP = 8


class Chain(NamedTuple):
    """A loop of premises, with an instance of each rule in it if the loop can be repeated for ever."""

    loop: tuple[Occurrence, ...]
    instances: tuple[dict[Var, Term], ...]


class _Link(NamedTuple):
    """One rule of a loop, in variables of its own."""

    names: dict[Var, Term]
    source: App
    premise_source: App
    conditions: tuple[Condition, ...]


def endless_chain(system: System, loop: tuple[Occurrence, ...]) -> Chain:
    """Finds the shortest beginning of the loop that can be repeated, or gives the loop with no instances."""
    loop = loop[:_LONGEST_LOOP]
    for length in range(1, len(loop) + 1):
        if instances := _repeatable_instances(system, loop[:length]):
            return Chain(loop[:length], instances)
    return Chain(loop, instances=())


def _repeatable_instances(system: System, loop: tuple[Occurrence, ...]) -> tuple[dict[Var, Term], ...]:
    links = [_link(system, occurrence, keep_names=n == 0) for n, occurrence in enumerate(loop)]
    conditions = [condition for link in links for condition in link.conditions]
    if any(map(is_abstract, conditions)):
        return ()
    joints = [(later.source, earlier.premise_source) for earlier, later in pairwise(links)]
    start, end = links[0].source, links[-1].premise_source
    # Either the last premise source is the first source again, or it is an instance of it.
    for closing in ([(end, start)], []):
        for binding, left in solve([*joints, *closing], conditions):
            numbers = {v: numeral(n) for v, n in (arithmetic.model(arithmetic_in(left)) or {}).items()}
            step = match(apply(apply(start, binding), numbers), apply(apply(end, binding), numbers))
            if step is None or any(map(has_calls, left)):
                continue
            # The conditions hold in the next round too, if the step leaves their variables alone.
            if all(step.get(v, v) is v for v in variables_of(substitute_all(left, numbers))):
                return tuple(
                    {v: substitute(substitute(name, binding), numbers) for v, name in link.names.items()}
                    for link in links
                )
    return ()


def _link(system: System, occurrence: Occurrence, *, keep_names: bool) -> _Link:
    rule, place = occurrence
    assert place is not None
    premise = rule.premises[place]
    variables = (*rule.variables, *premise.variables)
    names: dict[Var, Term] = {v: v for v in variables} if keep_names else dict(renaming(variables))
    return _Link(
        names,
        source=apply(system.source(rule.conclusion), names),
        premise_source=apply(system.source(premise.formula), names),
        conditions=substitute_all(rule.conditions + premise.conditions, names),
    )
