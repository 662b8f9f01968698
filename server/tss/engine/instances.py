"""Rules as Horn clauses that prove no more than the rules do.

A rule with no premise set and no subscript is one clause. Otherwise each clause covers some instances:
those with given values of the parameters that shape the rule, with each finite premise set written out; or
those in which a set is empty, or has one proof for all values of its parameters.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice, product
from typing import NamedTuple

from tss.core.conditions import Condition, Denial, Linear, is_abstract, substitute_all
from tss.core.formulas import ANYTHING
from tss.core.rules import Premise, Rule
from tss.core.signature import any_of_empty_sort, named_members, nth_member
from tss.core.substitution import apply, fresh, substitute
from tss.core.terms import App, Term, Var, variables_of
from tss.engine.answers import Conclusion, Valuation
from tss.evidence.proofs import Proof, whole
from tss.solver.canonical import arrange
from tss.solver.clauses import denial
from tss.solver.premise_sets import possible_members, values_of
from tss.solver.solve import entails, solve
from tss.solver.unify import Binding

_SMALL_VALUES = 4
_MAX_SHAPES = 24


class General(NamedTuple):
    """A premise set that is proved once for all its members."""

    place: int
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
    guards: Mapping[int, tuple[Condition, ...]] = field(default_factory=dict)
    """A premise whose number is here is needed only if these conditions hold."""

    def without(self, numbers: Collection[int]) -> Instance:
        """The clause for the instances in which the guards of these premises are false."""
        if not numbers:
            return self
        kept = [n for n in range(len(self.body)) if n not in numbers]
        body, places = tuple(self.body[n] for n in kept), tuple(self.places[n] for n in kept)
        return replace(self, body=body, places=places, guards={})

    def conclude(self, binding: Binding, conditions: tuple[Condition, ...]) -> Conclusion | None:
        """A general proof must leave its parameters open, and keep them out of the rest of the instance.

        What it needs of them must follow from its own set's conditions and those of the whole instance.
        Another set's conditions say nothing, because that set may be empty.
        """
        if not self.general:
            return conditions, {}
        open_: dict[Var, Var] = {}
        for general in self.general:
            for parameter, name in general.parameters.items():
                image = binding.get(parameter, parameter)
                if (
                    not isinstance(image, Var)
                    or image in open_
                    or image in self._outside(general, name, binding)
                ):
                    return None
                open_[image] = name
        shared = tuple(c for c in conditions if open_.keys().isdisjoint(c.variables))
        for general in self.general:
            own = {binding.get(parameter, parameter) for parameter in general.parameters}
            context = (*shared, *substitute_all(general.conditions, binding))
            needed = (c for c in conditions if own.intersection(c.variables))
            if not all(isinstance(c, Linear) and entails(context, c) for c in needed):
                return None
        return shared, open_

    def _outside(self, general: General, parameter: Var, binding: Binding) -> tuple[Var, ...]:
        """The variables in those values of the instance that must not vary with the set's parameter."""
        return variables_of(
            substitute(term, binding)
            for variable, term in self.values.items()
            if variable not in general.subscripted or variable.subscript is not parameter
        )

    def proof(self, value: Valuation, premises: list[Proof], evaluate: Valuation) -> Proof:
        conclusion = value(self.head)
        assert isinstance(conclusion, App)
        ordered = sorted(zip(self.places, premises, strict=False), key=lambda pair: pair[0])
        values = {variable: value(term) for variable, term in self.values.items()}
        opened = {general.place: tuple(map(value, general.parameters)) for general in self.general}
        return Proof(self.rule, conclusion, values, tuple(proof for _, proof in ordered), opened)


def shaping_parameters(rule: Rule) -> tuple[Var, ...]:
    """Those that decide which premises an instance has, and which of its variables coincide."""
    if rule.is_simple:
        return ()
    sets = [p for p in rule.premises if p.positive and p.bound]
    found = [v for p in sets for v in variables_of(p.conditions) if v.is_parameter and v not in p.bound]
    return tuple(dict.fromkeys((*found, *coinciding_subscripts(rule))))


def coinciding_subscripts(rule: Rule) -> list[Var]:
    """The rule's parameters whose values decide whether two variables such as `y_{i}` are one."""
    uses = _subscript_uses(rule)
    return [v.subscript for v in rule.variables if isinstance(v.subscript, Var) and uses[v.name] > 1]


def _subscript_uses(rule: Rule) -> Counter[str]:
    local = [v for p in rule.premises for v in p.variables if v.subscript in p.bound]
    return Counter(v.name for v in (*rule.variables, *local) if v.subscript is not None)


def instances_of(rule: Rule) -> Iterator[Instance]:
    """Symbolic clauses, and those for small values of the shaping parameters."""
    shaping = shaping_parameters(rule)
    yield from instances_at(rule, {})
    if shaping:
        for values in islice(product(*map(_small_values, shaping)), _MAX_SHAPES):
            yield from instances_at(rule, dict(zip(shaping, values, strict=True)))


def _small_values(parameter: Var) -> list[App]:
    sort = parameter.sort
    return [
        *named_members(sort),
        *(nth_member(sort, n) for n in range(0 if sort.is_finite else _SMALL_VALUES)),
    ]


def instances_at(rule: Rule, fixed: Mapping[Var, Term], *, guarded: bool = False) -> Iterator[Instance]:
    """With `guarded`, a set that has only a few possible members is written out with a guard on each."""
    if any_of_empty_sort(rule.variables):
        return

    def rows_of(premise: Premise) -> list[tuple[Term, ...]] | None:
        if not premise.bound:
            return [()]
        exact = values_of(premise.bound, substitute_all(premise.conditions, fixed))
        return possible_members(premise, fixed) if exact is None and guarded else exact

    rows = {place: rows_of(premise) for place, premise in enumerate(rule.premises) if premise.positive}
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
        self._guards: dict[int, tuple[Condition, ...]] = {}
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
                key = whole(variable) if merged else variable.with_subscript(known[variable.subscript])
            result[variable] = self._values[key] = self._fixed.get(key, key)
        return result

    def _kept_open(self, premise: Premise) -> dict[Var, Term]:
        return self._substitution(premise.variables, {j: j for j in premise.bound})

    def deny(self, premise: Premise) -> None:
        self._conditions.append(denial(premise).substitute(self._kept_open(premise)))

    def require_empty(self, premise: Premise) -> None:
        self._conditions.append(
            Denial(None, premise.conditions, premise.bound).substitute(self._kept_open(premise))
        )

    def write_out(self, place: int, premise: Premise, rows: list[tuple[Term, ...]]) -> None:
        for row in rows:
            values = self._substitution(premise.variables, dict(zip(premise.bound, row, strict=True)))
            self._body.append((apply(premise.formula, values), place))
            guard = substitute_all(premise.conditions, values)
            if any(condition.variables or is_abstract(condition) for condition in guard):
                self._guards[len(self._body) - 1] = guard

    def prove_generally(self, place: int, premise: Premise) -> None:
        names = {j: fresh(j) for j in premise.bound}
        values = self._substitution(premise.variables, names)
        self._body.append((apply(premise.formula, values), place))
        parameters = {new: j for j, new in names.items()}
        subscripted = frozenset(self._private.intersection(premise.variables))
        conditions = substitute_all(premise.conditions, values)
        self._general.append(General(place, parameters, conditions, subscripted))

    def finish(self) -> Instance | None:
        if self._conditions and not solve((), self._conditions):
            return None
        head = apply(self._rule.conclusion, self._outer)
        key, order, conditions = arrange(head, [formula for formula, _ in self._body], self._conditions)
        body, places = (tuple([self._body[n][0] for n in order]), tuple([self._body[n][1] for n in order]))
        guards = {new: self._guards[old] for new, old in enumerate(order) if old in self._guards}
        general = tuple(self._general)
        return Instance(self._rule, head, body, conditions, places, self._values, general, key, guards)
