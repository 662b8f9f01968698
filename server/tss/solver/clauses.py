"""Rules as Horn clauses that prove at least what the rules prove.

    { c --j--> c for j where j < i } / f(i) --> d

This rule has a clause with no body for `i = 0`. Its clause for `i > 0` has two members of the set as its
body: some member, and the last one.

Every closed instance of a rule is an instance of one of its clauses, whose body lists only premises that
the instance has. So whatever is finite or impossible for the clauses is so for the rules. Two things are
loosened: differently subscripted variables are independent, and a premise set keeps only a few members.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import NamedTuple

from tss.core.conditions import (
    NEVER,
    Condition,
    Definition,
    Denial,
    Equation,
    Linear,
    arithmetic_in,
    substitute_all,
)
from tss.core.formulas import ANYTHING, subject_of
from tss.core.functions import CONTEXT_HOLE, Builtin
from tss.core.rules import Premise, Rule, per_rule
from tss.core.signature import any_of_empty_sort, named_members
from tss.core.substitution import apply, renaming
from tss.core.symbols import ChoiceSymbol
from tss.core.terms import App, Term, Var, variables_of
from tss.solver.flattening import flat_cases
from tss.solver.narrowing import narrowed
from tss.solver.premise_sets import endless_parameters, inhabitation_guard, instantiation, is_inhabited
from tss.solver.solve import Solution, entails, solve

_MAX_CASES = 32
"""A premise set that would split a rule into more cases than this is left out of their bodies."""
_MAX_MEMBERS_TRIED = 64


class Literal(NamedTuple):
    """A positive premise in the body of a clause."""

    formula: App
    place: int
    """This is the number of the rule's premise, or of the set that the literal is a member of."""
    endless: tuple[Var, ...] = ()
    """If not empty, these variables are local, and the formula holds for infinitely many of the first."""


@dataclass(frozen=True, eq=False, slots=True)
class Clause:
    """The head holds if the body and the conditions do. Negative premises are among the conditions."""

    rule: Rule
    head: App
    body: tuple[Literal, ...]
    conditions: tuple[Condition, ...]

    @property
    def variables(self) -> tuple[Var, ...]:
        formulas = variables_of([self.head, *(literal.formula for literal in self.body)])
        return tuple(dict.fromkeys((*formulas, *variables_of(self.conditions))))

    def under(self, solution: Solution) -> Clause:
        """Applies the solution's binding, and takes its conditions in place of the clause's own."""
        binding = solution.binding
        body = tuple([Literal(apply(f, binding), place, endless) for f, place, endless in self.body])
        return Clause(self.rule, apply(self.head, binding), body, solution.conditions)

    def renamed(self) -> Clause:
        names = renaming(self.variables)
        body = [
            Literal(apply(formula, names), place, tuple([names[v] for v in endless]))
            for formula, place, endless in self.body
        ]
        return Clause(self.rule, apply(self.head, names), tuple(body), substitute_all(self.conditions, names))


class Case(NamedTuple):
    """Some instances of a rule, in the rule's own variables, with positive premises that they all have."""

    conditions: tuple[Condition, ...]
    body: tuple[Literal, ...]
    inhabited: tuple[int, ...] = ()
    """These are the places of the premise sets that are certainly not empty."""


@per_rule
def clauses_of(rule: Rule) -> tuple[Clause, ...]:
    denials = denials_of(rule)
    found = []
    for case in cases_of(rule):
        clause = Clause(rule, rule.conclusion, case.body, case.conditions + denials)
        if not case.conditions:
            found.append(clause)
            continue
        found += [clause.under(solution) for each in _by_contexts(clause) for solution in narrowed(each)]
    return tuple(found)


def _by_contexts(clause: Clause) -> list[tuple[Condition, ...]]:
    """Where the rule's own relation is asked about what fills a context, the empty one is a case apart."""
    own = variables_of(subject_of(p.formula) for p in clause.body if p.formula.symbol == clause.head.symbol)
    for call in (c.call for c in clause.conditions if isinstance(c, Definition)):
        if call.symbol is Builtin.FILL and not set(own).isdisjoint(call.args[1].variables):
            return [
                (*clause.conditions, Equation(call.args[0], CONTEXT_HOLE, is_empty))
                for is_empty in (True, False)
            ]
    return [clause.conditions]


def denials_of(rule: Rule) -> tuple[Denial, ...]:
    """Gives the negative premises as conditions, less the sets whose members have variables of their own."""
    return tuple(denial(p) for p in rule.premises if not p.positive and not p.has_local_subscript)


def denial(premise: Premise) -> Denial:
    """Turns a negative premise, or a set of them, into a condition."""
    # Whoever reads a denial takes its local variables to have values, so an empty range is said outright.
    conditions = (NEVER,) if any_of_empty_sort(premise.bound) else premise.conditions
    return Denial(premise.formula, conditions, local=(ANYTHING, *premise.bound))


@per_rule
def cases_of(rule: Rule) -> tuple[Case, ...]:
    """Splits the instances by each `or`, and by which premise sets are empty. No instance, no case."""
    if any_of_empty_sort(rule.variables):
        return ()
    single = [Literal(p.formula, n) for n, p in enumerate(rule.premises) if p.positive and not p.bound]
    conditions = rule.conditions + _equal_subscripts(rule)
    cases = [Case(flat, tuple(single)) for flat in flat_cases(conditions, _MAX_CASES)]
    for place, premise in enumerate(rule.premises):
        if premise.positive and premise.bound:
            split = [part for case in cases for part in _split(rule, place, case)]
            cases = split if len(split) <= _MAX_CASES else cases
    return tuple([case for case in cases if not case.conditions or solve((), case.conditions)])


def _equal_subscripts(rule: Rule) -> tuple[Condition, ...]:
    """Says that `y_{i}` equals `y_{j}` where the rule's conditions make `i` and `j` equal."""
    if rule.is_simple:
        return ()
    subscripted = [(v, v.subscript) for v in rule.variables if v.subscript is not None]
    return tuple(
        Equation(second, first)
        for n, (first, i) in enumerate(subscripted)
        for second, j in subscripted[n + 1 :]
        if first.name == second.name and entails(rule.conditions, Equation(i, j))
    )


def _split(rule: Rule, place: int, case: Case) -> Iterator[Case]:
    """Gives a case in which the set at this place has a member, and one for each way its guard can fail."""
    premise = rule.premises[place]
    guard = inhabitation_guard(premise, case.conditions)
    if guard is None:
        yield _with_certain_members(rule, place, case)
        return
    conditions = (*case.conditions, *guard)
    if solve((), conditions):
        picked, picking = _picked_members(rule, place, conditions)
        body = case.body + _certain_members(rule, place, conditions) + picked
        yield Case(conditions + picking, body, (*case.inhabited, place))
    for number, broken in enumerate(guard):
        conditions = (*case.conditions, *guard[:number], broken.negated())
        if solve((), conditions):
            yield _with_certain_members(rule, place, case._replace(conditions=conditions))


def _with_certain_members(rule: Rule, place: int, case: Case) -> Case:
    certain = _certain_members(rule, place, case.conditions)
    if not certain:
        return case
    return Case(case.conditions, case.body + certain, (*case.inhabited, place))


def _certain_members(rule: Rule, place: int, context: Sequence[Condition]) -> tuple[Literal, ...]:
    """Gives the members that the rule's own parameters, or the named members of a set, certainly select."""
    premise = rule.premises[place]
    options: list[list[Term]] = [
        [*(v for v in rule.variables if v.sort == j.sort), *named_members(j.sort)] for j in premise.bound
    ]
    found = []
    for values in islice(product(*options), _MAX_MEMBERS_TRIED):
        chosen = instantiation(premise, dict(zip(premise.bound, values, strict=True)))
        if all(entails(context, c) for c in substitute_all(premise.conditions, chosen)):
            found.append(Literal(apply(premise.formula, chosen), place))
    return tuple(found)


def _picked_members(
    rule: Rule, place: int, context: Sequence[Condition]
) -> tuple[tuple[Literal, ...], tuple[Condition, ...]]:
    """Gives members that the set has whenever it is not empty, and the conditions that describe them."""
    premise = rule.premises[place]
    local = [v for v in premise.variables if premise.is_local(v)]
    outer = tuple(v for v in variables_of(premise.conditions) if not premise.is_local(v))

    # One is picked by a choice function of whatever the set depends on.
    names = renaming([*premise.bound, *local])
    body = [Literal(apply(premise.formula, names), place)]
    conditions = list(substitute_all(premise.conditions, names))
    for number, j in enumerate(premise.bound):
        conditions.append(Definition(names[j], App(ChoiceSymbol(f"{rule.name}.{place}.{number}"), outer)))

    # One is the last, if an upper bound is certainly reached.
    for last in _at_upper_bounds(premise):
        if is_inhabited(last, context):
            names = renaming([*premise.bound, *local])
            body.append(Literal(apply(premise.formula, names), place))
            conditions += substitute_all(last.conditions, names)

    # One stands for infinitely many, if there are that many.
    for j in endless_parameters(premise):
        if j in premise.formula.variables:
            names = renaming(dict.fromkeys([j, *(v for v in local if v in premise.formula.variables)]))
            body.append(Literal(apply(premise.formula, names), place, endless=tuple(names.values())))
    return tuple(body), tuple(conditions)


def _at_upper_bounds(premise: Premise) -> Iterator[Premise]:
    """Narrows a set with one bound parameter to the member that lies on each of its upper bounds."""
    if len(premise.bound) != 1:
        return
    (j,) = premise.bound
    for bound in arithmetic_in(premise.conditions):
        if bound.sign == "<=" and bound.coefficient(j) == 1:
            reached = Linear(bound.terms, bound.constant, "=")
            yield replace(premise, conditions=(*premise.conditions, reached))
