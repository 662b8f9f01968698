"""Which fixes are tried, which are offered, and in what order.

Guesses are tried in the order of their merit. A fix is offered if it does no harm and takes the complaint
away. First come those after which the properties are proved. The work is bounded by the counts below, and by
the steps that `Glance` allows itself.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import NamedTuple

from tss.analysis.verdicts import Analysis
from tss.core.formulas import SOURCE
from tss.core.properties import DETERMINISTIC
from tss.core.rules import Rule, resting_on
from tss.core.sorts import Sort
from tss.diagnostics.edits import Edit, Fix
from tss.diagnostics.repairs.guesses import guesses
from tss.diagnostics.repairs.oddness import Habits
from tss.diagnostics.repairs.sketch import Sketch, sketch_of, sorts_in
from tss.diagnostics.repairs.trial import Goal, Result, is_inside, rewritten, trial
from tss.diagnostics.sites import RuleSite

_MOST_TRIALS = 6
_ENOUGH = 3
"""No more guesses are tried once this many have passed."""
_RULES_IN_TRIALS = 600
"""A trial looks at every rule, so a large file has fewer."""
_MOST_SUSPECTS = 3
_NEIGHBOURS = 20
"""This many rules on each side of a rule show what is usual."""
_MOST_SLOTS = 200
_LIKELY = 1.0
"""With this much merit, a guess is taken to undo a slip."""
_FAR_BEHIND = 3.0
"""A guess is not tried if one with this much more merit has mended everything."""
_RARITY_OF_OWN = 1.5


class Complaint(NamedTuple):
    """What a diagnostic wants mended."""

    rules: Sequence[Rule]
    """The slip is sought in these."""
    is_gone: Callable[[Result], bool]
    own: Callable[[], Iterable[Fix]] = tuple
    """The diagnostic itself suggests these, for the first of the rules."""
    further: Sequence[Rule] = ()
    """One of these is changed only if it looks like a slip by itself."""
    last_resort: Callable[[], Iterable[Fix]] = tuple
    """These come last, and are not tried."""
    hides_slips: bool = False
    """The last resort is left out where a slip was found."""


class _Candidate(NamedTuple):
    merit: float
    rule: Rule
    fix: Callable[[], Fix]


class _Passed(NamedTuple):
    merit: float
    fix: Fix
    result: Result


class Repairer:
    """It serves all the diagnostics of one check. It shares no prover with them, so any thread may ask it."""

    def __init__(self, analysis: Analysis, junk: Iterable[Rule]) -> None:
        self._unit, self._junk = analysis.unit, frozenset(rule.name for rule in junk)
        self._outcomes = {Goal(v.relation, v.prop): v.outcome for v in analysis.checked}
        self._sketches: dict[Rule, Sketch] = {}
        self._guesses: dict[Rule, list[_Candidate]] = {}
        self._results: dict[tuple[Edit, ...], Result | None] = {}

    def fixes(self, complaint: Complaint) -> Iterator[Fix]:
        passed = sorted(self._passed(complaint), key=lambda p: (*_shortfall(p.result), -p.merit))
        # What only takes transitions away is no match for the repair of a slip.
        slips = [p for p in passed if p.merit >= _LIKELY and not p.fix.changes_meaning]
        passed.sort(key=lambda p: bool(slips) and p.fix.changes_meaning)
        for number, (merit, fix, result) in enumerate(passed):
            is_convincing = merit >= _LIKELY or (merit >= 0 and not result.unproved)
            yield replace(fix, preferred=number == 0 and is_convincing and not fix.changes_meaning)
        if not (slips and complaint.hides_slips):
            yield from complaint.last_resort()

    def _passed(self, complaint: Complaint) -> list[_Passed]:
        allowed = min(_MOST_TRIALS, 1 + _RULES_IN_TRIALS // (1 + len(self._unit.specification.rules)))
        own = [self._weighed(complaint.rules[0], fix) for fix in complaint.own()]
        candidates = sorted([*own, *self._guessed(complaint)], key=lambda candidate: -candidate.merit)
        passed: list[_Passed] = []
        tried: set[tuple[Edit, ...]] = set()
        for candidate in candidates:
            best = max((p.merit for p in passed if not p.result.unproved), default=-inf)
            is_done = len(tried) >= allowed or len(passed) >= _ENOUGH or candidate.merit < best - _FAR_BEHIND
            if is_done and candidate not in own:
                continue
            fix = candidate.fix()
            if fix.edits in tried or (is_done and not fix.changes_meaning and passed):
                continue
            tried.add(fix.edits)
            result = self._result(candidate.rule, fix)
            if result and complaint.is_gone(result):
                is_plain = len(complaint.rules) == 1 and candidate.rule is complaint.rules[0]
                named = fix if is_plain else replace(fix, title=f"{fix.title} in `{candidate.rule.name}`")
                passed.append(_Passed(candidate.merit, named, result))
        return passed

    def _guessed(self, complaint: Complaint) -> Iterator[_Candidate]:
        for rule in complaint.rules[:_MOST_SUSPECTS]:
            yield from self._guesses_for(rule)
        further = [rule for rule in complaint.further if rule not in complaint.rules]
        further.sort(key=lambda rule: -Habits(()).oddness(self._sketch(rule)))
        for rule in further[:_MOST_SUSPECTS]:
            yield from (guess for guess in self._guesses_for(rule) if guess.merit >= _LIKELY)

    def _guesses_for(self, rule: Rule) -> list[_Candidate]:
        if rule not in self._guesses:
            sketch, sorts = self._sketch(rule), dict[str, Sort]()
            for other in (*self._neighbours(rule), rule):
                sorts |= sorts_in(self._unit.source_of(other)[1])
            found = guesses(RuleSite(self._unit, rule), sketch, self._habits(rule), sorts)
            self._guesses[rule] = [
                _Candidate(merit, rule, fix) for merit, fix in (found if _is_small(sketch) else ())
            ]
        return self._guesses[rule]

    def _weighed(self, rule: Rule, fix: Fix) -> _Candidate:
        """A diagnostic has reasons that a sketch does not show, so its own fix has a merit of 0 or more."""
        site, merit = RuleSite(self._unit, rule), 0.0
        if not fix.changes_meaning and is_inside(site, fix.edits) and (found := rewritten(site, fix.edits)):
            habits, after = self._habits(rule), sketch_of(*found, self._given(rule))
            merit = max(habits.oddness(self._sketch(rule)) - habits.oddness(after) - _RARITY_OF_OWN, 0)
        return _Candidate(merit, rule, lambda: fix)

    def _result(self, rule: Rule, fix: Fix) -> Result | None:
        if fix.edits not in self._results:
            specification = self._unit.specification
            reached = resting_on([rule.conclusion.symbol], specification.rules) - specification.undecidable
            goals = [
                goal
                for goal, outcome in self._outcomes.items()
                if goal.relation.symbol in reached
                and (outcome != "holds" or (self._junk and goal.relation.symbol == rule.conclusion.symbol))
            ]
            self._results[fix.edits] = trial(RuleSite(self._unit, rule), fix.edits, goals, self._junk)
        return self._results[fix.edits]

    @cached_property
    def _numbers(self) -> dict[Rule, int]:
        return {rule: number for number, rule in enumerate(self._unit.specification.rules)}

    def _neighbours(self, rule: Rule) -> list[Rule]:
        """The nearest come first."""
        number = self._numbers.get(rule, 0)
        near = self._unit.specification.rules[max(number - _NEIGHBOURS, 0) : number + _NEIGHBOURS + 1]
        others = [other for other in near if other is not rule and _is_small(self._sketch(other))]
        return sorted(others, key=lambda other: abs(self._numbers[other] - number))

    def _habits(self, rule: Rule) -> Habits:
        return Habits([self._sketch(other) for other in self._neighbours(rule)])

    def _sketch(self, rule: Rule) -> Sketch:
        if rule not in self._sketches:
            placed, written = self._unit.source_of(rule)
            self._sketches[rule] = sketch_of(written, placed.declaration.text, self._given(rule))
        return self._sketches[rule]

    def _given(self, rule: Rule) -> set[int]:
        """Gives the parts of the conclusion that every checked property of its relation starts from."""
        origins = [
            set(prop.origin)
            for relation, prop in self._outcomes
            if relation.symbol == rule.conclusion.symbol and prop is not DETERMINISTIC
        ]
        return (set.intersection(*origins) if origins else set()) or {SOURCE}


def _is_small(sketch: Sketch) -> bool:
    return sum(len(line.slots) + 1 for line in sketch) <= _MOST_SLOTS


def _shortfall(result: Result) -> tuple[int, int]:
    return len(result.unproved), len(result.junk)
