"""Proof trees."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from tss.logic.rules import ANYTHING, Rule
from tss.logic.terms import App, Term, Var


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

    def nodes(self) -> Iterator[Proof]:
        waiting = [self]
        while waiting:
            proof = waiting.pop()
            yield proof
            waiting.extend(reversed(proof.premises))


def whole(variable: Var) -> Var:
    """Stands for `y_{i}` with every subscript, in an instance that gives them all one value."""
    return Var(variable.name, None, ANYTHING)
