"""Turns a derivation with an open variable into an infinite family of transitions.

All variables but one get closed values. That one runs through the numerals or the members of its set, and
the numbers tied to it move in a line. Every condition of the derivation is then proved for all members at
once, symbolically; no member is merely tried. A part of the transition that grows with the variable takes
infinitely many values, and one that does not hold it stays fixed.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise, product

from tss.core.budget import Budget
from tss.core.conditions import Condition, Denial, Equation, Linear, arithmetic_in, substitute_all
from tss.core.formulas import LABEL, SOURCE, TARGET
from tss.core.properties import Property
from tss.core.signature import named_members, nth_member
from tss.core.sorts import NAT, Sort
from tss.core.substitution import apply, fresh, substitute
from tss.core.terms import App, Term, Var, numeral, tuple_of, variables_of
from tss.engine.answers import Answer
from tss.engine.negation import Negation
from tss.refute.opaque import Opaques, grows_with
from tss.solver import arithmetic
from tss.solver.solve import entails

COUNTER = fresh(Var("n", NAT))
"""Numbers the members of a family."""

_FINITE_CHOICES = 16


@dataclass(frozen=True)
class Family:
    answer: Answer
    values: Mapping[Var, Term]
    """For the answer's variables, in terms of the rising ones."""
    rising: Mapping[Var, tuple[int, int]]
    """In member n such a parameter is the member of its set with number `start + step * n`."""

    @property
    def formula(self) -> App:
        return apply(self.answer.formula, self.values)

    def rising_at(self, n: int) -> dict[Var, Term]:
        return {v: nth_member(v.sort, start + step * n) for v, (start, step) in self.rising.items()}

    def values_at(self, n: int) -> dict[Var, Term]:
        chosen = self.rising_at(n)
        return {v: substitute(term, chosen) for v, term in self.values.items()}

    def growing_parts(self) -> list[int]:
        return [part for part in (SOURCE, LABEL, TARGET) if grows_with(self.formula.args[part], self.rising)]

    def refutes(self, prop: Property) -> bool:
        return not _origin_variables(self.formula, prop) and any(
            p in prop.destination for p in self.growing_parts()
        )


def _origin_variables(formula: App, prop: Property) -> tuple[Var, ...]:
    return variables_of((*formula.args[:SOURCE], *(formula.args[part] for part in prop.origin)))


class Families:
    def __init__(
        self,
        negation: Negation,
        opaques: Opaques,
        constants: Sequence[App],
        mentioned: Mapping[Sort, Sequence[int]],
    ) -> None:
        """`mentioned` lists, for each infinite set, the numbers of the members that the rules name."""
        self._negation, self._opaques, self._constants, self._mentioned = (
            negation,
            opaques,
            constants,
            mentioned,
        )

    def against(self, answer: Answer, prop: Property, budget: Budget) -> Iterator[Family]:
        origin = _origin_variables(answer.formula, prop)
        destination = tuple_of(answer.formula.args[part] for part in prop.destination)
        for variable in destination.variables:
            if variable in origin or (variable.sort.is_finite) or not grows_with(destination, (variable,)):
                continue
            for family in self._candidates(answer, variable, origin):
                budget.spend(3)
                if self._is_certain(family):
                    yield family
                    break

    def _far(self, sort: Sort) -> int:
        return max(self._mentioned.get(sort, ()), default=0) + 1

    def _candidates(self, answer: Answer, variable: Var, origin: Sequence[Var]) -> Iterator[Family]:
        constraints = arithmetic_in(answer.conditions)
        direction = arithmetic.ray(constraints, origin, variable) if variable.sort is NAT else {}
        if direction is None:
            return
        steps = {v: step for v, step in direction.items() if step}
        others = [v for v in answer.variables if v.sort is not NAT and v is not variable]
        guarded = set(variables_of(c for c in answer.conditions if not isinstance(c, Linear)))
        for numbers in self._numbers(answer, constraints, guarded):
            for values in self._terms(others, guarded):
                values |= {v: numeral(numbers.get(v, 0)) for v in answer.variables if v.sort is NAT}
                past = max([self._far(variable.sort), *numbers.values()]) + 2 * len(others) + 2
                for skip, stride in ((0, 1), (1, 1), (past, 1), (0, 2), (1, 2)):
                    if variable.sort is NAT:
                        rising = {
                            v: (numbers.get(v, 0) + skip * step, stride * step) for v, step in steps.items()
                        }
                        yield Family(answer, values | {v: v for v in rising}, rising)
                        continue
                    n = variable if variable.is_parameter else fresh(COUNTER)
                    yield Family(answer, values | {variable: n}, {n: (skip, stride)})
                    if not variable.is_parameter and not skip and stride == 1:
                        yield Family(answer, values | {variable: tuple_of((n, n))}, {n: (0, 1)})

    def _numbers(
        self, answer: Answer, constraints: list[Linear], guarded: set[Var]
    ) -> Iterator[dict[Var, int]]:
        """Small values, then distinct ones that no rule mentions."""
        chosen = [v for v in answer.variables if v.sort is NAT and v in guarded]
        seen = []
        for least in (0, 1, self._far(NAT)):
            for sign in (0, 1, -1) if len(chosen) > 1 else (0,):
                extra = [Linear(((v, -1),), least, "<=") for v in chosen]
                extra += [Linear(((a, sign), (b, -sign)), 1, "<=") for a, b in pairwise(chosen) if sign]
                values = arithmetic.model(constraints + extra)
                if values is not None and values not in seen:
                    seen.append(values)
                    yield values

    def _terms(self, variables: list[Var], guarded: set[Var]) -> Iterator[dict[Var, Term]]:
        finite = [v for v in variables if v.sort.is_finite and v in guarded]
        plain = {
            v: (named_members(v.sort) or [nth_member(v.sort, 0)])[0] if v.is_parameter else numeral(0)
            for v in variables
        }
        free = [v for v in variables if v in guarded and v not in finite]
        styles: list[dict[Var, Term]] = [{}]
        if free:
            styles.append({v: nth_member(v.sort, n) for n, v in enumerate(free)})
            styles.append({v: nth_member(v.sort, self._far(v.sort) + n) for n, v in enumerate(free)})
        if unsorted := [v for v in free if not v.is_parameter]:
            inert = [*self._constants[:2], tuple_of([numeral(0)] * 7)]
            styles += [styles[1] | dict.fromkeys(unsorted, constant) for constant in inert]
        for choice in islice(
            product(*(named_members(v.sort) for v in finite if v.is_parameter)), _FINITE_CHOICES
        ):
            for style in styles:
                yield {**plain, **style, **dict(zip(finite, choice, strict=True))}

    def _is_certain(self, family: Family) -> bool:
        context = self._range(family)
        for condition in substitute_all(family.answer.conditions, family.values):
            condition = self._opaques.strengthened(condition)
            if isinstance(condition, Denial):
                if not self._negation.certainly_true(condition, context):
                    return False
            elif not entails(context, condition):
                return False
        return True

    def _range(self, family: Family) -> list[Condition]:
        """Conditions that the rising parameters meet in every member."""
        context: list[Condition] = []
        for v, (start, step) in family.rising.items():
            if v.sort is NAT:
                context.append(Linear.of([(v, 1), (COUNTER, -step)], -start, "="))
                continue
            numbers = dict.fromkeys((*self._mentioned.get(v.sort, ()), *range(min(start, 12))))
            skipped = [nth_member(v.sort, n) for n in numbers if n < start]
            context += [Equation(v, constant, False) for constant in (*named_members(v.sort), *skipped)]
        return context
