"""Turns a suspicious cycle of premises into an infinite chain of sources, which rules out every S."""

from tss.core.conditions import Condition, arithmetic_in, is_abstract, substitute_all
from tss.core.substitution import apply, renaming, substitute
from tss.core.terms import App, Term, Var, numeral, variables_of
from tss.rule_format.system import System
from tss.rule_format.violations import Occurrence
from tss.solver import arithmetic
from tss.solver.solve import solve
from tss.solver.unify import match

_LONGEST = 8


def endless_chain(
    system: System, loop: tuple[Occurrence, ...]
) -> tuple[tuple[Occurrence, ...], tuple[dict[Var, Term], ...]]:
    """The shortest beginning of the loop that can be repeated, with its instances; else the loop and none."""
    for length in range(1, min(len(loop), _LONGEST) + 1):
        if chain := _instances(system, loop[:length]):
            return loop[:length], chain
    return loop[:_LONGEST], ()


def _instances(system: System, loop: tuple[Occurrence, ...]) -> tuple[dict[Var, Term], ...]:
    copies: list[dict[Var, Term]] = []
    sources: list[App] = []
    premises: list[App] = []
    conditions: list[Condition] = []
    for rule, place in loop:
        premise = rule.premises[place or 0]
        names: dict[Var, Term] = dict(renaming((*rule.variables, *premise.variables))) if copies else {}
        copies.append(names or {v: v for v in (*rule.variables, *premise.variables)})
        sources.append(apply(system.source(rule.conclusion), names))
        premises.append(apply(system.source(premise.formula), names))
        conditions += substitute_all(rule.conditions + premise.conditions, names)
    if any(map(is_abstract, conditions)):
        return ()
    links = list(zip(sources[1:], premises, strict=False))
    # Either the last premise source is the first source again, or it is an instance of it.
    for closing in ([(premises[-1], sources[0])], []):
        for binding, left in solve([*links, *closing], conditions):
            numbers = {v: numeral(n) for v, n in (arithmetic.model(arithmetic_in(left)) or {}).items()}
            first, last = (apply(apply(term, binding), numbers) for term in (sources[0], premises[-1]))
            step = match(first, last)
            if step is not None and all(
                step.get(v, v) is v for v in variables_of(substitute_all(left, numbers))
            ):
                return tuple(
                    {v: substitute(substitute(t, binding), numbers) for v, t in c.items()} for c in copies
                )
    return ()
