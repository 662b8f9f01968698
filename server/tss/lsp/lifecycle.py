"""Start-up, shutdown, and changes to the workspace."""

import asyncio
import os
from pathlib import Path

from lsprotocol import types

from tss.lsp import checking, watching
from tss.lsp.abilities import Abilities
from tss.lsp.faults import in_background
from tss.lsp.paths import key_of, name_of
from tss.lsp.positions import Positions
from tss.lsp.session import Session
from tss.lsp.settings import ask_for_settings, configure

_POLL_SECONDS = 2.0


def register(session: Session) -> None:
    # asyncio holds tasks only weakly.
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
        configure(session, params.initialization_options)
        background["disk"] = in_background(watching.watch_disk(session))
        if params.process_id and os.name == "posix" and _is_alive(params.process_id):
            background["client"] = in_background(_exit_after(session, params.process_id))

    @session.feature(types.INITIALIZED)
    async def initialized(params: types.InitializedParams) -> None:
        await ask_for_settings(session)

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
        if not configure(session, params.settings):
            await ask_for_settings(session)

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


def _roots(params: types.InitializeParams) -> list[str]:
    """Gives the workspace's folders, from the newest of the protocol's three fields that the client fills."""
    if params.workspace_folders:
        return [name_of(folder.uri) for folder in params.workspace_folders]
    if params.root_uri:
        return [name_of(params.root_uri)]
    path = Path(params.root_path or "")
    return [name_of(path.as_uri())] if path.is_absolute() else []


def _is_alive(process: int) -> bool:
    try:
        # Signal 0 is never delivered; it only asks whether the process exists.
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True


async def _exit_after(session: Session, process: int) -> None:
    """Exits when the client does. Its input may not end then, as a child of the client can keep the pipe."""
    while _is_alive(process):
        await asyncio.sleep(_POLL_SECONDS)
    session.end_process(1)
