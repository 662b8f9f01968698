"""Tells from the equations that a call's value is of a sort, so that it need not be checked when it is run.

    define value(n, s) = n        define value(x, s) = s(x)        with  Store = map(Id, int)

Both results are integers, so `s[x ↦ value(a, s)]` is a store. A recursive call may be assumed to have the
sort that is being shown, by induction on the length of the evaluation.
"""

from itertools import count

from tss.core.functions import Builtin, DefinedFunction, is_arithmetic
from tss.core.grammar import alternatives_of, argument_sorts
from tss.core.signature import is_of_sort
from tss.core.sorts import INT, TERM, Sort
from tss.core.subsorts import is_subsort
from tss.core.terms import App, Term

_MOST_TERMS_VISITED = 2_000

_Assumed = frozenset[tuple[DefinedFunction, Sort]]


def has_values_of_sort(term: Term, sort: Sort) -> bool:
    """This is true only if the term is undefined or of the sort, whatever values its variables have."""
    visits = count()

    def fits(term: Term, sort: Sort, assumed: _Assumed) -> bool:
        if term.plain or sort is TERM:
            return is_of_sort(term, sort)
        if not isinstance(term, App) or next(visits) > _MOST_TERMS_VISITED:
            return False
        if is_arithmetic(term):
            return is_subsort(INT, sort)
        if term.symbol is Builtin.LOOK_UP:
            maps = alternatives_of(term.args[0].sort)
            return not maps.is_everything and all(is_subsort(values, sort) for _, values in maps.maps)
        if isinstance(function := term.symbol, DefinedFunction):
            results = [(equation.result, sort) for equation in function.equations]
            return (function, sort) in assumed or all_fit(results, assumed | {(function, sort)})
        for row in _rows(term, sort):  # noqa: SIM110 - `any` would recurse through C
            if all_fit(list(zip(term.args, row, strict=True)), assumed):
                return True
        return False

    def all_fit(pairs: list[tuple[Term, Sort]], assumed: _Assumed) -> bool:
        for term, sort in pairs:  # noqa: SIM110 - `all` would recurse through C
            if not fits(term, sort, assumed):
                return False
        return True

    return fits(term, sort, frozenset())


def _rows(term: App, sort: Sort) -> list[tuple[Sort, ...]]:
    """Gives sorts for the arguments that would make the value one of the sort. Other calls have none."""
    alternatives = alternatives_of(sort)
    if term.symbol is Builtin.UPDATE and len(alternatives.maps) == 1:
        return [(sort, *alternatives.maps[0])]
    return list(argument_sorts(alternatives, term))
