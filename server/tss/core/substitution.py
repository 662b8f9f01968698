"""Substitution, and the renaming of variables."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import TypeAlias

from tss.core.budget import LARGE, charge_symbols
from tss.core.sorts import Sort
from tss.core.terms import App, Pow, Term, Var, power

Substitution: TypeAlias = Mapping[Var, Term]

_WORTH_A_LOOK_AHEAD = 30
"""In a term of more symbols than this, it pays to ask first whether any variable is replaced."""


def substitute(term: Term, substitution: Substitution) -> Term:
    """Replaces variables, all at once."""
    if type(term) is Var:
        return substitution.get(term, term)
    if isinstance(term, App):
        return apply(term, substitution)
    assert isinstance(term, Pow)
    exponent = substitution.get(term.exponent, term.exponent)
    return power(term.symbol, exponent, substitute(term.arg, substitution))


def apply(term: App, substitution: Substitution) -> App:
    """This is `substitute`, for a caller that needs an application back."""
    if term.closed:
        return term
    if term.size > _WORTH_A_LOOK_AHEAD and not any(v in substitution for v in term.variables):
        return term
    if term.open_size > LARGE:
        charge_symbols(1 + len(term.args))
    # This is the hottest loop of all, so the two plain cases do without a call.
    get = substitution.get
    args = tuple(
        [get(a, a) if type(a) is Var else a if a.closed else substitute(a, substitution) for a in term.args]
    )
    return term if args == term.args else App(term.symbol, args)


def fresh(like: Var) -> Var:
    """Makes a variable of the same name and sort that occurs nowhere yet."""
    # It is not interned, which is what makes it differ from all others.
    variable = object.__new__(Var)
    variable.name, variable.subscript, variable.copy = like.name, like.subscript, 1
    variable.sort, variable.is_parameter = like.sort, like.is_parameter
    variable.stands_for = None
    return variable


def renaming(variables: Iterable[Var]) -> dict[Var, Var]:
    return {variable: fresh(variable) for variable in variables}


def numbering(variables: Iterable[Var]) -> dict[Var, Var]:
    """Gives a renaming under which terms that differ only in their variables' names become equal."""
    return {variable: _numbered(number, variable.sort) for number, variable in enumerate(variables)}


@lru_cache(maxsize=4096)
def _numbered(number: int, sort: Sort) -> Var:
    return Var(f"_{number}", sort)
