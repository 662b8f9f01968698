"""The symbols that a file declares, and the regions that can be folded."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tss.syntax.declarations import Kind
from tss.syntax.lexical import BLANK_SPACE, COMMENT
from tss.syntax.problems import Span
from tss.syntax.text import LINE_END
from tss.syntax.unit import Location, SourceFile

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


def outline(file: SourceFile) -> Iterator[Outlined]:
    for placed in file.placed():
        declaration = placed.declaration
        lines = declaration.conclusion_lines
        detail = declaration.text[lines[0].start : lines[0].end].strip() if lines else ""
        found = [
            Outlined(
                name=name.strip(),
                kind=meaning.kind,
                detail=detail or meaning.kind.value,
                whole=placed.locate(span),
                name_location=placed.locate(span),
            )
            for name, span, meaning, _ in declaration.declares
        ]
        if declaration.keyword in ("rule", "set"):
            yield found[0]._replace(whole=placed.locate(), children=tuple(found[1:]))
        else:
            yield from found


def matching(files: Iterable[SourceFile], query: str) -> list[Outlined]:
    """Gives the symbols whose names hold the query's letters in order."""

    def fits(name: str) -> bool:
        letters = iter(name.casefold())
        return all(letter in letters for letter in query.casefold())

    distinct: dict[str, SourceFile] = {}
    for file in files:
        distinct.setdefault(file.key, file)
    return [
        each
        for file in distinct.values()
        for item in outline(file)
        for each in (item, *item.children)
        if fits(each.name)
    ]


def folds(file: SourceFile) -> Iterator[Fold]:
    regions = [(placed.locate().span, False) for placed in file.placed()]
    regions += [(Span(*found.span()), True) for found in _COMMENT_BLOCK.finditer(file.text)]
    for (start, end), is_comment in regions:
        first, last = file.lines.number(start), file.lines.number(end)
        if first < last:
            yield Fold(first, last, is_comment)
