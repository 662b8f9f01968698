"""The argument for a verdict, worded as a paper would have it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import assert_never

from tss.analysis.verdicts import Analysis, Verdict
from tss.core.formulas import DEFAULT, LABEL
from tss.core.properties import Property
from tss.core.rules import Rule
from tss.core.sorts import GrammarSort
from tss.evidence.determinism import ByOverlaps, OpenOverlap, TwoTargets
from tss.evidence.in_format import InFormat
from tss.evidence.verdicts import Blocked, ByDependencies, ByNewNames, ByShapesAndNames, Implied, Incomplete
from tss.evidence.witnesses import Witness
from tss.explain import reasons, witnesses
from tss.explain.blocks import Block, Heading, Items, Paragraph, code, listing, sentence
from tss.explain.dependencies import DependencyProse
from tss.explain.measures import stratified_by
from tss.explain.nominal import shapes_argument
from tss.explain.notation import PART_NAMES
from tss.export.latex.blocks import CITATION, inferences
from tss.export.latex.notation import PaperNotation
from tss.export.latex.printer import LatexPrinter
from tss.rule_format.s_types import Typing, typing_of


def _part_names(verdict: Verdict, parts: Iterable[int]) -> list[str]:
    return [PART_NAMES[part] for part in sorted(parts) if part != LABEL or verdict.relation.labelled]


def _origin(verdict: Verdict) -> list[str]:
    return [*(["index"] if verdict.relation.indices else []), *_part_names(verdict, verdict.prop.origin)]


class ArgumentWriter:
    """Writes the sections of one export. A property that another follows from is not argued again."""

    def __init__(self, analysis: Analysis, printer: LatexPrinter) -> None:
        self._format, self._printer = analysis.format, printer
        self._notation = PaperNotation(printer)
        self._argued: set[tuple[str, Property]] = set()

    def _subject(self, verdict: Verdict) -> str:
        name = verdict.relation.name
        if name == DEFAULT:
            return "the transition relation"
        return f"the relation {code(self._printer.call(name, ()))}"

    def section(self, verdict: Verdict) -> Iterator[Block]:
        subject, adjective = self._subject(verdict), verdict.prop.adjective
        titles = {
            "holds": f"{subject} is {adjective}",
            "fails": f"{subject} is not {adjective}",
            "unknown": f"whether {subject} is {adjective} is left open",
        }
        yield Heading(sentence(titles[verdict.outcome]).removesuffix("."))
        yield from self._argument(verdict)
        if verdict.in_format_with_binders and not isinstance(verdict.evidence, InFormat):
            yield from self._format_with_binders(verdict)

    def _argument(self, verdict: Verdict) -> Iterator[Block]:
        self._argued.add((verdict.relation.name, verdict.prop))
        why = reasons.reason(verdict, self._notation, for_paper=True)
        match verdict.evidence:
            case InFormat() as in_format:
                yield from self._by_format(verdict, in_format)
            case Implied(by):
                yield Paragraph(
                    f"By the implications between the properties in {CITATION}, it is enough "
                    f"that {self._subject(verdict)} is {listing(prop.adjective for prop in by)}."
                )
                for prop, evidence in by.items():
                    if (verdict.relation.name, prop) not in self._argued:
                        yield from self._argument(replace(verdict, prop=prop, evidence=evidence))
            case Witness() as witness:
                yield from self._by_witness(witness, why)
            case ByNewNames(witness, shapes):
                yield from self._by_witness(witness, why)
                yield Paragraph(
                    "Only the choice of names is infinite, because the destinations of an origin have "
                    f"finitely many shapes. {self._why_shapes(shapes)}"
                )
                yield from shapes_argument(shapes, self._notation)
            case ByDependencies():
                claims = reasons.argument(verdict, self._notation)
                if any(isinstance(block, Items) for block in claims):
                    method = "We prove the claims below together, by cases on the last rule of a proof."
                    yield Paragraph(f"{self._claim(verdict)} {method} {sentence(why)}")
                    yield from claims
                else:
                    yield Paragraph(f"{self._claim(verdict)} {sentence(why)}")
            case ByShapesAndNames():
                yield Paragraph(f"{self._claim(verdict)} {sentence(why)}")
                yield from reasons.argument(verdict, self._notation)
            case ByOverlaps():
                claim = f"We show that for each {listing(_origin(verdict))} there is at most one target."
                # The cases name every overlap, of which the reason has only the first few.
                cases = reasons.argument(verdict, self._notation)
                yield Paragraph(claim if cases else f"{claim} {sentence(why)}")
                yield from cases
            case TwoTargets(proofs):
                yield Paragraph(f"{sentence(why)} These are the two derivations.")
                yield from map(self._notation.tree, proofs)
            case Blocked() | Incomplete() | OpenOverlap():
                yield Paragraph(f"Neither a proof nor a counterexample is known: {why}.")
            case other:
                assert_never(other)

    def _by_witness(self, witness: Witness, why: str) -> Iterator[Block]:
        yield Paragraph(f"{sentence(why)} The first three are:")
        yield Items([code(shown) for shown in witnesses.transitions(witness, self._notation)])
        yield Paragraph("The second has this proof, and the others are proved in the same way.")
        yield self._notation.tree(witness.proofs[1])

    def _why_shapes(self, shapes: ByDependencies) -> str:
        prose = DependencyProse(shapes.claims, self._notation)
        return sentence(prose.summary("the origin and the premises fix the shape"))

    def _format_with_binders(self, verdict: Verdict) -> Iterator[Block]:
        prop = verdict.prop
        in_format = self._format.evidence(verdict.relation.symbol, prop)
        if in_format is None or not in_format.rules:
            return
        yield Paragraph(
            f"Format. The rules also meet the format of {CITATION}, if a name that a rule binds counts as "
            "determined where it cannot escape into the destination. That paper has no binders, so this "
            "reading is not the paper's, and the proof above does not rest on it. "
            f"The dyadic transformation {prop.transformation} gives these rules."
        )
        yield from inferences(in_format.rules, self._printer, dyadic=prop)
        yield from self._support_and_s_types(in_format.rules, prop)

    def _claim(self, verdict: Verdict) -> str:
        origin, destination = _origin(verdict), _part_names(verdict, verdict.prop.destination)
        for_each = f"for each {listing(origin)} " if origin else ""
        many = listing(f"{part}s" for part in destination) or "labels"
        return f"We show that {for_each}there are finitely many {many}."

    def _by_format(self, verdict: Verdict, in_format: InFormat) -> Iterator[Block]:
        relation, prop = verdict.relation, verdict.prop
        rules = in_format.rules
        if not rules:
            yield Paragraph("No rule for it has an instance, so it has no transitions.")
            return
        has_negation = any(not premise.positive for rule in rules for premise in rule.premises)
        dropped = ", which drops negative premises," if has_negation else ""
        yield Paragraph(
            f"{self._claim(verdict)} The dyadic transformation {prop.transformation} "
            f"of {CITATION}{dropped} gives these rules."
        )
        yield from inferences(rules, self._printer, dyadic=prop)
        if foreign := reasons.argument(verdict, self._notation):
            yield Paragraph(
                "Premises of other relations take no part in the support or the S-types. "
                "Given what is known when it is reached, "
                "each leaves finitely many values to the variables that it fixes, "
                "which thus count as source-dependent."
            )
            yield from foreign
        yield from self._finite_sorts(rules)
        yield Paragraph(
            "Every variable is source-dependent, and sources and targets of premises are named uniformly. "
            "A partial strict stratification orders the instances of the rules' sources "
            f"by {stratified_by(in_format.stratification, relation, prop, self._notation)}."
        )
        yield from self._support_and_s_types(rules, prop)
        yield Paragraph(
            "Each determines the parameters in its rule's target, so it is finitely inhabited. "
            f"By the rule-format theorem of {CITATION}, {self._subject(verdict)} is {prop.adjective}."
        )

    def _finite_sorts(self, rules: Iterable[Rule]) -> Iterator[Block]:
        variables = (variable for rule in rules for variable in rule.variables if not variable.stands_for)
        finite = [v for v in variables if isinstance(v.sort, GrammarSort) and v.sort.is_finite]
        ranges = [code(rf"{self._printer.term(v)} \in {self._printer.sort(v.sort)}") for v in finite]
        if ranges:
            shown = listing(dict.fromkeys(ranges))
            yield Paragraph(f"A variable of a finite sort counts as source-dependent: here {shown}.")

    def _support_and_s_types(self, rules: Iterable[Rule], prop: Property) -> Iterator[Block]:
        system = self._format.system(prop)
        typings = {rule: typing_of(system, rule) for rule in rules}
        yield from self._support(typings.values(), prop)
        yield from self._s_types(typings, prop)

    def _support(self, typings: Iterable[Typing], prop: Property) -> Iterator[Block]:
        s_types = [s_type for typing in typings for s_type in typing.types if s_type.entries]
        if not s_types:
            yield Paragraph("The restricted support is empty at every source.")
            return
        supports = [code(self._notation.support(s_type, prop)) for s_type in s_types]
        yield Paragraph("The restricted support is finite. It is empty except at these sources.")
        yield Items(list(dict.fromkeys(supports)))

    def _s_types(self, typings: Mapping[Rule, Typing], prop: Property) -> Iterator[Block]:
        lead = "The S-types are as follows."
        if any(s_type.further for typing in typings.values() for s_type in typing.types):
            lead = (
                "Where instances of two of these sources coincide, the support is the union, "
                f"and an S-type is empty at the members that it does not show. {lead}"
            )
        yield Paragraph(lead)
        items = []
        for rule, typing in typings.items():
            name = self._notation.rule_name(rule)
            shown = listing(self._s_types_of_rule(typing, prop)) or "none, and it proves nothing"
            items.append(f"{name}: {shown}")
        yield Items(items)

    def _s_types_of_rule(self, typing: Typing, prop: Property) -> Iterator[str]:
        proviso = ", where its premises are live" if typing.partly_live else ""
        for s_type in typing.types:
            which = f" when {code(self._printer.conditions(s_type.instances))}" if s_type.instances else ""
            yield code(self._notation.s_type(s_type, prop)) + which + proviso
