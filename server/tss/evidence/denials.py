"""Why a negative premise is certainly true, or certainly false. `engine/negation.py` finds these."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from tss.core.conditions import Condition, Denial
from tss.core.terms import App
from tss.evidence.answers import Answer
from tss.solver.clauses import Clause


@dataclass(frozen=True, eq=False)
class DenialHolds:
    """Wherever the context holds, every attempt to prove the denied formula comes to a dead end."""

    denial: Denial
    context: tuple[Condition, ...]
    attempts: tuple[DeadEnd, ...]
    """There is one for each solution of the context and the denial's conditions."""


@dataclass(frozen=True, eq=False)
class DenialFails:
    """Wherever the context holds, the answer proves an instance of the denied formula."""

    denial: Denial
    context: tuple[Condition, ...]
    answer: Answer
    denials: tuple[DenialHolds, ...]
    """Why the answer's own negative premises are true in that instance."""


class Recurrence(NamedTuple):
    """The formula would be needed in its own proof, which no least proof does."""

    formula: App


class Inversion(NamedTuple):
    """Each clause that could conclude the formula leads to a dead end. There may be no such clause."""

    formula: App
    branches: tuple[tuple[Clause, DeadEnd], ...]


DeadEnd: TypeAlias = Recurrence | Inversion | DenialFails
