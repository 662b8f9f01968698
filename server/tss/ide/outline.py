"""The symbols that a file declares, and the regions that can be folded."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tss.syntax.declarations import Kind
from tss.syntax.unit import Location, SourceFile

_COMMENT_BLOCK = re.compile(r"(?<![^\r\n])[^\S\r\n]*#[^\r\n]*(?:(?:\r\n|\r|\n)[^\S\r\n]*#[^\r\n]*)+")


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
                name.strip(),
                meaning.kind,
                detail or meaning.kind.value,
                placed.locate(span),
                placed.locate(span),
            )
            for name, span, meaning, _ in declaration.declares
        ]
        if declaration.keyword in ("rule", "set"):
            yield found[0]._replace(whole=placed.locate(), children=tuple(found[1:]))
        else:
            yield from found


def matching(files: Iterable[SourceFile], query: str) -> list[Outlined]:
    """Those whose names hold the query's letters in order."""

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
    for (start, end), is_comment in regions + [
        (found.span(), True) for found in _COMMENT_BLOCK.finditer(file.text)
    ]:
        first, last = file.lines.position(start)[0], file.lines.position(end)[0]
        if first < last:
            yield Fold(first, last, is_comment)
