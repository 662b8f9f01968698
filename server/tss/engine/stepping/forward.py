"""Runs rules forward on closed terms, by matching alone. It is many times quicker than resolution.

    x --a--> x' / x + y --a--> x'

For the source `p + q`, matching gives `x` and `y`. Each transition of `p` then gives `a` and `x'`.

It covers the common case: each premise's source is closed by the time it is reached, every result is closed,
and no term needs its own transitions. Anything else raises `NotForward`, and the caller resolves instead.
Where a rule may choose any name, `orbits` says which are tried.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import TypeAlias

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
from tss.engine.stepping.compiled.environments import Environments
from tss.engine.stepping.compiled.functions import Functions
from tss.engine.stepping.compiled.known import Args, Values
from tss.engine.stepping.compiled.openings import outline
from tss.engine.stepping.compiled.orbits import Orbits
from tss.engine.stepping.compiled.plans import Machine, Places, compiled_rule
from tss.engine.stepping.compiled.stages import Enough, Found, NotForward, Procedure, Work
from tss.engine.stepping.derivations import Derivations

_FRAMES_PER_PART = 3
"""Each premise or condition of a rule takes no more of the stack than this."""
_MATCHES_PER_CALL = 8

_Mode: TypeAlias = tuple[Symbol, Places, int | None]
"""A relation or a predicate, which of its arguments are given, and how many results are wanted."""


class NewNames(NotForward):
    """Some transitions have a new name free, so each of those stands for infinitely many."""

    def __init__(self, found: Found) -> None:
        self.found = found


class Forward:
    """Runs rules, and tells `derivations` of each instance that applies, after those that prove its premises.

    The results that it keeps are the state of one command's exploration, and no cache. A subterm is run
    once, and is paid for by the search that reaches it first.

    Lowered rules prove only formulas that fit their judgements. So given the `relations`, it checks few
    sorts.
    """

    def __init__(
        self,
        rules: Sequence[Rule],
        relations: Collection[Relation],
        functions: Functions,
        derivations: Derivations | None = None,
    ) -> None:
        self._rules: dict[Symbol, list[Rule]] = {}
        for rule in rules:
            if not any_of_empty_sort(rule.variables):
                self._rules.setdefault(rule.conclusion.symbol, []).append(rule)
        self._sorts: dict[Symbol, Sequence[Sort]] = {r.symbol: (*r.indices, *r.sorts) for r in relations}
        self._work, self._frames = Work(), 0
        self.orbits = Orbits(rules, functions.names)
        reports = (None, None) if derivations is None else (derivations.add, derivations.add_renamed)
        self._machine = Machine(
            self._procedure,
            self._sorts_of,
            functions,
            self._work,
            self.orbits,
            Environments(rules, relations),
            *reports,
        )
        self._procedures: dict[_Mode, Procedure] = {}
        # A call has None while it is under way, and for good if that ends in an exception.
        self._tables: dict[_Mode, dict[Args, Found | None]] = {}

    def transitions(
        self, relation: Relation, indices: tuple[Term, ...], most: int | None = None, *, once: bool = False
    ) -> Callable[[Term, Budget], Found]:
        """Gives a way to find the label and the target of each transition of a source.

        The source and the indices must be of their sorts. If a family's indices are not given, they are found
        too, and come before the label. With `most`, only that many are found, and they are the first.
        If each source is asked for just `once`, its results are kept only when a premise needs them.
        """
        general, orbits = relation.general(), self.orbits
        places = (*range(len(indices)), len(general.args) + SOURCE)
        procedure, table = self._procedure(general, places, most), self._tables[general.symbol, places, most]

        def results(source: Term, budget: Budget) -> Found:
            self._work.start(budget)
            inputs = (*indices, source)
            is_dropped = once and inputs not in table
            try:
                try:
                    found = procedure(inputs)
                except TooDeep as overflow:
                    found = resumed(overflow, procedure, inputs)
            except Undecided:
                raise NotForward from None
            if is_dropped:
                del table[inputs]
            if orbits.has_new_names:
                fixed = orbits.in_play(inputs)
                if any(orbits.new_names(fixed, outputs) for outputs in found):
                    raise NewNames(found)
            return found

        return results

    def forget(self) -> None:
        for table in self._tables.values():
            table.clear()

    def _sorts_of(self, formula: App) -> Sequence[Sort]:
        return self._sorts.get(formula.symbol) or (TERM,) * len(formula.args)

    def _procedure(self, formula: App, places: Places, most: int | None) -> Procedure:
        if (key := (formula.symbol, places, most)) not in self._procedures:
            self._procedures[key] = self._compile(*key)
        return self._procedures[key]

    def _compile(self, symbol: Symbol, places: Places, most: int | None) -> Procedure:
        rules = self._rules.get(symbol, [])
        shape = outline if self.orbits.sets else lambda pattern: pattern
        entries = [
            Entry(
                [shape(rule.conclusion.args[n]) for n in places],
                partial(compiled_rule, rule, places, self._machine, most),
            )
            for rule in rules
        ]
        candidates, count = Dispatch(entries, len(places)).candidates, self._work.add
        frames = _FRAMES_PER_PART * max((1 + len(r.premises) + len(r.conditions) for r in rules), default=1)
        table = self._tables[symbol, places, most] = {}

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
            except Enough:
                pass
            except TooDeep as overflow:
                overflow.calls.append(Interrupted(procedure, inputs, table))
                raise
            finally:
                self._frames = below
            table[inputs] = found
            return found

        return procedure
