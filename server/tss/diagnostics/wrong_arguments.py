"""Arguments that do not fit a declaration. `syntax.atom_parser` and `syntax.rule_parser` find them."""

from tss.diagnostics.model import ManualEntry

ENTRIES = (
    ManualEntry(
        code="wrong-arity",
        finds="An operator, predicate, function or family with the wrong number of arguments.",
        matters="Each symbol has one arity.",
        example="op f(_)\nrule F: f(0, 1) --> 0",
        fix="Change the arguments, or the declaration.",
    ),
    ManualEntry(
        code="wrong-index",
        finds="A family indexed by something that is neither a member of its set nor a parameter over it.",
        matters="A family has one relation for each member of its set, and no others.",
        example="set Chan\nrelation send(Chan)\nrule Send: 0 -->_send(1) 0",
        fix="Use a parameter, or a member such as `Chan(1)`.",
    ),
)
