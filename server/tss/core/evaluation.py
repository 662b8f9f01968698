"""Evaluates calls. This is what a call means: the solver, the engine and the checker all agree with it.

Arguments are evaluated first. The first equation that matches and whose conditions hold gives the value.
Conditions are tried in order, and so are the sides of an `or`. A call whose evaluation does not end has no
value.

    define pick(c) = no          pick(c) is no, and pick(d) is yes
    define pick(x) = yes         pick(y) is `Undecided`, but pick(f(y)) is yes

A pattern opens a binder at a new name, and the call is undefined if its value has that name free.

Terms may hold variables. Every choice that is made is then the same for all their instances, so what is found
is true of them all. Where they would part ways, `Undecided` is raised.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import NamedTuple

from tss.core.binders import Binder
from tss.core.budget import OutOfSteps, charge, metered
from tss.core.builtins import TRUE, Undecided, are_apart, are_equal, builtin_value, number_in
from tss.core.cancellation import checkpoint
from tss.core.conditions import Computed, Equation, Test
from tss.core.functions import (
    AbstractFunction,
    Builtin,
    DefinedFunction,
    DefiningEquation,
    FreeNames,
    OfSort,
    Substitute,
    is_arithmetic,
)
from tss.core.names import leaves, opened_if_fresh, reserved_names, value_on_names
from tss.core.signature import is_of_sort, may_be_of_sort
from tss.core.sorts import Sort
from tss.core.substitution import Substitution, substitute
from tss.core.symbols import FunctionSymbol
from tss.core.terms import App, Pow, Term, Var, binder_among, power, variables_of
from tss.core.traversal import have_same_root

MOST_CALLS = 20_000
"""One evaluation may make this many calls of defined functions, unless its caller allows more."""
MOST_NESTED_CALLS = 4_000
_CALLS_PER_STEP = 4

_Values = dict[Var, Term]


class _Endless(Exception):
    """A call needs its own value, so the evaluation that it is part of never ends."""


class Evaluator:
    """It raises `OutOfSteps` once it has made more calls than it may, or nested them too deeply."""

    def __init__(self, most_calls: int = MOST_CALLS) -> None:
        self._calls_left = most_calls
        self._under_way: set[App] = set()
        self._results: dict[App, Term | None] = {}

    def value(self, term: Term, values: Substitution | None = None) -> Term | None:
        """Gives None if a call in the term is undefined. A variable without a value stands for itself."""
        try:
            return self._value(term, values or {})
        except _Endless:
            return None
        finally:
            self._under_way.clear()

    def is_true(self, condition: Computed, values: Substitution | None = None) -> bool:
        """In a rule's condition, a call that never ends makes just its own alternative false."""
        undecided: Undecided | OutOfSteps | None = None
        for alternative in condition.alternatives:
            try:
                if self._holds(alternative, values or {}):
                    return True
            except _Endless:
                pass
            except (Undecided, OutOfSteps) as reason:
                undecided = reason
            finally:
                self._under_way.clear()
        if undecided:
            raise undecided
        return False

    def _value(self, term: Term, values: Substitution) -> Term | None:
        if isinstance(term, Var):
            return values.get(term, term)
        if term.plain:
            return substitute(term, values)
        children = []
        for child in term.children:
            if (value := self._value(child, values)) is None:
                return None
            children.append(value)
        if isinstance(term, Pow):
            return power(term.symbol, values.get(term.exponent, term.exponent), children[0])
        if isinstance(term.symbol, FunctionSymbol):
            return self._call(term.symbol, tuple(children))
        return term.with_children(tuple(children))

    def _call(self, function: FunctionSymbol, args: tuple[Term, ...]) -> Term | None:
        """The arguments must hold no calls."""
        if isinstance(function, Builtin):
            return builtin_value(function, args)
        if isinstance(function, OfSort):
            return TRUE if _fits(args[0], function.sort) else None
        if isinstance(function, AbstractFunction) and not all(
            map(may_be_of_sort, args, function.argument_sorts)
        ):
            return None
        if isinstance(function, Binder | FreeNames | Substitute):
            return value_on_names(App(function, args))
        if not isinstance(function, DefinedFunction):
            raise Undecided
        call = App(function, args)
        if call not in self._results:
            self._enter(call)
            self._results[call] = self._by_equations(function, args)
            self._under_way.remove(call)
        return self._results[call]

    def _enter(self, call: App) -> None:
        if call in self._under_way:
            raise _Endless
        self._calls_left -= 1
        if self._calls_left < 0 or len(self._under_way) >= MOST_NESTED_CALLS:
            raise OutOfSteps
        if self._calls_left % _CALLS_PER_STEP == 0:
            charge(1)
            checkpoint()
        self._under_way.add(call)

    def _by_equations(self, function: DefinedFunction, args: tuple[Term, ...]) -> Term | None:
        for (patterns, result, conditions), names in zip(
            function.equations, function.opened_names, strict=True
        ):
            new_names = reserved_names(names, avoided=args) if names else {}
            values = _matched(patterns, args, dict(new_names))
            if values is None:
                continue
            for condition in conditions:
                if not self._meets(condition, values):
                    break
            else:
                value = self._value(result, values)
                has_escaped = new_names and value and not set(new_names.values()).isdisjoint(leaves(value))
                return None if has_escaped else value
        return None

    def _meets(self, condition: Computed, values: _Values) -> bool:
        """Tries a condition of an equation. One such as `v = f(x)` may give a variable its value."""
        if assignment := assignment_in(condition, values):
            value = self._value(assignment.term, values)
            if value is None or not _fits(value, assignment.variable.sort):
                return False
            values[assignment.variable] = value
            return True
        # A loop, because `any` would recurse through C.
        for alternative in condition.alternatives:  # noqa: SIM110
            if self._holds(alternative, values):
                return True
        return False

    def _holds(self, alternative: Equation | Test, values: Substitution) -> bool:
        if isinstance(alternative, Test):
            return self._value(alternative.call, values) is not None
        if (left := self._value(alternative.left, values)) is None:
            return False
        if (right := self._value(alternative.right, values)) is None:
            return False
        needs_numbers = is_arithmetic(alternative.left) or is_arithmetic(alternative.right)
        if needs_numbers and None in (number_in(left), number_in(right)):
            return False
        return are_equal(left, right) == alternative.positive


def _fits(term: Term, sort: Sort) -> bool:
    if is_of_sort(term, sort):
        return True
    if may_be_of_sort(term, sort):
        raise Undecided
    return False


def _matched(patterns: Sequence[Term], args: Sequence[Term], values: _Values) -> _Values | None:
    """Adds to the values. A mismatch anywhere decides, even if another place is undecided."""
    is_undecided = False
    waiting = list(zip(patterns, args, strict=True))
    while waiting:
        pattern, term = waiting.pop()
        try:
            if isinstance(pattern, Var):
                if not _fits(term, pattern.sort) or not are_equal(values.setdefault(pattern, term), term):
                    return None
            elif isinstance(binder := pattern.symbol, Binder):
                if (parts := _opened_for(binder, pattern.children, term, values)) is None:
                    return None
                waiting += zip(pattern.children, parts, strict=True)
            elif have_same_root(pattern, term):
                waiting += zip(pattern.children, term.children, strict=True)
            elif pattern is not term:
                if are_apart(pattern, term):
                    return None
                is_undecided = True
        except Undecided:
            is_undecided = True
    if is_undecided:
        raise Undecided
    return values


def _opened_for(
    binder: Binder, patterns: Sequence[Term], term: Term, values: _Values
) -> tuple[Term, ...] | None:
    if isinstance(term, App) and binder_among(term.args) == binder:
        return opened_if_fresh(term, {place: substitute(patterns[place], values) for place in binder.marks})
    if are_apart(App(binder.name, tuple(patterns)), term):
        return None
    raise Undecided


class Assignment(NamedTuple):
    variable: Var
    term: Term


def assignment_in(condition: Computed, known: Collection[Var]) -> Assignment | None:
    """Reads a condition as `v = known`, either way round, if it is that and `v` is not known yet."""
    match condition.alternatives:
        case (Equation(left, right, positive=True),):
            for variable, term in ((left, right), (right, left)):
                is_ready = all(other in known for other in term.variables)
                if is_ready and isinstance(variable, Var) and variable not in known:
                    return Assignment(variable, term)
        case _:
            pass
    return None


def in_order_of_evaluation(equation: DefiningEquation) -> DefiningEquation | Var:
    """Puts each condition after those that it needs. Or it gives a variable that gets no value."""
    known = set(variables_of(equation.patterns))
    waiting, ordered = list(equation.conditions), []
    while waiting:
        ready = (c for c in waiting if known.issuperset(c.variables) or assignment_in(c, known))
        if (condition := next(ready, None)) is None:
            break
        waiting.remove(condition)
        ordered.append(condition)
        known.update(condition.variables)
    unknown = [v for v in variables_of((*waiting, equation.result)) if v not in known]
    return unknown[0] if unknown else equation._replace(conditions=tuple(ordered))


class _Remembered(NamedTuple):
    value: Term | None
    is_decided: bool
    cost: int


_on_closed_calls: ContextVar[Callable[[App], Term | None] | None] = ContextVar("closed_calls", default=None)


@contextmanager
def closed_calls_by(evaluate: Callable[[App], Term | None]) -> Iterator[None]:
    """Has `value_of_call` hand over the closed calls of defined functions.

    Running a term uses this to keep to limits of its own. `evaluate` must give the values that are defined
    here.
    """
    token = _on_closed_calls.set(evaluate)
    try:
        yield
    finally:
        _on_closed_calls.reset(token)


def value_of_call(call: App) -> Term | None:
    """Evaluates one call within the usual limits, and raises `Undecided` if they are reached."""
    evaluate = _on_closed_calls.get()
    if evaluate and isinstance(call.symbol, DefinedFunction) and all(a.closed and a.plain for a in call.args):
        return evaluate(call)
    remembered = _evaluated(call)
    charge(remembered.cost)
    if not remembered.is_decided:
        raise Undecided
    return remembered.value


@lru_cache(maxsize=4096)
def _evaluated(call: App) -> _Remembered:
    """The solver meets a call again and again, and one that reaches the limit is dear."""
    with metered() as meter:
        try:
            value, is_decided = Evaluator().value(call), True
        except (Undecided, OutOfSteps):
            value, is_decided = None, False
        return _Remembered(value, is_decided, meter())
