"""How a command ends."""

from enum import IntEnum


class Status(IntEnum):
    """The exit codes. Of the results for several files, the greatest counts."""

    OK = 0
    NOT_MET = 1
    """The command ran, but a property does not hold, a list is cut short, or a file would change."""
    ERROR = 2
    # These are what a shell reports when SIGINT or SIGPIPE ends a process.
    INTERRUPTED = 130
    BROKEN_PIPE = 141


class Failure(Exception):
    """Ends a command with a message."""

    def __init__(self, message: str, status: Status = Status.ERROR) -> None:
        super().__init__(message)
        self.status = status
