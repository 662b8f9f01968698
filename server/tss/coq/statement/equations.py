"""Translates a defined function to its graph, with a clause for each equation.

    define pick(c) = no                  pick c no
    define pick(x) = yes                 x <> c -> pick x yes

Why it is faithful. The graph is the least one, so a call that never ends has no value. An equation applies
only if no earlier one does, and says so of each that it overlaps with. That reads a condition which never
ends as false, where evaluation would be stuck, so a function is refused unless such conditions plainly end.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from tss.coq.statement.logic import Atom, Clause, Equal, Forall, Predicate, Unsupported, same_arguments
from tss.coq.statement.translation import Translation
from tss.core.budget import OutOfSteps
from tss.core.conditions import Computed, Condition, arithmetic_in
from tss.core.functions import DefinedFunction, DefiningEquation, calls_in
from tss.core.substitution import apply, renaming
from tss.core.terms import App, Term, tuple_of, variables_of
from tss.solver.flattening import flat_cases
from tss.solver.sizes import Change, Norm, change_in, facts_in
from tss.solver.solve import solve
from tss.solver.unify import match, unify

if TYPE_CHECKING:
    from tss.coq.statement.theory import Theory


def clauses_of(function: DefinedFunction, graph: Predicate, theory: Theory) -> Iterator[Clause]:
    for number, equation in enumerate(function.equations):
        _require_an_end(function, (c for c in equation.conditions if len(c.alternatives) > 1))
        translation = Translation(theory)
        patterns = [translation.term(pattern) for pattern in equation.patterns]
        for earlier in map(_renamed, function.equations[:number]):
            if not unify([(tuple_of(earlier.patterns), tuple_of(equation.patterns))]):
                continue
            _require_an_end(function, earlier.conditions)
            if not _exclude_each_other(earlier, equation):
                translation.atoms.append(_does_not_apply(earlier, equation, function, translation))
        for condition in equation.conditions:
            translation.condition(condition)
        head = graph(*patterns, translation.term(equation.result))
        name = theory.vocabulary.names.new(f"{graph.name}_{number + 1}")
        yield Clause(name, tuple(translation.variables), translation.everything, head)


def _renamed(equation: DefiningEquation) -> DefiningEquation:
    names = renaming(variables_of((*equation.patterns, *equation.conditions)))
    conditions = tuple([condition.substitute(names) for condition in equation.conditions])
    return DefiningEquation(apply(tuple_of(equation.patterns), names).args, equation.result, conditions)


def _exclude_each_other(first: DefiningEquation, second: DefiningEquation) -> bool:
    with suppress(OutOfSteps):
        pair = (tuple_of(first.patterns), tuple_of(second.patterns))
        return not solve([pair], (*first.conditions, *second.conditions))
    return False


def _does_not_apply(
    earlier: DefiningEquation, later: DefiningEquation, function: DefinedFunction, outer: Translation
) -> Atom:
    if any(function in called.reaches for called in _called_by(earlier.conditions)):
        raise Unsupported(f"`{function.name}` chooses its equation by a call of itself")
    mine, theirs = tuple_of(later.patterns), tuple_of(earlier.patterns)
    # Where the earlier patterns always match, only their conditions are left to deny.
    values = match(theirs, mine) if theirs.plain and mine.plain else None
    own = variables_of((theirs, *earlier.conditions))
    inner = outer.inner(v for v in own if v not in (values or {}))
    if values is None:
        args, patterns = ([inner.term(arg) for arg in each.args] for each in (mine, theirs))
        inner.atoms.append(Equal(args[0], patterns[0]) if len(args) == 1 else same_arguments(args, patterns))
    for condition in earlier.conditions:
        inner.condition(condition.substitute(values) if values else condition)
    return Forall(tuple(inner.variables), inner.everything, None)


def _calls(conditions: Iterable[Computed]) -> Iterator[App]:
    terms = (term for condition in conditions for each in condition.alternatives for term in each.terms)
    return (call for term in terms for call in calls_in(term))


def _called_by(conditions: Iterable[Computed]) -> list[DefinedFunction]:
    return [call.symbol for call in _calls(conditions) if isinstance(call.symbol, DefinedFunction)]


def _require_an_end(function: DefinedFunction, conditions: Iterable[Computed]) -> None:
    for called in _called_by(conditions):
        for each in (called, *called.reaches):
            if isinstance(each, DefinedFunction) and not _plainly_ends(each):
                raise Unsupported(
                    f"`{function.name}` has a condition whose call of `{each.name}` may not end"
                )


def _plainly_ends(function: DefinedFunction) -> bool:
    """Tells whether one argument, or else all together, get lighter in every call that can lead back."""
    if not function.is_recursive:
        return True
    group = [f for f in function.reaches if isinstance(f, DefinedFunction) and function in f.reaches]
    calls = [
        (equation.patterns, call.args, before)
        for each in group
        for equation in each.equations
        for call, before in _calls_in_order(equation)
        if call.symbol in group
    ]
    choices = [slice(None), *(slice(n, n + 1) for n in range(min(each.arity for each in group)))]
    return any(all(_is_lighter(new[at], old[at], before) for old, new, before in calls) for at in choices)


def _calls_in_order(equation: DefiningEquation) -> Iterator[tuple[App, tuple[Computed, ...]]]:
    """Gives each call with the conditions that have been met by the time that it is made."""
    for number, condition in enumerate(equation.conditions):
        yield from ((call, equation.conditions[:number]) for call in _calls([condition]))
    yield from ((call, equation.conditions) for call in calls_in(equation.result))


def _is_lighter(new: tuple[Term, ...], old: tuple[Term, ...], conditions: tuple[Condition, ...]) -> bool:
    if not all(term.plain for term in new):
        return False
    facts = facts_in(arithmetic_in(next(flat_cases(conditions, most=1))))
    return change_in(Norm.WEIGHT, tuple_of(old), tuple_of(new), facts) is Change.SMALLER
