"""A bounded search for derivations. It keeps a varied sample, so what it misses means nothing."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from tss.core.budget import Budget
from tss.core.conditions import Condition, Denial
from tss.core.formulas import ANYTHING, LABEL, is_transition
from tss.core.sorts import Sort
from tss.core.symbols import Symbol
from tss.core.terms import App, Var
from tss.engine.derive import Deriver, as_goal
from tss.evidence.answers import Answer, Inference
from tss.solver.graphs import components
from tss.solver.index import Index

_LEAST_PER_KIND = 2
_LEAST_KINDS = 4
"""A wide sample has room for at least this many kinds of answer."""
_TRIED_PER_KEPT = 4


class AnswerKind(NamedTuple):
    """Answers of one kind are likely to serve the same counterexamples."""

    form: Hashable
    """Which arguments share variables, and whether there are negative premises or powers."""
    roots: tuple[Symbol | Sort, ...]


class Search:
    """Its tables are part of the search: a later goal builds on them, and does not pay for them again."""

    def __init__(self, inferences: Sequence[Inference], width: int, *, tests_last: bool = False) -> None:
        """`width` is how many answers to each premise are kept."""
        self._index = Index((inference.head, inference) for inference in inferences)
        self._width, self._tests_last = width, tests_last
        self._tables: dict[tuple[App, int], list[Answer]] = {}
        self._layer = components((i.head.symbol, formula.symbol) for i in inferences for formula in i.body)

    def stream(self, goal: App, depth: int, budget: Budget) -> Iterator[Answer]:
        """Gives answers as they are found. Depth counts nested rules of the goal's relation and its peers."""
        for inference in self._index.candidates(goal):
            yield from self.through(inference, goal, depth, budget)

    def derivations(self, inference: Inference, goal: App, depth: int, budget: Budget) -> Iterator[Answer]:
        layer = self._layer.get(inference.head.symbol)

        def answers_to(premise: App) -> list[Answer]:
            is_recursive = self._layer.get(premise.symbol) == layer
            return self.sample(_loosened(premise), depth - 1 if is_recursive else depth, budget)

        return islice(
            Deriver(answers_to, budget, self._tests_last).derive(inference, goal),
            self._width * _TRIED_PER_KEPT,
        )

    def through(self, inference: Inference, goal: App, depth: int, budget: Budget) -> Iterator[Answer]:
        """Gives the derivations that end in the inference, less those that are much like earlier ones."""
        most_per_kind = max(_LEAST_PER_KIND, self._width // _LEAST_KINDS)
        kinds: Counter[AnswerKind] = Counter()
        seen: set[tuple[App, tuple[Condition, ...]]] = set()
        seen_supports: set[tuple[int, Inference]] = set()
        for answer in self.derivations(inference, goal, depth, budget):
            if (answer.formula, answer.conditions) in seen:
                continue
            kinds[kind := kind_of(answer)] += 1
            # An answer that rests on another rule is worth keeping even if it looks like the others.
            supports = {(n, child.answer.inference) for n, child in enumerate(answer.children)}
            if kinds[kind] <= most_per_kind or not supports <= seen_supports:
                seen.add((answer.formula, answer.conditions))
                seen_supports |= supports
                yield answer

    def sample(self, goal: App, depth: int, budget: Budget) -> list[Answer]:
        """Gives at most `width` answers, of as many kinds as possible."""
        if depth <= 0:
            return []
        if (goal, depth) not in self._tables:
            found = {(a.formula, a.conditions): a for a in self.sample(goal, depth - 1, budget)}
            is_proved = goal.closed and any(not a.conditions for a in found.values())
            if not is_proved:
                for answer in self.stream(goal, depth, budget):
                    found.setdefault((answer.formula, answer.conditions), answer)
            self._tables[goal, depth] = _varied(found.values())[: self._width]
        return self._tables[goal, depth]


def _loosened(goal: App) -> App:
    """A label that holds the unknown source guides nothing, and would make each goal a new one."""
    if not is_transition(goal):
        return goal
    *indices, source, label, target = goal.args
    are_ends_open = isinstance(source, Var) and isinstance(target, Var)
    if are_ends_open and label is not source and source in label.variables:
        return as_goal(goal.with_children((*indices, source, ANYTHING, target)))
    return goal


def _varied(answers: Iterable[Answer]) -> list[Answer]:
    """Puts the first of each kind before the second of any. Next, new forms go first, and then small ones."""
    kinds: Counter[AnswerKind] = Counter()
    forms: set[Hashable] = set()
    ranks: dict[Answer, tuple[int, bool]] = {}
    for answer in sorted(answers, key=lambda a: a.formula.size + len(a.conditions)):
        kinds[kind := kind_of(answer)] += 1
        ranks[answer] = kinds[kind], kind.form in forms
        forms.add(kind.form)
    return sorted(ranks, key=ranks.__getitem__)


def kind_of(answer: Answer) -> AnswerKind:
    formula = answer.formula
    # For each variable, bit n is set if it occurs in argument n.
    places: dict[Var, int] = {}
    for number, arg in enumerate(formula.args):
        for variable in arg.variables:
            places[variable] = places.get(variable, 0) | 1 << number
    sharing = frozenset((mask, v.is_parameter, v.sort.is_finite) for v, mask in places.items())
    has_denials = any(isinstance(c, Denial) for c in answer.conditions)
    parts = formula.args[LABEL:] if is_transition(formula) else formula.args
    roots = tuple([part.sort if isinstance(part, Var) else part.symbol for part in parts])
    return AnswerKind((sharing, has_denials, formula.plain), roots)
