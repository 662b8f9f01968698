"""Work off the event loop, which stops when whoever waits for it is cancelled."""

import asyncio
import threading
from collections.abc import Callable
from typing import TypeVar

from tss.core.cancellation import Cancelled, cancel_when
from tss.threads import deep_worker

Result = TypeVar("Result")


class Worker:
    """One thread, which does its jobs in the order in which they come."""

    def __init__(self) -> None:
        self._executor = deep_worker()

    async def run(self, job: Callable[[], Result]) -> Result:
        unwanted = threading.Event()

        def cancellable() -> Result:
            try:
                with cancel_when(unwanted.is_set):
                    return job()
            except Cancelled:
                raise asyncio.CancelledError from None

        try:
            return await asyncio.wrap_future(self._executor.submit(cancellable))
        finally:
            unwanted.set()
