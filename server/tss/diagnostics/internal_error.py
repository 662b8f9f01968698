"""A fault in tss itself, reported in the file that brought it out."""

from tss.diagnostics.model import Diagnostic, ManualEntry, Severity
from tss.syntax.problems import Span
from tss.syntax.unit import Location, Unit

ENTRY = ManualEntry(
    code="internal-error",
    finds="A fault in tss itself while it checked the file.",
    matters="No verdict is given, so that none can be wrong.",
    example="",
    fix="Please report it, with the file.",
)


def fault_message(error: Exception) -> str:
    return f"tss could not check this file, by a fault of its own ({type(error).__name__}: {error})"


def internal_error(unit: Unit, error: Exception) -> Diagnostic:
    first = unit.file.starts[0] if unit.file.starts else 0
    location = Location(unit.file, Span(first, min(first + 1, len(unit.file.text))))
    return Diagnostic(
        code=ENTRY.code,
        severity=Severity.ERROR,
        message=fault_message(error),
        location=location,
        help="please report it, with the file",
    )
