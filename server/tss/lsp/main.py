"""Serves the protocol on standard input and output."""

import gc
import os
import sys
from typing import NoReturn

from tss.lsp import (
    code_actions,
    commands,
    completing,
    decorations,
    editing,
    hovering,
    lifecycle,
    navigation,
    signatures,
    syncing,
    templates,
)
from tss.lsp.faults import log, log_to_standard_error
from tss.lsp.session import Session
from tss.threads import deep_worker

_SWITCH_SECONDS = 0.0002
"""A busy worker must give the event loop its turn after this long. One request takes a dozen turns."""
_COLLECTION_THRESHOLDS = (3_000, 2, 40)
"""A collection stops every thread, so young ones are kept short and full ones rare."""


def create_session() -> Session:
    session = Session()
    for features in (
        lifecycle,
        syncing,
        hovering,
        navigation,
        decorations,
        completing,
        signatures,
        editing,
        code_actions,
        commands,
        templates,
    ):
        features.register(session)
    return session


def serve() -> NoReturn:
    """Takes over the process, with its standard streams, its log and its collector, and then ends it."""
    # Whatever else is printed, even by a C library, goes to standard error.
    protocol_output = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    log_to_standard_error()
    sys.setswitchinterval(_SWITCH_SECONDS)
    session = create_session()
    # What exists by now lasts as long as the process, so the collector need not go over it again.
    gc.freeze()
    gc.set_threshold(*_COLLECTION_THRESHOLDS)
    try:
        # The event loop reads files, so it needs room for deep terms too.
        deep_worker().submit(session.serve, sys.stdin.fileno(), protocol_output).result()
    except Exception:
        log.exception("the server stopped")
        session.exit_status = 1
    finally:
        session.end_process(session.exit_status)
