"""Text past a limit of the language. `syntax.problems` lists the limits."""

from tss.diagnostics.model import ManualEntry

ENTRY = ManualEntry(
    code="limit-exceeded",
    finds="A file, grammar, term, numeral or exponent past one of the [limits](language.md#limits).",
    matters="The limits keep every check quick.",
    example="op g(_)\nrule Big: g^{1001}(0) --> 0",
    fix="Use a parameter in place of a large literal, or split the file with `import`.",
)
