"""Lemmas that were proved by induction, in words."""

from typing import assert_never

from tss.core.formulas import DEFAULT, TARGET, is_transition
from tss.core.terms import App
from tss.core.traversal import Path
from tss.evidence.lemmas import Function, Lemma, Material, SizeBound, Subterm
from tss.explain.blocks import code, listing
from tss.explain.notation import PART_NAMES
from tss.syntax.printer import Printer


def lemma_text(formula: App, lemma: Lemma, printer: Printer) -> str:
    """Says what the lemma says of the formula's relation or predicate."""
    is_default = is_transition(formula) and formula.name == DEFAULT
    relation = "a step" if is_default else code(printer.call(formula.name, ()))
    match lemma:
        case SizeBound(part, (), slack):
            subject = f"{part_name(formula, part)} of {relation}"
            return f"by induction on proofs, the size of {subject} is at most {slack}"
        case SizeBound(part, by, slack):
            bound = listing(part_name(formula, path) for path in by)
            if len(by) > 1:
                bound += " together"
            if slack > 0:
                bound += f" plus {slack}"
            size = "smaller" if slack < 0 else "no larger"
            return f"by induction on proofs, {part_name(formula, part)} of {relation} is {size} than {bound}"
        case Function(inputs, output):
            given = listing(dict.fromkeys(part_name(formula, (n,)) for n in inputs))
            result = part_name(formula, (output,))
            return f"{relation} is deterministic: there is at most one value of {result} for {given}"
        case Subterm(part):
            where = "the source or of a closed term in the rules"
            return f"by induction on proofs, the {PART_NAMES[part]} of {relation} is a subterm of {where}"
        case Material():
            given = "the source, the label" if lemma.inputs_before == TARGET else "the source"
            what = "is made of parts of" if lemma.whole else "holds only set members from"
            subject = f"the {PART_NAMES[lemma.part]} of {relation}"
            return f"by induction on proofs, {subject} {what} {given} and the rules"
        case _:
            assert_never(lemma)


def part_name(formula: App, path: Path) -> str:
    argument, *inside = path
    if is_transition(formula):
        whole = f"the {PART_NAMES.get(argument - len(formula.args), 'index')}"
    else:
        whole = f"argument {argument + 1}"
    return f"part {inside[0] + 1} of {whole}" if inside else whole
