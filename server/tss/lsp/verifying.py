"""Has Coq verify the checked verdicts of a buffer, as `tss coq --verify` does those of a file."""

import asyncio
from collections.abc import Callable

from lsprotocol import types

from tss.analysis.verdicts import Analysis
from tss.export.json_reports import Json
from tss.lsp.faults import refused
from tss.lsp.progress import Stage, progress
from tss.lsp.session import Buffer, Session
from tss.syntax.unit import Unit

_TITLE = "Verifying with Coq"
_WAITING = Stage("Waiting for another file", 0)
_WRITING = Stage("Writing the proofs", 0)
_CHECKING = "Coq is checking the proofs"


async def verification(session: Session, buffer: Buffer, token: types.ProgressToken | None = None) -> Json:
    """Verifies the text as it is now, in place of any verification of this buffer that is under way."""
    unit, loop = buffer.document.unit, asyncio.get_running_loop()
    buffer.cancel_verification()
    if unit.errors:
        raise refused("the file has errors, so it cannot be verified")
    must_wait = any(other.is_being_verified for other in session.buffers.values() if other is not buffer)
    buffer.verification = asyncio.current_task()
    async with progress(session, _TITLE, _WAITING if must_wait else _WRITING, token) as move_on:
        return await session.verifier.run(
            lambda: _verified(unit, lambda stage: loop.call_soon_threadsafe(move_on, stage))
        )


def as_message(verified: Json) -> str:
    """The tally comes first, as a client may show only one line."""
    lines = [f"{each['title']}: {each['verdict']}; {each['summary']}" for each in verified["results"]]
    return "\n".join([verified["tally"], *lines])


def _verified(unit: Unit, move_on: Callable[[Stage], object]) -> Json:
    # These are seldom needed, and would slow down the start.
    from tss.coq.document import Document
    from tss.coq.verify import NoCoq, find_coq, tally, verify

    furthest = 0

    def report(share: float) -> None:
        # Coq starts again after a rejected script, but the protocol wants a percentage that only rises.
        nonlocal furthest
        furthest = max(furthest, int(100 * share))
        move_on(Stage(_CHECKING, furthest))

    try:
        find_coq()
        move_on(_WRITING)
        # The analysis of the last check belongs to the slow worker.
        document = Document(Analysis(unit))
        report(0)
        results = verify(document, report=report)
    except NoCoq as missing:
        raise refused(missing) from None
    return {
        "results": [
            {
                "title": result.entry.title,
                "verdict": result.entry.verdict.outcome,
                "certified": result.is_certified,
                "rejected": result.is_rejected,
                "summary": result.summary,
            }
            for result in results
        ],
        "tally": tally(results) if results else "The file has no transition rules.",
        "text": document.text(),
    }
