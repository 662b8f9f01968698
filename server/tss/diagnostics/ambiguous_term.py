"""A term with two readings. `syntax.term_parser` finds it, and gives a correction for each reading."""

from tss.diagnostics.model import ManualEntry

ENTRY = ManualEntry(
    code="ambiguous-term",
    finds="A term or formula that levels, associativities and sorts leave with two readings.",
    matters="The readings are different terms.",
    example='op "_ + _" 10\nrule Sum: 1 + 2 + 3 --> 0',
    fix="Add parentheses, either way; or give the operators levels, `left` or `right`.",
)
