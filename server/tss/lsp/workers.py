"""Work off the event loop, which stops when whoever waits for it is cancelled."""

import asyncio
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from tss.core.cancellation import Cancelled, cancel_when
from tss.threads import deep_worker

Result = TypeVar("Result")

_SECONDS_TO_STOP = 2.0


class Worker:
    """One thread, which does its jobs in the order in which they come."""

    def __init__(self) -> None:
        self._executor = deep_worker()
        self._is_stopped = False

    async def run(self, job: Callable[[], Result]) -> Result:
        unwanted = threading.Event()

        def cancellable() -> Result:
            try:
                with cancel_when(lambda: unwanted.is_set() or self._is_stopped):
                    return job()
            except Cancelled:
                raise asyncio.CancelledError from None

        try:
            return await asyncio.wrap_future(self._executor.submit(cancellable))
        finally:
            unwanted.set()

    def stop(self) -> None:
        """Cancels every job for good, and gives them a moment to clean up."""
        self._is_stopped = True
        with suppress(TimeoutError):
            self._executor.submit(lambda: None).result(_SECONDS_TO_STOP)
