"""Lemmas by induction on derivations: sizes, inclusions, functions, and what cannot be derived."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import combinations, permutations
from typing import TYPE_CHECKING, NamedTuple

from tss.coq.proofs.goal import Goal
from tss.coq.proofs.induction import Case, by_induction, subject_of
from tss.coq.statement.built_ins import BEFORE
from tss.coq.statement.logic import (
    Atom,
    Compare,
    Equal,
    Fact,
    Forall,
    Kind,
    Predicate,
    bound_variable,
    free_in,
    generalised,
    under,
)
from tss.core.subsorts import is_subsort
from tss.core.substitution import numbering

if TYPE_CHECKING:
    from tss.coq.proofs.search import Search

_MOST_ASSUMED = 6
_MOST_NESTED = 2
_DEPTH_IN_A_GUESS = 2


class Lemma(NamedTuple):
    name: str
    statement: Forall


class Lemmas:
    """What has been tried is remembered, whether or not it was proved."""

    def __init__(self, search: Search) -> None:
        self._search, self._bench, self._theory = search, search.bench, search.bench.theory
        self._known: dict[object, Lemma | None] = {}
        self._guessing = 0

    def proved(
        self, like: str, statements: Sequence[Forall], given: Sequence[Lemma] = (), deepest: int = 5
    ) -> list[Lemma]:
        """Proves what it can of some statements about one group of predicates, each assuming the others."""
        keys = {statement: _key(statement) for statement in statements}
        waiting = [each for each in statements if keys[each] not in self._known]
        given = [*given, *filter(None, (self._known.get(key) for key in keys.values()))]
        with self._trying(waiting, is_a_guess=False):
            while waiting and (failed := self._attempt(like, waiting, given, deepest)):
                numbers = {case.number for case in failed}
                waiting = [each for n, each in enumerate(waiting) if n not in numbers]
        return list(dict.fromkeys(filter(None, (self._known[key] for key in keys.values()))))

    @contextmanager
    def _trying(self, statements: Sequence[Forall], *, is_a_guess: bool) -> Iterator[None]:
        """A statement that is asked for again meanwhile counts as failed. One that is cut short does not."""
        self._known |= dict.fromkeys(map(_key, statements))
        try:
            with self._search.afresh(is_a_guess=is_a_guess):
                yield
        except Exception:
            self.forget(statements)
            raise

    def known(self, statement: Forall) -> Lemma | None:
        return self._known.get(_key(statement))

    def forget(self, statements: Iterable[Forall]) -> None:
        """Lets statements that were not proved be tried again, beside others."""
        for key in map(_key, statements):
            if not self._known.get(key):
                self._known.pop(key, None)

    def _attempt(
        self, like: str, statements: Sequence[Forall], given: Sequence[Lemma], deepest: int
    ) -> list[Case]:
        """Gives the first open case of each statement. If there is none, the statements are on the shelf."""
        goal = self._bench.goal()
        names, cases = by_induction(self._bench, goal, statements)
        failed: dict[int, Case] = {}
        for case in cases:
            if case.number not in failed and not self._close(case, statements[case.number], given, deepest):
                failed[case.number] = case
        if failed:
            return list(failed.values())
        texts = [self._bench.printer.atom(statement) for statement in statements]
        if len(statements) == 1:
            self._known[_key(statements[0])] = Lemma(
                self._bench.put_lemma(like, texts[0], [*goal.lines(), f"exact {names[0]}."]), statements[0]
            )
            return []
        conjoined = " /\\\n  ".join(f"({text})" for text in texts)
        script = [
            *goal.lines(),
            f"exact {''.join(f'(conj {name} ' for name in names[:-1])}{names[-1]}{')' * (len(names) - 1)}.",
        ]
        together = self._bench.put_lemma(f"{like}_together", conjoined, script)
        for number, (statement, text) in enumerate(zip(statements, texts, strict=True)):
            term = f"{'(proj2 ' * number}{together}{')' * number}"
            script = [f"exact {term if number == len(statements) - 1 else f'(proj1 {term})'}."]
            self._known[_key(statement)] = Lemma(self._bench.put_lemma(like, text, script), statement)
        return []

    def _close(self, case: Case, statement: Forall, given: Sequence[Lemma], deepest: int) -> bool:
        target = statement.conclusion and under(statement.conclusion, case.values)
        goals = [case.goal]
        # Where two derivations are compared, the second is taken apart too.
        if isinstance(target, Equal) and not self._search.close(case.goal, target, deepest=0):
            goals = self._bench.invert(case.goal, case.guards[0])
        return all(goal.is_closed or self._search.close(goal, target, given, deepest) for goal in goals)

    def inclusion(self, inner: Predicate, outer: Predicate) -> str | None:
        sort_of = {predicate: sort for sort, predicate in self._theory.sorts.items()}
        if not is_subsort(sort_of[inner], sort_of[outer]):
            return None
        term = bound_variable("t")
        pairs = [
            (a, b)
            for a in self._theory.group_of(inner)
            for b in self._theory.below(outer)
            if b in sort_of and a is not b
        ]
        statements = [
            Forall((term,), (a(term),), b(term)) for a, b in pairs if is_subsort(sort_of[a], sort_of[b])
        ]
        wanted = Forall((term,), (inner(term),), outer(term))
        self.proved(f"{inner.name}_included", statements)
        lemma = self._known.get(_key(wanted))
        return lemma and lemma.name

    def keeps_sort(self, power: Predicate, sort: Predicate) -> Lemma | None:
        fact = self._bench.general(power)
        statement = generalised([fact, sort(fact.args[1])], sort(fact.args[2]))
        return next(iter(self.proved(f"{power.name}_{sort.name}", [statement], deepest=1)), None)

    def functional(self, function: Predicate) -> Lemma | None:
        statements = {
            each: self.one_output(each, range(each.arity - 1), each.arity - 1)
            for each in self._theory.group_of(function)
        }
        self.proved(f"{function.name}_functional", list(statements.values()))
        return self._known.get(_key(statements[function]))

    def one_output(self, predicate: Predicate, inputs: Iterable[int], output: int) -> Forall:
        """States that two facts which agree on the inputs agree on the output."""
        model = self._theory.model if predicate.kind is Kind.RELATION else None
        mine, shared = self._bench.general(predicate).args, set(inputs)
        theirs = tuple([arg if n in shared else bound_variable(f"{arg.name}'") for n, arg in enumerate(mine)])
        return generalised(
            [Fact(predicate, mine, model), Fact(predicate, theirs, model)],
            Equal(mine[output], theirs[output]),
        )

    def at_hand(self, goal: Goal) -> list[Lemma]:
        """Gives the contradictions that the goal's built-in predicates and sorts can lead to."""
        return [*self._about_order(goal), *self._about_membership(goal), *self._about_empty_sorts(goal)]

    def _about_order(self, goal: Goal) -> list[Lemma]:
        if not any(fact.predicate is BEFORE for _, fact in goal.facts()):
            return []
        first, second = bound_variable("a"), bound_variable("b")
        return [
            Lemma(
                "before_asymmetric",
                Forall((first, second), (BEFORE(first, second), BEFORE(second, first)), None),
            )
        ]

    def _about_membership(self, goal: Goal) -> list[Lemma]:
        facts = {self._theory.built_ins.roles.get(fact.predicate): fact for _, fact in goal.facts()}
        if not facts.keys() >= {"member", "non_member"}:
            return []
        absent = self._bench.general(facts["non_member"].predicate)
        return self.proved("not_both", [generalised([absent, facts["member"].predicate(*absent.args)], None)])

    def _about_empty_sorts(self, goal: Goal) -> Iterator[Lemma]:
        present, empty = {fact.predicate for _, fact in goal.facts()}, self._theory.empty_sorts
        for sort in (sort for sort in empty if sort in present):
            together = (self._bench.general(each) for each in self._theory.group_of(sort) if each in empty)
            yield from self.proved(f"{sort.name}_empty", [generalised([fact], None) for fact in together])

    def refute_by_induction(self, goal: Goal) -> bool:
        """Closes the goal if one of its facts, or two together, can be shown never to be derivable."""
        if self._guessing >= _MOST_NESTED:
            return False
        self._guessing += 1
        try:
            lemmas = (self._never(statement) for statement in self._impossibilities(goal))
            return any(self._search.use(goal, lemma) for lemma in lemmas if lemma)
        finally:
            self._guessing -= 1

    def _impossibilities(self, goal: Goal) -> Iterator[Forall]:
        facts = list(dict.fromkeys(f for _, f in goal.facts() if f.predicate.clauses and not f.is_avoided))
        subjects = [fact for fact in facts if fact.predicate.kind is not Kind.SORT]
        chosen = [
            *((fact,) for fact in subjects),
            *(pair for pair in permutations(subjects, 2) if _are_linked(*pair)),
        ]
        chosen += [
            (a, b)
            for a, b in combinations(facts, 2)
            if a not in subjects and b not in subjects and a.args == b.args
        ]
        for together in chosen:
            if self._theory.is_recursive(together[0].predicate):
                own = set(free_in(together))
                beside = [
                    a
                    for a in goal.hypotheses.values()
                    if _is_a_filter(a) and a not in together and own.issuperset(free_in([a])) and free_in([a])
                ]
                yield generalised([*together, *dict.fromkeys(beside)], None)

    def _never(self, statement: Forall) -> Lemma | None:
        """Where a case stays open, one of its own premises is assumed to be impossible too."""
        if (key := _key(statement)) not in self._known:
            with self._trying([statement], is_a_guess=True):
                self._strengthen([statement])
        return self._known[key]

    def _strengthen(self, assumed: list[Forall]) -> None:
        subject = subject_of(assumed[0]).predicate
        group = self._theory.group_of(subject)
        while len(assumed) <= _MOST_ASSUMED:
            failed = self._attempt(f"{subject.name}_never", assumed, (), _DEPTH_IN_A_GUESS)
            keys = set(map(_key, assumed))
            further = {}
            for case in failed:
                about_group = (
                    s for s in self._impossibilities(case.goal) if subject_of(s).predicate in group
                )
                if (new := next((s for s in about_group if _key(s) not in keys), None)) is None:
                    return
                further[_key(new)] = new
            if not further:
                return
            assumed += further.values()


def _are_linked(first: Fact, second: Fact) -> bool:
    return not set(free_in([first])).isdisjoint(free_in([second]))


def _is_a_filter(atom: Atom) -> bool:
    if isinstance(atom, Forall):
        return (
            not atom.bound
            and len(atom.guards) == 1
            and isinstance(atom.guards[0], Equal)
            and not atom.conclusion
        )
    return isinstance(atom, Compare) or (isinstance(atom, Fact) and atom.predicate.kind is Kind.SORT)


def _key(statement: Forall) -> object:
    """Statements that differ only in the names of their variables have one key."""
    return under(Forall((), statement.guards, statement.conclusion), numbering(statement.bound))
