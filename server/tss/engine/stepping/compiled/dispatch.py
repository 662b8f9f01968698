"""Finds the rules or equations whose patterns may match some closed terms, by a few of their symbols.

It is a decision tree. A branch is grown, and an entry compiled, when a term first leads there.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Generic, TypeAlias, TypeVar

from tss.core.symbols import Symbol
from tss.core.terms import App, Term, tuple_of
from tss.core.traversal import Path, argument_at
from tss.engine.stepping.compiled.known import Args

_Compiled = TypeVar("_Compiled")
_Root: TypeAlias = tuple[Symbol, int]

_MOST_LOOKED_AT = 6
"""No more symbols of the terms than this are looked at. Matching does the rest."""


class Entry(Generic[_Compiled]):
    """A rule or an equation, with the patterns that its inputs must match."""

    def __init__(self, patterns: Iterable[Term], compile_it: Callable[[], _Compiled]) -> None:
        self._patterns, self._compile = tuple_of(patterns), compile_it

    @cached_property
    def compiled(self) -> _Compiled:
        return self._compile()

    def root_at(self, path: Path) -> _Root | None:
        """Gives None if the patterns allow different roots there."""
        part = argument_at(self._patterns, path)
        return (part.symbol, len(part.args)) if isinstance(part, App) else None


class _Node(Generic[_Compiled]):
    """It looks at one place in the terms, or else is a leaf and has the entries that are left."""

    def __init__(self, entries: list[Entry[_Compiled]], paths: list[Path], looks_left: int) -> None:
        self._entries, self._looks_left = entries, looks_left
        if len(entries) < 2 or not looks_left:
            paths = []
        self._paths = [path for path in paths if any(entry.root_at(path) for entry in entries)]
        self.leaf = None if self._paths else [entry.compiled for entry in entries]
        path = self._paths[0] if self._paths else (0,)
        self.argument, self.below = path[0], path[1:]
        self._roots = {entry.root_at(path) for entry in entries}
        self.branches: dict[_Root | None, _Node[_Compiled]] = {}

    def branch(self, root: _Root) -> _Node[_Compiled]:
        """All the roots that no pattern has share one branch."""
        key = root if root in self._roots else None
        if key not in self.branches:
            path, *others = self._paths
            entries = [entry for entry in self._entries if entry.root_at(path) in (key, None)]
            inner = [(*path, number) for number in range(key[1])] if key else []
            self.branches[key] = _Node(entries, others + inner, self._looks_left - 1)
        return self.branches[key]


class Dispatch(Generic[_Compiled]):
    def __init__(self, entries: Iterable[Entry[_Compiled]], arity: int) -> None:
        self._entries, self._arity = list(entries), arity
        self._tree: _Node[_Compiled] | None = None

    def candidates(self, args: Args) -> Sequence[_Compiled]:
        """They come in the order of the entries."""
        node = self._tree
        if node is None:
            node = self._tree = _Node(self._entries, [(n,) for n in range(self._arity)], _MOST_LOOKED_AT)
        while node.leaf is None:
            term = args[node.argument]
            for number in node.below:
                term = term.args[number]
            root = (term.symbol, len(term.args))
            node = node.branches.get(root) or node.branch(root)
        return node.leaf
