"""What the refuting methods share: their searches for derivations, and the way from one to a witness."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Protocol, TypeAlias

from tss.core.budget import Budget
from tss.core.conditions import Condition
from tss.core.formulas import Relation
from tss.core.properties import Property
from tss.core.terms import App, Var
from tss.engine.derive import as_goal
from tss.engine.search import Search, kind_of
from tss.engine.theory import Theory
from tss.evidence.answers import Answer, Inference, Reused
from tss.evidence.checker import Rejected
from tss.evidence.instances import Instance
from tss.evidence.witnesses import Witness
from tss.refute.candidates import Mentions
from tss.refute.families import Families
from tss.refute.replay import Replay

_KEPT_PER_KIND = 2

Wanted: TypeAlias = Callable[[], Iterable[Property]]
"""Gives the properties that are still undecided."""


class Refuter:
    """What it has found is part of its search: later methods, and later relations, build on that."""

    def __init__(self, theory: Theory, instances: Sequence[Instance] | None = None) -> None:
        """It searches among the given instances of the rules, or else among the theory's."""
        self.theory, self._instances = theory, instances
        self.replay = Replay(theory)
        self._kept: list[Reused] = []
        self._kinds: Counter[Hashable] = Counter()
        self._searches: dict[int, Search] = {}
        self._in_vain: set[tuple[App, tuple[Condition, ...], Property]] = set()
        self.rejected = 0
        """How many proofs the checker turned down. Each is a fault in the search, though a harmless one."""

    @property
    def instances(self) -> Sequence[Instance]:
        return self.theory.instances if self._instances is None else self._instances

    def search(self, width: int) -> Search:
        """Gives a search over the rules and the answers that were kept."""
        if width not in self._searches:
            inferences: list[Inference] = [*self._kept, *self.instances]
            self._searches[width] = Search(inferences, width)
        return self._searches[width]

    def keep(self, answer: Answer) -> None:
        """Lets later searches use the answer like an axiom, unless enough like it are kept."""
        formula = answer.formula
        roots = tuple(None if isinstance(arg, Var) else arg.symbol for arg in formula.args)
        kind = (formula.symbol, kind_of(answer), roots)
        if self._kinds[kind] < _KEPT_PER_KIND and all(as_goal(k.head) is not formula for k in self._kept):
            self._kinds[kind] += 1
            self._kept.append(Reused.of(answer))
            self._searches.clear()

    def witnesses_in(self, answer: Answer, wanted: Wanted, budget: Budget) -> Iterator[Witness]:
        for prop in list(wanted()):
            key = (answer.formula, answer.conditions, prop)
            if prop not in wanted() or key in self._in_vain:
                continue
            if witness := self._witness_against(prop, answer, budget):
                yield witness
                budget.resume()
            else:
                self._in_vain.add(key)

    def _witness_against(self, prop: Property, answer: Answer, budget: Budget) -> Witness | None:
        for family, denials in self._families.against(answer, prop, budget):
            try:
                if witness := self.replay.witness(family, denials, prop):
                    return witness
            except Rejected:
                self.rejected += 1
        return None

    @cached_property
    def _families(self) -> Families:
        return Families(self.theory.negation, self.mentions)

    @cached_property
    def mentions(self) -> Mentions:
        return Mentions.in_(self.theory.instances)


class Refutation(Protocol):
    """A refuting method, with its limits."""

    def witnesses(
        self, refuter: Refuter, relation: Relation, wanted: Wanted, steps: int
    ) -> Iterator[Witness]:
        """Gives witnesses against the wanted properties. It raises `OutOfSteps` if it could not finish."""
