"""Builds proofs of atoms from a goal's hypotheses and the clauses, and finds values that make atoms true."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, TypeAlias

from tss.coq.proofs import arithmetic
from tss.coq.proofs.goal import Goal, Proof
from tss.coq.proofs.unification import Binding, matched, unifier
from tss.coq.statement.built_ins import BEFORE
from tss.coq.statement.logic import (
    CERTAIN,
    POSSIBLE,
    SUBSCRIPTED,
    Atom,
    Clause,
    Compare,
    Either,
    Equal,
    Fact,
    Forall,
    Kind,
    all_under,
    fact_under,
    for_model,
    free_in,
    type_of,
    under,
    value_at,
)
from tss.core.signature import small_members
from tss.core.sorts import NAT, TERM
from tss.core.substitution import renaming, substitute
from tss.core.terms import Term, Var, numeral

if TYPE_CHECKING:
    from tss.coq.proofs.search import Search

_DEEPEST = 400
_GUESSES = 3
_ATOMS_PER_STEP = 10
HYPOTHESES_ONLY = -1
"""In place of a depth of rules, this says that no clause may be used but those of sorts."""
_Pending: TypeAlias = tuple[tuple[Atom, int], ...]
"""Each atom comes with how many more rules may be used above it."""


class Deriver:
    """It remembers what it has proved, so it must not outlive a change to the goal."""

    def __init__(self, search: Search, goal: Goal) -> None:
        self._search, self._goal, self._printer = search, goal, goal.printer
        self._names = {atom: name for name, atom in goal.hypotheses.items()}
        self._proofs: dict[tuple[Atom, int], Proof | None] = {}
        self._advice: dict[tuple[Var, ...], Callable[[Forall], Goal | None]] = {}

    def advise(self, statement: Atom, prove: Callable[[Forall], Goal | None]) -> None:
        """Has the instances of a quantified statement proved in that way."""
        assert isinstance(statement, Forall)
        self._advice[statement.bound] = prove

    def proof(self, atom: Atom, rules: int = 0) -> Proof | None:
        """Rules of relations are used to that depth. Other clauses are used freely."""
        if atom in self._names:
            return Proof(self._names[atom])
        if (atom, rules) not in self._proofs:
            # An atom that is needed in its own proof finds this.
            self._proofs[atom, rules] = None
            self._search.spend()
            self._proofs[atom, rules] = self._new_proof(atom, rules)
        return self._proofs[atom, rules]

    def _by(self, tactic: str) -> Proof:
        return Proof("_", (self._goal.solved_by(tactic),))

    def _new_proof(self, atom: Atom, rules: int) -> Proof | None:
        match atom:
            case Equal(left, right):
                return self._by("reflexivity") if left is right else None
            case Compare():
                return self._by(self._goal.by_arithmetic(atom)) if self._goal.entails(atom) else None
            case Fact():
                return self._of_fact(atom, rules)
            case Either():
                return self._of_either(atom, rules)
            case Forall((), (Equal(left, right),), None) if unifier([(left, right)]) is None:
                return self._by("clear; congruence")
            case Forall((), (), Equal(left, right)) if left is right:
                return self._by("reflexivity")
            case Forall():
                if advised := self._advice.get(atom.bound):
                    subgoal = advised(atom)
                else:
                    subgoal = self._search.proof_of(self._goal, atom, at_once=rules == HYPOTHESES_ONLY)
                return Proof("_", (subgoal,)) if subgoal else None

    def _of_fact(self, fact: Fact, rules: int) -> Proof | None:
        if fact.predicate is BEFORE:
            codes = [self._printer.vocabulary.code(arg) for arg in fact.args if arg.closed]
            return self._by("reflexivity") if len(codes) == 2 and codes[0] < codes[1] else None
        if fact.predicate is SUBSCRIPTED:
            return self._by("reflexivity") if value_at(*fact.args[:2]) is fact.args[2] else None
        if fact.is_avoided or fact.avoiding is CERTAIN:
            is_certainty = fact.is_avoided and fact.avoiding is CERTAIN
            if not is_certainty and (
                name := self._names.get(replace(fact, avoiding=CERTAIN, is_avoided=False))
            ):
                return Proof(name)
            holds = self.proof(replace(fact, avoiding=POSSIBLE, is_avoided=False), rules)
            lemma = "holds_certain" if is_certainty else "holds_possible"
            return holds and Proof(f"({lemma} {self._printer.formula(fact)} {holds.term})", holds.holes)
        if _may_unfold(fact, rules):
            for clause in fact.predicate.clauses:
                if proof := self.by_clause(clause, fact, {}, _above(fact, rules)):
                    return proof
        is_a_sort = fact.predicate.kind is Kind.SORT
        return self._by_inclusion(fact) or self._as_a_power(fact) if is_a_sort else None

    def _as_a_power(self, sort: Fact) -> Proof | None:
        for name, power in self._goal.facts():
            is_its_value = self._search.powers.symbol_of(power.predicate) and power.args[2] is sort.args[0]
            of_base = self.proof(sort.predicate(power.args[1])) if is_its_value else None
            if of_base and (lemma := self._search.lemmas.keeps_sort(power.predicate, sort.predicate)):
                return Proof(f"({lemma.name} _ _ _ {name} {of_base.term})", of_base.holes)
        return None

    def _by_inclusion(self, fact: Fact) -> Proof | None:
        for name, other in self._goal.facts():
            is_a_sort_of_it = other.predicate.kind is Kind.SORT and other.args == fact.args
            if is_a_sort_of_it and (lemma := self._search.lemmas.inclusion(other.predicate, fact.predicate)):
                return Proof(f"({lemma} _ {name})")
        return None

    def by_clause(self, clause: Clause, fact: Fact, given: Binding, rules: int) -> Proof | None:
        """`given` has values for some of the clause's variables."""
        flexible = set(clause.variables)
        if (start := matched(clause.head.args, fact.args, flexible, given)) is None:
            return None
        clause = for_model(clause, fact.avoiding)
        for values in self.solutions(clause.body, clause.variables, start, rules):
            inferred = set(free_in([clause.head]))
            args = [
                "_" if v in inferred else self._printer.value(values[v], v.sort) for v in clause.variables
            ]
            function = f"{clause.name} {fact.avoiding.name}" if fact.avoiding else clause.name
            if proof := self._applied(function, args, all_under(clause.body, values), rules):
                return proof
        return None

    def instance(self, name: str, statement: Forall, values: Binding, rules: int = 0) -> Proof | None:
        """Proves the conclusion of a hypothesis or a lemma for these values."""
        args = [self._printer.value(values[v], v.sort) for v in statement.bound]
        return self._applied(name, args, all_under(statement.guards, values), rules)

    def _applied(self, function: str, args: Sequence[str], atoms: Sequence[Atom], rules: int) -> Proof | None:
        proofs = []
        for atom in atoms:
            if (proof := self.proof(atom, rules)) is None:
                return None
            proofs.append(proof)
        term = " ".join([function, *args, *(proof.term for proof in proofs)])
        return Proof(f"({term})" if " " in term else term, tuple([hole for p in proofs for hole in p.holes]))

    def _of_either(self, either: Either, rules: int) -> Proof | None:
        for number, (bound, atoms) in enumerate(either.alternatives):
            for values in self.solutions(atoms, bound, {}, rules):
                proofs = [self.proof(atom, rules) for atom in all_under(atoms, values)]
                if None in proofs:
                    continue
                subgoal = Goal(self._printer)
                subgoal.say(*["right."] * number, *["left."] * (number < len(either.alternatives) - 1))
                subgoal.say(*(f"exists {self._printer.value(values[v], v.sort)}." for v in bound))
                *others, last = [proof for proof in proofs if proof] or [Proof("I")]
                for other in reversed(others):
                    last = Proof(f"(conj {other.term} {last.term})", other.holes + last.holes)
                subgoal.exact(last)
                return Proof("_", (subgoal,))
        return None

    def solutions(
        self,
        atoms: Sequence[Atom],
        unknown: Sequence[Var],
        start: Binding,
        rules: int = 0,
        also: Sequence[Var] = (),
    ) -> Iterator[Binding]:
        """Gives values for all the unknown variables, under which the atoms have proofs.

        A parameter among `also` is tried with several values even if no atom mentions it.
        """
        tried = [Forall((), (), Equal(v, v)) for v in also if v in unknown and v.is_parameter]
        pending = tuple([(atom, rules) for atom in (*atoms, *tried)])
        seen = set()
        for found in self._solved(pending, frozenset(unknown), start, _DEEPEST):
            values = {v: substitute(v, found) for v in unknown}
            left_open = {v for term in values.values() for v in term.variables if v.copy and v not in found}
            closing = {v: next(self._guesses(v, ()), v) for v in left_open}
            values = {v: substitute(term, closing) for v, term in values.items()}
            if (key := tuple(values.values())) not in seen and not any(v is t for v, t in closing.items()):
                seen.add(key)
                yield values

    def _solved(
        self, pending: _Pending, flexible: frozenset[Var], binding: Binding, depth: int
    ) -> Iterator[Binding]:
        if not pending:
            yield binding
            return
        self._search.spend(1 + len(pending) // _ATOMS_PER_STEP)
        current = [under(atom, binding) for atom, _ in pending]
        unknowns = [[v for v in free_in([atom]) if v in flexible] for atom in current]
        chosen = min(range(len(pending)), key=lambda n: _difficulty(current[n], unknowns[n]))
        atom, rules, unknown = current[chosen], pending[chosen][1], unknowns[chosen]
        rest = pending[:chosen] + pending[chosen + 1 :]
        if not unknown:
            if self.proof(atom, rules):
                yield from self._solved(rest, flexible, binding, depth)
        elif isinstance(atom, Equal):
            if (further := matched([atom.left], [atom.right], flexible, binding)) is not None:
                yield from self._solved(rest, flexible, further, depth)
        elif isinstance(atom, Fact):
            yield from self._resolved(atom, rules, rest, flexible, binding, depth)
        elif isinstance(atom, Either):
            for bound, inner in atom.alternatives:
                names = renaming(bound)
                more = tuple([(each, rules) for each in all_under(inner, names)])
                yield from self._solved(more + rest, flexible | set(names.values()), binding, depth)
        else:
            for guess in self._guesses(unknown[0], current):
                if (further := matched([unknown[0]], [guess], flexible, binding)) is not None:
                    yield from self._solved(pending, flexible, further, depth)

    def _resolved(
        self, fact: Fact, rules: int, rest: _Pending, flexible: frozenset[Var], binding: Binding, depth: int
    ) -> Iterator[Binding]:
        if fact.predicate is SUBSCRIPTED and (value := value_at(*fact.args[:2])):
            if (further := matched(fact.args[2:], [value], flexible, binding)) is not None:
                yield from self._solved(rest, flexible, further, depth)
            return
        is_settled = False
        for _, known in self._goal.facts():
            if (
                known.predicate is fact.predicate
                and (further := matched(fact.args, known.args, flexible, binding)) is not None
            ):
                yield from self._solved(((fact, rules), *rest), flexible, further, depth)
                is_settled |= fact.predicate.is_a_function and fact.args[:-1] == known.args[:-1]
        if is_settled:
            return
        kind = fact.predicate.kind
        if kind is Kind.SORT and isinstance(variable := fact.args[0], Var) and variable.sort is TERM:
            for member in self._search.members(fact.predicate):
                yield from self._solved(
                    rest, flexible, matched([variable], [member], flexible, binding) or {}, depth
                )
        elif depth and _may_unfold(fact, rules):
            for clause in fact.predicate.clauses:
                if unifier(zip(clause.head.args, fact.args, strict=True)) is None:
                    continue
                clause, names = for_model(clause, fact.avoiding and POSSIBLE), renaming(clause.variables)
                wider = flexible | set(names.values())
                if (
                    further := matched(fact_under(clause.head, names).args, fact.args, wider, binding)
                ) is not None:
                    body = tuple([(atom, _above(fact, rules)) for atom in all_under(clause.body, names)])
                    # A power is unfolded by its exponent alone.
                    inputs = (
                        fact.args[:1] if self._search.powers.symbol_of(fact.predicate) else fact.args[:-1]
                    )
                    is_guess = all(not flexible.isdisjoint(arg.variables) for arg in inputs)
                    yield from self._solved(
                        body + rest, wider, further, min(depth - 1, _GUESSES) if is_guess else depth - 1
                    )

    def _guesses(self, variable: Var, atoms: Sequence[Atom]) -> Iterator[Term]:
        """Gives values that the comparisons point to, then the goal's own variables, then small constants."""
        pointed_to: list[Term] = []
        for atom in atoms:
            if isinstance(atom, Compare) and (row := arithmetic.linear(atom)).variables == (variable,):
                nearest = -row.constant // row.coefficient(variable)
                pointed_to += [
                    numeral(n) for n in (nearest, nearest + 1) if n >= 0 or variable.sort is not NAT
                ]
                if row.sign == "=":
                    return iter(pointed_to[-2:])
        own = [
            v for v in free_in(self._goal.hypotheses.values()) if v.sort is variable.sort and v.is_parameter
        ]
        vocabulary = self._printer.vocabulary
        is_known = type_of(variable) in (TERM, NAT, *vocabulary.sets)
        small = small_members(variable.sort, _GUESSES) if is_known else ()
        return iter(dict.fromkeys(chain(pointed_to, own if atoms else (), map(vocabulary.closed, small))))


def _may_unfold(fact: Fact, rules: int) -> bool:
    kind = fact.predicate.kind
    return kind is Kind.SORT or rules > (0 if kind is Kind.RELATION else HYPOTHESES_ONLY)


def _above(fact: Fact, rules: int) -> int:
    return rules - 1 if fact.predicate.kind is Kind.RELATION else rules


def _difficulty(atom: Atom, unknown: Sequence[Var]) -> int:
    """Atoms that leave no choice come first, and those that can only test a guess come last."""
    if isinstance(atom, Equal):
        return 0
    if not unknown:
        return 3 if isinstance(atom, Forall) else 1
    if isinstance(atom, Compare):
        return 2 if atom.sign == "=" and len(unknown) == 1 else 8
    if isinstance(atom, Fact):
        if atom.predicate.kind is Kind.SORT:
            return 9
        has_inputs = not any(v in unknown for arg in atom.args[:-1] for v in arg.variables)
        return (
            2
            if has_inputs
            else 4
            if atom.predicate.kind is Kind.RELATION
            else 10
            if atom.predicate is BEFORE
            else 6
        )
    return 7 if isinstance(atom, Either) else 10
