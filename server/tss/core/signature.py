"""What a specification's terms and formulas are made of, and all that the methods may ask about a sort.

A method never assumes what a sort holds. It asks here whether a term is of a sort, whether two sorts meet,
and which members to try; a sort itself says whether it `is_finite`, and its `size`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import assert_never

from tss.core.formulas import Relation
from tss.core.sorts import NAT, TERM, AllTerms, ConstantSet, Sort
from tss.core.terms import App, Member, Term, Var, numeral


@dataclass(frozen=True, eq=False)
class Signature:
    """The declarations that give terms and formulas their meaning. The numbers are arities."""

    sets: Mapping[str, ConstantSet]
    operators: Mapping[str, int]
    """Constants are among them, and a mixfix operator is under its pattern."""
    relations: Mapping[str, Relation]
    predicates: Mapping[str, int]
    abstract_functions: Mapping[str, int]
    abstract_conditions: Mapping[str, int]


def is_of_sort(term: Term, sort: Sort) -> bool:
    """Tells whether every closed instance of the term is of the sort."""
    return sort is TERM or term.sort is sort


def may_be_of_sort(term: Term, sort: Sort) -> bool:
    """This is false only if no closed instance of the term is of the sort."""
    return is_of_sort(term, sort) if isinstance(term, App) else sorts_meet(term.sort, sort)


def sorts_meet(first: Sort, second: Sort) -> bool:
    """This is false only if no term is of both sorts. Different sets share no member."""
    return first is second or TERM in (first, second)


def any_of_empty_sort(variables: Iterable[Var]) -> bool:
    """If this is true, nothing that the variables quantify has an instance."""
    return any(variable.sort.size == 0 for variable in variables)


def finitely_sorted(variables: Iterable[Var]) -> set[Var]:
    return {variable for variable in variables if variable.sort.is_finite}


def named_members(sort: Sort) -> list[Member]:
    """Gives the members that the file lists, which are all those of a finite sort."""
    match sort:
        case ConstantSet():
            return [Member(sort, name) for name in sort.named]
        case AllTerms():
            return []
        case _:
            assert_never(sort)


def numbered_set(sort: Sort) -> ConstantSet:
    """Gives an infinite set inside an infinite sort, from which endlessly many members can be taken."""
    match sort:
        case ConstantSet():
            return sort
        case AllTerms():
            return NAT
        case _:
            assert_never(sort)


def nth_member(sort: Sort, number: int) -> Member:
    """Gives a different member for each number from 0. Those of an infinite sort have no name."""
    if sort.is_finite:
        return named_members(sort)[number]
    constants = numbered_set(sort)
    return numeral(number) if constants is NAT else Member(constants, number)


def small_members(sort: Sort, unnamed: int) -> list[Member]:
    """Gives the named members and, of an infinite sort, that many more."""
    more = [] if sort.is_finite else [nth_member(sort, number) for number in range(unnamed)]
    return [*named_members(sort), *more]


def some_member(sort: Sort) -> Member:
    """Gives the first of the small members of a sort that is not empty."""
    if isinstance(sort, ConstantSet) and sort.named:
        return Member(sort, sort.named[0])
    return nth_member(sort, 0)
