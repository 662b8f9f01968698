"""Which premise of a rule to solve next. Every order gives the same answers, but not every order ends."""

from collections.abc import Collection, Iterable
from enum import IntEnum
from typing import NamedTuple

from tss.core.formulas import BLANK, SOURCE, TARGET, is_transition, subject_of
from tss.core.rules import Rule, resting_on
from tss.core.symbols import Symbol
from tss.core.terms import App, Var
from tss.engine.derive import as_goal
from tss.solver.graphs import components

_MAX_COMPARED = 16
"""After this many premises, the best so far will do if its source is known."""


class _Prospect(IntEnum):
    """How likely a call is to have few answers, from the best to the worst."""

    CLOSED = 0
    SOURCE_KNOWN = 1
    SAFE_WHEN_OPEN = 2
    OTHER_END_KNOWN = 3
    OPEN = 4
    RAN_OUT_BEFORE = 5


class _Rank(NamedTuple):
    """The premise with the least rank goes first."""

    prospect: _Prospect
    openness: int
    """This is the number of its variables, less that of its known symbols."""


class PremiseOrder:
    """Chooses among premises. `avoided` are goals that an earlier search did not finish."""

    def __init__(self, rules: Collection[Rule], avoided: Collection[App] = ()) -> None:
        self._avoided = avoided
        self._risky = _risky_when_open(rules)

    def choose(self, premises: Iterable[tuple[int, App]]) -> tuple[int, App] | None:
        """Picks, of numbered premises, the one that is likely to have the fewest answers."""
        best, best_rank = None, None
        for seen, (number, premise) in enumerate(premises):
            rank = self._rank(premise)
            if best_rank is None or rank < best_rank:
                best, best_rank = (number, premise), rank
            good_enough = _Prospect.SOURCE_KNOWN if seen >= _MAX_COMPARED else _Prospect.CLOSED
            if best_rank.prospect <= good_enough:
                break
        return best

    def worth_fixing(self, premise: App) -> tuple[Var, ...]:
        """Gives the variables to try value by value if conditions bound them, as a goal has no conditions."""
        if self._is_avoided(premise):
            return premise.variables
        return subject_of(premise).variables if premise.symbol in self._risky else ()

    def _is_avoided(self, premise: App) -> bool:
        return bool(self._avoided) and as_goal(premise) in self._avoided

    def _rank(self, premise: App) -> _Rank:
        prospect = self._prospect(premise)
        if prospect <= _Prospect.SOURCE_KNOWN:
            return _Rank(prospect, openness=0)
        known_symbols = premise.size - premise.open_size - sum(arg is BLANK for arg in premise.args)
        return _Rank(prospect, openness=len(premise.variables) - known_symbols)

    def _prospect(self, premise: App) -> _Prospect:
        if self._is_avoided(premise):
            return _Prospect.RAN_OUT_BEFORE
        if premise.closed:
            return _Prospect.CLOSED
        ends = (premise.args[SOURCE], premise.args[TARGET]) if is_transition(premise) else premise.args
        if ends[0].closed:
            return _Prospect.SOURCE_KNOWN
        if premise.symbol not in self._risky:
            return _Prospect.SAFE_WHEN_OPEN
        return _Prospect.OTHER_END_KNOWN if any(end.closed for end in ends) else _Prospect.OPEN


def _risky_when_open(rules: Collection[Rule]) -> frozenset[Symbol]:
    """Gives the relations and predicates that rest on recursion, on negation or on a premise set."""
    edges = {(rule.conclusion.symbol, p.formula.symbol) for rule in rules for p in rule.premises}
    component = components(edges)
    risky = {user for user, used in edges if component[user] == component[used]}
    for rule in rules:
        if not rule.is_simple or not all(premise.positive for premise in rule.premises):
            risky.add(rule.conclusion.symbol)
    return resting_on(risky, rules)
