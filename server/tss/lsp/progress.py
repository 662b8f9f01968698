"""Shows the user that work is under way, and lets them cancel it."""

import asyncio
import uuid
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tss.lsp.faults import in_background, log
from tss.lsp.session import Session

_SHOWN_AFTER_SECONDS = 0.5


@asynccontextmanager
async def progress(session: Session, title: str) -> AsyncIterator[None]:
    """Shows progress once the work inside has taken a while. Cancelling it cancels the current task."""
    token, reports = str(uuid.uuid4()), session.work_done_progress
    task = asyncio.current_task()
    assert task is not None
    has_begun = False

    async def begin() -> None:
        nonlocal has_begun
        await asyncio.sleep(_SHOWN_AFTER_SECONDS)
        try:
            await reports.create_async(token)
        except JsonRpcException as refusal:
            log.warning("the client will not show progress: %s", refusal)
            return
        reports.begin(token, types.WorkDoneProgressBegin(title, cancellable=True))
        has_begun = True
        reports.tokens[token].add_done_callback(lambda _: task.cancel())

    announcement = in_background(begin()) if session.supports("window.work_done_progress") else None
    try:
        yield
    finally:
        if announcement:
            announcement.cancel()
        if has_begun:
            reports.end(token, types.WorkDoneProgressEnd())
        reports.tokens.pop(token, None)
