"""The verdicts of one reading of a file."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from tss.analysis.methods import Methods
from tss.analysis.schedule import Decision
from tss.core.formulas import Relation
from tss.core.properties import PROPERTIES, Property
from tss.evidence.grounds import Grounds, Incomplete, Outcome, outcome_of
from tss.explain import reasons
from tss.explain.blocks import Block
from tss.explain.notation import Notation
from tss.explain.rule_format import FormatProse
from tss.refute.replay import Witness
from tss.syntax.unit import Unit

MARKS = {"holds": "✓", "fails": "✗", "unknown": "?"}


@dataclass(frozen=True)
class Verdict:
    relation: Relation
    prop: Property
    checked: bool
    in_format: bool
    grounds: Grounds
    reason: str
    """With its code marked."""

    @property
    def outcome(self) -> Outcome:
        return outcome_of(self.grounds)

    @property
    def witness(self) -> Witness | None:
        return self.grounds if isinstance(self.grounds, Witness) else None


class Analysis:
    """Works lazily, on one thread at a time."""

    def __init__(self, unit: Unit, effort: int = 1) -> None:
        self.unit = unit
        self.methods = Methods(unit.specification, effort)
        self.notation = Notation(unit.printer)
        self.format_prose = FormatProse(self.methods.format, self.notation)
        self._decisions: dict[str, Decision] = {}
        self._verdicts: dict[tuple[str, Property], Verdict] = {}
        self._checks = dict.fromkeys((check.relation, check.prop) for check in unit.checks)

    @cached_property
    def checked(self) -> list[Verdict]:
        return [self._decide(name, prop) for name, prop in self._checks]

    @cached_property
    def everything(self) -> list[Verdict]:
        """The checked properties are decided first, so that asking for the rest cannot change them."""
        pairs = [(name, prop) for name in self.unit.specification.relations for prop in PROPERTIES]
        decided = {pair: self._decide(*pair) for pair in (*self._checks, *pairs)}
        return [decided[pair] for pair in pairs]

    def twelve(self, relation: str) -> list[Verdict]:
        return [verdict for verdict in self.everything if verdict.relation.name == relation]

    def verdict(self, relation: str, prop: Property) -> Verdict:
        verdicts = self.checked if (relation, prop) in self._checks else self.everything
        return next(v for v in verdicts if (v.relation.name, v.prop) == (relation, prop))

    def argument(self, verdict: Verdict) -> list[Block]:
        return reasons.argument(verdict.grounds, verdict.relation, verdict.prop, self.methods, self.notation)

    def _decide(self, name: str, prop: Property) -> Verdict:
        if (name, prop) not in self._verdicts:
            relation, format_ = self.unit.specification.relations[name], self.methods.format
            # A decision that is cancelled cannot be taken up again, so it is put back only on success.
            decision = self._decisions.pop(name, None) or Decision(self.methods, relation)
            grounds = decision.grounds(prop)
            self._decisions[name] = decision
            in_format = not isinstance(grounds, Incomplete) and format_.is_met(relation.symbol, prop)
            reason = reasons.reason(grounds, relation, prop, format_, self.notation)
            self._verdicts[name, prop] = Verdict(
                relation, prop, (name, prop) in self._checks, in_format, grounds, reason
            )
        return self._verdicts[name, prop]
