"""When diagnostics are worked out and sent. They are pushed and never pulled, so none shows twice."""

import asyncio
import uuid
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tss.ide.diagnostics.collect import fault_message
from tss.ide.workspace import run_checks
from tss.lsp.session import Buffer, Session

KEYSTROKE_PAUSE = 0.004
"""Long enough to merge a burst of edits, and too short to notice."""
TYPING_PAUSE = 0.4
_PATIENCE = 0.5
_MOST_DIAGNOSTICS = 1_000
_POLL_SECONDS = 1.0

CHECKED = "tss/checked"


def publish(session: Session, buffer: Buffer) -> None:
    if buffer.publication:
        buffer.publication.cancel()
    try:
        found = buffer.document.diagnostics()
        if len(found) > _MOST_DIAGNOSTICS:
            found = sorted(found, key=lambda d: d.severity)[:_MOST_DIAGNOSTICS]
        diagnostics = [session.diagnostic(diagnostic) for diagnostic in found]
    except Exception as error:
        start = types.Position(0, 0)
        severity = types.DiagnosticSeverity.Error
        diagnostics = [
            types.Diagnostic(
                types.Range(start, start), fault_message(error), severity, "internal-error", source="tss"
            )
        ]
    session.text_document_publish_diagnostics(
        types.PublishDiagnosticsParams(buffer.uri, diagnostics, buffer.version)
    )


def publish_soon(session: Session, buffer: Buffer, delay: float) -> None:
    if buffer.publication:
        buffer.publication.cancel()
    buffer.publication = asyncio.get_running_loop().call_later(delay, publish, session, buffer)


def stop(buffer: Buffer) -> None:
    for pending in (buffer.check, buffer.publication):
        if pending:
            pending.cancel()


def check(session: Session, buffer: Buffer, delay: float = 0) -> None:
    """Replaces any check that is under way."""
    if buffer.check:
        buffer.check.cancel()
    buffer.check = asyncio.ensure_future(_check(session, buffer, delay))


def check_and_publish(session: Session, buffer: Buffer) -> None:
    """One publication if the check is quick; otherwise the errors go first."""
    publish_soon(session, buffer, _PATIENCE)
    check(session, buffer)


async def _check(session: Session, buffer: Buffer, delay: float) -> None:
    if delay:
        await asyncio.sleep(delay)
    document = buffer.document
    # If reading fails, `publish` meets the same fault and reports it.
    with suppress(Exception):
        unit = document.unit
        if not document.is_checked or not document.checked or not document.checked.verdicts:
            async with progress(session, f"Checking {buffer.uri.rpartition('/')[2]}"):
                document.checked = await session.slow.run(lambda: run_checks(unit))
    publish(session, buffer)
    if session.supports("workspace.code_lens.refresh_support"):
        session.workspace_code_lens_refresh(None)
    if session.settings.verdict_notifications and document.checked:
        verdicts = document.checked.verdicts
        outcomes = [
            {"relation": v.relation.name, "property": v.prop.name, "verdict": v.outcome} for v in verdicts
        ]
        session.protocol.notify(CHECKED, {"uri": buffer.uri, "verdicts": outcomes})


@asynccontextmanager
async def progress(session: Session, title: str) -> AsyncIterator[None]:
    """Shown once the work has taken a while. Cancelling it cancels the task that does the work."""
    token, owner, reports = str(uuid.uuid4()), asyncio.current_task(), session.work_done_progress
    begun = False

    async def begin() -> None:
        nonlocal begun
        await asyncio.sleep(_PATIENCE)
        with suppress(JsonRpcException):
            await reports.create_async(token)
            reports.begin(token, types.WorkDoneProgressBegin(title, cancellable=True))
            begun = True
            reports.tokens[token].add_done_callback(lambda _: owner and owner.cancel())

    announcement = asyncio.ensure_future(begin()) if session.supports("window.work_done_progress") else None
    try:
        yield
    finally:
        if announcement:
            announcement.cancel()
        if begun:
            reports.end(token, types.WorkDoneProgressEnd())
        reports.tokens.pop(token, None)


def refresh_importers(session: Session, key: str, delay: float) -> None:
    for document in session.project.refresh_importers(key):
        if buffer := session.buffer_of(document.key):
            publish_soon(session, buffer, KEYSTROKE_PAUSE if delay else _PATIENCE)
            check(session, buffer, delay)


async def watch_imports(session: Session) -> None:
    """Not every client watches files, and none watches outside its workspace."""
    while True:
        await asyncio.sleep(_POLL_SECONDS)
        wanted = {key for buffer in session.buffers.values() for key in buffer.document.wants}
        for key in wanted - session.project.documents.keys():
            if session.disk.has_changed(key):
                refresh_importers(session, key, 0)
