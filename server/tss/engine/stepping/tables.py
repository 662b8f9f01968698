"""Finds all answers to a goal, by tabled resolution.

Each goal has a table of answers. A clause that is under way waits at the table of one of its premises, and
goes on with each answer that arrives there. So a goal that recurs is solved once, and loops that prove
nothing new come to an end. Negative premises stay in the answers as conditions, unless `settle` decides them.

Work is done cheapest first, where a task costs more for each call that does not descend and for using a
table's later answers. A part of the search that never ends therefore cannot hide a plain derivation.
Every answer is true whenever the search stops, and the list is whole if it stops with nothing left to do.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import NamedTuple

from tss.core.budget import SYMBOLS_PER_STEP, Budget, OutOfSteps
from tss.core.conditions import Condition, Negatable, substitute_all
from tss.core.formulas import subject_of
from tss.core.substitution import apply, renaming
from tss.core.terms import App, Var, variables_of
from tss.engine.answers import Answer, Child, as_goal, concluded
from tss.engine.instances import Instance
from tss.engine.stepping.cuts import Cut, Limit
from tss.engine.stepping.grounding import Settle, finite_cases, without_hidden
from tss.engine.stepping.premise_order import PremiseOrder
from tss.engine.stepping.probes import Clauses, Probe
from tss.engine.stepping.subsumption import Answers
from tss.solver.solve import Solution, compose, solve
from tss.solver.unify import Binding

_FEW_CASES = 500
_FEW_SHAPES = 32
_MOST_SHAPES = 10_000
_FIRST_SWEEP = 64
_LEVELS_PER_STEP = 128
_LATER = 3
"""Added to the cost of a task that should wait for the first answers of a call."""


class _Gap(NamedTuple):
    """Instances of the formula that meet the conditions may be true, and missing from the table."""

    formula: App
    conditions: tuple[Condition, ...]
    cause: Cut


@dataclass(eq=False)
class Table:
    goal: App
    cost: int = 0
    answers: Answers = field(default_factory=Answers)
    is_done: bool = False
    cuts: dict[Cut, None] = field(default_factory=dict)
    gaps: list[_Gap] = field(default_factory=list)
    idle: list[_Waiting] = field(default_factory=list)
    """The clauses, of any table, that have had all answers so far."""
    calls: list[_Waiting] = field(default_factory=list)
    """The clauses of this table that wait for a premise."""
    shapes: set[tuple[object, ...]] = field(default_factory=set)
    parked: list[_Task] | None = None
    """While nothing needs more answers to this goal, its tasks are kept here."""


class _Partial(NamedTuple):
    """A clause with some of its premises solved. A premise that its guard excuses is solved by None."""

    table: Table
    clause: Instance | Probe
    binding: Binding
    conditions: tuple[Condition, ...]
    solved: Mapping[int, Child | None]
    cost: int

    @property
    def is_pointless(self) -> bool:
        answers = self.table.answers
        return bool(answers.found) and answers.settle(apply(self.clause.head, self.binding))

    def under(self, solution: Solution) -> _Partial:
        binding = compose(self.binding, solution.binding) if solution.binding else self.binding
        return self._replace(binding=binding, conditions=solution.conditions)


@dataclass(eq=False, slots=True)
class _Waiting:
    partial: _Partial
    number: int
    premise: App
    table: Table
    taken: int = 0


class _Task(NamedTuple):
    cost: int
    premises_left: int
    serial: int
    table: Table
    work: Callable[[], None]


class Resolution:
    """One search, for one goal. Tables that it completes go into `done`, which searches share."""

    def __init__(
        self, clauses: Clauses, order: PremiseOrder, settle: Settle, budget: Budget, done: dict[App, Table]
    ) -> None:
        self._clauses, self._order, self._settle = clauses, order, settle
        self._budget, self._done = budget, done
        self._tables: dict[App, Table] = {}
        self._agenda: list[_Task] = []
        self._serials = count()
        self.choices: set[App] = set()
        """The goals that were called while another premise could have gone first."""

    def run(self, goal: App, suffices: Callable[[Table], bool] = lambda table: False) -> Table:
        """Goes on until the table is done, or `suffices`, or the budget is spent."""
        root = self._table(goal, cost=0)
        next_sweep = _FIRST_SWEEP
        try:
            for tasks_done in count():
                if not self._agenda:
                    self._complete(root)
                    break
                if tasks_done == next_sweep:
                    if suffices(root):
                        break
                    self._park_unneeded(root)
                    next_sweep += next_sweep // 2
                self._perform(heapq.heappop(self._agenda))
        except OutOfSteps:
            root.cuts[Limit.STEPS] = None
        return root

    def _perform(self, task: _Task) -> None:
        if task.table.parked is not None:
            task.table.parked.append(task)
            return
        try:
            task.work()
        except OutOfSteps:
            self._budget.spend()
            task.table.gaps.append(_Gap(task.table.goal, (), Limit.SIZE))

    def _schedule(self, table: Table, cost: int, work: Callable[[], None], premises_left: int = 0) -> None:
        heapq.heappush(self._agenda, _Task(cost, premises_left, next(self._serials), table, work))

    def _table(self, goal: App, cost: int) -> Table:
        table = self._tables.get(goal) or self._done.get(goal)
        if table is None:
            table = self._tables[goal] = Table(goal, cost)
            for clause in self._clauses.for_goal(goal):
                self._schedule(table, cost, partial(self._begin, table, clause))
        elif table.parked is not None:
            self._revive(table)
        return table

    def _begin(self, table: Table, clause: Instance | Probe) -> None:
        self._budget.spend(1 + (table.goal.open_size + len(clause.body)) // SYMBOLS_PER_STEP)
        for binding, conditions in solve([(table.goal, clause.head)], clause.conditions):
            begun = _Partial(table, clause, binding, conditions, {}, table.cost)
            if isinstance(clause, Probe):
                self._split(begun, _unshaped(begun, clause), _FEW_SHAPES, self._advance)
            elif not begun.is_pointless:
                self._advance(begun)

    def _split(
        self, whole: _Partial, variables: tuple[Var, ...], most: int, go_on: Callable[[_Partial], None]
    ) -> None:
        for case in finite_cases(variables, whole.conditions, most, self._budget):
            go_on(whole.under(case))
            if case.binding and whole.is_pointless:
                return

    def _advance(self, so_far: _Partial) -> None:
        clause = so_far.clause
        if isinstance(clause, Probe) and not _unshaped(so_far, clause) and self._write_out(so_far, clause):
            return
        if so_far.conditions:
            self._budget.spend(len(so_far.conditions))
            conditions = self._settle(so_far.conditions)
            if conditions is None:
                return
            so_far = so_far._replace(conditions=conditions)
        chosen = self._choose(so_far, guarded=False) or self._choose(so_far, guarded=True)
        if chosen is None:
            self._finish(so_far)
            return
        number, premise = chosen
        if guard := substitute_all(clause.guards.get(number, ()), so_far.binding):
            # The premise gets its chance first: if it is true, no excuse is needed.
            self._schedule(
                so_far.table, so_far.cost + _LATER, partial(self._excuse, so_far, number, premise, guard)
            )
            if not solve((), so_far.conditions + guard):
                return
        bounded = self._order.worth_fixing(premise) if so_far.conditions else ()
        self._split(so_far, bounded, _FEW_CASES, partial(self._call, number))

    def _choose(self, so_far: _Partial, *, guarded: bool) -> tuple[int, App] | None:
        clause = so_far.clause
        if len(so_far.solved) == len(clause.body):
            return None
        return self._order.choose(
            (number, apply(formula, so_far.binding))
            for number, formula in enumerate(clause.body)
            if number not in so_far.solved and (number in clause.guards) == guarded
        )

    def _excuse(self, so_far: _Partial, number: int, premise: App, guard: tuple[Condition, ...]) -> None:
        """A possible member of a premise set needs no proof where one of the set's conditions is false."""
        table = self._tables.get(as_goal(premise)) or self._done.get(as_goal(premise))
        if so_far.is_pointless or (premise.closed and table and table.answers.settle(premise)):
            return
        excused = so_far._replace(solved={**so_far.solved, number: None})
        premises_left = len(excused.clause.body) - len(excused.solved)
        for condition in guard:
            self._budget.spend()
            assert isinstance(condition, Negatable)
            for solution in solve((), (*so_far.conditions, condition.negated())):
                # Of tasks that cost the same, the one that is nearest to an answer goes first.
                go_on = partial(self._go_on, excused.under(solution))
                self._schedule(so_far.table, so_far.cost, go_on, premises_left)

    def _go_on(self, so_far: _Partial) -> None:
        self._budget.spend()
        if not so_far.is_pointless:
            self._advance(so_far)

    def _call(self, number: int, so_far: _Partial) -> None:
        premise = apply(so_far.clause.body[number], so_far.binding)
        self._budget.spend(1 + premise.open_size // SYMBOLS_PER_STEP)
        goal, caller = as_goal(premise), so_far.table
        descends = subject_of(goal).size < subject_of(caller.goal).size
        table = self._table(goal, so_far.cost + (0 if descends else 1))
        if so_far.conditions or len(so_far.solved) + 1 < len(so_far.clause.body):
            self.choices.add(goal)
        waiting = _Waiting(so_far, number, premise, table)
        caller.calls.append(waiting)
        self._wait(waiting)

    def _wait(self, waiting: _Waiting) -> None:
        if waiting.taken < len(waiting.table.answers.found):
            cost = waiting.partial.cost + waiting.taken
            self._schedule(waiting.partial.table, cost, partial(self._take_answer, waiting, cost))
        elif not waiting.table.is_done:
            waiting.table.idle.append(waiting)

    def _take_answer(self, waiting: _Waiting, cost: int) -> None:
        so_far, answer = waiting.partial, waiting.table.answers.found[waiting.taken]
        if so_far.is_pointless:
            return
        waiting.taken += 1
        self._wait(waiting)
        open_size = answer.formula.open_size + waiting.premise.open_size + len(so_far.binding)
        self._budget.spend(1 + open_size // SYMBOLS_PER_STEP + len(answer.conditions))
        names = renaming(answer.variables)
        needed = so_far.conditions + substitute_all(answer.conditions, names)
        further = so_far._replace(solved={**so_far.solved, waiting.number: (answer, names)}, cost=cost)
        for solution in solve([(apply(answer.formula, names), waiting.premise)], needed):
            self._advance(further.under(solution))

    def _finish(self, so_far: _Partial) -> None:
        clause, table = so_far.clause, so_far.table
        if isinstance(clause, Probe):
            self._split(so_far, _unshaped(so_far, clause), _FEW_SHAPES, partial(self._probed, clause))
            return
        self._budget.spend()
        children = [so_far.solved[number] for number in range(len(clause.body))]
        clause = clause.without([number for number, child in enumerate(children) if child is None])
        cases = [so_far]
        if so_far.conditions and not clause.general:
            formula = apply(clause.head, so_far.binding)
            cases = [
                so_far.under(case)
                for case in without_hidden(formula, so_far.conditions, self._budget, self._settle)
            ]
        for case in cases:
            answer = concluded(clause, case.binding, case.conditions, tuple(filter(None, children)))
            if answer and not table.answers.cover(answer.formula, answer.conditions, self._budget):
                self._add(table, answer)

    def _add(self, table: Table, answer: Answer) -> None:
        # Closed subterms are shared and cost nothing, but ever deeper answers should not go on for free.
        growth = max(answer.formula.depth - table.goal.depth, 0)
        self._budget.spend(answer.formula.open_size // SYMBOLS_PER_STEP + growth // _LEVELS_PER_STEP)
        table.answers.add(answer)
        idle, table.idle = table.idle, []
        for waiting in idle:
            self._wait(waiting)

    def _probed(self, probe: Probe, so_far: _Partial) -> None:
        if not self._write_out(so_far, probe):
            # The clause for all values at once goes first, as it may leave nothing to try one by one.
            self._schedule(so_far.table, so_far.cost + _LATER, partial(self._try_each_shape, probe, so_far))

    def _try_each_shape(self, probe: Probe, whole: _Partial) -> None:
        def write_out(case: _Partial) -> None:
            if not self._write_out(case, probe):
                case.table.gaps.append(_Gap(apply(probe.head, case.binding), case.conditions, probe.rule))

        if not whole.table.answers.cover(apply(probe.head, whole.binding), whole.conditions, self._budget):
            self._split(whole, _unshaped(whole, probe), _MOST_SHAPES, write_out)

    def _write_out(self, so_far: _Partial, probe: Probe) -> bool:
        """Starts the rule's clauses for the values found. Returns whether they cover all its instances."""
        values = {v: so_far.binding.get(v, v) for v in probe.shaping}
        fixed = values if all(value.closed for value in values.values()) else {}
        written, table = self._clauses.written(probe.rule, fixed), so_far.table
        if (shape := (probe.rule, *fixed.values())) not in table.shapes:
            table.shapes.add(shape)
            for instance in written.instances:
                self._budget.spend(2 + len(instance.body))
                self._schedule(table, so_far.cost, partial(self._begin, table, instance))
        return written.is_exact

    def _needed_by(self, root: Table) -> dict[Table, list[Table]]:
        """The tables whose answers could still add to the root's, each with those that call it."""
        callers: dict[Table, list[Table]] = {root: []}
        waiting = [root]
        while waiting:
            table = waiting.pop()
            table.calls = [call for call in table.calls if not call.partial.is_pointless]
            self._budget.spend(len(table.calls) // SYMBOLS_PER_STEP)
            for call in table.calls:
                if call.table not in callers:
                    waiting.append(call.table)
                callers.setdefault(call.table, []).append(table)
        return callers

    def _park_unneeded(self, root: Table) -> None:
        needed = self._needed_by(root)
        for table in self._tables.values():
            if table not in needed and table.parked is None:
                table.parked = []

    def _revive(self, table: Table) -> None:
        waiting = [table]
        while waiting:
            table = waiting.pop()
            if table.parked is not None:
                for task in table.parked:
                    heapq.heappush(self._agenda, task)
                table.parked = None
                waiting += [call.table for call in table.calls]

    def _complete(self, root: Table) -> None:
        """A gap that no answer fills is a cut in its own table, and in every table that rests on that."""
        callers = self._needed_by(root)
        waiting = [(table, cut) for table in callers for cut in (*table.cuts, *self._open_gaps(table))]
        marked = set()
        for table, cut in waiting:
            if (table, cut) not in marked:
                marked.add((table, cut))
                table.cuts[cut] = None
                waiting += [(caller, cut) for caller in callers[table]]
        for table in callers:
            table.is_done, table.calls, table.idle, table.gaps = True, [], [], []
            self._done[table.goal] = table

    def _open_gaps(self, table: Table) -> Iterator[Cut]:
        for formula, conditions, cause in table.gaps:
            if not table.answers.cover(formula, conditions, self._budget):
                yield cause


def _unshaped(so_far: _Partial, probe: Probe) -> tuple[Var, ...]:
    """The variables that keep the rule from being written out."""
    return variables_of(so_far.binding.get(v, v) for v in probe.shaping)
