"""The open documents, what they import, and the results of their last checks."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import NamedTuple, Protocol

from tss.analysis.verdicts import Analysis, Verdict
from tss.diagnostics.collect import Findings, check_diagnostics, in_order
from tss.diagnostics.edits import Edit, Fix
from tss.diagnostics.internal_error import internal_error
from tss.diagnostics.invalid import syntax_diagnostics
from tss.diagnostics.model import Diagnostic, Related, in_first_file
from tss.ide.symbols import Symbol, declarations_of
from tss.syntax.imports import Loader
from tss.syntax.problems import Span
from tss.syntax.reader import Reader
from tss.syntax.text import Unreadable
from tss.syntax.unit import Location, Unit

_log = logging.getLogger(__name__)
_STALE = "this is from before your edits; save to check again"


class Disk(Protocol):
    def resolve(self, importer: str, path: str) -> str:
        """Gives the key of an imported file."""

    def read(self, key: str) -> str: ...

    def project_files(self, near: Iterable[str]) -> Iterable[str]:
        """Gives the keys of the workspace's files, and of those near the given ones."""


class Checked(NamedTuple):
    analysis: Analysis
    verdicts: list[Verdict]
    diagnostics: list[Diagnostic]
    pending: int = 0
    """This many checked properties had no verdict yet."""


def run_checks(unit: Unit, effort: int = 1, report: Callable[[Checked], object] | None = None) -> Checked:
    """A fault of ours becomes a diagnostic, and takes every verdict with it.

    `report` is given the results so far, after each verdict but the last.
    """
    try:
        analysis = Analysis(unit, effort)
        if report:
            for so_far in _results_so_far(analysis):
                report(so_far)
        return Checked(analysis, analysis.checked, check_diagnostics(analysis))
    except Exception as error:
        _log.exception("the check of %s failed", unit.file.key)
        return failed_check(unit, error)


def _results_so_far(analysis: Analysis) -> Iterator[Checked]:
    """Another analysis words them, so that the final diagnostics are those of a check that nobody watches."""
    unit = analysis.unit
    pending = len({(check.relation, check.prop) for check in unit.checks})
    wording = Analysis(unit)
    findings = Findings(wording)
    verdicts: list[Verdict] = []
    for verdict in islice(analysis.deciding(), max(pending - 1, 0)):
        findings.add(verdict)
        verdicts, pending = [*verdicts, verdict], pending - 1
        yield Checked(wording, verdicts, in_first_file(unit, findings.diagnostics), pending)


def failed_check(unit: Unit, error: Exception) -> Checked:
    return Checked(Analysis(unit), [], [internal_error(unit, error)])


class Import(NamedTuple):
    importer: str
    path: str


class Loaded(NamedTuple):
    """What an import led to."""

    key: str | None
    text: str | None
    fault: str = ""


@dataclass(eq=False)
class Document:
    key: str
    text: str
    reader: Reader
    checked: Checked | None = None
    imports: dict[Import, Loaded] = field(default_factory=dict)
    """These are the imports of the last reading, whether they were found or not."""
    _unit: Unit | None = None

    def change(self, text: str) -> None:
        self.text, self._unit = text, None

    @property
    def is_read(self) -> bool:
        return self._unit is not None

    @property
    def unit(self) -> Unit:
        if self._unit is None:
            self.imports.clear()
            self._unit = self.reader.read(self.text)
        return self._unit

    @property
    def is_checked(self) -> bool:
        """Tells whether the last check was of the declarations that the file has now."""
        if self.checked is None:
            return False
        then, now = self.checked.analysis.unit, self.unit
        return [file.declarations for file in then.files] == [file.declarations for file in now.files]

    def diagnostics(self) -> list[Diagnostic]:
        """The errors are current. The rest are those of the last check, less those of edited rules."""
        unit, found = self.unit, self.checked.diagnostics if self.checked else []
        if self.checked and self.checked.analysis.unit is not unit:
            found = [moved for diagnostic in found if (moved := _moved(diagnostic, unit))]
            if not self.is_checked:
                found = [replace(each, notes=(*each.notes, _STALE)) for each in found]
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
    """Finds the same place in a later reading, if its declaration is still there, unedited and valid."""
    old = location.file.at(location.span.start)
    new = old and unit.look_for(old.declaration)
    if not old or not new or (new.declaration.keyword == "rule" and new.declaration not in unit.written):
        return None
    return Location(new.file, location.span.shifted(new.start - old.start))


class Workspace:
    """One file may be open as several documents with one key. Its importers see the one edited last."""

    def __init__(self, disk: Disk) -> None:
        self._disk = disk
        self._documents: list[Document] = []
        """The one edited last comes first."""

    def open(self, key: str, text: str) -> Document:
        imports: dict[Import, Loaded] = {}
        document = Document(key, text, Reader(key, self._loader({}, imports)), imports=imports)
        self._documents = [*self._documents, document]
        return document

    def edit(self, document: Document, text: str) -> None:
        document.change(text)
        self._documents = [document, *(other for other in self._documents if other is not document)]

    def close(self, document: Document) -> None:
        self._documents = [other for other in self._documents if other is not document]

    def reader(self, key: str, texts: dict[str, str] | None = None) -> Reader:
        """Gives a reader that finds imports in `texts`, then in open documents, then on disk."""
        return Reader(key, self._loader(texts or {}, {}))

    def _loader(self, texts: dict[str, str], record: dict[Import, Loaded]) -> Loader:
        def load(importer: str, path: str) -> tuple[str, str]:
            key = None
            try:
                key = self._disk.resolve(importer, path)
                text = texts[key] if key in texts else self._text(key)
            except Unreadable as fault:
                record[Import(importer, path)] = Loaded(key, None, str(fault))
                raise
            record[Import(importer, path)] = Loaded(key, text)
            return key, text

        return load

    def _text(self, key: str) -> str:
        document = next((document for document in self._documents if document.key == key), None)
        return document.text if document else self._disk.read(key)

    def importers_of(self, key: str) -> list[Document]:
        return [
            document
            for document in self._documents
            if document.key != key and any(loaded.key == key for loaded in document.imports.values())
        ]

    def outdated(self) -> list[Document]:
        """Finds the documents with an import that now leads to another file, or to another text."""
        return [d for d in self._documents if d.is_read and self._loaded_again(d.imports) != d.imports]

    def _loaded_again(self, imports: Iterable[Import]) -> dict[Import, Loaded]:
        record: dict[Import, Loaded] = {}
        load = self._loader({}, record)
        for importer, path in imports:
            # The record holds the fault.
            with suppress(Unreadable):
                load(importer, path)
        return record

    def reread(self, unit: Unit, texts: dict[str, str]) -> Unit:
        return self.reader(unit.file.key, texts).read(texts.get(unit.file.key, unit.file.text))

    def units(self, *, importers_only: bool = False) -> Iterator[Unit]:
        """Gives the open documents as they are now, and then, lazily, the other files of the project."""
        opened = [document.unit for document in self._documents]
        return chain(opened, self._unopened(opened, importers_only))

    def _unopened(self, opened: list[Unit], importers_only: bool) -> Iterator[Unit]:
        open_keys = {unit.file.key for unit in opened}
        for key in self._disk.project_files(file.key for unit in opened for file in unit.files):
            if key in open_keys:
                continue
            try:
                text = self._disk.read(key)
            except Unreadable as fault:
                _log.warning("left %s out of a search: %s", key, fault)
                continue
            if "import" in text or not importers_only:
                yield self.reader(key).read(text)

    def units_sharing(self, unit: Unit, symbol: Symbol) -> Iterator[Unit]:
        """Gives the unit, and the others that hold a file in which it declares the symbol."""
        homes = {mention.location.file.key for mention in declarations_of(unit, symbol)} or {unit.file.key}
        others = (other for other in self.units(importers_only=True) if other is not unit)
        return chain([unit], (other for other in others if any(file.key in homes for file in other.files)))
