"""The verdicts of one reading of a file."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from tss.analysis.methods import Methods
from tss.analysis.schedule import Decision
from tss.core.formulas import Relation
from tss.core.properties import CHECKABLE, PROPERTIES, Property
from tss.core.rules import Rule
from tss.evidence.determinism import TwoTargets
from tss.evidence.in_format import InFormat
from tss.evidence.junk import Junk
from tss.evidence.proofs import Proof
from tss.evidence.verdicts import ByDependencies, ByNewNames, Evidence, Outcome, outcome_of
from tss.evidence.witnesses import Witness
from tss.rule_format.system import Rules
from tss.rule_format.theorem import Format
from tss.syntax.unit import Unit


@dataclass(frozen=True)
class Verdict:
    relation: Relation
    prop: Property
    checked: bool
    evidence: Evidence
    in_format_with_binders: bool = False
    """The rules meet the format as it is read for binders. The evidence is then a proof of its own."""

    @property
    def outcome(self) -> Outcome:
        return outcome_of(self.evidence)

    @property
    def in_format(self) -> bool:
        return isinstance(self.evidence, InFormat) or self.in_format_with_binders

    @property
    def counterexamples(self) -> Sequence[Proof]:
        """These are the first members of the witness, or the two transitions against determinism."""
        if isinstance(self.evidence, TwoTargets):
            return self.evidence.proofs
        return self.witness.proofs if self.witness else ()

    @property
    def witness(self) -> Witness | None:
        if isinstance(self.evidence, ByNewNames):
            return self.evidence.witness
        return self.evidence if isinstance(self.evidence, Witness) else None


class Analysis:
    """It works lazily, and on one thread at a time.

    Verdicts are always decided in one order: the checked ones that are in format, the other checked ones, and
    then the rest as the paper lists them. So none depends on what was asked for, or when.
    """

    def __init__(self, unit: Unit, effort: int = 1, rules: Rules | None = None) -> None:
        """`rules` is an index of the unit's rules, if one is at hand."""
        self.unit, self._effort, self._rules = unit, effort, rules
        self._checks = dict.fromkeys((check.relation, check.prop) for check in unit.checks)
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._methods = Methods(self.unit.specification, self._effort, self._rules)
        self._decisions: dict[str, Decision] = {}
        self._verdicts: dict[tuple[str, Property], Verdict] = {}

    def deciding(self) -> Iterator[Verdict]:
        """Gives each checked verdict as soon as it exists. Those in format need no search, so they lead."""
        searched_for = []
        for name, prop in self._checks:
            if len(self._checks) == 1 or self._needs_no_search(name, prop):
                yield self._decide(name, prop)
            else:
                searched_for.append((name, prop))
        for name, prop in searched_for:
            yield self._decide(name, prop)

    def _needs_no_search(self, name: str, prop: Property) -> bool:
        specification = self.unit.specification
        symbol = specification.relations[name].symbol
        if symbol in specification.undecidable:
            return True
        with self._afresh_if_interrupted():
            return prop in PROPERTIES and self.format.evidence(symbol, prop) is not None

    @cached_property
    def checked(self) -> list[Verdict]:
        """They are listed in the order of the file."""
        decided = {(verdict.relation.name, verdict.prop): verdict for verdict in self.deciding()}
        return [decided[pair] for pair in self._checks]

    @cached_property
    def everything(self) -> list[Verdict]:
        """The twelve properties of each relation, and whatever else is checked."""
        relations = self.unit.specification.relations
        pairs = [(name, prop) for name in relations for prop in CHECKABLE.values()]
        pairs = [(name, prop) for name, prop in pairs if prop in PROPERTIES or (name, prop) in self._checks]
        decided = {(verdict.relation.name, verdict.prop): verdict for verdict in self.deciding()}
        return [decided.get(pair) or self._decide(*pair) for pair in pairs]

    def twelve(self, relation: str) -> list[Verdict]:
        return [v for v in self.everything if v.relation.name == relation and v.prop in PROPERTIES]

    def verdict(self, relation: str, prop: Property) -> Verdict:
        verdicts = self.checked if (relation, prop) in self._checks else self.everything
        found = (v for v in verdicts if (v.relation.name, v.prop) == (relation, prop))
        return next(found, None) or self._decide(relation, prop)

    def by_dependencies(self, verdict: Verdict) -> Iterator[ByDependencies]:
        """Gives proofs of a property that holds, its own first. No verdict rests on the others."""
        if isinstance(verdict.evidence, ByDependencies):
            yield verdict.evidence
        yield from self._methods.by_dependencies(verdict.relation, verdict.prop)

    @property
    def format(self) -> Format:
        return self._methods.format

    def is_in_format(self, relation: Relation, prop: Property) -> bool:
        """Without binders, this needs no verdict."""
        if self._methods.has_binders:
            return self._methods.holds_at_once(relation, prop) and self.format.is_met(relation.symbol, prop)
        return self.format.is_met(relation.symbol, prop)

    def junk(self, rule: Rule) -> Junk | None:
        return self._methods.junk(rule)

    @contextmanager
    def _afresh_if_interrupted(self) -> Iterator[None]:
        """What a cancelled search has half learnt would lead the next one another way."""
        try:
            yield
        except BaseException:
            self._start_afresh()
            raise

    def _decide(self, name: str, prop: Property) -> Verdict:
        if (name, prop) not in self._verdicts:
            relation = self.unit.specification.relations[name]
            if name not in self._decisions:
                self._decisions[name] = Decision(self._methods, relation)
            with self._afresh_if_interrupted():
                evidence = self._decisions[name].evidence(prop)
                may_be_in_format = (
                    self._methods.has_binders and prop in PROPERTIES and outcome_of(evidence) == "holds"
                )
                in_format = may_be_in_format and self.format.evidence(relation.symbol, prop) is not None
            self._verdicts[name, prop] = Verdict(
                relation, prop, (name, prop) in self._checks, evidence, in_format
            )
        return self._verdicts[name, prop]
