"""A witness in words."""

from collections.abc import Iterator

from tss.core.conditions import substitute_all
from tss.core.formulas import BLANK, indices_of
from tss.core.properties import Property
from tss.core.substitution import apply, fresh, substitute
from tss.core.terms import App, Member, Pow, Term, Var, is_opaque, tuple_of, variables_of
from tss.core.traversal import subterms
from tss.evidence.witnesses import FIRST_MEMBERS, Witness
from tss.explain.blocks import Block, Items, Paragraph, code, listing
from tss.explain.naming import readable
from tss.explain.notation import PART_NAMES, Notation
from tss.explain.sequences import recurrence, repeated_pump

_MOST_CHARACTERS_ON_A_LINE = 70
_MOST_SYMBOLS_OF_A_LOOP = 120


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
    formula, rising, printer = _writable_pattern(witness, notation), witness.family.rising, notation.printer
    if formula is None:
        if not witness.pumped:
            return f"{', '.join(map(code, transitions(witness, notation)))}, and so on"
        if sequence := _as_sequence(witness, notation):
            return sequence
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


def _writable_pattern(witness: Witness, notation: Notation) -> App | None:
    """A power of a mixfix operator has no notation."""
    formula, mixfix = witness.pattern, notation.printer.scope.mixfix
    if formula is None or any(isinstance(t, Pow) and t.symbol in mixfix for t in subterms(formula)):
        return None
    return formula


def _as_sequence(witness: Witness, notation: Notation) -> str | None:
    found, printer = recurrence(witness), notation.printer
    if found is None:
        return None
    unused = sorted("tuvw", key=lambda letter: printer.scope.lookup(letter) is not None and letter != "t")
    letters = dict(zip(found.step, unused, strict=False))
    names = {v: notation.nth(letter, v.sort) for v, letter in letters.items()}

    def equations(subscript: str, values: dict[Var, Term]) -> str:
        return listing(
            code(f"{notation.subscripted(letter, subscript)} = {printer.term(substitute(values[v], names))}")
            for v, letter in letters.items()
        )

    return (
        f"{code(printer.formula(apply(found.formula, names)))}, where {equations('0', found.first)}, "
        f"and each further trip round {notation.rule_names(witness.pumped)} "
        f"gives {equations('n+1', found.step)}"
    )


def _bound_names(formula: App, notation: Notation) -> set[str]:
    """Gives the names that are printed for binders. A counter with one of them would be captured."""
    if not notation.printer.scope.has_binders:
        return set()
    unnamed = apply(formula, {v: fresh(Var("_counter", v.sort)) for v in formula.variables})
    written = map(notation.printer.as_written, unnamed.args)
    return {part.name for term in written for part in subterms(term) if isinstance(part, Member)}


def details(witness: Witness, notation: Notation) -> Iterator[Block]:
    """Gives what `family` leaves out."""
    has_formula = _writable_pattern(witness, notation) is not None
    if has_formula and witness.pumped and (sequence := _as_sequence(witness, notation)):
        yield Paragraph(f"The family is {sequence}.")
    yield from _loop(witness, notation)
    replayed = "The proof checker has replayed the first three"
    if has_formula or witness.pumped:
        yield Paragraph(f"{replayed} members:")
        yield Items([code(shown) for shown in transitions(witness, notation)])
        yield Paragraph(f"{_far_members(witness)} The proof of member 2:")
    else:
        yield Paragraph(f"{replayed}. {_far_members(witness)} The proof of member 2:")
    yield notation.tree(witness.proofs[1])


def _loop(witness: Witness, notation: Notation) -> Iterator[Block]:
    """Gives one trip round the pump as a derived rule."""
    if (pump := repeated_pump(witness)) is None:
        return
    loop, printer = pump.loop, notation.printer
    both = tuple_of([loop.hole, loop.head])
    if both.size > _MOST_SYMBOLS_OF_A_LOOP or any(map(is_opaque, subterms(both))):
        return
    names = readable(variables_of([both, *loop.conditions]), printer.scope)
    hole, head = (code(printer.formula(apply(formula, names))) for formula in (loop.hole, loop.head))
    # Arithmetic on a call is kept both as a sum and as the call's value.
    each = {
        frozenset(printer.conditions((c,)).split(" = ")): c for c in substitute_all(loop.conditions, names)
    }
    conditions = printer.conditions(tuple(each.values()))
    yield Paragraph(
        f"One trip round {notation.rule_names(loop.rules)} extends a proof of {hole} to one of {head}"
        f"{f', where {code(conditions)}' if conditions else ''}. "
        f"The members follow by induction on the number of trips."
    )


def _far_members(witness: Witness) -> str:
    # People count members from 1.
    numbers = [f"{n + 1:,}" for n in witness.far_proofs]
    also = f"It has also replayed {'members' if len(numbers) > 1 else 'member'} {listing(numbers)}"
    if any(n > witness.horizon for n in witness.far_proofs):
        return f"{also}, beyond every numeral in the rules."
    too_large = "beyond every numeral in the rules are too large to replay."
    return f"{also}; those {too_large}" if numbers else f"Members {too_large}"
