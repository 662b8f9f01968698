"""The symbols that a file declares, and the regions that can be folded."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from tss.syntax.declarations import Kind
from tss.syntax.lexical import BLANK_SPACE, COMMENT
from tss.syntax.pieces import span_of
from tss.syntax.problems import Span
from tss.syntax.scope import Scope
from tss.syntax.text import LINE_END
from tss.syntax.unit import Location, Placed, SourceFile

_COMMENT_LINE = rf"{BLANK_SPACE}*{COMMENT}"
_COMMENT_BLOCK = re.compile(rf"(?<![^\r\n]){_COMMENT_LINE}(?:(?:{LINE_END.pattern}){_COMMENT_LINE})+")


class Outlined(NamedTuple):
    name: str
    kind: Kind
    detail: str
    whole: Location
    name_location: Location
    children: tuple["Outlined", ...] = ()


class Fold(NamedTuple):
    first_line: int
    last_line: int
    is_comment: bool


def outline(file: SourceFile, scope: Scope | None = None) -> Iterator[Outlined]:
    """Only a scope can tell what productions, judgements and equations declare."""

    def function_of(placed: Placed) -> str | None:
        written = scope.equations.get(placed.declaration) if scope else None
        return written.function.name if written else None

    for function, run in groupby(file.placed(), key=function_of):
        if scope and function:
            yield _function(function, list(run), scope)
        else:
            yield from (item for placed in run for item in _declared(placed, scope))


def _one_line(location: Location) -> str:
    return " ".join(location.text.split())


def _function(name: str, equations: list[Placed], scope: Scope) -> Outlined:
    """Equations that follow one another are one entry."""
    lefts = [placed.locate(scope.equations[placed.declaration].left) for placed in equations]
    children = tuple(
        Outlined(_one_line(left), Kind.FUNCTION, "equation", placed.locate(), left)
        for placed, left in zip(equations, lefts, strict=True)
    )
    whole = Location(equations[0].file, Span(equations[0].start, equations[-1].locate().span.end))
    return Outlined(
        name.strip(), Kind.FUNCTION, "function", whole, lefts[0], children if children[1:] else ()
    )


def _declared(placed: Placed, scope: Scope | None) -> Iterator[Outlined]:
    declaration = placed.declaration
    if scope and (judgement := scope.calculus.judgements.get(declaration)):
        name, span, meaning, _ = judgement.declared
        notation = placed.locate(span_of(declaration.pieces))
        yield Outlined(name, meaning.kind, _one_line(notation), placed.locate(), placed.locate(span))
        return
    lines = declaration.conclusion_lines
    detail = declaration.text[lines[0].start : lines[0].end].strip() if lines else ""
    productions = scope.calculus.productions.get(declaration, ()) if scope else ()
    found = [
        Outlined(
            name=name.strip(),
            kind=meaning.kind,
            detail=detail or meaning.kind.value,
            whole=placed.locate(span),
            name_location=placed.locate(span),
        )
        for name, span, meaning, _ in (
            *declaration.declares,
            *(p.declared for p in productions if p.declared),
        )
    ]
    if declaration.keyword in ("rule", "set", "sort"):
        yield found[0]._replace(whole=placed.locate(), children=tuple(found[1:]))
    elif declaration.keyword != "judgement":
        yield from found


def matching(files: Iterable[tuple[SourceFile, Scope]], query: str) -> list[Outlined]:
    """Gives the symbols whose names hold the query's letters in order."""

    def fits(name: str) -> bool:
        letters = iter(name.casefold())
        return all(letter in letters for letter in query.casefold())

    distinct: dict[str, tuple[SourceFile, Scope]] = {}
    for file, scope in files:
        distinct.setdefault(file.key, (file, scope))
    return [
        each
        for file, scope in distinct.values()
        for item in outline(file, scope)
        for each in (item, *(() if item.kind is Kind.FUNCTION else item.children))
        if fits(each.name)
    ]


def folds(file: SourceFile) -> Iterator[Fold]:
    regions = [(placed.locate().span, False) for placed in file.placed()]
    regions += [(Span(*found.span()), True) for found in _COMMENT_BLOCK.finditer(file.text)]
    for (start, end), is_comment in regions:
        first, last = file.lines.number(start), file.lines.number(end)
        if first < last:
            yield Fold(first, last, is_comment)
