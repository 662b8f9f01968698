"""The stages of a compiled rule. Each goes on to the next, once for every way in which it can be met.

All the stages of one attempt share one table of values. A stage writes only to variables that have no value
yet, so trying its next way needs nothing to be undone.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from tss.core.budget import Budget
from tss.core.collections import elements_of
from tss.core.conditions import Condition, substitute_all
from tss.core.terms import Var
from tss.engine.stepping.compiled.checks import always
from tss.engine.stepping.compiled.contexts import Splitter
from tss.engine.stepping.compiled.known import Args, Builder, Check, Closed, Values
from tss.engine.stepping.compiled.patterns import Matcher, RowMatcher
from tss.solver.solve import solve

Found: TypeAlias = dict[Args, None]
"""The outputs of the formulas that have been proved, in order."""
Stage: TypeAlias = Callable[[Values, Found], None]
Procedure: TypeAlias = Callable[[Args], Found]
"""Takes some arguments of a relation or predicate, and gives the others of each true formula."""

# Work is counted in matches, which cost much less than a step.
_MATCHES_PER_STEP = 16
MATCHES_PER_PAYMENT = 8 * _MATCHES_PER_STEP
MATCHES_PER_RESULT = 8
_MATCHES_PER_SOLVED_CONDITION = 16


class NotForward(Exception):
    """The rules cannot be run by matching alone."""


class Enough(Exception):
    """A procedure has found as many results as are wanted of it."""


class Work:
    """Counts matches, and pays for them from time to time."""

    def __init__(self) -> None:
        self.start(Budget(0))

    def start(self, budget: Budget) -> None:
        self._budget, self._matches = budget, 0

    def add(self, matches: int) -> None:
        self._matches += matches
        if self._matches >= MATCHES_PER_PAYMENT:
            steps, self._matches = divmod(self._matches, _MATCHES_PER_STEP)
            self._budget.spend(steps)


def checking(holds: Check, then: Stage) -> Stage:
    if holds is always:
        return then
    return lambda values, found: then(values, found) if holds(values) else None


def proving(procedure: Procedure, inputs: Builder, matches: RowMatcher, work: Work, then: Stage) -> Stage:
    def stage(values: Values, found: Found) -> None:
        results = procedure(inputs(values))
        work.add(1 + len(results))
        for outputs in results:
            if matches(outputs, values):
                then(values, found)

    return stage


def proving_lazily(
    first: Procedure, most: int, every: Procedure, link: Callable[[Procedure], Stage], inputs: Builder
) -> Stage:
    """Goes on with the `most` results that come first, and asks for all only if they were not `Enough`."""
    with_first, with_every = link(first), link(every)

    def stage(values: Values, found: Found) -> None:
        with_first(values, found)
        if len(first(inputs(values))) >= most:
            with_every(values, found)

    return stage


def denying(attempt: Stage, then: Stage) -> Stage:
    """Goes on if the attempt finds nothing."""

    def stage(values: Values, found: Found) -> None:
        against: Found = {}
        attempt(values.copy(), against)
        if not against:
            then(values, found)

    return stage


def choosing(
    options: Callable[[Values], Sequence[Closed]], matches: Matcher, work: Work, then: Stage
) -> Stage:
    def stage(values: Values, found: Found) -> None:
        terms = options(values)
        work.add(1 + len(terms))
        for term in terms:
            if matches(term, values):
                then(values, found)

    return stage


def elements(collection: Builder) -> Callable[[Values], Sequence[Closed]]:
    """What is undefined, or no set, has no elements."""
    return lambda values: () if (value := collection(values)) is None else elements_of(value) or ()


def splitting(whole: Builder, context: Var, matches: Matcher, work: Work, then: Stage) -> Stage:
    splitter = Splitter(context.sort)

    def stage(values: Values, found: Found) -> None:
        splits = [] if (term := whole(values)) is None else splitter.splits(term)
        work.add(1 + len(splits))
        for place, filling in splits:
            values[context] = place
            if matches(filling, values):
                then(values, found)

    return stage


def solving(
    conditions: Sequence[Condition], given: dict[Var, Builder], wanted: Sequence[Var], work: Work, then: Stage
) -> Stage:
    """Asks the solver for values. It may allow too many, since later stages still check the conditions."""

    def stage(values: Values, found: Found) -> None:
        work.add(_MATCHES_PER_SOLVED_CONDITION * len(conditions))
        solutions = solve((), substitute_all(conditions, {v: read(values) for v, read in given.items()}))
        rows = [[binding.get(variable, variable) for variable in wanted] for binding, _ in solutions]
        if not all(term.closed for row in rows for term in row):
            raise NotForward
        for row in rows:
            values.update(zip(wanted, row, strict=True))
            then(values, found)

    return stage


def concluding(outputs: Builder, work: Work) -> Stage:
    def stage(values: Values, found: Found) -> None:
        found[outputs(values)] = None
        work.add(MATCHES_PER_RESULT)

    return stage


def stopping_at(most: int, last: Stage) -> Stage:
    def stage(values: Values, found: Found) -> None:
        last(values, found)
        if len(found) >= most:
            raise Enough

    return stage


def reporting(readers: dict[Var, Builder], report: Callable[[Values], None], then: Stage) -> Stage:
    def stage(values: Values, found: Found) -> None:
        report({variable: read(values) for variable, read in readers.items()})
        then(values, found)

    return stage


def succeeding(values: Values, found: Found) -> None:
    found[()] = None


def giving_up(values: Values, found: Found) -> None:
    raise NotForward
