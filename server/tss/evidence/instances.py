"""Some instances of one rule, as a Horn clause. `engine/instances.py` makes them."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from tss.core.conditions import Condition
from tss.core.rules import Rule
from tss.core.substitution import Substitution
from tss.core.terms import App, Var
from tss.evidence.answers import Valuation
from tss.evidence.proofs import Proof


class GeneralPremise(NamedTuple):
    """A premise set that is proved once for all its members."""

    place: int
    parameters: Mapping[Var, Var]
    """From the clause's variable to the set's own parameter."""
    conditions: tuple[Condition, ...]
    subscripted: frozenset[Var]
    """The set's variables such as `y_{j}`. Each may vary with its own subscript, and with no other."""


@dataclass(frozen=True, eq=False)
class Instance:
    """Negative premises are among the conditions, and a finite premise set is written out in the body."""

    rule: Rule
    head: App
    body: tuple[App, ...]
    conditions: tuple[Condition, ...]
    places: tuple[int, ...]
    """For each formula of the body, the number of the rule's premise that it comes from."""
    values: Substitution
    """The rule's variables in terms of the clause's."""
    general: tuple[GeneralPremise, ...] = ()
    key: tuple[int, int, str] = (0, 0, "")
    """Its place in the canonical order."""
    guards: Mapping[int, tuple[Condition, ...]] = field(default_factory=dict)
    """A formula of the body whose number is here is needed only if these conditions hold."""

    def without(self, numbers: Collection[int]) -> Instance:
        """Gives the clause for the instances in which the guards of these premises are false."""
        if not numbers:
            return self
        kept = [n for n in range(len(self.body)) if n not in numbers]
        body, places = tuple(self.body[n] for n in kept), tuple(self.places[n] for n in kept)
        return replace(self, body=body, places=places, guards={})

    def proof(self, value: Valuation, premises: list[Proof]) -> Proof:
        conclusion = value(self.head)
        assert isinstance(conclusion, App)
        as_written = sorted(range(len(premises)), key=self.places.__getitem__)
        return Proof(
            self.rule,
            conclusion,
            values={variable: value(term) for variable, term in self.values.items()},
            premises=tuple(premises[n] for n in as_written),
            opened={general.place: tuple(map(value, general.parameters)) for general in self.general},
        )
