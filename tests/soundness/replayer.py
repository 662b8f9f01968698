"""Replays a proof tree with the enumerator's terms and arithmetic. It uses nothing of tss's checker.

A proof for all members of a premise set is tried member by member: the small ones, and those near each number
in the instance or beyond them all. A negative premise is put to the enumerator.
"""

from collections import Counter
from contextlib import suppress
from itertools import product

from tests.soundness.enumerator import (
    Enumerator,
    TooMuchWork,
    is_transition,
    is_true,
    key,
    kind,
    mentioned,
    parts,
    set_members,
    shown,
    size,
    subject,
    value,
)

_SMALL = 7
_NODES = 3_000
_WORK_PER_DENIAL = 3_000


class NotAProof(Exception):
    pass


def _require(truth, complaint):
    if not truth:
        raise NotAProof(complaint)


def _numbers_in(term):
    return [int(term[0])] if term[1] == "nat" else [n for arg in term[2:] for n in _numbers_in(arg)]


class Replayer:
    def __init__(self, rules, meaning, others=()):
        self.rules, self.meaning, self.others = rules, meaning, others
        self.statistics = Counter()
        self._enumerated = {}
        self._nodes_left = 0

    def replay(self, proof, open_=None):
        """Returns the conclusion, with these values for the variables that the proof leaves open."""
        self._nodes_left = _NODES
        self._check(proof, open_ or {})
        return value(proof.conclusion, open_ or {})

    def _check(self, proof, open_):
        self._nodes_left -= 1
        if self._nodes_left < 0:
            raise TooMuchWork
        rule, values = proof.rule, {}
        _require(rule in self.rules, "a rule is not in the file")
        own = [*parts(rule.conclusion), *(v for condition in rule.conditions for v in mentioned(condition))]
        self._fill(values, own, proof, open_)
        _require(value(rule.conclusion, values) == value(proof.conclusion, open_), "a conclusion is wrong")
        _require(all(is_true(c, values, self.meaning) for c in rule.conditions), "a side condition is false")
        for place, premise in enumerate(rule.premises):
            for row in self._members(premise, values, proof, open_):
                inner = open_ | dict(zip(proof.opened.get(place, ()), row.values(), strict=False))
                values |= row
                self._fill(values, parts(premise.formula), proof, inner)
                if premise.positive:
                    self._check(self._proof_of(value(premise.formula, values), proof, inner), inner)
                else:
                    self._deny(premise.formula, values)

    def _fill(self, values, variables, proof, open_):
        """`values` spans the instance, so `y_{i}` and `y_{j}` must agree wherever i and j do."""
        for variable in variables:
            if variable.name == "_" or (variable.subscript is None and variable in values):
                continue
            found = value(self._term_for(variable, values, proof), open_)
            _require(
                not variable.is_parameter or variable.sort.name == found[1], "a value is outside its set"
            )
            _require(values.setdefault(key(variable, values), found) == found, "a variable has two values")

    def _term_for(self, variable, values, proof):
        if variable.subscript is None:
            _require(variable in proof.values, "a variable has no value")
            return proof.values[variable]
        for other, term in proof.values.items():
            if other.name != variable.name or other.subscript is None:
                continue
            if kind(other.subscript) == "Var" or value(other.subscript, {}) == values[variable.subscript]:
                return term
        raise NotAProof("a subscripted variable has no value")

    def _members(self, premise, values, proof, open_):
        outer = [v for c in premise.conditions for v in mentioned(c) if v not in premise.bound]
        self._fill(values, outer, proof, open_)
        near = {
            n + d for term in values.values() for n in _numbers_in(term) for d in (-1, 0, 1) if n + d >= 0
        }
        numbers = sorted({*range(_SMALL), *near, 2 * max(near, default=0) + 2 * _SMALL})
        rows = product(*(set_members(j.sort, numbers) for j in premise.bound))
        named = (dict(zip(premise.bound, row, strict=True)) for row in rows)
        return [
            row for row in named if all(is_true(c, values | row, self.meaning) for c in premise.conditions)
        ]

    def _proof_of(self, formula, proof, open_):
        for premise in proof.premises:
            if (
                all(v in open_ for v in parts(premise.conclusion))
                and value(premise.conclusion, open_) == formula
            ):
                return premise
        raise NotAProof(f"the premise {shown(formula)} has no proof")

    def _deny(self, formula, values):
        goal = (formula.symbol, tuple(value(term, values) for term in subject(formula, with_label=True)))
        indices = tuple(value(term, values) for term in formula.args[:-3]) if is_transition(formula) else ()
        if (goal, indices) not in self._enumerated:
            self._enumerated[goal, indices] = self._truth_of(goal, indices)
        truth = self._enumerated[goal, indices]
        self.statistics[f"negative premises {truth}"] += 1
        denied = f"{formula.symbol} of {', '.join(map(shown, goal[1]))}"
        _require(truth != "refuted", f"a negative premise denies {denied}, which is not false")

    def _truth_of(self, goal, indices):
        enumerator = Enumerator(self.rules, 4, self.others, _WORK_PER_DENIAL, self.meaning)
        enumerator.largest += max([*map(size, goal[1]), *(n for term in goal[1] for n in _numbers_in(term))])
        with suppress(TooMuchWork):
            certain, possible = (
                [args for args in facts[goal] if args[: len(indices)] == indices]
                for facts in enumerator.run([goal])
            )
            if certain or (possible and enumerator.is_exact):
                return "refuted"
            if not possible:
                return "confirmed"
        return "beyond the enumerator"
