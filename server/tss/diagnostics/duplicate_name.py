"""A name with two meanings. `syntax.scope` finds it, or for rules `syntax.assemble`."""

from tss.diagnostics.model import ManualEntry

ENTRY = ManualEntry(
    code="duplicate-name",
    finds="Two declarations that give one name different meanings. Identical ones are harmless.",
    matters="Order does not matter in a file, so neither can win.",
    example="var x\nconst x",
    fix="Rename or remove one of them.",
)
