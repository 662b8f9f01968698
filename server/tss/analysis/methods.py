"""The provers and the refuter of one specification, set up when first needed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from tss.core.formulas import SOURCE, Relation
from tss.core.properties import Property
from tss.core.rules import Rule
from tss.core.specification import Specification
from tss.core.terms import variables_of
from tss.engine.theory import Junk, Theory, Why
from tss.evidence.grounds import Blocked, ByDependencies
from tss.prove.abstraction import Goal, Precision, abstract
from tss.prove.dependencies import Obstacle, Prover
from tss.prove.determinism import Determinism
from tss.prove.plans import Planner
from tss.prove.provenance import Provenance
from tss.prove.size_bounds import Invariants
from tss.prove.subterms import Derivatives
from tss.refute.refuter import Refuter
from tss.rule_format.system import Question
from tss.rule_format.theorem import Format

QUICK = Precision(depth=2, closed_size=8, thorough=False)
THOROUGH = (
    Precision(depth=1, closed_size=1, thorough=True),
    Precision(depth=4, closed_size=24, thorough=True),
)

_PROVER_STEPS = 4_000
_STEPS_PER_RULE = 40


class Methods:
    def __init__(self, specification: Specification, effort: int = 1) -> None:
        """`effort` multiplies the steps that the searches for proofs and witnesses may take."""
        self.specification, self.effort = specification, effort
        self.format = Format(specification, self._determines)
        self._provers: dict[tuple[Precision, bool], Prover] = {}

    @cached_property
    def theory(self) -> Theory:
        return Theory(self.specification)

    @cached_property
    def refuter(self) -> Refuter:
        return Refuter(self.theory)

    @cached_property
    def _planner(self) -> Planner:
        program = self.theory.program
        invariants = Invariants(program)
        return Planner(
            QUICK, invariants, (invariants, Derivatives(program), Determinism(program), Provenance(program))
        )

    def _prover(self, precision: Precision, *, for_verdicts: bool) -> Prover:
        """Verdicts have provers of their own: what else is asked comes in the order of the file."""
        if (precision, for_verdicts) not in self._provers:
            steps = self.effort * (_PROVER_STEPS + _STEPS_PER_RULE * len(self.specification.rules))
            self._provers[precision, for_verdicts] = Prover(
                self.theory.program, replace(self._planner, precision=precision), steps
            )
        return self._provers[precision, for_verdicts]

    def _determines(self, question: Question, thorough: bool = True) -> bool:
        return self._answer(question, thorough) is not None

    def _answer(self, question: Question, thorough: bool) -> tuple[Prover, Goal] | None:
        for precision in (QUICK, *THOROUGH) if thorough else (QUICK,):
            prover, (goal, _) = self._prover(precision, for_verdicts=False), abstract(*question, precision)
            if prover.prove(goal):
                return prover, goal
        return None

    def lemmas(self, questions: Iterable[Question]) -> list[ByDependencies]:
        """The proofs behind what the format was told about foreign premises."""
        goals: dict[Prover, dict[Goal, None]] = {}
        for prover, goal in filter(None, (self._answer(question, thorough=True) for question in questions)):
            goals.setdefault(prover, {})[goal] = None
        return [ByDependencies(prover, tuple(found)) for prover, found in goals.items()]

    def prove(self, relation: Relation, prop: Property, precision: Precision) -> ByDependencies | Blocked:
        prover, formula = self._prover(precision, for_verdicts=True), relation.general()
        known = variables_of((*formula.args[:SOURCE], *(formula.args[part] for part in prop.origin)))
        wanted = variables_of(formula.args[part] for part in prop.destination)
        goals = tuple(abstract(formula, known, variable, (), precision)[0] for variable in wanted)
        for goal in goals:
            if not prover.prove(goal):
                return Blocked(_trail(prover, goal))
        return ByDependencies(prover, goals)

    def junk(self, rule: Rule) -> Junk | None:
        """Also asks whether an endless premise set could ever be met."""
        if (junk := self.theory.junk(rule)) or rule.is_simple:
            return junk
        places = []
        for clause in self.theory.live_clauses(rule):
            endless = (literal for literal in clause.body if literal.endless)
            unmet = (
                place
                for formula, place, local in endless
                if self._determines(
                    Question(formula, tuple(v for v in formula.variables if v not in local), local[0], ())
                )
            )
            places.append(next(unmet, None))
        return None if None in places else Junk(Why.ENDLESS, places[0])


def _trail(prover: Prover, goal: Goal) -> tuple[Obstacle, ...]:
    trail: dict[Goal, Obstacle] = {}
    while goal in prover.blocked and goal not in trail:
        obstacle = trail[goal] = prover.blocked[goal]
        if obstacle.premise is None or obstacle.loop:
            break
        goal = obstacle.premise.goal
    return tuple(trail.values())
