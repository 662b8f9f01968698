"""What is known of a rule's variables at one point of its run, and the types of the closures."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, TypeAlias

from tss.core.functions import CONTEXT_HOLE
from tss.core.signature import is_of_sort
from tss.core.sorts import TERM, Sort
from tss.core.substitution import substitute
from tss.core.terms import HasVariables, Term, Var
from tss.engine.stepping.compiled.contexts import plugged
from tss.engine.stepping.compiled.names import Names

Closed: TypeAlias = Any
"""A closed term. It is an `App` all the way down, which types cannot say and assertions are too slow for."""
Args: TypeAlias = tuple[Closed, ...]
Values: TypeAlias = dict[Var, Closed]
Builder: TypeAlias = Callable[[Values], Closed]
"""Gives the value of a term, or None if a call in it is undefined."""
Check: TypeAlias = Callable[[Values], bool]
"""Tells whether a condition holds. It may give variables their values on the way."""


@dataclass
class Known:
    """It grows while a rule or an equation is compiled."""

    names: Names
    sorts: dict[Var, Sort] = field(default_factory=dict)
    """These variables have values, of these sorts. A sort may be smaller than the variable's own."""
    contexts: set[Var] = field(default_factory=set)
    """The value of each of these is kept as a `Place`, since most rules only fill it again."""
    definitions: dict[Var, Term] = field(default_factory=dict)
    """Each of these has been given the value of its term."""
    found_at: dict[Var, Sort] = field(default_factory=dict)
    """Each of these is also of this sort, which is that of the place where it was matched."""

    def has(self, item: HasVariables) -> bool:
        return all(variable in self.sorts for variable in item.variables)

    def without(self, variables: Iterable[Var]) -> Known:
        gone = set(variables)
        return Known(
            self.names, {v: sort for v, sort in self.sorts.items() if v not in gone}, self.contexts - gone
        )

    def sort_of(self, term: Term) -> Sort:
        return self.sorts[term] if isinstance(term, Var) else TERM

    def implies(self, term: Term, sort: Sort) -> bool:
        """This is true only if the value of a term without calls is certainly of the sort."""
        narrower = {v: Var(v.name, self.sorts[v]) for v in term.variables}
        return is_of_sort(term, sort) or (term.plain and is_of_sort(substitute(term, narrower), sort))

    def reader(self, variable: Var) -> Builder:
        if variable in self.contexts:
            return lambda values: plugged(values[variable], CONTEXT_HOLE)
        return itemgetter(variable)
