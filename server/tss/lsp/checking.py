"""When diagnostics are worked out and sent. They are pushed and never pulled, so none shows twice."""

import asyncio

from lsprotocol import types

from tss.diagnostics.internal_error import fault_message
from tss.ide.workspace import Document, failed_check, run_checks
from tss.lsp.faults import in_background, log
from tss.lsp.progress import progress
from tss.lsp.replies import Reply
from tss.lsp.session import Buffer, Session

KEYSTROKE_PAUSE = 0.004
"""Errors are sent after this many seconds: enough to merge a burst of edits, and too few to notice."""
TYPING_PAUSE = 0.4
"""A check that typing asks for starts when no key has been pressed for this many seconds."""
_QUICK_CHECK = 0.5
"""Errors wait this many seconds for a check, so as to be sent together with its results."""
_MOST_DIAGNOSTICS = 1_000

CHECKED = "tss/checked"


def publish(session: Session, buffer: Buffer) -> None:
    buffer.cancel_publication()
    try:
        found = buffer.document.diagnostics()
        if len(found) > _MOST_DIAGNOSTICS:
            found = sorted(found, key=lambda d: d.severity)[:_MOST_DIAGNOSTICS]
        diagnostics = list(map(Reply(session, buffer).diagnostic, found))
    except Exception as error:
        log.exception("the diagnostics of %s could not be worked out", buffer.uri)
        diagnostics = [_internal_error(error)]
    session.text_document_publish_diagnostics(
        types.PublishDiagnosticsParams(buffer.uri, diagnostics, buffer.version)
    )


def _internal_error(error: Exception) -> types.Diagnostic:
    """Reports a fault without looking at the file, since reading it may be what failed."""
    start = types.Position(line=0, character=0)
    return types.Diagnostic(
        range=types.Range(start, start),
        message=fault_message(error),
        severity=types.DiagnosticSeverity.Error,
        code="internal-error",
        source="tss",
    )


def publish_soon(session: Session, buffer: Buffer, delay: float) -> None:
    buffer.cancel_publication()
    buffer.publication = asyncio.get_running_loop().call_later(delay, publish, session, buffer)


def stop(buffer: Buffer) -> None:
    buffer.cancel_check()
    buffer.cancel_publication()


def check(session: Session, buffer: Buffer, delay: float = 0) -> None:
    """Starts a check, in place of any that is under way."""
    buffer.cancel_check()
    buffer.check = in_background(_check(session, buffer, delay))


def check_and_publish(session: Session, buffer: Buffer) -> None:
    """Publishes once if the check is quick. Otherwise the errors are sent first."""
    publish_soon(session, buffer, delay=_QUICK_CHECK)
    check(session, buffer)


async def _check(session: Session, buffer: Buffer, delay: float) -> None:
    if delay:
        await asyncio.sleep(delay)
    document = buffer.document
    try:
        await _bring_up_to_date(session, document, file_name=buffer.uri.split("/")[-1])
    except Exception as error:
        log.exception("the check of %s failed", buffer.uri)
        # If it was reading that failed, `publish` meets the same fault and reports it.
        if document.is_read:
            document.checked = failed_check(document.unit, error)
    publish(session, buffer)
    if session.supports("workspace.code_lens.refresh_support"):
        session.workspace_code_lens_refresh(None)
    if session.settings.verdict_notifications and document.checked:
        outcomes = [
            {"relation": verdict.relation.name, "property": verdict.prop.name, "verdict": verdict.outcome}
            for verdict in document.checked.verdicts
        ]
        session.protocol.notify(CHECKED, {"uri": buffer.uri, "verdicts": outcomes})


async def _bring_up_to_date(session: Session, document: Document, file_name: str) -> None:
    unit = document.unit
    # A check without verdicts may have met a fault, so it is made again.
    if document.is_checked and document.checked and document.checked.verdicts:
        return
    async with progress(session, f"Checking {file_name}"):
        document.checked = await session.slow.run(lambda: run_checks(unit))
