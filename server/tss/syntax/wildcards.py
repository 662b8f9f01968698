"""The variables that are written `_`. Each occurs once, and none is the target of a negative premise."""

from tss.core.terms import Term, Var

_PREFIX = "_·"


def wildcard(number: int) -> Var:
    return Var(f"{_PREFIX}{number}")


def is_wildcard(term: Term) -> bool:
    return isinstance(term, Var) and term.name.startswith(_PREFIX)
