"""Turns a derivation with an open variable into an infinite family of transitions.

All variables but one get closed values. That one runs through the numerals or the members of its set, and
the numbers tied to it move in a line.

Example. The answer `f(x) --i--> j where j = i + 1, i != 0` gives `f(0) --i--> j` with `i = 1 + n`,
`j = 2 + n`.

Why it is sound. Every condition of the derivation is proved for all members at once, symbolically; no member
is merely tried. A part of the transition that grows with the variable takes infinitely many values, and one
that does not hold it stays fixed.
"""

from collections.abc import Iterator
from itertools import islice

from tss.core.budget import Budget
from tss.core.conditions import (
    Computed,
    Condition,
    Definition,
    Denial,
    Equation,
    Linear,
    Test,
    has_calls,
    substitute_all,
)
from tss.core.properties import Property, origin_variables
from tss.core.signature import named_members, nth_member
from tss.core.sorts import NAT, GrammarSort, is_numeric
from tss.core.substitution import fresh
from tss.core.symbols import OpaqueSymbol
from tss.core.terms import App, Term, Var, tuple_of
from tss.core.traversal import rewrite
from tss.engine.negation import Negation
from tss.evidence.answers import Answer
from tss.evidence.denials import DenialHolds
from tss.evidence.opaque import evaluate, grows_with
from tss.evidence.witnesses import Family
from tss.refute.candidates import Mentions, candidates
from tss.refute.specialising import specialisations
from tss.solver.solve import entails

_MEMBER_NUMBER = fresh(Var("n", NAT))
_STEPS_PER_CANDIDATE = 3
_MOST_SKIPPED = 12
_STEPS_TO_SPECIALISE = 240
_MOST_SPECIALISATIONS = 12


class Families:
    def __init__(self, negation: Negation, mentions: Mentions) -> None:
        self._negation, self._mentions = negation, mentions

    def against(
        self, answer: Answer, prop: Property, budget: Budget
    ) -> Iterator[tuple[Family, tuple[DenialHolds, ...]]]:
        """Gives a family for each variable that can rise, with why its negative premises are true."""
        for special in _first_specialisations(answer, prop, budget):
            origin = origin_variables(special.formula, prop)
            destination = tuple_of(special.formula.args[part] for part in prop.destination)
            for variable in destination.variables:
                if variable in origin or not _can_rise(variable) or not grows_with(destination, (variable,)):
                    continue
                for family in candidates(special, variable, origin, self._mentions):
                    budget.spend(_STEPS_PER_CANDIDATE)
                    if (denials := self._meets_its_conditions(family)) is not None:
                        yield family, denials
                        break

    def _meets_its_conditions(self, family: Family) -> tuple[DenialHolds, ...] | None:
        """Gives the reasons for the negative premises, if every member certainly meets every condition."""
        context, denials = self._range(family), []
        for condition in substitute_all(family.answer.conditions, family.values):
            condition = without_opaque_terms(condition)
            if not isinstance(condition, Denial):
                if not entails(context, condition):
                    return None
            elif reason := self._negation.certainly_true(condition, context):
                denials.append(reason)
            else:
                return None
        return tuple(denials)

    def _range(self, family: Family) -> list[Condition]:
        """Gives conditions that the rising parameters meet in every member."""
        context: list[Condition] = []
        for v, (start, step) in family.rising.items():
            if is_numeric(v.sort):
                context.append(Linear.of([(v, 1), (_MEMBER_NUMBER, -step)], -start, "="))
                continue
            numbers = dict.fromkeys(
                (*self._mentions.numbers.get(v.sort, ()), *range(min(start, _MOST_SKIPPED)))
            )
            skipped = [*named_members(v.sort), *(nth_member(v.sort, n) for n in numbers if n < start)]
            context += [Equation(v, constant, positive=False) for constant in skipped]
        return context


def _can_rise(variable: Var) -> bool:
    """One of a grammar's sort rises only once `specialising` has put a term in a parameter in its place."""
    return not variable.sort.is_finite and not isinstance(variable.sort, GrammarSort)


def _first_specialisations(answer: Answer, prop: Property, budget: Budget) -> Iterator[Answer]:
    if not any(map(has_calls, answer.conditions)):
        return specialisations(answer, prop, budget)
    return budget.ration(
        _STEPS_TO_SPECIALISE,
        lambda share: islice(specialisations(answer, prop, share), _MOST_SPECIALISATIONS),
    )


def without_opaque_terms(condition: Condition) -> Condition:
    """Gives a condition that implies this one, in which each opaque term that is open could be anything."""
    unknown: dict[Term, Var] = {}

    def any_term_for(term: Term) -> Term | None:
        if isinstance(term, App) and isinstance(term.symbol, OpaqueSymbol):
            return unknown.setdefault(term, fresh(Var("_any", term.symbol.sort)))
        return None

    def blurred(term: Term) -> Term:
        return rewrite(evaluate(term), any_term_for)

    def arguments(call: App) -> App:
        return call.with_children(tuple(map(blurred, call.args)))

    def alternative(inner: Equation | Test) -> Equation | Test:
        if isinstance(inner, Test):
            return Test(arguments(inner.call), inner.positive)
        return Equation(blurred(inner.left), blurred(inner.right), inner.positive)

    def through(inner: Condition) -> Condition:
        if isinstance(inner, Equation | Test):
            return alternative(inner)
        if isinstance(inner, Computed):
            return inner.with_alternatives(map(alternative, inner.alternatives))
        if isinstance(inner, Definition):
            return Definition(blurred(inner.result), arguments(inner.call))
        if isinstance(inner, Denial):
            formula = inner.formula and arguments(inner.formula)
            return Denial(formula, tuple(map(through, inner.conditions)), inner.local)
        return inner

    return through(condition)
