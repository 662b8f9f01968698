"""Says more in a clause than its rule does, so that a plan or a measure can be found for it.

| The clause has | It becomes |
|---|---|
| `def(K, P), P --a--> P'`, where `def` is a list of facts | one clause for each fact |
| `guarded(P), P --a--> P'` | the same, with `P` of a sort that is made from the rules for `guarded` |
| `c --> x / c --> g(x)`, where `step` lists all that `c` does | one clause for each of those steps |
| `not big(i)`, where `big(i)` holds for all `i >= 5` | the same, with `i < 5` |

Why it is sound. Each instance that can take part in a proof is kept. The first is unfolding. In the second,
each clause of the predicate gives a production that covers its head, so by induction on proofs the sort has
every term of which the predicate holds. The third uses only a list that is complete. In the last, the
instances that go have a negative premise that is certainly false.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from tss.core.budget import OutOfSteps, uncharged
from tss.core.conditions import Linear, denials_in, without_denials
from tss.core.formulas import LABEL, SOURCE, indices_of, is_transition, subject_of
from tss.core.grammar import Applied, Grammar, Includes, Production, SortName
from tss.core.numerals import greatest_number
from tss.core.sorts import NAT, TERM, GrammarSort, Sort
from tss.core.symbols import Symbol
from tss.core.terms import App, Member, Term, Var, binder_among, variables_of
from tss.engine.negation import Negation
from tss.engine.theory import Theory
from tss.evidence.junk import DroppedClause
from tss.evidence.refinements import Bounded, LookedUp, ReadAsSort, Refinement, Stepped
from tss.solver.clauses import Clause, Literal
from tss.solver.flattening import of_sort
from tss.solver.program import Program
from tss.solver.solve import solve

_MOST_FACTS = 400
_MOST_SOURCES_STEPPED = 4
_STEPS_PER_SOURCE = 1_500


class Reading(NamedTuple):
    """Clauses that prove at least what the rules do, with how they were come by."""

    program: Program
    dropped: tuple[DroppedClause, ...]
    refinements: tuple[Refinement, ...] = ()


def refined(theory: Theory) -> Reading:
    """Its program is the theory's own if there is nothing to add."""
    refiner = _Refiner(theory)
    try:
        with uncharged():
            clauses = [each for clause in theory.program.clauses for each in refiner.refined(clause)]
    except OutOfSteps:
        return Reading(theory.program, theory.dropped)
    return Reading(Program(clauses) if refiner.made else theory.program, theory.dropped, tuple(refiner.made))


class _Refiner:
    def __init__(self, theory: Theory) -> None:
        self._theory, self._program = theory, theory.program
        self._sorts: dict[Symbol, Sort] = {}
        self._steps: dict[tuple[Symbol, tuple[Term, ...]], tuple[App, ...] | None] = {}
        self.made: list[Refinement] = []

    @cached_property
    def _negation(self) -> Negation:
        return self._theory.new_negation()

    def refined(self, clause: Clause) -> list[Clause]:
        clause = self._bounded(clause)
        for premise in (p for p in clause.body if _returns_to_a_closed_source(p.formula, clause.head)):
            if not premise.endless and (steps := self._steps_of(premise.formula)) is not None:
                self.made.append(Stepped(clause.rule, premise.formula, steps))
                rest = _without(clause, premise)
                return [
                    rest.under(s)
                    for step in steps
                    for s in solve([(premise.formula, step)], clause.conditions)
                ]
        # Only what a recursive premise starts from, and the head does not show, is worth knowing more of.
        own = (
            p.formula
            for p in clause.body
            if is_transition(p.formula) and p.formula.symbol == clause.head.symbol
        )
        hidden = {*variables_of(map(subject_of, own))} - {*subject_of(clause.head).variables}
        for premise in clause.body:
            if (
                premise.formula.symbol == clause.head.symbol
                or premise.endless
                or hidden.isdisjoint(premise.formula.variables)
            ):
                continue
            definitions = self._program.clauses_for.get(premise.formula.symbol, [])
            if len(definitions) <= _MOST_FACTS and not any(each.body for each in definitions):
                self.made.append(LookedUp(clause.rule, premise.formula))
                return list(self._looked_up(clause, premise))
            if len(premise.formula.args) == 1:
                self.made.append(ReadAsSort(clause.rule, premise.formula))
                narrowing = of_sort(premise.formula.args[0], self._sort_of(premise.formula.symbol))
                return [clause.under(solution) for solution in solve((), (*clause.conditions, narrowing))]
        return [clause]

    def _looked_up(self, clause: Clause, premise: Literal) -> Iterator[Clause]:
        rest = _without(clause, premise)
        for _, solution in self._program.resolvents(premise.formula, clause.conditions):
            yield rest.under(solution)

    def _steps_of(self, formula: App) -> tuple[App, ...] | None:
        """Gives the transitions from the formula's source that are not false, if they are few."""
        key = (formula.symbol, formula.args[:LABEL])
        if key not in self._steps and len(self._steps) < _MOST_SOURCES_STEPPED:
            # Few files come this far, and the others should not wait for the stepper to load.
            from tss.engine.stepping.stepper import Stepper

            specification = self._theory.specification
            stepper = Stepper(specification.rules, written_out=_MOST_FACTS)
            relation, source = specification.relations[formula.name], formula.args[SOURCE]
            moves, cuts = stepper.moves_in(relation, indices_of(formula), source, None, _STEPS_PER_SOURCE)
            is_listed = not cuts and len(moves) <= _MOST_FACTS and all(move.formula.closed for move in moves)
            self._steps[key] = tuple([move.formula for move in moves]) if is_listed else None
        return self._steps.get(key)

    def _sort_of(self, predicate: Symbol) -> Sort:
        if predicate not in self._sorts:
            productions = _Productions(self._program)
            name = productions.of_predicate(predicate)
            self._sorts[predicate] = Grammar.of(productions.by_sort).sorts[name]
        return self._sorts[predicate]

    def _bounded(self, clause: Clause) -> Clause:
        for denial in denials_in(clause.conditions):
            numbers = [v for v in denial.variables if v.sort is NAT] if denial.formula else []
            for number in numbers:
                for bound in self._far_bounds(number, [other for other in numbers if other is not number]):
                    context = (*without_denials(clause.conditions), bound.negated())
                    if solve((), context) and (why := self._negation.certainly_false(denial, context)):
                        self.made.append(Bounded(clause.rule, denial, bound, why))
                        clause = Clause(clause.rule, clause.head, clause.body, (*clause.conditions, bound))
                        break
        return clause

    def _far_bounds(self, number: Var, others: Sequence[Var]) -> Iterator[Linear]:
        """Gives bounds beyond every number in the rules, and then beyond the other parameters too."""
        far = greatest_number(self._theory.specification.rules) + 1
        yield Linear.of([(number, 1)], -far, "<=")
        if others:
            yield Linear.of([(number, 1), *((other, -far) for other in others)], -far, "<=")


def _without(clause: Clause, premise: Literal) -> Clause:
    """The conditions are left for a solution to give."""
    return Clause(clause.rule, clause.head, tuple([p for p in clause.body if p is not premise]), ())


def _returns_to_a_closed_source(premise: App, head: App) -> bool:
    if not is_transition(head) or (premise.symbol, premise.args[:LABEL]) != (head.symbol, head.args[:LABEL]):
        return False
    return not variables_of(head.args[:LABEL])


class _Productions:
    """Reads the clauses of predicates with one argument as a grammar. Whatever it cannot say, it allows."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self.by_sort: dict[str, list[Production]] = {}

    def of_predicate(self, predicate: Symbol) -> str:
        name = App(predicate).name
        if name not in self.by_sort:
            own = self.by_sort[name] = []
            for clause in self._program.clauses_for.get(predicate, ()):
                own.append(self._production(clause.head.args[0], clause))
        return name

    def _production(self, term: Term, clause: Clause) -> Production:
        if isinstance(term, Member):
            return term
        if isinstance(term, App) and isinstance(term.symbol, str) and not binder_among(term.args):
            return Applied(term.symbol, tuple([self._sort(arg, clause) for arg in term.args]))
        return Includes(self._sort(term, clause) if isinstance(term, Var) else TERM)

    def _sort(self, term: Term, clause: Clause) -> SortName:
        if not isinstance(term, Var):
            # No predicate's name has a space in it.
            name = f"part {len(self.by_sort)}"
            own = self.by_sort[name] = []
            own.append(self._production(term, clause))
            return name
        for premise in clause.body:
            if premise.formula.args == (term,) and not premise.endless:
                return self.of_predicate(premise.formula.symbol)
        return TERM if isinstance(term.sort, GrammarSort) else term.sort
