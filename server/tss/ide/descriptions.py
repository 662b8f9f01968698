"""What hover says of a name or a token: its declaration, and what follows from the rest of the file."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from tss.core.binders import Binder
from tss.core.budget import OutOfSteps
from tss.core.formulas import DEFAULT
from tss.core.members import smallest_members
from tss.core.sorts import INT, NAT, TERM, GrammarSort, Sort
from tss.core.subsorts import is_subsort
from tss.diagnostics.edits import line_end
from tss.explain.blocks import Block, Paragraph, Table, Verbatim, code, listing
from tss.ide.notations import judgement_named
from tss.ide.symbols import Origin, Symbol, declaration_of
from tss.syntax.declarations import Declaration, Kind
from tss.syntax.patterns import Mixfix
from tss.syntax.problems import Span
from tss.syntax.text import LINE_END, line_start
from tss.syntax.unit import Placed, Unit

_MOST_LISTED = 12
_INTEGERS = "The integers …, -1, 0, 1, …, which include the natural numbers."
_UP_TO_RENAMING = "Terms that differ only in their bound names are the same term."
_BUILT_IN = {
    NAT.name: "The natural numbers 0, 1, 2, …",
    INT.name: _INTEGERS,
    "ℤ": _INTEGERS,
    DEFAULT: "The relation of arrows without a suffix.",
}


def describe(unit: Unit, symbol: Symbol) -> Iterator[Block]:
    found = declaration_of(unit, symbol)
    if found is None:
        if text := _BUILT_IN.get(symbol.name):
            yield Paragraph(text)
        return
    scope, declaration = unit.scope, found.placed.declaration
    is_operator = symbol.kind in (Kind.CONSTANT, Kind.OPERATOR, Kind.MIXFIX)
    if symbol.kind in (Kind.FUNCTION, Kind.MIXFIX) and symbol.name in scope.functions:
        yield from _function(unit, symbol.name, found)
    elif is_operator and declaration in scope.calculus.productions:
        yield from _operator(unit, symbol.name)
    else:
        yield Verbatim(_source(declaration))
        yield from comment_above(found.placed)
        if declaration.keyword == "judgement":
            yield from parts_of_judgement(unit, symbol.name)
        elif is_operator:
            yield from _operator(unit, symbol.name)
        elif entry := scope.names.get(symbol.name):
            # A question about a large grammar may be given up, and the declaration is then all there is.
            with suppress(OutOfSteps):
                yield from _range(unit, entry.sort, symbol.kind)


def _source(declaration: Declaration, span: Span | None = None) -> str:
    return "\n".join(LINE_END.split(declaration.text[slice(*span)] if span else declaration.text))


def _some(names: Iterable[str]) -> str:
    shown = [code(name) for name in dict.fromkeys(names)]
    more = len(shown) - _MOST_LISTED
    return listing(shown if more <= 0 else [*shown[:_MOST_LISTED], f"{more:,} more"])


def _range(unit: Unit, sort: Sort, kind: Kind) -> Iterator[Block]:
    if kind is Kind.VARIABLE and isinstance(sort, GrammarSort):
        yield Paragraph(f"It ranges over the sort {code(sort.name)}.")
        yield Verbatim(_source(unit.scope.sites[sort.name].declaration))
    elif kind is Kind.VARIABLE and unit.scope.declared_sorts:
        yield Paragraph("It has no sort, so it ranges over all closed terms.")
    elif kind in (Kind.SORT, Kind.SET):
        sentences = [_size(unit, sort)] if kind is Kind.SORT else []
        others = [other for other in unit.scope.declared_sorts.values() if other is not sort]
        if inner := _some(other.name for other in others if other.size and is_subsort(other, sort)):
            sentences.append(f"It includes {inner}.")
        if sort.size and (outer := _some(other.name for other in others if is_subsort(sort, other))):
            sentences.append(f"It is included in {outer}.")
        if sentences:
            yield Paragraph(" ".join(sentences))


def _size(unit: Unit, sort: Sort) -> str:
    if sort.size == 0:
        return "This sort is empty, so a rule with a variable of it has no instance."
    if not sort.is_finite:
        return "This sort is infinite."
    if sort.size > _MOST_LISTED:
        return "This sort is finite."
    return f"This sort is finite: {_some(map(unit.printer.term, smallest_members(sort, _MOST_LISTED)))}."


def _operator(unit: Unit, name: str) -> Iterator[Block]:
    """Shows each production that has the operator, and not the whole of each sort."""
    lines = [
        f"sort {declaration.subject.name} ::= {_source(declaration, read.span)}"
        if declaration.keyword == "sort"
        else _source(declaration)
        for declaration, productions in unit.scope.calculus.productions.items()
        for read in productions
        if read.declared and read.declared.name == name
    ]
    if lines:
        yield Verbatim(_first_lines(list(dict.fromkeys(lines)), "productions"))
        if (mixfix := unit.scope.mixfix.get(name)) and (mixfix.open_left or mixfix.open_right):
            yield Paragraph(_precedence(mixfix))
    if binder := unit.scope.grammar.binders.get(name):
        yield Paragraph(f"{_what_it_binds(unit, binder)} {_UP_TO_RENAMING}")


def bound_here(unit: Unit, binder: Binder, name: str) -> Iterator[Block]:
    """Describes a name that stands in one of the binder's binding positions."""
    yield Paragraph(f"Here {code(name)} is in a binding position. {_what_it_binds(unit, binder)}")
    yield Paragraph(f"A variable in its scope may have {code(name)} free. {_UP_TO_RENAMING}")


def _what_it_binds(unit: Unit, binder: Binder) -> str:
    declaration, read = next(
        (declaration, read)
        for declaration, productions in unit.scope.calculus.productions.items()
        for read in productions
        if read.binder == binder
    )
    holes = [hole.text for hole in read.holes]
    clauses = [
        f"{code(holes[place])} in {_some(holes[n] for n in scope)}" for place, _, scope in binder.binds
    ]
    return f"{code(' '.join(_source(declaration, read.span).split()))} binds {', and '.join(clauses)}."


def _first_lines(lines: list[str], noun: str) -> str:
    more = len(lines) - _MOST_LISTED
    return "\n".join(lines if more <= 1 else [*lines[:_MOST_LISTED], f"# and {more:,} more {noun}"])


def _precedence(mixfix: Mixfix) -> str:
    grouping = f" and groups to the {mixfix.associativity}" if mixfix.associativity else ""
    if mixfix.level is None:
        return f"{code(mixfix.symbol)} has no level{grouping}."
    return f"{code(mixfix.symbol)} has level {mixfix.level}{grouping}. A higher level binds tighter."


def _function(unit: Unit, name: str, origin: Origin) -> Iterator[Block]:
    declaration = origin.placed.declaration
    equations = [_source(d) for d, written in unit.scope.equations.items() if written.function.name == name]
    heading = [] if declaration in unit.scope.equations else [_source(declaration)]
    yield Verbatim(_first_lines(heading + equations, "equations"))
    yield from comment_above(origin.placed)
    if len(equations) > 1:
        yield Paragraph("The first equation that matches, and whose conditions hold, gives the value.")
    elif not equations and declaration.keyword == "function" and unit.scope.is_calculus:
        yield Paragraph("It has no equations, so it is abstract: what holds must hold whatever it gives.")


def parts_of_judgement(unit: Unit, name: str) -> Iterator[Block]:
    if (found := judgement_named(unit.scope, name)) is None:
        return
    declaration, written = found
    judgement, shape = written.judgement, written.shape
    rows = [["index", code(index.text), _sort_name(index.sort)] for index in shape.suffix_indices]
    for role, span, part in zip(judgement.roles, written.parts, shape.parts, strict=True):
        sorts = ", ".join(_sort_name(item.sort) for item in part if item.is_hole)
        rows.append([role, code(" ".join(_source(declaration, span).split())), sorts])
    yield Paragraph(f"This is the {'predicate' if judgement.is_predicate else 'relation'} {code(name)}.")
    yield Table([["Part", "Written", "Sort"], *rows])


def _sort_name(sort: Sort | str | None) -> str:
    if sort is None or sort is TERM:
        return "any term"
    return code(sort if isinstance(sort, str) else sort.name)


def comment_above(placed: Placed) -> Iterator[Block]:
    """Gives the comment lines that touch the declaration from above, or else the one that ends its line."""
    text = placed.file.text
    lines: list[str] = []
    start = line_start(text, placed.start)
    while start:
        end = start - 2 if text.endswith("\r\n", 0, start) else start - 1
        start = line_start(text, end)
        line = text[start:end].strip()
        if not line.startswith("#"):
            break
        lines.append(line)
    end = placed.locate().span.end
    lines = lines[::-1] or [text[end : line_end(text, end)].strip()]
    if comment := "\n".join(line.lstrip("#").strip() for line in lines).strip():
        yield Verbatim(comment, "text")
