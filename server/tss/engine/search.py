"""A bounded search for derivations. It keeps a varied sample, so what it misses means nothing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from tss.core.budget import Budget
from tss.core.conditions import Condition, Denial, is_abstract, substitute_all
from tss.core.formulas import ANYTHING, LABEL, is_transition
from tss.core.rules import Rule
from tss.core.substitution import apply, renaming
from tss.core.terms import App, Var
from tss.engine.answers import Answer, Conclusion, Deriver, Inference, Valuation, as_goal
from tss.engine.instances import Instance, instances_of
from tss.evidence.proofs import Proof
from tss.solver.graphs import components
from tss.solver.index import Index
from tss.solver.unify import Binding

_PER_KIND = 2


def concrete_instances(rules: Iterable[Rule]) -> list[Instance]:
    """Those that need no abstract function or condition, in canonical order."""
    found = [i for rule in rules if not any(map(is_abstract, rule.conditions)) for i in instances_of(rule)]
    return sorted(found, key=lambda instance: instance.key)


@dataclass(frozen=True, eq=False)
class Fact:
    """An answer found elsewhere, to be used like an axiom."""

    answer: Answer
    names: Mapping[Var, Var]
    head: App
    conditions: tuple[Condition, ...]
    body: tuple[App, ...] = ()

    @staticmethod
    def of(answer: Answer) -> Fact:
        names = renaming(answer.variables)
        return Fact(answer, names, apply(answer.formula, names), substitute_all(answer.conditions, names))

    def conclude(self, binding: Binding, conditions: tuple[Condition, ...]) -> Conclusion:
        return conditions, {}

    def proof(self, value: Valuation, premises: list[Proof], evaluate: Valuation) -> Proof:
        return self.answer.proof({v: value(name) for v, name in self.names.items()}, evaluate)


class Search:
    def __init__(self, inferences: Sequence[Inference], width: int) -> None:
        self._index = Index((inference.head, inference) for inference in inferences)
        self._width = width
        self._tables: dict[tuple[App, int], list[Answer]] = {}
        self._layer = components((i.head.symbol, formula.symbol) for i in inferences for formula in i.body)

    def stream(self, goal: App, depth: int, budget: Budget) -> Iterator[Answer]:
        """Answers as they are found.

        Depth counts the nested rules of the goal's own relation and its peers.
        """
        for inference in self._index.candidates(goal):
            yield from self.through(inference, goal, depth, budget)

    def derivations(self, inference: Inference, goal: App, depth: int, budget: Budget) -> Iterator[Answer]:
        layer = self._layer.get(inference.head.symbol)

        def answers_to(premise: App) -> list[Answer]:
            return self.sample(_loosened(premise), depth - (self._layer.get(premise.symbol) == layer), budget)

        return islice(Deriver(answers_to, budget).derive(inference, goal), self._width * 4)

    def through(self, inference: Inference, goal: App, depth: int, budget: Budget) -> Iterator[Answer]:
        """Its derivations, less those that are much like earlier ones."""
        kinds: Counter[Hashable] = Counter()
        seen: set[object] = set()
        for answer in self.derivations(inference, goal, depth, budget):
            if (answer.formula, answer.conditions) in seen:
                continue
            kinds[kind := kind_of(answer)] += 1
            # An answer that rests on another rule is worth keeping even if it looks like the others.
            supports = {(n, child.inference) for n, (child, _) in enumerate(answer.children)}
            if kinds[kind] <= max(_PER_KIND, self._width // 4) or not supports <= seen:
                seen |= {(answer.formula, answer.conditions), *supports}
                yield answer

    def sample(self, goal: App, depth: int, budget: Budget) -> list[Answer]:
        """At most `width` answers, of as many kinds as possible."""
        if depth <= 0:
            return []
        if (goal, depth) not in self._tables:
            found = {(a.formula, a.conditions): a for a in self.sample(goal, depth - 1, budget)}
            settled = goal.closed and any(not a.conditions for a in found.values())
            for answer in () if settled else self.stream(goal, depth, budget):
                found.setdefault((answer.formula, answer.conditions), answer)
            self._tables[goal, depth] = varied(found.values())[: self._width]
        return self._tables[goal, depth]


def _loosened(goal: App) -> App:
    """A label that holds the unknown source guides nothing, and would make each goal a new one."""
    if not is_transition(goal):
        return goal
    *indices, source, label, target = goal.args
    if (
        isinstance(source, Var)
        and isinstance(target, Var)
        and label is not source
        and source in label.variables
    ):
        return as_goal(App(goal.symbol, (*indices, source, ANYTHING, target)))
    return goal


def varied(answers: Iterable[Answer]) -> list[Answer]:
    """The first of each kind, then the second of each, and so on; small ones first."""
    seen: Counter[Hashable] = Counter()
    ranked = []
    for answer in sorted(answers, key=lambda a: a.formula.size + len(a.conditions)):
        kind = kind_of(answer)
        seen[kind] += 1
        seen[kind[0]] += 1
        ranked.append(((seen[kind], seen[kind[0]] > 1), answer))
    return [answer for _, answer in sorted(ranked, key=lambda pair: pair[0])]


def kind_of(answer: Answer) -> tuple[Hashable, Hashable]:
    """Which arguments share variables, which is what a counterexample turns on; and the label's form."""
    formula = answer.formula
    places: dict[Var, int] = {}
    for number, arg in enumerate(formula.args):
        for variable in arg.variables:
            places[variable] = places.get(variable, 0) | 1 << number
    sharing = frozenset((mask, v.sort.is_finite) for v, mask in places.items())
    denials = any(isinstance(c, Denial) for c in answer.conditions)
    parts = formula.args[LABEL:] if is_transition(formula) else formula.args
    roots = tuple([part.sort if isinstance(part, Var) else part.symbol for part in parts])
    return (sharing, denials, formula.plain), roots
