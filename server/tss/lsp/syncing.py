"""Keeps buffers in step with the client as it opens, edits, saves and closes them."""

from lsprotocol import types

from tss.lsp import checking, watching
from tss.lsp.paths import name_of
from tss.lsp.session import Buffer, Session
from tss.syntax.text import Lines


def register(session: Session) -> None:
    @session.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def opened(params: types.DidOpenTextDocumentParams) -> None:
        _drop(session, params.text_document.uri)
        buffer = session.open(params.text_document)
        checking.check_and_publish(session, buffer)
        watching.refresh_importers(session, buffer.document.key)

    @session.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def changed(params: types.DidChangeTextDocumentParams) -> None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return
        for change in params.content_changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                start, end = session.positions.span(buffer.lines, change.range)
                buffer.lines = buffer.lines.replaced(start, end, change.text)
            else:
                buffer.lines = Lines(change.text)
        buffer.version = params.text_document.version
        session.project.edit(buffer.document, buffer.lines.text)
        checking.stop(buffer)
        checking.publish_soon(session, buffer, delay=checking.KEYSTROKE_PAUSE)
        if session.settings.check_on_type:
            checking.check(session, buffer, delay=checking.TYPING_PAUSE)
        watching.refresh_importers(session, buffer.document.key, is_typing=True)

    @session.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def saved(params: types.DidSaveTextDocumentParams) -> None:
        if buffer := session.buffer(params.text_document.uri):
            watching.catch_up_with_disk(session)
            checking.check_and_publish(session, buffer)

    @session.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def closed(params: types.DidCloseTextDocumentParams) -> None:
        uri = params.text_document.uri
        if buffer := _drop(session, uri):
            session.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, diagnostics=[]))
            watching.refresh_importers(session, buffer.document.key)


def _drop(session: Session, uri: str) -> Buffer | None:
    """Forgets the buffer with this URI, and returns it if there was one."""
    buffer = session.buffers.pop(name_of(uri), None)
    if buffer:
        checking.stop(buffer)
        buffer.cancel_verification()
        session.project.close(buffer.document)
    return buffer
