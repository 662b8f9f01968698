"""Start-up, settings, and keeping buffers in step with the client."""

import asyncio
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tss.lsp import checking, watching
from tss.lsp.abilities import Abilities
from tss.lsp.faults import in_background, log
from tss.lsp.paths import key_of, name_of
from tss.lsp.positions import Positions
from tss.lsp.session import Session
from tss.syntax.text import Lines

_WATCH_SECONDS = 2.0


def register(session: Session) -> None:
    background: dict[str, asyncio.Task[None]] = {}

    @session.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        encoding = session.workspace.position_encoding or "utf-16"
        session.positions = Positions(getattr(encoding, "value", encoding))
        session.abilities = Abilities(params.capabilities, params.client_info)
        session.disk.folders = _roots(params)
        if not session.supports("text_document.code_action.code_action_literal_support"):
            # Only a client that takes literals may be told their kinds.
            session.protocol.fm.feature_options.pop(types.TEXT_DOCUMENT_CODE_ACTION, None)
        _configure(session, params.initialization_options)
        background["disk"] = in_background(watching.watch_disk(session))
        if params.process_id and os.name == "posix" and _is_alive(params.process_id):
            background["client"] = in_background(_exit_after(params.process_id))

    @session.feature(types.INITIALIZED)
    async def initialized(params: types.InitializedParams) -> None:
        await _ask_for_settings(session)

    @session.feature(types.SHUTDOWN)
    def shutdown(params: None) -> None:
        session.exit_status = 0
        background["disk"].cancel()
        if session.repaint:
            session.repaint.cancel()
        for buffer in session.buffers.values():
            checking.stop(buffer)

    @session.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    async def configuration_changed(params: types.DidChangeConfigurationParams) -> None:
        if not _configure(session, params.settings):
            await _ask_for_settings(session)

    @session.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
    def folders_changed(params: types.DidChangeWorkspaceFoldersParams) -> None:
        removed = {name_of(folder.uri) for folder in params.event.removed}
        kept = [folder for folder in session.disk.folders if folder not in removed]
        session.disk.folders = kept + [name_of(folder.uri) for folder in params.event.added]

    @session.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def files_changed(params: types.DidChangeWatchedFilesParams) -> None:
        for change in params.changes:
            session.disk.forget(key_of(name_of(change.uri)))
        watching.catch_up_with_disk(session)

    _register_synchronisation(session)


def _register_synchronisation(session: Session) -> None:
    def drop(uri: str) -> str | None:
        buffer = session.buffers.pop(name_of(uri), None)
        if buffer:
            checking.stop(buffer)
            session.project.close(buffer.document)
        return buffer.document.key if buffer else None

    @session.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def opened(params: types.DidOpenTextDocumentParams) -> None:
        drop(params.text_document.uri)
        buffer = session.open(params.text_document)
        checking.check_and_publish(session, buffer)
        watching.refresh_importers(session, buffer.document.key)

    @session.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def changed(params: types.DidChangeTextDocumentParams) -> None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return
        for change in params.content_changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                buffer.lines = buffer.lines.replaced(
                    *session.positions.span(buffer.lines, change.range), change.text
                )
            else:
                buffer.lines = Lines(change.text)
        buffer.version = params.text_document.version
        session.project.edit(buffer.document, buffer.lines.text)
        checking.stop(buffer)
        checking.publish_soon(session, buffer, checking.KEYSTROKE_PAUSE)
        if session.settings.check_on_type:
            checking.check(session, buffer, checking.TYPING_PAUSE)
        watching.refresh_importers(session, buffer.document.key, is_typing=True)

    @session.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def saved(params: types.DidSaveTextDocumentParams) -> None:
        if buffer := session.buffer(params.text_document.uri):
            watching.catch_up_with_disk(session)
            checking.check_and_publish(session, buffer)

    @session.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def closed(params: types.DidCloseTextDocumentParams) -> None:
        if key := drop(params.text_document.uri):
            session.text_document_publish_diagnostics(
                types.PublishDiagnosticsParams(params.text_document.uri, [])
            )
            watching.refresh_importers(session, key)


def _roots(params: types.InitializeParams) -> list[str]:
    """Each of the protocol's three ways of giving them replaces the one after it."""
    if params.workspace_folders:
        return [name_of(folder.uri) for folder in params.workspace_folders]
    if params.root_uri:
        return [name_of(params.root_uri)]
    path = Path(params.root_path or "")
    return [name_of(path.as_uri())] if path.is_absolute() else []


def _configure(session: Session, settings: Any) -> bool:
    """Takes the `tss` section, or settings that hold it. Returns whether there were any."""
    section = settings.get("tss", settings) if isinstance(settings, Mapping) else None
    if not isinstance(section, Mapping):
        return False
    current, had_hints = session.settings, session.settings.inlay_hints
    current.check_on_type = section.get("checkOnType", current.check_on_type) is True
    current.inlay_hints = section.get("inlayHints", current.inlay_hints) is True
    current.verdict_notifications |= section.get("verdictNotifications") is True
    if (
        had_hints != current.inlay_hints
        and session.buffers
        and session.supports("workspace.inlay_hint.refresh_support")
    ):
        session.workspace_inlay_hint_refresh(None)
    return "checkOnType" in section or "inlayHints" in section


async def _ask_for_settings(session: Session) -> None:
    if session.supports("workspace.configuration"):
        params = types.ConfigurationParams([types.ConfigurationItem(section="tss")])
        try:
            sections = await session.workspace_configuration_async(params)
        except JsonRpcException as refusal:
            log.warning("the client will not give its settings: %s", refusal)
            return
        for section in sections or ():
            _configure(session, section)


def _is_alive(process: int) -> bool:
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True


async def _exit_after(process: int) -> None:
    """The end of input is not enough: a child of the client may keep the pipe open."""
    while _is_alive(process):
        await asyncio.sleep(_WATCH_SECONDS)
    os._exit(1)
