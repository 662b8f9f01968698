"""Shows the user that work is under way, and lets them cancel it."""

import asyncio
import uuid
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import NamedTuple

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tss.lsp.faults import in_background, log
from tss.lsp.session import Session

_SHOWN_AFTER_SECONDS = 0.5


class Stage(NamedTuple):
    message: str | None = None
    percentage: int | None = None
    """A client may ignore later percentages if the first stage has none."""


_UNMEASURED = Stage()


@asynccontextmanager
async def progress(
    session: Session, title: str, stage: Stage = _UNMEASURED, given_token: types.ProgressToken | None = None
) -> AsyncIterator[Callable[[Stage], None]]:
    """Shows progress once the work inside has taken a while, or at once under a token that the client gave.

    Cancelling it cancels the current task. The function that it gives moves on to another stage.
    """
    token, reports = str(uuid.uuid4()) if given_token is None else given_token, session.work_done_progress
    task = asyncio.current_task()
    assert task is not None
    is_showing = False

    def begin() -> None:
        nonlocal is_showing
        reports.begin(token, types.WorkDoneProgressBegin(title, cancellable=True, **stage._asdict()))
        is_showing = True
        reports.tokens[token].add_done_callback(lambda _: task.cancel())

    async def announce() -> None:
        await asyncio.sleep(_SHOWN_AFTER_SECONDS)
        try:
            await reports.create_async(token)
        except JsonRpcException as refusal:
            log.warning("the client will not show progress: %s", refusal)
            return
        begin()

    def move_on(reached: Stage) -> None:
        nonlocal stage
        if is_showing and reached != stage:
            reports.report(token, types.WorkDoneProgressReport(**reached._asdict()))
        stage = reached

    announcement = None
    if given_token is not None:
        begin()
    elif session.supports("window.work_done_progress"):
        announcement = in_background(announce())
    try:
        yield move_on
    finally:
        if announcement:
            announcement.cancel()
        if is_showing:
            reports.end(token, types.WorkDoneProgressEnd())
        is_showing = False
        reports.tokens.pop(token, None)
