"""Turns a hang into a failure in the long runs. It counts processor time, so load does not trip it."""

import signal
from contextlib import contextmanager

_HANG_SECONDS = 60


class Hang(BaseException):
    """Not an `Exception`, so that no fault handler swallows it."""


def _give_up(number, frame):
    raise Hang


@contextmanager
def watchdog():
    signal.signal(signal.SIGPROF, _give_up)
    signal.setitimer(signal.ITIMER_PROF, _HANG_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
