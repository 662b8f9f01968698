"""What every analysis of one specification shares: its clauses, its junk, and the means to decide
negation.
"""

from enum import Enum
from functools import cached_property
from typing import NamedTuple

from tss.core.conditions import Denial
from tss.core.formulas import SOURCE, is_transition
from tss.core.rules import Rule
from tss.core.specification import Specification
from tss.core.symbols import Symbol
from tss.core.terms import Term, Var
from tss.engine.instances import Instance
from tss.engine.junk import dead_premises
from tss.engine.negation import Negation
from tss.engine.search import Search, concrete_instances
from tss.evidence.checker import Checker
from tss.solver.clauses import Clause, clauses_of
from tss.solver.program import Program, contradictory

_NEGATION_WIDTH = 6


class Why(Enum):
    NO_INSTANCE = "no instance"
    UNPROVABLE = "unprovable premise"
    DENIED = "false negative premise"
    ENDLESS = "endless premise set"


class Junk(NamedTuple):
    why: Why
    place: int | None = None


class Theory:
    def __init__(self, specification: Specification) -> None:
        self.specification = specification
        self._clauses = {rule: clauses_of(rule) for rule in specification.rules}
        every = [clause for clauses in self._clauses.values() for clause in clauses]
        self._dead = {c: Junk(Why.UNPROVABLE, place) for c, place in dead_premises(every).items()}
        self._unblocked = Program(c for c in every if c not in self._dead)
        blocked = {c: junk for c in every if c not in self._dead and (junk := self._blocked(c))}
        self.program = self._unblocked
        if blocked:
            self._dead |= blocked
            unprovable = dead_premises(c for c in every if c not in self._dead)
            self._dead |= {c: Junk(Why.UNPROVABLE, place) for c, place in unprovable.items()}
            self.program = Program(c for c in every if c not in self._dead)

    def _blocked(self, clause: Clause) -> Junk | None:
        """Such a clause proves nothing that is certainly true.

        Negation must still count what it may prove.
        """
        denials = [c for c in clause.conditions if isinstance(c, Denial)]
        if not denials:
            return None
        formulas = [clause.head, *(literal.formula for literal in clause.body)]
        others = [c for c in clause.conditions if not isinstance(c, Denial)]
        places = [n for n, p in enumerate(clause.rule.premises) if not p.positive]
        for number, absent in enumerate(denials):
            if contradictory(formulas, (*others, absent)) or (
                self._worth_refuting(absent) and self.negation.certainly_false(absent, others)
            ):
                return Junk(Why.DENIED, places[number] if len(places) == len(denials) else None)
        return None

    def _worth_refuting(self, absent: Denial) -> bool:
        """A premise about an arbitrary term is false only if some rule has an arbitrary source."""
        formula = absent.formula
        assert formula is not None
        subjects = formula.args[SOURCE:][:1] if is_transition(formula) else formula.args
        return not all(map(_is_arbitrary, subjects)) or formula.symbol in self._universal

    @cached_property
    def _universal(self) -> set[Symbol]:
        heads = (rule.conclusion for rule in self.specification.rules)
        return {head.symbol for head in heads if not is_transition(head) or _is_arbitrary(head.args[SOURCE])}

    def junk(self, rule: Rule) -> Junk | None:
        """Why no instance of the rule can take part in a proof, if that is known."""
        clauses = self._clauses[rule]
        if not clauses:
            return Junk(Why.NO_INSTANCE)
        return self._dead[clauses[0]] if all(clause in self._dead for clause in clauses) else None

    def live_clauses(self, rule: Rule) -> list[Clause]:
        return [clause for clause in self._clauses[rule] if clause not in self._dead]

    @cached_property
    def instances(self) -> list[Instance]:
        return concrete_instances(self.specification.rules)

    @cached_property
    def negation(self) -> Negation:
        return Negation(self._unblocked, Search(self.instances, _NEGATION_WIDTH))

    @cached_property
    def checker(self) -> Checker:
        return Checker(self.specification.rules, self.negation.certainly_true)


def _is_arbitrary(term: Term) -> bool:
    return isinstance(term, Var) and not term.is_parameter
