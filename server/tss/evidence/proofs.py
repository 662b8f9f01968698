"""Proof trees."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from tss.core.conditions import substitute_all
from tss.core.formulas import ANYTHING
from tss.core.rules import Premise, Rule
from tss.core.substitution import apply
from tss.core.terms import ELLIPSIS, App, Term, Var

LEFT_OUT = Rule("…", (), ELLIPSIS)
"""Stands for the rest of a proof that is too large to show."""


@dataclass(frozen=True, eq=False)
class Proof:
    """An instance of a rule, with proofs of its positive premises.

    For an infinite premise set there is one proof, in which the set's parameters are left open.
    """

    rule: Rule
    conclusion: App
    values: Mapping[Var, Term]
    """For the rule's variables and parameters.

    `y_{i}` is found under `y_{3}` when i is 3, or under `whole(y)`.
    """
    premises: tuple[Proof, ...]
    opened: Mapping[int, tuple[Term, ...]] = field(default_factory=dict)
    """For each premise set that is proved once for all, by its place, what stands for its parameters."""

    def nodes(self) -> Iterator[Proof]:
        """Each once, even if it proves several premises."""
        waiting, seen = [self], set()
        while waiting:
            if (proof := waiting.pop()) not in seen:
                seen.add(proof)
                yield proof
                waiting.extend(reversed(proof.premises))

    def negative_premises(self) -> Iterator[Premise]:
        for premise in (p for p in self.rule.premises if not p.positive):
            values = {v: self._value(v) for v in premise.variables if v not in premise.bound}
            conditions = substitute_all(premise.conditions, values)
            yield Premise(apply(premise.formula, values), False, premise.bound, conditions)

    def _value(self, variable: Var) -> Term:
        if not isinstance(variable.subscript, Var):
            return self.values.get(variable, variable)
        keys = (variable.with_subscript(self._value(variable.subscript)), whole(variable))
        return next((self.values[key] for key in keys if key in self.values), variable)


def whole(variable: Var) -> Var:
    """Stands for `y_{i}` with every subscript, in an instance that gives them all one value."""
    return variable.with_subscript(ANYTHING)
