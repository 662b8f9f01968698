"""Decides the properties of a relation, with the cheap methods first."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from tss.analysis.implications import IMPLICATIONS
from tss.analysis.methods import QUICK, THOROUGH, Methods
from tss.core.budget import OutOfSteps
from tss.core.formulas import Relation
from tss.core.properties import PROPERTIES, Property
from tss.evidence.grounds import Blocked, Contradiction, Grounds, Implied, Incomplete, InFormat, outcome_of
from tss.prove.abstraction import Precision
from tss.prove.dependencies import Obstacle
from tss.refute.loops import returning_loops
from tss.refute.replay import Witness

_SEARCH_STEPS = 6_000
_STEPS_PER_RULE = 12


class Decision:
    """Work goes on only as far as the properties asked for need, and always in the same order.

    A decision that was cancelled cannot be taken up again.
    """

    def __init__(self, methods: Methods, relation: Relation) -> None:
        self._methods, self._relation = methods, relation
        self._decided: dict[Property, Grounds] = {}
        self._trails: dict[Property, tuple[Obstacle, ...]] = {}
        self._ran_out: set[Property] = set()
        self._work = self._schedule()

    def grounds(self, prop: Property) -> Grounds:
        if self._relation.symbol in self._methods.specification.undecidable:
            return Incomplete()
        if self._methods.format.is_met(self._relation.symbol, prop):
            self._record(prop, InFormat())
            return InFormat()
        try:
            while prop not in self._decided and next(self._work, False):
                pass
        except OutOfSteps:
            self._ran_out.update(PROPERTIES)
        if prop in self._decided:
            return self._decided[prop]
        trail = self._trails.get(prop, ())
        ran_out = prop in self._ran_out or self._relation.name in self._methods.refuter.ran_out
        return Blocked(trail, ran_out)

    def _undecided(self) -> list[Property]:
        return [prop for prop in PROPERTIES if prop not in self._decided]

    def _schedule(self) -> Iterator[bool]:
        refuter, relation, wanted = self._methods.refuter, self._relation, self._undecided
        steps = _SEARCH_STEPS + _STEPS_PER_RULE * len(self._methods.specification.rules_for[relation.symbol])
        steps *= self._methods.effort
        for prop in PROPERTIES:
            if prop not in self._decided and self._methods.format.is_met(relation.symbol, prop):
                self._record(prop, InFormat())
                yield True
        yield from self._refute(refuter.by_open_variables(relation, wanted, range(1, 3), 6, steps // 2))
        yield from self._prove(QUICK)
        yield from self._refute(refuter.by_open_variables(relation, wanted, range(3, 5), 8, steps // 4))
        yield from self._refute(refuter.by_pumps(relation, wanted, 2, 6, steps // 8))
        yield from self._prove(THOROUGH[0])
        yield from self._refute(refuter.by_pumps(relation, wanted, 3, 8, steps // 2, returning_loops))
        yield from self._refute(refuter.by_pumps(relation, wanted, 2, 6, steps))
        yield from self._refute(refuter.by_open_variables(relation, wanted, range(1, 5), 12, steps))
        yield from self._prove(THOROUGH[1])
        yield from self._refute(refuter.by_pumps(relation, wanted, 6, 10, steps))
        yield from self._refute(refuter.by_open_variables(relation, wanted, range(2, 12), 24, steps))

    def _refute(self, witnesses: Iterable[Witness]) -> Iterator[bool]:
        for witness in witnesses:
            for prop in filter(witness.refutes, PROPERTIES):
                self._record(prop, witness)
            yield True

    def _prove(self, precision: Precision) -> Iterator[bool]:
        for prop in PROPERTIES:
            if prop in self._decided:
                continue
            try:
                found = self._methods.prove(self._relation, prop, precision)
            except OutOfSteps:
                found = Blocked((), ran_out=True)
            if not isinstance(found, Blocked):
                self._record(prop, found)
                yield True
            elif found.trail:
                self._trails.setdefault(prop, found.trail)
            else:
                self._ran_out.add(prop)

    def _record(self, prop: Property, grounds: Grounds) -> None:
        earlier = self._decided.setdefault(prop, grounds)
        if outcome_of(earlier) != outcome_of(grounds):
            raise Contradiction(f"{prop.name} of {self._relation.name} was both proved and refuted")
        if earlier is grounds and outcome_of(grounds) == "holds":
            for premises, conclusion in IMPLICATIONS:
                if prop in premises and self._all_hold(premises):
                    self._record(conclusion, Implied(premises))

    def _all_hold(self, props: Collection[Property]) -> bool:
        return all(p in self._decided and outcome_of(self._decided[p]) == "holds" for p in props)
