"""The order in which methods are tried on a relation, with the cheap ones first. A new one joins `STAGES`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import product
from typing import NamedTuple, assert_never

from tss.analysis.implications import IMPLICATIONS, implies
from tss.analysis.methods import Methods
from tss.core.budget import OutOfSteps
from tss.core.formulas import Relation
from tss.core.properties import DETERMINISTIC, FINITE_BRANCHING, IMAGE_FINITE, PROPERTIES, Property
from tss.core.rules import Rule
from tss.evidence.dependencies import Obstacle
from tss.evidence.determinism import ByOverlaps, OpenOverlap, TwoTargets
from tss.evidence.in_format import InFormat
from tss.evidence.verdicts import (
    Blocked,
    ByDependencies,
    ByNewNames,
    ByShapesAndNames,
    Evidence,
    Implied,
    Incomplete,
    outcome_of,
)
from tss.evidence.witnesses import Witness
from tss.prove.abstraction import COARSE, DEEP, QUICK, SHALLOW, Precision
from tss.prove.nominal import NominalProvers
from tss.prove.provers import Provers
from tss.refute.loops import returning_loops
from tss.refute.open_variables import OpenVariables
from tss.refute.pumps import Pumps
from tss.refute.recursion import SmallBodies
from tss.refute.refuter import Refutation, Refuter
from tss.refute.suspects import Suspects
from tss.refute.two_targets import checked_pair, two_targets

_SEARCH_STEPS = 6_000
_STEPS_PER_RULE = 12


class Refuting(NamedTuple):
    name: str
    method: Refutation
    share: float = 1
    """How much of a full search's steps it may take."""


STAGES: tuple[Precision | Refuting | Property, ...] = (
    COARSE,
    Refuting("shallow open variables", OpenVariables(depths=range(1, 3), width=6), share=1 / 2),
    QUICK,
    Refuting("deeper open variables", OpenVariables(depths=range(3, 5), width=8), share=1 / 4),
    Refuting("a glance at short loops", Pumps(longest=2, width=6), share=1 / 8),
    SHALLOW,
    DETERMINISTIC,
    Refuting("suspect rules", Suspects(depths=range(2, 5), width=8)),
    Refuting("small recursive bodies", SmallBodies(Pumps(longest=3, width=6))),
    Refuting("returning loops", Pumps(longest=3, width=8, loops=returning_loops), share=1 / 2),
    Refuting("short loops", Pumps(longest=2, width=6)),
    Refuting("wide open variables", OpenVariables(depths=range(1, 5), width=12)),
    DEEP,
    Refuting("long loops", Pumps(longest=6, width=10)),
    Refuting("deepest open variables", OpenVariables(depths=range(2, 12), width=24)),
)
"""These follow the rule format. Each is tried on all the properties that are still undecided.

`DETERMINISTIC` stands for proving that, which gives image finiteness.
"""

_READING_THE_RULES = "reading the rules as clauses"


class Contradiction(Exception):
    """A property was both proved and refuted: a fault in tss, never a matter of choice."""


class Decision:
    """The work on one relation. It goes on only as far as the properties that are asked for need."""

    def __init__(self, methods: Methods, relation: Relation) -> None:
        self._methods, self._relation = methods, relation
        self._decided: dict[Property, Evidence] = {}
        self._trails: dict[Property, tuple[Obstacle, ...]] = {}
        self._inventing: dict[Property, Rule] = {}
        self._ran_out: dict[Property, list[str]] = {prop: [] for prop in PROPERTIES}
        self._work = self._schedule()

    def evidence(self, prop: Property) -> Evidence:
        """A property that is in format rests on that, whatever else proves it."""
        if self._relation.symbol in self._methods.specification.undecidable:
            return Incomplete()
        if prop is DETERMINISTIC:
            return self._determinism()
        if at_once := self._at_once(prop):
            self._record(prop, at_once)
            return at_once
        self._work_towards(prop)
        found = self._decided.get(prop) or Blocked(
            self._trails.get(prop, ()), tuple(self._ran_out[prop]), self._inventing.get(prop)
        )
        if isinstance(found, Witness) and self._methods.has_binders:
            return self._with_its_cause(found, prop)
        if isinstance(found, Implied):
            return Implied({stronger: self.evidence(stronger) for stronger in found.by})
        return found

    def _determinism(self) -> ByOverlaps | TwoTargets | OpenOverlap:
        if isinstance(self._overlaps, ByOverlaps):
            return self._overlaps
        refuter = self._methods.refuter
        with suppress(OutOfSteps):
            if found := two_targets(refuter, self._relation, self._steps(share=2)):
                return found
        self._work_towards(IMAGE_FINITE)
        if isinstance(witness := self._decided.get(IMAGE_FINITE), Witness):
            return checked_pair(refuter, *witness.proofs[:2]) or self._overlaps
        return self._overlaps

    @cached_property
    def _overlaps(self) -> ByOverlaps | OpenOverlap:
        try:
            return self._methods.one_target.prove(self._relation)
        except OutOfSteps:
            return OpenOverlap(None)

    def _steps(self, share: float) -> int:
        rules = self._methods.specification.rules_for[self._relation.symbol]
        return int(share * self._methods.effort * (_SEARCH_STEPS + _STEPS_PER_RULE * len(rules)))

    def _at_once(self, prop: Property) -> InFormat | ByShapesAndNames | None:
        """With binders the format proves nothing, and a quick proof takes its place."""
        if not self._methods.has_binders:
            return self._methods.format.evidence(self._relation.symbol, prop)
        with suppress(OutOfSteps):
            found = self._methods.nominal.prove(self._relation, prop, QUICK)
            return found if isinstance(found, ByShapesAndNames) else None
        return None

    def _with_its_cause(self, witness: Witness, prop: Property) -> Witness | ByNewNames:
        name_sets = self._methods.specification.signature.grammar.name_sets
        if all(parameter.sort in name_sets for parameter in witness.family.rising):
            for precision in (QUICK, SHALLOW):
                shapes = self._methods.nominal.shapes(self._relation, prop, precision)
                if isinstance(shapes, ByDependencies):
                    return ByNewNames(witness, shapes)
        return witness

    def _work_towards(self, prop: Property) -> None:
        if prop in self._decided:
            return
        try:
            for _ in self._work:
                if prop in self._decided:
                    return
        except OutOfSteps:
            self._note_limit(_READING_THE_RULES)

    def _undecided(self) -> list[Property]:
        return [prop for prop in PROPERTIES if prop not in self._decided]

    def _refutable(self) -> list[Property]:
        return [prop for prop in self._undecided() if prop not in self._needing_abstract_rules]

    @cached_property
    def _needing_abstract_rules(self) -> set[Property]:
        """These hold of the other rules, so a search for a witness would be in vain."""
        provers = self._methods.without_abstract_rules
        if provers is None or isinstance(provers.prove(self._relation, FINITE_BRANCHING, COARSE), Blocked):
            return set()
        return {prop for prop in PROPERTIES if implies(FINITE_BRANCHING, prop)}

    def _schedule(self) -> Iterator[None]:
        """Pauses each time that it has decided something."""
        refuter = self._methods.refuter
        for prop in PROPERTIES:
            if prop not in self._decided and (at_once := self._at_once(prop)):
                self._record(prop, at_once)
                yield
        for stage in STAGES:
            match stage:
                case Precision():
                    yield from self._prove(stage)
                case Property():
                    if IMAGE_FINITE not in self._decided and isinstance(self._overlaps, ByOverlaps):
                        self._record(IMAGE_FINITE, Implied({stage: self._overlaps}))
                        yield
                case Refuting():
                    yield from self._refute(stage, refuter)
                case _:
                    assert_never(stage)

    def _refute(self, stage: Refuting, refuter: Refuter) -> Iterator[None]:
        steps = self._steps(stage.share)
        try:
            if not self._refutable():
                return
            for witness in stage.method.witnesses(refuter, self._relation, self._refutable, steps):
                for prop in filter(witness.refutes, PROPERTIES):
                    self._record(prop, witness)
                yield
        except OutOfSteps:
            self._note_limit(stage.name)

    def _prove(self, precision: Precision) -> Iterator[None]:
        provers: list[Provers | NominalProvers] = [self._methods.provers]
        if self._methods.has_binders:
            provers.insert(0, self._methods.nominal)
        props = [FINITE_BRANCHING] if precision.from_sources else PROPERTIES
        for prover, prop in product(provers, props):
            if prop in self._decided:
                continue
            found = prover.prove(self._relation, prop, precision)
            if not isinstance(found, Blocked):
                self._record(prop, found)
                yield
            elif precision.from_sources:
                # The finer provers will say better what stands in the way.
                continue
            elif found.inventing:
                self._inventing[prop] = found.inventing
            elif found.trail:
                # Lemmas clear away obstacles that are only apparent. Deep claims would name parts of no rule.
                if prop not in self._trails or precision is SHALLOW:
                    self._trails[prop] = found.trail
            else:
                self._ran_out[prop] += found.ran_out

    def _note_limit(self, stage: str) -> None:
        for stages in self._ran_out.values():
            stages.append(stage)

    def _record(self, prop: Property, evidence: Evidence) -> None:
        """Also records all that now follows by the paper's diagram."""
        earlier = self._decided.setdefault(prop, evidence)
        if outcome_of(earlier) != outcome_of(evidence):
            raise Contradiction(f"{prop.name} of {self._relation.name} was both proved and refuted")
        if earlier is evidence and self._holds(prop):
            for premises, conclusion in IMPLICATIONS:
                if prop in premises and all(map(self._holds, premises)):
                    self._record(
                        conclusion, Implied({premise: self._decided[premise] for premise in premises})
                    )

    def _holds(self, prop: Property) -> bool:
        return prop in self._decided and outcome_of(self._decided[prop]) == "holds"
