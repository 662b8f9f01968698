"""Looks for witnesses that properties fail, and has each replayed before it is believed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial

from tss.logic.budget import Budget, OutOfSteps
from tss.logic.conditions import arithmetic_in, terms_in
from tss.logic.properties import Property
from tss.logic.rules import Relation, Rule
from tss.logic.terms import NAT, App, Sort, apply, number_of, subterms
from tss.semantics.answers import Answer, Inference, as_goal
from tss.semantics.checker import Rejected
from tss.semantics.instances import Instance
from tss.semantics.proof import Proof
from tss.semantics.search import Fact, Search, kind_of
from tss.semantics.theory import Theory
from tss.verdict.families import Families, Family
from tss.verdict.growth import growths
from tss.verdict.loops import Piece, loops
from tss.verdict.opaque import Opaques
from tss.verdict.pumps import Pump, pump

_REPLAYED = 3
_BASE_DEPTHS = (2, 4, 6, 10)
_FACTS_PER_KIND = 2


@dataclass(frozen=True)
class Witness:
    family: Family
    proofs: tuple[Proof, ...]
    """Of the first members, each accepted by the checker."""
    pumped: tuple[Rule, ...]
    """The loop whose trips the family counts, if any."""

    def refutes(self, prop: Property) -> bool:
        destinations = {
            tuple(proof.conclusion.args[part] for part in prop.destination) for proof in self.proofs
        }
        return self.family.refutes(prop) and len(destinations) == len(self.proofs)

    @cached_property
    def rules(self) -> frozenset[Rule]:
        return frozenset(node.rule for proof in self.proofs for node in proof.nodes())


Finder = Callable[[Sequence[Instance], Search, int, Budget], Iterable[Piece]]
Wanted = Callable[[], Iterable[Property]]
"""The properties that are still undecided."""


class Refuter:
    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._opaques = Opaques()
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
                    and term.symbol[0].isalnum()
                ):
                    constants[term] = None
                    if term.sort and term.symbol not in term.sort.named:
                        mentioned.setdefault(term.sort, []).append(number_of(term))
            mentioned.setdefault(NAT, []).extend(abs(c.constant) for c in arithmetic_in(clause.conditions))
        return Families(self._theory.negation, self._opaques, [c for c in constants if not c.sort], mentioned)

    def by_open_variables(
        self, relation: Relation, wanted: Wanted, depths: range, width: int, steps: int
    ) -> Iterator[Witness]:
        budget, goal = Budget(steps), as_goal(relation.general())
        with suppress(OutOfSteps):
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
        with suppress(OutOfSteps):
            for loop in finder(instances, search, longest, budget):
                budget.spend(2)
                ways = budget.ration(steps // 8, partial(growths, loop))
                for repeated in filter(None, (pump(*found, self._opaques) for found in ways)):
                    budget.spend(2)
                    for answer in budget.ration(steps // 8, partial(_with_bases, repeated, search)):
                        self._keep(answer)
                        if answer.formula.symbol == relation.symbol:
                            yield from self._witnesses(answer, wanted, budget)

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
            replayed = (self._replay(family) for family in self._families.against(answer, prop, budget))
            if witness := next((w for w in replayed if w and w.refutes(prop)), None):
                yield witness
                budget.resume()
            else:
                self._failed.add(key)

    def _replay(self, family: Family) -> Witness | None:
        evaluate = self._opaques.evaluate
        try:
            proofs = tuple(family.answer.proof(family.values_at(n), evaluate) for n in range(_REPLAYED))
            for n, proof in enumerate(proofs):
                self._theory.checker.check(proof)
                if proof.conclusion is not evaluate(apply(family.answer.formula, family.values_at(n))):
                    raise Rejected("the proof is of another transition")
        except Rejected:
            self.rejected += 1
            return None
        except OutOfSteps:
            return None
        lengthens = len({sum(1 for _ in proof.nodes()) for proof in proofs}) > 1
        return Witness(family, proofs, next(_pumps_in(family.answer), ()) if lengthens else ())


def _with_bases(repeated: Pump, search: Search, budget: Budget) -> Iterator[Answer]:
    for depth in _BASE_DEPTHS:
        found = False
        for answer in search.through(repeated, as_goal(repeated.head), depth, budget):
            found = True
            yield answer
        if found and depth > 2:
            return


def _pumps_in(answer: Answer) -> Iterator[tuple[Rule, ...]]:
    for inference in answer.inferences():
        if isinstance(inference, Pump):
            yield inference.loop.rules
        elif isinstance(inference, Fact):
            yield from _pumps_in(inference.answer)
