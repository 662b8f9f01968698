"""Refutes by a derivation that leaves a variable of the destination open.

Example. `input --n--> n` is a derivation for every `n`, so `input` has infinitely many labels.

Why it is sound. Every closed instance of an answer that meets its conditions has a proof, and `families`
shows that infinitely many do.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from tss.core.budget import Budget
from tss.core.formulas import Relation
from tss.engine.derive import as_goal
from tss.evidence.witnesses import Witness
from tss.refute.refuter import Refuter, Wanted


@dataclass(frozen=True)
class OpenVariables:
    depths: range
    """How deeply the relation's rules may be nested, in the order tried."""
    width: int
    """How many derivations of each premise are kept."""

    def witnesses(
        self, refuter: Refuter, relation: Relation, wanted: Wanted, steps: int
    ) -> Iterator[Witness]:
        budget, goal = Budget(steps), as_goal(relation.general())
        for depth in self.depths:
            for answer in refuter.search(self.width).stream(goal, depth, budget):
                yield from refuter.witnesses_in(answer, wanted, budget)
