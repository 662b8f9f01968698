"""What can be told about the sorts of a term as it is written, with its variables and calls.

Each occurrence of a variable is judged by itself. So "no" is certain here, and "yes" is exact only where no
variable is repeated.
"""

from collections.abc import Sequence
from functools import cached_property

from tss.core.collections import EMPTY
from tss.core.functions import AbstractFunction, Builtin, FreeNames, Substitute, is_call
from tss.core.grammar import Applied, Grammar, alternatives_of, argument_sorts
from tss.core.lowering import result_sort
from tss.core.signature import is_of_sort
from tss.core.sorts import TERM, GrammarSort, Sort
from tss.core.subsorts import meet
from tss.core.symbols import TUPLE, Symbol
from tss.core.terms import App, Member, Pow, Term, Var

_GIVE_MAPS = (Builtin.MAP_OF, Builtin.UPDATE)
_GIVE_SETS = (Builtin.SET_OF, Builtin.DOMAIN, Builtin.UNION, Builtin.INTERSECTION, Builtin.DIFFERENCE)


class Fitting:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._known: dict[tuple[Term, Sort], bool] = {}

    def fits(self, term: Term, sort: Sort) -> bool:
        """Tells whether some instance of the term may be of the sort."""
        if sort is TERM or term.sort is sort:
            return True
        if (term, sort) not in self._known:
            self._known[term, sort] = is_of_sort(term, sort) or self._may_fit(term, sort)
        return self._known[term, sort]

    def _may_fit(self, term: Term, sort: Sort) -> bool:
        if isinstance(term, Var):
            return meet(term.sort, sort) is not None
        if isinstance(term, Pow):
            return True
        if is_call(term):
            return self._call_may_fit(term, sort)
        if isinstance(term, Member) or not isinstance(sort, GrammarSort):
            return False
        return self._fits_a_row(term.args, argument_sorts(sort.alternatives, term))

    def _call_may_fit(self, call: App, sort: Sort) -> bool:
        if call.symbol in _GIVE_MAPS:
            maps = alternatives_of(sort).maps
            if call.symbol is Builtin.UPDATE:
                return self._fits_a_row(call.args[1:], maps)
            return any(self._entries_may_fit(call.args, *entry) for entry in maps)
        if call.symbol is Builtin.SET_OF:
            rows = [(element,) * len(call.args) for element in alternatives_of(sort).finite_sets]
            return self._fits_a_row(call.args, rows)
        if _gives_a_set(call):
            return is_of_sort(EMPTY, sort)
        return meet(result_sort(call), sort) is not None

    def _entries_may_fit(self, args: Sequence[Term], key_sort: Sort, value_sort: Sort) -> bool:
        """A value need not fit if a later entry may have the same key, since the later one counts."""
        keys, values = args[::2], args[1::2]
        for n, (key, value) in enumerate(zip(keys, values, strict=True)):
            if not self.fits(key, key_sort):
                return False
            if not self.fits(value, value_sort) and not any(_may_equal(key, k) for k in keys[n + 1 :]):
                return False
        return True

    def _fits_a_row(self, args: Sequence[Term], rows: Sequence[Sequence[Sort]]) -> bool:
        for row in rows:
            # A loop, because `all` would recurse through C.
            for arg, sort in zip(args, row, strict=True):
                if not self.fits(arg, sort):
                    break
            else:
                return True
        return False

    def root_fits(self, term: Term) -> bool:
        """Tells whether the operator at the root can take its arguments. One without sorts takes any."""
        rows = self.rows(term.symbol) if isinstance(term, App) else []
        return not rows or self._fits_a_row(term.children, rows)

    def rows(self, symbol: Symbol) -> Sequence[tuple[Sort, ...]]:
        """Gives each choice of sorts that some production allows for the arguments of an operator."""
        return [symbol.argument_sorts] if isinstance(symbol, AbstractFunction) else self._rows.get(symbol, ())

    @cached_property
    def _rows(self) -> dict[Symbol, list[tuple[Sort, ...]]]:
        rows: dict[Symbol, list[tuple[Sort, ...]]] = {}
        for production in dict.fromkeys(p for own in self._grammar.productions.values() for p in own):
            if isinstance(production, Applied) and production.symbol != TUPLE:
                rows.setdefault(production.symbol, []).append(tuple(map(self._grammar.sort, production.args)))
        return rows


def _may_equal(first: Term, second: Term) -> bool:
    return first is second or not all(term.closed and term.plain for term in (first, second))


def _gives_a_set(call: App) -> bool:
    return call.symbol in _GIVE_SETS or isinstance(call.symbol, FreeNames)


def is_map(term: Term) -> bool | None:
    """Tells whether the term may be a map. It gives None if nothing is known of its sort."""
    if term is EMPTY or (isinstance(term, App) and term.symbol in _GIVE_MAPS):
        return True
    alternatives = [alternatives_of(sort) for sort in _sorts_of_value(term)]
    if any(each.maps for each in alternatives):
        return True
    return None if any(each.is_everything for each in alternatives) else False


def _sorts_of_value(term: Term) -> list[Sort]:
    """Gives sorts that together hold every value of a variable or a call. Another term has none."""
    if isinstance(term, Var):
        return [term.sort]
    if not is_call(term) or _gives_a_set(term):
        return []
    if isinstance(term.symbol, Substitute):
        return [TERM] if is_map(term.args[0]) else _sorts_of_value(term.args[0])
    if term.symbol is not Builtin.LOOK_UP:
        return [result_sort(term)]
    alternatives = [alternatives_of(sort) for sort in _sorts_of_value(term.args[0])]
    if any(each.is_everything for each in alternatives):
        return [TERM]
    return list(dict.fromkeys(values for each in alternatives for _, values in each.maps))
