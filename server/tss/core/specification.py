"""A transition system specification: a signature and its rules."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from tss.core.formulas import Relation
from tss.core.rules import Rule, resting_on
from tss.core.signature import Signature
from tss.core.symbols import Symbol


@dataclass(frozen=True, eq=False)
class Specification:
    signature: Signature
    rules: tuple[Rule, ...]
    incomplete: frozenset[Symbol] = frozenset()
    """The relations and predicates that an invalid declaration might belong to."""

    @property
    def relations(self) -> Mapping[str, Relation]:
        return self.signature.relations

    @cached_property
    def rules_for(self) -> Mapping[Symbol, Sequence[Rule]]:
        """The rules by the symbol of their conclusion."""
        table: dict[Symbol, list[Rule]] = {relation.symbol: [] for relation in self.relations.values()}
        for rule in self.rules:
            table.setdefault(rule.conclusion.symbol, []).append(rule)
        return table

    @cached_property
    def undecidable(self) -> frozenset[Symbol]:
        """What is `incomplete`, and whatever rests on it."""
        if not self.incomplete:
            return frozenset()
        return resting_on(self.incomplete, self.rules)
