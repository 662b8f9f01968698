"""The state of the server: open buffers, the client's abilities, and conversions that need both."""

from __future__ import annotations

import asyncio
import os
import sys
from contextlib import suppress
from dataclasses import dataclass
from threading import Event
from typing import Any, BinaryIO, NoReturn

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInternalError
from pygls.io_ import StdoutWriter, run_async
from pygls.lsp.server import LanguageServer

from tss._version import __version__
from tss.analysis.verdicts import Analysis
from tss.ide.rule_blocks import RulesInBlocks
from tss.ide.workspace import Document, Workspace
from tss.lsp.abilities import Abilities
from tss.lsp.converter import create_converter
from tss.lsp.disk import Disk
from tss.lsp.faults import log
from tss.lsp.paths import key_of, name_of
from tss.lsp.positions import Positions
from tss.lsp.protocol import Protocol
from tss.lsp.streams import ChunkReader
from tss.lsp.workers import Worker
from tss.syntax.text import Lines
from tss.syntax.unit import Location, SourceFile


@dataclass(eq=False)
class Buffer:
    """A text that is open in the editor, with the work on it that is under way."""

    uri: str
    name: str
    version: int
    lines: Lines
    document: Document
    check: asyncio.Task[None] | None = None
    first_results: asyncio.Future[None] | None = None
    """This is done once the newest check has shown some verdicts ahead of the rest."""
    publication: asyncio.TimerHandle | None = None
    verification: asyncio.Task[Any] | None = None
    _quick_analysis: Analysis | None = None
    _quick_rules: RulesInBlocks | None = None

    @property
    def quick_analysis(self) -> Analysis:
        """An analysis of the current text. Take it on the event loop, and use it only on the quick worker."""
        unit = self.document.unit
        if self._quick_analysis is None or self._quick_analysis.unit is not unit:
            self._quick_rules = RulesInBlocks(unit.specification, earlier=self._quick_rules)
            self._quick_analysis = Analysis(unit, rules=self._quick_rules)
        return self._quick_analysis

    @property
    def slow_analysis(self) -> Analysis:
        """The same for the slow worker. It is that of the last check, if that still fits the text."""
        document = self.document
        if document.checked and document.is_checked:
            return document.checked.analysis
        return Analysis(document.unit)

    @property
    def is_being_checked(self) -> bool:
        return self.check is not None and not self.check.done()

    @property
    def is_being_verified(self) -> bool:
        return self.verification is not None and not self.verification.done()

    async def wait_for_first_results(self) -> None:
        """Waits until a check that is under way has something to show."""
        while self.check and not self.check.done() and self.first_results and not self.first_results.done():
            await asyncio.wait([self.check, self.first_results], return_when=asyncio.FIRST_COMPLETED)

    async def wait_for_check(self) -> None:
        """Waits until no check is under way, even if a newer one replaces the one that is."""
        while self.check and not self.check.done():
            await asyncio.wait([self.check])

    def cancel_check(self) -> None:
        if self.check:
            self.check.cancel()

    def cancel_verification(self) -> None:
        if self.verification:
            self.verification.cancel()

    def cancel_publication(self) -> None:
        if self.publication:
            self.publication.cancel()


@dataclass
class Settings:
    """What the client has set in its `tss` section."""

    check_on_type: bool = False
    inlay_hints: bool = False
    verdict_notifications: bool = False


class Session(LanguageServer):
    """The server for one client. Only the event loop changes it."""

    protocol: Protocol

    def __init__(self) -> None:
        super().__init__("tss", __version__, protocol_cls=Protocol, converter_factory=create_converter)
        self.disk = Disk()
        self.project = Workspace(self.disk)
        self.buffers: dict[str, Buffer] = {}
        """Each is under the name that `name_of` gives its URI."""
        self.positions = Positions()
        self.settings = Settings()
        self.exit_status = 1
        self.abilities = Abilities()
        self.repaint: asyncio.TimerHandle | None = None
        """This will tell the client to ask for colours and hints again."""
        # Verdicts can take seconds, and must not hold up hover or completion.
        self.slow, self.quick = Worker(), Worker()
        # Coq can take minutes, and must not hold up verdicts or stepping.
        self.verifier = Worker()

    def serve(self, input_descriptor: int, output: BinaryIO) -> None:
        """Does what pygls's `start_io` does, with a reader of our own."""
        reader = ChunkReader(input_descriptor, self.thread_pool)
        self.protocol.set_writer(StdoutWriter(output))
        # pygls answers `exit` by raising `SystemExit`, and a client may also just go away.
        with suppress(BrokenPipeError, KeyboardInterrupt, SystemExit):
            asyncio.run(run_async(Event(), reader, self.protocol, error_handler=self.report_server_error))

    def end_process(self, status: int) -> NoReturn:
        """Threads that wait for input, or that are busy with a check, must not keep the process alive."""
        try:
            # Coq would outlive it.
            self.verifier.stop()
        finally:
            os._exit(status)

    def report_server_error(self, error: Exception, source: Any) -> None:
        """pygls calls this while it handles the error. It is logged, as a pop-up would only annoy."""
        if source is JsonRpcException:
            # This comes from the reading loop, and `handle_message` raises nothing.
            self.protocol.refuse_unreadable(error)
        elif isinstance(error, JsonRpcInternalError) or not isinstance(error, JsonRpcException):
            log.error("a request or notification failed", exc_info=sys.exception() or error)

    def shutdown(self) -> None:
        """Does nothing. pygls would wait here for its reading thread, which may be blocked for good."""

    def supports(self, capability: str) -> Any:
        return self.abilities.get(capability)

    def buffer(self, uri: str) -> Buffer | None:
        return self.buffers.get(name_of(uri))

    def open(self, item: types.TextDocumentItem) -> Buffer:
        name = name_of(item.uri)
        document = self.project.open(key_of(name), item.text)
        self.buffers[name] = Buffer(item.uri, name, item.version, Lines(item.text), document)
        return self.buffers[name]

    def buffers_of(self, key: str) -> list[Buffer]:
        """Through links, one file may be open under several names."""
        return [buffer for buffer in self.buffers.values() if buffer.document.key == key]

    def offset(self, buffer: Buffer, position: types.Position) -> int:
        return self.positions.offset(buffer.lines, position)

    def lines(self, file: SourceFile) -> Lines:
        """Gives the lines of a file. Those of a buffer with its text are preferred, as they are ready."""
        indexes = (buffer.lines for buffer in self.buffers.values() if buffer.lines.text is file.text)
        return next(indexes, None) or file.lines

    def range(self, location: Location) -> types.Range:
        return self.positions.range(self.lines(location.file), location.span)
