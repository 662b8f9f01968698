"""A file's sets and sorts as one aligned grammar, each beside the metavariables that range over it."""

from collections.abc import Iterator, Sequence

from tss.core.grammar import Applied, FiniteSetsOf, Includes, MapsOf, Production
from tss.core.sorts import TERM, ConstantSet, GrammarSort, Sort
from tss.core.terms import App
from tss.export.latex.alignment import LINE_WIDTH, Sized, aligned, in_lines
from tss.export.latex.built_ins import Fixed
from tss.export.latex.printer import LatexPrinter
from tss.syntax.declarations import Kind
from tss.syntax.productions import ReadProduction
from tss.syntax.vocabulary import Item

_SEPARATOR_WIDTH = 4


def grammar(printer: LatexPrinter) -> str:
    entries = printer.scope.names.values()
    ranging: dict[Sort, list[str]] = {e.sort: [] for e in entries if e.kind in (Kind.SET, Kind.SORT)}
    for entry in entries:
        if entry.kind in (Kind.VARIABLE, Kind.PARAMETER):
            ranging.setdefault(entry.sort, []).append(entry.name)
    shown = {sort: names for sort, names in ranging.items() if names or sort.name in printer.scope.sites}
    widest_names = max((len(", ".join(names)) for names in shown.values()), default=0)
    room = LINE_WIDTH - widest_names - max((len(sort.name) for sort in shown), default=0) - 8
    groups = [list(_rows(sort, names, room, printer)) for sort, names in shown.items()]
    return aligned(groups, pairs=3, gap="2pt")


def _rows(sort: Sort, names: Sequence[str], room: int, printer: LatexPrinter) -> Iterator[str]:
    metavariables = ", ".join(map(printer.metavariable, names))
    if sort is TERM:
        yield rf"{metavariables} &\colon \text{{any term}}"
        return
    member_of = r"\in" if names else r"\mathrel{\phantom{\in}}"
    head = f"{metavariables} &{member_of} {printer.sort(sort)}"
    lines = list(_definition(sort, room, printer))
    if not lines:
        yield head
    for n, (sign, line) in enumerate(lines):
        yield rf"{'&' if n else head} &\;\;{sign}{{}} &{line}"


def _definition(sort: Sort, room: int, printer: LatexPrinter) -> Iterator[tuple[str, str]]:
    """Gives each line with the sign that goes before it."""
    scope, fixed = printer.scope, printer.macros.fixed
    if isinstance(sort, ConstantSet) and (sort.named or sort.is_finite):
        yield from _members(sort, room, printer)
    if not isinstance(sort, GrammarSort):
        return
    match scope.grammar.productions[sort.name]:
        case [MapsOf(keys, values)]:
            yield "=", fixed(Fixed.MAPS, *(printer.sort(scope.grammar.sort(s)) for s in (keys, values)))
        case [FiniteSetsOf(elements)]:
            yield "=", fixed(Fixed.FINSETS, printer.sort(scope.grammar.sort(elements)))
        case _:
            written = scope.calculus.productions[scope.sites[sort.name].declaration]
            sized = [Sized(production(read, printer), read.span.end - read.span.start) for read in written]
            for n, line in enumerate(in_lines(sized, room, _SEPARATOR_WIDTH)):
                separated = f" {fixed(Fixed.OR)} ".join(line) if len(line) > 1 else line[0]
                yield fixed(Fixed.OR if n else Fixed.PRODUCES), separated


def _members(sort: ConstantSet, room: int, printer: LatexPrinter) -> Iterator[tuple[str, str]]:
    members = [Sized(printer.applied(name, ()), len(name)) for name in sort.named]
    lines = in_lines(members if sort.is_finite else [*members, Sized(r"\ldots", 3)], room, len(", ")) or [[]]
    for n, line in enumerate(lines):
        opening, closing = r"\phantom{\{}" if n else r"\{", r"\}" if line is lines[-1] else ","
        yield "" if n else "=", opening + ", ".join(line) + closing


def production(read: ReadProduction, printer: LatexPrinter) -> str:
    """Sets a production, or a judgement's group, through the macro that its terms have."""
    return _with_holes(read.production, [hole(item, printer) for item in read.items if item.is_hole], printer)


def _with_holes(meant: Production, holes: Sequence[str], printer: LatexPrinter) -> str:
    assert not isinstance(meant, MapsOf | FiniteSetsOf)
    if isinstance(meant, Includes):
        return holes[0]
    if not isinstance(meant, Applied):
        return printer.term(meant)
    if isinstance(meant.symbol, str):
        return printer.applied(meant.symbol, holes)
    return printer.term(App(meant.symbol))


def hole(item: Item, printer: LatexPrinter) -> str:
    """Sets what stands for an argument: a metavariable, a sort, a set or a constant."""
    scope = printer.scope
    assert item.sort is not None
    if isinstance(item.sort, str) and item.sort not in scope.declared_sorts:
        return _with_holes(scope.grammar.productions[item.sort][0], (), printer)
    entry = scope.lookup(item.text)
    if entry and entry.kind in (Kind.VARIABLE, Kind.PARAMETER):
        return printer.metavariable(item.text)
    return printer.sort(scope.grammar.sort(item.sort))
