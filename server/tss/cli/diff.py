"""`tss check --diff`."""

import difflib
import re
from collections.abc import Sequence

from tss.cli.inputs import Input, read_inputs, show_errors
from tss.cli.status import Status
from tss.cli.terminal import complain, emit
from tss.ide.fix_all import fix_all

# `patch` ends lines only at line feeds, unlike `str.splitlines`.
_LINE = re.compile(r"[^\n]*\n|[^\n]+")


def show_fixes(paths: Sequence[str]) -> Status:
    """Exits 1 if there is something to fix, and 2 if a file would be invalid even so."""
    return max(_show_fixes_of(given) for given in read_inputs(paths))


def _show_fixes_of(given: Input) -> Status:
    if given.fault:
        complain(given.complaint)
        return Status.ERROR
    reader = given.reader()
    text, count = fix_all(reader, given.text)
    emit(_unified_diff(given.name, given.text, text).encode("utf-8", "surrogateescape"))
    fixed = reader.read(text)
    if fixed.errors:
        show_errors(given, fixed)
        return Status.ERROR
    return Status.NOT_MET if count else Status.OK


def _unified_diff(name: str, old: str, new: str) -> str:
    lines = difflib.unified_diff(_LINE.findall(old), _LINE.findall(new), fromfile=name, tofile=name)
    return "".join(
        line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n" for line in lines
    )
