"""Finds all answers to a goal, by tabled resolution.

Each goal has a table of answers. A clause that is under way waits at the table of one of its premises, and
goes on with each answer that arrives there. So a goal that recurs is solved once, and loops that prove
nothing new come to an end. Negative premises stay in the answers as conditions, unless `settle` decides them.

    c --> d        c --> x / c --> x

For the goal `c --> y`, the second rule waits at the goal's own table. It takes the answer `c --> d` and
proves that again, which adds nothing, so the search ends.

Work is done cheapest first, where a task costs more for each call that does not descend and for using a
table's later answers. A part of the search that never ends therefore cannot hide a plain derivation.
Every answer is true whenever the search stops, and the list is whole if it stops with nothing left to do.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import count

from tss.core.budget import SYMBOLS_PER_STEP, Budget, OutOfSteps
from tss.core.conditions import Condition, Definition, Denial, Negatable, substitute_all
from tss.core.formulas import subject_of
from tss.core.substitution import apply
from tss.core.terms import App, Var, variables_of
from tss.engine.derive import as_goal, concluded
from tss.engine.stepping.agenda import Agenda, Task
from tss.engine.stepping.clause_source import ClauseSource
from tss.engine.stepping.compiled.functions import Functions
from tss.engine.stepping.completion import complete, needed_by
from tss.engine.stepping.cuts import Limit
from tss.engine.stepping.grounding import finite_cases, inputs_of_calls, without_hidden
from tss.engine.stepping.least import Settle
from tss.engine.stepping.premise_order import PremiseOrder
from tss.engine.stepping.probes import Probe
from tss.engine.stepping.tables import Gap, PartialProof, PremiseCall, Table
from tss.evidence.answers import Answer
from tss.evidence.instances import Instance
from tss.solver.narrowing import narrowed
from tss.solver.solve import solve

_MAX_CASES_OF_A_CALL = 500
"""A premise whose variables have no more values than this may be called once for each."""
_MAX_SHAPES_AT_ONCE = 32
"""A rule with no more shapes than this is written out for each, without waiting for its probe's answers."""
_MAX_SHAPES = 10_000
_TASKS_BEFORE_PARKING = 64
"""Unneeded tables are first looked for after this many tasks, and again whenever the count grows by half."""
_LATER = 3
"""This is added to the cost of a task that should wait for the first answers of a call."""

_STEPS_PER_WRITTEN_CLAUSE = 2
_LEVELS_PER_STEP = 128


class Resolution:
    """One search, for one goal. The tables that it completes go into `done`, which nested searches share."""

    def __init__(
        self,
        clauses: ClauseSource,
        order: PremiseOrder,
        functions: Functions,
        settle: Settle,
        budget: Budget,
        done: dict[App, Table],
    ) -> None:
        self._clauses, self._order, self._settle = clauses, order, settle
        self._functions, self._budget, self._done = functions, budget, done
        self._tables: dict[App, Table] = {}
        self._agenda = Agenda()
        self.choices: set[App] = set()
        """These goals were called while another premise could have gone first."""

    def run(self, goal: App, suffices: Callable[[Table], bool] = lambda table: False) -> Table:
        """Goes on until the table is done, or `suffices`, or the budget is spent."""
        root = self._table(goal, cost=0)
        next_parking = _TASKS_BEFORE_PARKING
        try:
            for tasks_done in count():
                if self._agenda.is_empty:
                    self._done.update({table.goal: table for table in complete(root, self._budget)})
                    break
                if tasks_done == next_parking:
                    if suffices(root):
                        break
                    needed = needed_by(root, self._budget)
                    self._agenda.park(table for table in self._tables.values() if table not in needed)
                    next_parking += next_parking // 2
                if task := self._agenda.take():
                    self._perform(task)
        except OutOfSteps:
            root.cuts[Limit.STEPS] = None
        return root

    def _perform(self, task: Task) -> None:
        try:
            task.work()
        except OutOfSteps:
            # This raises again if the budget is spent. Otherwise a term grew too large, and the rest goes on.
            self._budget.spend()
            task.table.gaps.append(Gap(task.table.goal, (), Limit.SIZE))

    def _table(self, goal: App, cost: int) -> Table:
        """Gives the goal's table, and sees to it that work on it goes on."""
        table = self._tables.get(goal) or self._done.get(goal)
        if table is None:
            table = self._tables[goal] = Table(goal, cost)
            for clause in self._clauses.for_goal(goal):
                self._agenda.add(table, cost, partial(self._begin, table, clause))
        else:
            self._agenda.revive(table)
        return table

    def _begin(self, table: Table, clause: Instance | Probe) -> None:
        self._budget.spend(1 + (table.goal.open_size + len(clause.body)) // SYMBOLS_PER_STEP)
        for binding, conditions in solve([(table.goal, clause.head)], clause.conditions):
            begun = PartialProof(table, clause, binding, conditions, solved={}, cost=table.cost)
            if isinstance(clause, Probe):
                self._split(begun, _open_shaping(begun, clause), _MAX_SHAPES_AT_ONCE, self._advance)
            elif not begun.is_pointless:
                self._advance(begun)

    def _split(
        self,
        whole: PartialProof,
        variables: tuple[Var, ...],
        most: int,
        go_on: Callable[[PartialProof], None],
    ) -> None:
        """Goes on with each value of those variables that have few, in no more than `most` cases."""
        for case in finite_cases(variables, whole.conditions, most, self._budget):
            go_on(whole.under(case))
            if case.binding and whole.is_pointless:
                return

    def _advance(self, so_far: PartialProof) -> None:
        """Calls the next premise, or concludes if there is none."""
        clause = so_far.clause
        if (
            isinstance(clause, Probe)
            and not _open_shaping(so_far, clause)
            and self._write_out(so_far, clause)
        ):
            return
        if so_far.conditions:
            self._budget.spend(len(so_far.conditions))
            conditions = self._settle(so_far.conditions)
            if conditions is None:
                return
            so_far = so_far._replace(conditions=conditions)
        chosen = self._choose(so_far, guarded=False) or self._choose(so_far, guarded=True)
        if (chosen is None or not subject_of(chosen[1]).closed) and self._is_held_up_by_calls(so_far):
            return
        if chosen is None:
            self._finish(so_far)
            return
        number, premise = chosen
        if guard := substitute_all(clause.guards.get(number, ()), so_far.binding):
            # The premise gets its chance first: if it is true, its guard does not matter.
            skip = partial(self._skip_premise, so_far, number, premise, guard)
            self._agenda.add(so_far.table, so_far.cost + _LATER, skip)
            if not solve((), so_far.conditions + guard):
                return
        bounded = self._order.worth_fixing(premise) if so_far.conditions else ()
        bounded += inputs_of_calls(bounded, so_far.conditions)
        self._split(so_far, bounded, _MAX_CASES_OF_A_CALL, partial(self._call, number))

    def _is_held_up_by_calls(self, so_far: PartialProof) -> bool:
        """Deals with the calls that are still undecided, once no premise with a known source can help.

        One whose evaluation was given up leaves a gap. One that is open is split by its function's equations.
        """
        if not any(isinstance(condition, Definition) for condition in so_far.conditions):
            return False
        if limit := self._functions.limit_behind(so_far.conditions):
            so_far.table.gaps.append(Gap(apply(so_far.clause.head, so_far.binding), so_far.conditions, limit))
            return True
        cases = [] if so_far.is_narrowed else narrowed(so_far.conditions)
        if so_far.is_narrowed or cases == [({}, so_far.conditions)]:
            return False
        self._budget.spend(len(cases))
        for case in cases:
            self._advance(so_far.under(case)._replace(is_narrowed=True))
        return True

    def _choose(self, so_far: PartialProof, *, guarded: bool) -> tuple[int, App] | None:
        clause = so_far.clause
        if not so_far.premises_left:
            return None
        return self._order.choose(
            (number, apply(formula, so_far.binding))
            for number, formula in enumerate(clause.body)
            if number not in so_far.solved and (number in clause.guards) == guarded
        )

    def _skip_premise(
        self, so_far: PartialProof, number: int, premise: App, guard: tuple[Condition, ...]
    ) -> None:
        """A possible member of a premise set needs no proof where one of the set's conditions is false."""
        table = self._tables.get(as_goal(premise)) or self._done.get(as_goal(premise))
        if so_far.is_pointless or (premise.closed and table and table.answers.is_certain(premise)):
            return
        skipped = so_far._replace(solved={**so_far.solved, number: None})
        for condition in guard:
            self._budget.spend()
            opposite = (
                condition.negated() if isinstance(condition, Negatable) else Denial(None, (condition,), ())
            )
            for solution in solve((), (*so_far.conditions, opposite)):
                # Of tasks that cost the same, the one that is nearest to an answer goes first.
                resume = partial(self._resume, skipped.under(solution))
                self._agenda.add(so_far.table, so_far.cost, resume, skipped.premises_left)

    def _resume(self, so_far: PartialProof) -> None:
        self._budget.spend()
        if not so_far.is_pointless:
            self._advance(so_far)

    def _call(self, number: int, so_far: PartialProof) -> None:
        premise = apply(so_far.clause.body[number], so_far.binding)
        self._budget.spend(1 + premise.open_size // SYMBOLS_PER_STEP)
        goal, caller = as_goal(premise), so_far.table
        descends = subject_of(goal).size < subject_of(caller.goal).size
        table = self._table(goal, so_far.cost + (0 if descends else 1))
        if so_far.conditions or so_far.premises_left > 1:
            self.choices.add(goal)
        call = PremiseCall(so_far, number, premise, table)
        caller.calls.append(call)
        self._wait(call)

    def _wait(self, call: PremiseCall) -> None:
        """Schedules the call's next answer if there is one, and otherwise leaves it idle until there is."""
        if call.answers_taken < len(call.table.answers.found):
            cost = call.caller.cost + call.answers_taken
            self._agenda.add(call.caller.table, cost, partial(self._take_answer, call, cost))
        elif not call.table.is_done:
            call.table.idle.append(call)

    def _take_answer(self, call: PremiseCall, cost: int) -> None:
        so_far, answer = call.caller, call.table.answers.found[call.answers_taken]
        if so_far.is_pointless:
            return
        call.answers_taken += 1
        self._wait(call)
        open_size = answer.formula.open_size + call.premise.open_size + len(so_far.binding)
        self._budget.spend(1 + open_size // SYMBOLS_PER_STEP + len(answer.conditions))
        child, solutions = answer.unified_with(call.premise, so_far.conditions)
        further = so_far._replace(solved={**so_far.solved, call.number: child}, cost=cost, is_narrowed=False)
        for solution in solutions:
            self._advance(further.under(solution))

    def _finish(self, so_far: PartialProof) -> None:
        clause, table = so_far.clause, so_far.table
        if isinstance(clause, Probe):
            shaping = _open_shaping(so_far, clause)
            self._split(so_far, shaping, _MAX_SHAPES_AT_ONCE, partial(self._probe_solved, clause))
            return
        self._budget.spend()
        children = [so_far.solved[number] for number in range(len(clause.body))]
        clause = clause.without([number for number, child in enumerate(children) if child is None])
        proved = tuple([child for child in children if child is not None])
        cases = [so_far]
        if so_far.conditions and not clause.general:
            formula = apply(clause.head, so_far.binding)
            cases = [
                so_far.under(case)
                for case in without_hidden(formula, so_far.conditions, self._budget, self._settle)
            ]
        for case in cases:
            answer = concluded(clause, case.binding, case.conditions, proved)
            if answer and not table.answers.cover(answer.formula, answer.conditions, self._budget):
                self._add_answer(table, answer)

    def _add_answer(self, table: Table, answer: Answer) -> None:
        # Closed subterms are shared and cost nothing, but ever deeper answers should not go on for free.
        growth = max(answer.formula.depth - table.goal.depth, 0)
        self._budget.spend(answer.formula.open_size // SYMBOLS_PER_STEP + growth // _LEVELS_PER_STEP)
        table.answers.add(answer)
        idle, table.idle = table.idle, []
        for call in idle:
            self._wait(call)

    def _probe_solved(self, probe: Probe, so_far: PartialProof) -> None:
        if not self._write_out(so_far, probe):
            # The clause for all values at once goes first, as it may leave nothing to try one by one.
            self._agenda.add(so_far.table, so_far.cost + _LATER, partial(self._try_each_shape, probe, so_far))

    def _try_each_shape(self, probe: Probe, whole: PartialProof) -> None:
        def write_out(case: PartialProof) -> None:
            if not self._write_out(case, probe):
                case.table.gaps.append(Gap(apply(probe.head, case.binding), case.conditions, probe.rule))

        if not whole.table.answers.cover(apply(probe.head, whole.binding), whole.conditions, self._budget):
            self._split(whole, _open_shaping(whole, probe), _MAX_SHAPES, write_out)

    def _write_out(self, so_far: PartialProof, probe: Probe) -> bool:
        """Starts the rule's clauses for the values found. Tells whether they cover all its instances."""
        values = {v: so_far.binding.get(v, v) for v in probe.shaping}
        fixed = values if all(value.closed for value in values.values()) else {}
        written, table = self._clauses.written(probe, fixed), so_far.table
        shape = (probe.rule, tuple(fixed.values()))
        if shape not in table.written_out:
            table.written_out.add(shape)
            for instance in written.instances:
                self._budget.spend(_STEPS_PER_WRITTEN_CLAUSE + len(instance.body))
                self._agenda.add(table, so_far.cost, partial(self._begin, table, instance))
        return written.is_exact


def _open_shaping(so_far: PartialProof, probe: Probe) -> tuple[Var, ...]:
    """Gives the variables that still keep the rule from being written out."""
    return variables_of(so_far.binding.get(v, v) for v in probe.shaping)
