"""What becomes of the tracebacks of internal errors, which are logged under `tss`."""

import logging

REPORT_IT = "please report it, with the file and the traceback that `tss --debug COMMAND` prints"


def show_tracebacks(is_wanted: bool) -> None:
    """Sends the log to standard error, or nowhere. With no handler at all, Python would print it."""
    logging.getLogger("tss").handlers = [logging.StreamHandler() if is_wanted else logging.NullHandler()]
