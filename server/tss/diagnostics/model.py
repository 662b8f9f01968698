"""Diagnostics as plain data."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

from tss.diagnostics.edits import Fix
from tss.syntax.unit import Location, Unit


class Severity(IntEnum):
    ERROR = 1
    WARNING = 2
    INFORMATION = 3
    HINT = 4


class Related(NamedTuple):
    location: Location
    message: str


def _no_fixes() -> Iterable[Fix]:
    return ()


@dataclass(frozen=True)
class Diagnostic:
    code: str
    severity: Severity
    message: str
    location: Location
    rule: str | None = None
    label: str = ""
    """A few words for under the underline."""
    related: tuple[Related, ...] = ()
    notes: tuple[str, ...] = ()
    help: str = ""
    fixes: Callable[[], Iterable[Fix]] = _no_fixes
    """Worked out on demand, by the thread that owns the analysis."""

    @property
    def full_message(self) -> str:
        """For clients that show nothing else."""
        return "\n".join(filter(None, (self.message, *self.notes, self.help and f"help: {self.help}")))


class Entry(NamedTuple):
    """A page of the manual. The tests check that the example raises the code."""

    code: str
    finds: str
    matters: str
    example: str
    fix: str


def in_first_file(unit: Unit, diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """What lies in an imported file is shown on the `import` that leads to it, and links to its place."""
    moved = []
    for diagnostic in diagnostics:
        file, span = diagnostic.location
        if file is not unit.file:
            name, line = (
                file.key.replace("\\", "/").rpartition("/")[2],
                file.lines.position(span.start)[0] + 1,
            )
            diagnostic = replace(
                diagnostic,
                message=f"in {name}, line {line}: {diagnostic.message}",
                location=unit.entry_points[file.key],
                label="",
                related=(Related(diagnostic.location, diagnostic.label or "here"), *diagnostic.related),
            )
        moved.append(diagnostic)
    return moved
