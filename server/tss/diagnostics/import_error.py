"""An import that leads to no text. `syntax.imports` finds it."""

from tss.diagnostics.model import ManualEntry

ENTRY = ManualEntry(
    code="import-error",
    finds="An import that cannot be read, or that makes a cycle.",
    matters="The missing declarations could belong to any relation.",
    example='import "missing.tss"',
    fix="Correct the path, which is relative to the importing file.",
)
