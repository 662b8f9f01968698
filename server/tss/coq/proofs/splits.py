"""The ways to split a goal into cases, with the most promising first."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from tss.coq.proofs import arithmetic
from tss.coq.proofs.goal import Goal
from tss.coq.proofs.unification import unifier
from tss.coq.statement.logic import (
    Atom,
    Compare,
    Either,
    Equal,
    Exists,
    Fact,
    Forall,
    Kind,
    free_in,
    type_of,
    under,
)
from tss.core.signature import named_members
from tss.core.sorts import NAT, TERM, ConstantSet
from tss.core.terms import Term, Var, numeral

if TYPE_CHECKING:
    from tss.coq.proofs.search import Search

_MOST_VALUES = 32


class Option(NamedTuple):
    is_blind: bool
    """Nothing is known of the fact's arguments, so every case says little."""
    width: int
    """This is the number of its cases."""
    cases: Callable[[Goal], list[Goal]]
    is_forced: bool = False
    """The cases are few and simpler than the goal, so no other split need be tried."""


def count_cases(fact: Fact) -> int:
    return sum(
        unifier(zip(each.head.args, fact.args, strict=True)) is not None for each in fact.predicate.clauses
    )


def has_a_shape(fact: Fact) -> bool:
    return any(not isinstance(arg, Var) or arg.sort is not TERM for arg in fact.args)


def options(search: Search, goal: Goal, target: Atom | None) -> list[Option]:
    found = [*_inversions(search, goal, target), *_disjunctions(goal), *_values(goal, target), *guards(goal)]
    return sorted(found, key=lambda option: (not option.is_forced, option.is_blind, option.width))


def _inversions(search: Search, goal: Goal, target: Atom | None) -> Iterator[Option]:
    live = {atom: name for name, atom in goal.hypotheses.items()}
    uses = Counter(v for atom in (*live, target) for v in free_in([atom]))
    spent = {goal.hypotheses.get(name) for name in goal.spent}
    for fact, name in live.items():
        if not isinstance(fact, Fact) or fact in spent or fact.is_avoided or fact.predicate.template:
            continue
        count, is_sort = count_cases(fact), fact.predicate.kind is Kind.SORT
        if count and is_sort and not has_a_shape(fact) and uses[fact.args[0].variables[0]] < 2:
            continue
        is_finite = has_a_shape(fact) if is_sort else not search.bench.theory.is_recursive(fact.predicate)
        is_blind = not has_a_shape(fact) or (is_sort and fact.args[0].closed)
        cases = partial(search.bench.invert, name=name)
        yield Option(
            is_blind and count > 1,
            count,
            cases,
            is_forced=count == 0 or (count == 1 and is_finite and not is_blind),
        )


def _disjunctions(goal: Goal) -> Iterator[Option]:
    for name, atom in goal.hypotheses.items():
        if isinstance(atom, Either):
            is_arithmetic = all(isinstance(a, Compare) for each in atom.alternatives for a in each.atoms)
            yield Option(False, len(atom.alternatives), partial(Goal.cases_of, name=name), is_arithmetic)


def _values(goal: Goal, target: Atom | None) -> Iterator[Option]:
    """A variable of a finite set, or a number between near bounds, can be given each of its values."""
    tests = [atom for atom in goal.hypotheses.values() if isinstance(atom, Forall | Fact)]
    for variable in free_in((target, *tests)):
        if isinstance(variable.sort, ConstantSet) and variable.sort.is_finite:
            values, tactic = named_members(variable.sort), f"clear; destruct {variable.name}; tauto"
        elif type_of(variable) is NAT and goal.entails(Compare(numeral(0), "<=", variable)):
            is_below = Compare(variable, "<", numeral(_MOST_VALUES))
            if not goal.entails(is_below):
                continue
            values = [
                n for n in map(numeral, range(_MOST_VALUES)) if not goal.entails(Compare(variable, "!=", n))
            ]
            tactic = goal.by_arithmetic(is_below)
        else:
            continue
        alternatives = [Exists((), (Equal(variable, value, variable.sort),)) for value in values]
        if alternatives:
            yield Option(
                False, len(values) + 1, partial(Goal.split, tactic=tactic, alternatives=alternatives)
            )


def guards(goal: Goal) -> Iterator[Option]:
    """A premise set over numbers says nothing until it is known to have 0, or one of the goal's numbers."""
    numbers = [v for v in free_in(goal.hypotheses.values()) if type_of(v) is NAT]
    tests: dict[Compare, None] = {}
    for atom in goal.hypotheses.values():
        if isinstance(atom, Forall):
            bound = [v for v in atom.bound if type_of(v) is NAT]
            for value in list[Term]([numeral(0), *numbers]):
                chosen = dict.fromkeys(bound, value)
                instances = (under(guard, chosen) for guard in atom.guards)
                tests |= dict.fromkeys(guard for guard in instances if isinstance(guard, Compare))
    for test in tests:
        sides = (test, arithmetic.opposite(test))
        if not any(map(goal.entails, sides)) and all(v.copy == 0 for v in free_in([test])):
            alternatives = [Exists((), (side,)) for side in sides]
            yield Option(False, 3, partial(Goal.split, tactic="arith", alternatives=alternatives))
