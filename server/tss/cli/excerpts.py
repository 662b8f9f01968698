"""Diagnostics with the lines that they are about."""

import re
import unicodedata
from collections.abc import Callable

from tss.cli.terminal import say
from tss.diagnostics.model import Diagnostic, Related, Severity
from tss.syntax.unit import Location

_COLOURS = {
    Severity.ERROR: "red",
    Severity.WARNING: "yellow",
    Severity.INFORMATION: "cyan",
    Severity.HINT: "green",
}
_GUTTER = "blue"
_CONTEXT = 70


def show_diagnostic(diagnostic: Diagnostic, path_of: Callable[[str], str], *, stderr: bool = False) -> None:
    colour = f"bold {_COLOURS[diagnostic.severity]}"
    say(
        (f"{diagnostic.severity.name.lower()}[{diagnostic.code}]", colour),
        (f": {diagnostic.message}", "bold"),
        stderr=stderr,
    )
    marks = [Related(diagnostic.location, diagnostic.label), *diagnostic.related]
    margin = " " * max(len(str(_start(mark.location)[0] + 1)) for mark in marks)
    for file in dict.fromkeys(mark.location.file for mark in marks):
        here = [mark for mark in marks if mark.location.file is file]
        line, column = _start(here[0].location)
        say((f"{margin}--> ", _GUTTER), f"{path_of(file.key)}:{line + 1}:{column + 1}", stderr=stderr)
        say((f"{margin} |", _GUTTER), stderr=stderr)
        previous = None
        for mark in sorted(here, key=lambda m: (_start(m.location)[0], m is not marks[0])):
            number, text, lead, width = _excerpt(mark.location)
            if previous is not None and number > previous[0] + 1:
                say(("...", _GUTTER), stderr=stderr)
            if previous != (number, text):
                say((f"{number + 1:>{len(margin)}} | ", _GUTTER), text, stderr=stderr)
            previous = (number, text)
            sign, style = ("^", colour) if mark is marks[0] else ("-", _GUTTER)
            say(
                (f"{margin} | ", _GUTTER),
                " " * lead,
                (f"{sign * width} {mark.message}".rstrip(), style),
                stderr=stderr,
            )
    for note in (*diagnostic.notes, *[f"help: {diagnostic.help}"] * bool(diagnostic.help)):
        for number, text in enumerate(note.split("\n")):
            say((f"{margin} {' ' if number else '='} ", _GUTTER), text, stderr=stderr)
    say(stderr=stderr)


def _start(location: Location) -> tuple[int, int]:
    return location.file.lines.position(location.span.start)


def _excerpt(location: Location) -> tuple[int, str, int, int]:
    """The line's number, as much of it as is worth showing, and the columns before and under the mark."""
    number, column = _start(location)
    line = location.file.lines.line(number)
    end = min(column + location.span.end - location.span.start, len(line), column + 2 * _CONTEXT)
    before = ("…" if column > _CONTEXT else "") + line[max(column - _CONTEXT, 0) : column]
    after = line[end : end + _CONTEXT] + ("…" if len(line) > end + _CONTEXT else "")
    before, marked, after = (
        re.sub(r"\s", " ", part.replace("\t", "    ")) for part in (before, line[column:end], after)
    )
    return number, (before + marked + after).rstrip(), _width(before), max(_width(marked), 1)


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
