"""Keeps one object for each key, for as long as something else uses it.

`WeakValueDictionary` does the same, but its callbacks made building terms three times slower.
"""

import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar
from weakref import ref

_Value = TypeVar("_Value")

_LEAST_SWEEP = 20_000
"""A table with no more entries than this is not searched for dead ones."""


class Interned(Generic[_Value]):
    """A table of weak references, which threads share. `find` is the dictionary's own `get`, for speed."""

    def __init__(self) -> None:
        self._table: dict[Hashable, ref[_Value]] = {}
        self._lock = threading.Lock()
        self._sweep_at = _LEAST_SWEEP
        self.find: Callable[[Hashable], ref[_Value] | None] = self._table.get

    def add(self, key: Hashable, value: _Value) -> _Value:
        """Returns the value, or the one that another thread added first."""
        table = self._table
        with self._lock:
            known = table.get(key)
            if known is not None and (earlier := known()) is not None:
                return earlier
            table[key] = ref(value)
            if len(table) > self._sweep_at:
                self._sweep()
        return value

    def _sweep(self) -> None:
        """Drops dead entries, newest first: dropping a term's key lets its subterms go in the same pass."""
        table = self._table
        keys = list(table)
        while keys:
            if table[key := keys.pop()]() is None:
                del table[key]
        self._sweep_at = max(_LEAST_SWEEP, 2 * len(table))
