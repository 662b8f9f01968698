"""Where the free names of a formula come from, in words."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from tss.core.formulas import BLANK, LABEL, indices_of, is_transition
from tss.core.functions import Builtin, FreeNames
from tss.core.grammar import alternatives_of, may_hold_members
from tss.core.properties import Property
from tss.core.sorts import TERM, ConstantSet, Sort
from tss.core.substitution import apply, fresh
from tss.core.symbols import HelperSymbol, RelationSymbol, Symbol
from tss.core.terms import App, Term, Var
from tss.evidence.nominal import MEMBER, LabelKind, NameTables, Occurrences, Table, for_any_label, parts_of
from tss.explain.blocks import Block, Items, Paragraph, code, listing
from tss.explain.established import Established
from tss.explain.naming import by_role
from tss.explain.notation import Notation


def names_argument(
    names: NameTables, prop: Property, notation: Notation, known: Established
) -> Iterator[Block]:
    inclusions = list(_inclusions(names, prop, notation))
    if new := list(filter(known.once, inclusions)):
        yield Paragraph(
            "Names. These hold together by induction on proofs, but for the names that the file mentions:"
        )
        yield Items(new)
    elif inclusions:
        yield Paragraph("Names. The inclusions above bound them.")


def _inclusions(found: NameTables, prop: Property, notation: Notation) -> Iterator[str]:
    for names, tables in found.tables.items():
        among = (
            f", for the names in {code(notation.printer.name(names.name))}" if len(found.tables) > 1 else ""
        )
        for symbol, table in tables.items():
            for formula, rows in _by_label(symbol, table, notation):
                formula = apply(formula, by_role(formula, notation.printer.scope))
                given = (*indices_of(formula), formula.args[prop.origin[0]]) if is_transition(formula) else ()
                if facts := list(_facts(parts_of(formula, rows[0].label), given, rows, names, notation)):
                    yield f"In {code(notation.printer.formula(formula))}{among}: {listing(facts)}."


def _by_label(symbol: Symbol, table: Table, notation: Notation) -> Iterator[tuple[App, list[Occurrences]]]:
    """Gives a pattern for each kind of label that has rows, or one for them all if some row is for any."""
    if not table or isinstance(symbol, HelperSymbol):
        return
    example = next(iter(table.values())).conclusion
    sorts = notation.printer.scope.sorts_of(example)
    args: list[Term] = [
        arg if arg is BLANK else _some(sort) for arg, sort in zip(example.args, sorts, strict=True)
    ]
    kinds = dict.fromkeys(row.label for row in table)
    if not isinstance(symbol, RelationSymbol) or None in kinds or MEMBER in kinds:
        yield App(symbol, tuple(args)), [for_any_label(row) for row in table]
        return
    for kind in kinds:
        args[LABEL] = _label(kind, sorts[LABEL])
        yield App(symbol, tuple(args)), [row for row in table if row.label == kind]


def _some(sort: Sort) -> Var:
    return fresh(Var("_part", sort))


def _label(kind: LabelKind, sort: Sort) -> Term:
    assert kind is not None
    symbol, arity = kind
    rows = alternatives_of(sort).applied.get(kind, ())
    return App(symbol, tuple(map(_some, rows[0] if len(rows) == 1 else [TERM] * arity)))


def _names_in(part: Term, names: ConstantSet) -> App:
    return App(Builtin.SET_OF if part.sort is names else FreeNames((names,)), (part,))


def _facts(
    parts: Sequence[Term],
    given: Sequence[Term],
    rows: Sequence[Occurrences],
    names: ConstantSet,
    notation: Notation,
) -> Iterator[str]:
    """Says of each part but the given ones which of the others have all its names between them, if any do."""
    places = [
        n for n, part in enumerate(parts) if any(may_hold_members(v.sort, names) for v in part.variables)
    ]
    free = {n: notation.printer.term(_names_in(parts[n], names)) for n in places}
    for place in (n for n in places if parts[n] not in given):
        others = [n for n in places if n != place]
        for cover in (some for size in range(len(others) + 1) for some in combinations(others, size)):
            if all(any(row.is_free[n] for n in cover) for row in rows if row.is_free[place]):
                union = f" {notation.printer.sign('∪')} ".join(free[n] for n in cover) or notation.set_of(())
                if parts[place].sort is names:
                    yield code(f"{notation.printer.term(parts[place])} {notation.printer.sign('∈')} {union}")
                else:
                    yield code(f"{free[place]} {notation.printer.sign('⊆')} {union}")
                break
