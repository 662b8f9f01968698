"""Rules as Horn clauses that prove no more than the rules do.

A rule with no premise set and no subscript is one clause. Otherwise each clause covers some instances:
those with given values of the parameters that shape the rule, with each finite premise set written out; or
those in which a set is empty, or has one proof for all values of its parameters.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice, product
from typing import NamedTuple

from tss.logic.canonical import arrange
from tss.logic.clauses import denial
from tss.logic.conditions import Absent, Condition, Linear, substitute_all, variables_in
from tss.logic.premise_sets import values_of
from tss.logic.rules import ANYTHING, Premise, Rule
from tss.logic.solve import entails, solve
from tss.logic.terms import (
    App,
    Term,
    Var,
    any_over_empty_set,
    apply,
    fresh,
    member,
    members,
    substitute,
    variables_of,
)
from tss.logic.unify import Binding
from tss.semantics.answers import Conclusion, Valuation
from tss.semantics.proof import Proof, whole

_SMALL_VALUES = 4
_MAX_SHAPES = 24


class General(NamedTuple):
    """A premise set that is proved once for all its members."""

    parameters: Mapping[Var, Var]
    """From the clause's variable to the set's own parameter."""
    conditions: tuple[Condition, ...]
    subscripted: frozenset[Var]
    """The set's variables such as `y_{j}`. Each may vary with its own subscript, and with no other."""


@dataclass(frozen=True, eq=False)
class Instance:
    rule: Rule
    head: App
    body: tuple[App, ...]
    conditions: tuple[Condition, ...]
    places: tuple[int, ...]
    values: Mapping[Var, Term]
    general: tuple[General, ...] = ()
    key: tuple[int, int, str] = (0, 0, "")

    def conclude(self, binding: Binding, conditions: tuple[Condition, ...]) -> Conclusion | None:
        """A general proof must leave its parameters open, and keep them out of the rest of the instance."""
        open_: dict[Var, Term] = {}
        for parameters, assumed, subscripted in self.general:
            mine = []
            for parameter, name in parameters.items():
                outside = variables_of(
                    substitute(t, binding)
                    for v, t in self.values.items()
                    if v not in subscripted or v.subscript is not name
                )
                image = binding.get(parameter, parameter)
                if not isinstance(image, Var) or image in outside or image in open_:
                    return None
                open_[image] = name
                mine.append(image)
            about = [c for c in conditions if any(v in c.variables for v in mine)]
            conditions = tuple(c for c in conditions if c not in about)
            context = (*conditions, *substitute_all(assumed, binding))
            if not all(isinstance(c, Linear) and entails(context, c) for c in about):
                return None
        return conditions, open_

    def proof(self, value: Valuation, premises: list[Proof], evaluate: Valuation) -> Proof:
        conclusion = value(self.head)
        assert isinstance(conclusion, App)
        ordered = sorted(zip(self.places, premises, strict=False), key=lambda pair: pair[0])
        values = {variable: value(term) for variable, term in self.values.items()}
        return Proof(self.rule, conclusion, values, tuple(proof for _, proof in ordered))


def shaping_parameters(rule: Rule) -> tuple[Var, ...]:
    """Those that decide which premises an instance has, and which of its variables coincide."""
    if rule.is_simple:
        return ()
    sets = [p for p in rule.premises if p.positive and p.bound]
    found = [v for p in sets for v in variables_in(p.conditions) if v.sort and v not in p.bound]
    uses = _subscript_uses(rule)
    found += [v.subscript for v in rule.variables if isinstance(v.subscript, Var) and uses[v.name] > 1]
    return tuple(dict.fromkeys(found))


def _subscript_uses(rule: Rule) -> Counter[str]:
    local = [v for p in rule.premises for v in p.variables if v.subscript in p.bound]
    return Counter(v.name for v in (*rule.variables, *local) if v.subscript is not None)


def is_exact_at(rule: Rule, fixed: Mapping[Var, Term]) -> bool:
    """Whether `instances_at` then covers every instance of the rule that has these values."""
    if rule.is_simple:
        return True
    sets = [p for p in rule.premises if p.bound]
    written_out = all(
        values_of(p.bound, substitute_all(p.conditions, fixed)) is not None for p in sets if p.positive
    )
    merges = any(v.subscript in p.bound for p in sets if not p.positive for v in p.variables)
    return written_out and not merges and all(v in fixed for v in shaping_parameters(rule))


def instances_of(rule: Rule) -> Iterator[Instance]:
    """Symbolic clauses, and those for small values of the shaping parameters."""
    shaping = shaping_parameters(rule)
    yield from instances_at(rule, {})
    if shaping:
        for values in islice(product(*map(_small_values, shaping)), _MAX_SHAPES):
            yield from instances_at(rule, dict(zip(shaping, values, strict=True)))


def _small_values(parameter: Var) -> list[App]:
    sort = parameter.sort
    assert sort is not None
    return [*members(sort), *(member(sort, n) for n in range(0 if sort.finite else _SMALL_VALUES))]


def instances_at(rule: Rule, fixed: Mapping[Var, Term]) -> Iterator[Instance]:
    if any_over_empty_set(rule.variables):
        return
    rows: dict[int, list[tuple[Term, ...]] | None] = {
        place: values_of(p.bound, substitute_all(p.conditions, fixed)) if p.bound else [()]
        for place, p in enumerate(rule.premises)
        if p.positive
    }
    endless = [place for place, found in rows.items() if found is None]
    choices = [(False, True) if rule.premises[place].conditions else (False,) for place in endless]
    for emptied in islice(product(*choices), _MAX_SHAPES):
        builder = _Builder(rule, fixed, [rule.premises[place] for place in endless])
        for place, premise in enumerate(rule.premises):
            if not premise.positive:
                builder.deny(premise)
            elif place not in endless:
                builder.write_out(place, premise, rows[place] or [])
            elif emptied[endless.index(place)]:
                builder.require_empty(premise)
            else:
                builder.prove_generally(place, premise)
        if instance := builder.finish():
            yield instance


class _Builder:
    def __init__(self, rule: Rule, fixed: Mapping[Var, Term], endless: list[Premise]) -> None:
        self._rule, self._fixed = rule, fixed
        self._values: dict[Var, Term] = {}
        self._body: list[tuple[App, int]] = []
        self._general: list[General] = []
        # Where subscripts are not all known, giving the variables one value is right whichever coincide.
        unwritten = [*endless, *(p for p in rule.premises if p.bound and not p.positive)]
        self._merged = {v.name for p in unwritten for v in p.variables if v.subscript in p.bound}
        self._merged |= {
            v.name for v in rule.variables if v.subscript is not None and v.subscript not in fixed
        }
        uses = _subscript_uses(rule) if endless else Counter()
        self._private = {
            v
            for p in endless
            if not p.constrains_subscripted
            for v in p.variables
            if uses[v.name] == 1 and v.subscript in p.bound
        }
        self._outer = self._substitution(rule.variables, {})
        self._conditions = list(substitute_all(rule.conditions, self._outer))

    def _substitution(self, variables: tuple[Var, ...], bound: Mapping[Var, Term]) -> dict[Var, Term]:
        known = {**self._fixed, **bound}
        result = dict(bound)
        for variable in variables:
            if variable in bound or variable is ANYTHING:
                continue
            key = variable
            if isinstance(variable.subscript, Var) and variable not in self._private:
                merged = variable.name in self._merged
                key = whole(variable) if merged else Var(variable.name, None, known[variable.subscript])
            result[variable] = self._values[key] = self._fixed.get(key, key)
        return result

    def _kept_open(self, premise: Premise) -> dict[Var, Term]:
        return self._substitution(premise.variables, {j: j for j in premise.bound})

    def deny(self, premise: Premise) -> None:
        self._conditions.append(denial(premise).substitute(self._kept_open(premise)))

    def require_empty(self, premise: Premise) -> None:
        self._conditions.append(
            Absent(None, premise.conditions, premise.bound).substitute(self._kept_open(premise))
        )

    def write_out(self, place: int, premise: Premise, rows: list[tuple[Term, ...]]) -> None:
        for row in rows:
            values = self._substitution(premise.variables, dict(zip(premise.bound, row, strict=True)))
            self._body.append((apply(premise.formula, values), place))

    def prove_generally(self, place: int, premise: Premise) -> None:
        names = {j: fresh(j) for j in premise.bound}
        values = self._substitution(premise.variables, names)
        self._body.append((apply(premise.formula, values), place))
        parameters = {new: j for j, new in names.items()}
        subscripted = frozenset(self._private.intersection(premise.variables))
        self._general.append(General(parameters, substitute_all(premise.conditions, values), subscripted))

    def finish(self) -> Instance | None:
        if self._conditions and not solve((), self._conditions):
            return None
        head = apply(self._rule.conclusion, self._outer)
        key, order, conditions = arrange(head, [formula for formula, _ in self._body], self._conditions)
        body, places = (tuple([self._body[n][0] for n in order]), tuple([self._body[n][1] for n in order]))
        return Instance(self._rule, head, body, conditions, places, self._values, tuple(self._general), key)
