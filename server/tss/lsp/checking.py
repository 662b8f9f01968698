"""When diagnostics are worked out and sent. They are pushed and never pulled, so none shows twice."""

import asyncio
import uuid
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tss.diagnostics.collect import fault_message
from tss.ide.workspace import Document, failed_check, run_checks
from tss.lsp.faults import in_background, log
from tss.lsp.replies import Reply
from tss.lsp.session import Buffer, Session

KEYSTROKE_PAUSE = 0.004
"""Long enough to merge a burst of edits, and too short to notice."""
TYPING_PAUSE = 0.4
_PATIENCE = 0.5
_MOST_DIAGNOSTICS = 1_000

CHECKED = "tss/checked"


def publish(session: Session, buffer: Buffer) -> None:
    if buffer.publication:
        buffer.publication.cancel()
    try:
        found = buffer.document.diagnostics()
        if len(found) > _MOST_DIAGNOSTICS:
            found = sorted(found, key=lambda d: d.severity)[:_MOST_DIAGNOSTICS]
        diagnostics = list(map(Reply(session, buffer).diagnostic, found))
    except Exception as error:
        log.exception("the diagnostics of %s could not be worked out", buffer.uri)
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
    buffer.check = in_background(_check(session, buffer, delay))


def check_and_publish(session: Session, buffer: Buffer) -> None:
    """One publication if the check is quick; otherwise the errors go first."""
    publish_soon(session, buffer, _PATIENCE)
    check(session, buffer)


async def _check(session: Session, buffer: Buffer, delay: float) -> None:
    if delay:
        await asyncio.sleep(delay)
    document = buffer.document
    try:
        await _bring_up_to_date(session, document, buffer.uri.rpartition("/")[2])
    except Exception as error:
        log.exception("the check of %s failed", buffer.uri)
        # If it was reading that failed, `publish` meets the same fault and reports it.
        if document.is_read:
            document.checked = failed_check(document.unit, error)
    publish(session, buffer)
    if session.supports("workspace.code_lens.refresh_support"):
        session.workspace_code_lens_refresh(None)
    if session.settings.verdict_notifications and document.checked:
        verdicts = document.checked.verdicts
        outcomes = [
            {"relation": v.relation.name, "property": v.prop.name, "verdict": v.outcome} for v in verdicts
        ]
        session.protocol.notify(CHECKED, {"uri": buffer.uri, "verdicts": outcomes})


async def _bring_up_to_date(session: Session, document: Document, title: str) -> None:
    unit = document.unit
    if not document.is_checked or not document.checked or not document.checked.verdicts:
        async with progress(session, f"Checking {title}"):
            document.checked = await session.slow.run(lambda: run_checks(unit))


@asynccontextmanager
async def progress(session: Session, title: str) -> AsyncIterator[None]:
    """Shown once the work has taken a while. Cancelling it cancels the task that does the work."""
    token, owner, reports = str(uuid.uuid4()), asyncio.current_task(), session.work_done_progress
    begun = False

    async def begin() -> None:
        nonlocal begun
        await asyncio.sleep(_PATIENCE)
        try:
            await reports.create_async(token)
        except JsonRpcException as refusal:
            log.warning("the client will not show progress: %s", refusal)
            return
        reports.begin(token, types.WorkDoneProgressBegin(title, cancellable=True))
        begun = True
        reports.tokens[token].add_done_callback(lambda _: owner and owner.cancel())

    announcement = in_background(begin()) if session.supports("window.work_done_progress") else None
    try:
        yield
    finally:
        if announcement:
            announcement.cancel()
        if begun:
            reports.end(token, types.WorkDoneProgressEnd())
        reports.tokens.pop(token, None)
