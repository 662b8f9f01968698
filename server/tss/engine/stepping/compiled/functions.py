"""Runs defined functions on closed terms. The values are those that `core.evaluation` defines.

The limit differs: it is on the number of calls alone, however deeply they nest, and it grows with the effort.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple, TypeVar

from tss.core.budget import OutOfSteps, charge
from tss.core.builtins import Undecided
from tss.core.cancellation import checkpoint
from tss.core.conditions import Condition, Definition
from tss.core.evaluation import MOST_CALLS, assignment_in
from tss.core.functions import Builtin, DefinedFunction, DefiningEquation
from tss.core.names import reserved_names
from tss.core.sorts import TERM, Sort
from tss.core.terms import App, Term, Var
from tss.engine.stepping.compiled.building import builder
from tss.engine.stepping.compiled.checks import any_of, assigning, truth
from tss.engine.stepping.compiled.depth import MOST_FRAMES, Interrupted, TooDeep, resumed
from tss.engine.stepping.compiled.dispatch import Dispatch, Entry
from tss.engine.stepping.compiled.known import Args, Builder, Check, Closed, Known, Values
from tss.engine.stepping.compiled.names import Names
from tss.engine.stepping.compiled.openings import outline
from tss.engine.stepping.compiled.operations import Operation
from tss.engine.stepping.compiled.patterns import RowMatcher, row_matcher
from tss.engine.stepping.cuts import Cut, Limit, Unevaluated

_Input = TypeVar("_Input")
_Result = TypeVar("_Result")

_CALLS_PER_STEP = 16
_FRAMES_PER_LEVEL = 2
"""Each level of a term in an equation takes this much of the stack."""
_FRAMES_PER_CALL = 4

_NOT_CALLED, _UNDER_WAY = object(), object()


class _Endless(Exception):
    """A call needs its own value. The calls that wait for it never end either, so they keep their marks."""


class _OutOfCalls(OutOfSteps):
    def __init__(self, function: DefinedFunction) -> None:
        self.function = function


class _Equation(NamedTuple):
    matches: RowMatcher
    conditions: list[Check]
    result: Builder


class Functions:
    """The results that it keeps are the state of one command's exploration, like those of `Forward`."""

    def __init__(self, effort: int = 1) -> None:
        self.names = Names()
        self._most_calls = effort * MOST_CALLS
        self._calls_left, self._frames = 0, 0
        self._compiled: dict[tuple[DefinedFunction, tuple[Sort, ...]], Operation] = {}
        self._tables: dict[DefinedFunction, dict[Args, Closed]] = {}
        self._outcomes: list[dict[Args, Closed]] = []
        self._given_up: dict[App, Unevaluated] = {}

    def forget(self) -> None:
        self.names.forget()
        self._given_up.clear()
        self._clear_tables()

    def _clear_tables(self) -> None:
        for table in (*self._tables.values(), *self._outcomes):
            table.clear()

    def table_of_outcomes(self) -> dict[Args, Closed]:
        """Gives a table for what follows from the values of calls. It is emptied along with those."""
        self._outcomes.append({})
        return self._outcomes[-1]

    def value_of_call(self, call: App) -> Term | None:
        """Evaluates a defined function of closed terms. If a limit is reached, it raises `Undecided`."""
        function = call.symbol
        assert isinstance(function, DefinedFunction)
        if call not in self._given_up:
            try:
                value: Term | None = self._evaluated(
                    self.compiled(function, (TERM,) * len(call.args)), call.args
                )
                return value
            except _OutOfCalls as limit:
                self._given_up[call] = Unevaluated(function, limit.function, self._most_calls)
            except OutOfSteps:
                self._given_up[call] = Unevaluated(function, function, most_calls=None)
        raise Undecided

    def limit_behind(self, conditions: Iterable[Condition]) -> Cut | None:
        """If the solver left a condition undecided because its evaluation reached a limit, gives that."""
        for call in (c.call for c in conditions if isinstance(c, Definition) and c.call.closed):
            if isinstance(call.symbol, Builtin):
                return Limit.SIZE
            if call in self._given_up:
                return self._given_up[call]
        return None

    def as_one_evaluation(self, job: Builder) -> Builder:
        """Gives a builder or a check its own limit. It gives None if a call in it provably never ends."""
        return lambda values: self._evaluated(job, values)

    def _evaluated(self, job: Callable[[_Input], _Result], given: _Input) -> _Result | None:
        self._calls_left, self._frames = self._most_calls, 0
        try:
            try:
                return job(given)
            except TooDeep as overflow:
                return resumed(overflow, job, given)
        except _Endless:
            return None
        except (OutOfSteps, Undecided):
            # The calls that were under way might have ended, so their marks must go.
            self._clear_tables()
            raise

    def compiled(self, function: DefinedFunction, sorts: tuple[Sort, ...]) -> Operation:
        """The arguments must be of the sorts. The result may only be run as part of an evaluation."""
        if (function, sorts) not in self._compiled:
            self._compiled[function, sorts] = self._compile(function, sorts)
        return self._compiled[function, sorts]

    def _compile(self, function: DefinedFunction, sorts: tuple[Sort, ...]) -> Operation:
        table, frames = self._tables.setdefault(function, {}), _frames_of(function)
        entries = [
            Entry(map(outline, equation.patterns), partial(self._equation, equation, opened, sorts))
            for equation, opened in zip(function.equations, function.opened_names, strict=True)
        ]
        candidates = Dispatch(entries, function.arity).candidates

        def by_equations(args: Args) -> Closed:
            values: Values = {}
            for matches, conditions, result in candidates(args):
                if matches(args, values):
                    for holds in conditions:
                        if not holds(values):
                            break
                    else:
                        return result(values)
            return None

        def call(args: Args) -> Closed:
            value = table.get(args, _NOT_CALLED)
            if value is _UNDER_WAY:
                raise _Endless
            if value is not _NOT_CALLED:
                return value
            self._calls_left -= 1
            if self._calls_left % _CALLS_PER_STEP == 0:
                self._pay(function)
            table[args], below = _UNDER_WAY, self._frames
            try:
                if below > MOST_FRAMES:
                    raise TooDeep
                self._frames = below + frames
                value = table[args] = by_equations(args)
            except TooDeep as overflow:
                overflow.calls.append(Interrupted(call_again, args, table))
                raise
            finally:
                self._frames = below
            return value

        def call_again(args: Args) -> Closed:
            self._calls_left += 1
            return call(args)

        return call

    def _pay(self, function: DefinedFunction) -> None:
        if self._calls_left < 0:
            raise _OutOfCalls(function)
        charge(1)
        checkpoint()

    def _equation(
        self, equation: DefiningEquation, opened: tuple[Var, ...], sorts: tuple[Sort, ...]
    ) -> _Equation:
        known = Known(self.names, {name: name.sort for name in opened})
        matches = row_matcher(equation.patterns, sorts, known)
        conditions = []
        for condition in equation.conditions:
            if assignment := assignment_in(condition, known.sorts):
                conditions.append(assigning(assignment.variable, assignment.term, known, self.compiled))
            else:
                conditions.append(any_of([truth(a, known, self.compiled) for a in condition.alternatives]))
        compiled = _Equation(matches, conditions, builder(equation.result, known, self.compiled))
        return self._at_new_names(compiled, opened) if opened else compiled

    def _at_new_names(self, equation: _Equation, opened: tuple[Var, ...]) -> _Equation:
        """Has the equation open its binders at reserved names, none of which may be free in its value."""

        def matches(args: Args, values: Values) -> bool:
            values.update(reserved_names(opened, avoided=list(self.names.free_in(args))))
            return equation.matches(args, values)

        def result(values: Values) -> Closed:
            value = equation.result(values)
            has_escaped = value is not None and any(values[name] in self.names.free(value) for name in opened)
            return None if has_escaped else value

        return _Equation(matches, equation.conditions, result)


def _frames_of(function: DefinedFunction) -> int:
    """Bounds how much of the stack lies between a call of the function and a call that it makes."""
    terms = [equation.result for equation in function.equations]
    terms += [t for e in function.equations for c in e.conditions for a in c.alternatives for t in a.terms]
    return _FRAMES_PER_CALL + _FRAMES_PER_LEVEL * max((term.depth for term in terms), default=0)
