"""Rules as Horn clauses that prove no more than the rules do.

A rule with no premise set and no subscript is one clause. Otherwise each clause covers some instances:
those with given values of the parameters that shape the rule, with each finite premise set written out; or
those in which a set is empty, or has one proof for all values of its parameters.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice, product

from tss.core.conditions import Computed, Condition, Denial, as_written, is_abstract, substitute_all
from tss.core.formulas import ANYTHING
from tss.core.rules import Premise, Rule
from tss.core.signature import any_of_empty_sort, small_members
from tss.core.substitution import apply, fresh, substitute
from tss.core.terms import App, Term, Var, variables_of
from tss.evidence.instances import GeneralPremise, Instance
from tss.evidence.proofs import whole
from tss.solver.canonical import arrange
from tss.solver.clauses import denial
from tss.solver.narrowing import narrowed
from tss.solver.premise_sets import possible_members, values_of
from tss.solver.solve import Solution, solve

_SMALL_VALUES = 4
_MAX_SHAPES = 24


def shaping_parameters(rule: Rule) -> tuple[Var, ...]:
    """Gives the parameters that decide an instance's premises, and which of its variables coincide."""
    if rule.is_simple:
        return ()
    sets = [p for p in rule.premises if p.positive and p.bound]
    found = [v for p in sets for v in variables_of(p.conditions) if v.is_parameter and v not in p.bound]
    return tuple(dict.fromkeys((*found, *coinciding_subscripts(rule))))


def coinciding_subscripts(rule: Rule) -> list[Var]:
    """Gives the rule's parameters whose values decide whether two variables such as `y_{i}` are one."""
    uses = _subscript_uses(rule)
    return [v.subscript for v in rule.variables if isinstance(v.subscript, Var) and uses[v.name] > 1]


def _subscript_uses(rule: Rule) -> Counter[str]:
    local = [v for p in rule.premises for v in p.variables if v.subscript in p.bound]
    return Counter(v.name for v in (*rule.variables, *local) if v.subscript is not None)


def instances_of(rule: Rule) -> Iterator[Instance]:
    """Gives the symbolic clauses, and those for small values of the shaping parameters."""
    shaping = shaping_parameters(rule)
    yield from instances_at(rule, {})
    if shaping:
        options = (small_members(parameter.sort, _SMALL_VALUES) for parameter in shaping)
        for values in islice(product(*options), _MAX_SHAPES):
            yield from instances_at(rule, dict(zip(shaping, values, strict=True)))


def by_cases(instance: Instance) -> Iterator[Instance]:
    """Splits a clause by the equations of its functions, so that a search need not guess their results."""
    if not any(isinstance(condition, Computed) for condition in instance.conditions):
        yield instance
        return
    yield from (specialised(instance, solution) for solution in narrowed(instance.conditions))


def specialised(instance: Instance, solution: Solution) -> Instance:
    """The solution must be one of the instance's conditions."""
    binding, conditions = solution
    return replace(
        instance,
        head=apply(instance.head, binding),
        body=tuple([apply(formula, binding) for formula in instance.body]),
        conditions=conditions,
        values={variable: substitute(term, binding) for variable, term in instance.values.items()},
        general=tuple(
            general._replace(conditions=substitute_all(general.conditions, binding))
            for general in instance.general
        ),
    )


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
    # A set that cannot be written out is proved in general or, if it has conditions, required to be empty.
    choices = [
        (False, True) if as_written(rule.premises[place].conditions) else (False,) for place in endless
    ]
    for choice in islice(product(*choices), _MAX_SHAPES):
        is_empty = dict(zip(endless, choice, strict=True))
        builder = _Builder(rule, fixed, [rule.premises[place] for place in endless])
        for place, premise in enumerate(rule.premises):
            if not premise.positive:
                builder.deny(premise)
            elif place not in endless:
                builder.write_out(place, premise, rows[place] or [])
            elif is_empty[place]:
                builder.require_empty(premise)
            else:
                builder.prove_generally(place, premise)
        if instance := builder.finish():
            yield instance


class _Builder:
    """Puts one clause together, premise by premise."""

    def __init__(self, rule: Rule, fixed: Mapping[Var, Term], endless: list[Premise]) -> None:
        self._rule, self._fixed = rule, fixed
        self._values: dict[Var, Term] = {}
        self._body: list[App] = []
        self._places: list[int] = []
        self._guards: dict[int, tuple[Condition, ...]] = {}
        self._general: list[GeneralPremise] = []
        # Where subscripts are not all known, giving the variables one value is right whichever coincide.
        unwritten = [*endless, *(p for p in rule.premises if p.bound and not p.positive)]
        self._merged = {v.name for p in unwritten for v in p.variables if v.subscript in p.bound}
        self._merged |= {
            v.name for v in rule.variables if v.subscript is not None and v.subscript not in fixed
        }
        uses = _subscript_uses(rule) if endless else Counter()
        # A variable that only one general proof uses may have its own value for each member of the set.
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
        """The rule already requires the calls of each member to be defined, so they cannot empty the set."""
        empty = Denial(None, as_written(premise.conditions), premise.bound)
        self._conditions.append(empty.substitute(self._kept_open(premise)))

    def write_out(self, place: int, premise: Premise, rows: list[tuple[Term, ...]]) -> None:
        for row in rows:
            values = self._substitution(premise.variables, dict(zip(premise.bound, row, strict=True)))
            self._body.append(apply(premise.formula, values))
            self._places.append(place)
            guard = substitute_all(premise.conditions, values)
            if any(condition.variables or is_abstract(condition) for condition in guard):
                self._guards[len(self._body) - 1] = guard

    def prove_generally(self, place: int, premise: Premise) -> None:
        names = {j: fresh(j) for j in premise.bound}
        values = self._substitution(premise.variables, names)
        self._body.append(apply(premise.formula, values))
        self._places.append(place)
        parameters = {new: j for j, new in names.items()}
        subscripted = frozenset(self._private.intersection(premise.variables))
        conditions = substitute_all(premise.conditions, values)
        self._general.append(GeneralPremise(place, parameters, conditions, subscripted))

    def finish(self) -> Instance | None:
        if self._conditions and not solve((), self._conditions):
            return None
        head = apply(self._rule.conclusion, self._outer)
        key, order, conditions = arrange(head, self._body, self._conditions)
        return Instance(
            self._rule,
            head,
            body=tuple([self._body[n] for n in order]),
            conditions=conditions,
            places=tuple([self._places[n] for n in order]),
            values=self._values,
            general=tuple(self._general),
            key=key,
            guards={new: self._guards[old] for new, old in enumerate(order) if old in self._guards},
        )
