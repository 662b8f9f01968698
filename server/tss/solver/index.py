"""Finds the terms that may unify with a given one, without trying them all."""

from collections.abc import Iterable, Sequence
from typing import Generic, TypeAlias, TypeVar

from tss.core.sorts import ConstantSet, Sort
from tss.core.symbols import Symbol
from tss.core.terms import App, Member, Term, Var
from tss.core.traversal import Path

_Item = TypeVar("_Item")

_FEW_ENOUGH = 4
"""With no more candidates than this, it does not pay to look at further positions."""
_MAX_POSITIONS = 24

_Key: TypeAlias = Symbol | Sort | None
"""What a term shows at a position: a symbol, a parameter's set, or None if it could be anything."""
_NO_SUCH_POSITION = ""
"""No symbol is spelt like this, so no query asks for it."""


class Index(Generic[_Item]):
    """A table for each position is built when a query first needs it. The most selective one answers."""

    def __init__(self, entries: Iterable[tuple[App, _Item]]) -> None:
        self._terms: list[App] = []
        self._items: list[_Item] = []
        for term, item in entries:
            self._terms.append(term)
            self._items.append(item)
        self._tables: dict[Path, dict[_Key, list[int]]] = {}

    def candidates(self, query: App) -> Sequence[_Item]:
        """Gives, in order, the items whose terms unify with the query, and maybe more with its symbol."""
        best: list[list[int]] = []
        fewest, is_below_root = len(self._items), False
        positions: list[tuple[Path, App]] = [((), query)]
        # The list grows as it is read, so positions are tried breadth first.
        for path, term in positions:
            if path and fewest <= _FEW_ENOUGH:
                break
            table = self._table(path)
            keys = (term.symbol, None, term.sort) if isinstance(term, Member) else (term.symbol, None)
            rows = [table[key] for key in keys if key in table]
            count = sum(map(len, rows))
            if count < fewest:
                best, fewest, is_below_root = rows, count, bool(path)
            if len(positions) < _MAX_POSITIONS:
                positions.extend(((*path, n), a) for n, a in enumerate(term.args) if isinstance(a, App))
        if fewest == len(self._items):
            return self._items
        numbers = sorted(n for row in best for n in row)
        if is_below_root:
            numbers = [n for n in numbers if self._terms[n].symbol == query.symbol]
        return [self._items[n] for n in numbers]

    def _table(self, path: Path) -> dict[_Key, list[int]]:
        if path not in self._tables:
            table: dict[_Key, list[int]] = {}
            for number, term in enumerate(self._terms):
                table.setdefault(_key(term, path), []).append(number)
            self._tables[path] = table
        return self._tables[path]


def _key(term: Term, path: Path) -> _Key:
    for step in path:
        if not isinstance(term, App):
            return _NO_SUCH_POSITION if isinstance(term, Var) and term.is_parameter else None
        if step >= len(term.args):
            return _NO_SUCH_POSITION
        term = term.args[step]
    if isinstance(term, App):
        return term.symbol
    return term.sort if isinstance(term, Var) and isinstance(term.sort, ConstantSet) else None
