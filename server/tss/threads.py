"""Room on the stack for recursion over deep terms.

A Python function that calls another takes no room on the C stack, but a call that passes through C does:
`map`, `lru_cache`, a property, or a generator given to `any` or `tuple`. Python 3.12 allows only some 700
of those in a row, whatever the recursion limit. So a function that descends a term or a proof calls itself
directly or in a list comprehension. The tests in `tests/deep` check this.
"""

import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from tss.core.cancellation import cancel_when

_Result = TypeVar("_Result")

_RECURSION_LIMIT = 60_000
_STACK_BYTES = 64 * 1024 * 1024
"""A call through C takes about 700 bytes, so the recursion limit is met well before this is full."""

_stack_size_lock = threading.Lock()


def allow_deep_terms() -> None:
    """Raises the recursion limit, for the whole process and for good.

    Terms may be thousands deep, and most functions on them recurse. The front ends get this from
    `deep_worker` or `run_deep`. Whoever calls the layers below them must ask for it before reading a file.
    """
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
    """Starts a thread whose stack has room for deep terms. The usual stack is small on macOS and Windows."""
    allow_deep_terms()
    worker = ThreadPoolExecutor(max_workers=1)
    # The size is a setting of the process, so it is put back as soon as the thread exists.
    with _stack_size_lock:
        usual = threading.stack_size(_STACK_BYTES)
        try:
            # An executor starts its thread with its first job.
            worker.submit(lambda: None)
        finally:
            threading.stack_size(usual)
    return worker
