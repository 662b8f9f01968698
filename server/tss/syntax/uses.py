"""The record of what a name or a token means at one place."""

from typing import NamedTuple

from tss.core.terms import Var
from tss.syntax.declarations import Kind
from tss.syntax.problems import Span


class Use(NamedTuple):
    """One occurrence of a name, or of a token of a mixfix operator or a judgement."""

    span: Span
    kind: Kind
    name: str
    """This is the name as declared: `x` for `x1'`, and for a token its pattern or its judgement's name."""
    variable: Var | None = None
    part: int = 0
    """A token has this place in its pattern, or in its judgement's layout."""
