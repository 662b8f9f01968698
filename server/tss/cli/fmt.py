"""`tss fmt`."""

from collections.abc import Sequence

from tss.cli.inputs import STDIN, Input, read_inputs, show_errors
from tss.cli.status import Status
from tss.cli.terminal import complain, emit, say
from tss.ide.formatting import formatted


def format_files(paths: Sequence[str], *, only_check: bool) -> Status:
    return max(_format(given, only_check=only_check) for given in read_inputs(paths))


def _format(given: Input, *, only_check: bool) -> Status:
    if given.fault:
        complain(given.complaint)
        return Status.ERROR
    reader = given.reader()
    text = formatted(reader, given.text)
    if text is None:
        show_errors(given, reader.read(given.text))
        complain(f"{given.name} has errors, so it is left as it is")
        return Status.ERROR
    if only_check:
        if text == given.text:
            return Status.OK
        say(f"would format {given.name}")
        return Status.NOT_MET
    if given.path == STDIN:
        emit(given.encoding.encode(text))
    elif text != given.text:
        given.write(text)
        say(f"formatted {given.name}")
    return Status.OK
