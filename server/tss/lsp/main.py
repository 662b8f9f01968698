"""Serves the protocol on standard input and output."""

import gc
import logging
import os
import sys
from typing import NoReturn

from tss.logic.stack import deep_worker
from tss.lsp import commands, editing, lifecycle, reading
from tss.lsp.session import Session


def create_session() -> Session:
    session = Session()
    for features in (lifecycle, reading, editing, commands):
        features.register(session)
    return session


def serve() -> NoReturn:
    # Whatever else is printed, even by a C library, goes to standard error.
    protocol_output = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    # pygls logs a traceback for every refused request; `report_server_error` says enough.
    logging.getLogger("pygls").setLevel(logging.CRITICAL)
    # The event loop gets its turn quickly while a check runs.
    sys.setswitchinterval(0.001)
    session = create_session()
    gc.freeze()
    try:
        deep_worker().submit(session.start_io, sys.stdin.buffer, protocol_output).result()
    finally:
        # Threads that wait for input, or that are busy with a check, must not keep the process alive.
        os._exit(session.exit_status)
