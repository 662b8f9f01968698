"""Keeps buffers in step with what they import, and with where their own names lead."""

import asyncio
from collections.abc import Collection

from tss.ide.workspace import Document
from tss.lsp import checking
from tss.lsp.faults import log
from tss.lsp.paths import key_of
from tss.lsp.session import Session

_POLL_SECONDS = 1.0
_REPAINT_PAUSE = 0.1


def refresh_importers(session: Session, key: str, *, is_typing: bool = False) -> None:
    _refresh(session, session.project.importers_of(key), is_typing=is_typing)


def catch_up_with_disk(session: Session) -> None:
    """Notices imported files that have changed, and links that now lead elsewhere."""
    moved = []
    for buffer in session.buffers.values():
        if (key := key_of(buffer.name)) != buffer.document.key:
            session.project.close(buffer.document)
            buffer.document = session.project.open(key, buffer.lines.text)
            moved.append(buffer.document)
    _refresh(session, moved + session.project.outdated())


async def watch_disk(session: Session) -> None:
    """Polls the disk, because not every client watches files and none watches outside its workspace."""
    while True:
        await asyncio.sleep(_POLL_SECONDS)
        try:
            catch_up_with_disk(session)
        except Exception:
            log.exception("the imported files could not be looked at")


def _refresh(session: Session, documents: Collection[Document], *, is_typing: bool = False) -> None:
    for buffer in session.buffers.values():
        if buffer.document in documents:
            # The text is the same, but it must be read again with its imports.
            buffer.document.change(buffer.document.text)
            if is_typing:
                checking.publish_soon(session, buffer, delay=checking.KEYSTROKE_PAUSE)
                checking.check(session, buffer, delay=checking.TYPING_PAUSE)
            else:
                checking.check_and_publish(session, buffer)
    if documents:
        if session.repaint:
            session.repaint.cancel()
        session.repaint = asyncio.get_running_loop().call_later(_REPAINT_PAUSE, _repaint, session)


def _repaint(session: Session) -> None:
    """A client asks for colours and hints when a buffer's own text changes, and otherwise must be told."""
    if session.supports("workspace.semantic_tokens.refresh_support"):
        session.workspace_semantic_tokens_refresh(None)
    if session.supports("workspace.inlay_hint.refresh_support"):
        session.workspace_inlay_hint_refresh(None)
