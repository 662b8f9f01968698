"""Checks a linear measure by plain arithmetic on the numbers that it is given. It asks no solver.

The weight of a term is a linear form in the weights of its variables and the values of its parameters over
`nat`, all of which are natural numbers. Take the weight before a call less the weight after it, and add
natural multiples of the call's facts, each of which is at most 0. If no coefficient of that sum is negative,
the weight falls by at least its constant.
"""

from collections import Counter
from collections.abc import Collection
from typing import TypeAlias

from tss.core.conditions import Linear
from tss.core.sorts import NAT, ConstantSet
from tss.core.terms import Member, Pow, Term, Var
from tss.solver.sizes import Norm
from tss.solver.termination.calls import Call
from tss.solver.termination.measures import ByWeights

_Form: TypeAlias = Counter[Var | None]
"""Coefficients, and under None the constant."""


class _Unweighable(Exception):
    """The measure gives the term no linear weight."""


def descends(measure: ByWeights, component: Collection[Call], settled: Collection[Call]) -> bool:
    """Tells whether no call of the component raises the measure, and each settled one lowers it."""
    if not _is_natural(measure) or not set(component).issuperset(settled):
        return False
    # Sets share no member. Any other sort would give some terms a second weight.
    if not all(isinstance(sort, ConstantSet) for sort in measure.sets):
        return False
    try:
        return all(_falls_by(1 if call in settled else 0, call, measure) for call in component)
    except _Unweighable:
        return False


def is_conserved(measure: ByWeights, component: Collection[Call]) -> bool:
    """Tells whether no call raises the measure, and each weight belongs to only finitely many states.

    That is so if every symbol and argument counts. What the measure does not list can be given its size.
    """
    numbers = [n for weights in measure.operators.values() for n in (weights.constant, *weights.factors)]
    are_told_apart = all(sort is NAT or sort.is_finite for sort in measure.sets)
    is_idle = all(call.idle for call in component)
    return (
        is_idle
        and are_told_apart
        and min([measure.numerals, *numbers]) >= 1
        and descends(measure, component, settled=())
    )


def _is_natural(measure: ByWeights) -> bool:
    numbers = [measure.numerals, *measure.sets.values()]
    numbers += [n for weights in measure.operators.values() for n in (weights.constant, *weights.factors)]
    numbers += [n for multiples in measure.multiples.values() for n in multiples.values()]
    return min(numbers) >= 0


def _falls_by(least: int, call: Call, measure: ByWeights) -> bool:
    if call.before is call.after:
        return least == 0
    total = _weight(call.before, measure)
    total.subtract(_weight(call.after, measure))
    for fact, multiple in measure.multiples.get(call, {}).items():
        if fact not in facts_on_numbers(call):
            return False
        total.update({variable: multiple * coefficient for variable, coefficient in fact.terms})
        total[None] += multiple * fact.constant
    total[None] -= least
    return min(total.values()) >= 0


def facts_on_numbers(call: Call) -> list[Linear]:
    """The other facts are about the sizes of terms, which say nothing about another measure of them."""
    return [fact for fact in call.facts[Norm.WEIGHT] if all(v.sort is NAT for v in fact.variables)]


def _weight(term: Term, measure: ByWeights) -> _Form:
    if term.sort in measure.sets:
        return _weight_in_set(term, measure)
    if isinstance(term, Var):
        # As an exponent or in a fact, the same parameter would stand for its value and not for its weight.
        if term.sort is NAT:
            raise _Unweighable
        return Counter({term: 1})
    weights = measure.operators.get((term.symbol, len(term.children)))
    if weights is None:
        raise _Unweighable
    if isinstance(term, Pow) and weights.factors != (1,):
        raise _Unweighable
    total: _Form = Counter({term.exponent if isinstance(term, Pow) else None: weights.constant})
    for factor, child in zip(weights.factors, term.children, strict=True):
        if factor:
            total.update({key: factor * count for key, count in _weight(child, measure).items()})
    return total


def _weight_in_set(term: Term, measure: ByWeights) -> _Form:
    total: _Form = Counter({None: measure.sets[term.sort]})
    if term.sort is NAT and isinstance(term, Var):
        total[term] += measure.numerals
    elif term.sort is NAT and isinstance(term, Member):
        total[None] += measure.numerals * term.number
    return total
