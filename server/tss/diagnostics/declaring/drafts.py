"""A file with declarations added to it, and the edits that would add them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import cached_property
from itertools import accumulate
from os.path import commonprefix
from typing import NamedTuple

from tss.diagnostics.edits import Edit, apply_edits, edit, indentation, line_end, lines_after, lines_before
from tss.syntax.declarations import Declaration
from tss.syntax.lexical import ELLIPSES
from tss.syntax.problems import Span
from tss.syntax.reader import Reader
from tss.syntax.scope import Scope
from tss.syntax.text import Unreadable, line_start
from tss.syntax.unit import Location, Placed, SourceFile, Unit

_ORDER = ("import", "set", "param", "var", "const", "op", "sort", "relation", "predicate", "judgement")
"""Declarations are usually written in this order, and all others after them."""
_LISTS = ("var", "param", "const")
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_WIDTH = 80


class Addition(NamedTuple):
    keyword: str
    """This is that of a new declaration, or else `production` or `member`."""
    text: str
    within: str = ""
    """This is the sort or set of a variable, a parameter, a production or a member."""

    def __str__(self) -> str:
        if self.keyword == "production":
            return f"sort {self.within} ::= … | {self.text}"
        if self.keyword == "member":
            return f"set {self.within} = {{{self.text}, …}}"
        return f"{self.keyword} {self.text}{f' in {self.within}' if self.within else ''}"


def merged(additions: Sequence[Addition]) -> list[Addition]:
    """Joins those that can share a line, and puts them in the usual order."""
    groups: dict[tuple[str, str, str], list[str]] = {}
    for each in dict.fromkeys(additions):
        can_share = each.keyword in (*_LISTS, "production", "member")
        groups.setdefault((each.keyword, each.within, "" if can_share else each.text), []).append(each.text)
    joined = [
        Addition(keyword, (" | " if keyword == "production" else ", ").join(texts), within)
        for (keyword, within, _), texts in groups.items()
    ]
    return sorted(joined, key=lambda each: _rank(each.keyword))


def _rank(keyword: str) -> int:
    return _ORDER.index(keyword) if keyword in _ORDER else len(_ORDER)


class Draft:
    def __init__(
        self, reader: Reader, texts: dict[str, str], key: str, text: str, added: tuple[Addition, ...] = ()
    ) -> None:
        """The reader loads its imports from `texts`, where the first is that of its own file."""
        self._reader, self._texts, self._key = reader, texts, key
        self.text, self.added = text, added

    @staticmethod
    def of(unit: Unit, file: SourceFile) -> Draft:
        texts = {each.key: each.text for each in unit.files}

        def load(importer: str, path: str) -> tuple[str, str]:
            if (imported := unit.imports.get((importer, path))) is None:
                raise Unreadable("it was not read")
            return imported.key, texts[imported.key]

        draft = Draft(Reader(unit.file.key, load), texts, file.key, file.text)
        draft.unit = unit
        return draft

    @cached_property
    def unit(self) -> Unit:
        self._texts[self._key] = self.text
        return self._reader.read(next(iter(self._texts.values())))

    @property
    def scope(self) -> Scope:
        return self.unit.scope

    @property
    def file(self) -> SourceFile:
        return next(file for file in self.unit.files if file.key == self._key)

    @cached_property
    def invalid(self) -> list[Declaration]:
        """Unlike the unit's errors, these include the declarations that fail because another does."""
        unit = self.unit
        failed = {clash.declaration for clash in unit.scope.clashes}
        failed |= {error.placed.declaration for error in unit.errors}
        return [
            each
            for each in self.file.declarations
            if each in failed or each.problem or (each.keyword == "rule" and each not in unit.written)
        ]

    def with_edits(self, edits: Sequence[Edit], added: Sequence[Addition] = ()) -> Draft:
        text = apply_edits(self.text, edits)
        return Draft(self._reader, self._texts, self._key, text, (*self.added, *added))

    def without(self, pattern: str) -> Draft:
        return Draft(self._reader, self._texts, self._key, re.sub(pattern, "", self.text), self.added)

    def adding(self, additions: Sequence[Addition]) -> Draft:
        # What extends a declaration comes before the lines that are added at its end.
        ordered = sorted(merged(additions), key=lambda each: each.keyword not in ("production", "member"))
        edits = [found for each in ordered if (found := self._edit(each))]
        first = _top_of(next(self.file.placed()))
        if edits and first.declaration.keyword == "rule":
            edits.append(edit(self.file, first.start, first.start, "\n"))
        return self.with_edits(edits, additions) if additions else self

    def _edit(self, addition: Addition) -> Edit | None:
        placed = list(self.file.placed())
        if addition.keyword in ("production", "member"):
            site = self.scope.sites.get(addition.within)
            owner = next((p for p in placed if site and p.declaration is site.declaration), None)
            write = _with_production if addition.keyword == "production" else _with_member
            return write(owner, addition.text) if owner else None
        for each in placed if addition.keyword == "var" and addition.within else ():
            if each.declaration.keyword == "var" and each.declaration.subject.meaning.sets == (
                addition.within,
            ):
                end = each.start + each.declaration.declares[-1].span.end
                return edit(self.file, end, end, f", {addition.text}")
        rank = _rank(addition.keyword)
        leading = []
        for each in placed:
            if each.declaration.keyword == "rule":
                break
            if each.declaration.keyword not in ("", "check") and _rank(each.declaration.keyword) <= rank:
                leading.append(each)
        alike = [each for each in leading if each.declaration.keyword == addition.keyword] or leading
        if alike:
            return lines_after(alike[-1], [str(addition)])
        return lines_before(_top_of(placed[0]), [str(addition)])

    def edits_to(self, file: SourceFile) -> tuple[Edit, ...]:
        """Gives small edits that turn the file into this draft, so that the cursor stays where it is."""
        return tuple(_differences(file, self.text))


def _top_of(first: Placed) -> Placed:
    """A comment that touches a rule is about the rule, and stays with it."""
    text, start = first.file.text, first.start
    while first.declaration.keyword == "rule" and line_start(text, start) > 0:
        before = text[: line_start(text, start)].removesuffix("\n").removesuffix("\r")
        line = before[line_start(before, len(before)) :]
        if not line.lstrip().startswith("#"):
            break
        start = len(before) - len(line.lstrip())
    return first._replace(start=start)


def _with_production(sort: Placed, productions: str) -> Edit:
    """They go on the last line while they fit, unless the sort has a line for each."""
    file, end = sort.file, sort.locate().span.end
    last = file.text[line_start(file.text, end) : end]
    is_column = last.lstrip().startswith("|")
    if not is_column and len(f"{last} | {productions}") <= _WIDTH:
        return edit(file, end, end, f" | {productions}")
    indent = indentation(file.text, end) if is_column else f"{indentation(file.text, sort.start)}  "
    end = line_end(file.text, end)
    return edit(file, end, end, "".join(f"\n{indent}| {each}" for each in productions.split(" | ")))


def _with_member(owner: Placed, member: str) -> Edit:
    declaration = owner.declaration
    end = owner.start + declaration.declares[-1].span.end
    if len(declaration.declares) > 1:
        return edit(owner.file, end, end, f", {member}")
    is_infinite = not declaration.subject.meaning.finite
    members = f" = {{{member}{f', {ELLIPSES[0]}' if is_infinite else ''}}}"
    return edit(owner.file, end, owner.locate().span.end, members)


def _differences(file: SourceFile, text: str) -> Iterator[Edit]:
    old, new = _LINE.findall(file.text), _LINE.findall(text)
    offsets = [0, *accumulate(map(len, old))]
    for tag, a, b, c, d in SequenceMatcher(None, old, new).get_opcodes():
        if tag != "equal":
            before, after = "".join(old[a:b]), "".join(new[c:d])
            tail = len(commonprefix([before[::-1], after[::-1]]))  # noqa: RUF071
            before, after = before[: len(before) - tail], after[: len(after) - tail]
            head = len(commonprefix([before, after]))  # noqa: RUF071
            yield Edit(Location(file, Span(offsets[a] + head, offsets[a] + len(before))), after[head:])
