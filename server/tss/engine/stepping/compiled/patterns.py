"""Matches closed terms against patterns, and checks only those sorts that are not certain already.

    ⟨c1 ; c2, s⟩    against a term of    Config ::= ⟨Com, Store⟩

The only production for `;` has two commands, so none of the three variables needs a check.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from tss.core.binders import Binder
from tss.core.formulas import BLANK
from tss.core.grammar import alternatives_of, argument_sorts
from tss.core.sorts import TERM, Sort
from tss.core.subsorts import is_subsort
from tss.core.terms import App, Term, Var
from tss.engine.stepping.compiled.known import Args, Closed, Known, Values
from tss.engine.stepping.compiled.sort_tests import sort_test

Matcher: TypeAlias = Callable[[Closed, Values], bool]
"""Gives the pattern's new variables their values. If it fails, some of them may have been given one."""
RowMatcher: TypeAlias = Callable[[Args, Values], bool]


def matcher(pattern: Term, sort: Sort, known: Known) -> Matcher:
    """The terms must be of the sort. The pattern's variables are added to `known`.

    Its only calls may be binders, and the names that they bind must be known.
    """
    if isinstance(pattern, Var):
        return _variable_matcher(pattern, sort, known)
    if pattern.closed and pattern.plain:
        return lambda term, values: term is pattern
    assert isinstance(pattern, App)
    if isinstance(pattern.symbol, Binder):
        return _opening(pattern.symbol, pattern.args, sort, known)
    symbol, arity = pattern.symbol, len(pattern.args)
    taken, checked = _parts(pattern.args, sorts_of_arguments(pattern, sort), known)

    def matches(term: Closed, values: Values) -> bool:
        args = term.args
        if term.symbol != symbol or len(args) != arity:
            return False
        for number, variable in taken:
            values[variable] = args[number]
        for number, inner in checked:  # noqa: SIM110 - `all` would recurse through C
            if not inner(args[number], values):
                return False
        return True

    return matches


def _opening(binder: Binder, patterns: tuple[Term, ...], sort: Sort, known: Known) -> Matcher:
    """A name is of every sort that a bound name is of, so opening keeps the sorts of the arguments."""
    opened, names = known.names.opened, [(place, patterns[place]) for place in binder.marks]
    inner = row_matcher(patterns, sorts_of_arguments(App(binder.name, patterns), sort), known)

    def matches(term: Closed, values: Values) -> bool:
        if term.symbol != binder.name or len(term.args) != binder.arity:
            return False
        at = {place: values[name] if type(name) is Var else name for place, name in names}
        return (args := opened(binder, term, at)) is not None and inner(args, values)

    return matches


def row_matcher(patterns: Sequence[Term], sorts: Sequence[Sort], known: Known) -> RowMatcher:
    """This is `matcher` for several terms side by side."""
    taken, checked = _parts(patterns, sorts, known)
    if not taken and len(checked) == 1:
        ((place, only),) = checked
        return lambda args, values: only(args[place], values)

    def matches(args: Args, values: Values) -> bool:
        for number, variable in taken:
            values[variable] = args[number]
        for number, inner in checked:  # noqa: SIM110 - `all` is slower
            if not inner(args[number], values):
                return False
        return True

    return matches


def _parts(
    patterns: Sequence[Term], sorts: Sequence[Sort], known: Known
) -> tuple[list[tuple[int, Var]], list[tuple[int, Matcher]]]:
    """Gives the new variables that take any argument, and a matcher for each of the other patterns.

    A relation that has no labels has the blank one everywhere, so that needs no look.
    """
    taken, others = [], []
    for number, (pattern, sort) in enumerate(zip(patterns, sorts, strict=True)):
        if isinstance(pattern, Var) and pattern not in known.sorts and is_subsort(sort, pattern.sort):
            known.sorts[pattern] = sort
            taken.append((number, pattern))
        elif pattern is not BLANK:
            others.append(number)
    return taken, [(number, matcher(patterns[number], sorts[number], known)) for number in others]


def _variable_matcher(variable: Var, sort: Sort, known: Known) -> Matcher:
    if variable in known.sorts:
        value = known.reader(variable)
        return lambda term, values: value(values) is term
    is_certain = is_subsort(sort, variable.sort)
    known.sorts[variable] = sort if is_certain else variable.sort
    known.found_at[variable] = sort
    fits, wanted = sort_test(variable.sort), variable.sort

    def matches(term: Closed, values: Values) -> bool:
        values[variable] = term
        return is_certain or term.sort is wanted or fits(term)

    return matches


def sorts_of_arguments(pattern: App, sort: Sort) -> list[Sort]:
    """Gives sorts that the arguments have in every term of the sort that has the pattern's root."""
    rows = argument_sorts(alternatives_of(sort), pattern)
    return [_widest([row[number] for row in rows]) for number in range(len(pattern.args))]


def _widest(sorts: list[Sort]) -> Sort:
    return next((wide for wide in sorts if all(is_subsort(sort, wide) for sort in sorts)), TERM)
