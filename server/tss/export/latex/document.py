"""A file's rules, or the arguments for its checked properties, ready for a paper."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import assert_never

from tss.analysis.verdicts import Analysis, Verdict
from tss.core.formulas import DEFAULT, LABEL, is_transition
from tss.core.properties import Property
from tss.core.rules import Rule
from tss.evidence.in_format import InFormat
from tss.evidence.verdicts import Blocked, ByDependencies, Implied, Incomplete
from tss.evidence.witnesses import Witness
from tss.explain import reasons, witnesses
from tss.explain.blocks import Block, Heading, Items, Paragraph, code, listing, sentence
from tss.explain.measures import stratified_by
from tss.explain.notation import PART_NAMES, Notation
from tss.export.latex.blocks import as_latex, document, inference, with_ranges
from tss.export.latex.printer import LatexPrinter
from tss.rule_format.s_types import Typing, typing_of
from tss.syntax.unit import Unit

_BIBLIOGRAPHY = r"""\begin{thebibliography}{1}
\bibitem{AFGI} L.~Aceto, I.~F\'abregas, \'A.~Garc\'ia-P\'erez and A.~Ing\'olfsd\'ottir.
A unified rule format for bounded nondeterminism in SOS with terms as labels.
\end{thebibliography}"""
_CITATION_NOTE = (
    r"% \cite{AFGI} is Aceto et al., A unified rule format for bounded "
    r"nondeterminism in SOS with terms as labels."
)


def rules_latex(
    unit: Unit, rules: Sequence[Rule], dyadic: Property | None = None, *, standalone: bool = False
) -> str:
    printer = LatexPrinter(unit)
    return document(as_latex(_rules(rules, dyadic, printer), printer), printer, standalone=standalone)


def _rules(rules: Sequence[Rule], dyadic: Property | None, printer: LatexPrinter) -> Iterator[Block]:
    for rule in rules:
        if dyadic and is_transition(rule.conclusion):
            yield with_ranges(Notation(printer).dyadic_rule(rule, dyadic), rule, printer)
        else:
            yield inference(rule, printer)


def proofs_latex(analysis: Analysis, *, standalone: bool = False) -> str:
    writer = _Writer(analysis)
    body = as_latex(
        (block for verdict in analysis.checked for block in writer.section(verdict)), writer.printer
    )
    if r"\cite" in body:
        body = f"{body}\n\n{_BIBLIOGRAPHY if standalone else _CITATION_NOTE}"
    return document(body, writer.printer, standalone=standalone)


class _Writer:
    def __init__(self, analysis: Analysis) -> None:
        self._format = analysis.format
        self.printer = LatexPrinter(analysis.unit)
        self._notation = Notation(self.printer)
        self._argued: set[tuple[str, Property]] = set()

    def _subject(self, verdict: Verdict) -> str:
        name = verdict.relation.name
        return (
            "the transition relation"
            if name == DEFAULT
            else f"the relation {code(self.printer.call(name, ()))}"
        )

    def section(self, verdict: Verdict) -> Iterator[Block]:
        subject, adjective = self._subject(verdict), verdict.prop.adjective
        titles = {
            "holds": f"{subject} is {adjective}",
            "fails": f"{subject} is not {adjective}",
            "unknown": f"whether {subject} is {adjective} is left open",
        }
        yield Heading(sentence(titles[verdict.outcome])[:-1])
        yield from self._argument(verdict)

    def _argument(self, verdict: Verdict) -> Iterator[Block]:
        self._argued.add((verdict.relation.name, verdict.prop))
        why = reasons.reason(verdict, self._notation, for_paper=True)
        match verdict.evidence:
            case InFormat() as in_format:
                yield from self._by_format(verdict, in_format)
            case Implied(by):
                yield Paragraph(
                    "By the implications between the properties in CITATION, it is enough "
                    f"that {self._subject(verdict)} is {listing(prop.adjective for prop in by)}."
                )
                for prop, evidence in by.items():
                    if (verdict.relation.name, prop) not in self._argued:
                        yield from self._argument(replace(verdict, prop=prop, evidence=evidence))
            case Witness() as witness:
                yield Paragraph(f"{sentence(why)} The first three are:")
                yield Items([code(shown) for shown in witnesses.transitions(witness, self._notation)])
                yield Paragraph("The second has this proof, and the others are proved in the same way.")
                yield self._notation.tree(witness.proofs[1])
            case ByDependencies():
                claims = reasons.argument(verdict, self._notation)
                if any(isinstance(block, Items) for block in claims):
                    method = "We prove the claims below together, by cases on the last rule of a proof."
                    yield Paragraph(f"{self._claim(verdict)} {method} {sentence(why)}")
                    yield from claims
                else:
                    yield Paragraph(f"{self._claim(verdict)} {sentence(why)}")
            case Blocked() | Incomplete():
                yield Paragraph(f"Neither a proof nor a counterexample is known: {why}.")
            case other:
                assert_never(other)

    def _claim(self, verdict: Verdict) -> str:
        relation, prop = verdict.relation, verdict.prop
        origin, destination = (
            [PART_NAMES[p] for p in sorted(parts) if p != LABEL or relation.labelled]
            for parts in (prop.origin, prop.destination)
        )
        fixed = listing([*["index"] * bool(relation.indices), *origin])
        many = listing(f"{part}s" for part in destination) or "labels"
        return f"We show that {f'for each {fixed} ' if fixed else ''}there are finitely many {many}."

    def _by_format(self, verdict: Verdict, in_format: InFormat) -> Iterator[Block]:
        relation, prop = verdict.relation, verdict.prop
        system = self._format.system(prop)
        rules = in_format.rules
        if not rules:
            yield Paragraph("No rule for it has an instance, so it has no transitions.")
            return
        dropped = ", which drops negative premises," * any(
            not p.positive for rule in rules for p in rule.premises
        )
        yield Paragraph(
            f"{self._claim(verdict)} The dyadic transformation {prop.transformation} "
            f"of CITATION{dropped} gives these rules."
        )
        yield from _rules(rules, prop, self.printer)
        if foreign := reasons.argument(verdict, self._notation):
            yield Paragraph(
                "Premises of other relations take no part in the support or the S-types. "
                "Given what is known when it is reached, "
                "each leaves finitely many values to the variables that it fixes, "
                "which thus count as source-dependent."
            )
            yield from foreign
        yield Paragraph(
            "Every variable is source-dependent, and sources and targets of premises are named uniformly. "
            "A partial strict stratification orders the instances of the rules' sources "
            f"by {stratified_by(in_format.stratification, relation, prop, self._notation)}."
        )
        typings = {rule: typing_of(system, rule) for rule in rules}
        supports = dict.fromkeys(
            code(self._notation.support(t, prop))
            for typing in typings.values()
            for t in typing.types
            if t.entries
        )
        yield Paragraph(
            "The restricted support is finite. It is empty except at these sources."
            if supports
            else "The restricted support is empty at every source."
        )
        yield Items(list(supports))
        shared = any(t.further for typing in typings.values() for t in typing.types)
        yield Paragraph(
            (
                "Where instances of two of these sources coincide, the support is the union, "
                "and an S-type is empty at the members that it does not show. "
            )
            * shared
            + "The S-types are as follows."
        )
        yield Items(
            [
                f"{self._notation.rule_name(rule)}: "
                f"{listing(self._types(typing, prop)) or 'none, and it proves nothing'}"
                for rule, typing in typings.items()
            ]
        )
        yield Paragraph(
            "Each determines the parameters in its rule's target, so it is finitely inhabited. "
            f"By the rule-format theorem of CITATION, {self._subject(verdict)} is {prop.adjective}."
        )

    def _types(self, typing: Typing, prop: Property) -> Iterator[str]:
        for s_type in typing.types:
            which = f" when {code(self.printer.conditions(s_type.instances))}" if s_type.instances else ""
            yield (
                code(self._notation.s_type(s_type, prop))
                + which
                + ", where its premises are live" * bool(typing.partly_live)
            )
