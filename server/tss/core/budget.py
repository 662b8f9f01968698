"""Searches are bounded by counted steps, so that answers repeat, and can be cancelled from outside."""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TypeVar

_Result = TypeVar("_Result")


SYMBOLS_PER_STEP = 16
LARGE = 32
"""Work on a term of no more symbols than this is part of the step that asks for it."""


class OutOfSteps(Exception):
    """A search gave up. Whoever catches this must conclude nothing from it."""


class Cancelled(BaseException):
    """The result is no longer wanted. Not an `Exception`, so that no fault handler swallows it."""


_cancelled: ContextVar[Callable[[], bool] | None] = ContextVar("cancelled", default=None)


class _Meter(threading.local):
    toil = 0
    symbols = 0


_meter = _Meter()


def toil(steps: int) -> None:
    """Counts the cost of a dear operation against every budget that is in use, which it need not know of."""
    _meter.toil += steps


def visit(symbols: int) -> None:
    """Counts, as `toil` does, the symbols that were built or passed in a large term."""
    steps, _meter.symbols = divmod(_meter.symbols + symbols, SYMBOLS_PER_STEP)
    if steps:
        _meter.toil += steps
        checkpoint()


class Budget:
    __slots__ = ("_counted", "left")

    def __init__(self, steps: int) -> None:
        self.left = steps
        self._counted = _meter.toil
        # What an earlier search left over must not decide when this one runs out.
        _meter.symbols = 0

    def spend(self, steps: int = 1) -> None:
        counted, self._counted = self._counted, _meter.toil
        self.left -= steps + self._counted - counted
        if self.left < 0:
            raise OutOfSteps
        checkpoint()

    def resume(self) -> None:
        """After a pause: what others did meanwhile is not charged."""
        self._counted = _meter.toil

    @contextmanager
    def holding_back(self, steps: int) -> Iterator[None]:
        """The work inside runs out while these steps are still left."""
        self.left -= steps
        try:
            yield
        finally:
            # However far the work inside overdrew, the rest gets what was kept for it.
            self.left = max(self.left, -1) + steps

    def ration(self, steps: int, search: Callable[["Budget"], Iterable[_Result]]) -> Iterator[_Result]:
        """What a search finds within some of these steps, so that one dead end cannot use them all."""
        share = Budget(steps)
        found: list[_Result] = []
        with suppress(OutOfSteps):
            found += search(share)
        self.resume()
        self.left -= steps - share.left
        yield from found
        self.spend(0)


def checkpoint() -> None:
    cancelled = _cancelled.get()
    if cancelled is not None and cancelled():
        raise Cancelled


@contextmanager
def cancel_when(cancelled: Callable[[], bool]) -> Iterator[None]:
    token = _cancelled.set(cancelled)
    try:
        yield
    finally:
        _cancelled.reset(token)
