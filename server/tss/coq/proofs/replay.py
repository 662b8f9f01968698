"""Replays a proof tree in a goal, from its leaves down. The tree may have variables."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

from tss.coq.proofs.goal import Goal
from tss.coq.proofs.search import Search
from tss.coq.proofs.unification import Binding
from tss.coq.statement.logic import Clause, Fact, Forall, Table, Unsupported, bound_variable, for_model, under
from tss.coq.statement.translation import family_of
from tss.core.formulas import ANYTHING, BLANK
from tss.core.signature import some_member
from tss.core.sorts import TERM
from tss.core.terms import App, Member, Pow, Term, Var, is_opaque, variables_of
from tss.evidence.opaque import with_known_trips
from tss.evidence.proofs import Proof

_Open = TypeVar("_Open", bound=Term)


class Replay:
    def __init__(self, search: Search, goal: Goal, values: dict[Term, Term]) -> None:
        """`values` has a term of the goal's for each variable of the tree, and for whatever else is open."""
        self.search, self.goal, self.values = search, goal, values
        self._theory = search.bench.theory
        self.done: set[Proof] = set()
        self.special: dict[type[Proof], Callable[[Replay, Proof], None]] = {}
        """These kinds of node are no instances of rules."""

    def within(self, goal: Goal, values: Mapping[_Open, Term]) -> Replay:
        inner = Replay(self.search, goal, self.values | dict[Term, Term](values.items()))
        inner.done, inner.special = set(self.done), self.special
        return inner

    def term(self, term: Term) -> Term:
        vocabulary = self._theory.vocabulary
        if term in self.values:
            return self.goal.now(self.values[term])
        if isinstance(term, Member):
            return vocabulary.constant(term)
        if isinstance(term, Pow):
            return self._power(term)
        if is_opaque(term) and term.children[0].closed:
            return self.term(with_known_trips(term))
        if isinstance(term, Var) or is_opaque(term):
            raise Unsupported("its derivation uses the result of a loop inside another")
        return vocabulary.applied(term.symbol, tuple([self.term(arg) for arg in term.args]))

    def _power(self, power: Pow) -> Term:
        if (predicate := self._theory.built_ins.powers.get(power.symbol)) is None:
            raise Unsupported("its derivation takes the result of a loop apart")
        goal, exponent, arg = self.goal, self.term(power.exponent), self.term(power.arg)
        result = self.values[power] = goal.variable("power", TERM)
        lemma, typed = (
            self.search.bench.power_exists(predicate),
            goal.printer.value(exponent, self._theory.vocabulary.number),
        )
        natural = goal.solved_by(goal.by_arithmetic())
        fact = predicate(exponent, arg, result)
        exists = f"exists {result.name}, {goal.printer.atom(fact)}"
        goal.say(f"assert ({exists}) as [{result.name} {goal.assume(fact)}].")
        proof = self.search.bench.goal()
        proof.say(f"apply ({lemma} {typed}).", natural)
        goal.say(proof)
        return result

    def fact(self, formula: App) -> Fact:
        args = tuple([self.term(arg) for arg in formula.args if arg is not BLANK])
        return Fact(self._theory.relations[formula.symbol], args, self._theory.model)

    def prove(self, proof: Proof) -> str:
        """Gives the hypothesis that is the conclusion."""
        if proof not in self.done:
            self.done.add(proof)
            self.special.get(type(proof), Replay._by_rule)(self, proof)
        fact = self.fact(proof.conclusion)
        name = next((name for name, known in self.goal.facts() if known == fact), None)
        if name is None:
            raise Unsupported("the steps of its derivation were not fitted together")
        return name

    def _by_rule(self, proof: Proof) -> None:
        clause = for_model(self._theory.clause_of[proof.rule], self._theory.model)
        parameters = {v for opened in proof.opened.values() for term in opened for v in term.variables}
        for premise in proof.premises:
            if parameters.isdisjoint(premise.conclusion.variables):
                self.prove(premise)
        given = self._given(proof, clause)
        fact = self.fact(proof.conclusion)
        deriver = self.search.deriver(self.goal)
        for position, place in clause.places.items():
            if place in proof.opened:
                deriver.advise(clause.body[position], partial(self._for_all, proof, place))
        if (found := deriver.by_clause(clause, fact, given, rules=0)) is None:
            raise Unsupported(f"the use of rule {proof.rule.name} in its derivation was not followed")
        self.goal.have(fact, found)

    def _given(self, proof: Proof, clause: Clause) -> Binding:
        given = {
            clause.written[v]: self.term(value)
            for v, value in proof.values.items()
            if v in clause.written and v.subscript is None
        }
        for key, family in clause.written.items():
            if key.subscript is not None and key is family_of(key):
                given[family] = self._table(proof, key, family)
        return given

    def _table(self, proof: Proof, key: Var, family: Var) -> Term:
        """The tree has a value for some subscripts, or one for all, which may depend on an open parameter."""
        assert key.subscript is not None
        index = bound_variable("j", self._theory.vocabulary.type(key.subscript.sort))
        opened = [term for terms in proof.opened.values() for term in terms if term not in self.values]
        inner = self.within(self.goal, dict.fromkeys(opened, index))
        entries = [
            (inner.term(v.subscript) if v.subscript.closed else index, inner.term(value))
            for v, value in proof.values.items()
            if v.name == key.name
            and v.subscript is not None
            and (v.subscript is ANYTHING or family_of(v) is key)
        ]
        *listed, (_, otherwise) = entries or [(index, self._theory.vocabulary.closed(some_member(key.sort)))]
        variables = tuple([v for v in variables_of(value for _, value in entries) if v is not index])
        return App(Table(family.sort, index, tuple(listed), otherwise, variables), variables)

    def _for_all(self, proof: Proof, place: int, premises: Forall) -> Goal | None:
        """Proves a premise set by the one proof that the tree has for all its members."""
        goal = self.goal.branch()
        values, _ = goal.introduce(premises)
        goal.simplify()
        if goal.is_closed:
            return goal
        inner = self.within(goal, dict(zip(proof.opened[place], values.values(), strict=False)))
        for premise in proof.premises:
            if all(v in inner.values for v in premise.conclusion.variables):
                inner.prove(premise)
        return (
            goal
            if self.search.close(goal, premises.conclusion and under(premises.conclusion, values))
            else None
        )
