"""Finds, in one case of a claim, the steps that lead from the known weights to the wanted one.

Which claim may be called on which premise comes from the evidence, since that is what makes the calls
descend.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import prod
from typing import NamedTuple

from tss.coq.proofs import arithmetic, sizes, splits
from tss.coq.proofs.arithmetic import plus, times
from tss.coq.proofs.finite_sorts import FiniteSorts
from tss.coq.proofs.goal import Goal
from tss.coq.proofs.lemmas import Lemma
from tss.coq.proofs.norms import WEIGHT
from tss.coq.proofs.search import Search
from tss.coq.proofs.sources import Source, Sources
from tss.coq.proofs.unification import Binding, matched
from tss.coq.statement.logic import (
    SUBSCRIPTED,
    Compare,
    Either,
    Fact,
    Forall,
    Kind,
    Predicate,
    free_in,
    type_of,
)
from tss.core.sorts import NAT
from tss.core.terms import Term, Var, numeral, variables_of

_MOST_SPLITS = 12
_MOST_GUESSED_SPLITS = 2
_SPLITS_TRIED = 3
_BOUND = Var("_bound", NAT)


@dataclass
class Advice:
    """What the evidence does with one rule."""

    calls: dict[int, list[Source]] = field(default_factory=dict)
    """These are the claims that are called on each premise."""
    unfolded: set[int] = field(default_factory=set)
    lemmas: list[Lemma] = field(default_factory=list)
    functions: list[Source] = field(default_factory=list)


class Step(NamedTuple):
    gives: tuple[Var, ...]
    needs: tuple[Var, ...]
    source: Source | None = None
    """Without one, the comparisons give the bound."""
    values: Binding = {}  # noqa: RUF012
    factor: int = 1
    """What it gives weighs at most this many times the bound so far."""
    premise: str = ""


class Leaf(NamedTuple):
    goal: Goal
    steps: tuple[Step, ...]


class Means(NamedTuple):
    """What all the plans of a file share."""

    search: Search
    sources: Sources
    finite_sorts: FiniteSorts


class Planner:
    def __init__(self, means: Means, advice: Advice, known: Sequence[Term], wanted: Term) -> None:
        self._search, self._sources, self._finite_sorts = means
        self._advice, self._known, self._wanted = advice, known, wanted

    def leaves(self, goal: Goal, *, may_guess: bool) -> list[Leaf] | None:
        """It splits the goal as far as it must, and closes the cases that cannot occur."""
        if not self._missing(goal, self._at_start(goal)):
            return [Leaf(goal, ())]
        goals = [goal]
        for place in sorted(self._advice.unfolded):
            goals = [case for each in goals for case in self._unfolded(each, place)]
        return self._for_all(goals, _MOST_SPLITS, _MOST_GUESSED_SPLITS if may_guess else 0)

    def _unfolded(self, goal: Goal, place: int) -> list[Goal]:
        name = next((name for name, _ in goal.facts() if goal.places.get(name) == place), None)
        return self._search.bench.invert(goal, name) if name else [goal]

    def _for_all(self, goals: Sequence[Goal], splits_left: int, guesses_left: int) -> list[Leaf] | None:
        found: list[Leaf] = []
        for goal in goals:
            if (leaves := self._leaves(goal, splits_left, guesses_left)) is None:
                return None
            found += leaves
        return found

    def _leaves(self, goal: Goal, splits_left: int, guesses_left: int) -> list[Leaf] | None:
        search = self._search
        search.spend()
        self._draw_consequences(goal)
        if goal.is_closed:
            return []
        steps, bounded = self._plan(goal)
        if steps is not None:
            is_idle_work = any(step.source for step in steps) and search.close(goal, deepest=0)
            return [] if is_idle_work else [Leaf(goal, steps)]
        if search.close(goal, deepest=0):
            return []
        if splits_left and (cases := self._plain_split(goal, bounded)) is not None:
            return self._for_all(cases, splits_left - 1, guesses_left)
        if guesses_left == _MOST_GUESSED_SPLITS and search.close(goal, lemmas=self._advice.lemmas, deepest=2):
            return []
        for option in (
            splits.options(search, goal, None)[:_SPLITS_TRIED] if guesses_left and splits_left else ()
        ):
            attempt = goal.branch()
            if (
                leaves := self._for_all(
                    option.cases(attempt), splits_left - 1, guesses_left - (not option.is_forced)
                )
            ) is not None:
                goal.finish_as(attempt)
                return leaves
        return [] if guesses_left == _MOST_GUESSED_SPLITS and search.close(goal) else None

    def _plain_split(self, goal: Goal, bounded: Mapping[Var, int]) -> list[Goal] | None:
        """The provers split each `or`, each call that is not recursive, and each power that meets a shape."""
        theory = self._search.bench.theory
        for name, atom in goal.hypotheses.items():
            if name in goal.spent or all(v in bounded for v in free_in([atom])):
                continue
            if isinstance(atom, Either):
                return goal.cases_of(name)
            if (
                isinstance(atom, Fact)
                and atom.predicate.kind is Kind.FUNCTION
                and not theory.is_recursive(atom.predicate)
            ):
                return self._search.bench.invert(goal, name)
        return None

    def _draw_consequences(self, goal: Goal) -> None:
        """Takes members of the premise sets, and what the lemmas say of sizes."""
        search = self._search
        while not goal.is_closed and search.equal_results(goal):
            goal.simplify()
        for name, atom in list(goal.hypotheses.items()):
            if isinstance(atom, Forall) and atom.conclusion and name in goal.places and not goal.is_closed:
                _name_last_member(goal, atom)
                search.use(goal, Lemma(name, atom))
        predicates = dict.fromkeys(fact.predicate for _, fact in goal.facts())
        for lemma in [
            *(law for p in predicates for law in sizes.laws(search, p, WEIGHT)),
            *self._advice.lemmas,
        ]:
            if not goal.is_closed:
                search.use(goal, lemma)

    def _at_start(self, goal: Goal) -> dict[Var, int]:
        return dict.fromkeys(variables_of(map(goal.now, self._known)), 1)

    def _missing(self, goal: Goal, bounded: Mapping[Var, int]) -> list[Var]:
        return _unbounded([goal.now(self._wanted)], bounded)

    def _plan(self, goal: Goal) -> tuple[tuple[Step, ...] | None, dict[Var, int]]:
        bounded, steps = self._at_start(goal), list[Step]()
        while missing := self._missing(goal, bounded):
            self._search.spend()
            offers = list(self._by_arithmetic(goal, bounded)) or list(self._by_sources(goal, bounded))
            if not offers:
                return None, bounded
            step = next((each for each in offers if not set(each.gives).isdisjoint(missing)), offers[0])
            steps.append(step)
            bounded |= dict.fromkeys(step.gives, step.factor)
        needed, kept = set(goal.now(self._wanted).variables), []
        for step in reversed(steps):
            if not needed.isdisjoint(step.gives):
                needed.update(step.needs)
                kept.append(step)
        return tuple(reversed(kept)), bounded

    def _by_arithmetic(self, goal: Goal, bounded: Mapping[Var, int]) -> Iterator[Step]:
        comparisons = list(goal.comparisons().values())
        for variable in _unbounded(free_in(comparisons), bounded):
            linked = arithmetic.linked(comparisons, Compare(variable, "=", variable))
            rows = [arithmetic.linear(each) for each in linked]
            widths = [abs(row.constant) + sum(abs(k) for _, k in row.terms) for row in rows]
            needs = [v for v in free_in(linked) if v in bounded]
            greatest = max((bounded[v] for v in needs), default=1)
            for factor in dict.fromkeys((greatest * max(1, *widths), greatest * prod(1 + w for w in widths))):
                is_bounded_by = partial(_is_bounded, variable, factor, linked, bounded)
                if is_bounded_by(needs):
                    for other in list(reversed(needs)):
                        needs = (
                            fewer if is_bounded_by(fewer := [v for v in needs if v is not other]) else needs
                        )
                    yield Step((variable,), tuple(needs), factor=factor)
                    return

    def _by_sources(self, goal: Goal, bounded: Mapping[Var, int]) -> Iterator[Step]:
        for name, atom in goal.hypotheses.items():
            if isinstance(atom, Compare) and atom.sign == "=" and arithmetic.nonlinear_parts(atom):
                for left, right in ((atom.left, atom.right), (atom.right, atom.left)):
                    if isinstance(left, Var) and left not in bounded and not _unbounded([right], bounded):
                        source = self._sources.of_arithmetic(
                            equation := Compare(left, "=", right, atom.is_signed)
                        )
                        values: Binding = dict(zip(source.statement.bound, free_in([equation]), strict=True))
                        yield Step((left,), right.variables, source, values)
            elif isinstance(atom, Fact) and _unbounded(atom.args, bounded):
                for source in self._sources_for(goal, name, atom, bounded):
                    yield from self._use(goal, source, name, bounded)

    def _sources_for(self, goal: Goal, name: str, fact: Fact, bounded: Mapping[Var, int]) -> Iterator[Source]:
        function = fact.predicate
        if function.kind is Kind.RELATION:
            yield from self._advice.functions
            yield from self._advice.calls.get(goal.places.get(name, -1), ())
        elif function.kind is Kind.SORT:
            yield from filter(None, [self._finite_sorts.source(function)])
        elif _is_called_whole(self._search, function) and not _unbounded(fact.args[:-1], bounded):
            yield from filter(None, [self._sources.of_function(function)])

    def _use(self, goal: Goal, source: Source, name: str, bounded: Mapping[Var, int]) -> Iterator[Step]:
        (pattern, *others), fact, bound = (
            source.statement.guards,
            goal.hypotheses[name],
            source.statement.bound,
        )
        assert isinstance(pattern, Fact) and isinstance(fact, Fact)
        start = matched(pattern.args, fact.args, bound) if pattern.predicate is fact.predicate else None
        if start is not None and (
            values := next(self._search.deriver(goal).solutions(others, bound, start), None)
        ):
            known = [values[v] for v in source.known]
            if not _unbounded(known, bounded) and (gives := _unbounded([values[source.wanted]], bounded)):
                yield Step(tuple(gives), variables_of(known), source, values, premise=name)


def _is_called_whole(search: Search, function: Predicate) -> bool:
    """Any other function is split into its equations, which needs no axiom."""
    if function.kind is Kind.FUNCTION:
        return search.bench.theory.is_recursive(function)
    return function.kind is Kind.OPAQUE_FUNCTION and function is not SUBSCRIPTED


def _unbounded(terms: Sequence[Term], bounded: Mapping[Var, int]) -> list[Var]:
    """A member of a finite set weighs nothing."""
    return [v for v in variables_of(terms) if v not in bounded and not v.sort.is_finite]


def _is_bounded(
    variable: Var, factor: int, facts: Sequence[Compare], bounded: Mapping[Var, int], by: Sequence[Var]
) -> bool:
    def at_most(weighed: Var, multiple: int) -> Compare:
        return Compare(WEIGHT(weighed), "<=", times(multiple, plus(_BOUND, numeral(1))))

    return arithmetic.entails([*facts, *(at_most(v, bounded[v]) for v in by)], at_most(variable, factor))


def _name_last_member(goal: Goal, premises: Forall) -> None:
    """Gives a name to the number just below i, where the set has a member for each j < i."""
    for guard in premises.guards:
        if isinstance(guard, Compare) and (row := arithmetic.linear(guard)).sign == "<=":
            own = [v for v in row.variables if v in premises.bound]
            if (
                len(own) == 1
                and row.coefficient(own[0]) == 1
                and type_of(own[0]) is NAT
                and len(row.terms) > 1
            ):
                others = (times(-k, v) for v, k in row.terms if v is not own[0])
                last = plus(*others, numeral(-row.constant))
                if not any(v.stands_for for v in row.variables) and not goal.knows(Compare(last, "=", last)):
                    goal.number(last, own[0].sort, like="last")
