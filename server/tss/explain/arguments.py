"""The whole argument for a verdict. The terminal, the editors and LaTeX all show these blocks."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import assert_never

from tss.analysis.verdicts import Analysis, Verdict
from tss.core.formulas import DEFAULT, LABEL
from tss.core.properties import Property
from tss.evidence.determinism import ByOverlaps, OpenOverlap, TwoTargets
from tss.evidence.in_format import InFormat
from tss.evidence.verdicts import (
    Blocked,
    ByDependencies,
    ByNewNames,
    ByShapesAndNames,
    Evidence,
    Implied,
    Incomplete,
)
from tss.evidence.witnesses import Witness
from tss.explain import determinism, witnesses
from tss.explain.blocks import Block, Heading, Paragraph, code, listing, sentence
from tss.explain.claims import FIXING, ClaimProse
from tss.explain.established import Established, cited
from tss.explain.in_format import InFormatProse
from tss.explain.nominal import names_argument
from tss.explain.notation import PART_NAMES, Notation
from tss.explain.reasons import reason

_MOST_RULES_IN_A_VIEW = 60


def argument(analysis: Analysis, verdict: Verdict) -> list[Block]:
    """Gives an argument that stands alone under the verdict's reason, at a length that an editor can show."""
    return list(Arguer(analysis, most_rules=_MOST_RULES_IN_A_VIEW).argument(verdict))


def _part_names(verdict: Verdict, parts: Iterable[int]) -> list[str]:
    return [PART_NAMES[part] for part in sorted(parts) if part != LABEL or verdict.relation.labelled]


def _origin(verdict: Verdict) -> list[str]:
    return [*(["index"] if verdict.relation.indices else []), *_part_names(verdict, verdict.prop.origin)]


def _meaning(verdict: Verdict) -> str:
    origin, destination = _origin(verdict), _part_names(verdict, verdict.prop.destination)
    for_each = f"for each {listing(origin)} " if origin else ""
    return f"{for_each}there are finitely many {listing(f'{part}s' for part in destination) or 'labels'}"


class Arguer:
    """Writes the arguments of one document. What an earlier one has shown is cited, and not proved again."""

    def __init__(
        self, analysis: Analysis, notation: Notation | None = None, most_rules: int | None = None
    ) -> None:
        self._analysis, self._most_rules = analysis, most_rules
        self._notation = notation or Notation(analysis.unit.printer)
        self._known = Established()

    def section(self, verdict: Verdict) -> Iterator[Block]:
        """Gives the argument under a heading that states the result, as a paper would."""
        subject, adjective = self._subject(verdict), verdict.prop.adjective
        titles = {
            "holds": f"{subject} is {adjective}",
            "fails": f"{subject} is not {adjective}",
            "unknown": f"whether {subject} is {adjective} is left open",
        }
        yield Heading(sentence(titles[verdict.outcome]).removesuffix("."))
        if verdict.outcome != "holds":
            lead = "neither a proof nor a counterexample is known: " if verdict.outcome == "unknown" else ""
            yield Paragraph(sentence(lead + reason(verdict, self._notation, for_paper=True)))
        yield from self.argument(verdict)

    def argument(self, verdict: Verdict) -> Iterator[Block]:
        key = (verdict.relation.symbol, verdict.prop)
        if key in self._known.properties:
            yield Paragraph("This was shown above.")
            return
        yield from self._by_evidence(verdict)
        if verdict.in_format_with_binders and not isinstance(verdict.evidence, InFormat):
            yield from self._format_with_binders(verdict)
        if verdict.outcome == "holds":
            subject = self._subject(verdict).removeprefix("the relation ")
            self._known.properties[key] = f"{subject} is {verdict.prop.adjective}, as shown above"

    def _subject(self, verdict: Verdict) -> str:
        name = verdict.relation.name
        if name == DEFAULT:
            return "the transition relation"
        return f"the relation {code(self._notation.printer.call(name, ()))}"

    def _by_evidence(self, verdict: Verdict) -> Iterator[Block]:
        notation, aim = self._notation, f"We show that {_meaning(verdict)}."
        match verdict.evidence:
            case InFormat() as in_format:
                yield from self._by_format(verdict, in_format, aim)
            case Implied(by):
                yield from self._by_implication(verdict, by)
            case ByDependencies() as proof:
                yield from self._by_claims(proof, aim, of_shapes=False)
            case ByShapesAndNames(shapes, names):
                enough = self._known.once(
                    "Up to the renaming of bound names, finitely many terms have a given shape and take "
                    "their free names from a given finite set. "
                    "So it is enough to bound the names and the shapes.",
                    "Again it is enough to bound the names and the shapes.",
                )
                yield Paragraph(f"{aim} {enough}")
                yield from names_argument(names, verdict.prop, notation, self._known)
                yield from self._by_shapes(shapes)
            case Witness() as witness:
                yield from witnesses.details(witness, notation)
            case ByNewNames(witness, shapes):
                yield from witnesses.details(witness, notation)
                yield Paragraph("Only the choice of names is infinite, as there are finitely many shapes.")
                yield from self._by_shapes(shapes)
            case ByOverlaps() as overlaps:
                aim = f"We show that for each {listing(_origin(verdict))} there is at most one target."
                yield from determinism.details(overlaps, aim, notation, self._known)
            case TwoTargets() as found:
                yield from determinism.derivations(found, notation)
            case Blocked() | Incomplete() | OpenOverlap():
                pass
            case other:
                assert_never(other)

    def _by_implication(self, verdict: Verdict, by: Mapping[Property, Evidence]) -> Iterator[Block]:
        stronger = [
            replace(verdict, prop=prop, evidence=evidence, in_format_with_binders=False)
            for prop, evidence in by.items()
        ]
        new = [v for v in stronger if (v.relation.symbol, v.prop) not in self._known.properties]
        yield Paragraph(
            f"We show that {_meaning(verdict)}. By the implications in {self._notation.citation}, "
            f"it is enough that {self._subject(verdict)} is {listing(prop.adjective for prop in by)}"
            + ("." if new else ", which was shown above.")
        )
        for each in new:
            yield from self.argument(each)

    def _by_shapes(self, shapes: ByDependencies) -> Iterator[Block]:
        lead = (
            "Shapes. Here a binder is a plain operator, and all the names of a set count as one. "
            "So a name needs no fixing, and putting one for another changes nothing."
        )
        return self._by_claims(shapes, self._known.once(lead, "Shapes."), of_shapes=True)

    def _by_claims(self, proof: ByDependencies, lead: str, *, of_shapes: bool) -> Iterator[Block]:
        if not proof.claims:
            yield Paragraph(f"{lead} There is only the blank label.")
            return
        prose = ClaimProse(proof.claims, self._notation, self._known, of_shapes=of_shapes)
        why = cited([prose.citation(proved.claim) for proved in proof.claims])
        fixing = self._known.once(FIXING) if any(not isinstance(b, Paragraph) for b in prose.blocks) else ""
        result = "That there are finitely many shapes" if of_shapes else "This"
        follows = f"follows from {why}" if why.startswith("claim") else f"holds because {why}"
        yield Paragraph(f"{lead} {result} {follows}. {fixing}".strip())
        yield from prose.blocks

    def _format(self, verdict: Verdict, in_format: InFormat, lead: str) -> Iterator[Block]:
        system = self._analysis.format.system(verdict.prop)
        prose = InFormatProse(system, self._notation, self._known, self._most_rules)
        return prose.argument(verdict, in_format, lead)

    def _by_format(self, verdict: Verdict, in_format: InFormat, aim: str) -> Iterator[Block]:
        if not in_format.rules:
            yield Paragraph("No rule for it has an instance, so it has no transitions.")
            return
        yield from self._format(verdict, in_format, aim)
        yield Paragraph(
            "Each leaves finitely many values to the parameters in its rule's target, "
            "so it is finitely inhabited. "
            f"By the rule-format theorem of {self._notation.citation}, "
            f"{self._subject(verdict)} is {verdict.prop.adjective}."
        )

    def _format_with_binders(self, verdict: Verdict) -> Iterator[Block]:
        in_format = self._analysis.format.evidence(verdict.relation.symbol, verdict.prop)
        if in_format is None or not in_format.rules:
            return
        lead = self._known.once(
            f"Format. The rules also meet the format of {self._notation.citation}, "
            "if a name that a rule binds counts as determined where it cannot escape into the destination. "
            "That paper has no binders, so "
            "this reading is not the paper's, and the proof above does not rest on it.",
            "Format. These rules too meet the format, as it is read for binders.",
        )
        yield from self._format(verdict, in_format, lead)
