"""`tss fmt`, and `tss check --diff`."""

import difflib
import re
from collections.abc import Sequence

from tss.cli.inputs import STDIN, Input, read_inputs, show_errors
from tss.cli.terminal import complain, emit, say
from tss.ide.fix_all import fix_all
from tss.ide.formatting import formatted

_LINE = re.compile(r"[^\n]*\n|[^\n]+")


def format_files(paths: Sequence[str], *, only_check: bool) -> int:
    return max([_format(given, only_check) for given in read_inputs(paths)])


def _format(given: Input, only_check: bool) -> int:
    if given.fault:
        complain(given.complaint)
        return 2
    reader = given.reader()
    text = formatted(reader, given.text)
    if text is None:
        show_errors(given, reader.read(given.text))
        complain(f"{given.name} has errors, so it is left as it is")
        return 2
    if only_check:
        if text != given.text:
            say(f"would format {given.name}")
        return int(text != given.text)
    if given.path == STDIN:
        emit(given.encoding.encode(text))
    elif text != given.text:
        given.write(text)
        say(f"formatted {given.name}")
    return 0


def show_fixes(paths: Sequence[str]) -> int:
    """Exits 1 if there is something to fix, and 2 if a file would be invalid even so."""
    status = 0
    for given in read_inputs(paths):
        if given.fault:
            complain(given.complaint)
            status = 2
            continue
        reader = given.reader()
        text, count = fix_all(reader, given.text)
        lines = difflib.unified_diff(_LINE.findall(given.text), _LINE.findall(text), given.name, given.name)
        diff = "".join(
            line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n" for line in lines
        )
        emit(diff.encode("utf-8", "surrogateescape"))
        mended = reader.read(text)
        show_errors(given, mended)
        status = max(status, 2 if mended.errors else int(count > 0))
    return status
