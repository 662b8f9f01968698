"""The entries of docs/diagnostics.md, in its order. Each stands in the file of its code."""

from tss.diagnostics import (
    ambiguous_term,
    duplicate_name,
    import_error,
    internal_error,
    junk_rule,
    label_mismatch,
    limit_exceeded,
    no_stratification,
    non_uniform,
    property_verdict,
    source_dependence,
    syntax_error,
    unbounded_parameter,
    undeclared_name,
    unreadable,
    wrong_arguments,
)

ENTRIES = (
    source_dependence.ENTRY,
    *non_uniform.ENTRIES,
    no_stratification.ENTRY,
    *unbounded_parameter.ENTRIES,
    junk_rule.ENTRY,
    *property_verdict.ENTRIES,
    syntax_error.ENTRY,
    undeclared_name.ENTRY,
    duplicate_name.ENTRY,
    *wrong_arguments.ENTRIES,
    ambiguous_term.ENTRY,
    label_mismatch.ENTRY,
    import_error.ENTRY,
    limit_exceeded.ENTRY,
    unreadable.ENTRY,
    internal_error.ENTRY,
)
