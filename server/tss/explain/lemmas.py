"""Lemmas that were proved by induction, in words."""

from typing import assert_never

from tss.core.formulas import DEFAULT, TARGET, is_transition
from tss.core.terms import App
from tss.core.traversal import Path
from tss.evidence.dependencies import ByLemma
from tss.evidence.lemmas import Function, Lemma, Material, SizeBound, Subterm
from tss.explain.blocks import code, listing
from tss.explain.notation import PART_NAMES
from tss.solver.sizes import Norm, Without
from tss.syntax.printer import Printer

_MOST_COMPANIONS_NAMED = 3


def lemma_text(formula: App, lemma: Lemma, printer: Printer) -> str:
    method = "" if isinstance(lemma, Function) else "by induction on proofs, "
    return method + lemma_statement(formula, lemma, printer)


def lemma_proof(used: ByLemma, printer: Printer) -> str:
    """Says how the lemma was proved, and why it leaves finitely many values."""
    others = _companions(used, printer)
    company = f", together with {others}" if others else ""
    kept = "them" if others else "it"
    keeps = f"Proof by induction on proofs{company}: each rule keeps {kept} if its premises do."
    match used.lemma:
        case Function():
            return f"Proof by induction on proofs{company}: any two rules that overlap agree."
        case SizeBound(norm=Norm.WEIGHT):
            return f"{keeps} A member of a set counts by its number, so finitely many terms have each size."
        case SizeBound(norm=Without(constant=constant)):
            return f"{keeps} Sizes do not count {code(printer.term(constant))}."
        case SizeBound():
            return keeps
        case Subterm() | Material():
            return f"{keeps} There are finitely many such."
        case other:
            assert_never(other)


def _companions(used: ByLemma, printer: Printer) -> str:
    """Names the lemmas that are proved in the same induction, or counts them if they are many."""
    lemmas = used.induction.lemmas
    others = sum(map(len, lemmas.values())) - 1
    own = lemmas.get(used.formula.symbol, ())
    said = dict.fromkeys(lemma_statement(used.formula, lemma, printer) for lemma in own)
    said.pop(lemma_statement(used.formula, used.lemma, printer), None)
    if len(own) == others + 1 and len(said) <= _MOST_COMPANIONS_NAMED:
        return listing(f"the claim that {statement}" for statement in said)
    return f"{others} more of its kind" if others else ""


def determines(formula: App, function: Function) -> str:
    """Says, for instance, that the source and the label determine the target."""
    given = list(dict.fromkeys(part_name(formula, (n,)) for n in function.inputs))
    result = part_name(formula, (function.output,))
    if not given:
        return f"{result} is always the same"
    return f"{listing(given)} {'determine' if len(given) > 1 else 'determines'} {result}"


def lemma_statement(formula: App, lemma: Lemma, printer: Printer) -> str:
    """Says what the lemma says of the formula's relation or predicate."""
    is_default = is_transition(formula) and formula.name == DEFAULT
    relation = "a step" if is_default else code(printer.call(formula.name, ()))
    match lemma:
        case SizeBound(part, (), slack):
            subject = f"{part_name(formula, part)} of {relation}"
            return f"the size of {subject} is at most {slack}"
        case SizeBound(part, by, slack):
            bound = listing(part_name(formula, path) for path in by)
            if len(by) > 1:
                bound += " together"
            if slack > 0:
                bound += f" plus {slack}"
            size = "smaller" if slack < 0 else "no larger"
            return f"{part_name(formula, part)} of {relation} is {size} than {bound}"
        case Function():
            return f"{relation} is deterministic: {determines(formula, lemma)}"
        case Subterm(part):
            where = "the source or of a closed term in the rules"
            return f"the {PART_NAMES[part]} of {relation} is a subterm of {where}"
        case Material():
            given = "the source, the label" if lemma.inputs_before == TARGET else "the source"
            what = "is made of parts of" if lemma.whole else "holds only set members from"
            subject = f"the {PART_NAMES[lemma.part]} of {relation}"
            return f"{subject} {what} {given} and the rules"
        case _:
            assert_never(lemma)


def part_name(formula: App, path: Path) -> str:
    argument, *inside = path
    if is_transition(formula):
        whole = f"the {PART_NAMES.get(argument - len(formula.args), 'index')}"
    else:
        whole = f"argument {argument + 1}"
    return f"part {inside[0] + 1} of {whole}" if inside else whole
