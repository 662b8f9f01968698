"""Replays a proof tree in a goal, from its leaves down. The tree may have variables."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

from tss.coq.proofs.counting import heavy_member
from tss.coq.proofs.goal import Goal
from tss.coq.proofs.search import Search
from tss.coq.proofs.unification import Binding
from tss.coq.statement.logic import (
    Clause,
    Fact,
    Forall,
    Table,
    Unsupported,
    bound_variable,
    for_model,
    under,
)
from tss.coq.statement.translation import family_of
from tss.core.formulas import ANYTHING, BLANK
from tss.core.signature import some_member
from tss.core.substitution import substitute
from tss.core.symbols import Symbol
from tss.core.terms import App, Member, Pow, Term, Var, is_opaque, variables_of
from tss.evidence.opaque import with_known_trips
from tss.evidence.proofs import Proof
from tss.evidence.pumps import AfterTrips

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
            base = self.term(term.arg)
            return self.power(term.symbol, self.term(term.exponent), base)
        if is_opaque(term) and term.children[0].closed:
            return self.term(with_known_trips(term))
        if isinstance(term, App) and isinstance(term.symbol, AfterTrips):
            self.values[term] = self._heavy_member(term.symbol, term.args)
            return self.values[term]
        if isinstance(term, Var):
            raise Unsupported("its derivation uses the result of a loop inside another")
        return self.goal.now(vocabulary.applied(term.symbol, tuple([self.term(arg) for arg in term.args])))

    def power(self, symbol: Symbol, exponent: Term, base: Term) -> Term:
        return self.search.powers.value(self.goal, symbol, exponent, base)

    def _heavy_member(self, after: AfterTrips, args: tuple[Term, ...]) -> Term:
        """A term that no loop of the derivation builds matters only by its sort and its weight."""
        variable, *others = after.variables
        if variable not in after.growth.up or any(v in after.growth.contexts for v in others):
            raise Unsupported("its derivation uses the result of a loop inside another")
        repeats, start, *fixed = map(self.term, args)

        def longer(goal: Goal, member: Term) -> Term:
            values = dict(zip(after.variables, (member, *fixed), strict=True))
            return self.within(goal, values).term(after.growth.up[variable])

        return heavy_member(self.search, self.goal, variable.sort, start, longer, repeats)

    def fact(self, formula: App) -> Fact:
        args = tuple([self.term(arg) for arg in formula.args if arg is not BLANK])
        return Fact(
            self._theory.relations[formula.symbol], tuple(map(self.goal.now, args)), self._theory.model
        )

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
        # A loop names the terms that it builds, which other premises may then use.
        for premise in sorted(proof.premises, key=lambda premise: not self._has_a_loop(premise)):
            if parameters.isdisjoint(premise.conclusion.variables):
                self.prove(premise)
        given = self._given(proof, clause)
        fact = self.fact(proof.conclusion)
        given = {v: self.goal.now(value) for v, value in given.items()}
        deriver = self.search.deriver(self.goal)
        for position, place in clause.places.items():
            if place in proof.opened:
                deriver.advise(clause.body[position], partial(self._for_all, proof, place))
        if (found := deriver.by_clause(clause, fact, given, rules=0)) is None:
            raise Unsupported(f"the use of rule {proof.rule.name} in its derivation was not followed")
        self.goal.have(fact, found)

    def _has_a_loop(self, proof: Proof) -> bool:
        return not proof.conclusion.plain and any(type(node) in self.special for node in proof.nodes())

    def _given(self, proof: Proof, clause: Clause) -> Binding:
        given = {
            clause.written[v]: self.term(value)
            for v, value in proof.values.items()
            if v in clause.written and v.subscript is None
        }
        for key, family in clause.written.items():
            if key.subscript is not None and key is family_of(key):
                given[family] = self._table(proof, key, family)
        for atom in clause.body:
            if isinstance(atom, Fact) and (symbol := self.search.powers.symbol_of(atom.predicate)):
                *inputs, result = atom.args
                if isinstance(result, Var) and all(v in given for v in variables_of(inputs)):
                    exponent, base = (self.goal.now(substitute(term, given)) for term in inputs)
                    given[result] = self.search.powers.value(self.goal, symbol, exponent, base)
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
