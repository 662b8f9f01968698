"""The state of the server: open buffers, the client's abilities, and conversions that need both."""

from __future__ import annotations

import asyncio
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from tss._version import __version__
from tss.ide.analysis import Analysis
from tss.ide.diagnostics.model import Diagnostic
from tss.ide.edits import Edit
from tss.ide.workspace import Document, Workspace
from tss.lsp.disk import Disk, key_of, name_of, uri_of
from tss.lsp.positions import Positions
from tss.lsp.protocol import Protocol
from tss.lsp.workers import Worker
from tss.syntax.text import Lines
from tss.syntax.unit import Location, SourceFile


@dataclass(eq=False)
class Buffer:
    uri: str
    version: int
    lines: Lines
    document: Document
    check: asyncio.Task[None] | None = None
    publication: asyncio.TimerHandle | None = None
    _analysis: Analysis | None = None

    @property
    def analysis(self) -> Analysis:
        """Of the current text, for the `quick` worker alone."""
        if self._analysis is None or self._analysis.unit is not self.document.unit:
            self._analysis = Analysis(self.document.unit)
        return self._analysis


@dataclass
class Settings:
    check_on_type: bool = False
    inlay_hints: bool = False
    verdict_notifications: bool = False


class Session(LanguageServer):
    def __init__(self) -> None:
        super().__init__("tss", __version__, protocol_cls=Protocol)
        self.disk = Disk()
        self.project = Workspace(self.disk)
        self.buffers: dict[str, Buffer] = {}
        """By the name that `name_of` gives their URI."""
        self.positions = Positions()
        self.settings = Settings()
        self.exit_status = 1
        self.abilities: Any = None
        # Verdicts can take seconds, and must not hold up hover or completion.
        self.slow, self.quick = Worker(), Worker()

    def report_server_error(self, error: Exception, source: Any) -> None:
        """The client already has an error response, or asked for none: a pop-up would only annoy."""
        print(f"tss: {error!r}", file=sys.stderr)

    def shutdown(self) -> None:
        """pygls would wait here for its reading thread, which may be blocked for good."""

    def supports(self, capability: str) -> Any:
        return reduce(lambda part, name: getattr(part, name, None), capability.split("."), self.abilities)

    def buffer(self, uri: str) -> Buffer | None:
        return self.buffers.get(name_of(uri))

    def open(self, item: types.TextDocumentItem) -> Buffer:
        name = name_of(item.uri)
        # A link and its target may both be open; the second keeps its own name.
        key = name if key_of(name) in self.project.documents else key_of(name)
        key = f"{key} (2)" if key in self.project.documents else key
        self.buffers[name] = Buffer(
            item.uri, item.version, Lines(item.text), self.project.open(key, item.text)
        )
        return self.buffers[name]

    def buffer_of(self, key: str) -> Buffer | None:
        return next((buffer for buffer in self.buffers.values() if buffer.document.key == key), None)

    def offset(self, buffer: Buffer, position: types.Position) -> int:
        return self.positions.offset(buffer.lines, position)

    def lines(self, file: SourceFile) -> Lines:
        """The buffer's own index is kept up edit by edit, so use it where it fits."""
        buffer = self.buffer_of(file.key)
        return buffer.lines if buffer and buffer.lines.text is file.text else file.lines

    def range(self, location: Location) -> types.Range:
        return self.positions.range(self.lines(location.file), location.span)

    def uri(self, key: str) -> str:
        buffer = self.buffer_of(key)
        return buffer.uri if buffer else uri_of(key)

    def location(self, location: Location) -> types.Location:
        return types.Location(self.uri(location.file.key), self.range(location))

    def text_edit(self, change: Edit) -> types.TextEdit:
        return types.TextEdit(self.range(change.location), change.text)

    def is_current(self, edits: Iterable[Edit]) -> bool:
        files = {change.location.file for change in edits}
        return all(buffer.lines.text == file.text for file in files if (buffer := self.buffer_of(file.key)))

    def workspace_edit(self, edits: Iterable[Edit]) -> types.WorkspaceEdit:
        by_file: dict[str, list[types.TextEdit]] = {}
        for change in edits:
            by_file.setdefault(change.location.file.key, []).append(self.text_edit(change))
        if not self.supports("workspace.workspace_edit.document_changes"):
            return types.WorkspaceEdit(changes={self.uri(key): found for key, found in by_file.items()})
        versions = {buffer.document.key: buffer.version for buffer in self.buffers.values()}
        return types.WorkspaceEdit(
            document_changes=[
                types.TextDocumentEdit(
                    types.OptionalVersionedTextDocumentIdentifier(self.uri(key), versions.get(key)), found
                )
                for key, found in by_file.items()
            ]
        )

    def diagnostic(self, found: Diagnostic) -> types.Diagnostic:
        related = [
            types.DiagnosticRelatedInformation(self.location(place), text) for place, text in found.related
        ]
        return types.Diagnostic(
            self.range(found.location),
            found.full_message,
            types.DiagnosticSeverity(found.severity.value),
            found.code,
            source="tss",
            tags=[types.DiagnosticTag.Unnecessary] if found.code == "junk-rule" else None,
            related_information=related or None,
        )
