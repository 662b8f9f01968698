"""The variables that are written `_`. Each occurs once, and none is the target of a negative premise."""

from collections.abc import Collection

from tss.core.grammar import alternatives_of, argument_sorts
from tss.core.sorts import Sort
from tss.core.subsorts import is_subsort
from tss.core.terms import App, Term, Var

_PREFIX = "_·"


def wildcard(number: int) -> Var:
    return Var(f"{_PREFIX}{number}")


def is_wildcard(term: Term) -> bool:
    return isinstance(term, Var) and term.name.startswith(_PREFIX)


def with_sorted_wildcards(term: Term, sorts: Collection[Sort]) -> Term:
    """Gives each `_` the sort that its place must have, for the term to be of one of the sorts.

    Only the instances that fit count, so this changes none. It lets `_` do all that a named variable does.
    """
    if is_wildcard(term):
        widest = next((sort for sort in sorts if all(is_subsort(other, sort) for other in sorts)), term.sort)
        return Var(term.name, widest)
    alternatives = [alternatives_of(sort) for sort in sorts]
    if not isinstance(term, App) or term.closed or any(each.is_everything for each in alternatives):
        return term
    rows = [row for each in alternatives for row in argument_sorts(each, term)]
    args = [
        with_sorted_wildcards(arg, dict.fromkeys(row[n] for row in rows)) for n, arg in enumerate(term.args)
    ]
    return term.with_children(tuple(args))
