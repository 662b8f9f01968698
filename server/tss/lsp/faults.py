"""The server's log, where every fault of ours leaves its traceback, and its refusals, which leave none."""

import asyncio
import logging
import sys
from collections.abc import Coroutine
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

log = logging.getLogger("tss.lsp")


def log_to_standard_error() -> None:
    """Sends our log and asyncio's to standard error, which editors keep."""
    logging.basicConfig(stream=sys.stderr, format="%(name)s: %(message)s", force=True)
    ours = logging.getLogger("tss")
    ours.handlers.clear()
    ours.setLevel(logging.WARNING)
    ours.propagate = True
    # pygls logs a traceback for every refused request; `report_server_error` tells faults from refusals.
    logging.getLogger("pygls").setLevel(logging.CRITICAL)


def refused(reason: object) -> JsonRpcException:
    """Makes the answer to a request that is well formed but cannot be met."""
    return JsonRpcException(str(reason), types.LSPErrorCodes.RequestFailed)


def in_background(work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
    """Starts a task whose result nobody asks for, so that its failure would otherwise go unseen."""
    task = asyncio.create_task(work)
    task.add_done_callback(_log_failure)
    return task


def _log_failure(task: asyncio.Task[None]) -> None:
    if not task.cancelled() and (error := task.exception()):
        log.error("a background task failed", exc_info=error)
