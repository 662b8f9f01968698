"""Looks for witnesses that properties fail, and has each replayed before it is believed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial

from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import arithmetic_in, terms_in
from tss.core.formulas import Relation
from tss.core.properties import Property
from tss.core.sorts import NAT, Sort
from tss.core.terms import App, Member
from tss.core.traversal import subterms
from tss.engine.answers import Answer, Inference, as_goal
from tss.engine.instances import Instance
from tss.engine.search import Fact, Search, kind_of
from tss.engine.theory import Theory
from tss.evidence.checker import Rejected
from tss.refute.families import Families, Family
from tss.refute.growth import growths
from tss.refute.loops import Piece, loops
from tss.refute.opaque import Opaques
from tss.refute.pumps import Pump, pump
from tss.refute.replay import Replay, Witness

_BASE_DEPTHS = (2, 4, 6, 10)
_FACTS_PER_KIND = 2


Finder = Callable[[Sequence[Instance], Search, int, Budget], Iterable[Piece]]
Wanted = Callable[[], Iterable[Property]]
"""The properties that are still undecided."""


class Refuter:
    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._opaques = Opaques()
        self._replay = Replay(theory, self._opaques)
        self.ran_out: set[str] = set()
        """The relations for which a search was stopped by its budget."""
        self._facts: list[Fact] = []
        self._kinds: Counter[Hashable] = Counter()
        self._searches: dict[int, tuple[int, Search]] = {}
        self._failed: set[tuple[App, object, Property]] = set()
        self.rejected = 0
        """How many proofs the checker turned down. Each is a fault in the search, though a harmless one."""

    def _search(self, width: int) -> Search:
        facts, search = self._searches.get(width, (-1, None))
        if search is None or facts != len(self._facts):
            inferences: list[Inference] = [*self._facts, *self._theory.instances]
            search = Search(inferences, width)
            self._searches[width] = (len(self._facts), search)
        return search

    @cached_property
    def _families(self) -> Families:
        constants: dict[App, None] = {}
        mentioned: dict[Sort, list[int]] = {}
        for clause in self._theory.instances:
            sides = [t for c in clause.conditions for t in terms_in(c)]
            for term in (t for root in (clause.head, *clause.body, *sides) for t in subterms(root)):
                if (
                    isinstance(term, App)
                    and not term.args
                    and term not in constants
                    and isinstance(term.symbol, str)
                    and term.symbol[0].isalnum()
                ):
                    constants[term] = None
                    if isinstance(term, Member) and not term.is_named:
                        mentioned.setdefault(term.sort, []).append(term.number)
            mentioned.setdefault(NAT, []).extend(abs(c.constant) for c in arithmetic_in(clause.conditions))
        return Families(
            self._theory.negation,
            self._opaques,
            [c for c in constants if not isinstance(c, Member)],
            mentioned,
        )

    def by_open_variables(
        self, relation: Relation, wanted: Wanted, depths: range, width: int, steps: int
    ) -> Iterator[Witness]:
        budget, goal = Budget(steps), as_goal(relation.general())
        with self._noting_the_limit(relation):
            for depth in depths:
                for answer in self._search(width).stream(goal, depth, budget):
                    yield from self._witnesses(answer, wanted, budget)

    def by_pumps(
        self, relation: Relation, wanted: Wanted, longest: int, width: int, steps: int, finder: Finder = loops
    ) -> Iterator[Witness]:
        """What a pump proves is also kept, for later searches to build on."""
        budget, search = Budget(steps), self._search(width)
        relevant = set(self._theory.program.reachable(relation.symbol))
        instances: list[Instance] = [i for i in self._theory.instances if i.head.symbol in relevant]
        with self._noting_the_limit(relation):
            for loop in finder(instances, search, longest, budget):
                budget.spend(2)
                ways = budget.ration(steps // 8, partial(growths, loop))
                for repeated in filter(None, (pump(*found, self._opaques) for found in ways)):
                    budget.spend(2)
                    for answer in budget.ration(steps // 8, partial(_with_bases, repeated, search)):
                        self._keep(answer)
                        if answer.formula.symbol == relation.symbol:
                            yield from self._witnesses(answer, wanted, budget)

    @contextmanager
    def _noting_the_limit(self, relation: Relation) -> Iterator[None]:
        try:
            yield
        except OutOfSteps:
            self.ran_out.add(relation.name)

    def _keep(self, answer: Answer) -> None:
        formula = answer.formula
        kind = (formula.symbol, kind_of(answer), tuple(getattr(arg, "symbol", None) for arg in formula.args))
        if self._kinds[kind] < _FACTS_PER_KIND and not any(
            as_goal(fact.head) is formula for fact in self._facts
        ):
            self._kinds[kind] += 1
            self._facts.append(Fact.of(answer))

    def _witnesses(self, answer: Answer, wanted: Wanted, budget: Budget) -> Iterator[Witness]:
        for prop in list(wanted()):
            key = (answer.formula, answer.conditions, prop)
            if prop not in wanted() or key in self._failed:
                continue
            replayed = (
                self._witness(family, prop) for family in self._families.against(answer, prop, budget)
            )
            if witness := next(filter(None, replayed), None):
                yield witness
                budget.resume()
            else:
                self._failed.add(key)

    def _witness(self, family: Family, prop: Property) -> Witness | None:
        try:
            return self._replay.witness(family, prop)
        except Rejected:
            self.rejected += 1
            return None


def _with_bases(repeated: Pump, search: Search, budget: Budget) -> Iterator[Answer]:
    for depth in _BASE_DEPTHS:
        found = False
        for answer in search.through(repeated, as_goal(repeated.head), depth, budget):
            found = True
            yield answer
        if found and depth > 2:
            return
