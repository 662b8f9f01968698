"""The naive enumerator, for the rules of a random calculus.

A variable that matching leaves open is tried with members of its sort. A call is never run backwards: its
variables are tried in the same way, and it is then evaluated.
"""

from tests.soundness.calculi.builtins import as_set, splits
from tests.soundness.calculi.tree import has_calls, variables_of
from tests.soundness.enumerator import Enumerator, TooMuchWork, key, kind, parts, plain


class SortedEnumerator(Enumerator):
    def __init__(self, *args):
        super().__init__(*args)
        self._inexact = set()
        """The goals for which some formula may have been missed. Denying one of those is never certain."""

    def domain(self, variable, extra=0):
        members, is_whole = self.meaning.sorts.universe(variable.sort.name, self.bound + extra)
        self.is_exact &= is_whole
        return members

    def match(self, pattern, term, values):
        if kind(pattern) == "Call":
            yield from self._match_call(pattern, term, values)
        elif kind(pattern) == "App" and kind(pattern.symbol) == "CollectionSymbol":
            # In a family of steps the keys are closed, unless there is only one.
            step = 2 if pattern.symbol.name == "map" else 1
            entries = [pattern.args[n : n + step] for n in range(0, len(pattern.args), step)]
            if len(entries) > 1:
                entries.sort(key=lambda entry: repr(plain(entry[0])))
            if term[0] == f"{{{pattern.symbol.name}}}" and len(pattern.args) == len(term) - 2:
                yield from self.matches([part for entry in entries for part in entry], term[2:], values)
        else:
            yield from super().match(pattern, term, values)

    def _match_call(self, call, term, values):
        if call.symbol == "fill":
            for split in splits(term):
                yield from self.matches(call.args, split, values)
        else:
            yield from (v for v in self.closed(parts(call), values) if self.meaning.value(call, v) == term)

    def with_results(self, conditions, values):
        """A value that a condition gives may lie outside the universe, so it is worked out."""
        for condition in conditions:
            if (given := self._given_by(condition, values)) is not None:
                pattern, terms = given
                rest = [other for other in conditions if other is not condition]
                for more in (more for term in terms if term for more in self.match(pattern, term, values)):
                    yield from self.with_results(rest, more)
                return
        yield from super().with_results(conditions, values)

    def _given_by(self, condition, values):
        """Gives a pattern and all the terms that the condition allows for it, if it says that much."""
        if kind(condition) != "Comparison" or condition.sign not in ("=", "∈"):
            return None
        sides = (condition.left, condition.right)
        for pattern, other in (sides, sides[::-1]) if condition.sign == "=" else (sides,):
            if not has_calls(pattern) and all(key(v, values) in values for v in parts(other)):
                term = self.meaning.value(other, values)
                return pattern, [term] if condition.sign == "=" or not term else sorted(
                    as_set(term) or (), key=repr
                )
        return None

    def members(self, premise, values, certain):
        doubts = self.meaning.doubts
        found = list(super().members(premise, values, certain))
        if self.meaning.doubts != doubts:
            raise TooMuchWork
        return found

    def known(self, formula, values, table, with_label=False):
        goal = self.goal(formula, values, with_label)
        self.is_exact &= goal not in self._inexact
        return () if None in goal[1] else super().known(formula, values, table, with_label)

    def is_absent(self, formula, values, assumed, certain):
        if self.meaning.instance(formula, values) is None:
            return False
        is_absent = super().is_absent(formula, values, assumed, certain)
        return is_absent and not (certain and self.goal(formula, values, with_label=True) in self._inexact)

    def fire(self, rule, goal, facts, assumed, certain):
        if rule.conclusion.symbol != goal[0]:
            return []
        if any(self.meaning.sorts.universe(v.sort.name, 0) == ([], True) for v in variables_of(rule)):
            return []
        was_exact, self.is_exact, doubts = self.is_exact, True, self.meaning.doubts
        found = list(super().fire(rule, goal, facts, assumed, certain))
        if not self.is_exact or self.meaning.doubts != doubts:
            self._inexact.add(goal)
        self.is_exact = was_exact and goal not in self._inexact
        return found

    def least(self, assumed, certain):
        """It goes on until each goal that rests on an inexact one is known to be inexact."""
        while True:
            before = len(self._inexact)
            facts = super().least(assumed, certain)
            if certain or len(self._inexact) == before:
                return facts
