"""A model of one goal of Coq's. Each method writes a tactic, and changes the model as that tactic will.

Every variable and hypothesis is named by the script, so nothing depends on the names that Coq would choose.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from tss.coq.proofs import arithmetic
from tss.coq.proofs.unification import Binding, Cycle, unifier
from tss.coq.statement.logic import (
    ARGUMENTS,
    CERTAIN,
    POSSIBLE,
    SUBSCRIPTED,
    Atom,
    Clause,
    Compare,
    Either,
    Equal,
    Exists,
    Fact,
    Forall,
    all_under,
    for_model,
    free_in,
    same_arguments,
    under,
    value_at,
)
from tss.coq.statement.printer import Printer
from tss.core.sorts import INT, NAT, Sort
from tss.core.substitution import substitute
from tss.core.terms import App, Term, Var


class Proof(NamedTuple):
    """A term of Coq's. Each hole in it that stands for a proof has a goal, in order."""

    term: str
    holes: tuple[Goal, ...] = ()


class Goal:
    def __init__(self, printer: Printer) -> None:
        self.printer = printer
        self.hypotheses: dict[str, Atom] = {}
        self.places: dict[str, int] = {}
        """A hypothesis that comes from a premise of a rule has that premise's number."""
        self.spent: set[str] = set()
        """These have been taken apart already."""
        self.fixed: tuple[Var, ...] = ()
        """These variables occur in what is to be proved in ways that the model does not follow."""
        self.is_closed = False
        self._drawn: set[Atom] = set()
        self._values: Binding = {}
        self._taken: set[str] = set()
        self._steps: list[str | Goal] = []

    def branch(self) -> Goal:
        """Gives a goal with the same context and an empty script."""
        other = copy(self)
        other.hypotheses, other.places, other.spent = (
            dict(self.hypotheses),
            dict(self.places),
            set(self.spent),
        )
        other._drawn, other._taken, other._steps = set(self._drawn), set(self._taken), []
        return other

    def adopt(self, branch: Goal) -> None:
        """Goes on as the branch did."""
        steps = self._steps + branch._steps
        self.__dict__.update(branch.__dict__)
        self._steps = steps

    def finish_as(self, branch: Goal) -> None:
        """Takes over a script that proves this goal. The goals in it may still be added to."""
        self.finish(*branch._steps)

    def say(self, *steps: str | Goal) -> None:
        """A goal among the steps is the script of the next subgoal. It may still be added to."""
        self._steps += steps

    def lines(self) -> Iterator[str]:
        for step in self._steps:
            if isinstance(step, str):
                yield step
            elif len(inner := list(step.lines())) == 1:
                yield f"{{ {inner[0]} }}"
            else:
                yield f"{{ {inner[0]}"
                yield from (f"  {line}" for line in inner[1:-1])
                yield f"  {inner[-1]} }}"

    def now(self, term: Term) -> Term:
        """Gives what has become of a term, since some of its variables may have been replaced."""
        return substitute(term, self._values)

    def atom_now(self, atom: Atom) -> Atom:
        return under(atom, self._values)

    def name(self, like: str = "H") -> str:
        name = self.printer.vocabulary.names.local(like, self._taken)
        self._taken.add(name)
        return name

    def variable(self, like: str, sort: Sort) -> Var:
        return Var(self.name(like), sort)

    def variables_for(self, bound: Iterable[Var]) -> dict[Var, Term]:
        return {v: self.variable(v.name, v.sort) for v in bound}

    def assume(self, atom: Atom) -> str:
        """The caller writes the tactic that brings in the hypothesis under this name."""
        if isinstance(atom, Fact) and atom.is_avoided and atom.avoiding is POSSIBLE:
            # By definition, to be possible is to be derivable while avoiding what is certain.
            atom = replace(atom, avoiding=CERTAIN, is_avoided=False)
        name = self.name()
        self.hypotheses[name] = atom
        return name

    def knows(self, atom: Atom) -> bool:
        """Tells whether the atom would add nothing, and otherwise takes note that it is being added."""
        if isinstance(atom, Equal):
            return atom.left is atom.right
        is_known = atom in self._drawn or atom in self.hypotheses.values()
        self._drawn.add(atom)
        return is_known

    def variables(self) -> tuple[Var, ...]:
        return (*self.fixed, *free_in(self.hypotheses.values()))

    def facts(self) -> Iterator[tuple[str, Fact]]:
        return ((name, atom) for name, atom in self.hypotheses.items() if isinstance(atom, Fact))

    def comparisons(self) -> dict[str, Compare]:
        return {name: atom for name, atom in self.hypotheses.items() if isinstance(atom, Compare)}

    def entails(self, comparison: Compare) -> bool:
        return arithmetic.entails(self.comparisons().values(), comparison)

    def by_arithmetic(self, claim: Compare | None = None, also: Sequence[str] = ()) -> str:
        """Gives a tactic for the claim, or for whatever follows from the comparisons and those hypotheses."""
        known = self.comparisons()
        used = arithmetic.linked(known.values(), claim) if claim else list(known.values())
        names = [*(name for name, comparison in known.items() if comparison in used), *also]
        tactic = "arith_div" if any(map(arithmetic.divides, [*used, *filter(None, [claim])])) else "arith"
        return f"revert {' '.join(names)}; {tactic}" if names else tactic

    def solved_by(self, tactic: str) -> Goal:
        """Gives a subgoal with that one step."""
        subgoal = Goal(self.printer)
        subgoal.finish(f"{tactic}.")
        return subgoal

    def finish(self, *steps: str | Goal) -> None:
        self.say(*steps)
        self.is_closed = True

    def exact(self, proof: Proof) -> None:
        self.finish(f"{'refine' if proof.holes else 'exact'} {proof.term}.", *proof.holes)

    def have(self, atom: Atom, proof: Proof) -> str:
        name = self.assume(atom)
        self.say(f"assert ({name} : {self.printer.atom(atom)}).", subgoal := Goal(self.printer))
        subgoal.exact(proof)
        return name

    def have_by(self, atom: Atom, subgoal: Goal) -> str:
        name = self.assume(atom)
        self.say(f"assert ({name} : {self.printer.atom(atom)}).", subgoal)
        return name

    def introduce(self, statement: Forall) -> tuple[dict[Var, Term], list[str]]:
        """Gives the new variables, and the names of the guards."""
        values = self.variables_for(statement.bound)
        names = [self.assume(guard) for guard in all_under(statement.guards, values)]
        if introduced := [*(v.name for v in values.values()), *names]:
            self.say(f"intros {' '.join(introduced)}.")
        return values, names

    def number(self, value: Term, sort: Sort, like: str = "n") -> Var | None:
        """Names the value of some arithmetic. It gives None if that may not fit the type."""
        variable = self.variable(like, sort)
        is_natural = Compare(arithmetic.plus(), "<=", value, is_signed=True)
        if sort is NAT and not self.entails(is_natural):
            return None
        equation = Compare(variable, "=", value, is_signed=True)
        text = f"({self.printer.number(value, is_signed=True)})%Z"
        proof = f"exists {text if sort is INT else f'(Z.to_N {text})'}; {self.by_arithmetic(is_natural)}"
        statement = f"exists {self.printer.binders([variable])}, {self.printer.atom(equation)}"
        self.say(f"assert ({statement}) as [{variable.name} {self.assume(equation)}] by ({proof}).")
        return variable

    def equate(self, left: Term, right: Term) -> None:
        """The comparisons must entail that the two numbers are equal."""
        sort = next(side.sort for side in (left, right) if isinstance(side, Var))
        equal = Equal(left, right, sort)
        self.have_by(equal, self.solved_by(self.by_arithmetic(Compare(left, "=", right))))
        self.simplify()

    def simplify(self) -> None:
        """Takes conjunctions apart, and solves the equations between terms. That may close the goal."""
        while not self.is_closed:
            for name, atom in self.hypotheses.items():
                if isinstance(atom, Equal):
                    self._solve(name, atom)
                    break
                if (
                    isinstance(atom, Fact)
                    and atom.predicate is SUBSCRIPTED
                    and (value := value_at(*atom.args[:2]))
                ):
                    self.hypotheses[name] = Equal(value, atom.args[2])
                    self.say(f"cbv beta iota in {name}.")
                    break
                if isinstance(atom, Either) and len(atom.alternatives) == 1:
                    self.unpack(name)
                    break
            else:
                return

    def unpack(self, name: str) -> dict[Var, Term]:
        """Takes a conjunction apart, and gives the variables that it says exist."""
        either = self.hypotheses.pop(name)
        assert isinstance(either, Either)
        (exists,) = either.alternatives
        values = self.variables_for(exists.bound)
        self.say(f"revert {name}; intros {self._pattern(exists, self.places.get(name), values)}.")
        return values

    def _pattern(self, exists: Exists, place: int | None, values: dict[Var, Term] | None = None) -> str:
        values = values or self.variables_for(exists.bound)
        names = [self.assume(atom) for atom in all_under(exists.atoms, values)]
        self.places |= {name: place for name in names if place is not None}
        return conjunction_pattern([*(v.name for v in values.values()), *(names or ["_"])])

    def _solve(self, name: str, equation: Equal) -> None:
        del self.hypotheses[name]
        found = unifier([(equation.left, equation.right)])
        if found is None:
            self.finish(f"exfalso; clear - {name}; congruence.")
        elif isinstance(found, Cycle):
            variable, term = self.printer.term(found.variable), self.printer.term(found.term)
            self.finish(
                f"assert (cycle : weight {variable} = weight {term}).",
                self.solved_by(f"clear - {name}; f_equal; congruence"),
                "exfalso; revert cycle; arith.",
            )
        elif found:
            values = " /\\ ".join(self.printer.atom(Equal(v, term, v.sort)) for v, term in found.items())
            self.say(f"solved_by {name} ({values}).")
            self._values = {v: substitute(term, found) for v, term in self._values.items()} | found
            self._drawn = {under(atom, found) for atom in self._drawn}
            self.hypotheses = {name: under(atom, found) for name, atom in self.hypotheses.items()}
        else:
            self.say(f"clear {name}.")

    def cases_of(self, name: str) -> list[Goal]:
        """Splits a disjunction."""
        either = self.hypotheses.pop(name)
        assert isinstance(either, Either)
        cases = [self.branch() for _ in either.alternatives]
        patterns = [
            c._pattern(each, self.places.get(name))
            for c, each in zip(cases, either.alternatives, strict=True)
        ]
        nested = patterns[-1]
        for pattern in patterns[-2::-1]:
            nested = f"[{pattern} | {nested}]"
        self.finish(f"destruct {name} as {nested}.", *cases)
        return _left_open(cases)

    def split(self, tactic: str, alternatives: Sequence[Exists]) -> list[Goal]:
        """The tactic must prove that one of the alternatives holds."""
        name = self.have_by(Either(tuple(alternatives)), self.solved_by(tactic))
        return self.cases_of(name) if len(alternatives) > 1 else _left_open([self])

    def invert(self, name: str, by_cases: str) -> list[Goal]:
        """Gives a goal for each clause that can have derived the fact. The lemma `by_cases` lists them."""
        fact = self.hypotheses[name]
        assert isinstance(fact, Fact)
        self.spent.add(name)
        cases = [self._case(each, fact, self.places.get(name)) for each in fact.predicate.clauses]
        model = f" {fact.avoiding.name}" if fact.avoiding else ""
        self.say(f"apply ({by_cases}{model} {'_ ' * len(fact.args)}{name}).")
        self.finish(*dismissing([case is None for case in cases]), *filter(None, cases))
        return _left_open([case for case in cases if case])

    def _case(self, clause: Clause, fact: Fact, place: int | None) -> Goal | None:
        if unifier(zip(clause.head.args, fact.args, strict=True)) is None:
            return None
        clause, case = for_model(clause, fact.avoiding), self.branch()
        guards = (*clause.body, same_arguments(clause.head.args, fact.args))
        _, names = case.introduce(Forall(clause.variables, guards, None))
        case.places |= {names[n]: own if place is None else place for n, own in clause.places.items()}
        return case


def conjunction_pattern(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"({' & '.join(names)})"


def dismissing(are_dismissed: Sequence[bool]) -> list[str]:
    """Closes the subgoals at those positions, each of which has a clash between two lists of arguments."""
    ranges = []
    for is_dismissed, run in groupby(enumerate(are_dismissed, start=1), key=lambda pair: pair[1]):
        numbers = [number for number, _ in run]
        if is_dismissed:
            ranges.append(str(numbers[0]) if len(numbers) == 1 else f"{numbers[0]}-{numbers[-1]}")
    return [f"{', '.join(ranges)}: no_match."] if ranges else []


def has_a_clash(statement: Forall) -> bool:
    """Tells whether `no_match` proves the statement."""
    first = statement.guards[0] if statement.guards else None
    if not isinstance(first, Equal) or not isinstance(first.left, App) or first.left.symbol is not ARGUMENTS:
        return False
    return unifier([(first.left, first.right)]) is None


def _left_open(cases: Sequence[Goal]) -> list[Goal]:
    for case in cases:
        case.simplify()
    return [case for case in cases if not case.is_closed]
