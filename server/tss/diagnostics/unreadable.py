"""A path that gives no text. The command line reports it, as there is no file to place it in."""

from tss.diagnostics.model import ManualEntry

ENTRY = ManualEntry(
    code="unreadable",
    finds="A path that is missing, cannot be read, or is not text. Only the command line raises it.",
    matters="There is nothing to check.",
    example="",
    fix="Correct the path, or save the file as UTF-8.",
)
