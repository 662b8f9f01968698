"""Walks over terms. They see a term only through its `children`, so they serve every kind of term."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

from tss.core.terms import ELLIPSIS, App, Pow, Term, Var

Path: TypeAlias = tuple[int, ...]
"""The numbers of the children that lead from a term to one of its subterms."""


def subterms(term: Term, children: Callable[[Term], tuple[Term, ...]] | None = None) -> Iterator[Term]:
    """Gives every occurrence of a subterm, from left to right. `children` can narrow where the walk goes."""
    waiting = [term]
    while waiting:
        term = waiting.pop()
        yield term
        waiting.extend(reversed(term.children if children is None else children(term)))


def rewrite(term: Term, replacement: Callable[[Term], Term | None]) -> Term:
    """Replaces the outermost subterms for which `replacement` gives a term."""
    replaced = replacement(term)
    if replaced is not None:
        return replaced
    return term.with_children(tuple([rewrite(child, replacement) for child in term.children]))


def at(term: Term, path: Path) -> Term:
    """Gives the subterm at a path that the term is known to have."""
    found = argument_at(term, path)
    assert found is not None
    return found


def argument_at(term: Term, path: Path) -> Term | None:
    """Gives what every instance of the term has at the path, or None if instances may differ in shape."""
    for step in path:
        if not isinstance(term, App) or step >= len(term.args):
            return None
        term = term.args[step]
    return term


def have_same_root(left: Term, right: Term) -> bool:
    """Tells whether both terms apply one symbol to equally many arguments, and to at least one."""
    if not isinstance(left, App) or not isinstance(right, App):
        return False
    return left.symbol == right.symbol and len(left.args) == len(right.args) > 0


def differences(left: Term, right: Term) -> Iterator[tuple[Term, Term]]:
    """Gives the outermost places where two terms part, from left to right.

    Instances of the terms are equal exactly when those of each pair are. `f(x, g(c))` and `f(d, g(y))` give
    `x` with `d`, and `c` with `y`.
    """
    waiting = [(left, right)]
    while waiting:
        left, right = waiting.pop()
        if left is right:
            continue
        if have_same_root(left, right):
            waiting.extend(zip(reversed(left.children), reversed(right.children), strict=True))
        else:
            yield left, right


def abridged(term: Term, most: int) -> Term:
    """Keeps about that many symbols from the top of the term, for showing, and puts `…` for the rest."""
    if term.size <= most or isinstance(term, Var):
        return term
    if isinstance(term, Pow) or most <= len(term.children):
        return ELLIPSIS
    share = (most - 1) // len(term.children)
    return term.with_children(tuple([abridged(child, share) for child in term.children]))
