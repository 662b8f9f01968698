"""Keeps the derivations that running forward finds, in the form that resolution gives its own."""

from collections.abc import Mapping

from tss.core.rules import Rule, per_rule
from tss.core.substitution import apply
from tss.core.terms import App, Member
from tss.engine.stepping.renamed import renamed
from tss.evidence.answers import Answer, Child
from tss.evidence.instances import Instance
from tss.solver.unify import Binding


class Derivations(dict[App, Answer]):
    """For each formula, the first derivation that was found."""

    def add(self, rule: Rule, values: Binding) -> None:
        """The premises of this instance must have been added already."""
        formula = apply(rule.conclusion, values)
        if formula not in self:
            clause = _as_a_clause(rule)
            children = tuple([Child(self[apply(premise, values)], names={}) for premise in clause.body])
            self[formula] = Answer(formula, (), clause, values, children, numbers={}, kept_open={})

    def add_renamed(self, formula: App, names: Mapping[Member, Member]) -> None:
        """The formula must have been added already, and the rules must not mention any of the names."""
        answer = renamed(self[formula], names)
        self.setdefault(answer.formula, answer)


@per_rule
def _as_a_clause(rule: Rule) -> Instance:
    """The rule has no set of positive premises. Its conditions have been checked already."""
    body = {place: premise.formula for place, premise in enumerate(rule.premises) if premise.positive}
    values = {variable: variable for variable in rule.variables}
    return Instance(rule, rule.conclusion, tuple(body.values()), (), places=tuple(body), values=values)
