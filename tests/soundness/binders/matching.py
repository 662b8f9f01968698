"""The instances of patterns with binders, found by trying names.

Rules cannot tell apart the names that are not yet in play. So a parameter is tried with each name in play and
with one more, which misses nothing up to a renaming. Any other variable that matching leaves open is tried
with a few terms, and `is_whole` then turns false.
"""

from tests.soundness.binders.evaluation import Evaluator, is_binder, is_call
from tests.soundness.binders.terms import (
    MENTIONED,
    NAME_SETS,
    SCOPES,
    Var,
    abstraction,
    is_compound,
    is_of,
    leaves,
    new_name,
    opened,
    set_of,
    variables,
)

_SEEN, _PUT_OFF = "seen", "put off"
"""Beside its variables, an instance keeps the names in play and the calls that it has matched unchecked."""


class TooMuchWork(Exception):
    pass


def in_play(values):
    return values.get(_SEEN, MENTIONED)


def having_seen(values, *terms):
    return values | {_SEEN: in_play(values).union(*map(leaves, terms))}


def names_to_try(names, taken):
    return [*sorted(name for name in taken if set_of(name) == names), new_name(names, taken)]


def nested(operator, term, times):
    for _ in range(times):
        term = abstraction("lam", ["unused", term]) if operator == "lam" else (operator, term)
    return term


class Matcher(Evaluator):
    def __init__(self, equations, bound, work):
        super().__init__(equations)
        self.bound, self._work, self.is_whole = bound, work, True

    def spend(self):
        self._work -= 1
        if self._work < 0:
            raise TooMuchWork

    def _terms_to_try(self, sort, taken):
        if sort in NAME_SETS:
            return names_to_try(sort, taken)
        self.is_whole = False
        names = names_to_try("Name", taken)
        terms = [
            *names,
            abstraction("lam", ["x", "x"]),
            *(nested("g", ("c",), n) for n in range(self.bound + 1)),
        ]
        terms += [abstraction("lam", ["unused", term]) for term in (names[-1], terms[-1])]
        terms += [("tau",), ("out", names[-1]), ("val", terms[-1]), ("{}",), ("{}", names[-1])]
        terms.append(("{}", ("↦", names[-1], nested("g", ("c",), self.bound))))
        return [term for term in terms if is_of(term, sort)]

    def closed(self, wanted, values):
        """Gives values to those of the variables that have none."""
        variable = next((v for v in wanted if type(v) is Var and v not in values), None)
        if variable is None:
            yield values
            return
        for term in self._terms_to_try(variable.sort, in_play(values)):
            self.spend()
            yield from self.closed(wanted, having_seen(values, term) | {variable: term})

    def matches(self, patterns, terms, values):
        yield from self._all(patterns, terms, having_seen(values, *terms))

    def _all(self, patterns, terms, values):
        if not patterns:
            yield values
            return
        for more in self._one(patterns[0], terms[0], values):
            yield from self._all(patterns[1:], terms[1:], more)

    def _one(self, pattern, term, values):
        if type(pattern) is Var:
            if values.get(pattern, term) == term and is_of(term, pattern.sort):
                yield values | {pattern: term}
        elif is_call(pattern):
            yield values | {_PUT_OFF: (*values.get(_PUT_OFF, ()), (pattern, term))}
        elif not is_compound(pattern) or not is_compound(term) or pattern[0] != term[0]:
            if pattern == term:
                yield values
        elif is_binder(pattern):
            names = {place: pattern[1 + place] for place in SCOPES[pattern[0]]}
            for more in self.closed(list(names.values()), values):
                if args := opened(term, {place: self.value(name, more) for place, name in names.items()}):
                    yield from self._all(pattern[1:], args, more)
        else:
            yield from self._all(pattern[1:], term[1:], values)

    def meeting(self, conditions, values):
        """Gives the instances in which the conditions hold, and the calls have the values that they met."""
        for n, (sign, *sides) in enumerate(conditions):
            for pattern, known in (sides, sides[::-1]) if sign == "=" else ():
                if all(v in values for v in variables(known)):
                    if (term := self.value(known, values)) is not None:
                        for more in self.matches([pattern], [term], values):
                            yield from self.meeting(conditions[:n] + conditions[n + 1 :], more)
                    return
        calls = values.get(_PUT_OFF, ())
        for more in self.closed(variables(*conditions, *(call for call, _ in calls)), values):
            if all(self.value(call, more) == term for call, term in calls) and all(
                self.is_true(condition, more) for condition in conditions
            ):
                yield more
