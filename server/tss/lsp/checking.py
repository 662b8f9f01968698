"""When diagnostics are worked out and sent. They are pushed and never pulled, so none shows twice."""

import asyncio

from lsprotocol import types

from tss.diagnostics.internal_error import fault_message
from tss.ide.workspace import Checked, failed_check, run_checks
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
_BETWEEN_RESULTS = 0.1
"""A longer check shows its verdicts as they come, with this many seconds between one batch and the next."""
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
    buffer.first_results = asyncio.get_running_loop().create_future()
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
        await _bring_up_to_date(session, buffer)
    except Exception as error:
        log.exception("the check of %s failed", buffer.uri)
        # If it was reading that failed, `publish` meets the same fault and reports it.
        if document.is_read:
            document.checked = failed_check(document.unit, error)
    _show_results(session, buffer)


def _show_results(session: Session, buffer: Buffer) -> None:
    checked = buffer.document.checked
    publish(session, buffer)
    if session.supports("workspace.code_lens.refresh_support"):
        session.workspace_code_lens_refresh(None)
    if session.settings.verdict_notifications and checked:
        outcomes = [
            {"relation": verdict.relation.name, "property": verdict.prop.name, "verdict": verdict.outcome}
            for verdict in checked.verdicts
        ]
        pending = {"pending": checked.pending} if checked.pending else {}
        session.protocol.notify(CHECKED, {"uri": buffer.uri, "verdicts": outcomes, **pending})


async def _bring_up_to_date(session: Session, buffer: Buffer) -> None:
    document = buffer.document
    unit, last = document.unit, document.checked
    # A check without verdicts may have met a fault, so it is made again.
    if last and last.verdicts and not last.pending and document.is_checked:
        return
    loop = asyncio.get_running_loop()
    newest: asyncio.Queue[Checked] = asyncio.Queue(maxsize=1)

    def keep(so_far: Checked) -> None:
        if newest.full():
            newest.get_nowait()
        newest.put_nowait(so_far)

    showing = in_background(_show_as_decided(session, buffer, newest))
    try:
        async with progress(session, f"Checking {buffer.uri.split('/')[-1]}"):
            document.checked = await session.slow.run(
                lambda: run_checks(unit, report=lambda so_far: loop.call_soon_threadsafe(keep, so_far))
            )
    finally:
        showing.cancel()


async def _show_as_decided(session: Session, buffer: Buffer, newest: asyncio.Queue[Checked]) -> None:
    await asyncio.sleep(_QUICK_CHECK)
    while True:
        buffer.document.checked = await newest.get()
        if buffer.first_results and not buffer.first_results.done():
            buffer.first_results.set_result(None)
        _show_results(session, buffer)
        await asyncio.sleep(_BETWEEN_RESULTS)
