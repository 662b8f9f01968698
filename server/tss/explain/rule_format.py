"""What the format says about rules and relations, in words."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from tss.analysis.verdicts import Analysis
from tss.core.formulas import Relation
from tss.core.properties import FINITE_BRANCHING, Property
from tss.core.rules import Rule
from tss.core.substitution import apply
from tss.core.terms import variables_of
from tss.evidence.in_format import Question
from tss.explain.blocks import Block, Items, Paragraph, code, sentence
from tss.explain.measures import stratified_by
from tss.explain.naming import readable
from tss.explain.notation import Notation
from tss.rule_format import fokkink_vu
from tss.rule_format.determination import foreign_steps
from tss.rule_format.fokkink_vu import Shortfall
from tss.rule_format.inhabitation import infinite_s_types
from tss.rule_format.s_types import Typing, typing_of
from tss.rule_format.stratification import Unstratified
from tss.rule_format.support import infinite_support
from tss.rule_format.system import System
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


_MOST_LOOPS = 3


def _foreign_order(steps: Iterable[Question], notation: Notation) -> str:
    return ", then ".join(
        f"{code(notation.printer.formula(formula))} fixes {notation.terms(q.wanted for q in questions)}"
        for formula, questions in groupby(steps, key=lambda question: question.formula)
    )


class FormatProse:
    """Words what the format finds in rules that may be out of it. A verdict's argument is in `arguments`."""

    def __init__(self, analysis: Analysis) -> None:
        self._format, self._printer = analysis.format, analysis.unit.printer
        self._notation = Notation(self._printer)
        self._undecidable = analysis.unit.specification.undecidable

    def stratification(self, relation: Relation, prop: Property) -> str:
        found = self._format.stratification(relation.symbol, prop)
        if isinstance(found, Unstratified):
            return " ".join(sentence(self.loop(loop, prop)) for loop in found.violations[:_MOST_LOOPS])
        return f"Stratified by {stratified_by(found, relation, prop, self._notation)}."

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
        """Gives its dyadic form, its S-type or why it has none, and whether that is finitely inhabited."""
        yield self._notation.dyadic_rule(rule, prop)._replace(name="")
        if not cases_of(rule):
            yield Paragraph(
                "No S-type: no values of its parameters meet its side conditions, so it has no instance."
            )
            return
        system = self._format.system(prop)
        typing = typing_of(system, rule)
        items = [*self._s_types(system, rule, typing), *self._without_s_type(rule, prop, typing)]
        if order := _foreign_order(foreign_steps(system, rule), self._notation):
            items.append(f"Foreign premises, left out of η and ψ: {order}.")
        yield Items(items)

    def _s_types(self, system: System, rule: Rule, typing: Typing) -> Iterator[str]:
        if not typing.types:
            return
        inhabited = "finitely inhabited"
        if multiplying := [violation.variable for violation in infinite_s_types(system, rule)]:
            inhabited = f"infinitely inhabited: it does not determine {self._notation.terms(multiplying)}"
        for s_type in typing.types:
            title = "S-type"
            if s_type.instances:
                title += f" for the instances with {code(self._printer.conditions(s_type.instances))}"
            yield f"{title}: {code(self._notation.s_type(s_type, system.prop))}, {inhabited}"
        if typing.types[0].entries:
            endless = [violation.variable for violation in infinite_support(system, rule)]
            size = f", infinite: it has a member for each {self._notation.terms(endless)}" if endless else ""
            yield f"Support: {code(self._notation.support(typing.types[0], system.prop))}{size}"
        if further := [other for s_type in typing.types for other in s_type.further]:
            yield (
                f"Where instances of {self._notation.rule_names(further)} have this source, "
                "their live premise sources are in η too. ψ is ∅ at those not shown."
            )

    def _without_s_type(self, rule: Rule, prop: Property, typing: Typing) -> Iterator[str]:
        for place in typing.partly_live:
            source = self._premise_source(rule, place, prop)
            yield f"Only the instances in which {source} unifies with a rule's source have it."
        if typing.untyped:
            source = self._premise_source(rule, typing.untyped.place, prop)
            if typing.untyped.endless:
                why = f"{source} has infinitely many premises"
            elif rule.premises[typing.untyped.place].bound:
                why = f"not every premise source {source} unifies with a rule's source"
            else:
                why = f"the premise source {source} unifies with no rule's source"
            yield f"{'The other instances have no' if typing.types else 'No'} S-type: {why}."
        elif not typing.types:
            yield "No S-type: no instance has all its premise sources unify with sources of rules."
        elif typing.types[0].instances and not typing.partly_live:
            yield "The other instances have no S-type: a premise source unifies with no rule's source."

    def _premise_source(self, rule: Rule, place: int, prop: Property) -> str:
        system = self._format.system(prop)
        source, own = (system.source(formula) for formula in (rule.premises[place].formula, rule.conclusion))
        return code(self._notation.source(source, prop, own))

    def fokkink_vu(self, relation: Relation) -> tuple[bool, str]:
        """Tells whether the relation meets the older format, and why."""
        if relation.symbol in self._undecidable:
            return False, "an invalid declaration might belong to this relation"
        if self._printer.scope.grammar.binders:
            return False, "it is not defined for terms with binders"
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
