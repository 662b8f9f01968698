"""Finds all answers to a goal, by tabled resolution: a goal that recurs uses the answers found so far.

Goals that depend on each other are evaluated again until none gains an answer, so loops that prove nothing
new come to an end. Negative premises stay in the answers as conditions, unless `refine` can settle them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

from tss.logic.budget import Budget
from tss.logic.index import Index
from tss.logic.rules import Rule
from tss.logic.solve import solve
from tss.logic.terms import App, Term, Var, members
from tss.semantics.answers import Answer, Deriver, Refine
from tss.semantics.instances import Instance, instances_at, instances_of, is_exact_at, shaping_parameters

_NONE = 1 << 30
_FEW_VARIABLES = 4
_SYMBOLS_PER_STEP = 64


@dataclass(eq=False)
class Table:
    answers: dict[object, Answer] = field(default_factory=dict)
    is_done: bool = False
    cuts: dict[Rule | None, None] = field(default_factory=dict)
    """Why answers may be missing: rules that could not be run in full, and None for the bound."""
    rests_on: int = _NONE
    """The place on the stack of the oldest goal, still under way, whose answers this one has used."""
    evaluated_in: int = -1


class Instances:
    """The clauses for a goal, with premise sets written out for the values that the goal gives."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._index = Index((rule.conclusion, rule) for rule in rules)
        self._made: dict[object, tuple[list[Instance], bool]] = {}

    def for_goal(self, goal: App) -> Iterator[tuple[Rule, list[Instance], bool]]:
        """With whether they cover all instances that can conclude the goal."""
        for rule in self._index.candidates(goal):
            for fixed in _shapes(rule, goal):
                key = (rule, *fixed.items())
                if key not in self._made:
                    is_whole = len(fixed) == len(shaping_parameters(rule))
                    found = instances_at(rule, fixed) if is_whole else instances_of(rule)
                    self._made[key] = (list(found), is_exact_at(rule, fixed))
                yield rule, *self._made[key]


def _shapes(rule: Rule, goal: App) -> Iterator[dict[Var, Term]]:
    if rule.is_simple:
        yield {}
        return
    for binding, _ in solve([(goal, rule.conclusion)], rule.conditions):
        options: dict[Var, Sequence[Term]] = {}
        for parameter in shaping_parameters(rule):
            if binding.get(parameter, parameter).closed:
                options[parameter] = [binding[parameter]]
            elif parameter.sort and parameter.sort.finite:
                options[parameter] = members(parameter.sort)
        yield from (dict(zip(options, values, strict=True)) for values in product(*options.values()))


class Tables:
    def __init__(self, instances: Instances, refine: Refine, budget: Budget, bound: int) -> None:
        """`bound` limits how deep goals nest, and how often a loop is evaluated."""
        self._instances, self._budget, self._bound = instances, budget, bound
        self._deriver = Deriver(lambda goal: list(self.table(goal).answers.values()), budget, refine)
        self.tables: dict[App, Table] = {}
        self._stack: list[Table] = []
        self._pending: list[Table] = []
        self._round = 0
        self._gained = 0

    def table(self, goal: App, *, needed: bool = True) -> Table:
        """Unless it is `needed`, a gap in its answers is none in the caller's."""
        table = self.tables.setdefault(goal, Table())
        if not table.is_done and table.evaluated_in != self._round and table not in self._stack:
            if len(self._stack) >= self._bound:
                table = Table(is_done=True, cuts={None: None})
            else:
                self._evaluate(goal, table)
        if self._stack:
            caller = self._stack[-1]
            if needed:
                caller.cuts |= table.cuts
            if not table.is_done:
                caller.rests_on = min(
                    caller.rests_on, self._stack.index(table) if table in self._stack else table.rests_on
                )
        return table

    def _evaluate(self, goal: App, table: Table) -> None:
        # Renaming a goal costs its size for each variable, which tells when goals gain both on every call.
        self._budget.spend(goal.size * max(len(goal.variables) - _FEW_VARIABLES, 0) // _SYMBOLS_PER_STEP)
        place, first_pending = len(self._stack), len(self._pending)
        self._stack.append(table)
        for _ in range(self._bound):
            del self._pending[first_pending:]
            gained, table.rests_on = self._gained, _NONE
            self._run_rules(goal, table)
            if table.rests_on != place or gained == self._gained:
                break
            self._round += 1
        else:
            table.cuts[None] = None
            table.rests_on = place
        self._stack.pop()
        group = [table, *self._pending[first_pending:]]
        if table.rests_on < place:
            self._pending.append(table)
            for member in group:
                member.rests_on, member.evaluated_in = table.rests_on, self._round
            return
        del self._pending[first_pending:]
        cuts = {cut: None for member in group for cut in member.cuts}
        for member in group:
            member.is_done, member.cuts = True, cuts

    def _run_rules(self, goal: App, table: Table) -> None:
        for rule, instances, is_exact in self._instances.for_goal(goal):
            if not is_exact:
                table.cuts[rule] = None
            for instance in instances:
                for answer in self._deriver.derive(instance, goal):
                    key = (answer.formula, frozenset(answer.conditions))
                    if key not in table.answers and (answer.formula, frozenset()) not in table.answers:
                        table.answers[key] = answer
                        self._gained += 1
