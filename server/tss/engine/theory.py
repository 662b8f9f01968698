"""What every method shares of one specification: its clauses less the junk, and a way to decide negation."""

from functools import cached_property

from tss.core.budget import uncharged
from tss.core.conditions import Denial, denials_in, is_abstract, without_denials
from tss.core.formulas import SOURCE, is_transition
from tss.core.rules import Rule
from tss.core.specification import Specification
from tss.core.symbols import Symbol
from tss.core.terms import Term, Var
from tss.engine.instances import by_cases, instances_of
from tss.engine.junk import unprovable_premises
from tss.engine.negation import Negation
from tss.engine.search import Search
from tss.evidence.instances import Instance
from tss.evidence.junk import (
    DroppedClause,
    FalseNegativePremise,
    Junk,
    NoInstance,
    SelfDenial,
    UnprovablePremise,
)
from tss.solver.clauses import Clause, clauses_of
from tss.solver.program import Program, contradictory

_NEGATION_WIDTH = 6


class Theory:
    """`program` proves at least what the rules do, and `instances` prove no more."""

    def __init__(self, specification: Specification) -> None:
        self.specification = specification
        self._clauses = {rule: clauses_of(rule) for rule in specification.rules}
        self._dropped: dict[Clause, UnprovablePremise | SelfDenial | FalseNegativePremise] = {}
        self._dropped |= unprovable_premises(self._live())
        # A clause with a false negative premise may still leave a formula undefined, so negation counts it.
        self._possible = self.program = Program(self._live())
        if denied := {clause: why for clause in self._live() if (why := self._denied(clause))}:
            self._dropped |= denied
            self._dropped |= unprovable_premises(self._live())
            self.program = Program(self._live())
        self.dropped = tuple(DroppedClause(clause, why) for clause, why in self._dropped.items())

    def _live(self) -> list[Clause]:
        return [c for clauses in self._clauses.values() for c in clauses if c not in self._dropped]

    def _denied(self, clause: Clause) -> SelfDenial | FalseNegativePremise | None:
        """Such a clause proves nothing that is certainly true."""
        denials = denials_in(clause.conditions)
        if not denials:
            return None
        formulas = [clause.head, *(literal.formula for literal in clause.body)]
        others = without_denials(clause.conditions)
        places = [n for n, premise in enumerate(clause.rule.premises) if not premise.positive]
        for number, denial in enumerate(denials):
            place = places[number] if len(places) == len(denials) else None
            if contradictory(formulas, (*others, denial)):
                return SelfDenial(place)
            if self._worth_refuting(denial) and (why := self.negation.certainly_false(denial, others)):
                return FalseNegativePremise(place, why)
        return None

    def _worth_refuting(self, denial: Denial) -> bool:
        """A premise about an arbitrary term is false only if some rule has an arbitrary source."""
        if (formula := denial.formula) is None:
            return False
        subjects = (formula.args[SOURCE],) if is_transition(formula) else formula.args
        return not all(map(_is_arbitrary, subjects)) or formula.symbol in self._universal

    @cached_property
    def _universal(self) -> set[Symbol]:
        heads = (rule.conclusion for rule in self.specification.rules)
        return {head.symbol for head in heads if not is_transition(head) or _is_arbitrary(head.args[SOURCE])}

    def junk(self, rule: Rule) -> Junk | None:
        """Says why no instance of the rule can take part in a proof, if that is known."""
        clauses = self._clauses[rule]
        if not clauses:
            return NoInstance()
        return None if self.live_clauses(rule) else self._dropped[clauses[0]]

    def live_clauses(self, rule: Rule) -> list[Clause]:
        return [clause for clause in self._clauses[rule] if clause not in self._dropped]

    @cached_property
    def instances(self) -> list[Instance]:
        """Those that need no abstract function or condition, in canonical order."""
        concrete = (rule for rule in self.specification.rules if not any(map(is_abstract, rule.conditions)))
        with uncharged():
            found = [case for rule in concrete for each in instances_of(rule) for case in by_cases(each)]
        return sorted(found, key=lambda instance: instance.key)

    @cached_property
    def negation(self) -> Negation:
        return self.new_negation()

    def new_negation(self) -> Negation:
        """Its search builds on earlier questions, so whoever asks in no fixed order needs a new one."""
        return Negation(self._possible, Search(self.instances, _NEGATION_WIDTH))


def _is_arbitrary(term: Term) -> bool:
    return isinstance(term, Var) and not term.is_parameter
