"""The argument for a property in format: dyadic rules, source dependence, stratification and S-types."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from tss.analysis.verdicts import Verdict
from tss.core.budget import OutOfSteps
from tss.core.properties import Property
from tss.core.rules import Rule
from tss.core.terms import Var, variables_of
from tss.evidence.dependencies import Claim, ProvedClaim
from tss.evidence.in_format import InFormat, Question, Stratification
from tss.explain.blocks import Block, Items, Paragraph, code, listing, sentence
from tss.explain.claims import FIXING, ClaimProse
from tss.explain.established import Established, cited
from tss.explain.measures import stratified_by
from tss.explain.notation import Notation
from tss.rule_format.dyadic import dyadic_source, dyadic_target
from tss.rule_format.s_types import Typing, typing_of
from tss.rule_format.system import System
from tss.solver.termination.measures import Termination

_ETA = "The restricted support η, which gives the sources of the premises that can matter at a source,"
_PSI = "An S-type pairs a rule's source with the map ψ from its support to the targets of its premises."


class InFormatProse:
    """With `most_rules`, the rules after so many are counted and not shown."""

    def __init__(
        self, system: System, notation: Notation, known: Established, most_rules: int | None
    ) -> None:
        self._system, self._notation, self._known = system, notation, known
        self._prop, self._most_rules = system.prop, most_rules

    def argument(self, verdict: Verdict, in_format: InFormat, lead: str) -> Iterator[Block]:
        """Gives all but the appeal to the theorem."""
        rules = in_format.rules[: self._most_rules]
        has_negation = any(not premise.positive for rule in rules for premise in rule.premises)
        dropped = ", which drops negative premises," if has_negation else ""
        rest = len(in_format.rules) - len(rules)
        yield Paragraph(
            f"{lead} The dyadic transformation {self._prop.transformation}{dropped} gives these rules"
            + (f", and {rest:,} more that are not shown." if rest else ".")
        )
        yield from (self._notation.dyadic_rule(rule, self._prop) for rule in rules)
        if verdict.evidence is in_format:
            yield from self._foreign_premises(in_format, rules)
        measure = stratified_by(in_format.stratification, verdict.relation, self._prop, self._notation)
        sentences = [
            self._finite_sorts(rules),
            "Every variable is source-dependent, and sources and targets of premises are named uniformly.",
            f"The rules are stratified by {measure}.",
            self._off_loops(in_format.stratification),
        ]
        try:
            typings = {rule: typing_of(self._system, rule) for rule in rules}
        except OutOfSteps:
            sentences.append("Writing out the S-types takes more steps than are allowed.")
            yield Paragraph(" ".join(filter(None, sentences)))
            return
        sentences += [self._support(list(typings.values()), is_whole=not rest), self._known.once(_PSI)]
        yield Paragraph(" ".join(filter(None, [*sentences, "The S-types are:"])))
        yield Items(self._s_types(typings))

    def _foreign_premises(self, in_format: InFormat, rules: Sequence[Rule]) -> Iterator[Block]:
        orders = {rule: in_format.foreign_order[rule] for rule in rules if rule in in_format.foreign_order}
        if not orders:
            return
        by_search: dict[str, dict[Claim, ProvedClaim]] = {}
        for proved in (in_format.answers[question] for order in orders.values() for question in order):
            by_search.setdefault(proved.search, {})[proved.claim] = proved
        proofs = {
            search: ClaimProse(list(claims.values()), self._notation, self._known)
            for search, claims in by_search.items()
        }

        def fixing(questions: list[Question]) -> str:
            answers = [in_format.answers[question] for question in questions]
            why = cited([proofs[proved.search].citation(proved.claim) for proved in answers])
            formula = code(self._notation.printer.formula(questions[0].formula))
            return f"{formula} fixes {self._notation.terms(q.wanted for q in questions)} ({why})"

        by_words: dict[str, list[Rule]] = {}
        for rule, order in orders.items():
            steps = [fixing(list(questions)) for _, questions in groupby(order, key=lambda q: q.formula)]
            by_words.setdefault(", then ".join(steps), []).append(rule)
        lead = self._known.once(
            "Premises of other relations take no part in the support or the S-types, "
            "and the variables that they fix count as source-dependent.",
            "Premises of other relations again fix some variables.",
        )
        yield Paragraph(f"{lead} {self._known.once(FIXING)}".strip())
        yield Items([f"In {self._all(own)}, {words}." for words, own in by_words.items()])
        yield from (block for proof in proofs.values() for block in proof.blocks)

    def _all(self, rules: Sequence[Rule]) -> str:
        return listing(map(self._notation.rule_name, rules), len(rules))

    def _off_loops(self, stratification: Stratification) -> str:
        """Says why the measure need not fall in some rules."""
        if not isinstance(stratification, Termination) or not stratification.descents:
            return ""
        looping = {call.rule for descent in stratification.descents for call in descent.component}
        others = [call.rule for call in stratification.calls if call.rule and call.rule not in looping]
        if not others:
            return ""
        return (
            f"It need not fall in {self._notation.rule_names(others)}, "
            "as no chain of premises leads from there back to the same rule."
        )

    def _finite_sorts(self, rules: Sequence[Rule]) -> str:
        ranges = self._notation.finite_ranges(v for rule in rules for v in _from_nowhere(rule, self._prop))
        if not ranges:
            return ""
        return f"{sentence(ranges)} That leaves finitely many choices, so it counts as source dependence."

    def _support(self, typings: Sequence[Typing], *, is_whole: bool) -> str:
        s_types = [s_type for typing in typings for s_type in typing.types]
        supports = dict.fromkeys(
            code(self._notation.support(s, self._prop)) + self._notation.in_family(s.source, self._prop)
            for s in s_types
            if s.entries
        )
        subject = self._known.once(_ETA, "The restricted support")
        if not supports:
            return f"{subject} is {'empty at every source' if is_whole else 'finite'}."
        text = (
            f"{subject} is finite: {', '.join(supports)}{', and it is empty elsewhere' if is_whole else ''}."
        )
        if any(s_type.further for s_type in s_types):
            text += (
                " Where instances of two of these sources coincide, the support is the union, "
                "and an S-type is empty at the members that it does not show."
            )
        return text

    def _s_types(self, typings: dict[Rule, Typing]) -> list[str]:
        by_words: dict[str, list[Rule]] = {}
        for rule, typing in typings.items():
            by_words.setdefault(listing(self._of_rule(typing)) or "none, as it proves nothing", []).append(
                rule
            )
        return [f"{self._all(rules)}: {words}" for words, rules in by_words.items()]

    def _of_rule(self, typing: Typing) -> Iterator[str]:
        proviso = ", where the sources of its premises are those of some rules" if typing.partly_live else ""
        for s_type in typing.types:
            conditions = self._notation.printer.conditions(s_type.instances)
            which = f" when {code(conditions)}" if s_type.instances else ""
            family = self._notation.in_family(s_type.source, self._prop)
            yield code(self._notation.s_type(s_type, self._prop)) + family + which + proviso


def _from_nowhere(rule: Rule, prop: Property) -> list[Var]:
    """Gives the variables of finite sorts that neither the source nor a premise's target supplies."""
    own = (p.formula for p in rule.premises if p.positive and p.formula.symbol == rule.conclusion.symbol)
    given = variables_of([dyadic_source(rule.conclusion, prop), *(dyadic_target(f, prop) for f in own)])
    return [v for v in rule.variables if v.sort.is_finite and not v.stands_for and v not in given]
