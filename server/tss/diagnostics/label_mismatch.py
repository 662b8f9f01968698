"""A relation that is labelled only in places. `syntax.assemble` finds it."""

from tss.diagnostics.model import ManualEntry

ENTRY = ManualEntry(
    code="label-mismatch",
    finds="A relation that has a label in some formulas and none in others.",
    matters="A relation is labelled or unlabelled throughout.",
    example="rule A: 0 --1--> 0\nrule B: 1 --> 0",
    fix="Add or drop the label, or declare a second relation.",
)
