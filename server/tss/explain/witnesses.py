"""A witness in words."""

from tss.core.formulas import BLANK, indices_of
from tss.core.properties import Property
from tss.core.substitution import apply, fresh
from tss.core.terms import App, Member, Pow, Var, tuple_of
from tss.core.traversal import subterms
from tss.evidence.witnesses import FIRST_MEMBERS, Witness
from tss.explain.blocks import Block, Items, Paragraph, code, listing
from tss.explain.naming import readable
from tss.explain.notation import PART_NAMES, Notation

_MOST_CHARACTERS_ON_A_LINE = 70


def transitions(witness: Witness, notation: Notation) -> list[str]:
    return [notation.conclusion(proof) for proof in witness.proofs]


def instances(lead: str, witness: Witness, notation: Notation) -> str:
    """Puts the first members after some words: on their line if they are short, or else one to a line."""
    members = transitions(witness, notation)
    if sum(map(len, members)) <= _MOST_CHARACTERS_ON_A_LINE:
        return f"{lead} {', '.join(members)}, …"
    return "\n  ".join((lead, *members))


def claim(witness: Witness, prop: Property, notation: Notation) -> str:
    """Says, for instance, that the source `f(0)` has infinitely many labels."""
    first = witness.proofs[0].conclusion
    fixed = [
        f"the {PART_NAMES[p]} {notation.terms([first.args[p]])}"
        for p in sorted(prop.origin)
        if first.args[p] is not BLANK
    ]
    growing = [f"{PART_NAMES[p]}s" for p in witness.family.growing_parts() if p in prop.destination]
    relation = code(notation.printer.relation(first))
    if not fixed:
        return f"{relation} has infinitely many {listing(growing)}"
    within = f" in {relation}" if indices_of(first) else ""
    return (
        f"{listing(fixed)} {'has' if len(fixed) == 1 else 'have'} infinitely many {listing(growing)}{within}"
    )


def family(witness: Witness, notation: Notation) -> str:
    """Gives the whole family, as a formula if it can be written as one."""
    formula, rising, printer = witness.pattern, witness.family.rising, notation.printer
    mixfix = printer.scope.mixfix
    if formula is None or any(isinstance(t, Pow) and t.symbol in mixfix for t in subterms(formula)):
        if not witness.pumped:
            return f"{', '.join(map(code, transitions(witness, notation)))}, and so on"
        parts = listing(PART_NAMES[part] for part in witness.family.growing_parts())
        return f"each further trip round {notation.rule_names(witness.pumped)} gives a larger {parts}"
    shown = [v for v in formula.variables if v in rising]
    names = readable(shown, printer.scope, _bound_names(formula, notation))
    rows = [[witness.family.rising_at(n)[v] for v in shown] for n in range(FIRST_MEMBERS)]
    values = ", ".join(printer.term(row[0] if len(row) == 1 else tuple_of(row)) for row in rows)
    counter = notation.parts([names.get(v, v) for v in shown])
    pump = f", by repeating {notation.rule_names(witness.pumped)}" if witness.pumped else ""
    series = code(f"{counter} = {values}, {printer.sign('…')}")
    return f"{code(printer.formula(apply(formula, names)))} for {series}{pump}"


def _bound_names(formula: App, notation: Notation) -> set[str]:
    """Gives the names that are printed for binders. A counter with one of them would be captured."""
    if not notation.printer.scope.has_binders:
        return set()
    unnamed = apply(formula, {v: fresh(Var("_counter", v.sort)) for v in formula.variables})
    written = map(notation.printer.as_written, unnamed.args)
    return {part.name for term in written for part in subterms(term) if isinstance(part, Member)}


def details(witness: Witness, notation: Notation) -> list[Block]:
    return [
        Paragraph("The proof checker has replayed the first three:"),
        Items([code(shown) for shown in transitions(witness, notation)]),
        Paragraph(f"{_far_members(witness)} The proof of the second:"),
        notation.tree(witness.proofs[1]),
    ]


def _far_members(witness: Witness) -> str:
    # People count members from 1.
    numbers = [f"{n + 1:,}" for n in witness.far_proofs]
    also = f"It has also replayed {'members' if len(numbers) > 1 else 'member'} {listing(numbers)}"
    if any(n > witness.horizon for n in witness.far_proofs):
        return f"{also}, beyond every numeral in the rules."
    too_large = "beyond every numeral in the rules are too large to replay."
    return f"{also}; those {too_large}" if numbers else f"Members {too_large}"
