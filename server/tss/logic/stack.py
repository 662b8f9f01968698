"""Room on the stack for recursion over deep terms."""

import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from tss.logic.budget import cancel_when

_Result = TypeVar("_Result")

_RECURSION_LIMIT = 60_000
_STACK_BYTES = 255 * 1024 * 1024


def allow_deep_terms() -> None:
    """Terms may be thousands deep, and most functions on them recurse."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))


def run_deep(job: Callable[[], _Result]) -> _Result:
    """Runs the job with a deep stack. An interrupt reaches the caller, and cancels the job."""
    interrupted = threading.Event()

    def cancellable() -> _Result:
        with cancel_when(interrupted.is_set):
            return job()

    with deep_worker() as worker:
        try:
            return worker.submit(cancellable).result()
        finally:
            interrupted.set()


def deep_worker() -> ThreadPoolExecutor:
    """A thread whose stack has room for that recursion; the default is small on macOS and Windows."""
    allow_deep_terms()
    threading.stack_size(_STACK_BYTES)
    return ThreadPoolExecutor(max_workers=1)
