"""Unifies terms of constructors, as `congruence` does."""

from collections.abc import Container, Iterable
from typing import NamedTuple, TypeAlias

from tss.coq.statement.logic import type_of
from tss.core.sorts import TERM
from tss.core.substitution import substitute
from tss.core.terms import Term, Var
from tss.core.traversal import have_same_root

Binding: TypeAlias = dict[Var, Term]
"""No value holds a variable that is bound."""


class Cycle(NamedTuple):
    """The variable would have to equal a term that holds it."""

    variable: Var
    term: Term


def unifier(
    pairs: Iterable[tuple[Term, Term]], flexible: Container[Var] | None = None, start: Binding | None = None
) -> Binding | Cycle | None:
    """Only flexible variables are bound, or with None all. Of two variables, it prefers to bind the left."""
    binding, waiting = dict(start or {}), list(pairs)[::-1]
    while waiting:
        left, right = (substitute(side, binding) for side in waiting.pop())
        if left is right:
            continue
        if have_same_root(left, right):
            waiting += zip(left.children[::-1], right.children[::-1], strict=True)
            continue
        for variable, term in ((left, right), (right, left)):
            is_flexible = isinstance(variable, Var) and (flexible is None or variable in flexible)
            if isinstance(variable, Var) and is_flexible and type_of(variable) in (TERM, type_of(term)):
                if variable in term.variables:
                    return Cycle(variable, term)
                binding = {v: substitute(value, {variable: term}) for v, value in binding.items()}
                binding[variable] = term
                break
        else:
            return None
    return binding


def matched(
    patterns: Iterable[Term],
    terms: Iterable[Term],
    flexible: Container[Var] | None,
    start: Binding | None = None,
) -> Binding | None:
    found = unifier(zip(patterns, terms, strict=True), flexible, start)
    return found if isinstance(found, dict) else None
