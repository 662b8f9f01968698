"""What a specification's terms and formulas are made of, and what the methods may ask about a sort.

A method never assumes what a sort holds. It asks here whether a term is of a sort, and which members to try.
`subsorts` says whether two sorts meet, and a sort itself says whether it `is_finite`, and its `size`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from tss.core.formulas import Relation
from tss.core.functions import DefinedFunction
from tss.core.grammar import Grammar, alternatives_of, argument_sorts, has_member
from tss.core.members import smallest_members
from tss.core.sorts import (
    INT,
    NAT,
    TERM,
    Alternatives,
    ConstantSet,
    GrammarSort,
    ParameterSort,
    Sort,
    is_numeric,
)
from tss.core.subsorts import is_subsort, meet
from tss.core.symbols import OpaqueSymbol
from tss.core.terms import App, Member, Pow, Term, Var, is_opaque, numeral

_FEW = 8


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
    grammar: Grammar = field(default_factory=lambda: Grammar.of({}))
    defined_functions: Mapping[str, DefinedFunction] = field(default_factory=dict)


def is_of_sort(term: Term, sort: Sort) -> bool:
    """This is true only if every closed instance of the term is of the sort. Of a closed term it is exact.

    Only a constant or a parameter counts as being of a parameter's sort, so only those get into arithmetic.
    """
    if sort is TERM or term.sort is sort:
        return True
    if not isinstance(sort, GrammarSort):
        return sort is INT and term.sort is NAT
    alternatives = sort.alternatives
    if alternatives.is_everything:
        return True
    if isinstance(term, Member):
        return has_member(alternatives, term)
    if isinstance(term, Var):
        return is_subsort(term.sort, sort)
    if isinstance(term, Pow):
        return is_of_sort(term.arg, sort) and is_of_sort(App(term.symbol, (Var("_", sort),)), sort)
    if isinstance(term.symbol, OpaqueSymbol):
        return is_subsort(term.symbol.sort, sort)
    known = term.known_sorts
    if known is None:
        known = term.known_sorts = {}
    if sort not in known:
        known[sort] = _has_a_production(term, alternatives)
    return known[sort]


def _has_a_production(term: App, alternatives: Alternatives) -> bool:
    for row in argument_sorts(alternatives, term):
        # A loop, because `all` would recurse through C.
        for arg, sort in zip(term.args, row, strict=True):
            if not is_of_sort(arg, sort):
                break
        else:
            return True
    return False


def may_be_of_sort(term: Term, sort: Sort) -> bool:
    """This is false only if no closed instance of the term is of the sort."""
    if is_of_sort(term, sort):
        return True
    if isinstance(term, Var):
        return meet(term.sort, sort) is not None
    if isinstance(term, Pow) or is_opaque(term):
        return True
    if isinstance(term, Member) or not isinstance(sort, GrammarSort) or (term.closed and term.plain):
        return False
    return bool(argument_sorts(sort.alternatives, term))


def any_of_empty_sort(variables: Iterable[Var]) -> bool:
    """If this is true, nothing that the variables quantify has an instance."""
    return any(variable.sort.size == 0 for variable in variables)


def finitely_sorted(variables: Iterable[Var]) -> set[Var]:
    return {variable for variable in variables if variable.sort.is_finite}


def named_members(sort: Sort) -> list[Member]:
    """Gives the members that the declaration of a set lists."""
    return [Member(sort, name) for name in sort.named] if isinstance(sort, ConstantSet) else []


def all_members(sort: Sort) -> Sequence[App]:
    """The caller must know that the sort's `size` is small."""
    return smallest_members(sort, int(sort.size))


def numbered_set(sort: Sort) -> ParameterSort | None:
    """Gives an infinite set of constants inside the sort, if there is one."""
    alternatives = alternatives_of(sort)
    return (
        NAT if alternatives.is_everything else next((s for s in alternatives.sets if not s.is_finite), None)
    )


def nth_member(sort: Sort, number: int) -> App:
    """Gives a member of a sort that is not empty.

    Where the sort includes an infinite set, that is the member with this number, which has no name. Otherwise
    the numbers go round its first few members.
    """
    constants = numbered_set(sort)
    if constants is None:
        few = smallest_members(sort, _FEW)
        return few[number % len(few)]
    return numeral(number) if is_numeric(constants) else Member(constants, number)


def small_members(sort: Sort, unnamed: int) -> Sequence[App]:
    """Gives the named members of a set and, if it is infinite, that many more. Other sorts name none."""
    named = len(sort.named) if isinstance(sort, ConstantSet) else 0
    return smallest_members(sort, named + unnamed)


def some_member(sort: Sort) -> App:
    """Gives the smallest member of a sort that is not empty."""
    return smallest_members(sort, 1)[0]
