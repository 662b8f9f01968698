"""The S-restricted support η, for the least S: the live premise sources of the rules with a given source.

It must be finite at each source.

Example. `g^{i}(x) --a--> y / f(x) --a--> y` has a premise source for each `i`. If rules have the sources
`g(x)` and `x`, all of those are live. If the only other source is `c`, only the one for `i = 0` is.

Why it is sound. Each parameter of a premise source must be determined by the rule's source, or be left with
finitely many values by every way in which that premise source is live.
"""

from collections.abc import Collection, Iterator, Sequence

from tss.core.conditions import Condition
from tss.core.rules import Rule
from tss.core.signature import finitely_sorted
from tss.core.symbols import Symbol
from tss.core.terms import App, Var, variables_of
from tss.rule_format.determination import determined
from tss.rule_format.system import System
from tss.rule_format.violations import InfiniteSupport
from tss.solver.clauses import cases_of
from tss.solver.determined import spread


def infinite_support(
    system: System, rule: Rule, trusted: Collection[Symbol] = ()
) -> Iterator[InfiniteSupport]:
    given = system.source(rule.conclusion).variables
    reported = set()
    for place, premise in system.premises(rule):
        source = system.source(premise.formula)
        wanted = [v for v in source.variables if v.is_parameter and v not in given and v not in reported]
        if not wanted:
            continue
        for case in cases_of(rule):
            known, loose = set(given), wanted
            # What unification pins may let a foreign premise determine more.
            while loose:
                known = determined(system, rule, case, known, loose, premise.conditions, trusted)
                loose = unpinned(system, source, case.conditions + premise.conditions, known, loose)
                if not (pinned := set(wanted) - set(loose) - known):
                    break
                known |= pinned
            for parameter in loose:
                if parameter not in reported:
                    reported.add(parameter)
                    yield InfiniteSupport(rule, place, parameter)


def unpinned(
    system: System,
    source: App,
    conditions: Sequence[Condition],
    known: Collection[Var],
    wanted: Sequence[Var],
) -> list[Var]:
    """Gives the wanted parameters that have infinitely many values at which the premise source is live."""
    waiting = [v for v in wanted if v not in known]
    loose: set[Var] = set()
    if not waiting:
        return []
    for _, values, left, _ in system.source_matches(source, conditions):
        # Only parameters count: a variable that meets a parameter does not show in the premise source.
        fixed = set(variables_of(term for v, term in values.items() if v in known and v.is_parameter))
        fixed |= finitely_sorted((*variables_of(values.values()), *variables_of(left)))
        spread(left, fixed)
        loose.update(v for v in waiting if not fixed.issuperset(values[v].variables))
        if len(loose) == len(waiting):
            break
    return [v for v in waiting if v in loose]
