"""Serves the protocol on standard input and output."""

import gc
import os
import sys
from typing import NoReturn

from tss.lsp import code_actions, commands, completing, editing, lifecycle, reading, signatures
from tss.lsp.faults import log, log_to_standard_error
from tss.lsp.session import Session
from tss.threads import deep_worker


def create_session() -> Session:
    session = Session()
    for features in (lifecycle, reading, completing, signatures, editing, code_actions, commands):
        features.register(session)
    return session


def serve() -> NoReturn:
    # Whatever else is printed, even by a C library, goes to standard error.
    protocol_output = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    log_to_standard_error()
    # The event loop gets its turn quickly while a check runs.
    sys.setswitchinterval(0.001)
    session = create_session()
    gc.freeze()
    try:
        deep_worker().submit(session.start_io, sys.stdin.buffer, protocol_output).result()
    except Exception:
        log.exception("the server stopped")
        session.exit_status = 1
    finally:
        # Threads that wait for input, or that are busy with a check, must not keep the process alive.
        os._exit(session.exit_status)
