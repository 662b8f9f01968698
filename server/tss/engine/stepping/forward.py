"""Runs rules forward on closed terms, by matching alone. It is many times quicker than resolution.

    x --a--> x' / x + y --a--> x'

For the source `p + q`, matching gives `x` and `y`. Each transition of `p` then gives `a` and `x'`.

It covers the common case: each premise's source is closed by the time it is reached, every result is closed,
and no term needs its own transitions. Anything else raises `NotForward`, and the caller resolves instead.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from tss.core.budget import Budget
from tss.core.builtins import Undecided
from tss.core.formulas import SOURCE, Relation
from tss.core.rules import Rule
from tss.core.signature import any_of_empty_sort
from tss.core.sorts import TERM, Sort
from tss.core.symbols import Symbol
from tss.core.terms import App, Term
from tss.engine.stepping.compiled.depth import MOST_FRAMES, Interrupted, TooDeep, resumed
from tss.engine.stepping.compiled.dispatch import Dispatch, Entry
from tss.engine.stepping.compiled.functions import Functions
from tss.engine.stepping.compiled.known import Args, Values
from tss.engine.stepping.compiled.plans import Machine, Places, compiled_rule
from tss.engine.stepping.compiled.stages import Found, NotForward, Procedure, Work

_FRAMES_PER_PART = 3
"""Each premise or condition of a rule takes no more of the stack than this."""
_MATCHES_PER_CALL = 8


class Forward:
    """Runs rules, and tells `fired` of each instance that applies, after those that prove its premises.

    The results that it keeps are the state of one command's exploration, and no cache. A term is run once,
    and is paid for by the search that reaches it first.

    Lowered rules prove only formulas that fit their judgements. So given the `relations`, it checks few
    sorts.
    """

    def __init__(
        self,
        rules: Sequence[Rule],
        relations: Iterable[Relation],
        functions: Functions,
        fired: Callable[[Rule, Values], None] | None = None,
    ) -> None:
        self._rules: dict[Symbol, list[Rule]] = {}
        for rule in rules:
            if not any_of_empty_sort(rule.variables):
                self._rules.setdefault(rule.conclusion.symbol, []).append(rule)
        self._sorts: dict[Symbol, Sequence[Sort]] = {r.symbol: (*r.indices, *r.sorts) for r in relations}
        self._work, self._frames = Work(), 0
        self._machine = Machine(self._procedure, self._sorts_of, functions, self._work, fired)
        self._procedures: dict[tuple[Symbol, Places], Procedure] = {}
        # A call has None while it is under way, and for good if that ends in an exception.
        self._tables: list[dict[Args, Found | None]] = []

    def transitions(self, relation: Relation, indices: tuple[Term, ...]) -> Callable[[Term, Budget], Found]:
        """Gives a way to find the label and the target of each transition of a source.

        The source and the indices must be of their sorts. If a family's indices are not given, they are found
        too, and come before the label.
        """
        general = relation.general()
        procedure = self._procedure(general, (*range(len(indices)), len(general.args) + SOURCE))

        def results(source: Term, budget: Budget) -> Found:
            self._work.start(budget)
            try:
                try:
                    return procedure((*indices, source))
                except TooDeep as overflow:
                    return resumed(overflow, procedure, (*indices, source))
            except Undecided:
                raise NotForward from None

        return results

    def forget(self) -> None:
        for table in self._tables:
            table.clear()

    def _sorts_of(self, formula: App) -> Sequence[Sort]:
        return self._sorts.get(formula.symbol) or (TERM,) * len(formula.args)

    def _procedure(self, formula: App, places: Places) -> Procedure:
        if (formula.symbol, places) not in self._procedures:
            rules = self._rules.get(formula.symbol, [])
            self._procedures[formula.symbol, places] = self._compile(rules, places)
        return self._procedures[formula.symbol, places]

    def _compile(self, rules: Sequence[Rule], places: Places) -> Procedure:
        entries = [
            Entry(
                [rule.conclusion.args[n] for n in places], partial(compiled_rule, rule, places, self._machine)
            )
            for rule in rules
        ]
        candidates, count = Dispatch(entries, len(places)).candidates, self._work.add
        frames = _FRAMES_PER_PART * max((1 + len(r.premises) + len(r.conditions) for r in rules), default=1)
        table: dict[Args, Found | None] = {}
        self._tables.append(table)

        def procedure(inputs: Args) -> Found:
            if inputs in table:
                if (known := table[inputs]) is None:
                    raise NotForward
                return known
            found: Found = {}
            table[inputs], below = None, self._frames
            try:
                if below > MOST_FRAMES:
                    raise TooDeep
                self._frames = below + frames
                possible = candidates(inputs)
                count(_MATCHES_PER_CALL + len(possible))
                for matches, run in possible:
                    values: Values = {}
                    if matches(inputs, values):
                        run(values, found)
            except TooDeep as overflow:
                overflow.calls.append(Interrupted(procedure, inputs, table))
                raise
            finally:
                self._frames = below
            table[inputs] = found
            return found

        return procedure
