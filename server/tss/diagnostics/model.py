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


@dataclass(frozen=True, kw_only=True)
class Diagnostic:
    code: str
    severity: Severity
    message: str
    location: Location
    rule: str | None = None
    label: str = ""
    """These few words stand under the underline."""
    related: tuple[Related, ...] = ()
    notes: tuple[str, ...] = ()
    help: str = ""
    fixes: Callable[[], Iterable[Fix]] = _no_fixes
    """They are worked out on demand, by the thread that owns the analysis."""

    @property
    def full_message(self) -> str:
        """This is for clients that show nothing but the message."""
        return "\n".join(filter(None, (self.message, *self.notes, self.help and f"help: {self.help}")))


@dataclass(frozen=True, kw_only=True)
class ManualEntry:
    """A page of the manual. The tests check that the example raises the code."""

    code: str
    finds: str
    """This says what the diagnostic reports."""
    matters: str
    """This stands under the heading "Why it matters"."""
    example: str
    """This is a whole file, or is empty if no file raises the code."""
    fix: str


def in_first_file(unit: Unit, diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """What lies in an imported file is shown on the `import` that leads to it, and links to its place."""
    moved = []
    for diagnostic in diagnostics:
        file, span = diagnostic.location
        if file is not unit.file:
            _, _, name = file.key.replace("\\", "/").rpartition("/")
            line = file.lines.number(span.start) + 1
            diagnostic = replace(
                diagnostic,
                message=f"in {name}, line {line}: {diagnostic.message}",
                location=unit.entry_points[file.key],
                label="",
                related=(Related(diagnostic.location, diagnostic.label or "here"), *diagnostic.related),
            )
        moved.append(diagnostic)
    return moved
