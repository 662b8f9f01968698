"""What the format says about rules and relations, in words."""

from collections.abc import Iterator
from itertools import groupby

from tss.core.formulas import Relation
from tss.core.properties import FINITE_BRANCHING, Property
from tss.core.rules import Rule
from tss.core.substitution import apply
from tss.core.terms import variables_of
from tss.explain.blocks import Block, Items, Paragraph, code, sentence
from tss.explain.naming import readable
from tss.explain.notation import PART_NAMES, Notation
from tss.rule_format import fokkink_vu
from tss.rule_format.determination import foreign_steps
from tss.rule_format.fokkink_vu import Shortfall
from tss.rule_format.s_types import Typing, typing_of
from tss.rule_format.support import infinite_support
from tss.rule_format.theorem import Format
from tss.rule_format.violations import NoStratification
from tss.solver.clauses import cases_of

_SHORTFALLS = {
    Shortfall.OPEN_LABEL: (
        "a label in {rule} holds the variable {variable}, and η-types see only ground labels"
    ),
    Shortfall.SOURCE_DEPENDENCE: "{variable} is not source-dependent in {rule}",
    Shortfall.NON_UNIFORM: "the source of {rule} is not uniform",
    Shortfall.NO_STRATIFICATION: "no stratification was found for {rule}",
    Shortfall.INFINITE_ETA_TYPE: "instances of {rule} for infinitely many {variable} share one η-type",
}


class FormatProse:
    def __init__(self, format_: Format, notation: Notation) -> None:
        self._format, self._notation, self._printer = format_, notation, notation.printer

    def measure(self, relation: Relation, prop: Property) -> str:
        """The stratification, for a relation that has one."""
        descents = self._format.stratification(relation.symbol, prop).descents
        if not descents:
            return "the depth of the premises (no premise leads back to its own rule)"
        columns = [
            *["the index"] * len(relation.indices),
            *(f"the {PART_NAMES[part]}" for part in prop.origin),
        ]
        measures = self._notation.measures(
            descents, columns, columns[0] if len(columns) == 1 else "the dyadic source"
        )
        return (
            f"the depth of the premises and by {measures}, which falls on each trip round a loop"
            if descents[0].calls
            else measures
        )

    def stratification(self, relation: Relation, prop: Property) -> str:
        violations = self._format.stratification(relation.symbol, prop).violations
        if not violations:
            return f"Stratified by {self.measure(relation, prop)}."
        return " ".join(sentence(self.loop(violation, prop)) for violation in violations[:3])

    def loop(self, violation: NoStratification, prop: Property) -> str:
        rules = self._notation.rule_names(rule for rule, _ in violation.loop)
        if not violation.chain:
            return f"no stratification was found: no measure falls along the loop through {rules}"
        system = self._format.system(prop)
        steps = list(zip(violation.loop, violation.chain, strict=True))
        sources = [apply(system.source(violation.rule.conclusion), violation.chain[0])]
        sources += [
            apply(system.source(rule.premises[place or 0].formula), values) for (rule, place), values in steps
        ]
        names = readable(variables_of(sources), self._printer.scope)
        first, *rest = (
            code(self._notation.source(apply(s, names), prop, apply(sources[0], names))) for s in sources
        )
        return (
            f"no stratification exists: through {rules}, {first} depends on "
            f"{', then on '.join(rest)}, and so on for ever"
        )

    def rule(self, rule: Rule, prop: Property) -> Iterator[Block]:
        """Its dyadic form, its S-type or why it has none, and whether that is finitely inhabited."""
        system = self._format.system(prop)
        yield self._notation.dyadic_rule(rule, prop)
        if not cases_of(rule):
            yield Paragraph(
                "No S-type: no values of its parameters meet its side conditions, so it has no instance."
            )
            return
        typing = typing_of(system, rule)
        yield Items(list(self._typing(rule, prop, typing)))

    def _typing(self, rule: Rule, prop: Property, typing: Typing) -> Iterator[str]:
        system = self._format.system(prop)
        inhabited = "finitely inhabited"
        if typing.multiplying:
            inhabited = (
                f"infinitely inhabited: it does not determine {self._notation.terms(typing.multiplying)}"
            )
        for s_type in typing.types:
            which = (
                f" for the instances with {code(self._printer.conditions(s_type.instances))}"
                if s_type.instances
                else ""
            )
            yield f"S-type{which}: {code(self._notation.s_type(s_type, prop))}, {inhabited}"
        if typing.types and typing.types[0].entries:
            endless = [violation.variable for violation in infinite_support(system, rule)]
            size = f", infinite: it has a member for each {self._notation.terms(endless)}" if endless else ""
            yield f"Support: {code(self._notation.support(typing.types[0], prop))}{size}"
        if further := dict.fromkeys(other for s_type in typing.types for other in s_type.further):
            yield (
                f"Where instances of {self._notation.rule_names(further)} have this source, "
                "their live premise sources are in η too. ψ is ∅ at those not shown."
            )
        for place in typing.partly_live:
            yield (
                f"Only the instances in which {self._premise_source(rule, place, prop)} "
                "unifies with a rule's source have it."
            )
        if typing.untyped:
            source = self._premise_source(rule, typing.untyped.place, prop)
            why = (
                f"{source} has infinitely many premises"
                if typing.untyped.endless
                else f"the premise source {source} unifies with no rule's source"
            )
            if rule.premises[typing.untyped.place].bound and not typing.untyped.endless:
                why = f"not every premise source {source} unifies with a rule's source"
            yield f"{'The other instances have no' if typing.types else 'No'} S-type: {why}."
        elif not typing.types:
            yield "No S-type: no instance has all its premise sources unify with sources of rules."
        elif typing.types[0].instances and not typing.partly_live:
            yield "The other instances have no S-type: a premise source unifies with no rule's source."
        if order := self.foreign_order(rule, prop):
            yield f"Foreign premises, left out of η and ψ: {order}."

    def _premise_source(self, rule: Rule, place: int, prop: Property) -> str:
        system = self._format.system(prop)
        source, own = (system.source(formula) for formula in (rule.premises[place].formula, rule.conclusion))
        return code(self._notation.source(source, prop, own))

    def foreign_order(self, rule: Rule, prop: Property) -> str:
        steps = groupby(foreign_steps(self._format.system(prop), rule), key=lambda question: question.formula)
        return ", then ".join(
            f"{code(self._printer.formula(formula))} fixes "
            f"{self._notation.terms(q.wanted for q in questions)}"
            for formula, questions in steps
        )

    def fokkink_vu(self, relation: Relation) -> tuple[bool, str]:
        obstacle = fokkink_vu.obstacle(self._format, relation)
        if obstacle is None:
            return True, "its η-types are finitely inhabited"
        variable = self._notation.terms(filter(None, [obstacle.variable]))
        return False, _SHORTFALLS[obstacle.shortfall].format(
            rule=self._notation.rule_name(obstacle.rule), variable=variable
        )

    def eta_type(self, rule: Rule) -> str:
        found = fokkink_vu.eta_type(self._format, rule)
        return code(self._notation.eta_type(found, FINITE_BRANCHING)) if found else "none"
