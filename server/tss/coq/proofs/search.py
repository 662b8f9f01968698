"""Closes a goal that the evidence says is impossible, or whose target it says follows.

It draws consequences from the hypotheses, takes one of them apart, and goes on in each case. Where that
cannot end, as with a rule that needs its own conclusion, `lemmas` tries an induction.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import combinations, islice
from typing import NamedTuple

from tss.coq.proofs import arithmetic, splits
from tss.coq.proofs.derivation import HYPOTHESES_ONLY, Deriver
from tss.coq.proofs.goal import Goal, Proof
from tss.coq.proofs.lemmas import Lemma, Lemmas
from tss.coq.proofs.powers import Powers
from tss.coq.proofs.unification import unifier
from tss.coq.proofs.workbench import Workbench
from tss.coq.statement.logic import (
    SUBSCRIPTED,
    Atom,
    Compare,
    Equal,
    Fact,
    Forall,
    Kind,
    Predicate,
    facts_in,
    free_in,
    type_of,
    under,
)
from tss.core.budget import Budget
from tss.core.members import smallest_members
from tss.core.sorts import NAT, TERM
from tss.core.terms import Member, Term, Var, numeral

_SHARES = {0: 3_000, 1: 3_000, 2: 3_000, 3: 5_000, 5: 8_000}
"""These are the depths that are tried, each with the steps that a search to that depth may take."""
DEEPEST = max(_SHARES)
_DEPTH_FOR_INDUCTION = 2
_MOST_NESTED = 4
_NESTED_DEPTHS = (DEEPEST, 2, 1, 0, 0)
"""A negation that is needed on the way is searched for less deeply, the more searches enclose it."""
_MOST_ROUNDS = 12
_MOST_FORCED = 16
_SPLITS_TRIED = 3
_MOST_INSTANCES = 6
_RULES_AGAINST_A_DENIAL = (0, 2, 3, 4, 4, 5)
"""At each depth of the search, a negative premise is tried against derivations this deep."""
_MEMBERS_TRIED = 4
_PRIORITIES = {Equal: 0, type(None): 1}


class Task(NamedTuple):
    target: Atom | None
    lemmas: Sequence[Lemma]
    patience: int
    """This is the depth with which the search began."""


class _GaveUp(Exception):
    """One goal has had its share of the steps."""


class Search:
    def __init__(self, bench: Workbench, effort: int) -> None:
        self.bench, self.budget = bench, Budget(0)
        self.lemmas, self.powers = Lemmas(self), Powers(bench)
        self._effort, self._nested = effort, 0
        self._share: int | None = None
        """These are the steps that the outermost goal of the search may still take."""

    def spend(self, steps: int = 1) -> None:
        self.budget.spend(steps)
        if self._share is not None:
            self._share -= steps
            if self._share < 0:
                raise _GaveUp

    @contextmanager
    def afresh(self, *, is_a_guess: bool) -> Iterator[None]:
        """A lemma is proved with the same effort whoever asks for it, but a guess costs the asker."""
        nested, share = self._nested, self._share
        self._nested, self._share = 0, share if is_a_guess else None
        try:
            yield
        finally:
            self._nested, self._share = nested, self._share if is_a_guess else share

    def deriver(self, goal: Goal) -> Deriver:
        return Deriver(self, goal)

    def members(self, sort: Predicate) -> list[Term]:
        declared = next(each for each, predicate in self.bench.theory.sorts.items() if predicate is sort)
        return [
            self.bench.theory.vocabulary.closed(each) for each in smallest_members(declared, _MEMBERS_TRIED)
        ]

    def proof_of(self, goal: Goal, statement: Forall, *, at_once: bool = False) -> Goal | None:
        """Gives the script of a subgoal with that statement."""
        subgoal = goal.branch()
        # A hypothesis that has a negation among its guards would be tried again inside, without end.
        subgoal.spent |= {
            name for name, atom in goal.hypotheses.items() if _has_a_negative_guard(atom) and self._nested > 1
        }
        values, _ = subgoal.introduce(statement)
        target = statement.conclusion and under(statement.conclusion, values)
        return (
            subgoal
            if self.close(subgoal, target, deepest=0 if at_once else _NESTED_DEPTHS[self._nested])
            else None
        )

    def close(
        self, goal: Goal, target: Atom | None = None, lemmas: Sequence[Lemma] = (), deepest: int = DEEPEST
    ) -> bool:
        """The target is Coq's goal, and with None only a contradiction will do. Failure changes nothing."""
        return self._rationed(partial(self._deepen, goal, Task(target, lemmas, deepest)), _SHARES[deepest])

    def _rationed(self, attempt: Callable[[], bool], steps: int) -> bool:
        """An attempt inside another draws on the share of that one."""
        if self._share is not None:
            return attempt()
        self._share = self._effort * steps
        try:
            return attempt()
        except _GaveUp:
            return False
        finally:
            self._share = None

    def _deepen(self, goal: Goal, task: Task) -> bool:
        if self._nested >= _MOST_NESTED:
            return False
        self._nested += 1
        try:
            for depth in (depth for depth in _SHARES if depth <= task.patience):
                attempt = goal.branch()
                if self._close(attempt, task._replace(patience=depth), depth, _MOST_FORCED):
                    goal.adopt(attempt)
                    return True
            return False
        finally:
            self._nested -= 1

    def _close(self, goal: Goal, task: Task, depth: int, forced: int) -> bool:
        self.spend()
        for _ in range(_MOST_ROUNDS):
            goal.simplify()
            if goal.is_closed or self._finish(goal, task.target):
                return True
            if not self._draw_a_consequence(goal, task):
                break
        if goal.is_closed:
            return True
        options = splits.options(self, goal, task.target and goal.atom_now(task.target))
        if options and options[0].is_forced and forced:
            return all(self._close(case, task, depth, forced - 1) for case in options[0].cases(goal))
        if depth and task.patience >= _DEPTH_FOR_INDUCTION and self.lemmas.refute_by_induction(goal):
            return True
        for option in options[:_SPLITS_TRIED] if depth else ():
            attempt = goal.branch()
            if all(self._close(case, task, depth - 1, forced) for case in option.cases(attempt)):
                goal.adopt(attempt)
                return True
        return False

    def _finish(self, goal: Goal, target: Atom | None) -> bool:
        if target and (proof := self.deriver(goal).proof(goal.atom_now(target))):
            if proof.term == "_":
                goal.finish_as(proof.holes[0])
            else:
                goal.exact(proof)
        elif empty := [
            v
            for v in free_in([target and goal.atom_now(target), *goal.hypotheses.values()])
            if not v.sort.size
        ]:
            goal.finish(f"destruct {empty[0].name}.")
        elif arithmetic.contradictory(goal.comparisons().values()):
            goal.finish(f"exfalso; {goal.by_arithmetic()}.")
        return goal.is_closed

    def _draw_a_consequence(self, goal: Goal, task: Task) -> bool:
        steps: list[Callable[[], bool]] = [
            partial(self.equal_results, goal),
            partial(self._instantiate, goal, task),
            partial(_unequal_numbers, goal),
            partial(_equal_numbers, goal),
        ]
        return any(step() for step in steps)

    def identify(self, goal: Goal) -> None:
        """Makes one term of the numbers, and of the powers, that are equal."""
        while not goal.is_closed and (_equal_numbers(goal) or self.powers.relate(goal)):
            self.spend()
            goal.simplify()

    def _instantiate(self, goal: Goal, task: Task) -> bool:
        statements = [
            Lemma(name, atom)
            for name, atom in goal.hypotheses.items()
            if isinstance(atom, Forall) and name not in goal.spent
        ]
        statements += [*task.lemmas, *self.lemmas.at_hand(goal)]
        # An equation is cheap, and simplifies the goal. Next comes a contradiction, which ends the matter.
        statements.sort(key=lambda lemma: _PRIORITIES.get(type(lemma.statement.conclusion), 2))
        rules = _RULES_AGAINST_A_DENIAL[task.patience]
        return any(self.use(goal, lemma, rules) for lemma in statements)

    def use(self, goal: Goal, lemma: Lemma, rules: int = 0) -> bool:
        """Adds the new conclusions that the statement has in this goal, or closes the goal with it."""
        return self._rationed(partial(self._use, goal, lemma, rules), _SHARES[0])

    def _use(self, goal: Goal, lemma: Lemma, rules: int) -> bool:
        name, statement = lemma
        conclusion = statement.conclusion
        if isinstance(conclusion, Fact) and conclusion.predicate in self.bench.targets:
            return False
        if not any(fact.is_avoided for fact in facts_in(statement.guards)):
            is_a_premise = name in goal.places or conclusion is None
            rules = (
                0
                if is_a_premise
                else 1
                if isinstance(conclusion, Equal) and rules > 3 and name in goal.hypotheses
                else HYPOTHESES_ONLY
            )
        has_changed = self._name_results(goal, statement)
        deriver = self.deriver(goal)
        solutions = deriver.solutions(
            statement.guards, statement.bound, {}, rules, also=free_in([conclusion])
        )
        for values in list(islice(solutions, 1 if conclusion is None else _MOST_INSTANCES)):
            new = conclusion and under(conclusion, values)
            if (new and goal.knows(new)) or not (proof := deriver.instance(name, statement, values, rules)):
                continue
            if new is None:
                goal.say("exfalso.")
                goal.exact(proof)
                return True
            added = goal.have(new, proof)
            goal.places |= {added: goal.places[name]} if name in goal.places else {}
            has_changed = True
        return has_changed

    def _name_results(self, goal: Goal, statement: Forall) -> bool:
        """A set with `y_{j}` can be used at an index only once the value there has a name."""
        has_changed = False
        for family, index, _ in (
            g.args for g in statement.guards if isinstance(g, Fact) and g.predicate is SUBSCRIPTED
        ):
            named = {
                fact.args[1]
                for _, fact in goal.facts()
                if fact.predicate is SUBSCRIPTED and fact.args[0] is family
            }
            own: list[Term] = [v for v in free_in(goal.hypotheses.values()) if v.sort is index.sort]
            own += [numeral(0)] if type_of(index) is NAT else []
            for at in (at for at in own if at not in named):
                value = goal.variable(family.name, TERM)
                application = f"({family.name} {goal.printer.value(at, index.sort)})"
                equation = goal.assume(SUBSCRIPTED(family, at, value))
                goal.say(f"destruct (named {application}) as [{value.name} {equation}].")
                has_changed = True
        return has_changed

    def equal_results(self, goal: Goal) -> bool:
        """Two calls of one function with the same arguments have the same result."""
        for (first, mine), (second, theirs) in _pairs_of_calls(goal):
            self.spend()
            equal = Equal(mine.args[-1], theirs.args[-1])
            if mine.predicate.kind is Kind.OPAQUE_FUNCTION:
                goal.have_by(equal, goal.solved_by(f"clear - {first} {second}; congruence"))
                return True
            if lemma := self.lemmas.functional(mine.predicate):
                goal.have(
                    equal,
                    Proof(f"({lemma.name} {'_ ' * len(lemma.statement.bound)}{first} {second})"),
                )
                return True
        return False


def _pairs_of_calls(goal: Goal) -> Iterator[tuple[tuple[str, Fact], tuple[str, Fact]]]:
    calls = [(name, fact) for name, fact in goal.facts() if fact.predicate.is_a_function]
    for first, second in combinations(calls, 2):
        mine, theirs = first[1], second[1]
        if mine.predicate is theirs.predicate and mine.args[:-1] == theirs.args[:-1] and mine != theirs:
            yield first, second


def _has_a_negative_guard(atom: Atom) -> bool:
    return isinstance(atom, Forall) and any(isinstance(guard, Forall) for guard in atom.guards)


def _unequal_numbers(goal: Goal) -> bool:
    """Turns a disequation of terms that differ in one number into arithmetic."""
    for name, atom in goal.hypotheses.items():
        match atom:
            case Forall((), (Equal(left, right),), None) if isinstance(
                found := unifier([(left, right)]), dict
            ):
                if len(found) != 1 or type_of(variable := next(iter(found))) is not NAT:
                    continue
                unequal = Compare(variable, "!=", found[variable], is_signed=variable.sort is not NAT)
                if not goal.knows(unequal):
                    goal.have_by(unequal, goal.solved_by(f"clear - {name}; congruence"))
                    return True
            case _:
                pass
    return False


def _equal_numbers(goal: Goal) -> bool:
    """Makes one term of two numbers that the comparisons force to be equal."""
    comparisons = list(goal.comparisons().values())
    variables = [v for v in free_in(comparisons) if type_of(v) is NAT and v not in goal.fixed]
    constants = dict.fromkeys(
        numeral(-row.constant // row.terms[0][1])
        for row in map(arithmetic.linear, comparisons)
        if len(row.terms) == 1
    )
    for n, variable in enumerate(variables):
        others: list[Var | Member] = [v for v in variables[:n] if v.sort is variable.sort]
        for other in (*(c for c in constants if c.number >= 0 or variable.sort is not NAT), *others):
            if goal.entails(Compare(variable, "=", other)):
                goal.equate(variable, other)
                return True
    return False
