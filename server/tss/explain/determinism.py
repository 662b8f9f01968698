"""Why a relation is deterministic or is not, in words."""

from collections.abc import Iterator, Sequence

from tss.core.formulas import BLANK, DEFAULT, LABEL, SOURCE, TARGET, is_transition, subject_of
from tss.core.substitution import Substitution, apply
from tss.core.symbols import HelperSymbol
from tss.core.terms import App, Var, variables_of
from tss.evidence.determinism import (
    ByOverlaps,
    Denied,
    Functional,
    Incompatible,
    NoProof,
    OpenOverlap,
    Overlap,
    SameOutput,
    TwoTargets,
)
from tss.explain.blocks import Block, Items, Paragraph, code, listing, sentence
from tss.explain.established import Citation, Established, cited
from tss.explain.lemmas import determines
from tss.explain.naming import readable
from tss.explain.notation import Notation

_MOST_PAIRS_NAMED = 3


def summary(proof: ByOverlaps, notation: Notation) -> str:
    own = next(iter(proof.lemmas.values()))
    pairs = [
        f"{notation.rule_name(o.first)} with {notation.rule_name(o.second)}"
        for o in _once(own)
        if o.first is not o.second
    ]
    if not pairs:
        return "no two rules apply to one origin, and each gives one target"
    named = listing(dict.fromkeys(pairs), most=_MOST_PAIRS_NAMED)
    return f"where rules overlap ({named}), they exclude each other or give one target"


def details(proof: ByOverlaps, aim: str, notation: Notation, known: Established) -> Iterator[Block]:
    own = next(iter(proof.lemmas))
    if own in known.functions:
        yield Paragraph(f"{aim} This is claim {known.functions[own]}.")
        return
    new = {lemma: overlaps for lemma, overlaps in proof.lemmas.items() if lemma not in known.functions}
    if all(_is_plain(overlap) for overlaps in new.values() for overlap in overlaps):
        yield Paragraph(f"{aim} {sentence(summary(proof, notation))}")
        return
    known.functions |= {lemma: next(known.numbers) for lemma in new}
    together = ", for the claims below together" if len(new) > 1 else ""
    yield Paragraph(
        f"{aim} Take two proofs that start alike, and use induction on their total size{together}. "
        "Any two rules that are not listed cannot both end them, or plainly agree."
    )
    if any(isinstance(lemma.symbol, HelperSymbol) for lemma in new):
        yield Paragraph(
            f"{code('split(t, E, e)')} says that {code('t')} is {code('E[e]')}, where {code('e')} is a "
            f"{code('redex')} of some rule. A function is read as a predicate of its arguments and its value."
        )
    for lemma, overlaps in new.items():
        citations: dict[Functional, Citation] = dict(known.functions)
        citations |= {other: f"induction hypothesis for claim {known.functions[other]}" for other in new}
        citations[lemma] = "induction hypothesis"
        by_words: dict[str, dict[str, None]] = {}
        for overlap in (o for o in _once(overlaps) if not _is_plain(o)):
            by_words.setdefault(_why(overlap, citations, notation), {})[_where(overlap, notation)] = None
        yield Paragraph(f"Claim {known.functions[lemma]}. {_statement(lemma, overlaps, notation)}.")
        if by_words:
            yield Items([f"{'; '.join(pairs)}: {words}." for words, pairs in by_words.items()])


def _once(overlaps: Sequence[Overlap]) -> list[Overlap]:
    """Each pair of rules was compared both ways round."""
    return sorted(
        (o for o in overlaps if o.first.name <= o.second.name), key=lambda o: (o.first.name, o.second.name)
    )


def _is_plain(overlap: Overlap) -> bool:
    return (
        overlap.first is overlap.second and not overlap.agreements and isinstance(overlap.ending, SameOutput)
    )


def _statement(lemma: Functional, overlaps: Sequence[Overlap], notation: Notation) -> str:
    name = code(notation.printer.call(App(lemma.symbol).name, ()))
    if not overlaps:
        return f"No rule proves {name}"
    head = overlaps[0].head
    subject = "a step" if head.name == DEFAULT and is_transition(head) else name
    return f"In {subject}, {determines(head, lemma.function)}"


def _names(overlap: Overlap, notation: Notation) -> Substitution:
    formulas = [overlap.head, *(f for each in overlap.agreements for f in (each.mine, each.theirs))]
    formulas += overlap.ending.formulas if isinstance(overlap.ending, NoProof) else ()
    return readable(variables_of(formulas), notation.printer.scope)


def _where(overlap: Overlap, notation: Notation) -> str:
    first, second = notation.rule_name(overlap.first), notation.rule_name(overlap.second)
    head = apply(overlap.head, _names(overlap, notation))
    if isinstance(written := subject_of(overlap.first.conclusion), Var) and written.stands_for:
        # The rule's own source may be a binder or a context, which says more.
        head = overlap.first.conclusion
    at = notation.printer.term(head.args[SOURCE]) if is_transition(head) else notation.printer.formula(head)
    return (
        f"{f'{first} twice' if overlap.first is overlap.second else f'{first} and {second}'}, at {code(at)}"
    )


def _why(overlap: Overlap, citations: dict[Functional, Citation], notation: Notation) -> str:
    names = _names(overlap, notation)

    def shown(formula: App) -> str:
        return code(notation.printer.formula(apply(formula, names)))

    steps = [
        f"{shown(mine)} agrees with {shown(theirs)} ({cited([citations[Functional(mine.symbol, function)]])})"
        for mine, theirs, function in overlap.agreements
    ]
    match overlap.ending:
        case NoProof(formulas) as no_proof:
            verb = "has no proof" if len(formulas) == 1 else "cannot both be proved"
            ending = f"{listing(map(shown, formulas))} {verb}"
            ending += ", by induction on proofs" if no_proof.is_by_induction else ""
        case Denied():
            ending = "a negative premise of one denies what the other needs"
        case Incompatible():
            ending = "they cannot both apply"
        case _:
            ending = "the results are the same"
    return ", so ".join(filter(None, (listing(steps), ending)))


def blockage(blocked: OpenOverlap, notation: Notation, *, names_flag: bool) -> str:
    if blocked.overlap is None:
        advice = "; --effort raises the limit" if names_flag else ""
        return f"the search for a proof ran out of steps, and no two targets were found{advice}"
    return f"one target was not shown for {_where(blocked.overlap, notation)}; no two targets were found"


def claim(found: TwoTargets, notation: Notation) -> str:
    first, second = (proof.conclusion for proof in found.proofs)
    label = "" if first.args[LABEL] is BLANK else f" with the label {notation.terms([first.args[LABEL]])}"
    targets = listing(code(notation.printer.term(formula.args[TARGET])) for formula in (first, second))
    rules = [proof.rule for proof in found.parting]
    by = (
        f"both by {notation.rule_name(rules[0])}"
        if rules[0] is rules[1]
        else f"by {notation.rule_names(rules)}"
    )
    return f"the source {notation.terms([first.args[SOURCE]])}{label} has the two targets {targets}, {by}"


def derivations(found: TwoTargets, notation: Notation) -> list[Block]:
    return [Paragraph("The proof checker has replayed both derivations:"), *map(notation.tree, found.proofs)]
