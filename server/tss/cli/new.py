"""`tss new`."""

from pathlib import Path

from tss.cli.inputs import STDIN
from tss.cli.status import Failure, Status
from tss.cli.terminal import emit, say
from tss.files import reason_of
from tss.templates import template


def new(file: str, name: str) -> Status:
    data = template(name).encode()
    if file == STDIN:
        emit(data)
        return Status.OK
    try:
        with Path(file).open("xb") as stream:
            stream.write(data)
    except FileExistsError:
        raise Failure(f"{file} is there already, and is left as it is") from None
    except (OSError, ValueError) as error:
        raise Failure(f"cannot write {file}: {reason_of(error)}") from None
    say(f"wrote {file}, which `tss check` is ready to check")
    return Status.OK
