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
    key,
    kind,
    mentioned,
    parts,
    set_members,
    shown,
    size,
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
    return (
        [abs(int(term[0]))]
        if term[1] in ("nat", "int")
        else [n for arg in term[2:] for n in _numbers_in(arg)]
    )


class Replayer:
    enumerator_class = Enumerator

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
        _require(proof.rule in self.rules, "a rule is not in the file")
        self._check_instance(proof.rule, {}, proof, open_)

    def _check_instance(self, rule, values, proof, open_):
        self._nodes_left -= 1
        if self._nodes_left < 0:
            raise TooMuchWork
        own = [*parts(rule.conclusion), *(v for condition in rule.conditions for v in mentioned(condition))]
        self._fill(values, own, proof, open_)
        _require(
            self._formula(rule.conclusion, values) == value(proof.conclusion, open_), "a conclusion is wrong"
        )
        _require(all(self.meaning.is_true(c, values) for c in rule.conditions), "a side condition is false")
        for place, premise in enumerate(rule.premises):
            for row in self._members(premise, values, proof, open_):
                inner = open_ | dict(zip(proof.opened.get(place, ()), row.values(), strict=False))
                values |= row
                self._fill(values, parts(premise.formula), proof, inner)
                formula = self._formula(premise.formula, values)
                if premise.positive:
                    self._check(*self._proof_of(formula, proof, inner))
                else:
                    self._deny(premise.formula, formula[2:])

    def _formula(self, formula, values):
        """A negative premise comes without its target."""
        args = self.meaning.instance(formula, values)
        _require(args is not None, "a formula has an undefined call, or does not fit its judgement")
        return (formula.symbol, None, *args)

    def _fill(self, values, variables, proof, open_):
        """`values` spans the instance, so `y_{i}` and `y_{j}` must agree wherever i and j do."""
        for variable in variables:
            if variable.name == "_" or (variable.subscript is None and variable in values):
                continue
            found = self._value_of(variable, self._term_for(variable, values, proof), open_)
            _require(values.setdefault(key(variable, values), found) == found, "a variable has two values")

    def _value_of(self, variable, term, open_):
        _require(term is not None, "a variable has no value")
        found = value(term, open_)
        _require(self.meaning.allows(variable, found), "a value is not of its variable's sort")
        return found

    def _term_for(self, variable, values, proof):
        if variable.subscript is None:
            return proof.values.get(variable)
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
            row for row in named if all(self.meaning.is_true(c, values | row) for c in premise.conditions)
        ]

    def _proof_of(self, formula, proof, open_):
        """A proof for all members may leave the values of their calls open too, and matching finds those."""
        for premise in proof.premises:
            if (
                all(v in open_ for v in parts(premise.conclusion))
                and value(premise.conclusion, open_) == formula
            ):
                return premise, open_
        matcher = self.enumerator_class((), 0, (), _NODES, self.meaning)
        for premise in (p for p in proof.premises if p.conclusion.symbol == formula[0]):
            for more in matcher.matches(premise.conclusion.args, formula[2:], open_):
                return premise, more
        raise NotAProof(f"the premise {shown(formula)} has no proof")

    def _deny(self, formula, args):
        indices = args[:-2] if is_transition(formula) else ()
        goal = (formula.symbol, args[len(indices) :])
        if (goal, indices) not in self._enumerated:
            self._enumerated[goal, indices] = self._truth_of(goal, indices)
        truth = self._enumerated[goal, indices]
        self.statistics[f"negative premises {truth}"] += 1
        denied = f"{formula.symbol} of {', '.join(map(shown, goal[1]))}"
        _require(truth != "refuted", f"a negative premise denies {denied}, which is not false")

    def _truth_of(self, goal, indices):
        enumerator = self.enumerator_class(self.rules, 4, self.others, _WORK_PER_DENIAL, self.meaning)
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
