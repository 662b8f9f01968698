"""A formula or a term that does not fit the grammar. `syntax.sort_errors` finds it."""

from tss.diagnostics.model import ManualEntry

ENTRY = ManualEntry(
    code="ill-sorted",
    finds="A formula that no values make fit its judgement, or a term that has no well-sorted reading.",
    matters="Only the instances that fit count, so the rule would say nothing.",
    example=(
        "set Act\nparam a in Act\nvar P in Proc\nsort Proc ::= 0 | a.P [right 30]\n"
        "judgement P --a--> P'\nrule Prefix: a.P --P--> a"
    ),
    fix="Correct the term, or add the missing production to the sort that is wanted.",
)
