"""Places, edits and diagnostics in the client's terms: its columns, its URIs, and what it can take."""

from collections.abc import Iterable
from functools import cached_property

from lsprotocol import types
from pygls.exceptions import JsonRpcContentModified

from tss.diagnostics.edits import Edit
from tss.diagnostics.model import Diagnostic
from tss.lsp import paths
from tss.lsp.session import Buffer, Session
from tss.syntax.unit import Location, SourceFile


class Reply:
    """One answer about one buffer. Where links give a file several names, that buffer's view decides."""

    def __init__(self, session: Session, asker: Buffer | None) -> None:
        self._session, self._asker = session, asker
        self._uris: dict[SourceFile, str] = {}

    def location(self, location: Location) -> types.Location:
        return types.Location(self._uri(location.file), self._session.range(location))

    def text_edits(self, edits: Iterable[Edit]) -> list[types.TextEdit]:
        """Edits that were worked out for older text must not be applied to newer, and are refused."""
        found = []
        for location, text in edits:
            if self._session.buffers_of(location.file.key) and not self._buffers_with_text_of(location.file):
                raise JsonRpcContentModified("the text has changed")
            found.append(types.TextEdit(self._session.range(location), text))
        return found

    def workspace_edit(self, edits: Iterable[Edit], *, in_every_buffer: bool = False) -> types.WorkspaceEdit:
        """A file that is open under several names is edited in one of its buffers, unless told otherwise."""
        by_uri: dict[str, list[types.TextEdit]] = {}
        for change in edits:
            file = change.location.file
            others = [buffer.uri for buffer in self._buffers_with_text_of(file)] if in_every_buffer else []
            for uri in dict.fromkeys([self._uri(file), *others]):
                by_uri.setdefault(uri, []).extend(self.text_edits([change]))
        if not self._session.supports("workspace.workspace_edit.document_changes"):
            return types.WorkspaceEdit(changes=by_uri)
        versions = {buffer.uri: buffer.version for buffer in self._session.buffers.values()}
        return types.WorkspaceEdit(
            document_changes=[
                types.TextDocumentEdit(
                    types.OptionalVersionedTextDocumentIdentifier(uri, versions.get(uri)), found
                )
                for uri, found in by_uri.items()
            ]
        )

    def diagnostic(self, found: Diagnostic) -> types.Diagnostic:
        supports = self._session.supports
        diagnostic = types.Diagnostic(
            range=self._session.range(found.location),
            message=found.full_message,
            severity=types.DiagnosticSeverity(found.severity.value),
            code=found.code,
            source="tss",
        )
        tags = supports("text_document.publish_diagnostics.tag_support.value_set") or ()
        if found.code == "junk-rule" and types.DiagnosticTag.Unnecessary in tags:
            diagnostic.tags = [types.DiagnosticTag.Unnecessary]
        if found.related and supports("text_document.publish_diagnostics.related_information"):
            diagnostic.related_information = [
                types.DiagnosticRelatedInformation(self.location(place), text)
                for place, text in found.related
            ]
        return diagnostic

    def _buffers_with_text_of(self, file: SourceFile) -> list[Buffer]:
        return [buffer for buffer in self._session.buffers_of(file.key) if buffer.lines.text == file.text]

    def _uri(self, file: SourceFile) -> str:
        if file not in self._uris:
            self._uris[file] = self._choose_uri(file)
        return self._uris[file]

    def _choose_uri(self, file: SourceFile) -> str:
        """Prefers the buffer that asked, then an open one with the file's best name, then any open one."""
        buffers = self._buffers_with_text_of(file) or self._session.buffers_of(file.key)
        if self._asker and self._asker in buffers:
            return self._asker.uri
        name = self._name(file.key)
        if not buffers:
            return paths.uri_of(name)
        return next((buffer.uri for buffer in buffers if buffer.name == name), buffers[0].uri)

    def _name(self, key: str) -> str:
        """Prefers the name that the imports spell, and then one through a folder that the client knows."""
        disk = self._session.disk
        found = disk.found_as.get(key, key)
        return (
            self._imported.get(key)
            or paths.name_below([*self._linked_parents, *disk.folders], key)
            # The file lies outside the workspace, but a link inside it may lead there.
            or paths.name_below(disk.folders, found)
            or found
        )

    @cached_property
    def _imported(self) -> dict[str, str]:
        return paths.imported_names(self._asker.document.unit, self._asker.name) if self._asker else {}

    @cached_property
    def _linked_parents(self) -> list[str]:
        names = self._imported.values() or [buffer.name for buffer in self._session.buffers.values()]
        return list(dict.fromkeys(parent for name in names for parent in paths.linked_parents(name)))
