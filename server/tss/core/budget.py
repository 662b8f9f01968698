"""Searches are bounded by counted steps and never by the clock, so that answers repeat.

All accounting is in this module. A search opens a `Budget` and spends its own steps from it. The operations
that it calls, such as substitution in a large term or a question to z3, know no budget. They `charge` the
thread's meter, and each open budget pays for what the meter has gained when it next spends.

A cache must not make the same work cost less the second time, or an answer would depend on what was asked
before it. So what a cache holds is either worked out `uncharged`, or kept in a `ChargedCache`.
"""

import threading
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Generic, TypeVar

from tss.core.cancellation import checkpoint

_Key = TypeVar("_Key", bound=Hashable)
_Result = TypeVar("_Result")

SYMBOLS_PER_STEP = 16
LARGE = 32
"""Work on a term of no more symbols than this is part of the step that asks for it."""


class OutOfSteps(Exception):
    """A search gave up. Whoever catches this must conclude nothing from it."""


class _Meter(threading.local):
    steps = 0
    symbols = 0
    """These have been charged, and are too few to make a step yet."""


_meter = _Meter()


def charge(steps: int) -> None:
    """Counts the cost of an operation against every budget that is open on this thread."""
    _meter.steps += steps


def charge_symbols(symbols: int) -> None:
    """Counts the symbols that were built or passed in a large term, at `SYMBOLS_PER_STEP`."""
    steps, _meter.symbols = divmod(_meter.symbols + symbols, SYMBOLS_PER_STEP)
    if steps:
        charge(steps)
        checkpoint()


class uncharged:
    """No budget that is open now pays for the work inside, which must have a limit of its own.

    This is a class because it is entered many times for each rule, and a generator is several times slower.
    """

    __slots__ = ("_steps", "_symbols")

    def __enter__(self) -> None:
        self._steps, self._symbols = _meter.steps, _meter.symbols
        _meter.symbols = 0

    def __exit__(self, *_: object) -> None:
        _meter.steps, _meter.symbols = self._steps, self._symbols


@contextmanager
def metered() -> Iterator[Callable[[], int]]:
    """This is `uncharged`, and gives a way to read what the work has cost, so that a cache can charge it."""
    with uncharged():
        before = _meter.steps
        yield lambda: _meter.steps - before


class ChargedCache(Generic[_Key, _Result]):
    """Remembers results, and charges every look-up what the first one cost. Giving up is a result too."""

    def __init__(self) -> None:
        self._results: dict[_Key, _Result] = {}
        self._costs: dict[_Key, int] = {}

    def get(self, key: _Key, compute: Callable[[], _Result]) -> _Result:
        if key not in self._costs:
            with metered() as cost:
                with suppress(OutOfSteps):
                    self._results[key] = compute()
                self._costs[key] = cost()
        charge(self._costs[key])
        if key not in self._results:
            raise OutOfSteps
        return self._results[key]


class Budget:
    """The steps that one search may still take. It belongs to the thread that made it."""

    __slots__ = ("_left", "_paid_up_to")

    def __init__(self, steps: int) -> None:
        self._left = steps
        self.resume()

    @property
    def left(self) -> int:
        """This is negative once the budget has run out."""
        return self._left

    def spend(self, steps: int = 1) -> None:
        """Pays for these steps and for all that was charged since the last payment, or gives up."""
        charged = _meter.steps - self._paid_up_to
        self._paid_up_to += charged
        self._left -= steps + charged
        if self._left < 0:
            raise OutOfSteps
        checkpoint()

    def resume(self) -> None:
        """Goes on after a pause, without paying for what others did meanwhile."""
        self._paid_up_to = _meter.steps
        # What they left over must not decide when this one runs out.
        _meter.symbols = 0

    def top_up_to(self, steps: int) -> None:
        self._left = max(self._left, steps)

    @contextmanager
    def holding_back(self, steps: int) -> Iterator[None]:
        """The work inside runs out while these steps are still left."""
        self._left -= steps
        try:
            yield
        finally:
            # However far the work inside overdrew, the rest gets what was kept for it.
            self._left = max(self._left, -1) + steps

    def ration(self, steps: int, search: Callable[["Budget"], Iterable[_Result]]) -> Iterator[_Result]:
        """Gives what a search finds within some of these steps, so that one dead end cannot use them all."""
        share = Budget(steps)
        found: list[_Result] = []
        with suppress(OutOfSteps):
            found += search(share)
        self._paid_up_to = _meter.steps
        self._left -= steps - share.left
        yield from found
        self.spend(0)
