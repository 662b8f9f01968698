"""Prints a diagnostic with the lines that it is about."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from tss.cli.terminal import columns, say, say_wrapped, width_of
from tss.cli.wrapping import Styled
from tss.diagnostics.model import Diagnostic, Severity
from tss.syntax.unit import Location

_COLOURS = {
    Severity.ERROR: "red",
    Severity.WARNING: "yellow",
    Severity.INFORMATION: "cyan",
    Severity.HINT: "green",
}
_GUTTER = "blue"
_CONTEXT = 70
"""This many characters are shown on each side of a mark."""
_LONGEST_MARK = 2 * _CONTEXT


class _Line(NamedTuple):
    """A margin and what follows it."""

    margin: str
    parts: list[Styled | str]
    hanging: str | None = None
    """Prose may be wrapped, and then has this as the margin of its further lines."""


class _Mark(NamedTuple):
    """A place to underline."""

    location: Location
    label: str
    is_primary: bool

    @property
    def start(self) -> tuple[int, int]:
        """The line and the column, from 0."""
        return self.location.file.lines.position(self.location.span.start)

    @property
    def line(self) -> int:
        line, _ = self.start
        return line


class _Excerpt(NamedTuple):
    """As much of a line as is worth showing, with the columns before its mark and under it."""

    text: str
    indent: int
    width: int


def show_diagnostic(diagnostic: Diagnostic, path_of: Callable[[str], str], *, stderr: bool = False) -> None:
    """`path_of` gives the path to print for a file's key."""
    for margin, parts, hanging in _lines(diagnostic, path_of, columns(stderr=stderr)):
        if hanging is None:
            say((margin, _GUTTER), *parts, stderr=stderr)
        else:
            say_wrapped(*parts, first=(margin, _GUTTER), rest=(hanging, _GUTTER), stderr=stderr)
    say(stderr=stderr)


def _lines(diagnostic: Diagnostic, path_of: Callable[[str], str], width: int | None) -> Iterator[_Line]:
    colour = f"bold {_COLOURS[diagnostic.severity]}"
    title = f"{diagnostic.severity.name.lower()}[{diagnostic.code}]"
    yield _Line("", [(title, colour), (f": {diagnostic.message}", "bold")], "  ")
    marks = [_Mark(diagnostic.location, diagnostic.label, is_primary=True)]
    marks += [_Mark(other.location, other.message, is_primary=False) for other in diagnostic.related]
    margin = " " * max(len(str(mark.line + 1)) for mark in marks)
    for file in dict.fromkeys(mark.location.file for mark in marks):
        in_file = [mark for mark in marks if mark.location.file is file]
        line, column = in_file[0].start
        yield _Line(f"{margin}--> ", [f"{path_of(file.key)}:{line + 1}:{column + 1}"])
        yield _Line(f"{margin} |", [])
        yield from _underlined(in_file, margin, colour, width)
    notes = list(diagnostic.notes)
    if diagnostic.help:
        notes.append(f"help: {diagnostic.help}")
    for note in notes:
        first, *rest = note.split("\n")
        yield _Line(f"{margin} = ", [first], f"{margin}   ")
        for text in rest:
            yield _Line(f"{margin}   ", [text], f"{margin}       ")


def _underlined(marks: list[_Mark], margin: str, colour: str, width: int | None) -> Iterator[_Line]:
    """Gives the lines of one file, each followed by its marks. A label may have to go below its mark."""
    last_line = last_text = None
    gutter = f"{margin} | "
    for mark in sorted(marks, key=lambda mark: (mark.line, not mark.is_primary)):
        excerpt = _excerpt(mark)
        if last_line is not None and mark.line > last_line + 1:
            yield _Line("...", [])
        if (mark.line, excerpt.text) != (last_line, last_text):
            yield _Line(f"{mark.line + 1:>{len(margin)}} | ", [excerpt.text])
        last_line, last_text = mark.line, excerpt.text
        sign, style = ("^", colour) if mark.is_primary else ("-", _GUTTER)
        indent, underline = " " * excerpt.indent, sign * excerpt.width
        labelled = f"{underline} {mark.label}".rstrip()
        if width is None or not mark.label or width_of(gutter + indent + labelled) <= width:
            yield _Line(gutter, [indent, (labelled, style)])
        else:
            yield _Line(gutter, [indent, (underline, style)])
            below = gutter + indent[: max(width - width_of(gutter + mark.label), 0)]
            yield _Line(below, [(mark.label, style)], below)


def _excerpt(mark: _Mark) -> _Excerpt:
    file, span = mark.location
    number, start = mark.start
    line = file.lines.line(number)
    end = min(start + span.end - span.start, start + _LONGEST_MARK, len(line))
    before, after = line[:start], line[end:]
    if len(before) > _CONTEXT:
        before = f"…{before[-_CONTEXT:]}"
    if len(after) > _CONTEXT:
        after = f"{after[:_CONTEXT]}…"
    before, marked, after = map(_with_plain_spaces, (before, line[start:end], after))
    return _Excerpt(
        (before + marked + after).rstrip(), indent=width_of(before), width=max(width_of(marked), 1)
    )


def _with_plain_spaces(text: str) -> str:
    return re.sub(r"\s", " ", text.replace("\t", "    "))
