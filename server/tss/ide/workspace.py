"""The open documents, what they import, and the results of their last checks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple, Protocol

from tss.ide.analysis import Analysis, Verdict
from tss.ide.diagnostics.collect import check_diagnostics, in_order, internal_error
from tss.ide.diagnostics.invalid import syntax_diagnostics
from tss.ide.diagnostics.model import Diagnostic, Related
from tss.ide.edits import Edit, Fix
from tss.ide.symbols import Symbol, declarations_of
from tss.syntax.problems import Span
from tss.syntax.reader import Reader
from tss.syntax.text import Unreadable
from tss.syntax.unit import Location, Unit


class Disk(Protocol):
    def resolve(self, importer: str, path: str) -> str:
        """The key of an imported file."""

    def read(self, key: str) -> str: ...

    def project_files(self) -> Iterable[str]: ...


class Checked(NamedTuple):
    analysis: Analysis
    verdicts: list[Verdict]
    diagnostics: list[Diagnostic]


def run_checks(unit: Unit) -> Checked:
    """A fault of ours becomes a diagnostic, and takes every verdict with it."""
    try:
        analysis = Analysis(unit)
        return Checked(analysis, analysis.checked, check_diagnostics(analysis))
    except Exception as error:
        return Checked(Analysis(unit), [], [internal_error(unit, error)])


@dataclass(eq=False)
class Document:
    key: str
    text: str
    reader: Reader
    checked: Checked | None = None
    wants: set[str] = field(default_factory=set)
    """The files that its imports lead to, found or not."""
    _unit: Unit | None = None

    def change(self, text: str) -> None:
        self.text, self._unit = text, None

    @property
    def unit(self) -> Unit:
        if self._unit is None:
            self.wants.clear()
            self._unit = self.reader.read(self.text)
        return self._unit

    @property
    def is_checked(self) -> bool:
        """The last check was of the declarations that the file has now."""
        if self.checked is None:
            return False
        then, now = self.checked.analysis.unit, self.unit
        return [file.declarations for file in then.files] == [file.declarations for file in now.files]

    def diagnostics(self) -> list[Diagnostic]:
        """Errors as of now; the rest as of the last check, moved with the text, less those of
        edited rules.
        """
        unit, found = self.unit, self.checked.diagnostics if self.checked else []
        if self.checked and self.checked.analysis.unit is not unit:
            found = [moved for diagnostic in found if (moved := _moved(diagnostic, unit))]
        return in_order([*syntax_diagnostics(unit), *found])


def _moved(diagnostic: Diagnostic, unit: Unit) -> Diagnostic | None:
    location = relocate(diagnostic.location, unit)
    if location is None and diagnostic.code == "internal-error":
        return replace(diagnostic, location=Location(unit.file, Span(0, 0)))
    if location is None:
        return None

    def fixes() -> Iterator[Fix]:
        for fix in diagnostic.fixes():
            edits = [
                Edit(place, text)
                for old, text in fix.edits
                if (place := relocate(old, unit)) and place.text == old.text
            ]
            if len(edits) == len(fix.edits):
                yield replace(fix, edits=tuple(edits))

    related = tuple(
        Related(place, text) for old, text in diagnostic.related if (place := relocate(old, unit))
    )
    return replace(diagnostic, location=location, related=related, fixes=fixes)


def relocate(location: Location, unit: Unit) -> Location | None:
    """The same place in a later reading, if its declaration is still there, unedited and valid."""
    old = location.file.at(location.span.start)
    new = old and unit.look_for(old.declaration)
    if not old or not new or (new.declaration.keyword == "rule" and new.declaration not in unit.written):
        return None
    return Location(new.file, location.span.shifted(new.start - old.start))


class Workspace:
    def __init__(self, disk: Disk) -> None:
        self._disk = disk
        self.documents: dict[str, Document] = {}

    def open(self, key: str, text: str) -> Document:
        wants: set[str] = set()
        self.documents[key] = Document(key, text, self.reader(key, wants=wants), wants=wants)
        return self.documents[key]

    def close(self, key: str) -> None:
        self.documents.pop(key, None)

    def reader(self, key: str, texts: dict[str, str] | None = None, wants: set[str] | None = None) -> Reader:
        """One that finds imports in `texts`, then in open documents, then on disk."""

        def load(importer: str, path: str) -> tuple[str, str]:
            imported = self._disk.resolve(importer, path)
            if wants is not None:
                wants.add(imported)
            return imported, texts[imported] if texts and imported in texts else self._text(imported)

        return Reader(key, load)

    def _text(self, key: str) -> str:
        return self.documents[key].text if key in self.documents else self._disk.read(key)

    def refresh_importers(self, key: str) -> list[Document]:
        importers = [
            document for document in self.documents.values() if key in document.wants and document.key != key
        ]
        for document in importers:
            document.change(document.text)
        return importers

    def reread(self, unit: Unit, texts: dict[str, str]) -> Unit:
        return self.reader(unit.file.key, texts).read(texts.get(unit.file.key, unit.file.text))

    def units(self, *, importers_only: bool = False) -> Iterator[Unit]:
        """Of the open documents as they are now, and then, lazily, of the project's other files."""
        return chain([document.unit for document in self.documents.values()], self._unopened(importers_only))

    def _unopened(self, importers_only: bool) -> Iterator[Unit]:
        for key in self._disk.project_files():
            with suppress(Unreadable):
                if key not in self.documents and (
                    "import" in (text := self._disk.read(key)) or not importers_only
                ):
                    yield self.reader(key).read(text)

    def units_sharing(self, unit: Unit, symbol: Symbol) -> Iterator[Unit]:
        """The unit, and the others that hold a file in which it declares the symbol."""
        homes = {mention.location.file.key for mention in declarations_of(unit, symbol)} or {unit.file.key}
        others = (other for other in self.units(importers_only=True) if other.file.key != unit.file.key)
        return chain([unit], (other for other in others if any(file.key in homes for file in other.files)))
