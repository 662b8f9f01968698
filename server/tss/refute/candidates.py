"""Guesses values for the variables of an answer, under which one of them may run through an infinite family.

Nothing here is trusted: `families` proves the answer's conditions of each guess.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, pairwise, product
from typing import NamedTuple

from tss.core.conditions import Linear, arithmetic_in, terms_in
from tss.core.members import smallest_members
from tss.core.signature import is_of_sort, nth_member, numbered_set, small_members, some_member
from tss.core.sorts import INT, NAT, GrammarSort, Sort, is_numeric
from tss.core.substitution import Substitution, fresh
from tss.core.terms import App, Member, Term, Var, numeral, tuple_of, variables_of
from tss.core.traversal import subterms
from tss.evidence.answers import Answer
from tss.evidence.instances import Instance
from tss.evidence.witnesses import Family, Progression
from tss.solver import arithmetic

_MOST_FINITE_CHOICES = 16
_CONSTANTS_TRIED = 2
_SMALL_MEMBERS_TRIED = 3
_INERT = tuple_of([numeral(0)] * 7)
"""Few rules have a source that matches this."""


class Mentions(NamedTuple):
    """What the rules name. A condition is likeliest to be met by one of these, or by none of them."""

    constants: Sequence[App]
    """These are in no set."""
    numbers: Mapping[Sort, Sequence[int]]
    """For each infinite set, the numbers of its members."""

    @staticmethod
    def in_(instances: Sequence[Instance]) -> Mentions:
        leaves: dict[App, None] = {}
        numbers: dict[Sort, list[int]] = {NAT: []}
        for instance in instances:
            sides = [term for condition in instance.conditions for term in terms_in(condition)]
            for term in (t for root in (instance.head, *instance.body, *sides) for t in subterms(root)):
                if isinstance(term, App) and not term.args and term not in leaves:
                    leaves[term] = None
                    if isinstance(term, Member) and not term.is_named:
                        numbers.setdefault(NAT if term.sort is INT else term.sort, []).append(
                            abs(term.number)
                        )
            numbers[NAT] += [abs(constraint.constant) for constraint in arithmetic_in(instance.conditions)]
        declared = [c for c in leaves if isinstance(c.symbol, str) and not isinstance(c, Member)]
        return Mentions([constant for constant in declared if constant.name[0].isalnum()], numbers)

    def beyond(self, sort: Sort) -> int:
        """Gives a number from which on no member of the sort is mentioned."""
        constants = NAT if sort is INT else numbered_set(sort) or NAT
        return max(self.numbers.get(constants, ()), default=0) + 1


def candidates(answer: Answer, variable: Var, origin: Sequence[Var], mentions: Mentions) -> Iterator[Family]:
    """Gives families in which the variable rises and the origin's variables do not."""
    if not is_numeric(variable.sort):
        yield from _along(answer, variable, {}, mentions)
        return
    for sign in arithmetic.directions(variable):
        if (
            direction := arithmetic.ray(arithmetic_in(answer.conditions), origin, variable, sign)
        ) is not None:
            yield from _along(answer, variable, direction, mentions)


def closed_values(answer: Answer, mentions: Mentions) -> Iterator[dict[Var, Term]]:
    """Gives values for all the variables, the smallest first."""
    numeric = [v for v in answer.variables if is_numeric(v.sort)]
    guarded = set(variables_of(c for c in answer.conditions if not isinstance(c, Linear)))
    for numbers in _numbers(answer, guarded, mentions):
        for values in _terms([v for v in answer.variables if v not in numeric], guarded, mentions):
            yield values | {v: numeral(numbers.get(v, 0)) for v in numeric}


def _along(answer: Answer, variable: Var, direction: dict[Var, int], mentions: Mentions) -> Iterator[Family]:
    others = [v for v in answer.variables if not is_numeric(v.sort) and v is not variable]
    guarded = set(variables_of(c for c in answer.conditions if not isinstance(c, Linear)))
    for numbers in _numbers(answer, guarded, mentions):
        for values in _terms(others, guarded, mentions):
            values |= {v: numeral(numbers.get(v, 0)) for v in answer.variables if is_numeric(v.sort)}
            past_all = (
                max([mentions.beyond(variable.sort), *map(abs, numbers.values())]) + 2 * len(others) + 2
            )
            for start, step in ((0, 1), (1, 1), (past_all, 1), (0, 2), (1, 2)):
                if is_numeric(variable.sort):
                    rising = {
                        v: Progression(numbers.get(v, 0) + start * slope, step * slope)
                        for v, slope in direction.items()
                        if slope
                    }
                    yield Family(answer, values | {v: v for v in rising}, rising)
                else:
                    yield from _through_a_set(answer, values, variable, Progression(start, step))


def _through_a_set(
    answer: Answer, values: dict[Var, Term], variable: Var, progression: Progression
) -> Iterator[Family]:
    """A plain variable runs through the numerals, or through pairs of them, which no parameter matches."""
    counter = variable if variable.is_parameter else fresh(Var("n", NAT))
    yield Family(answer, values | {variable: counter}, {counter: progression})
    pair = tuple_of((counter, counter))
    if progression == Progression(start=0, step=1) and is_of_sort(pair, variable.sort):
        yield Family(answer, values | {variable: pair}, {counter: progression})


def _numbers(answer: Answer, guarded: set[Var], mentions: Mentions) -> Iterator[dict[Var, int]]:
    """Solves the arithmetic with small values, and then with distinct ones that no rule mentions."""
    constraints = arithmetic_in(answer.conditions)
    chosen = [v for v in answer.variables if is_numeric(v.sort) and v in guarded]
    ascending, descending = (
        [Linear(((a, sign), (b, -sign)), 1, "<=") for a, b in pairwise(chosen)] for sign in (1, -1)
    )
    orders = ([], ascending, descending) if len(chosen) > 1 else ([],)
    seen = []
    for least, order in product((0, 1, mentions.beyond(NAT)), orders):
        at_least = [Linear(((v, -1),), least, "<=") for v in chosen]
        values = arithmetic.model([*constraints, *at_least, *order])
        if values is not None and values not in seen:
            seen.append(values)
            yield values


def _terms(variables: list[Var], guarded: set[Var], mentions: Mentions) -> Iterator[dict[Var, Term]]:
    """Only the variables that some condition speaks of are tried with more than one value."""
    defaults = {v: some_member(v.sort) for v in variables}
    finite = [v for v in variables if v in guarded and v.sort.is_finite]
    free = [v for v in variables if v in guarded and not v.sort.is_finite]
    styles: list[Substitution] = [{}]
    if free:
        distinct: dict[Var, Term] = {v: nth_member(v.sort, n) for n, v in enumerate(free)}
        styles += [distinct, {v: nth_member(v.sort, mentions.beyond(v.sort) + n) for n, v in enumerate(free)}]
        if plain := [v for v in free if not v.is_parameter]:
            fillers = (*mentions.constants[:_CONSTANTS_TRIED], _INERT)
            styles += [
                distinct | {v: filler for v in plain if is_of_sort(filler, v.sort)} for filler in fillers
            ]
        if of_grammars := [v for v in free if isinstance(v.sort, GrammarSort)]:
            options = product(*(smallest_members(v.sort, _SMALL_MEMBERS_TRIED) for v in of_grammars))
            for row in islice(options, _MOST_FINITE_CHOICES):
                styles.append(distinct | dict(zip(of_grammars, row, strict=True)))
    for choice in islice(
        product(*(small_members(v.sort, _MOST_FINITE_CHOICES) for v in finite)), _MOST_FINITE_CHOICES
    ):
        for style in styles:
            yield {**defaults, **style, **dict(zip(finite, choice, strict=True))}
